//! What `fix` makes of a memory that is written by hand, so that no verdict depends on a page.

use std::path::Path;

use elkweri::upkeep::Fixes;
use serde_json::{Value, json};

struct Suite(tempfile::TempDir);

fn css(value: &str) -> Value {
    json!({"by": "css selector", "value": value})
}

/// `place` is `file:line`.
fn frames(place: &str) -> Value {
    let (file, line) = place.split_once(':').unwrap();
    json!([{"file": file, "line": line.parse::<usize>().unwrap(), "function": "test_it"}])
}

fn sure(place: &str, old: &str, new: &str) -> Value {
    json!({"locator": css(old), "frames": frames(place), "place": "shop", "verdict": "repaired", "repairs": [css(new)]})
}

fn unsure(place: &str, old: &str, candidates: &[&str]) -> Value {
    let candidates: Vec<_> =
        candidates.iter().map(|new| json!({"locator": css(new), "element": "<p>"})).collect();
    json!({"locator": css(old), "frames": frames(place), "place": "shop", "verdict": "unsure", "candidates": candidates})
}

/// The class `in` may now be `show`.
fn shown(place: &str, old: &str) -> Value {
    let class = |value: &str| json!({"attribute": "class", "value": value, "how": "word"});
    let mut finding = unsure(place, old, &[&old.replace(".in", ".show")]);
    finding["candidates"][0]["renames"] = json!([{"old": class("in"), "new": class("show")}]);
    finding
}

/// A test with a search for each expression, from line 2 on.
fn searching(expressions: &[&str]) -> String {
    let lines =
        expressions.iter().map(|expression| format!("    d.find_element(By.CSS_SELECTOR, {expression})\n"));
    format!("def test_it(d):\n{}", lines.collect::<String>())
}

