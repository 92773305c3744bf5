//! Queries as people type them: each gets the query that was meant, and that query parses.

use elkweri::{Interface, Language, Markup, Query};

use crate::support::{html, lines, snapshot};

const TYPED: [(Language, &str); 3] = [
    (
        Language::Css,
        r#"
        li:eq(1)
        ul > li:first
        ul:last > li:eq(-2) a.b
        tr:odd
        form :input
        input:checkbox
        input[type!=text]
        button:has-text("Save")
        button.md:w-1/2
        .md:hover:underline:first-child
        .p-0.5
        .w-[32px].2xl:p-4.!mt-0
        #1st
        #f:main
        #f:main:pw
        input[name=user[mail]]
        a[href=/a/b][x-on:click]
        input[@name='q']
        input[name=“q”]
        input[name=“a b”]
        input[name=="q"]
        a[title='Don't go']
        css=a.b
        xpath=//a
        //a[@id=='b']
        "#,
    ),
    (
        Language::XPath,
        r#"
        //a[@id=“b”]
        //a[.=‘it’s’]
        //a[@id=='b']
        //a[@id='b' && @title='c && d']
        //a[@id='b' AND @title OR @rel]
        //button[.='Don't go']
        //p[contains(.,'it's "so"') and @id='a']
        xpath=//a
        css=a.b
        css=#1st
        //input[@type=text]
        //button[text()=Save][contains(@class,btn)]
        "#,
    ),
    (
        Language::Elkweri,
        "
        h1/text()
        page // h1 / text()
        div(data_testid='x', aria_label__contains='y')
        a(href==“x”)
        button.text_is('Don't go')
        css=a.b
        li:eq(1)
        #f:main
        ",
    ),
];

fn advice(language: Language, text: &str) -> String {
    match Query::parse_as(language, text, &[]) {
        Ok(query) => {
            query.warnings(Markup::Html).iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
        }
        Err(error) => error.help().unwrap_or_default().to_owned(),
    }
}

fn corrected(language: Language, text: &str) -> Query {
    let advice = advice(language, text);
    let (_, offered) = advice.split_once(": write `").unwrap_or_else(|| panic!("{text}: {advice}"));
    let (query, language) = match offered.rsplit_once("` with `") {
        Some((query, "Query::css`")) => (query, Language::Css),
        Some((query, "Query::xpath`")) => (query, Language::XPath),
        _ => (offered.strip_suffix('`').unwrap(), language),
    };
    Query::parse_as(language, query, &[]).unwrap()
}

#[test]
fn each_slip_gets_a_whole_query_that_parses_without_a_warning() {
    let mut report = String::new();
    for (language, text) in
        TYPED.iter().flat_map(|(language, table)| lines(table).map(|text| (*language, text)))
    {
        assert_eq!(corrected(language, text).warnings(Markup::Html), [], "{text}");
        report += &format!("{language:?}  {text}\n    {}\n", advice(language, text));
    }
    snapshot("advice", &report);
}

#[test]
fn a_corrected_query_finds_what_was_meant() {
    let page = html(
        "<form id=f:main><input id=1st name=user[mail]><input id=2nd type=text></form>\
         <ul><li>a</ul><ul><li id=b class='md:w-1/2 p-0.5'>b<li id=c>c</ul>",
    );
    for (text, id) in [
        ("#f:main", "f:main"),
        ("#1st", "1st"),
        ("input[name=user[mail]]", "1st"),
        ("input[type!=text]", "1st"),
        (":input:last", "2nd"),
        ("li.md:w-1/2.p-0.5", "b"),
        ("li:eq(1)", "b"),
        ("ul:last > :last", "c"),
    ] {
        assert_eq!(page.select(corrected(Language::Css, text)).unwrap().values("id"), [id], "{text}");
    }
}

#[test]
fn what_has_no_correction_gets_its_reason() {
    assert!(advice(Language::Css, "a.b:visible").starts_with("markup cannot tell"));
    assert_eq!(advice(Language::Css, ".a:frist-child"), "did you mean `first-child`?");
    assert!(advice(Language::XPath, "//android.widget.Button").ends_with("pass `Translator::markup`"));
}

#[test]
fn a_query_that_is_meant_as_written_gets_no_advice() {
    assert_eq!(advice(Language::Elkweri, "div('data_x'='1') / text"), "");
    assert_eq!(advice(Language::XPath, "//DIV[.=span][@a='x == y']"), "");
    assert_eq!(advice(Language::Css, "[title='“q”']"), "");
}

#[test]
fn the_command_is_told_of_a_flag() {
    let warnings = Query::parse("h1/text()").unwrap().warnings(Markup::Html);
    assert!(
        warnings[0].worded_for(Interface::Command).to_string().ends_with("`//h1/text()` with `--from xpath`")
    );
}

#[test]
fn each_doubt_has_a_code_and_marks_its_place() {
    let doubts = [
        ("//svg", "svg-name", "svg"),
        ("//li[0]", "position-zero", "0"),
        ("button[aria-label='Close']", "missing-at", "aria-label"),
        ("//td[//p]", "absolute-condition", "//p"),
        ("//a[@id='b' or 'c']", "lone-string", "'c'"),
        ("//input[@type=text]", "missing-quotes", "text"),
    ];
    for (text, code, place) in doubts {
        let warning = &Query::xpath(text).unwrap().warnings(Markup::Html)[0];
        assert_eq!((warning.code(), &text[warning.span().unwrap()]), (code, place));
        assert!(warning.help().is_some());
    }
    let upwards = elkweri::Translator::new(elkweri::Target::Auto).translate(Query::xpath("..").unwrap());
    assert_eq!(upwards.map(|own| own.warnings()[0].code()).ok(), Some("above-document"));
    assert!(advice(Language::Css, "> b").ends_with("`:scope > b`"));
}

#[test]
fn doubts_past_ten_are_counted() {
    let text = (0..13).map(|number| format!("//a[data-{number}='x']")).collect::<Vec<_>>().join("|");
    let warnings = Query::xpath(&text).unwrap().warnings(Markup::Html);
    assert_eq!((warnings.len(), warnings[10].message()), (11, "the query has 3 more such doubts"));
}

/// A flag, a Rust path or a Python argument in a message's own words would reach every interface.
#[test]
fn no_message_in_the_core_spells_out_an_option() {
    let mut pending = vec![std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src")];
    while let Some(path) = pending.pop() {
        if path.is_dir() && !path.ends_with("cli") {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|own| own == "rs") && !path.ends_with("interface.rs") {
            let source = std::fs::read_to_string(&path).unwrap();
            let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
            for line in code.filter(|line| line.contains('"')) {
                let has_flag = line.split("`--").skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
                assert!(
                    !has_flag
                        && !["`Loader::", "`Query::", "`Document::"].iter().any(|name| line.contains(name)),
                    "{line}"
                );
            }
        }
    }
}
