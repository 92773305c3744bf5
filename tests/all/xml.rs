//! Reading XML as it really is.

use elkweri::{Document, Loader, Markup};

use crate::support::{fixture, value, warnings, xml};

fn rewritten(text: &str) -> String {
    xml(text).root().to_xml().unwrap()
}

#[test]
fn references_and_cdata_join_the_text_around_them() {
    let document = xml("<a>1 &amp; &#x32;<![CDATA[ <3> ]]>\r\n&#13;</a>");
    assert_eq!(document.root().itertext().collect::<Vec<_>>(), ["1 & 2 <3> \n\r"]);
}

#[test]
fn white_space_in_a_value_becomes_spaces_unless_it_is_a_reference() {
    assert_eq!(xml("<a b='1\t2\r\n3&#10;4'/>").root().get("b"), Some("1 2 3\n4"));
}

#[test]
fn internal_entities_may_hold_markup_and_other_entities() {
    let doctype = "<!DOCTYPE a [\n<!-- ]> --><!ELEMENT a ANY><!ENTITY % p 'x'><!ENTITY u 'urn:a'><!ENTITY n 'A&#38;#38;B'>\
                   <!ENTITY e \"<b t='&n;'>&n; > ]</b>\"><!ENTITY n 'second'>]>";
    assert_eq!(
        rewritten(&format!("{doctype}<a xmlns='&u;'>1&e;2</a>")),
        r#"<a xmlns="urn:a">1<b t="A&amp;B">A&amp;B &gt; ]</b>2</a>"#
    );
}

#[test]
fn the_doctype_gives_attributes_their_defaults() {
    let doctype =
        "<!DOCTYPE a [<!ATTLIST a b CDATA 'x' c (y|z) #FIXED 'y' d NMTOKENS #IMPLIED e CDATA 'x'>]>";
    assert_eq!(
        rewritten(&format!("{doctype}<a d=' 1  2 ' e='given'/>")),
        r#"<a d="1 2" e="given" b="x" c="y"/>"#
    );
}

#[test]
fn xhtml_has_htmls_entities() {
    let doctype = r#"<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "xhtml1-strict.dtd">"#;
    assert_eq!(xml(&format!("{doctype}<p>&nbsp;&euro;</p>")).root().text().unwrap(), "\u{A0}€");
    assert_eq!(
        xml("<p xmlns='http://www.w3.org/1999/xhtml' title='&euro;'/>").root().get("title"),
        Some("€")
    );
}

#[test]
fn an_external_entity_is_left_out_with_a_warning() {
    let file = crate::support::fixture_path("form.html");
    let document =
        xml(&format!("<!DOCTYPE a [<!ENTITY e SYSTEM 'file://{}'>]><a>1&e;&e;2</a>", file.display()));
    assert_eq!(document.root().to_xml().unwrap(), "<a>12</a>");
    assert_eq!(
        document.warnings().iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["`&e;` was left out: external entities are never fetched"]
    );
}

#[test]
fn an_entity_from_an_outside_dtd_is_not_taken_for_htmls() {
    let book = fixture("files/outside-entities.xml");
    assert_eq!((value(&book, "//p"), book.warnings().len()), ("The  of  ".to_owned(), 3));
    assert!(warnings(&book).starts_with("`&part;` was left out"));
    assert_eq!(value(&xml("<!DOCTYPE a SYSTEM 'a.dtd'><a b='1&pi;'/>"), "//@b"), "1");
    let latin = "<!ENTITY % l PUBLIC '-//W3C//ENTITIES Latin 1 for XHTML//EN' 'l.ent'>%l;";
    assert_eq!(value(&xml(&format!("<!DOCTYPE a [{latin}]><a>&copy;</a>")), "."), "©");
}

#[test]
fn the_first_declaration_of_an_attribute_binds() {
    assert_eq!(fixture("files/attlist.xml").root().get("a"), Some("1  2"));
    assert_eq!(rewritten("<!DOCTYPE a [<!ATTLIST a b CDATA #IMPLIED b CDATA 'x'>]><a/>"), "<a/>");
}