impl Suite {
    fn new(files: &[(&str, &str)]) -> Self {
        let suite = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| suite.write(name, text));
        suite
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(self.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// The test failed in the second run.
    fn failed(self, test: &str, findings: &[Value]) -> Self {
        let failure = json!({"version": 1, "test": test, "run": 2, "findings": findings});
        self.write(&format!(".elkweri/failures/{test}.json"), &failure.to_string());
        self
    }

    /// The test passed in that run, and `field` of its record of the locator has that one entry.
    fn passed(self, test: &str, run: u64, locator: &str, field: &str, entry: Value) -> Self {
        let record = json!({"version": 1, "run": run, "by": css(locator), "test": test, field: [entry]});
        self.write(&format!(".elkweri/locators/{test}/{test}.json"), &record.to_string());
        self
    }

    fn fixes(&self) -> Fixes {
        Fixes::new(self.path(), &[".".into()]).unwrap()
    }

    fn accept(&self, choice: &str) -> elkweri::Result<()> {
        let mut fixes = self.fixes();
        fixes.accept(choice)?;
        fixes.keep_only_accepted();
        fixes.write()
    }

    fn listed(&self, field: &str) -> Vec<Value> {
        self.fixes().to_json().iter().map(|line| line[field].clone()).collect()
    }
}

#[test]
fn one_rename_is_one_decision_and_reaches_the_checks_of_absence_on_its_page() {
    let source = searching(&["'.modal.in'", "'.in h1'", "'.in .error'", "'.in .tip'", "'.inner'"]);
    let suite = Suite::new(&[("t.py", &source)])
        .failed("a", &[shown("t.py:2", ".modal.in"), shown("t.py:3", ".in h1")])
        .passed("b", 2, ".in .error", "misses", json!({"place": "shop", "call": frames("t.py:4")}))
        .passed("c", 2, ".in .tip", "misses", json!({"place": "help", "call": frames("t.py:5")}))
        .passed("d", 2, ".inner", "misses", json!({"place": "shop", "call": frames("t.py:6")}));
    let [rename, elsewhere] = &suite.fixes().decisions()[..] else { panic!("{:?}", suite.fixes().left()) };
    assert_eq!(suite.listed("decision"), [rename, rename, rename, elsewhere].map(String::as_str));
    assert_eq!(suite.fixes().report().matches("<section").count(), 2);

    suite.accept(rename).unwrap();
    let mended = searching(&["'.modal.show'", "'.show h1'", "'.show .error'", "'.in .tip'", "'.inner'"]);
    assert_eq!(suite.read("t.py"), mended);
    assert_eq!(suite.fixes().decisions(), std::slice::from_ref(elsewhere));
}

#[test]
fn a_line_with_two_decisions_needs_an_id() {
    let suite = Suite::new(&[(
        "t.py",
        "def test_it(d):\n    d.find_element(By.CSS_SELECTOR, '#a').find_element(By.CSS_SELECTOR, '#b')\n",
    )])
    .failed("a", &[unsure("t.py:2", "#a", &["#x"]), unsure("t.py:2", "#b", &["#y", "#z"])]);
    let ids = suite.fixes().decisions();
    let refusal = suite.accept("t.py:2").unwrap_err().to_string();
    assert!(ids.iter().all(|id| refusal.contains(id)), "{refusal}");
    assert!(!suite.fixes().left().concat().contains("--accept t.py"));
    assert!(suite.accept(&format!("{}:3", ids[1])).is_err());

    suite.accept(&format!("{}:2", ids[1])).unwrap();
    assert!(suite.read("t.py").contains("'#a').find_element(By.CSS_SELECTOR, '#z')"));
    suite.accept("t.py:2").unwrap();
    assert!(suite.read("t.py").contains("'#x'"));
}

#[test]
fn a_candidate_is_not_written_into_a_constant_that_a_passing_test_needs() {
    let with_other_test_in_run = |run: u64| {
        Suite::new(&[("t.py", &(searching(&["GO", "GO"]) + "GO = '#go'\n"))])
            .failed("a", &[unsure("t.py:2", "#go", &["#send"])])
            .passed("b", run, "#go", "sightings", json!({"place": "help", "calls": [frames("t.py:3")]}))
    };
    let suite = with_other_test_in_run(2);
    assert!(suite.accept("t.py:4").unwrap_err().to_string().contains("also used at t.py:3"));
    assert!(suite.fixes().left()[0].contains("also used at t.py:3"));
    with_other_test_in_run(1).accept("t.py:4").unwrap();
}

#[test]
fn a_data_file_is_changed_only_if_the_code_leads_to_it() {
    let mended = |start: &str| {
        let source = searching(&["L['sow']"]) + start;
        let data = "{\"sow\": \"#sow\"}";
        let files = [
            ("t.py", &*source),
            ("ui/shop.json", data),
            ("app/tour.json", data),
            ("paths.py", "UI = 'shop'"),
        ];
        Suite::new(&files).failed("a", &[sure("t.py:2", "#sow", "#plant")]).listed("file")
    };
    for start in [
        "L = json.load(open('ui/shop.json'))",
        "with open(Path(__file__).parent / 'ui' / 'shop.json') as f:\n    L = json.load(f)",
        "from paths import UI\ndef load(name):\n    return json.load(open(f'ui/{name}.json'))\nL = load(UI)",
        "L = {}\nL.update(read('ui/shop.json'))",
        "L = merge(glob('ui/*.json'))",
        "L = read('ui/shop.json')\nTOUR = read('app/tour.json')",
    ] {
        assert_eq!(mended(start), ["ui/shop.json"], "{start}");
    }
    assert_eq!(mended("L = os.environ"), ["t.py"]);
}

#[test]
fn of_equal_values_in_a_data_file_the_one_with_the_asked_keys_changes() {
    let source = searching(&["load('l.yaml')['shop']['save']"]);
    let suite = Suite::new(&[
        ("t.py", &source),
        ("l.yaml", "\u{FEFF}help: {save: '#a'}\r\nshop:\r\n  save: '#a'\r\n"),
    ]);
    let suite = suite.failed("a", &[sure("t.py:2", "#a", "#b")]);
    suite.fixes().write().unwrap();
    assert_eq!(suite.read("l.yaml"), "\u{FEFF}help: {save: '#a'}\r\nshop:\r\n  save: '#b'\r\n");
}

#[test]
fn kotlin_gets_no_new_template_and_no_early_end_of_a_string() {
    let written = |string: &str, new: &str| {
        let source = format!("fun test_it() {{\n  d.findElement(By.cssSelector({string}))\n}}\n");
        let suite = Suite::new(&[("T.kt", &source)]).failed("a", &[sure("T.kt:2", "#sow", new)]);
        suite.fixes().write().unwrap();
        suite.read("T.kt").split_once("Selector(").unwrap().1.trim_end_matches([')', '}', '\n']).to_owned()
    };
    assert_eq!(written(r##""#sow""##, r#"[id$="a\:b"]"#), r#""[id\$=\"a\\:b\"]""#);
    assert_eq!(written(r##""""#sow""""##, r#"[id="a\:b"]"#), r#""""[id="a\:b"]""""#);
    assert_eq!(written(r##""""#sow""""##, "[id='$a']"), r##""""#sow""""##);
}

#[test]
fn a_variable_is_mended_wherever_it_gets_the_locator_and_a_twin_is_listed() {
    let source = "def test_it(d):\n    if wide:\n        css = '#sow'\n    else:\n        css = '#sow'\n    \
        d.find_element(By.CSS_SELECTOR, css)\n    if narrow:\n        d.find_element(By.CSS_SELECTOR, '#sow')\n";
    let suite = Suite::new(&[("t.py", source)]).failed("a", &[sure("t.py:6", "#sow", "#plant")]);
    assert_eq!(suite.listed("twins"), [json!(["t.py:8"])]);
    assert!(suite.fixes().warnings()[0].starts_with("t.py:8: css `#sow` is also here"));
    suite.fixes().write().unwrap();
    assert_eq!(suite.read("t.py"), source.replacen("#sow", "#plant", 2));
}

#[test]
fn modules_may_import_all_of_each_other() {
    let names = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let stars = names.map(|name| format!("from {name} import *\n")).concat();
    let suite = Suite::new(&[("t.py", &(searching(&["KEY"]) + stars.as_str()))])
        .failed("a", &[sure("t.py:2", "#a", "#b")]);
    names.iter().for_each(|name| suite.write(&format!("{name}.py"), &stars));
    suite.write("h.py", &(stars + "KEY = '#a'\n"));
    assert_eq!(suite.listed("file"), ["h.py"]);
}

#[test]
fn an_edit_that_is_saved_meanwhile_stops_the_whole_write() {
    let source = searching(&["'#a'"]);
    let suite = Suite::new(&[("a.py", &source), ("b.py", &source)]);
    let suite = suite.failed("a", &[sure("a.py:2", "#a", "#b"), sure("b.py:2", "#a", "#b")]);
    let mut fixes = suite.fixes();
    suite.write("b.py", &format!("{source}# mine\n"));
    assert!(fixes.write().unwrap_err().to_string().contains("edited while"));
    assert_eq!([suite.read("a.py"), suite.read("b.py")], [source.clone(), source + "# mine\n"]);
    assert!(!fixes.report().contains("class=\"written\""));
}

#[test]
fn an_untraced_locator_stays_listed_until_its_search_is_changed() {
    let mut finding = sure("t.py:2", "#a", "#b");
    finding["files"] = json!([{"file": "t.py", "hash": "of an earlier text"}]);
    let suite = Suite::new(&[("t.py", &format!("# edited\n{}", searching(&["os.environ['CSS']"])))]);
    let suite = suite.failed("a", &[finding]);
    assert_eq!(suite.listed("status"), ["untraced"]);
    suite.write("t.py", &searching(&["'#c'"]));
    assert!(suite.listed("status").is_empty());
}

#[test]
fn a_memory_with_a_gap_is_no_clean_bill() {
    let is_clean = |suite: &Suite| {
        let fixes = suite.fixes();
        assert_eq!(fixes.is_complete(), fixes.report().contains("No locator is known to be broken"));
        fixes.is_complete()
    };
    let whole = || Suite::new(&[]).passed("a", 1, "#a", "misses", json!({}));
    assert!(is_clean(&whole()));
    assert!(!is_clean(&Suite::new(&[]).failed("never-passed", &[])));
    assert!(!is_clean(&whole().passed("b", 1, "#b", "sightings", json!({"page": "deadbeef"}))));
    let damaged = whole();
    damaged.write(".elkweri/locators/b/b.json", "{");
    assert!(!is_clean(&damaged));
}

#[test]
fn a_later_run_that_found_the_element_gone_outweighs_a_repair() {
    let mut gone = unsure("t.py:2", "#a", &[]);
    (gone["verdict"], gone["run"]) = (json!("gone"), json!(3));
    let suite = Suite::new(&[("t.py", &searching(&["'#a'"]))]).failed("a", &[sure("t.py:2", "#a", "#b")]);
    assert_eq!(suite.failed("b", &[gone]).listed("status"), ["gone"]);
}

#[cfg(feature = "cli")]
#[test]
fn a_review_writes_what_was_accepted_and_its_report_tells_what_is_left() {
    let suite = Suite::new(&[
        ("src/t.py", &searching(&["'#a'", "'#b'", "'#c'", "'#d'"])),
        ("answers", "what\n7\n2\ns\n"),
    ]);
    let open = [("2", "#a"), ("3", "#b"), ("4", "#c")]
        .map(|(line, old)| unsure(&format!("src/t.py:{line}"), old, &["#x", "<y>"]));
    let suite = suite.failed("a", &open).failed("b", &[sure("src/t.py:5", "#d", "#e")]);
    std::fs::rename(suite.path().join(".elkweri"), suite.path().join("my memory")).unwrap();
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_elkweri"))
        .args(["fix", "src", "--review", "--report", "report.html"])
        .env("ELKWERI_DIR", "my memory")
        .current_dir(suite.path())
        .stdin(std::fs::File::open(suite.path().join("answers")).unwrap())
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(said.ends_with("1 fixed, 2 left for you, and 1 more can be fixed with `--write`\n"), "{said}");
    assert_eq!(suite.read("src/t.py"), searching(&["'<y>'", "'#b'", "'#c'", "'#d'"]));

    let report = elkweri::Document::parse_html(&suite.read("report.html")).unwrap();
    let texts = |query: &str| report.select(query).unwrap().texts();
    assert_eq!(texts("page // x('.status')"), ["unsure", "unsure", "repaired", "written"]);
    assert_eq!(texts("page // x('.written') // x('.new')"), ["<y>"]);
    let commands = texts("page // x('.command')");
    assert!(
        commands.iter().all(|command| command.contains("='my memory'") && command.contains("fix src --"))
    );
    assert_eq!(commands.len(), 5);
}

#[test]
fn a_namesake_does_not_stand_in_for_a_data_file_that_is_ignored() {
    let source = searching(&["L['sow']"]) + "L = json.load(open('loc.json'))";
    let data = "{\"sow\": \"#sow\"}";
    let files = [("t.py", &*source), ("loc.json", data), ("app/loc.json", data), (".ignore", "/loc.json")];
    assert_eq!(Suite::new(&files).failed("a", &[sure("t.py:2", "#sow", "#plant")]).listed("file"), ["t.py"]);
}

#[test]
#[cfg(unix)]
fn a_data_file_that_is_a_link_is_left_alone_with_that_reason() {
    let source = searching(&["L['sow']"]) + "L = json.load(open('loc.json'))";
    let suite = Suite::new(&[("t.py", &source), ("app/real.json", "{\"sow\": \"#sow\"}")]);
    std::os::unix::fs::symlink("app/real.json", suite.path().join("loc.json")).unwrap();
    let suite = suite.failed("a", &[sure("t.py:2", "#sow", "#plant")]);
    assert_eq!(suite.listed("status"), ["untraced"]);
    assert!(suite.listed("reason")[0].as_str().unwrap().contains("is a link or has over 2 MiB"));
}

#[test]
fn an_entry_that_the_code_does_not_ask_for_is_left_alone() {
    let source = searching(&["L['form']['sow']"]) + "L = json.load(open('loc.json'))";
    let mended = |asked: &str| {
        let data = json!({"form": {"sow": asked}, "basket": {"count": "#sow"}}).to_string();
        let files = [("t.py", &*source), ("loc.json", &*data)];
        Suite::new(&files).failed("a", &[sure("t.py:2", "#sow", "#plant")]).listed("file")
    };
    assert_eq!(mended("#sow"), ["loc.json"]);
    assert_eq!(mended("#plant"), [""; 0]);
}
