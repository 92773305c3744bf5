//! Playwright's locators, in and out, and the same tests in the combinator language.

use std::fmt::Write;

use elkweri::{
    Binding, ErrorKind, Expr, Language, Pattern, Query, Suggester, Target, Translator, Wording, tags::*,
};

use crate::support::{fixture, found, html, lines, query, snapshot};

const PAGE: &str = r#"<!doctype html><title>Save</title>
<div id=d><p id=p>Save <b id=b>all</b></p><input id=s type=submit value="Save draft"><script>"save"</script></div>
<label>E-mail&nbsp;address <input id=e placeholder=" Your mail" data-testid=mail></label>
<i id=l>Town</i><input id=t aria-labelledby=l aria-label=City data-qa=town type=checkbox checked>
<x-card id=h><template shadowrootmode=open><button id=in>Buy</button><slot></slot></template><button id=out aria-pressed=true>Buy now</button></x-card>
<h2 id=h2 title=Teas>Teas</h2><button id=hid hidden>Buy</button><img id=img alt="A pot">"#;

#[test]
fn a_locator_finds_what_playwright_would() {
    let page = html(PAGE);
    for line in lines(
        r#"
        getByText('save') => p s
        getByText('Save all', { exact: true }) => p
        getByText(/^all$/) => b
        locator('text="Save"') => p
        locator('div:has-text("DRAFT")') => d
        locator('div', { hasNotText: 'save' }) =>
        get_by_label("e-mail address") => e
        getByLabel('City') =>
        getByLabel('Town').and(page.getByRole('checkbox', { checked: true })) => t
        getByPlaceholder('Your mail', { exact: true }) =>
        getByTestId('mail').or(getByAltText('pot')).or(getByTitle(/T/)) => e h2 img
        page.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName("buy").setIncludeHidden(true)) => in out hid
        get_by_role("button", name=re.compile("^buy", re.I), pressed=False) => in
        locator('role=heading[level=2][name^="te" i]') => h2
        locator('x-card > button') => in out
        locator('x-card button').first() => out
        locator('x-card >> nth=0 >> xpath=.//button') => out
        locator('b, p').locator('..').last() => p
        locator('#d').locator('div p') =>
        locator('#d').locator('> p').filter({ has: page.locator('b'), visible: true }) => p
        locator('button:visible').nth(-1) => in
        "#,
    ) {
        let (text, ids) = line.split_once(" =>").unwrap();
        assert_eq!(found(&page, Language::Playwright, text), ids.trim(), "{text}");
    }
    page.assert_exists(Query::playwright("getByTestId('town')").unwrap().with_test_id("data-qa").unwrap());
}

#[test]
fn an_inner_title_names_a_link_to_playwright_and_not_to_chromium() {
    let page = html("<a id=a href=/><span title=Calendar></span></a>");
    assert_eq!(found(&page, Language::Playwright, "getByRole('link', { name: 'Calendar' })"), "a");
    assert_eq!(found(&page, Language::Elkweri, "role('link').named('Calendar')"), "");
}

#[test]
fn each_construct_has_its_translations() {
    let mut out = String::new();
    let mut row = |language, text: &str| {
        writeln!(out, "{text}").unwrap();
        let targets = [
            (Target::Auto, None),
            (Target::Playwright, Some(Binding::Python)),
            (Target::Playwright, Some(Binding::Java)),
            (Target::Playwright, Some(Binding::JavaScript)),
        ];
        for (target, binding) in targets.into_iter().filter(|(target, binding)| {
            language == Language::Playwright
                || *target != Target::Auto && *binding == Some(Binding::JavaScript)
        }) {
            let translation = Translator::new(target).translate(query(language, text));
            let shown = translation
                .and_then(|own| binding.map_or(Ok(own.to_string()), |binding| own.locator(binding)));
            let shown = shown.unwrap_or_else(|error| format!("refused: {}", error.message()));
            writeln!(
                out,
                "  {}",
                shown.chars().map(|own| if own.is_ascii() { own } else { '·' }).collect::<String>()
            )
            .unwrap();
        }
    };
    lines(
        r#"
        getByRole('heading', { level: 2 })
        getByRole('button', { name: 'Save', exact: true, pressed: true })
        getByText('Go')
        getByText('Go', { exact: true })
        getByLabel('Go')
        getByPlaceholder('Search').first()
        getByAltText('Pot', { exact: true }).last()
        getByTitle(/^a\/b/i)
        getByTestId("it's").nth(2)
        locator('li', { hasText: 'go' })
        locator('li').filter({ has: page.locator('a'), hasNot: page.locator('b') })
        locator('li').filter({ visible: true })
        locator('a').and(page.locator('.b')).or(page.locator('i'))
        locator('ul >> css=> li >> nth=0 >> ..')
        locator('li').locator('..').first()
        locator('xpath=//a[1]').locator('id=b').describe('The link')
        locator('b:text-is("Go")')
        "#,
    )
    .for_each(|text| row(Language::Playwright, text));
    lines(
        "
        page // form / input
        page // td.text_is('a').parent()
        form // role('button').named('Save').state(disabled=False)
        role('row').has(role('cell').name_contains('a.b'))[1] // a
        input.labelled('Town') | x.by_placeholder(re('^T', 'i'))
        li.has_text('go').state(visible=True)
        td.in_column('Price')
        a['href']
        ",
    )
    .for_each(|text| row(Language::Elkweri, text));
    snapshot("translate_playwright", &out);
}

