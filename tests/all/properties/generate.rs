//! Random pages and queries over a few names, so that most queries have hits and near misses.

use elkweri::Language;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

pub type Text = BoxedStrategy<String>;

/// One of the alternatives that `¦` separates.
pub fn one_of(alternatives: &'static str) -> Text {
    select(alternatives.split('¦').map(str::to_owned).collect::<Vec<_>>()).boxed()
}

/// One of `templates`, with its `A` and `B` filled in.
pub fn filled(templates: &'static str, a: Text, b: Text) -> Text {
    let fill = |(template, a, b): (String, String, String)| {
        template
            .chars()
            .map(|c| {
                if c == 'A' {
                    a.clone()
                } else if c == 'B' {
                    b.clone()
                } else {
                    c.into()
                }
            })
            .collect()
    };
    (one_of(templates), a, b).prop_map(fill).boxed()
}

pub fn joined(item: Text, most: usize) -> Text {
    vec(item, 0..=most).prop_map(|items| items.concat()).boxed()
}

pub fn page() -> Text {
    let attributes = joined(
        one_of(
            " id=a¦ id=b¦ class=a¦ class='a b'¦ class=ab¦ title=a¦ title='A-b'¦ title¦ n=1¦ n=2¦ lang=en-US¦ lang=fi¦ disabled¦ xml:lang=a¦ é=a",
        ),
        3,
    );
    let leaf = one_of(
        "a¦b¦ a  b¦1¦<!--c-->¦<div></div>¦<span class=a>a</span>¦<a href=a></a>¦<input type=TEXT required>¦\
         <svg><a title=a /><g type=text /></svg>¦<select><option disabled><option></select>¦\
         <o:p>a</o:p>¦<svg viewBox=a xmlns=a xlink:href=a />¦<?a b?>",
    );
    let element = leaf.prop_recursive(4, 40, 5, move |inner| {
        filled(
            "<divA>B</div>¦<spanA>B</span>¦<sectionA>B</section>¦<fieldsetA><legend>B</legend>B</fieldset>",
            attributes.clone(),
            joined(inner, 5),
        )
    });
    vec(element, 3..7).prop_map(|elements| format!("<!DOCTYPE html><body>{}", elements.concat())).boxed()
}

/// Only what scraper has too, unless `everything`.
pub fn css(everything: bool) -> Text {
    let common = one_of(
        ".a¦.b¦#a¦[title]¦[title=a]¦[title|=a i]¦[class~=b]¦[class^=a]¦[class$=b]¦[title*='-']¦[type=text]¦:empty¦:root¦:first-child¦\
         :last-child¦:only-child¦:first-of-type¦:nth-child(2n+1)¦:nth-last-child(-n+2)¦:nth-of-type(2)¦:nth-last-of-type(even)",
    );
    let states = one_of(
        r"[xml\:lang]¦[*|href]¦[viewbox]¦[é]¦:is(o\:p)¦:lang(en)¦:link¦:checked¦:disabled¦:enabled¦:required¦:optional¦:scope¦:contains(a)",
    );
    let simple = if everything { prop_oneof![3 => common, 1 => states].boxed() } else { common };
    let compound = |simple| filled("AB", one_of("div¦span¦section¦a¦*¦*¦*"), joined(simple, 1));
    let complex = move |simple: Text| {
        filled("A¦A¦A B¦A > B¦A + B¦A ~ B¦A, B", compound(simple.clone()), compound(simple))
    };
    let has =
        filled(":has(A)¦:has(> A)¦:has(+ A)¦:has(~ A B)", compound(simple.clone()), compound(simple.clone()));
    let functions = if everything {
        ":is(A)¦:not(A)¦:nth-child(2 of A)¦:nth-last-child(odd of A)"
    } else {
        ":is(A)¦:not(A)"
    };
    complex(
        prop_oneof![3 => simple, 1 => has]
            .prop_recursive(2, 6, 2, move |inner| filled(functions, complex(inner), one_of("")))
            .boxed(),
    )
}

