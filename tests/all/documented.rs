//! The examples that the Python package documents, each as text and as a Rust expression.

use elkweri::tags::*;
use elkweri::{Document, Expr, IntoQuery, Query};

use crate::support::fixture;

/// Each element is its tag and its id; each attribute is its value.
#[track_caller]
fn check(document: &Document, text: &str, expr: Expr, expected: &[&str]) {
    let printed = Query::parse(&expr.to_string()).unwrap();
    assert_eq!(expr.to_xpath().unwrap(), Query::parse(text).unwrap().to_xpath().unwrap());
    for query in [text.into_query().unwrap(), expr.into_query().unwrap(), printed] {
        let describe = |node: elkweri::Node<'_>| match node.as_element() {
            Some(element) => {
                element.get("id").map_or(element.tag().into_owned(), |id| format!("{}#{id}", element.tag()))
            }
            None => node.text().into_owned(),
        };
        assert_eq!(
            document.select(&query).unwrap().iter().map(describe).collect::<Vec<_>>(),
            expected,
            "{query}"
        );
    }
}

const PARAGRAPHS: [&str; 3] = ["p#para1", "p#para2", "p#para3"];

#[test]
fn steps_and_filters_select_as_documented() {
    let (document, page) = (&fixture("paragraphs.html"), &page());
    check(document, "page", page.clone(), &["html"]);
    // The parser adds the `head` that the file leaves out.
    let all = ["html", "head", "body", "div#main", "p#para1", "p#para2", "span", "a", "p#para3", "span"];
    check(document, "page // x", page >> x(), &all);
    let as_xml = Document::parse_xml(include_str!("../../fixtures/paragraphs.html")).unwrap();
    assert_eq!(
        as_xml.select(page >> x()).unwrap().tags(),
        ["html", "body", "div", "p", "p", "span", "a", "p", "span"]
    );
    check(document, "page // div / x", page >> (div() / x()), &PARAGRAPHS);
    check(document, "(page // p)['id']", (page >> p()).get("id"), &["para1", "para2", "para3"]);
    check(document, "page // x('#main')", page >> x().id("main"), &["div#main"]);
    check(document, "page // x('#nonexistent')", page >> x().id("nonexistent"), &[]);
    check(document, "page // x('.para')", page >> x().class("para"), &["p#para1", "p#para2"]);
    check(
        document,
        "page // x('#para3', '.lastpara')",
        page >> x().id("para3").class("lastpara"),
        &["p#para3"],
    );
    check(document, "page // x('#para4', '.lastpara')", page >> x().id("para4").class("lastpara"), &[]);
    check(
        document,
        "page // span('.inner').text_equals('x')",
        page >> span().class("inner").text_equals("x"),
        &[],
    );
    check(
        document,
        "page // span('.inner').text_equals('test')",
        page >> span().class("inner").text_equals("test"),
        &["span"],
    );
}

#[test]
fn siblings_children_and_unions_select_as_documented() {
    let (document, page) = (&fixture("paragraphs.html"), &page());
    check(document, "page // p ^ p", page >> p() ^ p(), &["p#para2", "p#para3"]);
    check(document, "(page // p ^ p)['id']", (page >> p() ^ p()).get("id"), &["para2", "para3"]);
    check(document, "page // p ^ p('#para2')", page >> p() ^ p().id("para2"), &["p#para2"]);
    check(document, "page // p ^ p('#para1')", page >> p() ^ p().id("para1"), &[]);
    check(
        document,
        "(page // x('#para1') + p)['id']",
        ((page >> x().id("para1")) + p()).get("id"),
        &["para2"],
    );
    check(document, "page // p < span", page >> p() << span(), &["p#para2", "p#para3"]);
    check(document, "page // p < (span / a)", page >> p() << (span() / a()), &["p#para2"]);
    check(
        document,
        "(page // p < (span / a)).union(page // p)",
        (page >> p() << (span() / a())).union(page >> p()),
        &PARAGRAPHS,
    );
}

