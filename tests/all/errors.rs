//! Each error message, as the user sees it.

use elkweri::{Binding, Document, Language, Loader, Markup, Query, Result, Target, Translator};

use crate::support::{html, lines, snapshot, xml};

fn errors<T: std::fmt::Debug>(table: &str, attempt: impl Fn(&str) -> Result<T>) -> String {
    let report = |text| {
        attempt(text)
            .map(|value| panic!("{text} gave {value:?}"))
            .unwrap_or_else(|error| format!("[{}] {error}\n\n", error.kind().as_str()))
    };
    lines(table).map(report).collect()
}

fn syntax(language: Language, table: &str) -> String {
    errors(table, |text| match Query::parse_as(language, text, &[]) {
        // A document could still bind the prefix.
        Ok(query) if text.contains("n:") || text.contains("n|") => query.to_xpath(),
        parsed => parsed.map(|query| query.to_string()),
    })
}

#[test]
fn combinator_syntax() {
    let table = r#"
        page //
        page // p q
        page // (p
        page // p.text_equal('a')
        page // p.parent
        role('buton')
        role('nav')
        page // p.intro
        page // p('intro')
        page // p(id=main)
        page // p(id 'a')
        page // p(href__contain='a')
        page // p('a'b='c')
        page // p[x]
        page // p.text_is('a)
        page // p.text_is('\x4')
        page // p.text_is('\ud800')
        page // p.text_is('\N{DASH}')
        page // tag('')
        page // p['id'] / a
        page // p / page
        page // p < scope + a
        page // p.not_(scope / a)
        page // p.closest(a['id'])
        page // (p / a | b).position(0)
        //p[1]
        .intro
        div > p
        div.intro
        p[@id]
    "#;
    snapshot("errors_combinators", &syntax(Language::Elkweri, table));
    assert_eq!(Query::parse(" ").unwrap_err().message(), "the query is empty");
}

#[test]
fn css_syntax() {
    let table = "
        div >
        div,
        p.5a
        p)
        [*=a]
        [a!=b]
        [a=1]
        [a=b c]
        n|p
        *|
        p:
        p:frist-child
        p:not
        p:empty()
        p:nth-child(x)
        p:lang('en')
        p:contains()
        p:has(a:has(b))
        p:not(::text)
        p::
        p::before
        a:hover
        :is(a:visited, b)
        //p[@id]
        page // p
    ";
    snapshot("errors_css", &syntax(Language::Css, table));
}

#[test]
fn xpath_syntax() {
    let table = "
        //p[
        //p[@id='a]
        //p/
        //p]
        //@
        //sibling::p
        //folowing-sibling::p
        //p[contain(@a,'b')]
        //p[replace(@a,'b','c')]
        //p[contains(@a)]
        //p/string()
        count('a')
        1 | //p
        $a/b
        //n:p
        p > #a
    ";
    snapshot("errors_xpath", &syntax(Language::XPath, table));
}

#[test]
fn etree_syntax() {
    snapshot(
        "errors_etree",
        &syntax(
            Language::Etree,
            "/a\n a/@b\n a[0]\n a[last()-0]\n a[@b=c]\n a[.]\n a[\n {uri\n n:a\n a//..\n a|b",
        ),
    );
}

