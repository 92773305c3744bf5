//! The roles of WAI-ARIA, and those that HTML-AAM and SVG-AAM give to elements. `select` and both back ends read this.

mod playwright;

use std::sync::LazyLock;

use When::{All, Always, Any, Has, Inside, Is, Named, Nearest, Not};

#[rustfmt::skip]
pub(crate) const ROLES: &[&str] = &[
    "alert", "alertdialog", "application", "article", "banner", "blockquote", "button", "caption", "cell",
    "checkbox", "code", "columnheader", "combobox", "comment", "complementary", "contentinfo", "definition",
    "deletion", "dialog", "document", "emphasis", "feed", "figure", "form", "generic", "grid", "gridcell",
    "group", "heading", "img", "insertion", "link", "list", "listbox", "listitem", "log", "main", "mark",
    "marquee", "math", "menu", "menubar", "menuitem", "menuitemcheckbox", "menuitemradio", "meter",
    "navigation", "none", "note", "option", "paragraph", "progressbar", "radio", "radiogroup", "region", "row",
    "rowgroup", "rowheader", "scrollbar", "search", "searchbox", "separator", "slider", "spinbutton", "status",
    "strong", "subscript", "suggestion", "superscript", "switch", "tab", "table", "tablist", "tabpanel", "term",
    "textbox", "time", "timer", "toolbar", "tooltip", "tree", "treegrid", "treeitem",
    "graphics-document", "graphics-object", "graphics-symbol",
    "doc-abstract", "doc-acknowledgments", "doc-afterword", "doc-appendix", "doc-backlink", "doc-biblioentry",
    "doc-bibliography", "doc-biblioref", "doc-chapter", "doc-colophon", "doc-conclusion", "doc-cover",
    "doc-credit", "doc-credits", "doc-dedication", "doc-endnote", "doc-endnotes", "doc-epigraph",
    "doc-epilogue", "doc-errata", "doc-example", "doc-footnote", "doc-foreword", "doc-glossary",
    "doc-glossref", "doc-index", "doc-introduction", "doc-noteref", "doc-notice", "doc-pagebreak",
    "doc-pagefooter", "doc-pageheader", "doc-pagelist", "doc-part", "doc-preface", "doc-prologue",
    "doc-pullquote", "doc-qna", "doc-subtitle", "doc-tip", "doc-toc",
];

/// Other words for a role.
const SYNONYMS: [(&str, &str); 3] = [("image", "img"), ("directory", "list"), ("presentation", "none")];

/// The role that a word names, in any case.
pub(crate) fn role_named(word: &str) -> Option<&'static str> {
    let synonym = SYNONYMS.iter().find(|(other, _)| other.eq_ignore_ascii_case(word)).map(|(_, role)| *role);
    synonym.or_else(|| ROLES.iter().copied().find(|role| role.eq_ignore_ascii_case(word)))
}

pub(crate) fn words_for(role: &'static str) -> impl Iterator<Item = &'static str> {
    std::iter::once(role)
        .chain(SYNONYMS.iter().filter(move |(_, named)| *named == role).map(|(word, _)| *word))
}

/// Whose rules give an element its role.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Judge {
    Chromium,
    Playwright,
}

