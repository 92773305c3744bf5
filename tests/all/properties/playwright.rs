use std::cell::Cell;

use elkweri::{Binding, Query, Target, Translator};
use proptest::prelude::*;

use super::check;
use super::generate::{self, Text, filled, joined, one_of};
use crate::support::html;

fn worded_page() -> Text {
    let leaf = one_of(
        "a¦A b¦ c&nbsp;a ¦<input title=a>¦<input type=submit value=b>¦<input type=checkbox id=i checked>¦<h2>b</h2>",
    );
    let page = leaf.prop_recursive(3, 24, 4, |inner| {
        filled("<pA>B</p>¦<divA>B</div>¦<buttonA>B</button>¦<label>B</label>¦<label for=i>B</label>¦<ul><liA>B</ul>", one_of("¦¦ class=k¦ aria-label=a"), joined(inner, 3))
    });
    joined(page.boxed(), 6)
}

#[test]
fn a_query_and_its_playwright_form_select_the_same() {
    let step = one_of(
        "div¦li('.k')¦role('button')¦role('button').named('a')¦role('listitem')¦x.by_text('a')¦div.has_text('b')¦x.by_label('a')¦\
         input.by_title('a')¦role('checkbox').state(checked=True)¦role('button').name_contains('b')¦p.state(visible=True)",
    );
    let worded = filled(
        "A¦A // B¦A / B¦A | B¦A.has(B)¦(A // B)[0]¦A[1] // B¦A.parent()¦A + B¦A.parent()[0]",
        step.clone(),
        step,
    );
    let worded = (worded_page(), worded.prop_map(|text| (elkweri::Language::Elkweri, text)));
    let telling = Cell::new(0);
    let binding = proptest::sample::select(&[Binding::Python, Binding::Java, Binding::JavaScript][..]);
    check(
        (prop_oneof![worded, (generate::page(), generate::query())], binding),
        |((page, (language, text)), binding)| {
            let (page, query) = (html(&page), Query::parse_as(language, &text, &[]));
            let source = Translator::new(Target::Playwright)
                .translate(query.clone())
                .and_then(|own| own.locator(binding));
            // An assumption of the short form is no fault of the way back.
            let short = Translator::new(Target::Css)
                .translate(query.clone())
                .map(|own| page.all(Query::css(own.as_str())).ok());
            let xpath = Translator::new(Target::XPath)
                .translate(query.clone())
                .map(|own| page.all(Query::xpath(own.as_str())).ok());
            let (Ok(source), Ok(found)) = (source, page.all(query)) else { return Ok(()) };
            if [short, xpath].into_iter().flatten().flatten().all(|own| own == found) {
                prop_assert_eq!(
                    &page.all(Query::playwright(&source)).unwrap(),
                    &found,
                    "{} as {}",
                    text,
                    source
                );
                telling.set(telling.get() + usize::from(!found.is_empty()));
            }
            Ok(())
        },
    );
    assert!(telling.get() > 25, "{telling:?}");
}

#[test]
fn a_locator_and_its_xpath_select_the_same() {
    let call = one_of(
        "locator('div')¦locator('p, li')¦locator('> *')¦locator('..')¦getByText('a')¦getByText('c a', {exact: true})¦getByText('b', {exact: true})¦\
         getByLabel('A')¦getByTitle('A')¦locator('text=\"a\"')¦locator('li', {hasText: 'a'})¦locator('*', {hasNotText: 'c'})",
    );
    let chain =
        filled("A¦A.B¦A.first().B¦A.B.nth(1)¦A.or(B).last()¦A.and(B)¦A.filter({has: B})", call.clone(), call);
    let telling = Cell::new(0);
    check((worded_page(), chain), |(page, text)| {
        let (page, query) = (html(&page), Query::playwright(&text).unwrap());
        let Ok(xpath) = query.to_xpath() else { return Ok(()) };
        let found = page.all(&query).unwrap();
        telling.set(telling.get() + usize::from(!found.is_empty()));
        prop_assert_eq!(page.all(Query::xpath(&xpath)).unwrap(), found, "{}", text);
        Ok(())
    });
    assert!(telling.get() > 40, "{telling:?}");
}