#[test]
fn what_cannot_be_read_is_marked() {
    let mut out = String::new();
    for text in lines(
        r"
        getByText(title)
        getByText(`a ${b}`)
        row.getByText('a')
        getByText('a').click()
        frameLocator('#a').getByText('a')
        getByRole('button', { nmae: 'a' })
        getByRole('button', { level: 1 })
        locator('a:right-of(b)')
        locator('_react=App')
        locator('#a\:b')
        get_by_text(re.compile(r'\Aa'))
        getByText(/a(/)
        first()
        ",
    ) {
        writeln!(out, "{}\n", Query::playwright(text).unwrap_err()).unwrap();
    }
    snapshot("errors_playwright", &out);
    assert!(Query::playwright(&"locator('a').filter({has: ".repeat(5000)).is_err());
    assert!(Query::playwright(&format!("locator('a'){}", ".or(locator('b')).first()".repeat(2000))).is_err());
}

#[test]
fn a_strict_translation_assumes_nothing_about_shadow_roots() {
    let strict = |target, query: elkweri::Result<Query>| {
        Translator::new(target).strict(true).translate(query).map(String::from).ok()
    };
    assert_eq!(
        strict(Target::Playwright, Query::css("p > a")).as_deref(),
        Some("locator('xpath=//p/*[local-name()=\\'a\\']')")
    );
    assert_eq!(strict(Target::XPath, Query::playwright("locator('p')")), None);
    assert_eq!(strict(Target::XPath, Query::playwright("locator('//p')")).as_deref(), Some(".//p"));
}

#[test]
fn a_regular_expression_is_javascripts_and_cannot_hang() {
    for (source, flags, text, is_match) in [
        (r"^\d\w$", "", "٣é", false),
        (r"\bé", "", " é", false),
        (r"^a.b$", "", "a\rb", false),
        (r"^b$", "m", "a\u{2028}b", true),
        (r"[[&&]{,2}", "", "&{,2}", true),
        (r"(a)?\1b(?!c)", "", "b", true),
        (r"\ud83d\ude00\s", "", "😀\u{feff}", true),
        ("B", "iy", "ab", false),
    ] {
        assert_eq!(Pattern::new(source, flags).unwrap().is_match(text).unwrap(), is_match, "{source}");
    }
    let page = html(&format!("<p>{}", "a".repeat(60)));
    assert_eq!(
        page.select(Query::playwright(r"getByText(/^(a*)*\1(?=b)/)")).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn the_combinator_language_says_the_same_and_prints_it() {
    let page = html(PAGE);
    for (expr, ids) in [
        (x().by_text("save"), "p s"),
        (div().has_text(Pattern::new("DRAFT", "i").unwrap()), "d"),
        (x().by_own_text(Wording::exact("Save")), "p"),
        (x().by_label("town").state("checked", true), "t"),
        (x().by_placeholder("mail").by_test_id("mail"), "e"),
        (x().by_alt_text("pot") | x().by_title("tea").state("level", 2), "h2 img"),
        (role("button").by_name("buy").state("pressed", true), "out"),
        (button().state("visible", false), "hid"),
        (Expr::from(&Query::css("div > p").unwrap()).child(b()), "b"),
        (tag("x-card").query(&Query::playwright("getByText('Buy').first()").unwrap()), "out"),
        (div().has(Expr::from(&Query::xpath("p/b").unwrap())), "d"),
    ] {
        assert_eq!(found(&page, Language::Elkweri, &expr.to_string()), ids, "{expr}");
    }
}

#[test]
fn a_cell_is_found_by_its_headers() {
    let table = "<table><thead><tr><th rowspan=2>Tea<th colspan=2>Price<tr><th>Net<th>Gross</thead>\
        <tr><th rowspan=2>Sencha<td id=a>5<td id=b>6<tr><td id=c colspan=2>7<tr><td>Assam<td id=d>3<td id=e>4</table>";
    let grid = "<div role=grid><div role=row><i role=columnheader>Tea</i><i role=columnheader aria-colindex=3>Gross</i></div>\
        <div role=row><i role=gridcell aria-colspan=2>Assam</i><i role=gridcell id=g>4</i></div></div>";
    let page = html(&format!("{table}{grid}"));
    for (text, ids) in [
        ("x.in_row('Sencha').in_column('Gross')", "b c"),
        ("x.in_row('Sencha').in_column('Price')", "a b c"),
        ("x.in_row('Assam').in_column('gross')", "e g"),
        ("x.in_row('5')", ""),
    ] {
        assert_eq!(found(&page, Language::Elkweri, text), ids, "{text}");
    }
}

#[test]
fn a_suggestion_is_what_a_user_of_playwright_would_write() {
    let shop = fixture("shop.html");
    let rows = html(
        "<table><tr><td>Ash<td><button>Add</button><tr><td>Elm<td><button>Add</button></table><div><i></i></div>",
    );
    for (page, text, locator) in [
        (&shop, "form // button", "getByRole('button', { name: 'Place order' })"),
        (
            &rows,
            "button[1]",
            "getByRole('row').filter({ hasText: 'Elm' }).getByRole('button', { name: 'Add' })",
        ),
        (&rows, "i", "locator('i')"),
    ] {
        let suggestions =
            Suggester::new(page).target(Target::Playwright).suggest(page.all(text).unwrap()[0]).unwrap();
        assert_eq!(suggestions[0].translation.as_str(), locator);
    }
}
