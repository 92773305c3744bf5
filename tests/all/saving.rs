//! A save changes only what was edited.

use std::fs;

use elkweri::{Document, Element, Loader};

use crate::support::{fixture, fixture_path, saved, xml};

#[test]
fn a_file_keeps_its_bytes_unedited_and_after_an_edit_that_is_undone() {
    for name in ["pom.xml", "crlf.xml", "book.xml", "App.csproj", "attlist.xml", "outside-entities.xml"] {
        let name = format!("files/{name}");
        let (document, text) = (fixture(&name), fs::read_to_string(fixture_path(&name)).unwrap());
        assert_eq!(saved(&document), text);
        document.root().iter().for_each(|element| element.set("new", "1").unwrap());
        assert_eq!(saved(&document).replace(" new=\"1\"", "").replace(" new='1'", ""), text);
        document.root().iter().for_each(|element| _ = element.remove_attribute("new"));
        assert_eq!(saved(&document), text);
    }
}

type Edit = fn(Element<'_>, Element<'_>) -> elkweri::Result<()>;

#[test]
fn an_edit_changes_only_its_own_place() {
    let entities = "<!DOCTYPE a [<!ENTITY out SYSTEM 'o'><!ENTITY in '<i/>1'><!ATTLIST b d CDATA 'x'>]>";
    let cases: &[(&str, Edit, &str)] = &[
        (
            "<a><b\n x = '1'  y='&#50;' /></a >",
            |_, b| b.set("x", "'"),
            "<a><b\n x = '&apos;'  y='&#50;' /></a >",
        ),
        ("<a><b x='1'\n y='2'/></a>", |_, b| Ok(_ = b.remove_attribute("y")), "<a><b x='1'/></a>"),
        ("<a><b /></a>", |_, b| b.set_text("<"), "<a><b>&lt;</b></a>"),
        ("<a><b>1</b></a>", |_, b| b.set_text(""), "<a><b></b></a>"),
        ("<a><b x='1' >&#49;</b></a>", |_, b| b.set_tag("c"), "<a><c x='1' d='x' >&#49;</c></a>"),
        ("<a><b/></a>", |_, b| b.set("d", "y"), "<a><b d=\"y\"/></a>"),
        ("<a><b><![CDATA[1]]></b></a>", |_, b| b.set_text("<2"), "<a><b><![CDATA[<2]]></b></a>"),
        ("<a><b><![CDATA[1]]></b></a>", |_, b| b.set_text("]]>"), "<a><b>]]&gt;</b></a>"),
        ("<a>\r\n<b/></a>", |_, b| b.set_tail("\n"), "<a>\r\n<b/>\r\n</a>"),
        ("<a>&#49;<b />&#50;<c />&#51;</a>", |a, b| a.append(b), "<a>&#49;<c />&#51;<b />&#50;</a>"),
        ("<a><b/>&in;&#50;</a>", |a, _| a.sub_element("c").map(drop), "<a><b/>&in;&#50;<c/></a>"),
        ("<a><b/>&in;</a>", |a, _| a.child(1).unwrap().set("x", "1"), "<a><b/><i x=\"1\"/>1</a>"),
        ("<a><b/>1&out;<c/></a>", |_, b| b.set_tail("2"), "<a><b/>2&out;<c/></a>"),
        ("<a><b/>&out;<c/></a>", |a, b| a.remove(b), "<a>&out;<c/></a>"),
        (
            "<a><b>&out;</b></a>",
            |_, b| {
                b.clear();
                Ok(())
            },
            "<a><b/></a>",
        ),
    ];
    for (before, edit, after) in cases {
        let document = xml(&format!("{entities}{before}"));
        edit(document.root(), document.root().child(0).unwrap()).unwrap();
        assert_eq!(saved(&document).strip_prefix(entities), Some(*after));
    }
}

#[test]
fn a_declaration_changes_only_when_it_would_be_untrue() {
    let declared = |label: &str, text: &str| format!("<?xml version='1.0' encoding='{label}'?><a>{text}</a>");
    let read = |bytes: &[u8]| -> Document { Loader::new().decode(bytes).unwrap() };
    for text in
        [declared("ISO-8859-1", "e"), declared("utf8", "é"), format!("\u{FEFF}{}", declared("UTF-8", "é"))]
    {
        assert_eq!(saved(&read(text.as_bytes())), text);
    }
    let latin = read(declared("ISO-8859-1", "e").as_bytes());
    latin.root().set_text("é").unwrap();
    assert_eq!(saved(&latin), declared("UTF-8", "é"));
    let wide: Vec<u8> = declared("UTF-16", "e").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(saved(&read(&wide)), declared("UTF-8", "e"));
}

#[cfg(unix)]
#[test]
fn a_save_keeps_links_and_mode_and_refuses_a_read_only_file() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [file, hard, soft] = ["file", "hard", "soft"].map(|name| folder.path().join(name));
    symlink("file", &soft).unwrap();
    xml("<first/>").save(&soft).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    // Only root can.
    let _ = chown(&file, Some(1234), Some(1234));
    let facts = || fs::metadata(&file).map(|file| (file.mode(), file.uid(), file.gid())).unwrap();
    let before = facts();
    xml("<second/>").save(&soft).unwrap();
    fs::hard_link(&file, &hard).unwrap();
    xml("<a/>").save(&soft).unwrap();
    assert_eq!((facts(), &*fs::read_to_string(&hard).unwrap()), (before, "<a/>"));

    fs::set_permissions(&file, fs::Permissions::from_mode(0o444)).unwrap();
    assert!(xml("<b/>").save(&file).unwrap_err().message().ends_with("it is read-only"));
    assert_eq!((&*fs::read_to_string(&file).unwrap(), fs::read_dir(&folder).unwrap().count()), ("<a/>", 3));
}

#[test]
fn indent_changes_only_white_space_between_markup() {
    let document = xml("<a> <!--c--><b><c /> </b><d>1<e/>2</d><f xml:space='preserve'><g/></f><h> </h></a>");
    document.root().indent("\t").unwrap();
    let lines = "<a>\n\t<!--c-->\n\t<b>\n\t\t<c />\n\t</b>\n\t<d>1<e/>2</d>\n\t<f xml:space='preserve'><g/></f>\n\t<h> </h>\n</a>";
    assert_eq!(saved(&document), lines);
    assert!(document.root().indent("-").is_err());
}
