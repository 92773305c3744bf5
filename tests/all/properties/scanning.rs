use elkweri::{Document, Loader, Markup, Node, Query};
use proptest::prelude::*;

use super::check;
use super::generate::{joined, one_of};

/// All that can be seen of a tree.
fn dump(page: &Document) -> (Vec<String>, String) {
    let nodes = page.select(Query::xpath("//node() | //@*").unwrap()).unwrap();
    let mut lines = nodes.paths();
    lines.extend(nodes.iter().map(|node| format!("{node:?}")));
    lines.push(format!("{}", page.exists(Query::css(".A").unwrap()).unwrap()));
    (lines, format!("{:?} {:?}", page.to_html(), Node::from(page.root()).to_markup()))
}

fn both(bytes: &[u8]) -> [(Vec<String>, String); 2] {
    let loader = Loader::new().markup(Markup::Html);
    [loader.clone(), loader.without_scanner()].map(|loader| dump(&loader.decode(bytes).unwrap()))
}

#[test]
fn the_scanner_gives_the_tree_that_html5evers_tokenizer_does() {
    let pieces = one_of(
        "<¦>¦</¦/¦/>¦=¦\"¦'¦ ¦\n¦\r¦\r\n¦\x0c¦a¦B¦é¦-¦--¦!¦<!--¦-->¦--!>¦<!¦<?¦?>¦<![CDATA[¦]]>¦<!DOCTYPE html¦\
         &¦;¦&amp¦&notin¦&not¦&#¦&#x¦10¦128¦D800¦99999999999¦&NotEqualTilde;¦<a ¦<P class=a¦ id=¦ x='&copy=¦<b>¦</b>¦<pre>¦\
         <script>¦<SCRIPT ¦</script¦</script>¦<style>¦</style ¦<title>¦</title>¦<textarea>¦<plaintext>¦<svg>¦<math>¦\
         <table>¦<td>¦<select>¦<template>¦<frameset>¦<meta charset=utf-8>",
    );
    check(proptest::collection::vec(joined(pieces, 24), 16), |pages| {
        for page in pages {
            let [scanned, reference] = both(page.as_bytes());
            prop_assert_eq!(scanned, reference, "{:?}", page);
        }
        Ok(())
    });
}

#[test]
#[ignore = "needs ../shared"]
fn the_scanner_agrees_on_each_shared_page() {
    let (mut folders, mut count) = (vec![crate::support::fixture_path("../../shared/corpus")], 0);
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if Markup::of_path(&path) == Some(Markup::Html) {
                let [scanned, reference] = both(&std::fs::read(&path).unwrap());
                assert!(scanned == reference, "{}", path.display());
                count += 1;
            }
        }
    }
    assert!(count > 100);
}
