//! Queries that would let a test pass for ever. Each keeps its meaning, and gets the query that was meant.

use elkweri::Language::{Css, Elkweri, XPath};
use elkweri::bridge::Probe;
use elkweri::tags::*;
use elkweri::{Interface, IntoQuery, Language, Markup, Query, Warning};

use crate::support::{html, query, snapshot};

const PAGE: &str = "<h2>Teas</h2><ul id=teas class=list><li class='note new'> Tea </li></ul><label for=user.name></label>\
    <input id=user.name class='p-0.5 w-[32px]' required aria-invalid=true><a rel='nofollow me'></a><button>Save</button>\
    <form method=post><label>Town: <select></select></label></form>";

fn warnings(language: Language, text: &str) -> Vec<Warning> {
    let (page, query) = (html(PAGE), query(language, text));
    let probe = Probe::new(&page, None, &query);
    let hint = if page.exists(&query).unwrap() { None } else { probe.hint() };
    probe.doubts().into_iter().chain(hint).collect()
}

#[test]
fn a_slip_finds_nothing_and_is_told_a_query_that_finds_something() {
    let mut report = String::new();
    for (language, text) in [
        (Elkweri, "li('.note.new')"),
        (Elkweri, "ul('#teas.list') / li(text='Tea')"),
        (Elkweri, "ul.has(li(string__contains='Te'))"),
        (Elkweri, "li(className='new note')"),
        (Elkweri, "li(class_='.note')"),
        (Elkweri, "ul(id='#teas')"),
        (Elkweri, "label(htmlFor='user.name')"),
        (Elkweri, "x(_class='p-0.5', aria_invalid='true')"),
        (Elkweri, "role('button', name='Save')"),
        (Elkweri, "role('heading', level=2)"),
        (Elkweri, "li('.note:first-child')"),
        (Elkweri, "x('#teas > li')"),
        (Elkweri, "tag('li.note')"),
        (Elkweri, "li(class_='note')"),
        (Elkweri, "ul(class_='list') / li(class_='new note')"),
        (Elkweri, "a(rel='me')"),
        (Elkweri, "input(required='required')"),
        (Elkweri, "li.text_equals('Tea')"),
        (Elkweri, "page / ul"),
        (Elkweri, "Teas"),
        (Elkweri, "form(method='POST')"),
        (Elkweri, "any_field.labelled('Town')"),
        (Css, "li[class=note]"),
        (XPath, "//li[@class='new note']"),
        (XPath, "body/ul"),
    ] {
        let [warning] = &warnings(language, text)[..] else {
            panic!("{text}: {:?}", warnings(language, text))
        };
        let help = warning.help().unwrap();
        let meant =
            query(if help.ends_with("css`") { Css } else { language }, help.split('`').nth(1).unwrap());
        let page = html(PAGE);
        assert!(
            !page.exists(query(language, text)).unwrap() && page.exists(meant).unwrap(),
            "{text}: {help}"
        );
        report += &format!("{text}\n    {}: {warning}\n", warning.code());
    }
    snapshot("slips", &report);
}

#[test]
fn a_query_that_is_meant_as_written_has_no_warning() {
    for text in [
        "input('#user.name')",
        "x('.p-0.5', '.w-[32px]', '.md:w-1/2')",
        "li('text'='Tea')",
        "my-button(text='Tea', limit=1)",
        "role('textbox', name='email')",
        "li(class_='old')",
        "li(class_='note new')",
        "input(required='false')",
        "page / html / ul",
        "Coffees",
        "form(method='GET')",
        "any_field.labelled('Street')",
    ] {
        assert_eq!(warnings(Elkweri, text), [], "{text}");
    }
    assert_eq!(Query::parse("outline(text='Tea')").unwrap().warnings(Markup::Xml), []);
}

#[test]
fn python_is_told_an_expression_if_it_gave_one() {
    let help = |query: Query| {
        query.warnings(Markup::Html)[0].worded_for(Interface::Python).help().unwrap().to_owned()
    };
    let built =
        (tag("my-form") >> label().attr("for", "a=b").attr("aria_busy", "it's")).into_query().unwrap();
    assert_eq!(help(built), r#"write `tag('my-form') // label(for_='a=b')(**{'aria-busy': "it's"})`"#);
    assert_eq!(help(Query::parse("p(aria_busy='1')").unwrap()), "write `p(aria-busy='1')`");
}
