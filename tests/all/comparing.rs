//! Markup by its meaning: `assert_html` and `assert_contains_html`.

use std::panic::{AssertUnwindSafe, catch_unwind};

use elkweri::{Document, Loader, Query};

use crate::support::{html, xml};

fn is_equal(page: &str, markup: &str) -> bool {
    let page = Document::parse_fragment(page).unwrap();
    catch_unwind(AssertUnwindSafe(|| page.assert_html("page / html / x", markup))).is_ok()
}

#[test]
fn spelling_does_not_count() {
    for (one, other) in [
        ("<p id=a class='b  c'>x</p>", r#"<P CLASS="c b" id="a">x"#),
        ("<input checked required=''>", "<input required='REQUIRED' checked=checked />"),
        ("<p>&lt;&#233;&quot;</p>", "<p>&#60;é\"</p>"),
        ("<p>\n a\t\r\n b <b> c </b>\n</p>", "\r\n<p>a b<b>c</b></p>\n"),
        ("<p>a<!-- x -->b</p>", "\u{FEFF}<!-- y --><p>ab</p>"),
        ("<td>&nbsp;a</td>", "<td>a</td>"),
        ("<table><tr><td>a</table>", "<table><tbody><tr><td>a</td></tr></tbody></table>"),
        ("<textarea>\n a</textarea>", "<textarea> a</textarea>"),
        ("<body class=a><p>x</p></body>", "<body class=a> <p>x"),
    ] {
        assert!(is_equal(one, other), "{one} {other}");
    }
}

#[test]
fn meaning_counts() {
    for (one, other) in [
        ("<p>a b</p>", "<p>ab</p>"),
        ("<p>a b</p>", "<p>a&nbsp;b</p>"),
        ("<p>a</p>", "<p>A</p>"),
        ("<p>a</p>", "<p>a</p><p>b</p>"),
        ("<p>&lt;b&gt;</p>", "<p><b></b></p>"),
        ("<p class=''>a</p>", "<p>a</p>"),
        ("<p title='a  b'></p>", "<p title='a b'></p>"),
        ("<input value=value>", "<input value>"),
        ("<p hidden=until-found></p>", "<p hidden></p>"),
        ("<ul><li>a<li>b</ul>", "<ul><li>b<li>a</ul>"),
        ("<p><b></b>a</p>", "<p><b>a</b></p>"),
        ("<pre><b>a  b</b></pre>", "<pre><b>a b</b></pre>"),
        ("<textarea>a </textarea>", "<textarea>a</textarea>"),
        ("<template>a</template>", "<template>b</template>"),
        ("<div><template shadowrootmode=open>a</template></div>", "<div></div>"),
        ("<div>a</div>", "<div><td>a</td></div>"),
        ("<body class=a></body>", "<body class=b></body>"),
    ] {
        assert!(is_equal(one, one) && !is_equal(one, other), "{one} {other}");
    }
}

#[test]
fn a_part_is_an_element_a_whole_text_or_a_run_of_siblings() {
    let page = html(
        "<html lang=en><p><b>a</b> <b>a</b> <b>a</b> and <i>b</i></p><pre><b>a </b></pre><template><i>b</i></template>\
         <svg viewBox='0 0 1 1'><clipPath/><path d=M0 /></svg>",
    );
    for (markup, count) in [
        ("<b>a</b>", 3),
        ("<b>a </b>", 4),
        ("<b>a</b><b>a</b>", 1),
        ("<b>a</b> and <i>b</i>", 1),
        ("<b>a</b><i>b</i>", 0),
        ("<i>b</i>", 2),
        ("and", 1),
        ("an", 0),
        ("<clipPath/><path d='M0'/>", 1),
        ("<html lang=en></html>", 0),
    ] {
        page.assert_contains_html(markup, count);
    }
    page.assert_contains_html(&page.to_html().unwrap(), 1);
    page.one("i").unwrap().assert_contains_html("<i>b</i>", 1);
    page.select("p | b").unwrap().assert_contains_html("<b>a</b>", 3);
}

#[test]
fn xml_is_compared_as_xml() {
    let feed = xml("<feed xmlns='urn:f'><Link b='1' a='2'/><title>Tea</title></feed>");
    feed.assert_html(Query::css("feed"), "<feed><Link a='2' b='1'/> <title>Tea</title></feed>");
    feed.assert_contains_html("<link a='2' b='1'/>", 0);
}

#[test]
fn a_fragment_keeps_each_tag_where_it_is_written() {
    for text in [
        "<div>1</div><tr><td>a</td></tr>b<p>c</p>",
        "<td>a</td><tr><th>b</th></tr><col><caption>c</caption><tbody></tbody>",
        "<tr><td><table><tbody><tr><td>a</td></tr></tbody></table></td></tr><table></table><form><input></form>",
        "<div>a<tr></tr>b</div><p>c</p>",
        "<template><p></p><td>a</td></template><td><template><td>b</td></template>c</td>d",
        "<link><title>a</title><li>b</li><option>c</option>",
        "<head><title>a</title></head><body class=\"b\">c</body>",
    ] {
        assert_eq!(Document::parse_fragment(text).unwrap().to_html().unwrap(), text);
    }
    for loader in [Loader::new(), Loader::new().without_scanner()] {
        let cells = loader.parse("<td>a<td>b<tr><td>c<tr><td>d").unwrap();
        assert_eq!(cells.select("page / html / x").unwrap().texts(), ["a", "b", "c", "d"]);
    }
}
