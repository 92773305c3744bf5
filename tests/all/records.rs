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

#[test]
fn in_css_scope_and_a_bare_attr_mean_the_match() {
    let page = html("<dl><dt><b id=b>Tea</b><dd>1</dl>");
    let fields = ["::attr(id)", ":scope", ":scope + dd", "*::attr(id)"].into_iter().zip(["a", "b", "c", "d"]);
    let fields = fields.fold(Fields::new(), |all, (query, name)| all.field(name, Query::css(query)).unwrap());
    let matches = page.select("dt").unwrap();
    let records = matches.records(&fields).unwrap();
    assert_eq!(
        format!("{:?}", records[0]),
        r#"{"a": Missing, "b": Text("Tea"), "c": Text("1"), "d": Text("b")}"#
    );
    assert_eq!(fields.warnings(&matches, &records)[0].code(), "empty-field");
}

#[test]
fn rows_follow_spans_and_name_every_column() {
    let page = html(
        "<table><thead><tr><td rowspan=2><th colspan=2>Price<th>Tea<th>Tea<tr><th>Low<th>High</thead>\
         <tr><th rowspan=0>North<td colspan=2>4<td>a<td>b<tr><td>5<tfoot><tr><td>Total</table>",
    );
    let rows: Vec<_> = page
        .select("table")
        .unwrap()
        .rows()
        .unwrap()
        .iter()
        .map(|row| serde_json::json!(row.iter().collect::<Vec<_>>()).to_string())
        .collect();
    let expected = [
        r#"[["1","North"],["Price Low","4"],["Price High","4"],["Tea","a"],["Tea 2","b"]]"#,
        r#"[["1","North"],["Price Low","5"],["Price High",null],["Tea",null],["Tea 2",null]]"#,
    ];
    assert_eq!(rows, expected);
    assert!(page.select("tr").unwrap().rows().is_err());
    let bomb = html(&format!("<table>{}", "<tr><td colspan=1000 rowspan=0>".repeat(3000)));
    assert_eq!(bomb.select("table").unwrap().rows().unwrap_err().kind(), elkweri::ErrorKind::Limit);
}

#[cfg(feature = "url")]
#[test]
fn an_address_resolves_as_in_a_browser() {
    let cases: [(&[u8], &str); 6] = [
        (b"<!doctype html><meta charset=windows-1252><a href='s?q=\xE9'>", "/d/s?q=%E9"),
        (b"<!doctype html><base href=sub/>", "/d/sub/"),
        (b"<!doctype html><base href=sub/><form action=''>", "/d/page"),
        (b"<!doctype html><video poster=a.png>", "/d/a.png"),
        (b"<feed xml:base='/b/'><entry xml:base='c/'><link href='p'/></entry></feed>", "/b/c/p"),
        (
            b"<!doctype html><img srcset='a,b.png 1x, /c.png,/e.png, f.png'>",
            "/d/a,b.png 1x, /c.png,/e.png, /d/f.png",
        ),
    ];
    for (bytes, expected) in cases {
        let page = elkweri::Loader::new().decode(bytes).unwrap();
        let last = page.first(Query::xpath("(//@*)[last()]")).unwrap().unwrap();
        let address =
            elkweri::Base::new("https://example.com/d/page").unwrap().within(&page).address_of(last);
        assert_eq!(address.unwrap().replace("https://example.com", ""), expected);
    }
}

#[test]
fn text_that_is_hardly_markup_and_a_tag_that_never_comes_get_a_warning() {
    let code = |text| html(text).warnings().first().map(elkweri::Warning::code);
    let texts = ["pages/a.html", "https://example.com/", "\u{EF}\u{BB}\u{BF}<p>", "Plain words."];
    assert_eq!(texts.map(code), [Some("not-markup"), Some("not-markup"), Some("misdecoded-mark"), None]);
    let mut stream = elkweri::Loader::new().stream(&b"<osm><node/></osm>"[..], "Node").unwrap();
    assert_eq!((stream.by_ref().count(), stream.warnings()[0].help()), (0, Some("did you mean `node`?")));
}
