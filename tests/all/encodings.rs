//! Files as people save them.

use std::fs;
use std::path::Path;

use elkweri::{Document, Loader, Markup, Query};
use encoding_rs::{Encoding, GBK, SHIFT_JIS, WINDOWS_1252};

use crate::support::{fixture_path, warnings};

/// Every element, attribute and text, but for those that name the encoding.
fn contents(document: &Document) -> Vec<(String, String)> {
    let all = document
        .select(Query::xpath("//*[not(self::meta)] | //*[not(self::meta)]/@* | //text()").unwrap())
        .unwrap();
    all.paths().into_iter().zip(all.texts().into_iter().map(String::from)).collect()
}

#[test]
fn each_way_of_saving_a_fixture_reads_the_same() {
    for name in ["shop.html", "paragraphs.html", "form.html", "countries.xml", "logo.svg"] {
        let markup = if name.ends_with("html") { Markup::Html } else { Markup::Xml };
        let (loader, text) = (
            Loader::new().markup(markup),
            fs::read_to_string(fixture_path(name)).unwrap().replace("\r\n", "\n"),
        );
        let marked = format!("\u{FEFF}{text}");
        // A character that the encoding lacks becomes a reference, which reads the same.
        let legacy = |encoding: &'static Encoding| {
            encoding
                .encode(&text.replace("UTF-8", encoding.name()).replace("utf-8", encoding.name()))
                .0
                .into_owned()
        };
        let mut variants = vec![
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.replace('\n', "\r\n").into_bytes(),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        ];
        variants.extend([WINDOWS_1252, GBK, SHIFT_JIS].map(legacy));
        if markup == Markup::Html {
            let upper = |piece: &str| {
                piece.split_at(piece.find([' ', '>']).unwrap_or(0)).0.to_uppercase()
                    + &piece[piece.find([' ', '>']).unwrap_or(0)..]
            };
            variants.push(text.split('<').map(upper).collect::<Vec<_>>().join("<").into_bytes());
        }
        for (number, bytes) in variants.iter().enumerate() {
            let document = loader.read(&bytes[..]).unwrap();
            assert_eq!(
                (contents(&document), warnings(&document)),
                (contents(&loader.parse(&text).unwrap()), String::new()),
                "{name} {number}"
            );
        }
    }
}

#[test]
fn a_mark_beats_the_option_which_beats_the_declaration() {
    let encoding = |bytes: &[u8]| Loader::new().encoding("koi8-r").unwrap().decode(bytes).unwrap().encoding();
    assert_eq!(
        [encoding(b"\xEF\xBB\xBF<meta charset=gbk>"), encoding(b"<meta charset=gbk>")],
        ["UTF-8", "KOI8-R"]
    );
}

#[test]
fn a_late_meta_starts_the_parse_again() {
    let bytes = [b"<!--", &[b' '; 5000][..], b"--><p>\xB1</p><meta charset=iso-8859-2>"].concat();
    let document = Loader::new().decode(&bytes).unwrap();
    assert_eq!(
        (document.select("p").unwrap().texts(), warnings(&document)),
        (vec!["ą".into()], String::new())
    );
}

#[test]
fn an_undeclared_encoding_is_detected_with_a_warning() {
    for (encoding, text) in [
        (SHIFT_JIS, "これは日本語の文章です。"),
        (GBK, "这是一个中文的句子，用来测试编码。"),
        (WINDOWS_1252, "Déjà vu à la crème brûlée"),
    ] {
        let document = Loader::new().decode(&encoding.encode(&format!("<p>{text}")).0).unwrap();
        assert_eq!(document.select("p").unwrap().texts(), [text]);
        assert!(warnings(&document).contains(encoding.name()));
    }
}

#[test]
fn text_that_may_be_garbled_gets_a_warning() {
    let warning = |bytes: &[u8]| warnings(&Loader::new().decode(bytes).unwrap());
    assert!(
        warning(b"<meta charset=utf-8>\n<p>\xE9")
            .starts_with("some bytes, first on line 2, are not valid UTF-8")
    );
    assert!(warning("<meta charset=latin1><p>é".as_bytes()).contains("look like UTF-8"));
    assert_eq!(warning(b""), "the input is empty");
    assert_eq!(warning("<p>é\0".as_bytes()), "");
}

#[test]
fn xml_is_read_as_declared_or_the_label_is_named() {
    for (label, bytes, text) in [
        ("latin-1", &b"\xE9"[..], "é"),
        ("ISO_8859_15", b"\xA4", "€"),
        ("Win-1251", b"\xDF", "Я"),
        ("cp932", b"\x82\xA0", "あ"),
        ("UTF_8", "é".as_bytes(), "é"),
        ("IBM850", b"plain", "plain"),
    ] {
        let bytes =
            [format!("<?xml version='1.0' encoding='{label}'?><t>").as_bytes(), bytes, b"</t>"].concat();
        let document = Loader::new().decode(&bytes).unwrap();
        assert_eq!((&*document.root().text_content(), &*warnings(&document)), (text, ""), "{label}");
    }
    assert_eq!(Document::open(fixture_path("files/ibm850.xml")).unwrap().encoding(), "IBM850");
    let unknown = Loader::new().decode(b"<?xml version='1.0' encoding='IBM1047'?><a>\x82</a>");
    assert!(unknown.unwrap_err().message().contains("IBM1047"));
}

#[test]
fn a_meta_in_the_text_of_a_script_declares_nothing() {
    for tag in ["script", "style", "title", "textarea"] {
        let page = format!("<{tag}>document.write(\"<meta charset=koi8-r>\")</{tag}><p>é");
        assert_eq!(Loader::new().decode(page.as_bytes()).unwrap().encoding(), "UTF-8", "{tag}");
    }
}

/// A case without a `<meta>` that counts expects the default of its authors' locale, where we try UTF-8 first.
#[test]
#[ignore = "needs html5lib's encoding tests in ../shared/corpus/encoding"]
fn html5libs_cases_get_the_encoding_that_they_name() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/encoding");
    let (mut cases, mut wrong) = (0, Vec::new());
    for name in ["tests1.dat", "tests2.dat"] {
        // One character for each byte, so that the file can be split as text.
        let text: String = fs::read(folder.join(name)).unwrap().into_iter().map(char::from).collect();
        for (data, label) in
            text.split("#data\n").skip(1).map(|case| case.split_once("\n#encoding\n").unwrap())
        {
            // html5lib counts a `<meta>` in the text of a script or a style sheet, and Chromium does not.
            let is_text =
                ["<script", "<style"].iter().any(|tag| data.starts_with(&format!("<!DOCTYPE HTML>\n{tag}")))
                    && data.trim_end().lines().count() == 2
                    && data.contains("<meta");
            let expected =
                if is_text { WINDOWS_1252 } else { Encoding::for_label(label.trim().as_bytes()).unwrap() };
            // A last byte that is not UTF-8 leaves a case without a declaration to detection, which warns.
            let bytes: Vec<u8> = data.chars().map(|c| c as u8).chain(*b"\xE9").collect();
            let document = Loader::new().markup(Markup::Html).decode(&bytes).unwrap();
            let is_undeclared = warnings(&document).contains("a guess");
            cases += 1;
            if if is_undeclared { expected != WINDOWS_1252 } else { document.encoding() != expected.name() } {
                wrong.push(format!("{data:.300} gave {}, not {label}", document.encoding()));
            }
        }
    }
    assert!(cases > 80 && wrong.is_empty(), "{cases} cases\n{}", wrong.join("\n"));
}
