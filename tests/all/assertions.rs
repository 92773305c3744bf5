use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use elkweri::tags::*;

use crate::support::{fixture, html, snapshot};

thread_local! {
    static PANICKED_AT: Cell<Option<(String, u32)>> = const { Cell::new(None) };
}

/// The message of the panic, which must be reported at the caller's own line.
#[track_caller]
fn failure<T>(assertion: impl FnOnce() -> T) -> String {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            PANICKED_AT.set(info.location().map(|place| (place.file().to_owned(), place.line())));
            usual(info);
        }));
    });
    let payload = panic::catch_unwind(AssertUnwindSafe(assertion)).err().expect("the assertion passed");
    assert_eq!(PANICKED_AT.take(), Some((file!().to_owned(), panic::Location::caller().line())));
    payload.downcast_ref::<String>().unwrap().clone()
}

#[test]
fn assertions_that_hold_give_their_matches() {
    let shop = fixture("shop.html");
    assert_eq!(shop.assert_exists("table").assert_count(tr(), 2..=3).len(), 3);
    shop.assert_absent("p('.thanks')");
    shop.root().assert_text(form() / button(), "Place order");
    shop.assert_values("tr", "data-sku", &["A1", "B2", "C3"]);
}

#[test]
fn assertions_that_fail_explain_themselves_at_the_callers_line() {
    let shop = fixture("shop.html");
    let messages = [
        failure(|| shop.assert_exists(form().id("orders"))),
        failure(|| shop.assert_absent("blockquote")),
        failure(|| shop.root().assert_count("table", 2)),
        failure(|| shop.assert_text("title", "Tea Shop")),
        failure(|| shop.assert_text("h2", "Teas")),
        failure(|| shop.assert_values("tr", "class", &["", "", "sold-out"])),
        failure(|| shop.assert_values("label", "for", &["name"])),
        failure(|| shop.assert_absent("p >")),
    ];
    snapshot("assertions", &messages.join("\n\n--------\n\n"));
}

#[test]
fn the_only_element_is_given_or_its_absence_explained() {
    let page = crate::support::fixture("shop.html");
    assert_eq!(page.one("form").unwrap().all("input").unwrap().len(), 2);
    let error = page.one("input(name='gif')").unwrap_err();
    assert_eq!(error.kind(), elkweri::ErrorKind::Count);
    assert!(error.to_string().contains(r#"its `name` is "gift", not "gif""#), "{error}");
    assert!(page.all("a['href']").unwrap_err().message().ends_with("/@href is not an element"));
}

#[test]
#[should_panic(
    expected = r#"its text is "Place order", which does not contain "Order": only letter case differs"#
)]
fn a_text_that_lacks_the_part_fails() {
    crate::support::fixture("shop.html").assert_text_contains("form / button", "Order");
}

#[test]
fn assertions_on_markup_and_snapshots_show_a_diff() {
    let shop = fixture("shop.html");
    let (nested, rows) =
        (html("<form><form id=a></form><pre>a  b\n</pre>"), html("<div>1</div><tr><td>Tea</td></tr>"));
    let row = "<tr data-sku=B2><th><a href=/teas/assam>Assam</a><td class=price>4.50";
    let link = "<a href='https://example.com/about'>About us</a>";
    let messages = [
        failure(|| shop.assert_text_contains("label", "Email")),
        failure(|| shop.assert_html("tr[1]", row)),
        failure(|| shop.assert_html("form / textarea", "<textarea></textarea>")),
        failure(|| nested.assert_html("pre", "<pre>a b</pre>")),
        failure(|| shop.assert_contains_html(link, 1..)),
        failure(|| shop.assert_contains_html("<h2>Teas</h2>", 2)),
        failure(|| shop.assert_contains_html("<h2>Teas</h2>", 0)),
        failure(|| shop.assert_contains_html("<hr>", 1)),
        failure(|| rows.assert_contains_html("<td>Tea</td>", 1)),
        failure(|| shop.select("aside").unwrap().assert_contains_html("<hr>", 0)),
        failure(|| shop.assert_contains_html("<!-- a -->", 0)),
        failure(|| shop.assert_contains_html("<h2>Teas</h2><p class=a", 1)),
        failure(|| nested.assert_html("form", "<form><form id=b></form>")),
        failure(|| shop.assert_aria("form", "- textbox \"Name\"\n- button \"Pay\"")),
        failure(|| shop.assert_aria("form", "- button \"Pay")),
    ];
    snapshot("assertions_on_markup", &messages.join("\n\n--------\n\n"));
}

#[test]
fn the_test_with_insta_in_the_manual_is_the_one_that_runs() {
    assert!(include_str!("../../docs/testing.md").contains(include_str!("basket.rs")));
}

#[test]
fn a_value_is_taken_from_each_match() {
    let page = html("<li><b>1</b><li><li><b>2</b>");
    let values = |from| page.select(from).unwrap().evaluate_each(elkweri::Query::xpath("string(b)")).unwrap();
    assert_eq!(values("li").iter().map(ToString::to_string).collect::<Vec<_>>(), ["1", "", "2"]);
    assert_eq!(values("ul"), []);
    assert_eq!(["b", "i"].map(|tag| page.select(tag).unwrap().first_text()), [Some("1".into()), None]);
}
