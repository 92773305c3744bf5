//! Suggested locators.

use std::fmt::Write;

use elkweri::{Loader, Markup, Query, Suggester, Target};

use crate::support::{html, lines, snapshot};

#[test]
fn what_a_person_chose_is_preferred_to_what_a_build_made() {
    let pages = r#"
        <button it data-testid=buy id=buy class=primary>Buy</button>
        <label for=':r5:'>Email</label><input it id=':r5:' class='css-1x2y3z mt-4'><input>
        <label>Email <input it></label><label>Phone <input></label>
        <a it id=ember123 class='sc-bdVaJa kXbqLs md:flex active' href='/basket?session=8f3a9c1e'>Basket (2)</a><a>Home</a>
        <p it>Updated on 3 March 2026</p><p>Prices</p>
        <table><tr><th>Sencha<td><button>Remove</button><tr><th>Assam<td><button it>Remove</button></table>
        <dl><dt>Price<dd it>4.20<dt>Weight<dd>4.20</dl>
        <nav><a>Help</a></nav><footer><a it>Help</a></footer>
        <ul id=list><li>a<li it>a<li>a</ul>
        <svg><g id=logo><path it d=1 /></g><path /></svg>
        <b it>It's "so"</b><b></b>"#;
    let mut out = String::new();
    for markup in lines(pages) {
        let page = html(&format!("<!DOCTYPE html>{markup}"));
        writeln!(out, "{markup}").unwrap();
        for suggestion in Suggester::new(&page).suggest(page.one("x(it=True)").unwrap()).unwrap() {
            writeln!(out, "  {}\n      {}", suggestion.translation, suggestion.reason).unwrap();
        }
    }
    snapshot("suggestions", &out);
}

#[test]
fn an_element_outside_the_page_has_no_locator() {
    let page = html("<p>");
    assert!(Suggester::new(&page).target(Target::Css).suggest(page.create_element("p").unwrap()).is_err());
}

#[test]
fn an_id_is_used_if_a_person_wrote_it() {
    let is_used = |id: &str| {
        let page = html(&format!("<p><input><input id={id}>"));
        let best = Suggester::new(&page).suggest(page.one("input[1]").unwrap()).unwrap().remove(0);
        best.translation.as_str().contains(id)
    };
    for id in ["btnOK", "apiURL", "line1Address", "oauth2Token", "txtID", "userID2", "go_to"] {
        assert!(is_used(id), "{id}");
    }
    for id in ["kXbqLs", "a1b2c3", "bdVaJa", "x9Fq2Lm", "fad3ace"] {
        assert!(!is_used(id), "{id}");
    }
}

#[test]
fn a_locator_for_a_pasted_part_finds_the_element_in_the_page_that_it_came_from() {
    let row = |name: &str, mark: &str| {
        format!("<tr><td>{name}</td><td><input type=checkbox></td><td><input type=checkbox>{mark}</td></tr>")
    };
    let parts = [
        (row("Alice", "<!--it-->"), format!("<table>{}*</table>", row("Bo", ""))),
        ("<p><input><input><!--it--></p>".to_owned(), "<h1>Teas</h1><div>*</div>".to_owned()),
        ("<input><input><!--it-->".to_owned(), "<h1>Teas</h1><div>*</div>".to_owned()),
    ];
    let marked = Query::xpath("//input[following-sibling::node()[1][self::comment()]]").unwrap();
    for (part, around) in parts {
        let pasted = Loader::new().markup(Markup::Html).parse(&part).unwrap();
        let page = html(&around.replace('*', &part));
        for target in [Target::Css, Target::XPath] {
            for suggestion in
                Suggester::new(&pasted).target(target).suggest(pasted.one(&marked).unwrap()).unwrap()
            {
                let parse = if target == Target::Css { Query::css } else { Query::xpath };
                let found = page.all(parse(suggestion.translation.as_str())).unwrap();
                assert!(found.contains(&page.one(&marked).unwrap()), "{suggestion:?}");
                assert!(target == Target::Css || found.len() == 1, "{suggestion:?}");
            }
        }
    }
}

#[test]
fn a_link_around_a_drawing_is_named_plainly() {
    let page = html("<!DOCTYPE html><a href=/home><svg><path it d=1 /></svg></a><svg><path d=2 /></svg>");
    let best = Suggester::new(&page).suggest(page.one("x(it=True)").unwrap()).unwrap().remove(0);
    assert_eq!(best.translation.as_str(), r#"a[href="/home"] path"#);
}

#[test]
fn a_part_that_repeats_itself_is_not_counted_from_the_top_of_the_page() {
    let part = "<div><input><div><input></div></div>";
    let (pasted, whole) =
        (html(part), html(&format!("<!DOCTYPE html><input type=search><main>{part}</main>")));
    let suggestions = Suggester::new(&pasted).suggest(pasted.all("input").unwrap()[0]).unwrap();
    let locator = Query::xpath(suggestions[0].translation.as_str()).unwrap();
    assert_eq!(whole.all(locator).unwrap(), whole.all("main / div / input").unwrap());
}
