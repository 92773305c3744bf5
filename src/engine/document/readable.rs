//! Text as a person reads it: `innerText` under the default styles.

use super::rendering::{Display, display, has_style, is_undisplayed, shown_children};
use super::tree::{self, Child, Event, RawElement, RawNode};
use super::{Element, Node};
use crate::markup::hiding::{HIDING_STYLES, UNRENDERED};
use crate::markup::{Markup, collapse, is_space};

impl Element<'_> {
    /// All the text within the element on one line, with its white space collapsed and trimmed.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<p>\n  one <b>two</b>\n</p>")?;
    /// assert_eq!(page.root().collapsed_text(), "one two");
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn collapsed_text(self) -> String {
        collapse(&self.text_content())
    }

    /// The text as a person reads it: a line for each block, a tab between cells, and nothing
    /// of scripts or of what the markup hides.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<address>12 Mill Lane<br>Oakby<script>go()</script>")?;
    /// assert_eq!(page.root().readable_text(), "12 Mill Lane\nOakby");
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn readable_text(self) -> String {
        let markup = self.document.markup;
        if tree::html_tag(self.raw, markup).is_some_and(|tag| tag == "textarea" || UNRENDERED.contains(&tag))
        {
            return self.text_content().into_owned();
        }
        let preserving = tree::upwards(self.raw).filter(|above| keeps_spaces(*above, markup)).count();
        let mut reader = Reader { markup, preserving, ..Reader::default() };
        let is_shown = |child: &Child<'_>| {
            child
                .element()
                .is_none_or(|child| !is_undisplayed(child, markup) && !has_style(child, HIDING_STYLES[1]))
        };
        let content = |element| match tree::html_tag(element, markup) {
            Some("textarea" | "canvas") => Vec::new(),
            _ => shown_children(element, markup).into_iter().filter(is_shown).collect(),
        };
        for event in tree::walk_with(content(self.raw), content) {
            match event {
                Event::Start(Child::Text(text)) => reader.text(text.text()),
                Event::Start(Child::Element(element)) => reader.start(element),
                Event::Start(_) => {}
                Event::End(element) => reader.end(element),
            }
        }
        reader.out
    }
}

impl Node<'_> {
    /// The [`readable_text`](Element::readable_text) of an element or a document, or the value of any other node.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<ul><li>red<li>green</ul>")?;
    /// assert_eq!(page.first("ul")?.map(|list| list.readable_text()).as_deref(), Some("red\ngreen"));
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn readable_text(self) -> String {
        match self.raw {
            RawNode::Root(_) => self.document.root().readable_text(),
            _ => self.as_element().map_or_else(|| self.text().into_owned(), Element::readable_text),
        }
    }
}

fn keeps_spaces(element: RawElement<'_>, markup: Markup) -> bool {
    matches!(tree::html_tag(element, markup), Some("pre" | "listing" | "xmp" | "plaintext"))
}

#[derive(Default)]
struct Reader {
    markup: Markup,
    out: String,
    /// How many open elements keep their white space.
    preserving: usize,
    /// What is written only if more follows.
    breaks: usize,
    has_space: bool,
    /// Whether the line has something, so that a space after it can show.
    is_within_line: bool,
    /// The last row or cell that ended, if nothing has started since.
    ended: Option<Display>,
}

impl Reader {
    fn write(&mut self, text: &str) {
        let breaks = std::mem::take(&mut self.breaks);
        if !self.out.is_empty() {
            self.out.extend(std::iter::repeat_n('\n', breaks));
        }
        self.out.push_str(text);
    }

    /// Something visible comes next on this line.
    fn go_on(&mut self) {
        if std::mem::take(&mut self.has_space) {
            self.write(" ");
        }
        self.is_within_line = true;
    }

    fn end_line(&mut self, breaks: usize) {
        (self.has_space, self.is_within_line, self.breaks) = (false, false, self.breaks.max(breaks));
    }

    fn text(&mut self, text: &str) {
        if self.preserving > 0 {
            self.go_on();
            return self.write(text);
        }
        for (place, word) in text.split(is_space).enumerate() {
            self.has_space |= place > 0 && self.is_within_line;
            if !word.is_empty() {
                self.go_on();
                self.write(word);
            }
        }
    }

    fn breaks_around(&self, element: RawElement<'_>) -> usize {
        1 + usize::from(tree::html_tag(element, self.markup) == Some("p"))
    }

    fn start(&mut self, element: RawElement<'_>) {
        self.preserving += usize::from(keeps_spaces(element, self.markup));
        match display(element, self.markup) {
            Display::Inline if tree::html_tag(element, self.markup) == Some("br") => {
                self.end_line(0);
                self.write("\n");
            }
            Display::Inline => return,
            Display::Atomic => {
                self.go_on();
                self.end_line(0);
            }
            Display::Block => self.end_line(self.breaks_around(element)),
            part => {
                self.end_line(0);
                if self.ended == Some(part) {
                    self.write(if part == Display::Row { "\n" } else { "\t" });
                }
            }
        }
        self.ended = None;
    }

    fn end(&mut self, element: RawElement<'_>) {
        self.preserving -= usize::from(keeps_spaces(element, self.markup));
        match display(element, self.markup) {
            Display::Inline => {}
            Display::Atomic => (self.has_space, self.is_within_line) = (false, true),
            Display::Block => self.end_line(self.breaks_around(element)),
            part => {
                self.end_line(0);
                self.ended = Some(part);
            }
        }
    }
}
