use std::fs;

use elkweri::{ErrorKind, Loader};

use crate::support::{fixture, fixture_path, html, xml};

#[test]
fn xml_keeps_its_doctype_comments_and_prefixes() {
    assert_eq!(
        fixture("logo.svg").to_xml().unwrap(),
        fs::read_to_string(fixture_path("logo.svg")).unwrap().replace("\r\n", "\n")
    );
    let text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<?a b?>\n<!DOCTYPE c [<!ENTITY d \"e\">]>\n<c/>\n<!--f-->\n";
    assert_eq!(xml(text).to_xml().unwrap(), text);
}

#[test]
fn an_element_takes_the_declarations_in_scope_with_it() {
    let document = xml("<a xmlns='urn:a' xmlns:t='urn:t'><b type='t:c'/>tail</a>");
    assert_eq!(
        document.root().child(0).unwrap().to_xml().unwrap(),
        r#"<b type="t:c" xmlns="urn:a" xmlns:t="urn:t"/>"#
    );
}

#[test]
fn html_is_written_so_that_it_reads_back_the_same() {
    let text = "<!DOCTYPE html PUBLIC \"a\" \"b\"><!--c--><html><head><title>a &lt; b</title><script>a<b&&\"<!--<script></script>-->\"</script></head>\
                <body><pre>\n\na</pre><br><p title=\"&quot;&amp;&#13;\">&nbsp;</p><svg><style>a&gt;b</style></svg><template><td></td></template></body></html>";
    assert_eq!(html(text).to_html().unwrap(), text);
    assert_eq!(html("<plaintext></p>").to_html().unwrap(), "<html><head></head><body><plaintext></p>");
}

#[test]
fn html_is_written_as_xhtml() {
    let page = html("<!doctype html><p xml:lang=fi>a<br><svg><a xlink:href=x></svg>");
    assert_eq!(
        page.root().child(1).unwrap().to_xml().unwrap(),
        "<body xmlns=\"http://www.w3.org/1999/xhtml\"><p xml:lang=\"fi\">a<br/><svg xmlns=\"http://www.w3.org/2000/svg\">\
         <a xmlns:xlink=\"http://www.w3.org/1999/xlink\" xlink:href=\"x\"/></svg></p></body>"
    );
}

#[test]
fn what_would_be_read_back_as_markup_is_refused() {
    let page = html("");
    for (tag, text) in [
        ("script", "</script>"),
        ("script", "a</SCRIPT "),
        ("script", "</script a='"),
        ("script", "<!--<script>"),
        ("style", "</style/"),
        ("br", "a"),
    ] {
        let element = page.create_element(tag).unwrap();
        element.set_text(text).unwrap();
        assert_eq!(element.to_html().unwrap_err().kind(), ErrorKind::Document, "{text}");
    }
    assert!(xml("<title><b/></title>").to_html().is_err() && xml("<a><!--><b>--></a>").to_html().is_err());
    assert!(["<p @click=a>", "<!--a--b--><p>", "<p>\x0c"].iter().all(|text| html(text).to_xml().is_err()));
}

#[test]
fn the_declared_encoding_is_that_of_the_bytes() {
    let sources: [&[u8]; 4] = [
        b"<meta charset=latin1><p>\xE9",
        b"<meta http-equiv=Content-Type content='text/html; charset=latin1'><p>\xE9",
        b"<?xml version='1.0' encoding='latin1'?><p>\xE9</p>",
        "<p>é".as_bytes(),
    ];
    for source in sources {
        let mut bytes = Vec::new();
        Loader::new().decode(source).unwrap().write_to(&mut bytes).unwrap();
        // Only a byte-order mark beats a wrong encoding that is given.
        let loader = if bytes.starts_with(b"\xEF\xBB\xBF") {
            Loader::new().encoding("gbk").unwrap()
        } else {
            Loader::new()
        };
        let again = loader.decode(&bytes).unwrap();
        assert_eq!((again.encoding(), again.select("p").unwrap().texts()), ("UTF-8", vec!["é".into()]));
        assert!(
            bytes.starts_with(b"\xEF\xBB\xBF")
                || String::from_utf8(bytes).unwrap().to_lowercase().contains("utf-8")
        );
    }
}

#[test]
fn a_failed_save_leaves_the_file_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let page = html("<script></script>");
    page.save(&path).unwrap();
    let before = fs::read(&path).unwrap();
    page.root().find(".//script").unwrap().unwrap().set_text("</script>").unwrap();
    assert!(page.save(&path).is_err());
    assert_eq!(html("").save(folder.path()).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!((fs::read(&path).unwrap(), fs::read_dir(folder.path()).unwrap().count()), (before, 1));
}

#[cfg(unix)]
#[test]
fn saving_keeps_permissions_and_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("a.xml"), folder.path().join("link.xml"));
    fs::write(&file, "<old/>").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    xml("<new/>").save(&link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(
        (
            elkweri::Document::open(&file).unwrap().root().local_name(),
            file.metadata().unwrap().permissions().mode() & 0o777
        ),
        ("new", 0o640)
    );
}

#[test]
fn written_xhtml_is_safe_for_an_html_parser() {
    let page =
        xml("<html xmlns='http://www.w3.org/1999/xhtml'><script src='a'/><p><br/>a</p><g xmlns=''/></html>");
    let written = page.root().to_xml().unwrap();
    assert!(written.ends_with(r#"<script src="a"></script><p><br/>a</p><g xmlns=""/></html>"#), "{written}");
    html(&written).assert_text("p", "a");
}