pub fn xpath() -> Text {
    let simple = one_of(
        "1¦2¦last()¦last()-1¦position()>1¦position()<3¦position() mod 2=0¦position() mod 3=1¦(last()-position()) mod 2=0¦@n=preceding-sibling::*/@n¦count(preceding::a)=1¦position()!=2¦position()=@n¦@title¦@class='a'¦@n!=1¦@n>1¦\
         @id!='a'¦contains(@class,'b')¦.='a'¦text()='a'¦normalize-space()='a b'¦count(*)>1¦count(preceding-sibling::*)=1¦\
         string-length()<2¦@n=../@n¦@id=//@class¦string(@id)=//@class¦.=preceding::*¦@n<../*/@n¦count(../*/*)=2¦name()='div'¦sum(*/@n)=2¦not(node())¦\
         string-length(@title)=''¦count(*)='1'¦@n=true()¦@title=false()¦boolean(@n)='a'¦position()='2'¦@n='1.0'¦@n=1.0¦not(@id)=0¦\
         (/ | a)/*¦(/ | ..)//span¦self::node()[not(@id)]¦name()='o:p'¦@viewBox¦@*[name()='xml:lang']¦@*[local-name()='href']¦\
         namespace-uri()=''¦ends-with(@class,'b')¦lower-case(@title)='a-b'¦has-class('a')",
    );
    let axis = || {
        one_of(
            "¦¦¦¦descendant::¦descendant-or-self::¦parent::¦ancestor::¦ancestor-or-self::¦following-sibling::¦preceding-sibling::¦following::¦preceding::¦self::",
        )
    };
    let step = move |condition: Text| {
        let bare = filled("AB", axis(), one_of("div¦div¦span¦span¦section¦a¦*¦*¦*¦*¦node()¦text()"));
        prop_oneof![12 => filled("A¦A[B]¦A[B][1]¦A[@class][B]", bare, condition), 1 => one_of("..¦@*¦@id")]
            .boxed()
    };
    let path = move |condition: Text| filled("A¦A¦A/B¦A//B", step(condition.clone()), step(condition));
    let condition = simple.prop_recursive(2, 6, 2, move |inner| {
        filled(
            "A¦A¦not(A)¦A and B¦A or B¦count(A)=2¦contains(A,'a')¦A='a'¦(A)[2]",
            path(inner.clone()),
            inner,
        )
    });
    filled(
        "//A¦//A¦//A¦.//A¦//A/B¦//A | //B¦(//A)[1]¦(//A | B)[last()]/*",
        path(condition.clone().boxed()),
        path(condition.boxed()),
    )
}

pub fn combinators() -> Text {
    let filter = one_of(
        "¦¦¦('.a')¦('#a')¦(title=True)¦(n=False)¦(class__endswith='b')¦.text_is('a')¦[0]¦[-1]¦.position(1)",
    );
    let term = filled("AB", one_of("div¦span¦section¦a¦x¦x"), filter).prop_recursive(3, 8, 2, |inner| {
        let templates = "(A / B)¦(A // B)¦(A + B)¦(A ^ B)¦(A | B)¦(A < B)¦A.has(B)¦A.not_(B)¦A.closest(B)¦A.parent()¦A[0]¦A[1]¦A[-1]";
        filled(templates, inner.clone(), inner)
    });
    filled("A¦page // A¦scope / A¦x / A", term.boxed(), one_of(""))
}

fn etree() -> Text {
    let step =
        || filled("AB", one_of("div¦span¦*¦*"), one_of("¦¦[@id]¦[@id!='a']¦[span]¦[.='a']¦[1]¦[last()]¦/.."));
    filled(".//A¦.//A/B¦*/A//B", step(), step())
}

pub fn query() -> impl Strategy<Value = (Language, String)> {
    prop_oneof![
        3 => (Just(Language::XPath), xpath()),
        2 => (Just(Language::Css), css(true)),
        2 => (Just(Language::Elkweri), combinators()),
        1 => (Just(Language::Etree), etree()),
    ]
}
