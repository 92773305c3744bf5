//! Roles, labels and accessible names.

use crate::support::{html, lines};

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