impl Judge {
    /// The role that a word of a `role` attribute names.
    pub fn role_named(self, word: &str) -> Option<&'static str> {
        match self {
            Self::Chromium => role_named(word),
            Self::Playwright => playwright::role_named(word),
        }
    }

    /// The words of a `role` attribute that name the role.
    pub fn words_for(self, role: &'static str) -> Vec<&'static str> {
        match self {
            Self::Chromium => words_for(role).collect(),
            Self::Playwright => playwright::role_named(role).into_iter().collect(),
        }
    }

    /// When a word in `role` counts.
    pub fn applies(self, role: &str) -> When {
        match (self, role) {
            (Self::Chromium, "region") => Named,
            (Self::Chromium, "form") => Any(&[When::Tag(&["form"]), Named]),
            (Self::Chromium, "none") => Not(&Any(&[FOCUSABLE, Has(GLOBAL_ATTRIBUTES)])),
            (Self::Playwright, "none" | "presentation") => playwright::MAY_BE_NONE,
            _ => Always,
        }
    }

    pub fn implied(self) -> &'static [&'static Implied] {
        static OF_CHROMIUM: LazyLock<Vec<&Implied>> = LazyLock::new(|| IMPLIED.iter().collect());
        static OF_PLAYWRIGHT: LazyLock<Vec<&Implied>> = LazyLock::new(|| {
            IMPLIED.iter().filter(|row| playwright::shares(row)).chain(playwright::IMPLIED).collect()
        });
        match self {
            Self::Chromium => &OF_CHROMIUM,
            Self::Playwright => &OF_PLAYWRIGHT,
        }
    }
}

/// The role that `getByRole` looks for. No element has one that Playwright does not know, such as `image`.
pub(crate) fn role_for_playwright(word: &str) -> Option<&'static str> {
    let synonyms = SYNONYMS.iter().map(|(synonym, _)| synonym);
    ROLES.iter().chain(synonyms).copied().find(|role| role.eq_ignore_ascii_case(word))
}

/// The names of the elements that may imply the role, to either judge.
pub(crate) fn tags_for(role: &str) -> Vec<&'static str> {
    let rows = IMPLIED.iter().chain(playwright::IMPLIED).filter(|row| row.role == role);
    let mut tags: Vec<_> = rows.flat_map(|row| row.tags).copied().collect();
    tags.sort_unstable();
    tags.dedup();
    tags
}

/// The values of `type` with which an `<input>` may imply the role, if it needs one of those.
pub(crate) fn input_types_for(role: &str) -> Option<Vec<&'static str>> {
    let mut types = Vec::new();
    for row in IMPLIED.iter().chain(playwright::IMPLIED).filter(|row| row.role == role) {
        match row.when {
            _ if !row.tags.contains(&"input") => {}
            Is("type", values) => types.extend(values),
            _ => return None,
        }
    }
    types.sort_unstable();
    types.dedup();
    Some(types)
}

type Words = &'static [&'static str];

