//! Whole stories of a suite: the old page, the new page, its source, and what `fix` does. A file stands in for the browser.

use std::fmt::Write;
use std::path::Path;

use elkweri::upkeep::{Browser, Fixes, Watch};
use elkweri::{Document, Element, Interface};
use serde_json::{Value, json};

use crate::support::{html, snapshot};

const OLD: &str = "<h1>Sign in</h1><form><label>User <input id=user></label><label>Password <input id=password type=password></label>\
    <button id=go>Log in</button></form><p class=tip>Ask for help</p><ul id=teas><li><a href=/a>Assam</a><li><a href=/s>Sencha</a></ul>";

fn redesigned() -> String {
    OLD.replace("id=password", "id=secret")
        .replace("id=user", "id=login")
        .replace("id=teas", "id=stock")
        .replace("=tip", "=_tip")
}

struct File<'d> {
    page: &'d Document,
    found: Vec<Element<'d>>,
}

impl Browser for File<'_> {
    fn execute(&mut self, _: u64, script: &str) -> Option<String> {
        if script.contains("return glance(") {
            return Some(format!(
                "false\n/\n\n{:?}",
                self.found.iter().map(|own| (own, own.text_content())).collect::<Vec<_>>()
            ));
        }
        let (mut rows, mut given) = (vec![json!({})], Vec::new());
        self.describe(self.page.root(), 0, &mut rows, &mut given);
        script
            .contains("return survey(")
            .then(|| json!({"snapshot": {"rows": rows}, "given": given, "path": "/"}).to_string())
    }

    fn screenshot(&mut self, _: u64) -> Option<String> {
        Some("UE5H".to_owned())
    }
}

impl File<'_> {
    fn describe(&self, element: Element<'_>, parent: usize, rows: &mut Vec<Value>, given: &mut Vec<usize>) {
        let own = rows.len();
        given.extend(self.found.contains(&element).then_some(own));
        let attributes: Vec<_> = element.items().map(|(name, value)| json!([name, value, ""])).collect();
        rows.push(json!({"parent": parent, "name": element.local_name(), "attributes": attributes, "display": "block"}));
        rows.extend(element.text().map(|text| json!({"parent": own, "text": text})));
        for child in element.children() {
            self.describe(child, own, rows, given);
            rows.extend(child.tail().map(|text| json!({"parent": own, "text": text})));
        }
    }
}

/// Runs one healed test. Each search is `by=value@file:line`, with more calls after further `@`, and a `*` before it for all matches.
fn run(root: &Path, number: u64, markup: &str, searches: &[&str]) {
    let (page, mut watch, mut passed) = (html(markup), Watch::new(root, number, true, Interface::Rust), true);
    let mut tell = |event: Value, found| {
        serde_json::from_str::<Value>(
            &watch.hear(&event.to_string(), &mut File { page: &page, found }).unwrap(),
        )
        .unwrap()
    };
    tell(json!({"event": "begin", "test": "test_it"}), Vec::new());
    for search in searches {
        let (many, mut parts) = (search.starts_with('*'), search.trim_start_matches('*').split('@'));
        let (by, value) = parts.next().unwrap().split_once('=').unwrap();
        let frames: Vec<_> = parts.map(|call| call.split(':').collect::<Vec<_>>()).map(|own| json!({"file": own[0], "line": own[1].parse::<u8>().unwrap(), "function": own.get(2).unwrap_or(&"test_it")})).collect();
        let mut found = page.all(elkweri::live::query_of(by, value)).unwrap();
        found.truncate(if many { usize::MAX } else { 1 });
        let event = json!({"event": "searched", "search": 0, "by": by, "value": value, "many": many, "scoped": false, "count": found.len(), "frames": frames});
        passed &= !found.is_empty() | many | !tell(event, found)["heal"].is_null();
    }
    if !passed {
        tell(json!({"event": "failed"}), Vec::new());
    }
    tell(json!({"event": "end", "passed": passed}), Vec::new());
    tell(json!({"event": "close"}), Vec::new());
}

fn broken(new: &str, files: &[(&str, &[u8])], searches: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    run(folder.path(), 1, OLD, searches);
    run(folder.path(), 2, new, searches);
    folder
}

