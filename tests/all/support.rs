use std::path::{Path, PathBuf};

use elkweri::{Document, Language, Query};

pub fn fixture_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name)
}

pub fn fixture(name: &str) -> Document {
    Document::open(fixture_path(name)).unwrap()
}

/// The value of an XPath, as a string.
pub fn value(document: &Document, xpath: &str) -> String {
    document.evaluate(Query::xpath(xpath).unwrap()).unwrap().to_string()
}

pub fn warnings(document: &Document) -> String {
    document.warnings().iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

pub fn html(text: &str) -> Document {
    Document::parse_html(text).unwrap()
}

pub fn xml(text: &str) -> Document {
    Document::parse_xml(text).unwrap()
}

pub fn query(language: Language, text: &str) -> Query {
    Query::parse_as(language, text, &[("n", "urn:notes"), ("svg", "http://www.w3.org/2000/svg")]).unwrap()
}

/// The ids of the selected elements, or the text of other nodes. The index and the reference must agree on them.
#[track_caller]
pub fn found(document: &Document, language: Language, text: &str) -> String {
    let query = query(language, text);
    let selection = document.select(&query).unwrap();
    assert_eq!(selection, document.select(query.without_index()).unwrap(), "{text}");
    let name = |node: elkweri::Node<'_>| match node.as_element() {
        Some(element) => element.get("id").unwrap_or(element.local_name()).to_owned(),
        None => node.text().into_owned(),
    };
    selection.iter().map(name).collect::<Vec<_>>().join(" ")
}

/// The lines of a table that are not blank, without their indentation.
pub fn lines(table: &str) -> impl Iterator<Item = &str> {
    table.lines().map(str::trim).filter(|line| !line.is_empty())
}

pub fn snapshot(name: &str, text: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("snapshots");
    insta::with_settings!({snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}

/// What `save` would put in a file.
pub fn saved(document: &Document) -> String {
    let mut bytes = Vec::new();
    document.write_to(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
