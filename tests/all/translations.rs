//! Each construct beside its XPath and its CSS.

use std::fmt::Write;

use elkweri::{Binding, Language, Markup, Query, Target, Translator};

use crate::support::{lines, query, snapshot};

fn table(language: Language, options: fn(Translator) -> Translator, queries: &str) -> String {
    let mut out = String::new();
    for text in lines(queries) {
        writeln!(out, "{text}").unwrap();
        let mut warnings = Vec::new();
        for (name, target) in [("xpath", Target::XPath), ("css  ", Target::Css)] {
            match options(Translator::new(target)).translate(query(language, text)) {
                Ok(translation) => {
                    warnings.extend(
                        translation
                            .warnings()
                            .into_iter()
                            .filter(|new| !warnings.contains(new))
                            .collect::<Vec<_>>(),
                    );
                    writeln!(out, "  {name}  {translation}")
                }
                Err(error) => writeln!(out, "  {name}  refused: {}", error.message()),
            }
            .unwrap();
        }
        warnings.iter().for_each(|warning| writeln!(out, "  warns  {warning}").unwrap());
    }
    out
}

#[test]
fn the_documented_forms_come_out_as_written() {
    let both =
        |text| Query::parse(text).map(|query| (query.to_xpath().unwrap(), query.to_css().unwrap())).unwrap();
    for (text, xpath, css) in [
        ("page // div('#main') / p", "//div[@id='main']/p", "div#main > p"),
        ("page // p ^ p", "//p/following-sibling::p", "p ~ p"),
        ("page // h2 + p", "//h2/following-sibling::*[1][self::p]", "h2 + p"),
        ("page // p < (span / a)", "//p[child::span/a]", "p:has(> span > a)"),
        ("page // button / svg", "//button/*[local-name()='svg']", "button > svg"),
    ] {
        assert_eq!(both(text), (xpath.to_owned(), css.to_owned()));
    }
    assert_eq!(
        Query::parse("page // b.text_equals(\"it's\")").unwrap().to_xpath().unwrap(),
        "//b[.=\"it's\"]"
    );
    assert_eq!(
        Query::xpath("//li[@class='a'][2]").unwrap().to_css().unwrap(),
        ":nth-child(2 of li[class=\"a\"])"
    );
    assert_eq!(Query::xpath("//img/parent::a").unwrap().to_css().unwrap(), "a:has(> img)");
}