#[test]
fn internal_parameter_entities_expand() {
    assert_eq!(value(&fixture("files/parameter-entity.xml"), "/d"), "1.2");
    let doctype =
        "<!DOCTYPE a [<!ENTITY % v '7'><!ENTITY % d \"<!ATTLIST a b CDATA '%v;'>\">%d;<!ENTITY e '5% %v;'>]>";
    assert_eq!(rewritten(&format!("{doctype}<a>&e;</a>")), "<a b=\"7\">5% 7</a>");
}

#[test]
fn line_ends_are_line_feeds_everywhere() {
    let text = "<!DOCTYPE a [<!ENTITY e '\r\n&#13;'>]><a><!--\r\n--><?b c\rd?><![CDATA[\r\n]]>&e;</a>";
    assert_eq!(rewritten(text), "<a><!--\n--><?b c\nd?>\n\n&#13;</a>");
}

#[test]
fn a_declaration_means_xml_even_after_blank_lines() {
    let markup = |text| Loader::new().parse(text).unwrap().markup();
    assert_eq!(
        ["\u{FEFF}\n\n <?xml version='1.0'?><a/>", "<a/>", "<?xml-stylesheet href='a'?><a/>"].map(markup),
        [Markup::Xml, Markup::Html, Markup::Xml]
    );
}

#[test]
fn an_error_gives_the_line_and_the_column_in_characters() {
    let error = Document::parse_xml("<a>\r\n  é<b></c></a>").unwrap_err();
    assert!(error.message().starts_with("malformed XML at line 2, column 7: "), "{error}");
}

#[test]
fn recovery_mends_each_slip_with_one_warning() {
    let loader = Loader::new().markup(Markup::Xml).recover(true);
    for (text, mended, warning) in [
        (
            "<a b='1&c=2'>x & y &z; &amp;</a>",
            "<a b=\"1&amp;c=2\">x &amp; y &amp;z; &amp;</a>",
            "(line 1 and 2 more)",
        ),
        ("<a b='<'>1 < 2 ]]></a>", "<a b=\"&lt;\">1 &lt; 2 ]]&gt;</a>", "no markup"),
        ("<a>\n&eacute;<![CDATA[&eacute;]]></a>", "<a>\né&amp;eacute;</a>", "HTML's (line 2)"),
        ("<!DOCTYPE a [<!ENTITY pi '3'>]><a>&pi;&lt;&copy;</a>", "<a>3&lt;©</a>", "HTML's (line 1)"),
        ("<a>1\u{1}&#2;&#xD83D;<![CDATA[\u{B}2]]></a>", "<a>12</a>", "left out"),
        ("<a b='&#55357;&#xDE00;'/>", "<a b=\"😀\"/>", "one character"),
        ("<a><b>1</b><b c='", "<a><b>1</b></a>", "cut off"),
        ("<a><b>1&am", "<a><b>1</b></a>", "cut off"),
        ("<a><![CDATA[<1", "<a>&lt;1</a>", "cut off"),
    ] {
        assert!(Document::parse_xml(text).is_err() || text.contains("DOCTYPE"), "{text}");
        let document = loader.parse(text).unwrap();
        assert_eq!((&*document.root().to_xml().unwrap(), document.warnings().len()), (mended, 1));
        assert!(warnings(&document).contains(warning), "{}", warnings(&document));
    }
    assert!(loader.parse("<a><b></a>").is_err());
}

#[test]
fn a_slip_is_an_error_that_advises_recovery() {
    for (name, xpath, right) in
        [("ampersand.xml", "//link", "https://example.org/?a=1&b=2"), ("surrogates.xml", "//@text", "hi 😀")]
    {
        let path = crate::support::fixture_path("files").join(name);
        assert!(Document::open(&path).unwrap_err().help().unwrap().starts_with("`Loader::recover`"));
        assert_eq!(value(&Loader::new().recover(true).open(path).unwrap(), xpath), right);
    }
}