#[test]
fn form_fields_select_as_documented() {
    let (document, the_form) = (&fixture("form.html"), &(page() / html() / body() / form()));
    let (text, last_name) = (|rest: &str| format!("page / html / body / form{rest}"), "input#id_last_name");
    let named = |value| input().attr("name", "last_name").attr("id", "id_last_name").attr("value", value);
    check(document, &text(""), the_form.clone(), &["form"]);
    check(document, &text(" / input"), the_form / input(), &[last_name, "input"]);
    check(
        document,
        &text(" / input(name='last_name', id='id_last_name', value='Ek')"),
        the_form / named("Ek"),
        &[last_name],
    );
    check(
        document,
        &text(" / input(name='last_name', id='id_last_name', value='Ahl')"),
        the_form / named("Ahl"),
        &[],
    );
    check(
        document,
        &text(" / input(type='submit', value='Send')"),
        the_form / input().attr("type", "submit").attr("value", "Send"),
        &["input"],
    );
    for (id, expected) in [("id_last_name", &[last_name][..]), ("id_first_name", &[])] {
        check(
            document,
            &format!("({})[0]('#{id}')", text(" / input")),
            (the_form / input()).nth(0).id(id),
            expected,
        );
        check(
            document,
            &format!("({}('#{id}'))[0]", text(" / input")),
            (the_form / input().id(id)).nth(0),
            expected,
        );
    }
    check(document, &text(" / any_field"), the_form / any_field(), &[last_name, "input"]);
}

#[test]
fn every_method_builds_what_its_text_parses_to() {
    let pairs = [
        (
            a().attr_contains("href", "x").attr_starts_with("href", "y"),
            "a(href__contains='x')(href__startswith='y')",
        ),
        (
            a().attr_ends_with("@click", "x").attr_word("for_", "y"),
            "a('@click'__endswith='x')('for_'__word='y')",
        ),
        (input().has_attr("required").lacks_attr("disabled"), "input(required=True)(disabled=False)"),
        (
            b().text_is("it's").text_contains("\"'\\\n").own_text_equals(""),
            r#"b.text_is("it's").text_contains('"\'\\\n').own_text_equals('')"#,
        ),
        (h2().has(scope() + p()).not_(x() << img()), "h2.has(scope + p).not_(x < img)"),
        (
            tag("x").position(-1).parent().closest(tag("my-card")),
            "tag('x').position(-1).parent().closest(my-card)",
        ),
        (
            div().child(p() | ul()).descendant(b()).next_sibling(i()).later_sibling(u()).with_child(q()),
            "div / (p | ul) // b + i ^ u < q",
        ),
        ((p() << b()) / (i() ^ u()).nth(1), "(p < b) / (i ^ u)[1]"),
    ];
    for (expr, text) in pairs {
        assert_eq!(expr.to_string(), text);
        assert_eq!(
            expr.to_xpath().map_err(|error| error.span()),
            Query::parse(text).unwrap().to_xpath().map_err(|error| error.span())
        );
    }
}

#[test]
fn a_document_stands_for_page_in_an_expression() {
    let page = fixture("paragraphs.html");
    assert_eq!((&page >> p() ^ p()).select().unwrap().values("id"), ["para2", "para3"]);
    assert_eq!((&page / html() / x()).select().unwrap().tags(), ["head", "body"]);
}

#[test]
fn a_query_is_shared_between_threads() {
    let query = Query::xpath("//p[string-length()>1]").unwrap();
    let count = |text: &str| Document::parse_html(text).unwrap().select(&query).unwrap().len();
    std::thread::scope(|threads| {
        let counts = ["<p>ab", "<p>a<p>bc<p>de"].map(|text| threads.spawn(move || count(text)));
        assert_eq!(counts.map(|count| count.join().unwrap()), [1, 2]);
    });
}

#[test]
fn an_element_or_a_selection_stands_for_scope_in_an_expression() {
    let page = fixture("shop.html");
    let rows = page.select("tr").unwrap();
    assert_eq!((&rows / td()).select().unwrap().texts(), ["6.50", "4.20", "5.00"]);
    assert_eq!((rows.elements()[1] >> a()).one().unwrap().text_content(), "Assam");
    assert_eq!((rows.elements()[0] ^ tr()).all().unwrap(), rows.elements()[1..]);
}

#[test]
fn the_public_types_convert_and_compare() {
    assert_eq!(Query::try_from(ul() / li()).unwrap(), Query::try_from("ul / li").unwrap());
    assert_ne!(Query::parse("li").unwrap(), Query::css("li").unwrap());
    assert_ne!(Query::xpath("$a").unwrap().bind("a", 1), Query::xpath("$a").unwrap().bind("a", "1"));
    assert_eq!("<feed/>".parse::<Document>().unwrap().markup(), elkweri::Markup::Xml);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn a_document_is_held_across_an_await() {
    let task = || async {
        let page = fixture("shop.html");
        for _ in 0..20 {
            page.one("nav / ul").unwrap().sub_element("li").unwrap();
            tokio::task::yield_now().await;
        }
        let count = |page: Document| page.evaluate(Query::xpath("count(//li)").unwrap()).unwrap().to_string();
        tokio::task::spawn_blocking(move || count(page)).await.unwrap()
    };
    for running in [(); 16].map(|()| tokio::spawn(task())) {
        assert_eq!(running.await.unwrap(), "23");
    }
}
