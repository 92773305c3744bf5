//! ARIA snapshots. Playwright 1.66 writes the same for this markup.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::support::{html, snapshot};

const PAGE: &str = r#"<header><nav aria-label="Main: top"><a href=/>Home</a> <a href="data:text/plain,a"><img alt=Logo> Shop</a></nav></header>
<main><h1>Teas <small>2024</small></h1><p>Sencha, <em>green</em>.<br>Assam<span hidden>, black</span></p>
<ul><li>12<li>- 3<li>yes<li>"Best" #1</ul><div role=generic></div><div aria-hidden=true>Gone</div>
<form aria-label=Order><fieldset disabled><legend>You</legend><label>Name <input value=Ek required placeholder="Your name"></label></fieldset>
<label><input type=checkbox checked> Wrap</label><textarea aria-label=Note aria-invalid=spelling>Two
lines</textarea><select><option>S<option selected>L</select><button aria-pressed=mixed aria-expanded=true>It's {on}</button></form>
<table><caption>Prices</caption><tr><th>Tea<th>Net<tr><th>Assam<td>3</table>
<details><summary>More</summary>Closed</details><svg><title>Pot</title></svg><iframe></iframe>
<x-card><template shadowrootmode=open><button><slot></slot> now</button></template>Buy</x-card>
<div role=tree aria-owns=leaf></div><div role=treeitem id=leaf aria-level=2>Leaf</div></main>"#;

#[test]
fn a_snapshot_has_roles_names_states_and_texts() {
    snapshot("aria_snapshot", &html(PAGE).all("body").unwrap()[0].aria_snapshot());
}

#[test]
fn a_snapshot_starts_with_the_element_itself_and_a_hidden_one_has_none() {
    let page = html("<button>Go</button><div hidden><button>Stop</button></div>");
    let snapshots: Vec<_> =
        page.all("button").unwrap().into_iter().map(|button| button.aria_snapshot()).collect();
    assert_eq!(snapshots, ["- button \"Go\"", ""]);
}

#[test]
fn a_deep_page_has_a_snapshot() {
    let page = html(&format!("<button>{}Go", "<span>".repeat(400)));
    assert_eq!(page.all("body").unwrap()[0].aria_snapshot(), "- button \"Go\"");
}

#[test]
fn a_field_has_the_value_that_a_browser_gives_it() {
    let page = html("<input type=range><input type=number value=x>");
    assert_eq!(page.all("body").unwrap()[0].aria_snapshot(), "- slider: \"50\"\n- spinbutton");
}

#[test]
fn a_template_fits_by_playwrights_rules() {
    let page = html(PAGE);
    for (template, fits) in [
        ("- button /Buy/", true),
        ("- button \"Buy\"", false),
        ("- link:\n  - /url: /data/", true),
        ("- link \"Home\":\n  - /url: /x", false),
        ("- listitem: 12", true),
        ("- list\n- table", true),
        ("- table\n- list", false),
        ("- checkbox [checked=false]", false),
        ("- button [pressed=mixed]", true),
        ("- heading [disabled=false]", false),
        ("- /children: equal\n- banner\n- main", true),
        ("- list:\n  - /children: equal\n  - listitem", false),
        ("- main:\n  - /children: deep-equal\n  - heading", false),
        ("- button [foo]", false),
        ("button", false),
    ] {
        let outcome = catch_unwind(AssertUnwindSafe(|| page.assert_aria("body", template)));
        assert_eq!(outcome.is_ok(), fits, "{template}");
    }
}
