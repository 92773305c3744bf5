//! What a watcher answers and remembers, against a browser that is played by a parsed page.

use std::path::Path;

use elkweri::upkeep::{Browser, Fixes, Watch};
use elkweri::{Document, Element, Interface};
use serde_json::{Value, json};

use crate::support::html;

const PATH: &str = "/shop.html";
const OLD: &str = "<h1>Bank</h1><p>Open daily</p><p>Closed on Sundays</p>\
    <label>User <input id=user></label><button id=go>Log in</button>";

/// The page, and what the last search found on it.
struct Played<'d> {
    page: &'d Document,
    found: Vec<Element<'d>>,
}

impl Played<'_> {
    fn add_rows(&self, element: Element<'_>, parent: usize, rows: &mut Vec<Value>, given: &mut Vec<usize>) {
        let number = rows.len();
        if self.found.contains(&element) {
            given.push(number);
        }
        let attributes: Vec<_> = element.items().map(|(name, value)| json!([name, value, ""])).collect();
        rows.push(json!({"parent": parent, "name": element.local_name(), "attributes": attributes, "display": "block"}));
        rows.extend(element.text().map(|text| json!({"parent": number, "text": text})));
        for child in element.children() {
            self.add_rows(child, number, rows, given);
            rows.extend(child.tail().map(|text| json!({"parent": number, "text": text})));
        }
    }
}

impl Browser for Played<'_> {
    fn execute(&mut self, _: u64, script: &str) -> Option<String> {
        if script.contains("return glance(") {
            return Some(format!("false\n{PATH}\n\n{:?}", self.found));
        }
        let (mut rows, mut given) = (vec![json!({})], Vec::new());
        self.add_rows(self.page.root(), 0, &mut rows, &mut given);
        let survey = json!({"snapshot": {"rows": rows}, "given": given, "path": PATH});
        script.contains("return survey(").then(|| survey.to_string())
    }

    fn screenshot(&mut self, _: u64) -> Option<String> {
        None
    }
}

struct Run {
    watch: Watch,
    page: Document,
}

impl Run {
    fn new(folder: &Path, number: u64, markup: &str) -> Self {
        Self { watch: Watch::new(folder, number, false, Interface::Rust), page: html(markup) }
    }

    fn tell(&mut self, event: Value) -> Value {
        let found = event["value"].as_str().map(|css| self.page.all(elkweri::Query::css(css)).unwrap());
        let mut browser = Played { page: &self.page, found: found.unwrap_or_default() };
        serde_json::from_str(&self.watch.hear(&event.to_string(), &mut browser).unwrap()).unwrap()
    }

    /// Searches at that line of `t.py`, and gives the locator that the test goes on with.
    fn search(&mut self, css: &str, line: usize, many: bool) -> Option<String> {
        let count = self.page.all(elkweri::Query::css(css)).unwrap().len();
        let frames = [json!({"file": "t.py", "line": line, "function": "test_it"})];
        let answer = self.tell(json!({
            "event": "searched", "search": 0, "by": "css selector", "value": css,
            "many": many, "scoped": false, "count": count, "frames": frames,
        }));
        let replacement = answer["heal"]["value"].as_str();
        replacement.or((count > 0).then_some(css)).map(str::to_owned)
    }

    /// A test that needs the element, and gives what is told with its failure.
    fn test(&mut self, css: &str) -> Value {
        self.tell(json!({"event": "begin", "test": "test_it"}));
        let passed = self.search(css, 2, false).is_some();
        let notes = if passed { Value::Null } else { self.tell(json!({"event": "failed"}))["notes"].clone() };
        self.tell(json!({"event": "end", "passed": passed}));
        notes
    }
}

/// The failure of the one test, as it is stored. It is null if there is none.
fn failure(folder: &Path) -> Value {
    let file = std::fs::read_dir(folder.join(".elkweri/failures")).into_iter().flatten().next();
    file.map_or(Value::Null, |file| {
        serde_json::from_slice(&std::fs::read(file.unwrap().path()).unwrap()).unwrap()
    })
}

fn taught(css: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(Run::new(folder.path(), 1, OLD).test(css), Value::Null);
    folder
}

#[test]
fn a_later_run_that_finds_the_element_gone_replaces_its_repair_and_an_outage_does_not() {
    let folder = taught("#user");
    let verdict_on = |number, markup: &str| {
        Run::new(folder.path(), number, markup).test("#user");
        let findings = failure(folder.path())["findings"].clone();
        assert_eq!(findings.as_array().unwrap().len(), 1);
        (findings[0]["verdict"].clone(), findings[0]["run"].clone())
    };
    assert_eq!(verdict_on(2, &OLD.replace("id=user", "id=login")), (json!("repaired"), json!(2)));
    assert_eq!(verdict_on(3, "<h1>Bad gateway</h1>"), (json!("repaired"), json!(2)));
    assert_eq!(
        verdict_on(4, &OLD.replace("<label>User <input id=user></label>", "")),
        (json!("gone"), json!(4))
    );
}

#[test]
fn a_miss_that_cannot_be_judged_is_recorded_with_the_reason() {
    let new = OLD.replace("id=user", "id=login");
    let reason = |folder: &Path| {
        let notes = Run::new(folder, 2, &new).test("#user");
        let stored = failure(folder)["unjudged"][0]["reason"].as_str().unwrap_or_default().to_owned();
        assert!(notes[0].as_str().unwrap().contains(&stored));
        stored
    };
    assert!(reason(tempfile::tempdir().unwrap().path()).contains("nothing to compare with"));
    assert_eq!(reason(taught("#user").path()), "");

    let without_pages = taught("#user");
    std::fs::remove_dir_all(without_pages.path().join(".elkweri/pages")).unwrap();
    assert!(reason(without_pages.path()).contains("missing or damaged"));

    let damaged = taught("#user");
    let first_in = |folder: &Path| std::fs::read_dir(folder).unwrap().next().unwrap().unwrap().path();
    std::fs::write(first_in(&first_in(&damaged.path().join(".elkweri/locators"))), "{").unwrap();
    assert!(reason(damaged.path()).contains("missing or damaged"));
}

