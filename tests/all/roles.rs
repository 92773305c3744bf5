//! Roles, labels and accessible names.

use elkweri::{Language, Query, Target, Translator};

use crate::support::{found, html, lines};

/// Each line is what `read` must give for the element `#it`, then `|` and a page.
fn check(table: &str, read: impl Fn(elkweri::Element<'_>) -> String) {
    for (expected, markup) in lines(table).map(|line| line.split_once('|').unwrap()) {
        let page = html(markup);
        assert_eq!(read(page.select("x('#it')").unwrap().elements()[0]), expected.trim(), "{markup}");
    }
}

#[test]
fn a_role_is_the_first_written_one_that_applies_or_else_implied() {
    let table = "
        switch        | <div id=it role='odd SWITCH checkbox'>
        navigation    | <nav id=it role=region>
        region        | <nav id=it role=region aria-labelledby='no it'>
        img           | <p id=it role=image>
        none          | <h1 id=it role=presentation>
        heading       | <h1 id=it role=none aria-label=a>
        link          | <a id=it href role=none>
        generic       | <a id=it>
        link          | <svg><a id=it xlink:href=a>
        banner        | <div><header id=it>
        generic       | <div role=main><header id=it>
        generic       | <article><aside id=it>
        none          | <img id=it alt=''>
        img           | <img id=it>
        textbox       | <input id=it type=odd list=no>
        combobox      | <input id=it type=EMAIL list=a><datalist id=a>
                      | <input id=it type=date>
        listbox       | <select id=it size=2px>
        gridcell      | <table role=grid><td id=it>
        none          | <table role=none><td id=it>
        rowheader     | <table><th id=it><td>a
        columnheader  | <table><th id=it><th>a";
    check(table, |element| element.role().unwrap_or_default().to_owned());
}

#[test]
fn a_name_comes_from_the_first_source_that_has_one() {
    let table = "
        b a           | <button id=it aria-labelledby='b no it' aria-label=a>c</button><i id=b hidden aria-labelledby=it>b</i>
        a             | <button id=it aria-labelledby=b>a</button><i id=b aria-labelledby=it></i>
        a b           | <label for=it>a</label><label>b <input id=it value=c title=d></label>
        Show 20 rows  | <label><input id=it type=checkbox>Show<select><option>10<option selected>20</select>rows</label>
        a             | <input id=it title=a placeholder=b>
        Submit        | <input id=it type=submit>
        ab c d        | <a id=it href>a<b>b</b><i aria-hidden=true>x</i><div>c</div><img alt=d></a>
        a             | <a id=it href><svg><title>a</title><desc>x</desc></svg></a>
        b             | <h1 id=it><i style='visibility:hidden'>a<b style='visibility:visible'>b</b></i></h1>
        a             | <fieldset id=it><legend>a</legend>b</fieldset>
                      | <p id=it>a</p>";
    check(table, |element| element.accessible_name());
}

#[test]
fn a_name_is_found_at_any_depth() {
    let page = html(&format!("<a href>{}a", "<span>".repeat(4000)));
    assert_eq!(page.select("a").unwrap().elements()[0].accessible_name(), "a");
}

const FORM: &str = "<!DOCTYPE html><form>
    <label for=a> Email\n address</label><input id=a><input id=b aria-label='Email address' type=email>
    <label>Size <select id=c><option>S<option>Size</select></label>
    <label>Note <textarea id=d>o</textarea></label><label><input type=hidden><input id=e type=checkbox> Gift</label>
    <button id=f>Save</button><input id=g type=submit value=Save role=none><a id=h role=button href>Save all</a>
    <button role=tab></button><button hidden></button><p inert><button></button></p><p aria-hidden=true><button></button></p>
    <p style='color: red; display: none'><button></button></p><noscript><button></button></noscript>
    <details><summary><button id=i></button></summary><button></button></details><dialog><button></button></dialog>";

#[test]
fn select_and_each_translation_find_by_role_and_label() {
    let page = html(FORM);
    for (text, ids) in [
        ("role('button')", "f g h i"),
        ("form // role('textbox')", "a b d"),
        ("role('combobox') | role('checkbox')", "c e"),
        ("x.labelled('Email  address')", "a b"),
        ("x.labelled('Size') | x.labelled('Note') | x.labelled('Gift')", "c d e"),
        ("x.labelled('Email')", ""),
        ("role('button').named('Save')", "f g"),
        ("role('button').name_contains('all')", "h"),
    ] {
        assert_eq!(found(&page, Language::Elkweri, text), ids, "{text}");
        for (target, language, strict) in [
            (Target::XPath, Language::XPath, false),
            (Target::XPath, Language::XPath, true),
            (Target::Css, Language::Css, false),
        ] {
            match Translator::new(target).strict(strict).translate(Query::parse(text).unwrap()) {
                Ok(translation) => {
                    assert_eq!(found(&page, language, translation.as_str()), ids, "{translation}")
                }
                Err(_) => {
                    assert!(text.contains(".name") || target == Target::Css && text.contains(".labelled"))
                }
            }
        }
    }
}

#[test]
fn a_query_by_role_enters_open_shadow_roots_in_a_file() {
    let page = html(
        "<label for=a>Town</label><form id=f><x-box><template shadowrootmode=open><label for=a>Name</label><input id=a>\
         <button id=b><slot></slot></button></template>Save&nbsp;all</x-box></form>\
         <p><template shadowrootmode=closed><button id=c>Shut</button></template>",
    );
    let ids = |text| crate::support::found(&page, elkweri::Language::Elkweri, text);
    assert_eq!(ids("form // role('button').named('Save all')"), "b");
    assert_eq!(ids("x.labelled('Name') | x.labelled('Town')"), "a");
    assert_eq!(ids("form.has(role('textbox'))"), "f");
    assert_eq!(["button", "x-box / role('button')", "role('button').closest(form)"].map(ids), ["", "", ""]);
    assert_eq!(page.one("role('button')").unwrap().path(), "/html/body/form/x-box/#shadow-root/button");
}
