//! What the fuzz targets check, beyond the absence of panics.

use elkweri::{Document, ErrorKind, Extractor, Language, Loader, Markup, Query, Target, Translator};

const PAGE: &str = "<div id=a class='a b'>1<p title=a>a<b>2</b></p><!--c--><p></p><svg><a/></svg></div>\
    <label>a<input role='a button'></label><a href aria-labelledby=a hidden></a>";

/// The index, the reference and each translation must give the same answer.
pub fn query(language: Language, text: &str) {
    let query = match Query::parse_as(language, text, &[("n", "urn:n")]) {
        Ok(query) => query,
        Err(error) => return assert!(error.to_string().starts_with("error")),
    };
    let page = Document::parse_html(PAGE).unwrap();
    // `Debug`, because NaN does not equal itself.
    let answer = |query: &Query| {
        page.evaluate(query).map(|value| match value {
            elkweri::Value::Nodes(nodes) => nodes.paths().join(" "),
            other => format!("{other:?}"),
        })
    };
    let Ok(expected) = answer(&query) else { return };
    let check = |other: elkweri::Result<Query>| match other.and_then(|other| answer(&other)) {
        Ok(found) => assert_eq!(found, expected),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{error}"),
    };
    let _ = page.explain(&query, 99).map(|why| why.map(|why| why.to_string()));
    // sxd-xpath alone takes time exponential in the nesting of predicates.
    if text.matches(['[', '(']).count() < 6 {
        check(Ok(query.clone().without_index()));
    }
    for (target, language) in [(Target::XPath, Language::XPath), (Target::Css, Language::Css)] {
        if let Ok(translation) = Translator::new(target).strict(true).translate(&query) {
            check(Query::parse_as(language, translation.as_str(), &[]));
        }
        let _ = Translator::new(target).relative(true).markup(Markup::Xml).translate(&query);
    }
}

/// The scanner must give the tree that html5ever's tokenizer gives.
pub fn html(text: &str) {
    let loader = Loader::new().markup(Markup::Html).max_expansion(1 << 16);
    let dump = |page: Document| {
        let nodes = page.select(Query::xpath("//node() | //@*").unwrap()).unwrap();
        format!("{nodes:?} {:?} {:?}", page.to_html(), elkweri::Node::from(page.root()).to_markup())
    };
    let [scanned, reference] =
        [loader.clone(), loader.without_scanner()].map(|loader| loader.parse(text).ok().map(dump));
    assert_eq!(scanned, reference);
}

/// An extractor must give what the whole document gives. The first line is the query, and the rest is the document.
pub fn extractor(text: &str) {
    let Some((query, page)) = text.split_once('\n') else { return };
    let languages = [Language::Css, Language::XPath, Language::Elkweri];
    for query in languages.into_iter().filter_map(|language| Query::parse_as(language, query, &[]).ok()) {
        let Ok(extractor) = Extractor::new([("found", &query)]) else { continue };
        for markup in [Markup::Html, Markup::Xml] {
            let loader = Loader::new().markup(markup).max_expansion(1 << 16);
            let extracted = extractor.clone().loader(loader.clone()).extract(page);
            let expected = loader.parse(page).and_then(|whole| {
                Ok(whole.select(&query)?.texts().into_iter().map(String::from).collect::<Vec<_>>())
            });
            // A part of the page may be within a limit that the whole is past.
            if !expected.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) {
                assert_eq!(extracted.ok().map(|found| found["found"].to_vec()), expected.ok());
            }
        }
    }
}

/// XML that was read must be written so that it reads back the same.
pub fn document(bytes: &[u8]) {
    let loader = Loader::new().max_expansion(1 << 16);
    if let Ok(page) = loader.clone().markup(Markup::Html).decode(bytes) {
        page.root().iter().take(64).for_each(|element| _ = (element.role(), element.accessible_name()));
        let _ = (page.root().readable_text(), page.to_html(), page.select("x").map(|all| all.paths()));
        if let Ok(written) = page.to_xml() {
            Document::parse_xml(&written).unwrap();
        }
    }
    for recover in [false, true] {
        let Ok(document) = loader.clone().markup(Markup::Xml).recover(recover).decode(bytes) else {
            continue;
        };
        let written = document.to_xml().unwrap();
        assert_eq!(Document::parse_xml(&written).unwrap().to_xml().unwrap(), written);

        let unedited = saved(&document);
        document.root().set_tail("").unwrap();
        document.root().extend([]).unwrap();
        assert_eq!(saved(&document), unedited);
        let last = document.root().iter().last().unwrap();
        last.set_text("]]>\r\n").unwrap();
        let _ = document.root().insert(0, last);
        let reread = Loader::new().markup(Markup::Xml).decode(&saved(&document)).unwrap();
        assert_eq!(reread.root().text_content(), document.root().text_content());
    }
}

fn saved(document: &Document) -> Vec<u8> {
    let mut bytes = Vec::new();
    document.write_to(&mut bytes).unwrap();
    bytes
}
