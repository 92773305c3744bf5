//! Reading elements as ElementTree does.

use elkweri::Element;

use crate::support::{fixture, html, xml};

fn tags<'d>(elements: impl IntoIterator<Item = Element<'d>>) -> Vec<String> {
    elements.into_iter().map(|element| element.tag().into_owned()).collect()
}

#[test]
fn text_and_tail_run_from_element_to_element() {
    let document = xml("<a>1<!--c-->2<b/>3<?p?>4<c>5</c></a>");
    let (a, b, c) = (document.root(), document.root().child(0).unwrap(), document.root().child(1).unwrap());
    assert_eq!(
        [a.text(), b.text(), b.tail(), c.text(), c.tail(), a.tail()].map(|text| text.map(String::from)),
        [Some("12"), None, Some("34"), Some("5"), None, None].map(|text| text.map(String::from))
    );
    assert_eq!((a.len(), a.child(2), b.is_empty(), b.parent(), a.parent()), (2, None, true, Some(a), None));
    assert_eq!(a.itertext().collect::<String>(), "12345");
}

#[test]
fn names_in_xml_carry_their_namespace() {
    let logo = fixture("logo.svg");
    let copy = logo.root().child(1).unwrap();
    assert_eq!((&*copy.tag(), copy.local_name()), ("{http://www.w3.org/2000/svg}use", "use"));
    assert_eq!(copy.keys().collect::<Vec<_>>(), ["{http://www.w3.org/1999/xlink}href", "x"]);
    assert_eq!(
        ["{http://www.w3.org/1999/xlink}href", "xlink:href", "href"].map(|name| copy.get(name)),
        [Some("#steam"), Some("#steam"), None]
    );
    assert_eq!(logo.root().items().collect::<Vec<_>>(), [("viewBox".into(), "0 0 64 64")]);
}

#[test]
fn names_in_html_are_bare_and_in_any_case() {
    let page = html("<P Title=t><svg viewbox=1><a xlink:href=x>");
    assert_eq!(tags(page.root().iter()), ["html", "head", "body", "p", "svg", "a"]);
    assert_eq!(page.root().iter_tag("P").next().unwrap().get("TITLE"), Some("t"));
    let link = page.root().find(".//svg[@viewBox]/a").unwrap().unwrap();
    assert_eq!(
        (link.namespace(), link.keys().collect::<Vec<_>>()),
        (Some("http://www.w3.org/2000/svg"), vec!["xlink:href".into()])
    );
}

#[test]
fn iteration_and_finding_follow_document_order() {
    let document = fixture("countries.xml");
    let root = document.root();
    assert_eq!(tags(root), ["country", "country", "region"]);
    assert_eq!(
        [root.iter_tag("note").count(), root.iter_tag("{urn:notes}note").count(), root.iter_tag("*").count()],
        [3, 2, 22]
    );
    assert_eq!(root.findtext("country/year").unwrap().as_deref(), Some("2023"));
    assert_eq!(
        [root.findtext("country/neighbor").unwrap(), root.findtext("none").unwrap()],
        [Some("".into()), None]
    );
    assert_eq!(tags(root.iterfind(("country[2]/m:*", [("m", "urn:notes")])).unwrap()), ["{urn:notes}note"]);
    assert_eq!(root.findall((".//note", [("", "urn:notes")])).unwrap().len(), 2);
}

#[test]
fn a_long_list_of_children_reads_like_a_short_one() {
    let document = xml(&format!("<a>{}</a>", (0..100).map(|n| format!("<b/>{n}")).collect::<String>()));
    let root = document.root();
    assert!((0..root.len()).all(|n| root.child(n).unwrap().tail() == Some(n.to_string().into())));
    root.sub_element("c").unwrap().set_tail("end").unwrap();
    assert_eq!((root.len(), root.child(100).unwrap().tail()), (101, Some("end".into())));
    root.remove(root.child(0).unwrap()).unwrap();
    assert_eq!((root.len(), root.child(0).unwrap().tail()), (100, Some("1".into())));
}

#[test]
fn a_templates_content_is_outside_the_page() {
    let shop = fixture("shop.html");
    let template = shop.root().find(".//template").unwrap().unwrap();
    assert!(template.is_empty() && !shop.exists("p('.thanks')").unwrap());
    assert_eq!(template.template_content().unwrap().select("p").unwrap().texts(), ["Thank you"]);
}

#[test]
fn readable_text_is_laid_out_as_in_a_browser() {
    assert_eq!(
        crate::support::fixture("files/text.html").root().readable_text(),
        "12 Mill Lane\nOakby\nred\ngreen\n\n“so”1,2\n\ntwo lines"
    );
    for (markup, text) in [
        ("<table><tr><td> a <td><td>b</tr><tbody><tr><th>c</table>d", "a\t\tb\nc\nd"),
        ("a <pre> b\n  <i>c</i></pre> d <br> e", "a\n b\n  c\nd\ne"),
        ("a<i hidden>b</i><i style='Display : none'>c</i><video>d</video><textarea>e</textarea>", "a"),
        ("<details>a<summary>b</summary><p>c</details><dialog>d</dialog>", "b"),
        ("a <button> b </button>c<svg><title>d</title></svg>", "a bc"),
    ] {
        assert_eq!(crate::support::html(markup).root().readable_text(), text, "{markup}");
    }
}

#[test]
fn inner_markup_leaves_out_only_the_elements_own_tags() {
    let page = crate::support::html("<pre>\n\na</pre><script>1<2</script><br><template><b>c</b></template>");
    let inner: Vec<_> =
        page.all("body / x").unwrap().into_iter().map(|element| element.inner_html().unwrap()).collect();
    assert_eq!(inner, ["\na", "1<2", "", "<b>c</b>"]);
    let document = crate::support::xml("<a xmlns:n='urn:n'>&lt;<n:b/><!--c--></a>");
    assert_eq!(document.root().inner_html().unwrap(), r#"&lt;<n:b xmlns:n="urn:n"/><!--c-->"#);
}

#[test]
fn siblings_are_walked_in_both_directions() {
    let list = crate::support::html(&"<li>a".repeat(100));
    let items = list.all("li").unwrap();
    assert!(std::iter::successors(Some(items[0]), |item| item.next_sibling()).eq(items.iter().copied()));
    assert!(
        std::iter::successors(Some(items[99]), |item| item.previous_sibling()).eq(items.into_iter().rev())
    );
}

#[cfg(feature = "url")]
#[test]
fn an_address_is_joined_as_in_a_browser() {
    let base = elkweri::Base::new("https://example.com/a/b?c").unwrap();
    for (address, joined) in [
        (" ../é d ", "https://example.com/%C3%A9%20d"),
        ("//other.example", "https://other.example/"),
        ("#top", "https://example.com/a/b?c#top"),
        ("mailto:a@example.com", "mailto:a@example.com"),
        ("http://[", "http://["),
    ] {
        assert_eq!(base.join(address), joined);
    }
    assert_eq!(base.within(&crate::support::html("<base target=a><base href='data:,'>")), base);
    assert!(elkweri::Base::new("example.com/a").is_err());
}
