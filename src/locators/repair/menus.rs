//! The menus around a page's content. Their entries are known by their names, and are no rows of data.

use crate::Element;
use crate::locators::page::Outline;
use crate::locators::page::words::parts;

const MENUS: [&str; 8] =
    ["nav", "navbar", "navigation", "menubar", "header", "banner", "footer", "contentinfo"];
/// What has a header or a footer of its own, and what stands in a menu but has an order that means something.
#[rustfmt::skip]
const CONTENT: [&str; 16] = [
    "article", "card", "dialog", "modal", "panel", "breadcrumb", "breadcrumbs", "pagination", "pager", "steps",
    "stepper", "cart", "basket", "notifications", "results", "recent",
];

fn is_called(element: Element<'_>, words: &[&str]) -> bool {
    let names = ["id", "class", "role", "aria-label"].into_iter().filter_map(|name| element.get(name));
    let mut all = names.chain([element.local_name()]).flat_map(str::split_whitespace).flat_map(parts);
    all.any(|own| words.iter().any(|word| own.eq_ignore_ascii_case(word)))
}

/// Whether it is a part of the page's header, footer or navigation.
pub(super) fn is_in_menu(page: &Outline<'_>, number: usize) -> bool {
    let line =
        || std::iter::once(number).chain(page.ancestors(number)).take_while(|own| page[*own].tag != "body");
    let is_menu = |own: usize| {
        // A class such as `has-navbar` may be on a wrapper of the whole page.
        MENUS.contains(&page[own].tag)
            || 2 * (page[own].end - own) < page.len() && is_called(page[own].element, &MENUS)
    };
    let is_content =
        |own: usize| matches!(page[own].tag, "main" | "ol") || is_called(page[own].element, &CONTENT);
    line().any(is_menu) && !line().any(is_content)
}

/// Whether the row or the cell is of a table that only lays things out.
pub(super) fn is_layout(page: &Outline<'_>, number: usize) -> bool {
    page.ancestors(number).find(|own| page[*own].tag == "table").is_some_and(|table| {
        matches!(page[table].element.get("role"), Some("presentation" | "none"))
            || is_in_menu(page, table) && (table..page[table].end).all(|own| page[own].tag != "th")
    })
}
