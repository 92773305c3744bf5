//! XML that is read one element at a time.

use std::io::Read;

use elkweri::{Loader, Query};

use crate::files::packed;
use crate::support::xml;

/// Gives one byte at a time, so that every token is cut everywhere.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

/// Each element as XML, then an error's message, then the warnings.
fn streamed(loader: &Loader, bytes: &[u8], tag: &str) -> Vec<String> {
    let [whole, trickled] = [Box::new(bytes) as Box<dyn Read>, Box::new(Trickle(bytes))].map(|reader| {
        let mut stream = loader.stream(reader, tag).unwrap();
        let each = stream.by_ref().map(|item| {
            item.map_or_else(|error| error.message().to_owned(), |own| own.root().to_xml().unwrap())
        });
        let mut all: Vec<_> = each.collect();
        all.extend(stream.warnings().iter().map(ToString::to_string));
        all
    });
    assert_eq!(whole, trickled);
    whole
}

const FEED: &str = "<?xml version='1.0' encoding='UTF-8'?><!DOCTYPE f [<!ENTITY e '<b>é</b>'><!ATTLIST i k CDATA '>'>]>\r\n\
    <f xmlns='urn:f'><!-- <i> --><g xmlns:n='urn:n'><i n:a='/>'>&e;<![CDATA[</i>]]></i></g>&amp;<i xmlns=''/></f>\n";

#[test]
fn a_streamed_element_is_as_in_the_whole_file() {
    let whole: Vec<_> =
        xml(FEED).all("i").unwrap().into_iter().map(|item| xml(&item.to_xml().unwrap())).collect();
    let wide: Vec<u8> = format!("\u{FEFF}{FEED}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let latin: Vec<u8> = FEED.replace("UTF-8", "latin-1").chars().map(|c| c as u8).collect();
    for bytes in [FEED.as_bytes(), &packed(FEED.as_bytes()), &wide, &latin] {
        let items = streamed(&Loader::new(), bytes, "i");
        assert_eq!(
            items[0],
            r#"<i n:a="/&gt;" k="&gt;" xmlns="urn:f" xmlns:n="urn:n"><b>é</b>&lt;/i&gt;</i>"#
        );
        assert_eq!(items[1..], [whole[1].root().to_xml().unwrap()]);
    }
    assert_eq!(streamed(&Loader::new(), FEED.as_bytes(), "{urn:f}i").len(), 1);
}

#[test]
fn an_error_halfway_names_its_line_and_ends_the_stream() {
    for (rest, message) in [
        ("<i>é<b></i><i/></f>", "line 3, column 8: expected `</b>`"),
        ("<i>&</i></f>", "line 3, column 4: this `&`"),
        ("<i>1", "line 3, column 1: `<i>` is never closed"),
        ("", "line 3, column 1: `<f>` is never closed"),
        ("</g>", "line 3, column 1: expected `</f>`"),
        ("</f><f/>", "second root"),
        ("&e;</f>", "an entity with markup"),
        ("<i>12345678901234567890123456789012345678901234567890</i></f>", "in line 3: an element is larger"),
    ] {
        let text = format!("<!DOCTYPE f [<!ENTITY e '<i/>'>]><f>\n<i/>\n{rest}");
        let items = streamed(&Loader::new().max_size(40), text.as_bytes(), "i");
        assert!(items.len() == 2 && items[0] == "<i/>" && items[1].contains(message), "{items:?}");
    }
}

#[test]
fn a_stream_is_mended_and_warns_of_nesting() {
    let items = streamed(&Loader::new().recover(true), b"<f><i>a&b<i/></i><i>c", "i");
    assert_eq!((&items[..2], items.len()), (&["<i>a&amp;b<i/></i>", "<i>c</i>"].map(String::from)[..], 5));
}

#[test]
fn a_query_knows_whether_it_reaches_outside_its_element() {
    let reaches = |query: elkweri::Result<Query>| query.unwrap().reaches_outside();
    assert!(
        ["..", "//a", "following::a", "a[lang('en')]", "id('a')", "n:a/../.."]
            .map(Query::xpath)
            .into_iter()
            .all(reaches)
    );
    assert!(
        ![".", "@a", "a/..", "count(.//n:a[last()])", "a/following-sibling::b"]
            .map(Query::xpath)
            .into_iter()
            .any(reaches)
    );
    assert!(
        reaches(Query::css("a b"))
            && !reaches(Query::css("a > b, :scope a b"))
            && reaches(Query::parse("page // a"))
    );
}
