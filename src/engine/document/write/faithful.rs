//! Writes edited XML, copying from its source each piece whose nodes are still the same.

use rustc_hash::FxHashSet;

use super::originals::{Original, Originals, Piece};
use super::style::Style;
use super::tags::Tags;
use super::{escape, escaped_in_text, reread, spelling, unread, xml};
use crate::diagnostic::{Error, Result};
use crate::engine::document::lenient::StandIn;
use crate::engine::document::read::{Source, tokens};
use crate::engine::document::tree::{self, Child, Key, RawElement};
use crate::engine::document::{Document, Element};
use crate::markup::XMLNS;

/// How many pieces are tried for a node, so that a long run of comments takes linear time.
const LOOKAHEAD: usize = 8;

/// Whether the first line ends with a carriage return too.
pub(super) fn has_returns(text: &str) -> bool {
    text.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r'))
}

/// The source, with `root` in the place of its root element.
pub(super) fn write(root: Element<'_>, source: &Source, style: &Style<'_>) -> Result<String> {
    let document = root.document;
    if !document.store.is_edited() {
        if !style.has_long_empty_elements && style.default_namespace.is_none() {
            return Ok(source.text.to_string());
        }
        // That gives each element its origin.
        document.store.will_change();
    }
    let unedited = source.read_again()?;
    let originals = Originals::of(&unedited).ok_or_else(|| {
        Error::document("the source cannot be matched with the tree").with_help("write `to_xml()`")
    })?;
    let mut writer = SourceWriter {
        document,
        originals: &originals,
        has_returns: has_returns(&source.text),
        style,
        tags: Tags::new(document, style),
        settled: FxHashSet::default(),
        owed: Vec::new(),
        out: originals.around.0.to_owned(),
    };
    let mut open = vec![writer.start(root.raw)?];
    while let Some(frame) = open.last_mut() {
        match writer.advance(frame)? {
            Some(child) => open.push(writer.start(child)?),
            None => {
                if let Some(frame) = open.pop() {
                    writer.end(frame);
                }
            }
        }
    }
    writer.check_owed()?;
    let text = writer.out + originals.around.1;
    if document.is_lenient {
        xml::check_characters(&text)?;
    }
    if document.doctype.contains('[') {
        reread::check(root, &source.read_alike(&text)?, &originals)?;
    }
    Ok(text)
}