fn fixes(folder: &tempfile::TempDir) -> Fixes {
    Fixes::new(folder.path(), &[".".into()]).unwrap()
}

#[test]
fn stories() {
    let mut out = String::new();
    let mut story = |title: &str, new: &str, files: &[(&str, &str)], searches: &[&str]| {
        let folder = broken(
            new,
            &files.iter().map(|(name, text)| (*name, text.as_bytes())).collect::<Vec<_>>(),
            searches,
        );
        let fixes = fixes(&folder);
        writeln!(out, "# {title}\n{}{}\n", fixes.diff(), fixes.left().join("\n")).unwrap();
    };
    let new = redesigned();
    story(
        "a string that only equals the locator stays",
        &new,
        &[(
            "t.py",
            "def test_it(d):\n    d.find_element(By.ID, 'password').send_keys('password')\n    assert data['password']\n",
        )],
        &["id=password@t.py:2"],
    );
    story(
        "a template changes where it holds the hook",
        &new,
        &[(
            "t.py",
            "LIST = '#teas'\ndef test_it(d, n):\n    d.find_element(By.CSS_SELECTOR, f'{LIST} li:nth-child({n}) a')\n    d.find_element(By.CSS_SELECTOR, 'p.%s' % 'tip')\n",
        )],
        &["css selector=#teas li:nth-child(2) a@t.py:3", "css selector=p.tip@t.py:4"],
    );
    story(
        "a constant that is also data is left",
        &new,
        &[("t.py", "NAME = 'user'\ndef test_it(d):\n    d.find_element(By.ID, NAME).send_keys(NAME)\n")],
        &["id=user@t.py:3"],
    );
    story(
        "a check of absence follows a rename",
        &new,
        &[(
            "t.py",
            "def test_it(d):\n    d.find_element(By.CSS_SELECTOR, '.tip')\n    assert not d.find_elements(By.CSS_SELECTOR, '.tip.error')\n",
        )],
        &["css selector=.tip@t.py:2", "*css selector=.tip.error@t.py:3"],
    );
    story(
        "Java's password is no locator",
        &new,
        &[(
            "T.java",
            "class T {\n  static final String USER = \"#user\";\n  @FindBy(css = USER) WebElement user;\n  void login(String a, String b) {\n    user.sendKeys(a);\n    d.findElement(By.id(\"password\")).sendKeys(b);\n  }\n  void test_it() {\n    login(\"admin\", \"password\");\n    d.findElement(By.cssSelector(String.format(\"#teas li:nth-child(%d)\", 1)));\n  }\n}\n",
        )],
        &[
            "css selector=#user@T.java:5:login@T.java:9",
            "id=password@T.java:6:login@T.java:9",
            "css selector=#teas li:nth-child(1)@T.java:10",
        ],
    );
    story(
        "Java sends a relative locator's parts as CSS",
        &new,
        &[(
            "T.java",
            "class T {\n  void test_it() {\n    d.findElement(with(By.className(\"tip\")).below(By.id(\"user\")));\n  }\n}\n",
        )],
        &["*css selector=.tip@T.java:3", "css selector=#user@T.java:3"],
    );
    story(
        "Kotlin, and a data file",
        &new,
        &[
            (
                "T.kt",
                "class T {\n  fun test_it() {\n    d.findElement(By.cssSelector(\"#teas li:nth-child($n)\"))\n    d.findElement(By.cssSelector(all[\"tip\"]))\n  }\n  val all = load(\"all.json\")\n}\n",
            ),
            ("all.json", "{\"tip\": \"p.tip\"}\n"),
        ],
        &["css selector=#teas li:nth-child(2)@T.kt:3", "css selector=p.tip@T.kt:4"],
    );
    story(
        "a language that is not read",
        &new,
        &[("T.groovy", "def test_it() {\n  d.findElement(By.id('user'))\n}\n")],
        &["id=user@T.groovy:2"],
    );
    story(
        "another name, and another order, wait for a person",
        &OLD.replace("id=go>Log in", "id=leave>Log out")
            .replace("id=teas><li>", "id=stock><li><a href=/s>Sencha</a><li>")
            .replace("Assam</a><li><a href=/s>Sencha", "Assam"),
        &[(
            "t.py",
            "def test_it(d):\n    d.find_element(By.ID, 'go')\n    d.find_element(By.CSS_SELECTOR, '#teas li:first-child a')\n",
        )],
        &["id=go@t.py:2", "css selector=#teas li:first-child a@t.py:3"],
    );
    snapshot("upkeep", &out);
}