#[test]
fn combinators() {
    let queries = r#"
        page
        page['lang']
        page / html / body
        scope
        scope / p
        p / a
        page // DIV // my-card
        page // tag('x') / tag('o:p')
        page // any_field
        page // h2 + p / b
        page // h2 ^ p.position(0)
        page // p < span < b
        page // p < span | b
        page // p < (span < b)
        page // p | page // b
        page // div / (p | ul)
        page // div // (p / b | ul) / i
        page // div / (p | ul).position(0)
        page // p('#id', '.one', '.md:w-1/2')
        page // x('#1a')
        page // label(for_='n', data-testid='t', colspan=2)
        page // input(required=True, disabled=False)
        page // a(href__contains='x', href__startswith='y', href__endswith='.z', rel__word='w')
        page // a(href__contains='', title='')
        page // x('@click'='go', v-on:click=True)
        page // use['xlink:href']
        page // svg(viewbox=True) / clippath
        page // svg / a
        page // a / svg
        (page // p)[0]
        (page // p)[2]
        (page // p)[-1]
        page // ul / li[0]
        page // ul // li[-2]
        page // ul / (li / a)[0]
        page // ul / (li / a)[1]
        page // p.position(1)
        page // p('.a').position(-1)
        (page // a)['href']
        page // b.text_equals('it\'s "x"')
        page // b.text_is('a').text_contains('\u00e9')
        page // b.own_text_equals(r'a\b')
        page // div.has(em).has(scope + p)
        page // div.not_(x('.ad')).not_(x < img)
        page // li.not_(nav // li).not_(li.position(0))
        page // li.not_(li[1])
        page // b.parent()
        page // b.closest(form / div('.row'))
        page // p('.a b').text_is(' a')
        page // table / tr
    "#;
    snapshot("translate_combinators", &table(Language::Elkweri, |plain| plain, queries));
}

#[test]
fn css() {
    let queries = r#"
        *
        div p > a + b ~ i, #id
        .a.b
        p.\31 a#b\.c
        [a][b=c][d~=e][f|=g][h^=i][j$=kl][m*=n]
        [lang|=en]
        [a=""], [a^=""], [a~="b c"]
        a[href$=".PDF" i]
        a[href$="😀"]
        input[type=text]
        input[type=text s]
        [*|href], [xlink\:href], [\@click], o\:p
        |p, *|p, svg|circle, svg|a
        svg foreignobject[viewbox]
        :root, :scope > body, p:empty
        li:first-child, li:last-child, li:only-child
        p:first-of-type, ul > li:last-of-type, h2 + p:only-of-type
        li:nth-child(odd), li:nth-child(3n+5), li:nth-last-child(-2n+5), li:nth-child(n)
        p:nth-of-type(2), p.a:nth-last-of-type(2n)
        :nth-child(2 of li.a), li:nth-last-child(-n+2 of ul > *, [hidden])
        .a:first-of-type
        :is(h1, h2):first-of-type
        h2 ~ p:first-child, p:not(:last-child), ul > li.a:nth-child(2)
        :is(h1, h2) > :where(a, nav b)
        p:not(.a, div > p)
        p:has(> a b, + ul), p:has(a:not([href]))
        :is(p, :unknown)
        p:lang(en-GB)
        a:link, :any-link
        input:checked
        option:checked
        button:disabled, option:enabled
        input:required, :optional
        p:contains("it's")
        p::text, p ::text, a::attr(href)
    "#;
    snapshot("translate_css", &table(Language::Css, |plain| plain, queries));
}

#[test]
fn xpath() {
    let queries = r#"
        /html/body//p
        //a[@href and not(@rel) or @id='x']
        //a[@href!='x'][contains(@href,'y')][starts-with(@href,'z')]
        //p[contains(concat(' ', normalize-space(@class), ' '), ' a ')]
        //p[@class and contains(@class, 'a') and contains(concat(' ', normalize-space(@class), ' '), ' a ')]
        //p[contains(concat(' ', @class, ' '), ' a ')]
        //a[substring(@href, string-length(@href) - 3) = '.pdf']
        //a[translate(@title, 'AB', 'ab') = 'ab']
        //a[string-length(@title) > 0]
        //*[name()='o:p' or local-name()='svg'][@*[name()='@click']]
        //*[@dataFoo]
        //p[2] | //*[last()] | //p[last()-1]
        //div//p[position()>1 and position()<=4]
        //p[position() mod 2=0][@id]
        //p[@id][position()!=1]
        //li[count(preceding-sibling::*)=2] | //li[not(following-sibling::li)]
        //ul[count(li)>2]
        //p[count(ancestor::div)=2]
        //p[count(ancestor::div[position() mod 2=0])>1]
        //h2/following-sibling::*[2][self::p]
        //h2/following-sibling::p[last()]
        //h2/following-sibling::p[1]
        //h2/preceding-sibling::p
        //div/img/..
        //img/../..
        //*[@id]/..
        //@href/..
        //b/ancestor::p
        //b/ancestor::*[2]
        //b/ancestor::div[last()]
        //b/ancestor::div[1]
        //b//ancestor-or-self::p
        //h2/following::p
        //h2/preceding::p
        //div//descendant::p[1]
        //p[parent::div][ancestor::main][preceding-sibling::h2]
        //p[a/b][.//i]
        //p[..//a]
        //ul[li[a][b]]
        //ul[li[not(a)]]
        //p[not(*) and not(text())]
        //p[//dialog]
        (//p)[3]
        id('a')
        //a/@href
        //p/text()
        //p[.='a']
        //img[@width>200]
        //p[@id=$id]
        count(//p) * -(1 + 2) div 3 - h1 - 1
        //comment() | //processing-instruction('a') | /
        //svg:circle | //n:note
        //svg
        //p[0] | //*[name()='DIV'] | //p[@id='a' or 'b'] | //p[class='a']
    "#;
    snapshot("translate_xpath", &table(Language::XPath, |plain| plain, queries));
}

#[test]
fn later_functions() {
    let queries = "
        //a[ends-with(@href,'.pdf')]
        //a[ends-with(.,'😀')][ends-with(@href,@title)]
        //a[lower-case(.)='read me']
        //a[lower-case(@rel)='next']
        //a[ends-with(lower-case(@href),'.pdf')]
        //a[contains(upper-case(.),'CAFÉ')]
        //a[upper-case(normalize-space())!='MASS']
        //a[lower-case(.)='Read']
        //a[lower-case(@a)=lower-case(@b)]
        //a[has-class('doc','new')]
        //a[has-class(@title)]
    ";
    snapshot("translate_later_functions", &table(Language::XPath, |plain| plain, queries));
}

#[test]
fn etree() {
    let queries = "
        .
        country/rank
        .//rank/..
        */
        .//{urn:notes}note
        n:*/{*}note/{}note
        country[@name][@name='a'][@name!='b']
        country[rank][rank='1'][.!='x']
        country[1]/rank[last()]/year[last()-1]
        country[@name][2]
        *[1]
    ";
    snapshot("translate_etree", &table(Language::Etree, |plain| plain.markup(Markup::Xml), queries));
}

#[test]
fn strict() {
    let strict = |plain: Translator| plain.strict(true);
    let tables = [
        table(
            Language::Elkweri,
            strict,
            "page // div / a\n page // input(type='text')\n p('#a', '.b', '.1')",
        ),
        table(Language::Css, strict, "title, my-card\n input[type=text]\n [rel=next]\n :checked\n #a.b"),
        table(Language::XPath, strict, "//a\n //td[@align='1']\n //*[@id='foo']"),
    ];
    snapshot("translate_strict", &tables.concat());
}

#[test]
fn forms_that_both_browsers_read_alike() {
    let strict = |plain: Translator| plain.strict(true);
    let xpaths = "//*[name()='o:p']\n //*[@viewBox]\n //*[@*[name()='viewBox']]\n //a | //svg:a\n //*[starts-with(name(),'h')]
        //@*[namespace-uri()=''] | //p[namespace-uri(@*)!='']\n //*[namespace-uri()='http://www.w3.org/1999/xhtml']";
    let tables = [
        table(Language::XPath, strict, xpaths),
        table(Language::Css, strict, "[xml\\:lang]\n [viewbox]\n :is(:read-only, :read-write)"),
        table(Language::Css, |plain| plain.markup(Markup::Xml), "|é"),
    ];
    snapshot("translate_both_browsers", &tables.concat());
}

#[test]
fn relative() {
    let relative = |plain: Translator| plain.relative(true);
    let tables = [
        table(
            Language::Elkweri,
            relative,
            "p\n p / a\n scope\n scope('.a') / p\n scope + p\n p[0]\n page // p\n b.parent()",
        ),
        table(
            Language::Css,
            relative,
            "p\n div > p\n :scope > p b\n :scope + p\n p:not(:scope > p)\n a::attr(href)",
        ),
        table(Language::XPath, relative, "./p\n .//p[2]\n ../p\n //p"),
        table(Language::Etree, relative, ".//p\n p/../.."),
    ];
    snapshot("translate_relative", &tables.concat());
}

#[test]
fn xml() {
    let xml = |plain: Translator| plain.markup(Markup::Xml);
    let tables = [
        table(Language::Elkweri, xml, "page // Item(Type='A')\n page // tag('n:note') / tag('dc:title')"),
        table(Language::Css, xml, "svg > |a[type=b]\n item:first-of-type\n n|note[n|id]\n a:link"),
        table(Language::XPath, xml, "//Item[2]\n //*[local-name()='a'][2]\n //n:note/@xml:lang"),
    ];
    snapshot("translate_xml", &tables.concat());
}

#[test]
fn auto_prefers_css_unless_it_cannot_say_it_or_says_it_badly() {
    let target = |text| Translator::new(Target::Auto).translate(text).unwrap().target();
    assert_eq!(
        ["p / a", "p.text_is('a')", "(page // p)[0]"].map(target),
        [Target::Css, Target::XPath, Target::XPath]
    );
}

#[test]
fn locators() {
    let mut out = String::new();
    for text in ["input(name='q')", r#"b.text_is('é "\\u0022" \'😀\' \u2028')"#] {
        let translation = Translator::new(Target::Auto).translate(text).unwrap();
        writeln!(out, "{text}").unwrap();
        for binding in [Binding::Python, Binding::Java, Binding::JavaScript, Binding::CSharp, Binding::Rust] {
            writeln!(out, "  {:10}  {}", format!("{binding:?}"), translation.locator(binding).unwrap())
                .unwrap();
        }
    }
    snapshot("translate_locators", &out);
}

#[test]
fn roles_and_labels() {
    let queries = r#"
        role('button')
        form // role('textbox', name='q')
        role('heading')
        role('link')
        role('combobox')
        role('banner')
        role('cell')
        role('tab')
        any_field.labelled("it's")
        role('button').named('Save')
        role
        role('#a')
        role(id='a')
        role('a'='b')"#;
    snapshot("roles", &table(Language::Elkweri, |options| options, queries));
    snapshot(
        "roles_strict",
        &table(Language::Elkweri, |options| options.strict(true), "role('tab')\nx.labelled('a')"),
    );
}

#[test]
fn css_for_lxml() {
    let selectors = r"
        *
        div p.a, LI:first-child
        svg > linearGradient[viewBox]
        dt + dd
        li:last-child:nth-child(2 of .a)::text
        ::text
        ::attr(id)
        p ::text
        :scope
        div:scope > a:link
        o\:p[\@click]
        a :scope
        n|a";
    let line = |css| {
        format!(
            "{css}\n  {}\n",
            elkweri::css_to_lxml_xpath(css).unwrap_or_else(|error| error.message().to_owned())
        )
    };
    snapshot("lxml", &lines(selectors).map(line).collect::<String>());
}

#[test]
fn one_language_within_another() {
    let queries = r#"
        li.xpath('//a')
        li.xpath('(//a)[1]')
        li.xpath('(//a | //b)[1]')
        li.xpath('b | /html/body')
        li.xpath('id("a")')
        page.xpath('//a')
        li.css('nav a')
        li.etree('a/b')"#;
    snapshot("translate_embedded", &table(Language::Elkweri, |translator| translator, queries));
}

#[test]
#[cfg(feature = "cli")]
fn a_file_of_queries_may_end_its_lines_in_any_way() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for lines in ["h1\nh2", "h1\r\n\r\nh2\r\n", "h1\rh2\r", "h1\r \rh2\n"] {
        std::fs::write(&file, lines).unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_elkweri"));
        let output = command.args(["translate", "--css", "--queries"]).arg(file.path()).output().unwrap();
        assert_eq!(String::from_utf8(output.stdout).unwrap(), "//h1\n//h2\n", "{lines:?}");
    }
}

#[test]
fn states_that_the_markup_decides() {
    let queries = "
        details:open
        :open
        select:open
        input:read-only
        textarea:read-write
        div:read-write
        button:default
        :placeholder-shown
        :in-range
        :out-of-range
        p:dir(RTL)
        p:dir(up)";
    snapshot("translate_states", &table(Language::Css, |translator| translator, queries));
}

#[test]
fn the_parent_of_every_node_is_no_locator() {
    let by =
        |text| Translator::new(Target::XPath).translate(query(Language::XPath, text)).unwrap().by().is_ok();
    assert!(!by("//..") && !by("/node()/..") && by("//p/node()/.."));
}