/// A condition on an element.
#[derive(Clone, Copy)]
pub(crate) enum When {
    Always,
    Not(&'static When),
    All(&'static [When]),
    Any(&'static [When]),
    /// It is an HTML element with one of these names.
    Tag(Words),
    /// It has one of these attributes.
    Has(Words),
    /// The attribute has one of these values, in any case.
    Is(&'static str, Words),
    /// It has one of these roles written.
    Written(Words),
    Parent(&'static When),
    /// An ancestor meets the condition.
    Within(&'static When),
    /// An ancestor has one of these names or one of these roles written.
    Inside(Words, Words),
    /// The nearest ancestor with one of these names has one of these roles written.
    Nearest(Words, Words),
    /// An author has named it: by `aria-label`, `aria-labelledby` or `title`.
    Named,
    /// It has `xlink:href`.
    Linked,
    /// Its `list` is the id of a `datalist`.
    Suggests,
    /// Its `size` is above 1.
    Tall,
    /// The cell before or after it is a `td` with content.
    BesideData,
    /// It is the one cell of a table's one row.
    OnlyCell,
}

#[rustfmt::skip]
const GLOBAL_ATTRIBUTES: Words = &[
    "aria-atomic", "aria-busy", "aria-controls", "aria-current", "aria-describedby", "aria-description",
    "aria-details", "aria-flowto", "aria-keyshortcuts", "aria-label", "aria-labelledby", "aria-live",
    "aria-owns", "aria-relevant", "aria-roledescription",
];

const FOCUSABLE: When = Any(&[
    Has(&["tabindex"]),
    All(&[When::Tag(&["a", "area"]), Has(&["href"])]),
    All(&[When::Tag(&["button", "input", "select", "textarea"]), Not(&Has(&["disabled"]))]),
]);

/// Whether the elements that imply the role take focus, so that `role=none` does not apply to them.
pub(crate) fn is_of_controls(role: &str) -> bool {
    [
        "button",
        "checkbox",
        "combobox",
        "link",
        "listbox",
        "radio",
        "searchbox",
        "slider",
        "spinbutton",
        "textbox",
    ]
    .contains(&role)
}

/// The elements that are never shown and in which one with the role is usual. A short translation looks only for these.
pub(crate) fn usually_within(role: &str) -> Words {
    if matches!(role, "option" | "listbox") { &["noscript", "datalist"] } else { &["noscript"] }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Space {
    Html,
    Svg,
    MathMl,
}

/// Elements of these names have the role when the condition holds. No two rows hold for one element.
pub(crate) struct Implied {
    pub space: Space,
    pub tags: Words,
    pub when: When,
    pub role: &'static str,
}

const fn html(tags: Words, when: When, role: &'static str) -> Implied {
    Implied { space: Space::Html, tags, when, role }
}

const fn svg(tags: Words, when: When, role: &'static str) -> Implied {
    Implied { space: Space::Svg, tags, when, role }
}

const NONE: Words = &["none"];
const HREF: When = Has(&["href"]);
const SVG_LINK: When = Any(&[HREF, When::Linked]);
const IN_SECTION: When = Inside(
    &["article", "aside", "main", "nav", "section"],
    &["article", "complementary", "main", "navigation", "region"],
);
const ASIDE: When = Any(&[Not(&Inside(&["article", "aside", "nav", "section"], &[])), Named]);
const DECORATIVE: When = All(&[Is("alt", &[""]), Not(&Any(&[Named, Has(&["tabindex"])]))]);
const LIST_BOX: When = Any(&[Has(&["multiple"]), When::Tall]);
const IN_LAYOUT: When = Nearest(&["table"], NONE);
const IN_GRID: When = Nearest(&["table"], &["grid", "treegrid"]);
const IN_PLAIN_LIST: When = Nearest(&["ul", "ol", "menu"], NONE);
const HEADS_ROW: When = Any(&[
    Is("scope", &["row", "rowgroup"]),
    All(&[Not(&Is("scope", &["col", "colgroup"])), When::BesideData]),
]);
/// Any other type is text. Chromium takes a password for text too.
#[rustfmt::skip]
const NOT_TEXT: When = Is("type", &[
    "button", "checkbox", "color", "date", "datetime-local", "file", "hidden", "image", "month", "number",
    "radio", "range", "reset", "search", "submit", "time", "week",
]);
const SUGGESTS: When = When::Suggests;

#[rustfmt::skip]
pub(crate) const IMPLIED: &[Implied] = &[
    html(&["a", "area"], HREF, "link"),
    html(&["a", "area"], Not(&HREF), "generic"),
    html(&["b", "bdi", "bdo", "body", "data", "div", "i", "pre", "q", "samp", "small", "span", "u"], Always, "generic"),
    html(&["address", "details", "fieldset", "hgroup", "optgroup"], Always, "group"),
    html(&["article"], Always, "article"),
    html(&["aside"], ASIDE, "complementary"),
    html(&["aside"], Not(&ASIDE), "generic"),
    html(&["blockquote"], Always, "blockquote"),
    html(&["button"], Always, "button"),
    html(&["caption"], Always, "caption"),
    html(&["code"], Always, "code"),
    html(&["datalist"], Always, "listbox"),
    html(&["dd"], Always, "definition"),
    html(&["del", "s"], Always, "deletion"),
    html(&["dfn", "dt"], Always, "term"),
    html(&["dialog"], Always, "dialog"),
    html(&["em"], Always, "emphasis"),
    html(&["figure"], Always, "figure"),
    html(&["footer"], Not(&IN_SECTION), "contentinfo"),
    html(&["header"], Not(&IN_SECTION), "banner"),
    html(&["footer", "header"], IN_SECTION, "generic"),
    html(&["form"], Always, "form"),
    html(&["h1", "h2", "h3", "h4", "h5", "h6"], Always, "heading"),
    html(&["hr"], Always, "separator"),
    html(&["html"], Always, "document"),
    html(&["img"], Not(&DECORATIVE), "img"),
    html(&["img"], DECORATIVE, "none"),
    html(&["input"], Is("type", &["button", "file", "image", "reset", "submit"]), "button"),
    html(&["input"], Is("type", &["checkbox"]), "checkbox"),
    html(&["input"], Is("type", &["radio"]), "radio"),
    html(&["input"], Is("type", &["range"]), "slider"),
    html(&["input"], All(&[Is("type", &["number"]), Not(&SUGGESTS)]), "spinbutton"),
    html(&["input"], All(&[Is("type", &["search"]), Not(&SUGGESTS)]), "searchbox"),
    html(&["input"], Not(&Any(&[NOT_TEXT, SUGGESTS])), "textbox"),
    html(&["input"], All(&[SUGGESTS, Any(&[Is("type", &["number", "search"]), Not(&NOT_TEXT)])]), "combobox"),
    html(&["ins"], Always, "insertion"),
    html(&["li"], Not(&IN_PLAIN_LIST), "listitem"),
    html(&["li"], IN_PLAIN_LIST, "none"),
    html(&["main"], Always, "main"),
    html(&["mark"], Always, "mark"),
    html(&["menu", "ol", "ul"], Always, "list"),
    html(&["meter"], Always, "meter"),
    html(&["nav"], Always, "navigation"),
    html(&["option"], Always, "option"),
    html(&["output"], Always, "status"),
    html(&["p"], Always, "paragraph"),
    html(&["progress"], Always, "progressbar"),
    html(&["search"], Always, "search"),
    html(&["section"], Named, "region"),
    html(&["section"], Not(&Named), "generic"),
    html(&["select"], Not(&LIST_BOX), "combobox"),
    html(&["select"], LIST_BOX, "listbox"),
    html(&["strong"], Always, "strong"),
    html(&["sub"], Always, "subscript"),
    html(&["sup"], Always, "superscript"),
    html(&["table"], Always, "table"),
    html(&["tbody", "tfoot", "thead"], Not(&IN_LAYOUT), "rowgroup"),
    html(&["tr"], Not(&IN_LAYOUT), "row"),
    html(&["td"], Not(&Any(&[IN_LAYOUT, IN_GRID])), "cell"),
    html(&["td"], All(&[IN_GRID, Not(&IN_LAYOUT)]), "gridcell"),
    html(&["th"], All(&[HEADS_ROW, Not(&IN_LAYOUT)]), "rowheader"),
    html(&["th"], Not(&Any(&[HEADS_ROW, IN_LAYOUT])), "columnheader"),
    html(&["tbody", "td", "tfoot", "th", "thead", "tr"], IN_LAYOUT, "none"),
    html(&["textarea"], Always, "textbox"),
    html(&["time"], Always, "time"),
    svg(&["a"], SVG_LINK, "link"),
    svg(&["svg"], Always, "graphics-document"),
    svg(&["g", "foreignObject"], Named, "group"),
    svg(&["image"], Named, "img"),
    svg(&["circle", "ellipse", "line", "path", "polygon", "polyline", "rect"], Named, "graphics-symbol"),
    Implied { space: Space::MathMl, tags: &["math"], when: Always, role: "math" },
];

/// The controls that a `<label>` can be for, unless they are an `<input type=hidden>`.
pub(crate) const LABELABLE: Words = &["button", "input", "meter", "output", "progress", "select", "textarea"];

impl Space {
    pub fn uri(self) -> &'static str {
        match self {
            Self::Html => crate::markup::XHTML,
            Self::Svg => crate::markup::SVG,
            Self::MathMl => crate::markup::MATHML,
        }
    }
}
