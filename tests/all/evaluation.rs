//! What queries select. `found` holds the index and the reference to the same answer.

use elkweri::Language::{Css, Elkweri, Etree, XPath};
use elkweri::{Document, Language, Loader, Query, Value};

use crate::support::{fixture, found, html, lines, query, xml};

/// Each line is a query, `=>`, and what it finds.
#[track_caller]
fn check(document: &Document, language: Language, table: &str) {
    for (text, expected) in lines(table).map(|line| line.rsplit_once("=>").unwrap()) {
        assert_eq!(found(document, language, text.trim()), expected.trim(), "{text}");
    }
}

#[track_caller]
fn check_values(document: &Document, table: &str) {
    for (text, expected) in lines(table).map(|line| line.rsplit_once("=>").unwrap()) {
        for query in [query(XPath, text.trim()), query(XPath, text.trim()).without_index()] {
            assert_eq!(document.evaluate(query).unwrap().to_string(), expected.trim(), "{text}");
        }
    }
}

const LISTS: &str = "<ul id=u1><li id=l1><li id=l2 class=x><a id=a1></a><a id=a2></a><li id=l3><a id=a3></a></ul>\
                     <p id=p1></p><ul id=u2><li id=l4><b><a id=a4></a></b></ul>";

#[test]
fn an_index_counts_from_each_start_and_a_position_within_each_parent() {
    let table = "
        (page // li)[0] => l1
        page // a[2] => a3
        ul / li[0] => l1 l4
        ul / li[-1] => l3 l4
        ul // a[0] => a1 a4
        ul // a.position(0) => a1 a3 a4
        ul / (li / a)[0] => a1
        ul / (li / a)[-1] => a3
        ul / (li / a)[1] => a2
        ul / (li // a)[0] => a1 a4
        ul / (li / a | li / b)[0] => a1 b
        body / (p | ul).position(1) => p1
        li[0]('.x') =>
        li('.x')[0] => l2
        li ^ li[0] => l2 l3
        a.closest(li | ul) => l2 l3 l4
        a.closest(a) => a1 a2 a3 a4
        a.parent() => l2 l3 b
        li.not_(li[1]) => l1 l3 l4
        li.not_(li.position(0)) => l2 l3
        a.not_(li / a) => a4
        ul.has(scope + p) => u1
        p.has(page // b) => p1
        scope => html
        page.has(p) => html
        ul + p / x | b => b
    ";
    check(&html(LISTS), Elkweri, table);
}

#[test]
fn the_faults_of_sxd_are_compiled_around() {
    let document =
        xml("<r xml:lang='en-GB'><a id='x' n='1'>t<c id='c'/></a><a id='y' n='5'/><b id='z'/></r>");
    let table = "
        //*[@n!='1'] => y
        //*[@n!=1] => y
        //a[1.5] =>
        //a[0.5+0.5] => x
        id('z x') => x z
        id(//a/@id)[2] => y
        //b[lang('EN')] => z
        //a[1]/@n/following::*[1] => c
        //r[contains(a/@n,'1')][concat(div,*/@id)='x'] => r
        //*[(a|b)[3]] => r
        //a[@n=//a[2]/@n] => y
    ";
    check(&document, XPath, table);
    let values = "
        //a/@n > 3 => true
        //a/@n < //a/@n => true
        //a/@n != //a/@n => true
        //b/@id != //b/@id => false
        //none = false() => true
        //none < true() => true
        '2' < '10' => true
        number('1e3') => NaN
        number('+1') => NaN
        number('inf') => NaN
        number(' -.5 ') => -0.5
        string(-0) => 0
        5. + .25 + 1.5 => 6.75
        1 div round(-0.2) => -Infinity
        round(2.5) + round(-2.5) => 1
        1 - 2 - 3 - 4 - 5 - 6 + 7 => -12
        sum(//@n) * 1000000 => 6000000
        concat(1, true(), '') => 1true
        string-length('😀') => 1
        count(//@*) => 7
    ";
    check_values(&document, values);
}

#[test]
fn html_is_what_chromium_makes_of_it() {
    let document = html(
        "<!DOCTYPE html><!--c--><div id=d TITLE=t class='a\x0cb' type=TEXT><o:p id=o @click=x></o:p><?php x ?>\
         <svg id=s viewBox=1 xmlns='http://www.w3.org/2000/svg' type=TEXT><a id=sa xlink:href=x /><clipPath id=cp /></svg>\
         <a id=ha href></a><template><p></p></template><math id=m></math></div>",
    );
    let in_xpath = "
        //DIV[@Title] => d
        //svg | //math | //p =>
        //a => ha
        //*[@viewBox] => s
        //*[@viewbox or @xmlns] =>
        //*[name()='o:p']/@*[name()='@click'] => x
        //svg:clipPath => cp
        //*[contains(concat(' ',normalize-space(@class),' '),' b ')] =>
        //div/namespace::* =>
    ";
    check(&document, XPath, in_xpath);
    let in_css = "
        SVG, clippath, math => s cp m
        a => sa ha
        :link => sa ha
        [VIEWBOX] => s
        [type=text] => d
        [type=text i] => d s
        [type=text s] =>
        [href] => ha
        [*|href] => sa ha
        .b => d
        div > :first-of-type:is(:read-only, :read-write) => o ha template
    ";
    check(&document, Css, in_css);
    let values = "
        count(/node()) => 3
        count(/processing-instruction()) => 0
        normalize-space(//processing-instruction('php')) => x
        name(//div) => div
        namespace-uri(//div) => http://www.w3.org/1999/xhtml
        name(//svg:a/@*[2]) => xlink:href
        string-length('😀') => 2
        substring('😀ab', 3) => ab
        substring('a😀b', 2, 2) => 😀
    ";
    check_values(&document, values);
}

#[test]
fn form_states_and_languages_follow_the_markup() {
    let document = html(
        "<meta http-equiv=content-language content=fi><form><fieldset id=f disabled><legend><input id=i1></legend>\
         <legend><input id=i2></legend><select id=s1><option id=o1></select></fieldset>\
         <select id=s2 required><option id=o2 disabled><option id=o3></select>\
         <select id=s3 size=2><option id=o4></select><select id=s4><option id=o5 selected><option id=o6 selected></select>\
         <input id=r1 type=radio name=r checked><input id=r2 type=RADIO name=r checked><input id=h type=hidden required></form>\
         <input id=r3 type=radio name=r checked><p id=p1 lang=EN-us></p><p id=p2 lang=en_US></p><p id=p3></p>\
         <svg id=v xml:lang=en lang=de></svg>",
    );
    let table = "
        :disabled => f i2 s1 o1 o2
        input:enabled => i1 r1 r2 h r3
        :checked => o1 o3 o6 r2 r3
        :required => s2
        input:optional[required] => h
        :lang(en) => p1 v
        p:lang(fi) => p3
    ";
    check(&document, Css, table);
}

#[test]
fn misnested_html_gets_the_browsers_tree() {
    let body = |text: &str| html(text).root().child(1).unwrap().to_html().unwrap();
    assert_eq!(
        body("a<table>b<tr>c<i>d</i><td>e</table>f"),
        "<body>abc<i>d</i><table><tbody><tr><td>e</td></tr></tbody></table>f</body>"
    );
    assert_eq!(body("<b>1<p>2</b>3</p>"), "<body><b>1</b><p><b>2</b>3</p></body>");
    assert_eq!(
        body("<select><button><selectedcontent></selectedcontent></button><option><b>x</b></select>"),
        "<body><select><button><selectedcontent><b>x</b></selectedcontent></button><option><b>x</b></option></select></body>"
    );
    check(&html("a&amp;b</x>c<table>d</table>e</body><!--x-->f"), XPath, "//body/text() => a&bcd ef");
    let long = "\u{FEFF}".repeat(9000);
    assert_eq!(html(&format!("<p>{long}")).select("p").unwrap().texts(), [long]);
}

#[test]
fn scripting_makes_noscript_text() {
    let count = |scripting| {
        Loader::new()
            .scripting(scripting)
            .parse("<body><noscript><img></noscript>")
            .unwrap()
            .select("img")
            .unwrap()
            .len()
    };
    assert_eq!([count(false), count(true)], [1, 0]);
}

#[test]
fn a_search_from_an_element_means_what_it_does_in_a_browser() {
    let document = html(LISTS);
    let item = document.first("li('.x')").unwrap().unwrap().as_element().unwrap();
    for (language, text, expected) in [
        (Css, "ul a", &["a1", "a2"][..]),
        (Css, "li", &[]),
        (Css, ":scope > :last-child", &["a2"]),
        (Css, "a:not(:scope > :first-child)", &["a2"]),
        (Elkweri, "ul // a", &[]),
        (Elkweri, "scope + li", &["l3"]),
        (Elkweri, "page // p", &["p1"]),
        (XPath, "../@id/..", &["u1"]),
        (Etree, "a/..", &["l2"]),
        (Etree, "a/../..", &[]),
    ] {
        for query in [query(language, text), query(language, text).without_index()] {
            assert_eq!(item.select(query).unwrap().values("id"), expected, "{text}");
        }
    }
}

#[test]
fn a_selection_is_searched_from_each_of_its_nodes() {
    let document = html(LISTS);
    let lists = document.select("ul").unwrap();
    assert_eq!(lists.select("a[0]").unwrap().values("id"), ["a1", "a4"]);
    assert_eq!(lists.select(query(Css, ":is(:scope > li):last-child")).unwrap().values("id"), ["l3", "l4"]);
    assert!(!document.select("table").unwrap().exists("page").unwrap());
}

#[test]
fn element_path_counts_siblings_of_the_same_tag() {
    let document = fixture("countries.xml");
    let names = |text| document.select(query(Etree, text)).unwrap().values("name").join(" ");
    assert_eq!(names("country[2]"), "Singapore");
    assert_eq!(names("country/*[last()]"), "Switzerland Malaysia source");
    assert_eq!(names(".//country[year='2011']"), "Panamá");
    assert_eq!(names(".//neighbor[@direction!='E']"), "Switzerland");
    assert_eq!(names(".//n:note/{}note/../.."), "Liechtenstein");
    check(&document, Etree, ". => data\n .. =>\n .[1] =>\n region/ => country country");
}

#[test]
fn variables_are_data() {
    let document = html(LISTS);
    let by_id = Query::xpath("//*[@id=$id]/li[$n]").unwrap().bind("n", 2);
    assert_eq!(document.select(by_id.clone().bind("id", "u1")).unwrap().values("id"), ["l2"]);
    assert!(!document.exists(by_id.clone().bind("id", "' or '1'='1")).unwrap());
    assert_eq!(by_id.bind("id", "u1").to_css().unwrap(), "#u1 > li:nth-of-type(2)");
    assert_eq!(
        document.evaluate(Query::xpath("not($on)").unwrap().bind("on", true)).unwrap(),
        Value::Boolean(false)
    );
}

#[test]
fn the_namespace_axis_gives_the_prefixes_in_scope() {
    let document = xml("<a xmlns='urn:d' xmlns:p='urn:p'><b xmlns=''/></a>");
    check(
        &document,
        XPath,
        "/*/namespace::*[name()!='xml'] => urn:d urn:p\n //b/namespace::*[name()!='xml'] => urn:p\n //namespace::p/.. => a b",
    );
}

#[test]
fn each_path_selects_just_its_node() {
    let page = html(
        "<!DOCTYPE html><!--a--><p @click=x>a<!--b-->c<o:p></o:p><svg viewBox=1><a xlink:href=x /></svg></p><p><?p?>",
    );
    for document in [page, fixture("countries.xml"), fixture("logo.svg")] {
        let all = document.select(query(XPath, "/ | //node() | //@*")).unwrap();
        for (node, path) in all.iter().zip(all.paths()) {
            assert_eq!(
                document.select(Query::xpath(&path).unwrap()).unwrap().iter().collect::<Vec<_>>(),
                [node],
                "{path}"
            );
        }
    }
}

#[test]
fn lists_too_large_to_hold_at_once_are_taken_in_parts() {
    let document = html(&"<p></p>".repeat(4500));
    for text in ["//p/preceding::p[position()>1]", "//p[following-sibling::p[position() mod 2=0]]"] {
        assert_eq!(document.select(query(XPath, text)).unwrap().len(), 4498);
    }
}

#[test]
fn a_loop_of_searches_by_text_agrees_with_the_reference_once_they_are_looked_up() {
    let long = "x".repeat(300);
    let row = |n| {
        format!(
            "<tr id=r{n}><th><a id=a{n} href='/{long}{}' title='t {n}'> Tea\n<b>{n}</b></a><td id=d{n}>{}",
            n % 50,
            n % 40
        )
    };
    let page = html(&format!("<!doctype html><table>{}</table>", (0..60).map(row).collect::<String>()));
    for n in (0..60).step_by(3) {
        for (xpath, expected) in [
            (format!("//tr[.//a[@title='t {n}']]/td"), format!("d{n}")),
            (format!("//tr[th/a/@title='t {n}' and td]"), format!("r{n}")),
            (format!("//tr/th/a[normalize-space()='Tea {n}']"), format!("a{n}")),
            (format!("//a[@title='t{n}' or @href='/{long}']"), String::new()),
            (format!("//td[../th/a[b/text()='{n}']]"), format!("d{n}")),
            (format!("//tr[not(.//b[.!='{n}'])][td='{}']", n % 40), format!("r{n}")),
            (format!("//tr[@id='r{n}']//a[@href='/{long}{}']", n % 50), format!("a{n}")),
        ] {
            assert_eq!(found(&page, Language::XPath, &xpath), expected, "{xpath}");
        }
    }
}

#[test]
fn the_nearest_match_in_a_long_list_is_found_whether_near_or_far() {
    let items: String =
        (0..100).map(|n| format!("<li id=l{n} title=t{n}><a id=a{n} class=c{n}>{n}</a></li>\n")).collect();
    let page = html(&format!("<ul id=u>{items}</ul><li id=other title=t70>"));
    let table = "
        id('l50')/following-sibling::li[1] => l51
        id('l50')/preceding-sibling::li[1] => l49
        id('l50')/preceding-sibling::li[a = 48 or a = 47][1] => l48
        id('l50')/preceding-sibling::li[a = 3 or a = 2][1] => l3
        id('l0')/preceding-sibling::node()[1] =>
        id('l0')/following-sibling::li[a > 90][1] => l91
        id('a50')/preceding::*[1] => a49
        id('a50')/following::*[1] => l51
        id('u')/li[1] => l0
        id('u')/li[a > 80][1] => l81
        id('u')/li[@id = 'l70'] => l70
        id('u')/*[@id = 'a70'] =>
        id('u')/*[@class = 'c70'] =>
        id('u')/li[@id = 'other'] =>
        id('u')/li[@title = 't70'] => l70
        id('u')/li[a = '70'] => l70
    ";
    // The table of texts is built only after repeated searches.
    for _ in 0..20 {
        check(&page, XPath, table);
    }
}

#[test]
fn an_absolute_xpath_after_a_step_starts_at_the_document_if_the_step_found_anything() {
    let table = "
        p.xpath('//a') => a1 a2 a3 a4
        p.xpath('(//a)[1]') => a1
        p.xpath('/html/body/ul') / li[0] => l1 l4
        b.xpath('a | //p') => p1 a4
        p.xpath('id(\"l3\")') => l3
        table.xpath('//a') =>
        table.xpath('id(\"l3\")') =>
        li.has(b.xpath('//p')) => l4
        page.xpath('//b') => b
        page.etree('body/p') => p1
        page.css(':scope > body > p') => p1";
    check(&html(LISTS), Elkweri, table);
}

#[test]
fn an_attribute_with_a_colon_is_read_as_the_page_spells_it() {
    let page =
        html("<svg><use xlink:href=#cart href=#other /></svg><a wire:click=save xlink:href=#plain></a>");
    let table = r"
        use::attr(xlink\:href) => #cart
        a::attr(xlink\:href) => #plain
        a::attr(Wire\:Click) => save
        use::attr(wire\:href) =>
        use[xlink\:href] =>";
    check(&page, Css, table);
    check(&xml("<a xmlns:k='urn:k' k:id='1' id='2'/>"), Css, r"a::attr(k\:id) => 1");
}

#[test]
fn the_advice_for_an_attribute_that_xpath_cannot_spell_finds_it() {
    let page = html("<a wire:click=1 v-on:update:value=2 :class=3 @click.stop=4></a><svg xlink:href=5 />");
    for (name, value) in [
        ("wire:click", "1"),
        ("v-on:update:value", "2"),
        (":class", "3"),
        ("@click.stop", "4"),
        ("xlink:href", "5"),
    ] {
        let error = page.select(Query::xpath(&format!("//@{name}"))).unwrap_err();
        let step = error.help().unwrap().rsplit('`').nth(1).unwrap().to_owned();
        assert_eq!(found(&page, XPath, &format!("//{step}")), value);
    }
}

#[test]
fn a_radio_button_belongs_to_the_form_that_was_open_when_it_was_parsed() {
    let row = |id| format!("<form><tr><td><input id={id} type=radio name=size checked></td></tr></form>");
    check(&html(&format!("<table>{}{}</table>", row("a"), row("b"))), Css, ":checked => a b");
}

/// Each element's `data-is` lists what Chromium matches it with, which `test_states.py` holds.
#[test]
fn the_markup_decides_a_state_as_it_does_in_chromium() {
    let page = fixture("states.html");
    let states = "open dir(rtl) read-write default placeholder-shown in-range out-of-range";
    for state in states.split(' ') {
        let expected = page.all(query(Css, &format!("[data-is~='{state}']"))).unwrap();
        assert!(expected.len() > 3, "{state}");
        for query in [query(Css, &format!(":{state}")), query(Css, &format!(":{state}")).without_index()] {
            assert_eq!(page.all(query).unwrap(), expected, "{state}");
        }
    }
    check(
        &page,
        Css,
        ":dir(ltr):dir(rtl), :not(:dir(ltr), :dir(rtl)), :read-only:read-write, svg:read-only =>",
    );
    for selector in [":open", "input:read-only", "input:read-write", "textarea:read-only"] {
        let xpath = query(Css, selector).to_xpath().unwrap();
        assert_eq!(
            page.all(query(XPath, &xpath)).unwrap(),
            page.all(query(Css, selector)).unwrap(),
            "{xpath}"
        );
    }
}

#[test]
fn each_shadow_root_has_its_own_states() {
    let controls =
        "<input type=radio name=size checked><details name=faq open></details><form><button></button></form>";
    let host = format!("<div><template shadowrootmode=open>{controls}</template></div>");
    let page = html(&format!("{controls}{host}{host}"));
    for selector in ["input:checked", ":open", "button:default"] {
        page.assert_count(Query::playwright(&format!("locator('{selector}')")), 3);
    }
}

#[test]
fn each_function_reads_a_pattern_as_its_users_expect() {
    let page = html("<p id=a>Tea ٣</p><p id=b>tea_pot\n</p><p id=c title=^[0-9]>2+2\nTea</p>");
    let table = r"
        //p[matches(., '^T')] => a
        //p[matches(., '^T', 'i')] => a b
        //p[matches(., '^T', 'm')] => a c
        //p[matches(., '2.T')] =>
        //p[matches(., '2 . T', 'sx')] => c
        //p[matches(., '\s\d$')] => a
        //p[matches(., '^\w{3}\W')] => a b c
        //p[matches(., '^[\p{Lu}\-]\S+ ')] => a
        //p[matches(., 'pot$')] =>
        //p[@title][matches(., @title)] => c
        //p[re:test(., 'pot$')] => b
        //p[re:test(., '^\w{3}\W')] => a
        //p[re:test(., '\btea\b', 'gi')] => a c
        //p[re:test(@id, '(?i)[AB]')][last()] => b";
    check(&page, XPath, table);
    let bound = [("regexp", "http://exslt.org/regular-expressions")];
    page.assert_count(Query::parse_as(XPath, "//p[regexp:test(., '_')]", &bound), 1);
}

#[test]
fn a_pattern_that_cannot_be_run_is_refused() {
    for call in [
        r"matches(., '\bT')",
        "matches(., '(?=T)')",
        "matches(., '[a-z-[e]]')",
        "re:test(., '(')",
        "re:test(., 'a', 'm')",
    ] {
        assert!(Query::xpath(call).unwrap_err().span().is_some(), "{call}");
    }
    let computed = Query::xpath("(//p)[re:test(., @title)]").unwrap();
    for query in [computed.clone(), computed.clone().without_index()] {
        let error = html("<p title='('>").select(query).unwrap_err();
        assert!(error.message().starts_with("the regular expression is not valid"), "{error}");
    }
    assert!(computed.to_xpath().is_err() && computed.to_css().is_err());
}

#[test]
fn texts_are_joined_in_document_order() {
    let page = html("<ul id=u><li>a<li>b<b>c</b></ul><ul id=v><li>d</ul>");
    let table = "
        string-join(//b | //li, '+') => a+bc+c+d
        string-join(//ul/@id) => uv
        string-join(//table, '+') =>
        string-join(1 + 1, '+') => 2";
    check_values(&page, table);
    check(&page, XPath, "//ul[string-join(li, '')='abc'] => u");
}