#[test]
fn a_pass_clears_the_failure_of_a_retry_but_not_that_of_a_sibling_with_its_name() {
    let folder = taught("#user");
    let mut run = Run::new(folder.path(), 2, &OLD.replace("id=user", "id=login"));
    run.test("#user");
    run.test("#go");
    assert_eq!(failure(folder.path())["findings"][0]["locator"]["value"], "#user");
    run.page = html(OLD);
    run.test("#user");
    assert_eq!(failure(folder.path()), Value::Null);
}

#[test]
fn an_event_that_is_not_valid_or_is_left_half_way_does_not_stop_the_watch() {
    let folder = tempfile::tempdir().unwrap();
    let mut run = Run::new(folder.path(), 1, OLD);
    for event in ["{", r#"{"event": "dance"}"#, r#"{"event": "begin"}"#] {
        assert!(run.watch.tell(event).unwrap_err().to_string().contains("the event is not valid"));
    }
    assert!(run.watch.resume("{}").is_err());
    let search = json!({
        "event": "searched", "by": "id", "value": "go", "many": true, "scoped": false, "count": 999,
        "frames": [], "elements": vec!["e"; 999],
    });
    let step: Value = serde_json::from_str(&run.watch.tell(&search.to_string()).unwrap()).unwrap();
    assert_eq!(step["arguments"][1].as_array().unwrap().len(), 200);
    run.test("#user");
    assert_eq!(run.tell(json!({"event": "close"}))["notes"], json!([]));
    assert!(folder.path().join(".elkweri/pages").is_dir());
}

#[test]
fn each_plain_locator_within_a_relative_one_is_searched_for() {
    let folder = tempfile::tempdir().unwrap();
    let mut watch = Watch::new(folder.path(), 1, false, Interface::Rust);
    let inner =
        json!({"root": {"css selector": "b"}, "filters": [{"kind": "near", "args": [{"id": "c"}, 50]}]});
    let anchors = [json!({"element-6066-11e4-a52e-4f735466cecf": "e"}), json!({"relative": inner})];
    let locator =
        json!({"root": {"tag name": "a"}, "filters": anchors.map(|anchor| json!({"args": [anchor]}))});
    let event = json!({"event": "relative", "locator": locator, "frames": [], "driver": "d"});
    let (mut step, mut searched) = (watch.tell(&event.to_string()).unwrap(), Vec::new());
    while let Some(value) = serde_json::from_str::<Value>(&step).unwrap()["value"].as_str() {
        searched.push(value.to_owned());
        step = watch.resume(r#"{"error": "InvalidSelector"}"#).unwrap();
    }
    assert_eq!(searched, ["a", "b", "c"]);
}

#[test]
fn a_test_that_was_explored_to_its_end_leaves_no_older_finding() {
    let folder = taught("#go");
    Run::new(folder.path(), 2, "<h1>Bad gateway</h1>").test("#go");
    let mut run = Run::new(folder.path(), 3, &OLD.replace("id=go>Log in", "id=enter>Sign in"));
    run.tell(json!({"event": "explore"}));
    run.tell(json!({"event": "begin", "test": "test_it"}));
    assert_eq!(run.search("#go", 5, false).unwrap(), "#enter");
    run.tell(json!({"event": "end", "passed": false}));
    let findings = failure(folder.path())["findings"].clone();
    assert_eq!((findings.as_array().unwrap().len(), &findings[0]["verdict"]), (1, &json!("unsure")));
}

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy(&entry.path(), &to.join(entry.file_name())),
            false => drop(std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}

#[test]
fn a_memory_of_the_first_format_opens_whole_and_still_mends() {
    let (fixtures, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/upkeep"), tempfile::tempdir().unwrap());
    copy(&fixtures.join("suite"), folder.path());
    copy(&fixtures.join("memory-1"), &folder.path().join(".elkweri"));
    let mut run = Run::new(
        folder.path(),
        2_000_000_000_000,
        &std::fs::read_to_string(fixtures.join("new.html")).unwrap(),
    );
    run.tell(json!({"event": "begin", "test": "test_shop.py::test_order"}));
    let frames = json!([
        {"file": "pages.py", "line": 9, "function": "find", "classes": ["ShopPage", "Page"]},
        {"file": "pages.py", "line": 22, "function": "order", "classes": ["ShopPage", "Page"]},
        {"file": "test_shop.py", "line": 11, "function": "test_order"},
    ]);
    run.tell(json!({
        "event": "searched", "search": 0, "by": "id", "value": "customer",
        "many": false, "scoped": false, "count": 0, "frames": frames,
    }));
    run.tell(json!({"event": "failed"}));
    run.tell(json!({"event": "end", "passed": false}));
    assert_eq!(run.tell(json!({"event": "close"}))["notes"], json!([]));
    Fixes::new(folder.path(), &[".".into()]).unwrap().write().unwrap();
    assert!(
        std::fs::read_to_string(folder.path().join("pages.py")).unwrap().contains(r#"(By.ID, "full-name")"#)
    );
}
