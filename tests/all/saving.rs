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

const OUTSIDE: &str = "<!DOCTYPE a SYSTEM 'a.dtd' [<!ENTITY e '<p:i/>'><!ATTLIST d k CDATA 'x'>]>";

#[test]
fn what_the_tree_does_not_hold_keeps_its_place_or_the_save_is_refused() {
    let cases: &[(&str, Edit, Option<&str>)] = &[
        (
            "<a><b>Get &prod; for yur PC</b></a>",
            |_, b| b.set_text("Get  for your PC"),
            Some("<a><b>Get &prod; for your PC</b></a>"),
        ),
        ("<a><b>Get &prod; now</b></a>", |_, b| b.set_text("Buy  now"), Some("<a><b>Buy &prod; now</b></a>")),
        ("<a><b>Get &prod; now</b></a>", |_, b| b.set_text("Buy today"), None),
        (
            "<a><b/>see &prod; too<c/></a>",
            |a, b| a.child(1).unwrap().append(b),
            Some("<a><c><b/>see &prod; too</c></a>"),
        ),
        ("<a><b/>see &prod; too<c/></a>", |a, b| a.remove(b), Some("<a><c/></a>")),
        ("<a>1<b/>see &prod; too</a>", |a, b| a.remove_keeping_tail(b), None),
        ("<a><b u='&site;/x'/></a>", |_, b| b.set_tag("c"), Some("<a><c u='&site;/x'/></a>")),
        ("<a><b u='&site;/x'/></a>", |_, b| b.set("u", "/x/y"), None),
        (
            "<a><b u='&site;/x'/></a>",
            |a, b| a.append(b.copy()),
            Some("<a><b u='&site;/x'/><b u='&site;/x'/></a>"),
        ),
        (
            "<a><b>see &prod; <i/>&x;</b></a>",
            |a, b| a.append(b.copy()).and_then(|()| a.append(a.copy())),
            Some(
                "<a><b>see &prod; <i/>&x;</b><b>see &prod; <i/>&x;</b><a><b>see &prod; <i/>&x;</b><b>see &prod; <i/>&x;</b></a></a>",
            ),
        ),
        ("<a><b/>see &prod;</a>", |a, b| a.append(b.copy()), None),
        (
            "<a><b/></a>",
            |a, _| {
                a.append(
                    a.document().import(
                        xml(&format!("{OUTSIDE}<c><d>&x;</d></c>")).root().child(0).unwrap().copy(),
                    )?,
                )
            },
            None,
        ),
        ("<a><d/></a>", |_, d| Ok(_ = d.remove_attribute("k")), None),
        (
            "<a><b xmlns:p='urn:1'><x>&e;</x></b></a>",
            |a, b| a.append(b.child(0).unwrap()),
            Some("<a><b xmlns:p='urn:1'></b><x><p:i xmlns:p=\"urn:1\"/></x></a>"),
        ),
        (
            "<a><b xmlns:t='urn:t'><v type='t:Tea'/></b></a>",
            |a, b| a.append(b.child(0).unwrap()),
            Some("<a><b xmlns:t='urn:t'></b><v xmlns:t=\"urn:t\" type='t:Tea'/></a>"),
        ),
        ("<a>\n <b/>\n <!--c-->\n <c/>\n</a>", |a, b| a.remove(b), Some("<a>\n <!--c-->\n <c/>\n</a>")),
        (
            "<a>\n <!--c-->\n old<b/></a>",
            |a, _| a.set_text("\n \n new"),
            Some("<a>\n <!--c-->\n new<b/></a>"),
        ),
    ];
    for (before, edit, after) in cases {
        let (document, mut bytes) = (xml(&format!("{OUTSIDE}{before}")), Vec::new());
        edit(document.root(), document.root().child(0).unwrap()).unwrap();
        let written = document.write_to(&mut bytes).ok().map(|()| String::from_utf8(bytes).unwrap());
        assert_eq!(written.as_deref().and_then(|text| text.strip_prefix(OUTSIDE)), *after, "{before}");
    }
}

#[test]
fn bytes_that_did_not_decode_are_never_replaced() {
    let document = Loader::new().decode(b"<?xml version='1.0' encoding='UTF-8'?><a>caf\xE9</a>").unwrap();
    assert!(document.write_to(Vec::new()).unwrap_err().message().contains("U+FFFD"));
}

#[test]
fn a_packed_file_stays_packed() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.xml.gz", "a.svgz"] {
        let path = folder.path().join(name);
        xml("<a>1</a>").save(&path).unwrap();
        assert!(fs::read(&path).unwrap().starts_with(b"\x1F\x8B"));
        assert_eq!(saved(&Document::open(&path).unwrap()), "<a>1</a>");
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs a file system with access lists"]
fn a_save_keeps_the_access_list_and_extended_attributes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.xml");
    fs::write(&path, "<old/>").unwrap();
    let entries: [(u16, u16, u32); 5] = [(1, 6, !0), (2, 6, 1234), (4, 0, !0), (0x10, 6, !0), (0x20, 0, !0)];
    let entry = |(tag, rights, id): (u16, u16, u32)| {
        [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
    };
    let list = [2_u32.to_le_bytes().to_vec(), entries.map(entry).concat()].concat();
    let wanted = [("system.posix_acl_access", list), ("user.tag", b"v".to_vec())];
    wanted.iter().for_each(|(name, value)| xattr::set(&path, name, value).unwrap());
    xml("<new/>").save(&path).unwrap();
    for (name, value) in wanted {
        assert_eq!(xattr::get(&path, name).unwrap(), Some(value));
    }
}
