//! Where Playwright gives an element another role than Chromium does.

use super::When::{self, All, Always, Any, Has, Is, Nearest, Not, Parent, Tag, Within, Written};
use super::{Implied, Words, html, svg};

/// Playwright keeps these apart from the roles that they are other words for.
const OLD_WORDS: Words = &["directory", "presentation"];
const NEWER_ROLES: Words = &["comment", "suggestion"];

/// The role that a word of a `role` attribute names. Playwright knows those of WAI-ARIA 1.2.
pub(super) fn role_named(word: &str) -> Option<&'static str> {
    let is_known = |role: &&str| !role.contains('-') && !NEWER_ROLES.contains(role);
    super::ROLES
        .iter()
        .chain(OLD_WORDS)
        .copied()
        .find(|role| role.eq_ignore_ascii_case(word))
        .filter(is_known)
}

#[rustfmt::skip]
const GLOBAL_ATTRIBUTES: When = Has(&[
    "aria-atomic", "aria-busy", "aria-controls", "aria-current", "aria-describedby", "aria-details", "aria-dropeffect",
    "aria-flowto", "aria-grabbed", "aria-hidden", "aria-keyshortcuts", "aria-live", "aria-owns", "aria-relevant",
    "aria-roledescription",
]);
const LABELLED: When = Has(&["aria-label", "aria-labelledby"]);
const NEVER_NAMED: When = Tag(&["caption", "code", "del", "em", "ins", "p", "strong", "sub", "sup"]);
const FIELD: When = Tag(&["button", "input", "select", "textarea"]);
const FOCUSABLE: When = All(&[
    Any(&[FIELD, Tag(&["details"]), All(&[Tag(&["a", "area"]), HREF]), Has(&["tabindex"])]),
    Not(&All(&[FIELD, Has(&["disabled"])])),
]);

/// When `role=none` counts.
pub(super) const MAY_BE_NONE: When =
    Not(&Any(&[FOCUSABLE, GLOBAL_ATTRIBUTES, All(&[LABELLED, Not(&NEVER_NAMED)])]));

const HREF: When = Has(&["href"]);
const IN_SECTION: When = Within(&Any(&[
    All(&[Tag(&["article", "aside", "main", "nav", "section"]), Not(&Has(&["role"]))]),
    Written(&["article", "complementary", "main", "navigation", "region"]),
]));
const DECORATIVE: When = All(&[
    Is("alt", &[""]),
    Any(&[Not(&Has(&["title"])), Is("title", &[""])]),
    Not(&Any(&[GLOBAL_ATTRIBUTES, LABELLED, Has(&["tabindex"])])),
]);

/// The parts of a list or a table have no role if that is only for layout.
const IS_LAYOUT: When = All(&[Written(&["none", "presentation"]), MAY_BE_NONE]);
const IN_PLAIN_LIST: When = Parent(&All(&[Tag(&["ol", "ul"]), IS_LAYOUT]));
const IN_PLAIN_DL: When = Parent(&All(&[Tag(&["dl"]), IS_LAYOUT]));
const IN_PLAIN_TERMS: When =
    Any(&[IN_PLAIN_DL, Parent(&All(&[Tag(&["div"]), Any(&[IS_LAYOUT, IN_PLAIN_DL])]))]);
const IN_PLAIN_TABLE: When = Parent(&All(&[Tag(&["table"]), IS_LAYOUT]));
const IN_PLAIN_GROUP: When =
    Parent(&All(&[Tag(&["table", "tbody", "tfoot", "thead"]), Any(&[IS_LAYOUT, IN_PLAIN_TABLE])]));
const IN_PLAIN_ROW: When = Parent(&All(&[Tag(&["tr"]), Any(&[IS_LAYOUT, IN_PLAIN_GROUP])]));

const IN_GRID: When = Nearest(&["table"], &["grid", "treegrid"]);
const SCOPE_IS_COLUMN: When = Is("scope", &["col", "colgroup"]);
const HEADS_ROW: When =
    Any(&[Is("scope", &["row", "rowgroup"]), All(&[Not(&SCOPE_IS_COLUMN), When::BesideData])]);
