//! Writing with options, and ElementTree's looser model.

use elkweri::{Document, Element, Markup, Query, Serializer};

use crate::support::{html, saved, xml};

fn lenient(text: &str) -> Document {
    xml(text).into_lenient().unwrap()
}

fn ascii() -> Serializer<'static> {
    Serializer::new().encoding("us-ascii", &|_| false)
}

#[test]
fn each_option_keeps_what_the_file_held() {
    let source =
        "<!-- licence -->\r\n<!DOCTYPE a SYSTEM 'a.dtd'>\r\n<a  k='1'>5&thinsp;kg<b /><![CDATA[<]]></a>\r\n";
    let document = xml(source);
    let written = |serializer: Serializer<'_>| serializer.file(document.root()).unwrap();
    assert_eq!(written(ascii()), source);
    assert_eq!(
        written(Serializer::new().encoding("latin-1", &|c| c < '\u{100}')),
        format!("<?xml version='1.0' encoding='latin-1'?>\r\n{source}")
    );
    assert_eq!(written(Serializer::new().long_empty_elements()), source.replace("<b />", "<b></b>"));
    assert_eq!(Serializer::new().file(document.root().to_document().unwrap().root()).unwrap(), source);
    assert!(Serializer::new().element(document.root()).unwrap_err().message().contains("lose an entity"));
}

#[test]
fn a_declaration_names_the_encoding_that_is_written() {
    let relabelled = |source: &str, serializer: Serializer<'_>| serializer.file(xml(source).root()).unwrap();
    let latin = Serializer::new().encoding("ISO-8859-1", &|c| c < '\u{100}');
    assert_eq!(
        relabelled("<?xml version=\"1.0\" standalone='no'?><a/>", latin.clone()),
        "<?xml version=\"1.0\" encoding=\"ISO-8859-1\" standalone='no'?><a/>"
    );
    let declared = "<?xml version='1.0' encoding='UTF-8'?>\n<a/>";
    assert_eq!(relabelled(declared, latin), declared.replace("UTF-8", "ISO-8859-1"));
    assert_eq!(relabelled(declared, Serializer::new().encoding("utf-8", &|_| true)), declared);
    assert_eq!(relabelled(declared, Serializer::new().declaration(false)), "<a/>");
}

#[test]
fn a_character_that_the_encoding_lacks_is_a_reference_or_a_refusal() {
    let written = |source: &str| ascii().file(xml(source).root()).ok();
    assert_eq!(
        written("<a k='é'>é<![CDATA[<é]]></a>").as_deref(),
        Some("<a k='&#233;'>&#233;<![CDATA[<]]>&#233;<![CDATA[]]></a>")
    );
    for source in ["<é/>", "<a k='\"' é=''/>", "<a><!--é--></a>", "<!DOCTYPE a SYSTEM 'é'><a/>"] {
        assert_eq!(written(source), None, "{source}");
    }
    assert!(ascii().file(html("<script>é</script>").root()).is_err());
}

#[test]
fn a_copy_in_another_document_keeps_cdata_and_the_prefixes_that_it_lists() {
    let (from, to) =
        (xml("<d xmlns:w='urn:w' xmlns:x='urn:x'><p needs='w'> <![CDATA[<]]></p></d>"), xml("<r/>"));
    to.root().append(to.import(from.root().child(0).unwrap()).unwrap()).unwrap();
    assert_eq!(saved(&to), r#"<r><p xmlns:w="urn:w" needs="w"> <![CDATA[<]]></p></r>"#);
}

#[test]
fn new_namespaces_are_declared_at_the_top_with_prefixes_that_are_free() {
    let document = lenient("<a><b xmlns:t='urn:other'/></a>");
    for tag in ["{urn:1}c", "{urn:tea}d", "{urn:pot}e"] {
        document.root().sub_element(tag).unwrap();
    }
    assert_eq!(
        Serializer::new().prefix("t", "urn:tea").prefix("p", "urn:pot").element(document.root()).unwrap(),
        r#"<a xmlns:ns0="urn:1" xmlns:ns1="urn:tea" xmlns:p="urn:pot"><b xmlns:t="urn:other"/><ns0:c/><ns1:d/><p:e/></a>"#
    );
}

#[test]
fn a_lenient_tree_is_checked_when_it_is_written() {
    let edits: [fn(Element<'_>) -> elkweri::Result<()>; 5] = [
        |root| root.set_tag("a b"),
        |root| root.set("k", "\u{1}"),
        |root| root.set("p:k", ""),
        |root| root.set_tail("words"),
        |root| root.sub_element(Element::COMMENT)?.set_text("--"),
    ];
    for edit in edits {
        let document = lenient("<a/>");
        edit(document.root()).unwrap();
        assert!(Serializer::new().file(document.root()).is_err());
    }
}

#[test]
fn text_in_an_svg_style_of_lenient_html_stays_text() {
    let page = html("<svg><g><style>&lt;b&gt;</style></g></svg>").into_lenient().unwrap();
    let written = Serializer::new().markup(Markup::Html).element(page.one("svg").unwrap()).unwrap();
    assert_eq!(written, "<svg><g><style>&lt;b&gt;</style></g></svg>");
}

#[test]
fn new_children_keep_the_comments_that_are_about_them() {
    let source = "<r>\n <!--1-->\n <a/> <!--of a-->\n <!--2-->\n <b/>\n <c/>\n <!--end-->\n</r>";
    let arranged = |order: &[usize]| {
        let document = xml(source);
        let mut children: Vec<_> = document.root().children().collect();
        children.push(document.create_element("new").unwrap());
        document.root().set_children(order.iter().map(|index| children[*index])).unwrap();
        saved(&document)
    };
    assert_eq!(arranged(&[0, 1, 2]), source);
    assert_eq!(
        arranged(&[1, 0, 2]),
        "<r>\n <!--2-->\n <b/>\n <!--1-->\n <a/> <!--of a-->\n <c/>\n <!--end-->\n</r>"
    );
    assert_eq!(arranged(&[0, 3, 2]), source.replace("<b/>\n ", "<new/>"));
    assert_eq!(arranged(&[0, 1]), source.replace("<c/>\n ", ""));
}

#[test]
fn tails_that_come_and_go_in_a_long_list_leave_no_empty_text() {
    let document = lenient(&format!("<r>{}</r>", "<i/>".repeat(40)));
    let items: Vec<_> = document.root().children().collect();
    items[3]
        .set_tail("x")
        .and_then(|()| items[7].set_tail("y"))
        .and_then(|()| items[3].set_tail(""))
        .unwrap();
    assert_eq!((items[3].tail(), items[4].tail()), (None, None));
    assert_eq!(document.select(Query::xpath("//text()").unwrap()).unwrap().texts(), ["y"]);
}

#[test]
fn a_search_between_edits_sees_each_of_them() {
    let document = xml("<r><a k='1'><b/></a><a/></r>");
    let (root, second) = (document.root(), document.root().child(1).unwrap());
    let counts = || ["a/b", ".//b", ".//a[@k]"].map(|path| root.findall(path).unwrap().len());
    assert_eq!(counts(), [1, 1, 1]);
    second.set("k", "2").and_then(|()| second.set_text("t")).unwrap();
    assert_eq!(counts(), [1, 1, 2]);
    second.sub_element("b").unwrap();
    assert_eq!(counts(), [2, 2, 2]);
    root.remove(second).and_then(|()| root.child(0).unwrap().child(0).unwrap().set_tag("c")).unwrap();
    assert_eq!(counts(), [0, 0, 1]);
}
