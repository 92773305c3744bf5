//! Imports point one way. These tests read each `crate::` and `super::` path under `src/`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A layer imports only from itself and from those before it.
const LAYERS: [&[&str]; 6] =
    [&["diagnostic", "markup"], &["compile"], &["engine"], &["locators"], &["browser"], &["bridge", "cli"]];

/// The layers that hold several parts, such as `compile/parse`. Any other top folder is one part.
const DIVIDED: [&str; 4] = ["compile", "engine", "locators", "browser"];

/// The names along a path, such as `["compile", "ir", "Expr"]`.
type Names = Vec<String>;

/// For each part and another that it imports, the first file that does so.
type Imports = BTreeMap<(String, String), String>;

/// The words and the punctuation of source code, without its line comments.
fn tokens(source: &str) -> Vec<String> {
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let mut spaced = String::new();
    for letter in code.flat_map(|line| line.chars().chain([' '])) {
        if letter.is_alphanumeric() || letter == '_' {
            spaced.push(letter);
        } else {
            spaced.extend([' ', letter, ' ']);
        }
    }
    spaced.replace(":  :", "::").split_whitespace().map(str::to_owned).collect()
}

/// Takes one path off the tokens. `a::{b, c::d}` gives `a::b` and `a::c::d`.
fn take_paths(tokens: &mut &[String], mut prefix: Names) -> Vec<Names> {
    let first = tokens.split_off_first().expect("a path has an end");
    if first == "{" {
        let mut paths = Vec::new();
        while tokens[0] != "}" {
            paths.extend(take_paths(tokens, prefix.clone()));
            while tokens[0] != "}" && tokens.split_off_first().is_some_and(|token| token != ",") {}
        }
        tokens.split_off_first();
        return paths;
    }
    prefix.push(first.clone());
    if tokens.first().is_some_and(|token| token == "::") {
        tokens.split_off_first();
        return take_paths(tokens, prefix);
    }
    vec![prefix]
}

/// Each path in the source that starts at `crate` or `super`, as seen from the crate's root.
fn paths_in(source: &str, module: &[String]) -> Vec<Names> {
    let tokens = tokens(source);
    let mut rest = &tokens[..];
    let mut found = Vec::new();
    while let [first, second, ..] = rest {
        if !matches!((first.as_str(), second.as_str()), ("crate" | "super", "::")) {
            rest = &rest[1..];
            continue;
        }
        for path in take_paths(&mut rest, Names::new()) {
            let ups = path.iter().take_while(|name| *name == "super").count();
            found.push(match ups {
                0 => path[1..].to_vec(),
                _ => [&module[..module.len().saturating_sub(ups)], &path[ups..]].concat(),
            });
        }
    }
    found
}

/// Where each name that `lib.rs` re-exports is defined.
fn re_exports(root: &str) -> BTreeMap<String, Names> {
    let paths = paths_in(&root.replace("pub use ", "pub use crate::"), &[]);
    paths.into_iter().map(|path| (path[path.len() - 1].clone(), path)).collect()
}

fn part_of(path: &[String]) -> String {
    let depth = if DIVIDED.contains(&path[0].as_str()) { 2 } else { 1 };
    path[..depth.min(path.len())].join("/")
}

fn layer_of(part: &str) -> usize {
    let top = part.split('/').next().unwrap();
    LAYERS.iter().position(|layer| layer.contains(&top)).unwrap_or_else(|| panic!("`{top}` is in no layer"))
}

/// `files` maps a name such as `compile/ir/mod.rs` to its source.
fn imports(files: &BTreeMap<String, String>) -> Imports {
    let re_exports = re_exports(&files["lib.rs"]);
    let mut imports = Imports::new();
    for (file, source) in files.iter().filter(|(file, _)| !["lib.rs", "main.rs"].contains(&file.as_str())) {
        let module = file.trim_end_matches(".rs").trim_end_matches("/mod");
        let module: Names = module.split('/').map(str::to_owned).collect();
        for path in paths_in(source, &module) {
            let (from, to) = (part_of(&module), part_of(re_exports.get(&path[0]).unwrap_or(&path)));
            if from != to {
                imports.entry((from, to)).or_insert_with(|| file.clone());
            }
        }
    }
    imports
}

fn faults(imports: &Imports, is_fault: impl Fn(&str, &str) -> bool) -> Vec<String> {
    let faulty = imports.iter().filter(|((from, to), _)| is_fault(from, to));
    faulty.map(|((_, to), file)| format!("{file} imports {to}")).collect()
}

fn against_the_layers(imports: &Imports) -> Vec<String> {
    faults(imports, |from, to| layer_of(to) > layer_of(from))
}

fn in_circles(imports: &Imports) -> Vec<String> {
    faults(imports, |from, to| {
        let mut reached = BTreeSet::from([to]);
        let mut pending = vec![to];
        while let Some(part) = pending.pop() {
            let imported = imports.keys().filter(|(importer, _)| importer == part);
            pending.extend(imported.map(|(_, next)| next.as_str()).filter(|next| reached.insert(next)));
        }
        reached.contains(from)
    })
}

fn read_sources(folder: &Path, prefix: &str, files: &mut BTreeMap<String, String>) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            read_sources(&entry.path(), &format!("{name}/"), files);
        } else if name.ends_with(".rs") {
            files.insert(name, fs::read_to_string(entry.path()).unwrap());
        }
    }
}

fn imports_of_the_crate() -> Imports {
    let mut files = BTreeMap::new();
    read_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "", &mut files);
    imports(&files)
}

#[test]
fn no_layer_imports_a_later_one() {
    assert_eq!(against_the_layers(&imports_of_the_crate()), [""; 0]);
}

#[test]
fn no_circle_of_imports_spans_two_folders() {
    assert_eq!(in_circles(&imports_of_the_crate()), [""; 0]);
}

#[test]
fn the_front_ends_and_the_back_ends_do_not_import_each_other() {
    let ends = ["compile/parse", "compile/lower"];
    let crossing = faults(&imports_of_the_crate(), |from, to| ends.contains(&from) && ends.contains(&to));
    assert_eq!(crossing, [""; 0]);
}

#[test]
fn a_wrong_import_is_found_however_it_is_written() {
    let files = [
        ("lib.rs", "pub use engine::query::{IntoQuery, Query};"),
        ("compile/ir/mod.rs", "use crate::{markup::Markup, Query as Public};\n// crate::cli::run"),
        ("compile/parse/css.rs", "use super::super::lower::{self, css};"),
        ("compile/lower/mod.rs", "fn lower() { crate::compile::parse::read() }"),
    ];
    let imports = imports(&files.map(|(file, source)| (file.to_owned(), source.to_owned())).into());
    assert_eq!(against_the_layers(&imports), ["compile/ir/mod.rs imports engine/query"]);
    assert_eq!(
        in_circles(&imports),
        ["compile/lower/mod.rs imports compile/parse", "compile/parse/css.rs imports compile/lower"]
    );
}
