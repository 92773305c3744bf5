//! Records from a selection.

use elkweri::{Fields, Query};

use crate::support::html;

#[test]
fn each_field_starts_at_its_match_and_a_missing_one_keeps_its_place() {
    let page = html("<dl><dt id=' a '>Tea<br>pot<script>x</script><dd>1<dd>2<dt>Cup<dt>Lid<dd>3</dl>");
    let fields = Fields::new()
        .field("name", Query::xpath("."))
        .and_then(|fields| fields.field("id", Query::css("::attr(id)")))
        .and_then(|fields| fields.field("next", "scope + dd"))
        .and_then(|fields| fields.list("later", "scope ^ dd"))
        .and_then(|fields| fields.field("place", Query::xpath("count(preceding-sibling::dt)")))
        .and_then(|fields| fields.list("long", Query::xpath("string-length()>3")))
        .unwrap();
    let records = page.select("dt").unwrap().records(&fields).unwrap();
    let expected = [
        r#"{"name": Text("Tea pot"), "id": Text(" a "), "next": Text("1"), "later": List([Text("1"), Text("2"), Text("3")]), "place": Number(0.0), "long": List([Boolean(true)])}"#,
        r#"{"name": Text("Cup"), "id": Missing, "next": Missing, "later": List([Text("3")]), "place": Number(1.0), "long": List([Boolean(false)])}"#,
    ];
    assert_eq!([0, 1].map(|place| format!("{:?}", records[place])), expected);
}

#[test]
fn a_bad_field_is_an_error_that_names_it() {
    let message = |name, query| {
        Fields::new().field("a", "p").unwrap().field(name, query).unwrap_err().message().to_owned()
    };
    assert_eq!(message("a", "b"), "the field `a` is given twice");
    assert_eq!(message("a[href", "b"), "\"a[href\" is not a valid name for a field");
    assert!(message("price", "p(").starts_with("in the field `price`: "));
}