/// The children, with its content in the place of each element that has no tag.
fn written_children(element: RawElement<'_>) -> Vec<Child<'_>> {
    let (mut written, mut pending) = (Vec::new(), element.children());
    pending.reverse();
    while let Some(child) = pending.pop() {
        match child {
            Child::Element(inner) if StandIn::of(inner) == Some(StandIn::Content) => {
                pending.extend(inner.children().into_iter().rev());
            }
            _ => written.push(child),
        }
    }
    written
}

struct SourceWriter<'d, 'o> {
    document: &'d Document,
    originals: &'o Originals<'o>,
    /// Whether lines end with a carriage return too.
    has_returns: bool,
    style: &'o Style<'o>,
    tags: Tags<'o>,
    /// The edition and the offset of each reference, left out of the tree, that has been written.
    settled: FxHashSet<(u64, usize)>,
    /// The sentences with a reference that were not in their place, each with its edition and the element that it was the tail of.
    owed: Vec<(u64, &'o Piece<'o>, Option<RawElement<'o>>)>,
    out: String,
}

/// An open element.
struct Frame<'d, 'o> {
    element: RawElement<'d>,
    name: String,
    original: Option<&'o Original<'o>>,
    tag_end: &'o str,
    /// Where the content starts in the output.
    content: usize,
    children: Vec<Child<'d>>,
    done: usize,
    /// The pieces that came next in the source, and whether they are this element's own.
    upcoming: &'o [Piece<'o>],
    are_its_pieces: bool,
    /// The edition that those belong to.
    edition: u64,
    /// How many of its own pieces have had their left-out references written.
    passed: usize,
}

impl<'d, 'o> SourceWriter<'d, 'o> {
    fn original(&self, element: RawElement<'_>) -> Option<&'o Original<'o>> {
        self.originals.elements.get(self.document.store.origin(element)?.number)?.as_ref()
    }

    fn edition(&self, element: RawElement<'_>) -> u64 {
        self.document.store.origin(element).map_or(0, |origin| origin.edition)
    }

    fn start(&mut self, element: RawElement<'d>) -> Result<Frame<'d, 'o>> {
        let (tag, original) = (self.tags.open(element)?, self.original(element));
        let tag_end = spelling::write_start(&tag, original, self.originals, &mut self.out)?;
        self.out.push_str(if tag_end.is_empty() || tag_end.ends_with("/>") { ">" } else { tag_end });
        Ok(Frame {
            element,
            name: tag.name,
            original,
            tag_end,
            content: self.out.len(),
            children: written_children(element),
            done: 0,
            upcoming: original.map_or(&[], |original| &original.pieces),
            are_its_pieces: true,
            edition: self.edition(element),
            passed: 0,
        })
    }

    fn end(&mut self, mut frame: Frame<'d, 'o>) {
        self.settle(&mut frame, usize::MAX);
        let old_end = frame.original.map(|original| original.end_tag);
        let is_renamed = frame.original.is_none_or(|original| tokens::name(original.start_tag) != frame.name);
        let closes_itself = self.out.len() == frame.content
            && old_end.is_none_or(str::is_empty)
            && !self.style.has_long_empty_elements
            && (!is_renamed || xml::may_close_itself(frame.element, self.document));
        match old_end {
            _ if closes_itself => {
                self.out.pop();
                self.out.push_str(if frame.tag_end.is_empty() { "/>" } else { frame.tag_end });
            }
            Some(end_tag) if !is_renamed && !end_tag.is_empty() => self.out.push_str(end_tag),
            _ => self.out.extend(["</", &frame.name, ">"]),
        }
        self.tags.close();
    }

    /// Writes up to the next child element, and gives that.
    fn advance(&mut self, frame: &mut Frame<'d, 'o>) -> Result<Option<RawElement<'d>>> {
        loop {
            if self.copy_piece(frame) {
                continue;
            }
            let next = frame.children.get(frame.done);
            if let Some(piece) = frame
                .upcoming
                .first()
                .filter(|piece| piece.sentence().is_some() && self.is_unsettled(frame.edition, piece))
            {
                // Its text was edited, or taken out.
                let text = next.and_then(|next| next.text());
                frame.done += usize::from(text.is_some());
                self.write_sentence(text.map_or("", |text| text.text()), frame.edition, piece)?;
                frame.upcoming = &frame.upcoming[1..];
                continue;
            }
            let Some(&child) = next else { return Ok(None) };
            frame.done += 1;
            let Some(element) = child.element().filter(|element| StandIn::of(*element).is_none()) else {
                self.write_leaf(child, frame.upcoming.first())?;
                continue;
            };
            let origin = self.document.store.origin(element).filter(|origin| !origin.is_top);
            if let Some((origin, (parent, piece))) =
                origin.zip(self.original(element).and_then(|original| original.place))
            {
                let around = self.document.store.origin(frame.element);
                frame.are_its_pieces =
                    around.is_some_and(|around| (around.number, around.edition) == (parent, origin.edition));
                frame.edition = origin.edition;
                frame.upcoming =
                    self.originals.elements[parent].as_ref().map_or(&[], |old| &old.pieces[piece + 1..]);
                self.settle(frame, if frame.are_its_pieces { piece } else { 0 });
            }
            return Ok(Some(element));
        }
    }

    /// Copies an upcoming piece if it made the next children.
    fn copy_piece(&mut self, frame: &mut Frame<'d, 'o>) -> bool {
        let next = &frame.children[frame.done..];
        let fits = |(place, piece): &(usize, &Piece<'_>)| {
            (*place == 0 || !piece.nodes.is_empty())
                && (piece.left_out.is_empty()
                    || self.is_unsettled(frame.edition, piece)
                        && (frame.are_its_pieces || piece.sentence().is_some()))
                && piece.nodes.len() <= next.len()
                && piece.nodes.iter().zip(next).all(|(old, new)| self.is_same(*old, *new))
        };
        let mut candidates =
            frame.upcoming.iter().take(LOOKAHEAD).take_while(|piece| !piece.is_tag).enumerate();
        let Some((place, piece)) = candidates.find(fits) else { return false };
        self.out.push_str(piece.text);
        self.settled.extend(piece.left_out.iter().map(|unread| (frame.edition, unread.offset)));
        frame.done += piece.nodes.len();
        frame.upcoming = &frame.upcoming[place + 1..];
        true
    }

    fn is_same(&self, old: Child<'_>, new: Child<'_>) -> bool {
        match (old, new) {
            (Child::Text(old), Child::Text(new)) => old.text() == new.text(),
            (Child::Comment(old), Child::Comment(new)) => old.text() == new.text(),
            (Child::ProcessingInstruction(old), Child::ProcessingInstruction(new)) => {
                (old.target(), old.value()) == (new.target(), new.value())
            }
            // An entity made it, and must be read in the same namespaces.
            (Child::Element(old), Child::Element(new)) => {
                let declarations = tree::upwards(old)
                    .skip(1)
                    .flat_map(|above| above.attributes())
                    .filter(|attribute| tree::is_declaration(*attribute));
                let mut prefixes =
                    declarations.map(|attribute| attribute.name().local_part()).chain(["xmlns"]);
                let is_as_before = |name: &str| {
                    let before =
                        tree::upwards(old).skip(1).find_map(|above| above.attribute_value((XMLNS, name)));
                    self.tags.prefixes.get(if name == "xmlns" { "" } else { name })
                        == before.filter(|uri| !uri.is_empty())
                };
                prefixes.all(is_as_before)
                    && xml::write(self.originals.document, old.into(), &Style::default()).ok()
                        == xml::write(self.document, new.into(), &Style::default()).ok()
            }
            _ => false,
        }
    }

    /// New text keeps the file's line ends, and stays CDATA where it replaces that.
    fn write_leaf(&mut self, leaf: Child<'_>, replaced: Option<&Piece<'_>>) -> Result<()> {
        let mut written = String::new();
        let was_cdata = replaced.is_some_and(|piece| piece.text.starts_with("<![CDATA["));
        match leaf.text().map(|text| text.text()) {
            Some(text) if was_cdata && !text.contains("]]>") && !text.contains('\r') => {
                written.extend(["<![CDATA[", text, "]]>"]);
            }
            _ => xml::write_leaf_as_read(self.document, leaf, &mut written)?,
        }
        self.out.push_str(&if self.has_returns { written.replace('\n', "\r\n") } else { written });
        Ok(())
    }

    fn is_unsettled(&self, edition: u64, piece: &Piece<'_>) -> bool {
        piece.left_out.first().is_some_and(|first| !self.settled.contains(&(edition, first.offset)))
    }

    /// Writes what has become of the piece's text, with each reference in its place.
    fn write_sentence(&mut self, text: &str, edition: u64, piece: &Piece<'_>) -> Result<()> {
        let (mut done, mut written) = (0, String::new());
        for reference in piece.left_out {
            let place = if text.is_empty() {
                0
            } else {
                unread::place_in(text, piece.sentence().unwrap_or_default(), reference)?
            };
            escape(&text[done..place], escaped_in_text, &mut written);
            written.extend(["&", &reference.name, ";"]);
            self.settled.insert((edition, reference.offset));
            done = place;
        }
        escape(&text[done..], escaped_in_text, &mut written);
        self.out.push_str(&if self.has_returns { written.replace('\n', "\r\n") } else { written });
        Ok(())
    }

    /// A reference that stands apart from any words stays in its element, whatever becomes of the nodes around it.
    fn settle(&mut self, frame: &mut Frame<'d, 'o>, up_to: usize) {
        let pieces = frame.original.map_or(&[][..], |original| &original.pieces);
        let (end, edition) = (up_to.clamp(frame.passed, pieces.len()), self.edition(frame.element));
        for (place, piece) in pieces.iter().enumerate().take(end).skip(frame.passed) {
            if !self.is_unsettled(edition, piece) {
                continue;
            }
            if piece.sentence().is_some() {
                self.owed.push((
                    edition,
                    piece,
                    pieces[..place]
                        .iter()
                        .rfind(|earlier| earlier.is_tag)
                        .and_then(|earlier| earlier.nodes[0].element()),
                ));
                continue;
            }
            for reference in piece.left_out {
                self.out.extend(["&", &reference.name, ";"]);
                self.settled.insert((edition, reference.offset));
            }
        }
        frame.passed = end;
    }

    /// A sentence that was written nowhere must have left the tree whole, as the tail of an element.
    fn check_owed(&self) -> Result<()> {
        for (edition, piece, before) in
            self.owed.iter().filter(|(edition, piece, _)| self.is_unsettled(*edition, piece))
        {
            let store = &self.document.store;
            let took_it_along = |key: &Key| {
                let element = store.element(*key).filter(|element| self.edition(*element) == *edition);
                element
                    .and_then(|element| self.original(element))
                    .is_some_and(|original| Some(original.element) == *before)
            };
            if !store.loose_tails.borrow().keys().any(took_it_along) {
                return Err(unread::lost(&format!(
                    "`&{};` in a text that was moved",
                    piece.left_out[0].name
                )));
            }
        }
        Ok(())
    }
}
