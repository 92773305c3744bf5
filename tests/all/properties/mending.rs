//! Random pages, locators and changes. A change that a user could see is never mended for certain.

use std::cell::Cell;

use elkweri::{Document, Element, Query, RepairStatus, Repairer, Target, Translation};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::check;
use crate::support::html;

const TEAS: [&str; 12] = [
    "Sencha",
    "Assam",
    "Rooibos",
    "Oolong",
    "Darjeeling",
    "Kukicha",
    "Yunnan",
    "Keemun",
    "Nilgiri",
    "Bancha",
    "Matcha",
    "Ceylon",
];
/// The tags of a list, of its items, and of an item's parts.
const LISTS: [[&str; 3]; 4] =
    [["ul", "li", "span"], ["table", "tr", "td"], ["div", "article", "p"], ["form", "fieldset", "div"]];
const PARTS: [&str; 5] = [
    "<button id=buy-KEY class=buy-now>Buy</button>",
    "<a id=open-KEY class=more-info href=/KEY>Open KEY</a>",
    "<input type=checkbox name=pick-KEY aria-label=Pick checked>",
    "<b class='state-tag paid' data-testid=state-KEY>Paid</b>",
    "<img class=small-picture src=/KEY.png alt=Leaves>",
];

/// What a user would notice.
#[derive(Clone, Copy, Debug)]
enum Bug {
    Name,
    State,
    Address,
    Hidden,
    Row,
    Dialog,
    Removed,
}

const BUGS: [Bug; 7] =
    [Bug::Name, Bug::State, Bug::Address, Bug::Hidden, Bug::Row, Bug::Dialog, Bug::Removed];

/// What a redesign does to the element or to one around it.
#[derive(Clone, Copy, Debug)]
enum Redesign {
    Wrap,
    Rename,
    Respell,
    Reclass,
    Precede,
}

const REDESIGNS: [Redesign; 5] =
    [Redesign::Wrap, Redesign::Rename, Redesign::Respell, Redesign::Reclass, Redesign::Precede];

/// Up to three lists, each with its kind, its number of items and the parts of each.
fn page() -> impl Strategy<Value = String> {
    let list = (select(&LISTS[..]), 2..=4_usize, proptest::sample::subsequence(&PARTS[..], 1..=3));
    vec(list, 1..=3).prop_map(|lists| {
        let (mut teas, mut out) = (TEAS.iter(), "<!doctype html><title>Shop</title><main>".to_owned());
        for (([list, item, part], count, parts), name) in lists.into_iter().zip(["stock", "offers", "gifts"])
        {
            out += &format!("<section><h2>{name}</h2><{list} id={name} class=tea-list>");
            for tea in teas.by_ref().take(count) {
                let parts =
                    parts.iter().map(|markup| format!("<{part}>{}</{part}>", markup.replace("KEY", tea)));
                out += &format!(
                    "<{item} class=tea-row><{part}>{tea}</{part}>{}</{item}>",
                    parts.collect::<String>()
                );
            }
            out += &format!("</{list}></section>");
        }
        out
    })
}

fn ancestors_or_self(element: Element<'_>) -> Vec<Element<'_>> {
    std::iter::successors(Some(element), |inner| inner.parent()).collect()
}

/// A locator with a step for the element, and for some around it. Each of `forms` says what one step asks for.
fn locator(element: Element<'_>, forms: &[u8], is_css: bool) -> Query {
    let (mut text, mut is_parent) = (String::new(), false);
    for (level, (element, form)) in ancestors_or_self(element).into_iter().zip(forms).enumerate() {
        if level > 0 && *form > 5 {
            is_parent = false;
            continue;
        }
        let tag = element.local_name();
        let before = std::iter::successors(Some(element), |next| next.previous_sibling());
        let position = before.filter(|sibling| sibling.local_name() == tag).count();
        let name =
            ["id", "name", "data-testid"].into_iter().find_map(|name| Some((name, element.get(name)?)));
        let condition = match (form, name, element.classes().last(), is_css) {
            (0 | 1, Some((name, value)), _, true) => format!("[{name}='{value}']"),
            (0 | 1, Some((name, value)), _, false) => format!("[@{name}='{value}']"),
            (2, _, Some(class), true) => format!(".{class}"),
            (2, _, Some(class), false) => format!("[contains(@class, '{class}')]"),
            (3, ..) if is_css => format!(":nth-of-type({position})"),
            (3, ..) => format!("[{position}]"),
            (4, .., false) if level == 0 => format!("[.='{}']", element.text_content()),
            _ => String::new(),
        };
        let joint = match (level, is_css, is_parent) {
            (0, ..) => "",
            (_, true, true) => " > ",
            (_, true, false) => " ",
            (_, false, true) => "/",
            (_, false, false) => "//",
        };
        (text, is_parent) = (format!("{tag}{condition}{joint}{text}"), true);
    }
    if is_css { Query::css(&text) } else { Query::xpath(&format!("//{text}")) }.unwrap()
}

/// Puts a new element before this one, and gives it.
fn precede<'d>(element: Element<'d>, tag: &str) -> Element<'d> {
    let (parent, new) = (element.parent().unwrap(), element.document().create_element(tag).unwrap());
    parent.insert(parent.children().position(|child| child == element).unwrap(), new).unwrap();
    new
}

