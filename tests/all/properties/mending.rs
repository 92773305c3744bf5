use elkweri::{Query, RepairStatus, Repairer};
use proptest::prelude::*;
use proptest::sample::select;

use super::check;
use crate::support::html;

const TEAS: [&str; 5] = ["Sencha", "Assam", "Rooibos", "Oolong", "Darjeeling"];

/// Each locator, and the claim that it makes of the first row or of the note.
const LOCATORS: [(&str, Claim); 14] = [
    ("//*[@id='teas']//a[.='Open Sencha']", Claim::Text),
    ("//p[@class='note saved'][contains(., 'Order saved')]", Claim::Text),
    ("#teas #open-0", Claim::Text),
    ("#teas .pick:checked", Claim::State),
    ("//input[@class='pick'][@checked]", Claim::State),
    (".note.saved", Claim::State),
    ("#teas a[aria-current=page]", Claim::State),
    ("#teas a[href='/teas/Sencha']", Claim::Address),
    ("//a[@class='open'][contains(@href, 'Sencha')]", Claim::Address),
    ("#teas li:first-child .open", Claim::Order),
    ("#teas li:nth-child(1) a", Claim::Order),
    ("(//a[@class='open'])[1]", Claim::Order),
    ("//ul[@id='teas']/li[1]", Claim::Order),
    ("#teas > li:first-of-type", Claim::Order),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Claim {
    Text,
    State,
    Address,
    Order,
}

fn page(count: usize, bug: Option<Claim>, renames: [bool; 4]) -> String {
    let either = |claim, right: &str, wrong: &str| if bug == Some(claim) { wrong } else { right }.to_owned();
    let mut rows: Vec<_> = TEAS[..count].iter().enumerate().map(|(place, tea)| {
        let own = |claim, right: &str, wrong: &str| if place == 0 { either(claim, right, wrong) } else { right.to_owned() };
        let [checked, current] = [" checked", " aria-current=page"].map(|state| if place == 0 { either(Claim::State, state, "") } else { String::new() });
        let (text, address) = (own(Claim::Text, "Open", "Delete"), own(Claim::Address, tea, "missing"));
        format!("<li><b>{tea}</b> <input type=checkbox class=pick{checked}> <a class=open id=open-{place} href=/teas/{address}{current}>{text} {tea}</a>")
    }).collect();
    rows.swap(0, if bug == Some(Claim::Order) { count - 1 } else { 0 });
    let note = format!(
        "<p class='note {}'>Order {}</p>",
        either(Claim::State, "saved", "failed"),
        either(Claim::Text, "saved", "lost")
    );
    let names = [
        ("id=teas", "id=stock"),
        ("class=open id=open", "class=more id=more"),
        ("class=pick", "class=choice"),
        ("'note ", "'message "),
    ];
    let markup = format!("<h1>Shop</h1>{note}<ul id=teas>{}</ul>", rows.concat());
    names.iter().zip(renames).fold(
        markup,
        |markup, ((old, new), is_renamed)| if is_renamed { markup.replace(old, new) } else { markup },
    )
}

#[test]
fn no_repair_is_sure_of_an_element_whose_claim_has_changed() {
    let mended = std::cell::Cell::new(0);
    check((select(&LOCATORS[..]), 2..=TEAS.len(), any::<[bool; 4]>()), |((text, claim), count, renames)| {
        let query = if text.starts_with(['/', '(']) { Query::xpath(text) } else { Query::css(text) }.unwrap();
        let [old, new, buggy] = [(None, [false; 4]), (None, renames), (Some(claim), renames)]
            .map(|(bug, renames)| html(&page(count, bug, renames)));
        let repair = Repairer::new(&old, &buggy).repair(&query).unwrap();
        prop_assert!(
            matches!(repair.status, RepairStatus::Unsure | RepairStatus::Gone),
            "{text}: {repair:?}"
        );
        // The repair of the rename alone still misses, or finds another element, once the bug comes.
        let repair = Repairer::new(&old, &new).repair(&query).unwrap();
        if let (RepairStatus::Repaired, Some(own)) = (repair.status, &repair.translation) {
            let own = if own.target() == elkweri::Target::Css {
                Query::css(own.as_str())
            } else {
                Query::xpath(own.as_str())
            };
            let texts = buggy.all(own).unwrap().into_iter().map(|found| found.text_content());
            prop_assert!(
                texts.ne(repair.elements.iter().map(|found| found.text_content())),
                "{text}: {repair:?}"
            );
            mended.set(mended.get() + 1);
        }
        Ok(())
    });
    assert!(mended.get() > 80, "{mended:?}");
}