const HEADS_COLUMN: When = Any(&[SCOPE_IS_COLUMN, Not(&Any(&[HEADS_ROW, When::OnlyCell]))]);

const NO_TEXT_FIELD: When = Is(
    "type",
    &["button", "checkbox", "file", "hidden", "image", "number", "radio", "range", "reset", "submit"],
);
const SUGGESTS: When = All(&[
    When::Suggests,
    Not(&NO_TEXT_FIELD),
    Not(&Is("type", &["color", "date", "datetime-local", "month", "password", "time", "week"])),
]);
const SEARCH: When = Is("type", &["search"]);

/// Whether a row of Chromium's table holds for Playwright too. Otherwise [`IMPLIED`] has its tags, or they have no role.
pub(super) fn shares(row: &Implied) -> bool {
    let differs = |tag: &&str| {
        ["address", "hgroup", "s"].contains(tag) || IMPLIED.iter().any(|other| other.tags.contains(tag))
    };
    row.role != "generic" && row.space != super::Space::Svg && !row.tags.iter().any(differs)
}

#[rustfmt::skip]
pub(super) const IMPLIED: &[Implied] = &[
    html(&["a", "area"], HREF, "link"),
    html(&["aside"], Always, "complementary"),
    html(&["dd"], Not(&IN_PLAIN_TERMS), "definition"),
    html(&["del"], Always, "deletion"),
    html(&["details", "fieldset", "optgroup"], Always, "group"),
    html(&["dfn"], Always, "term"),
    html(&["dt"], Not(&IN_PLAIN_TERMS), "term"),
    html(&["footer"], Not(&IN_SECTION), "contentinfo"),
    html(&["form"], LABELLED, "form"),
    html(&["header"], Not(&IN_SECTION), "banner"),
    html(&["img"], Not(&DECORATIVE), "img"),
    html(&["img"], DECORATIVE, "presentation"),
    html(&["input"], Is("type", &["button", "file", "image", "reset", "submit"]), "button"),
    html(&["input"], Is("type", &["checkbox"]), "checkbox"),
    html(&["input"], Is("type", &["radio"]), "radio"),
    html(&["input"], Is("type", &["range"]), "slider"),
    html(&["input"], Is("type", &["number"]), "spinbutton"),
    html(&["input"], SUGGESTS, "combobox"),
    html(&["input"], All(&[SEARCH, Not(&When::Suggests)]), "searchbox"),
    html(&["input"], Not(&Any(&[NO_TEXT_FIELD, SEARCH, SUGGESTS])), "textbox"),
    html(&["li"], Not(&IN_PLAIN_LIST), "listitem"),
    html(&["section"], LABELLED, "region"),
    html(&["tbody", "tfoot", "thead"], Not(&IN_PLAIN_TABLE), "rowgroup"),
    html(&["tr"], Not(&IN_PLAIN_GROUP), "row"),
    html(&["td"], Not(&Any(&[IN_PLAIN_ROW, IN_GRID])), "cell"),
    html(&["td"], All(&[IN_GRID, Not(&IN_PLAIN_ROW)]), "gridcell"),
    html(&["th"], All(&[HEADS_ROW, Not(&IN_PLAIN_ROW)]), "rowheader"),
    html(&["th"], All(&[HEADS_COLUMN, Not(&IN_PLAIN_ROW)]), "columnheader"),
    html(&["dd", "dt"], IN_PLAIN_TERMS, "presentation"),
    html(&["li"], IN_PLAIN_LIST, "presentation"),
    html(&["tbody", "tfoot", "thead"], IN_PLAIN_TABLE, "presentation"),
    html(&["tr"], IN_PLAIN_GROUP, "presentation"),
    html(&["td", "th"], IN_PLAIN_ROW, "presentation"),
    svg(&["a"], HREF, "link"),
    svg(&["svg"], Always, "img"),
];
