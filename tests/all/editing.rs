//! Edits that the random model does not make.

use elkweri::{Document, Markup, Query};

use crate::support::{fixture, html, xml};

#[test]
fn a_document_is_built_from_nothing() {
    let document = Document::new(Markup::Xml, "{urn:a}list").unwrap();
    let item = document.root().sub_element("{urn:a}item").unwrap();
    item.set("{urn:b}id", "1").unwrap();
    item.set("xml:lang", "fi").unwrap();
    item.sub_element("plain").unwrap().set_text("a < b").unwrap();
    assert_eq!(
        document.root().to_xml().unwrap(),
        r#"<list xmlns="urn:a"><item xmlns:ns0="urn:b" ns0:id="1" xml:lang="fi"><plain xmlns="">a &lt; b</plain></item></list>"#
    );
}

#[test]
fn a_declared_prefix_is_used() {
    let document = Document::new(Markup::Xml, "list").unwrap();
    document.root().set("xmlns:n", "urn:n").unwrap();
    document.root().sub_element("n:a").unwrap().sub_element("{urn:n}b").unwrap().set("n:c", "").unwrap();
    assert_eq!(document.root().to_xml().unwrap(), r#"<list xmlns:n="urn:n"><n:a><n:b n:c=""/></n:a></list>"#);
}

#[test]
fn new_html_elements_get_the_namespace_that_the_parser_would_give() {
    let page = Document::new(Markup::Html, "html").unwrap();
    let svg = page.root().sub_element("BODY").unwrap().sub_element("svg").unwrap();
    svg.set("viewbox", "0 0 1 1").unwrap();
    svg.sub_element("a").unwrap().set("xlink:href", "#").unwrap();
    svg.sub_element("foreignobject").unwrap().sub_element("a").unwrap();
    let written = r##"<!DOCTYPE html><html><body><svg viewBox="0 0 1 1"><a xlink:href="#"></a><foreignObject><a></a></foreignObject></svg></body></html>"##;
    assert_eq!(page.to_html().unwrap(), written);
    let paths = |page: &Document| page.select(Query::xpath("//a").unwrap()).unwrap().paths();
    assert_eq!([paths(&page), paths(&html(written))], [["/html/body/*/*[2]/a"]; 2]);
}

#[test]
fn an_attribute_keeps_its_place() {
    let document = xml("<a x='1' xmlns:n='urn:n' n:y='2' z='3'/>");
    document.root().set("x", "4").unwrap();
    document.root().set("{urn:n}y", "5").unwrap();
    assert_eq!(
        [document.root().remove_attribute("z"), document.root().remove_attribute("z")],
        [Some("3"), None]
    );
    assert_eq!(document.root().to_xml().unwrap(), r#"<a x="4" xmlns:n="urn:n" n:y="5"/>"#);
}

#[test]
fn comments_stay_when_the_text_around_them_goes() {
    let document = xml("<a>1<!--c-->2<b/>3<!--d-->4</a>");
    document.root().remove(document.root().child(0).unwrap()).unwrap();
    document.root().set_text("5").unwrap();
    assert_eq!(document.root().to_xml().unwrap(), "<a>5<!--c--><!--d--></a>");
}

#[test]
fn extending_adds_all_or_nothing() {
    let document = xml("<a><b/><c/></a>");
    let (b, c) = (document.root().child(0).unwrap(), document.root().child(1).unwrap());
    assert!(b.extend([c, b]).is_err());
    assert_eq!(document.root().to_xml().unwrap(), "<a><b/><c/></a>");
}

#[test]
fn a_template_cannot_go_into_its_own_content() {
    let shop = fixture("shop.html");
    let template = shop.root().find(".//template").unwrap().unwrap();
    assert!(template.template_content().unwrap().append(template).is_err());
    assert_eq!(
        template.copy().to_html().unwrap(),
        r#"<template id="receipt"><p class="thanks">Thank you</p></template>"#
    );
}

#[test]
fn an_element_is_imported_from_the_other_markup() {
    let (page, logo) = (html("<p @click=x>"), fixture("logo.svg"));
    let paragraph = page.root().find("body/p").unwrap().unwrap();
    assert!(logo.import(paragraph).is_err());
    paragraph.append(page.import(logo.root()).unwrap()).unwrap();
    assert_eq!(page.select("p / svg / use['xlink:href']").unwrap().texts(), ["#steam"]);
    assert_eq!(logo.root().len(), 4);
}

#[test]
fn an_element_outside_the_document_can_be_searched() {
    let document = xml("<a><b><c/></b><b><c/><c/></b></a>");
    let both = document.select("b").unwrap();
    let second = both.elements()[1];
    document.root().remove(second).unwrap();
    assert_eq!(
        [
            document.select("c").unwrap().len(),
            second.findall("c").unwrap().len(),
            both.select("c").unwrap().len()
        ],
        [1, 2, 3]
    );
}

#[test]
fn a_handle_follows_its_element_and_means_nothing_to_another_document() {
    let (page, other) =
        (crate::support::html("<template><b></b></template><i></i>"), crate::support::html("<i>"));
    let inner = page.one("template").unwrap().template_content().unwrap().one("b").unwrap();
    let all = [inner, page.one("i").unwrap(), page.create_element("u").unwrap()];
    all[2].append(all[1]).unwrap();
    for element in all {
        assert_eq!(page.resolve(element.handle()).unwrap(), element);
        assert!(other.resolve(element.handle()).is_err());
    }
}