const TWO: [(&str, &[u8]); 2] = [
    ("a.py", b"# coding: latin-1\r\ndef test_it(d):  # caf\xe9\r\n    d.find_element(By.ID, 'user')\r\n"),
    ("b.py", b"def test_it(d):\n    d.find_element(By.ID, 'password')\n    d.find_element(By.ID, 'go')\n"),
];
const SEARCHES: [&str; 3] = ["id=user@a.py:3", "id=password@b.py:2", "id=go@b.py:3"];

#[test]
fn a_write_is_all_or_nothing_and_keeps_each_file_as_it_was_saved() {
    let folder = broken(&redesigned(), &TWO, &SEARCHES);
    let (path, read) =
        (|name| folder.path().join(name), |name| std::fs::read(folder.path().join(name)).unwrap());
    std::fs::hard_link(path("a.py"), path("a.link")).unwrap();
    let writable = std::fs::metadata(path("b.py")).unwrap().permissions();
    let mut locked = writable.clone();
    locked.set_readonly(true);
    std::fs::set_permissions(path("b.py"), locked).unwrap();
    assert!(fixes(&folder).write().unwrap_err().to_string().contains("no file was changed"));
    assert_eq!(read("a.py"), TWO[0].1);
    std::fs::set_permissions(path("b.py"), writable).unwrap();
    fixes(&folder).write().unwrap();
    assert_eq!(
        read("a.py"),
        b"# coding: latin-1\r\ndef test_it(d):  # caf\xe9\r\n    d.find_element(By.ID, 'login')\r\n"
    );
    assert_eq!((read("a.link"), fixes(&folder).to_json()), (read("a.py"), Vec::new()));
}

#[test]
fn an_unsure_candidate_is_written_only_once_it_is_accepted() {
    let folder = broken(&redesigned().replace("id=go>Log in", "id=enter>Sign in"), &TWO, &SEARCHES);
    fixes(&folder).write().unwrap();
    let mut left = fixes(&folder);
    assert!(
        left.left()[0].contains("elkweri fix --accept b.py:3") && left.diff().is_empty(),
        "{:?}",
        left.left()
    );
    assert!(left.accept("b.py:2").is_err() && left.accept("b.py:3:9").is_err());
    left.accept("b.py:3").and_then(|()| left.write()).unwrap();
    assert!(std::fs::read_to_string(folder.path().join("b.py")).unwrap().ends_with("(By.ID, 'enter')\n"));
}

#[test]
fn the_report_tells_a_damaged_memory_from_a_clean_run_and_has_each_screenshot_once() {
    let folder = broken(&redesigned(), &TWO, &SEARCHES);
    assert_eq!(fixes(&folder).report().matches("UE5H").count(), 1);
    for entry in std::fs::read_dir(folder.path().join(".elkweri/failures")).unwrap() {
        std::fs::write(entry.unwrap().path(), "{").unwrap();
    }
    let report = fixes(&folder).report();
    assert!(report.contains("cannot be read") && !report.contains("No locator is known"));
}

#[test]
fn a_memory_mends_a_checkout_in_another_place_with_other_line_ends() {
    let (first, second) = (broken(&redesigned(), &TWO, &SEARCHES), tempfile::tempdir().unwrap());
    std::fs::rename(first.path().join(".elkweri"), second.path().join(".elkweri")).unwrap();
    for (name, text) in TWO {
        let text = text
            .iter()
            .filter(|byte| **byte != b'\r')
            .flat_map(|byte| if *byte == b'\n' { b"\r\n".to_vec() } else { vec![*byte] });
        std::fs::write(second.path().join(name), text.collect::<Vec<_>>()).unwrap();
    }
    fixes(&second).write().unwrap();
    assert!(std::fs::read_to_string(second.path().join("b.py")).unwrap().contains("'secret')\r\n"));
}