fn redesign(element: Element<'_>, change: Redesign) {
    let rewrite = |name: &str, rewrite: fn(&str) -> String| {
        if let Some(value) = element.get(name) {
            element.set(name, &rewrite(value)).unwrap();
        }
    };
    let reclass = |rewrite: fn(&str) -> String| {
        let Some(class) = element.get("class").map(str::to_owned) else { return };
        for like in element.document().root().iter().filter(|like| like.get("class") == Some(&class)) {
            like.set("class", &rewrite(&class)).unwrap();
        }
    };
    match change {
        Redesign::Wrap => precede(element, "div").append(element).unwrap(),
        Redesign::Precede => precede(element, "hr").set("class", "rule").unwrap(),
        Redesign::Rename => ["id", "name", "data-testid"]
            .into_iter()
            .for_each(|name| rewrite(name, |old| format!("new-{old}"))),
        Redesign::Respell => reclass(|class| class.replace('-', "_")),
        Redesign::Reclass => reclass(|class| class.replace(['a', 'o'], "u")),
    }
}

fn spoil(element: Element<'_>, bug: Bug) {
    let item = ancestors_or_self(element)
        .into_iter()
        .rfind(|above| matches!(above.local_name(), "li" | "tr" | "article" | "fieldset"));
    match (bug, element.local_name()) {
        (Bug::Name, "input" | "img") => element.set("aria-label", "Other"),
        (Bug::Name, _) => element.set_text("Other"),
        (Bug::State, _) => element.set("aria-disabled", "true"),
        (Bug::Address, "img") => element.set("src", "/missing.png"),
        (Bug::Address, _) => element.set("href", "/missing"),
        (Bug::Hidden, _) => element.set("hidden", ""),
        (Bug::Row, _) => item.unwrap().iter().find(|part| part.text().is_some()).unwrap().set_text("Coffee"),
        (Bug::Dialog, _) => element
            .document()
            .one("main")
            .unwrap()
            .set("role", "dialog")
            .and_then(|()| element.document().one("main").unwrap().set("aria-label", "Are you sure?")),
        (Bug::Removed, _) => element.parent().unwrap().remove(element),
    }
    .unwrap();
}

fn run<'d>(page: &'d Document, locator: &Translation) -> Vec<Element<'d>> {
    let parse = if locator.target() == Target::Css { Query::css } else { Query::xpath };
    page.all(parse(locator.as_str())).unwrap()
}

#[test]
fn a_change_that_a_user_could_see_is_never_sure() {
    let (sure, offered, broken) = (Cell::new(0), Cell::new(0), Cell::new(0));
    let changes = vec((0..4_usize, select(&REDESIGNS[..])), 1..4);
    let cases = (page(), any::<Index>(), vec(0..9_u8, 8), any::<bool>(), changes, select(&BUGS[..]));
    check(cases, |(markup, pick, forms, is_css, changes, bug)| {
        let [old, new] = [html(&markup), html(&markup)];
        let [was, is] =
            [&old, &new].map(|page| *pick.get(&page.all(Query::css("button, a, input, b, img")).unwrap()));
        let query = locator(was, &forms, is_css);
        let members = new.all(&query).unwrap();
        let around = ancestors_or_self(is);
        changes.into_iter().for_each(|(level, change)| redesign(around[level], change));

        let repair = Repairer::new(&old, &new).repair(&query).unwrap();
        if let Some(locator) = &repair.translation {
            prop_assert_eq!(&run(&new, locator), &members, "{}: {:?}", query, repair);
        }
        for (element, candidate) in &repair.candidates {
            prop_assert!(run(&new, &candidate.translation).contains(element), "{query}: {repair:?}");
        }
        if new.all(&query).unwrap() != members {
            let first = repair.candidates.first().map(|(_, candidate)| run(&new, &candidate.translation));
            broken.set(broken.get() + 1);
            sure.set(sure.get() + usize::from(repair.status == RepairStatus::Repaired));
            offered.set(offered.get() + usize::from(first == Some(members)));
        }

        spoil(is, bug);
        let repair = Repairer::new(&old, &new).repair(&query).unwrap();
        prop_assert!(repair.status != RepairStatus::Repaired, "{query}, {bug:?}: {repair:?}");
        Ok(())
    });
    let (sure, offered, broken) = (sure.get(), offered.get(), broken.get());
    assert!(
        broken > 60 && 4 * sure > broken && 10 * (sure + offered) > 8 * broken,
        "{sure} + {offered} of {broken}"
    );
}
