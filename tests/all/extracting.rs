//! `Extractor`. `properties/extracting.rs` holds it equal to a whole load.

use elkweri::{ErrorKind, Extractor, Loader, Markup, Query};

fn texts(query: Query, page: &str) -> Vec<String> {
    Extractor::new([("found", query)]).unwrap().extract(page).unwrap()["found"].to_vec()
}

fn css(selector: &str) -> Query {
    Query::css(selector).unwrap()
}

fn xpath(path: &str) -> Query {
    Query::xpath(path).unwrap()
}

#[test]
fn names_keep_their_order() {
    let extractor = Extractor::new([("z", "b"), ("a", "i")]).unwrap();
    let found = extractor.extract("<p><b>1</b><b>2</b>").unwrap();
    let names: Vec<_> = found.iter().map(|(name, texts)| (name, texts.len())).collect();
    assert_eq!(names, [("z", 2), ("a", 0)]);
    assert_eq!(found.get("other"), None);
}

#[test]
fn misnested_markup_moves_what_was_left_out() {
    assert_eq!(texts(css("div > b"), "<b>1<div><span>2</b>3</div>"), ["2"]);
    assert_eq!(texts(css("section > p"), "<section><table><tr><p>out</p><td><p>in"), ["out"]);
    assert_eq!(texts(css("a"), "<p><a>1<p>2</a>3"), ["1", "2"]);
}

#[test]
fn what_comes_late_may_make_a_match_of_what_came_before() {
    assert_eq!(texts(css(".late"), "<body>early<body class=late>"), ["early"]);
    let select = "<select><button><selectedcontent></selectedcontent></button><option>Tea</select>";
    assert_eq!(texts(css("button"), select), ["Tea"]);
}

#[test]
fn roles_and_states_see_the_whole_page() {
    let page = "<label for=a>Name</label><fieldset disabled><textarea id=a>Ek</textarea></fieldset>";
    assert_eq!(texts(Query::parse("x.labelled('Name')").unwrap(), page), ["Ek"]);
    assert_eq!(texts(css("textarea:disabled"), page), ["Ek"]);
}

#[test]
fn a_prefix_keeps_the_meaning_that_it_had_at_its_element() {
    let xml = "<r xmlns:p='urn:outer'><p:a><b xmlns:p='urn:inner'>1</b></p:a></r>";
    let query = Query::parse_as(elkweri::Language::XPath, "//b[namespace-uri(..)='urn:outer']", &[]).unwrap();
    assert_eq!(texts(query, xml), ["1"]);
    assert_eq!(texts(xpath("//p:b"), "<r xmlns:p='urn:p'><a><p:b>2</p:b></a></r>"), ["2"]);
}

#[test]
fn a_fault_in_what_is_left_out_is_still_refused() {
    let loader = Loader::new().markup(Markup::Xml);
    let extractor = Extractor::new([("found", "b")]).unwrap().loader(loader.clone());
    for xml in ["<r><a c='1' c='2'/></r>", "<r><p:a/></r>", "<r><a>&no;</a></r>", "<r xmlns:p='u'><p:a>"] {
        let expected = loader.parse(xml).unwrap_err().to_string();
        assert_eq!(extractor.extract(xml).unwrap_err().to_string(), expected);
    }
    let shallow = extractor.loader(Loader::new().markup(Markup::Html).max_depth(3));
    assert_eq!(shallow.extract("<div><div>").unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn bytes_are_read_in_the_encoding_that_the_page_declares() {
    let extractor = Extractor::new([("found", "p")]).unwrap();
    let found = extractor.extract_bytes(b"<meta charset=koi8-r><p>\xDE\xC1\xCA").unwrap();
    assert_eq!(found["found"], ["чай"]);
}

#[test]
fn a_miss_gets_the_hint_that_a_whole_page_gives() {
    let cases = [
        (xpath("//loc"), "<?xml version='1.0'?><urls xmlns='urn:map'><loc/></urls>", "default-namespace"),
        (css("[class='a b']"), "<p class='b a'>", "whole-attribute"),
        (css("[checked=checked]"), "<input checked>", "boolean-value"),
        (xpath("/p"), "<p>", "child-of-document"),
    ];
    for (query, page, code) in cases {
        let found = Extractor::new([("found", query)]).unwrap().extract(page).unwrap();
        assert!(found.warnings().iter().any(|warning| warning.code() == code), "{:?}", found.warnings());
    }
    assert_eq!(Extractor::new([("found", "b")]).unwrap().extract("<p>").unwrap().warnings(), []);
}

#[test]
fn an_error_names_its_query() {
    let errors = [
        Extractor::new([("price", "b(")]).unwrap_err(),
        Extractor::new([("price", "b"), ("price", "i")]).unwrap_err(),
        Extractor::new([("price", xpath("count(//b)"))]).unwrap_err(),
    ];
    for error in errors {
        assert!(error.message().contains("the query `price`"), "{error}");
    }
}