#[test]
fn refusals() {
    let to_css = "
        //a[@rel]/@href
        //p/text()
        count(//p)
        (//p)[3]
        //p[.='a']
        //img[@width>200]
        //p[normalize-space(@id)='a']
        //p[@id=$id]
        //p[position()=@n]
        //b/ancestor::p[1]
        //h2/following-sibling::p[1]
        //ul[li[not(a)]]
        //*[@id]/..
        //*[../*]
        //b//parent::p
        //*[namespace-uri()='urn:a']
        //p[@xml:lang]
    ";
    let page = html("<p>");
    let translated = |translator: Translator, language, table| {
        errors(table, |text| translator.translate(Query::parse_as(language, text, &[])?))
    };
    let reports = [
        translated(Translator::new(Target::Css), Language::XPath, to_css),
        translated(Translator::new(Target::Css).strict(true), Language::XPath, "//input[@type='text']"),
        translated(Translator::new(Target::Css).relative(true), Language::Elkweri, "scope + p"),
        translated(Translator::new(Target::XPath), Language::Elkweri, "ul / (li / a)[1]"),
        translated(Translator::new(Target::XPath).strict(true), Language::Css, ".a:first-of-type\n :checked"),
        translated(Translator::new(Target::XPath).relative(true), Language::Css, "p:not(:scope > p)"),
        errors("a['href']", |text| Translator::new(Target::Auto).translate(text)?.locator(Binding::Python)),
        errors("//p[@id=$id]\n count(//p)", |text| page.select(Query::xpath(text)?)),
    ];
    snapshot("errors_refusals", &reports.concat());
}

#[test]
fn malformed_documents() {
    let table = "
        <a>
        <a><b></a>
        <a/><b/>
        text<a/>
        <!-- only -->
        <a b=c/>
        <a b/>
        <a b='1' b='2'/>
        <a b='1'c='2'/>
        <a b='<'/>
        <a>1 < 2</a>
        <a>R&D</a>
        <a>&nbsp;</a>
        <a>&#0;</a>
        <a>]]></a>
        <a><!-- a -- b --></a>
        <n:a/>
        <a xmlns:n=''/>
        <a/><?xml version='1.0'?>
        <!doctype html><a/>
        <!DOCTYPE a [<!ENTITY b>]><a/>
        <!DOCTYPE a [<!ENTITY b '<c>'>]><a>&b;</a>
        <!DOCTYPE a [<!ENTITY b '&b;'>]><a>&b;</a>
    ";
    let binary: [&[u8]; 4] =
        [b"\x1F\x8B\x08\0", b"PK\x03\x04", b"\x7FELF\x02\x01\x01\0\0\0", b"<meta charset=iso-2022-kr>"];
    let binary = binary.map(|bytes| format!("{}\n\n", Loader::new().decode(bytes).unwrap_err()));
    snapshot("errors_documents", &[errors(table, Document::parse_xml), binary.concat()].concat());
}

#[test]
fn impossible_edits() {
    let (document, other) = (xml("<a><b><c/></b></a>"), Document::new(Markup::Html, "html").unwrap());
    let (a, b) = (document.root(), document.root().child(0).unwrap());
    let attempts = [
        b.append(b),
        b.child(0).unwrap().append(b),
        document.create_element("d").unwrap().append(a),
        a.append(other.root()),
        b.remove(a),
        a.insert(2, b.copy()),
        a.set_tag("1a"),
        a.set("n:b", ""),
        a.set("xmlns", "urn:a"),
        a.set_text("\x01"),
        a.set_tail("x"),
        other.root().set("a b", ""),
        other.root().set_tag("{urn:a}b"),
    ];
    snapshot("errors_edits", &attempts.map(|attempt| format!("{}\n\n", attempt.unwrap_err())).concat());
    assert_eq!(a.to_xml().unwrap(), "<a><b><c/></b></a>");
}

#[test]
fn an_io_error_has_its_source() {
    let error = Document::open("no such file").unwrap_err();
    let cause = std::error::Error::source(&error).and_then(|cause| cause.downcast_ref::<std::io::Error>());
    assert_eq!(cause.map(std::io::Error::kind), Some(std::io::ErrorKind::NotFound));
}

#[test]
fn a_selector_of_another_engine_gets_its_fix() {
    let help = |selector| Query::css(selector).unwrap_err().help().unwrap_or_default().to_owned();
    for (selector, fix) in [
        ("a:matches(.x, .y)", "`a:is(.x, .y)`"),
        (":-moz-any(ol, ul) li", "`:is(ol, ul) li`"),
        ("a:-soup-contains('Tea')", "`a:contains('Tea')`"),
        ("ac:layout > ri:page:first-child", r"`ac\:layout > ri\:page:first-child`"),
        ("dc:title", "in XML write `dc|title`"),
        ("p::attr(wire:click)", r"`p::attr(wire\:click)`"),
    ] {
        assert!(help(selector).contains(fix), "{selector}: {}", help(selector));
    }
    // jsoup's `:matches` takes a regular expression, and `li` is no prefix.
    for selector in ["a:matches(^Tea$)", "li:odd-one"] {
        assert!(!help(selector).contains("write"), "{selector}: {}", help(selector));
    }
}
