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
        page.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName("buy").setIncludeHidden(true)) => out hid in
        get_by_role("button", name=re.compile("^buy", re.I), pressed=False) => in
        locator('role=heading[level=2][name^="te" i]') => h2
        locator('x-card > button') => out in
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

/// Each line is a locator, `=>` and the ids that Playwright 1.66 finds, in its order.
fn assert_finds(page: &str, cases: &str) {
    let page = html(page);
    for line in lines(cases) {
        let (text, ids) = line.split_once(" =>").unwrap();
        assert_eq!(found(&page, Language::Playwright, text), ids.trim(), "{text}");
    }
}

#[test]
fn a_role_is_playwrights_in_its_locators_and_in_their_translations() {
    let page = html(
        "<input id=date type=date><input id=text><svg id=svg></svg><img id=img alt=Sun><img id=deco alt=''>\
        <form id=bare></form><form id=form aria-label=Find></form><section id=titled title=News></section>\
        <article><aside id=aside></aside></article><address id=address></address><b id=note role=doc-tip></b>\
        <select><option id=o1>x<option id=o2 style='visibility:hidden'>y</select><button id=inert inert></button>\
        <table><tr><th id=lone>a</table><table><tr><th id=top>a<td> </table><ul role=none><li id=plain></ul>",
    );
    for (name, to_playwright, to_chromium) in [
        ("textbox", "date text", "text"),
        ("img", "svg img", "img"),
        ("form", "form", "bare form"),
        ("region", "", "titled"),
        ("complementary", "aside", ""),
        ("group", "", "address"),
        ("doc-tip", "", "note"),
        ("option", "o1 o2", "o1"),
        ("button", "inert", ""),
        ("columnheader", "top", "lone"),
        ("listitem", "", ""),
    ] {
        let locator = format!("getByRole('{name}')");
        assert_eq!(found(&page, Language::Playwright, &locator), to_playwright, "{name}");
        assert_eq!(found(&page, Language::Elkweri, &format!("role('{name}')")), to_chromium, "{name}");
        let locator = Query::playwright(&locator).unwrap();
        assert_eq!(
            found(&page, Language::XPath, &locator.to_xpath().unwrap()),
            to_playwright,
            "{name} as XPath"
        );
        if let Ok(css) = locator.to_css() {
            assert_eq!(found(&page, Language::Css, &css), to_playwright, "{name} as CSS");
        }
    }
}

#[test]
fn a_name_and_a_description_are_playwrights() {
    assert_finds(
        "<figure id=figure><figcaption>Leaves</figcaption></figure><input id=reset type=reset value=Undo>\
        <button id=go aria-describedby=how>Go <i hidden>now</i></button><button id=stop title=Halts>Straße</button><p id=how>Sends it",
        r#"
        getByRole('figure', { name: 'Leaves' }) => figure
        getByText('Undo') => reset
        getByRole('button', { description: 'sends' }) => go
        getByRole('button', { description: 'Sends', exact: true }) =>
        locator('role=button[description="Halts"]') => stop
        getByRole('button', { name: 'Go now' }) =>
        getByRole('button', { name: 'Go now', includeHidden: true }) => go
        getByRole('button', { name: 'STRASSE' }) => stop
        "#,
    );
}

#[test]
fn matches_across_shadow_roots_come_in_playwrights_order() {
    let host =
        |inner: &str| format!("<span><template shadowrootmode=open><b id={inner}></b></template></span>");
    let page = format!("<div>{}<b id=a></b></div><div>{}<b id=b></b></div>", host("x"), host("y"));
    assert_finds(
        &page,
        "
        locator('b') => a b x y
        locator('div b') => a b x y
        locator('div').locator('b') => a x b y
        locator('b, i') => x a y b
        locator('css:light=b') => a b
        ",
    );
    assert_eq!(found(&html(&page), Language::Elkweri, "b.state(visible=True)"), "x a y b");
}

#[test]
fn each_part_of_a_selector_stays_within_its_scope() {
    assert_finds(
        "<ul id=u><li id=a><p id=p>x</p><li id=b class=k><p id=q>y</p></ul>",
        r#"
        locator('body').locator('li:not(ul > .k)') => a
        locator('ul').locator('li:not(ul > .k)') => a b
        locator('ul').locator('> li:not(ul > .k)') => a
        locator('ul').locator(':is(li p)') => p q
        locator('li').locator(':is(li p)') =>
        locator('li:has(p:is(ul *))') =>
        locator(':nth-match(p, 2)') => q
        locator('li').locator(':nth-match(p, 1)') => p q
        locator(':nth-match(li, 2) > p') => q
        locator('li:not(:nth-match(p, li, 3))') => a
        locator('*css=li >> text=y') => b
        locator('li >> internal:has-text="Y"i >> internal:or="p"') => p b q
        locator('internal:role=listitem >> internal:has-not="text=x"') => b
        "#,
    );
    assert!(Query::playwright("locator('*css=li >> p').locator('b')").is_err());
    assert!(Query::playwright("locator(':nth-match(p, 0)')").is_err());
    assert_eq!(Query::playwright("locator('li:not(ul > .k)')").unwrap().to_css().unwrap(), "li:not(ul > .k)");
}

