//! Files as people have them.

use std::fs;

use elkweri::{Document, Language, Loader, Markup, Query};

use crate::support::{fixture, fixture_path, html, value, warnings};

fn unnamed(name: &str) -> Document {
    Loader::new().decode(&fs::read(fixture_path(name)).unwrap()).unwrap()
}

#[test]
fn xml_without_a_declaration_is_known_by_its_content() {
    for read in [fixture, unnamed] {
        assert_eq!(value(&read("files/App.csproj"), "count(//ItemGroup/PackageReference)"), "2");
        assert_eq!(value(&read("files/feed"), "//link"), "https://example.org/1");
    }
}

#[test]
fn content_decides_and_a_doubtful_case_warns() {
    use Markup::{Html, Xml};
    for (text, markup, warns) in [
        ("<!-- a --><config><add key='a'/></config>", Xml, false),
        ("<data><country><rank>1</rank></country></data>", Xml, false),
        ("<Table><Row/></Table>", Xml, false),
        ("<metadata><version>1</version></metadata>", Xml, false),
        ("<!DOCTYPE article []><article><title>a</title></article>", Xml, false),
        ("<web-app xmlns='urn:a'><display-name/></web-app>", Xml, false),
        ("<svg xmlns='http://www.w3.org/2000/svg'><g/></svg>", Xml, false),
        ("<svg xmlns='http://www.w3.org/2000/svg'></svg><p>", Html, false),
        ("<div><p>a</p><br/><svg><path/></svg></div>", Html, false),
        ("<DIV><P>a</P></DIV>", Html, false),
        ("<my-card><my-title>a</my-title></my-card>", Html, false),
        ("<p>a<o:p></o:p></p>", Html, false),
        ("a <item>b</item>", Html, false),
        ("<!doctype html><item/>", Html, false),
        ("<html><item/></html>", Html, false),
        ("<table><row/></table>", Html, true),
        ("<my-list><my-item/><my-item/></my-list>", Html, true),
        ("<config><a>&</a></config>", Html, true),
    ] {
        let document = Loader::new().parse(text).unwrap();
        assert_eq!(
            (document.markup(), warnings(&document).starts_with("read as HTML")),
            (markup, warns),
            "{text}"
        );
    }
    assert!(Loader::new().parse("<rss><link>a&b</link></rss>").is_err());
}

#[test]
fn a_file_named_html_is_html_whatever_it_declares() {
    let page = fixture("files/declared.html");
    let bound = Query::parse_as(Language::XPath, "//h:a", &[("h", "http://www.w3.org/1999/xhtml")]).unwrap();
    assert_eq!(page.select(bound).unwrap().texts(), ["one"]);
    assert!(
        fixture("files/declared-script.html").to_html().unwrap().contains("<script src=\"a.js\"></script>")
    );
}

#[test]
fn a_fragment_keeps_its_table_parts() {
    let row = fixture("files/row.html");
    assert_eq!(row.select("tr / td").unwrap().texts(), ["pear", "3"]);
    assert_eq!(row.to_html().unwrap(), fs::read_to_string(fixture_path("files/row.html")).unwrap());
    for piece in ["<!--a--> <TD>a</TD>", "<thead><tr><th>a", "<caption>a</caption>", "<col>"] {
        assert!(Loader::new().parse(piece).unwrap().exists("td | th | caption | col").unwrap(), "{piece}");
    }
    assert!(!html("<tr><td>a").exists("td").unwrap());
}

#[test]
fn css_ignores_the_case_of_a_class_in_quirks_mode() {
    assert_eq!(fixture("files/quirks.html").select(Query::css(".card").unwrap()).unwrap().len(), 2);
}

pub fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packer, bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn gzip_is_read_and_its_unpacked_size_counts() {
    let members = [packed(b"<urlset><loc>a"), packed(b"</loc></urlset>")].concat();
    assert_eq!(value(&Loader::new().read(&members[..]).unwrap(), "/urlset/loc"), "a");
    assert!(
        Loader::new().decode(&members[..members.len() - 9]).unwrap_err().message().contains("damaged gzip")
    );
    let large = [packed(b"<b>"), packed(&[b' '; 1 << 20]).repeat(17), packed(b"</b>")].concat();
    let loader = |limit| Loader::new().markup(Markup::Xml).max_size(limit);
    assert_eq!(loader((17 << 20) + 6).decode(&large).unwrap_err().kind(), elkweri::ErrorKind::Limit);
    assert_eq!(loader((17 << 20) + 7).decode(&large).unwrap().root().text().unwrap().len(), 17 << 20);
}

#[test]
fn a_match_is_shown_though_the_page_cannot_be_written() {
    for (text, shown) in [
        ("<script><!--<script>x", "<script><!--<script>x</script>"),
        ("<table><plaintext>a", "<plaintext>a</plaintext><table></table>"),
        ("<p><b></p><plaintext>a", "<plaintext><b>a</b></plaintext>"),
    ] {
        let page = html(text);
        assert!(page.to_html().is_err(), "{text}");
        assert!(elkweri::Node::from(page.root()).to_markup().unwrap().contains(shown), "{text}");
    }
}

#[test]
fn an_unbound_prefix_takes_the_documents_only_binding() {
    let feed = fixture("files/feed");
    for query in [Query::xpath("//dc:creator"), Query::css("dc|creator"), Query::etree(".//dc:creator")] {
        let query = query.unwrap();
        assert_eq!(feed.select(&query).unwrap().len(), 1);
        assert!(crate::support::xml("<a xmlns:dc='urn:a'><dc:creator/></a>").exists(&query).unwrap());
        assert!(query.to_xpath().unwrap_err().message().contains("not bound"));
        assert!(html("<p>").select(&query).unwrap_err().message().contains("not bound"));
        let twice = crate::support::xml("<a xmlns:dc='urn:a'><b xmlns:dc='urn:b'/></a>");
        assert!(twice.select(&query).unwrap_err().help().unwrap().contains("both urn:a and urn:b"));
    }
    assert!(
        !feed.exists(Query::parse_as(Language::XPath, "//dc:creator", &[("dc", "urn:a")]).unwrap()).unwrap()
    );
}