#[test]
fn css_that_playwright_would_read_otherwise_goes_out_as_xpath() {
    let written = |translator: Translator, query| translator.translate(query).unwrap().to_string();
    let to_playwright = || Translator::new(Target::Playwright);
    for xpath in ["//form//input/ancestor::div", "//body/..", "//*[*[@id]]"] {
        assert!(written(to_playwright(), Query::xpath(xpath)).starts_with("locator('xpath="), "{xpath}");
    }
    assert_eq!(written(to_playwright(), Query::xpath("//p[b]")), "locator('p:has(> b)')");
    assert_eq!(written(to_playwright().relative(true), Query::xpath(".//p//b")), "locator('p b')");
    assert!(written(to_playwright().relative(true), Query::xpath("li[b]")).starts_with("locator('xpath="));
    let in_xml = to_playwright().markup(elkweri::Markup::Xml);
    assert_eq!(written(in_xml, Query::xpath("//book/title")), "locator('xpath=//book/title')");
}

#[test]
fn an_emoji_is_written_in_each_language() {
    let translation = Translator::new(Target::Playwright).translate(Query::css("p[title='😀']")).unwrap();
    assert_eq!(translation.locator(Binding::Python).unwrap(), r#"page.locator("p[title=\"\U0001f600\"]")"#);
    assert_eq!(translation.locator(Binding::Java).unwrap(), r#"page.locator("p[title=\"\ud83d\ude00\"]")"#);
}

#[test]
fn the_xpath_for_a_text_finds_what_the_query_finds_or_is_refused() {
    let page = html(
        "<p id=a>ALİ<p id=b><input type=button value=Go><p id=c><input type=reset value=Go>!<p id=d>ǅ<p id=e><b>Go</b><script>x</script>",
    );
    for (text, ids) in [
        ("p.has_text('ali')", "a"),
        ("p.has_text('Go', exact=True)", "b e"),
        ("p.has_text('go')", "b c e"),
        ("p.has_text('ǆ')", "d"),
    ] {
        assert_eq!(found(&page, Language::Elkweri, text), ids, "{text}");
        assert_eq!(
            found(&page, Language::XPath, &Query::parse(text).unwrap().to_xpath().unwrap()),
            ids,
            "{text}"
        );
    }
    assert_eq!(
        Query::parse("p.has_text('İzmir')").unwrap().to_xpath().unwrap_err().kind(),
        ErrorKind::Untranslatable
    );
}

#[test]
fn a_long_run_of_alternatives_is_searched_and_translated() {
    let page = html("<p id=a>a</p><i id=b>b</i>");
    for (more, times, ids) in [
        (".or(locator('i'))", 200, "a b"),
        (".or(locator('i')).first()", 25, "a"),
        (".and(locator('p'))", 25, "a"),
    ] {
        let text = format!("locator('p'){}", more.repeat(times));
        assert_eq!(found(&page, Language::Playwright, &text), ids, "{more}");
        assert_eq!(
            found(&page, Language::XPath, &Query::playwright(&text).unwrap().to_xpath().unwrap()),
            ids,
            "{more}"
        );
    }
}

#[test]
fn the_locator_is_read_from_a_line_of_the_recorder() {
    let page = html("<label>Name <input id=a></label><label>Name two <input id=b></label>");
    for line in lines(
        r#"
        await page.getByLabel('Name', { exact: true }).fill('a) \'b');
        await expect(page.getByLabel('Name').first()).not.toHaveValue(/\)/);
        page1.get_by_role("textbox", name="Name", exact=True).press("Enter")
        await expect(page.get_by_label("Name").first).to_be_visible()
        page.getByRole(AriaRole.TEXTBOX).first().click(new Locator.ClickOptions().setButton(MouseButton.RIGHT));
        assertThat(page.getByLabel("Name").nth(0)).isVisible();
        await page.GetByRole(AriaRole.Textbox, new() { Name = "Name", Exact = true }).FillAsync("x");
        await Expect(Page.GetByRole(AriaRole.Textbox, new() { NameRegex = new Regex("^name", RegexOptions.IgnoreCase) }).First).ToBeEmptyAsync();
        "#,
    ) {
        assert_eq!(found(&page, Language::Playwright, line), "a", "{line}");
    }
    for line in [
        "page.locator('a').click(); page.locator('b').click()",
        "page.locator('a').dragTo(page.locator('b'))",
        "page.locator('a').fill('x'",
    ] {
        assert_eq!(Query::playwright(line).unwrap_err().kind(), ErrorKind::Syntax, "{line}");
    }
}

#[test]
fn a_role_that_playwright_sees_otherwise_is_refused_or_warned_of() {
    let codes = |text| {
        let translation = Translator::new(Target::Playwright).translate(text).ok()?;
        Some(translation.warnings().iter().map(|warning| warning.code().to_owned()).collect::<String>())
    };
    assert_eq!(codes("role('form')"), None);
    assert_eq!(codes("role('doc-tip')"), None);
    assert_eq!(codes("role('form').named('Find')").as_deref(), Some(""));
    assert_eq!(codes("role('img')").as_deref(), Some("playwright-role"));
}
