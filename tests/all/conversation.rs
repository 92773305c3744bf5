//! The task, against a scripted browser.

use std::time::Duration;

use elkweri::live::task::{Next, Reply, Request, Task};
use elkweri::{Interface, Query};
use serde_json::{Value, json};

const ONE: &str = r#"{"carried":[0]}"#;
const POINT: &str = r#"{"point":[5,6]}"#;
const LANDED: &str = r#"{"guarded":true,"landed":true}"#;

fn said(text: &str) -> Value {
    json!({"value": text, "elements": ["e"]})
}

fn error(name: &str) -> Value {
    json!({"error": name, "message": name})
}

/// Each command gets the browser's reply to its name. It gives the names in their order, and then the outcome.
fn talk(call: Value, links: Value, mut browser: impl FnMut(&str) -> Value) -> String {
    converse(call, links, |name, _| browser(name))
}

/// The same, for a browser that also reads the command.
fn converse(call: Value, links: Value, mut browser: impl FnMut(&str, &Value) -> Value) -> String {
    let paths = [&links, &call["target"]["links"]].into_iter().filter_map(Value::as_array);
    let queries = paths.flatten().filter(|link| *link == "query").map(|_| Query::css("a").unwrap()).collect();
    let mut request = json!({"path": {"context": "driver", "links": links}, "timeout": 0.1});
    request.as_object_mut().unwrap().extend(call.as_object().unwrap().clone());
    let mut task = Task::new(Request::parse(request).unwrap(), queries, Interface::Rust).unwrap();
    let (mut reply, mut elapsed, mut log) = (Reply::default(), Duration::ZERO, Vec::new());
    loop {
        reply = match task.resume(reply, elapsed).unwrap() {
            Next::Sleep { seconds } => {
                elapsed += Duration::from_secs_f64(seconds);
                Reply::default()
            }
            Next::Send(command) => {
                let command = json!(command);
                let call = command["script"]
                    .as_str()
                    .and_then(|script| script.lines().next_back())
                    .unwrap_or_default();
                let kinds = [
                    ("\"frames\":true", "explain"),
                    ("return survey(", "search"),
                    (").aimAfter(", "search"),
                    (").aim(", "aim"),
                    (").verdict(", "verdict"),
                    (").enter(", "enter"),
                    (").read(", "read"),
                    (").age(", "age"),
                    (").fileField(", "field"),
                    (").fill(", "fill"),
                    (").select(", "select"),
                    (").focus(", "focus"),
                    (").blur(", "blur"),
                    (").insert(", "insert"),
                    (").strike(", "strike"),
                    (").dropFiles(", "drop"),
                    (").attach(", "attach"),
                ];
                let name = kinds
                    .iter()
                    .find(|(mark, _)| call.contains(mark))
                    .map_or(command["command"].as_str().unwrap(), |(_, name)| name);
                log.push(name.to_owned());
                serde_json::from_value(browser(name, &command)).unwrap()
            }
            Next::Done { value, .. } => return format!("{} => {value}", log.join(" ")),
            Next::Fail { kind, message } => return format!("{} => {kind:?}: {message}", log.join(" ")),
        };
    }
}

/// A page on which all goes well, but for the first replies of that name.
fn page(odd: &'static str, replies: Vec<Value>) -> impl FnMut(&str) -> Value {
    let mut replies = replies.into_iter();
    move |name| {
        (name == odd).then(|| replies.next()).flatten().unwrap_or_else(|| match name {
            "search" => said(ONE),
            "aim" => said(POINT),
            "verdict" => said(LANDED),
            "enter" => said(r#"{"isFrame":true,"isTop":true}"#),
            "alert" => error("NoAlertPresentException"),
            _ => json!({}),
        })
    }
}

fn click(browser: impl FnMut(&str) -> Value) -> String {
    talk(json!({"call": "click"}), json!(["query"]), browser)
}

#[test]
fn a_click_is_one_press_and_a_verdict() {
    assert_eq!(click(page("", vec![])), "search aim actions alert verdict => null");
    assert_eq!(
        click(page("search", vec![said(&format!("{ONE}\n{POINT}"))])),
        "search actions alert verdict => null"
    );
}

#[test]
fn a_press_is_repeated_only_if_it_was_stopped_or_refused() {
    let twice = "search aim actions alert verdict aim actions alert verdict => null";
    assert_eq!(click(page("verdict", vec![said(r#"{"guarded":true,"cover":["div","veil",""]}"#)])), twice);
    assert_eq!(click(page("verdict", vec![json!({})])), "search aim actions alert verdict => null");
    assert_eq!(
        click(page("actions", vec![error("WebDriverException")])),
        "search aim actions => Driver: WebDriverException"
    );
    assert!(
        click(page("verdict", vec![said(r#"{"guarded":true}"#)]))
            .ends_with("Refused: `a` did not hear the click")
    );
}

#[test]
fn no_script_dismisses_the_alert_that_a_click_opened() {
    assert_eq!(click(page("alert", vec![json!({})])), "search aim actions alert => null");
    let in_frame =
        talk(json!({"call": "click"}), json!(["query", "frame", "query"]), page("alert", vec![json!({}); 2]));
    assert_eq!(in_frame, "search enter frame search aim actions alert alert window => null");
}

#[test]
fn a_passing_fault_is_tried_again_and_a_lasting_one_is_not() {
    let count =
        |replies| talk(json!({"call": "count", "timeout": 0}), json!(["query"]), page("search", replies));
    let passing = vec![
        json!({}),
        error("StaleElementReferenceError"),
        error("JavascriptException"),
        error("ScriptTimeout"),
    ];
    assert_eq!(count(passing), "search search search search search => 1");
    assert_eq!(
        count(vec![error("InvalidSessionIdException")]),
        "search => Driver: InvalidSessionIdException"
    );
    assert!(
        count(vec![error("UnhandledAlertException")]).starts_with("search => Alert: an alert is in the way")
    );
    assert!(count(vec![json!({}); 99]).ends_with("Timeout: waited 0 s for the page to answer"));
}

#[test]
fn the_driver_leaves_a_frame_after_each_try() {
    let log = talk(
        json!({"call": "expect", "that": "text", "wanted": "b"}),
        json!(["query", "frame", "query"]),
        page("read", vec![said(r#"["a"]"#); 99]),
    );
    assert_eq!(log.matches("enter frame").count(), log.matches("alert frame").count());
    assert!(log.ends_with(r#"explain alert frame => Assertion: waited 0.1 s for `a` within the frame `a` to have the text "b", but it has "a""#), "{log}");
}

#[test]
fn a_box_is_clicked_once_though_its_state_never_comes() {
    let log = talk(
        json!({"call": "check", "checked": true}),
        json!(["query"]),
        page("read", vec![said("[false]"); 99]),
    );
    assert_eq!(log.matches("actions").count(), 1);
    assert!(log.ends_with("to be checked after its click"), "{log}");
}

#[test]
fn a_request_that_makes_no_sense_is_refused_before_any_command() {
    for call in [
        json!({"call": "press", "key": "Shift+"}),
        json!({"call": "expect", "that": "text"}),
        json!({"call": "click", "timeout": -1}),
    ] {
        let mut request = json!({"path": {"context": "driver", "links": ["query"]}});
        request.as_object_mut().unwrap().extend(call.as_object().unwrap().clone());
        assert!(
            Task::new(Request::parse(request).unwrap(), vec![Query::css("a").unwrap()], Interface::Rust)
                .is_err(),
            "{call}"
        );
    }
}

/// Every error of the WebDriver specification.
const ERRORS: [&str; 28] = [
    "detached shadow root",
    "element click intercepted",
    "element not interactable",
    "insecure certificate",
    "invalid argument",
    "invalid cookie domain",
    "invalid element state",
    "invalid selector",
    "invalid session id",
    "javascript error",
    "move target out of bounds",
    "no such alert",
    "no such cookie",
    "no such element",
    "no such frame",
    "no such shadow root",
    "no such window",
    "script timeout",
    "session not created",
    "stale element reference",
    "timeout",
    "unable to capture screen",
    "unable to set cookie",
    "unexpected alert open",
    "unknown command",
    "unknown error",
    "unknown method",
    "unsupported operation",
];

/// The commands that the page can hear.
const INPUTS: [&str; 11] =
    ["actions", "click", "keys", "fill", "select", "focus", "blur", "insert", "strike", "drop", "attach"];

fn actions(links: &Value) -> Vec<Value> {
    vec![
        json!({"call": "click"}),
        json!({"call": "click", "button": "right", "modifiers": ["Shift"], "force": true}),
        json!({"call": "dblclick"}),
        json!({"call": "hover"}),
        json!({"call": "check", "checked": true}),
        json!({"call": "drag_to", "target": {"context": "driver", "links": links}}),
        json!({"call": "fill", "text": "tea"}),
        json!({"call": "press", "key": "Control+a"}),
        json!({"call": "press", "key": "CapsLock"}),
        json!({"call": "press_sequentially", "text": "ab\tcd"}),
        json!({"call": "select_option", "options": [{"any": "tea"}]}),
        json!({"call": "set_input_files", "files": ["/menu.txt"]}),
        json!({"call": "set_input_files", "files": []}),
        json!({"call": "focus"}),
        json!({"call": "blur"}),
    ]
}

/// The conversation and its inputs, if the command at one place gets that reply. It is the worst case: each input
/// reaches the page even so, and makes it load another.
fn disturbed(call: &Value, links: &Value, aim: &str, fault: Option<(usize, &Value)>) -> (String, Vec<Value>) {
    let (mut place, mut inputs) = (0, Vec::new());
    let mut calm = page("", vec![]);
    let log = converse(call.clone(), links.clone(), |name, command| {
        if INPUTS.contains(&name) {
            inputs.push(command.clone());
        }
        place += 1;
        match (name, fault) {
            (_, Some((faulty, reply))) if faulty + 1 == place => reply.clone(),
            ("aim", _) => said(aim),
            ("age", _) => said("0"),
            ("read", _) => said("[true]"),
            ("field", _) => said(r#"{"hasFiles":true}"#),
            ("fill", _) => said(r#"{"kept":{"text":"old"}}"#),
            ("select" | "focus" | "blur", _) => said("{}"),
            _ => calm(name),
        }
    });
    (log, inputs)
}

#[test]
fn no_input_is_sent_twice_whichever_command_fails_with_whichever_error() {
    let lost = json!({"error": "OSError", "message": "the connection was lost", "foreign": true});
    let faults: Vec<_> = ERRORS.into_iter().map(error).chain([lost, json!({})]).collect();
    // In a frame, a plain click is the driver's own.
    let framed = (json!(["query", "frame", "query"]), r#"{"point":[5,6],"offset":[0,0]}"#);
    for (links, aim) in [(json!(["query"]), POINT), framed] {
        for call in actions(&links) {
            let (log, sent) = disturbed(&call, &links, aim, None);
            let (commands, outcome) = log.split_once(" => ").unwrap();
            assert!(!sent.is_empty() && matches!(outcome, "null" | "[]"), "{call}: {log}");
            for place in 0..commands.split(' ').count() {
                for fault in &faults {
                    let (log, inputs) = disturbed(&call, &links, aim, Some((place, fault)));
                    let is_repeated = (1..inputs.len()).any(|end| inputs[..end].contains(&inputs[end]));
                    assert!(!is_repeated, "{call} with {fault} at {place}: {log}");
                    let mut from_input = log.split(' ').skip_while(|name| !INPUTS.contains(name));
                    assert!(
                        !from_input.any(|name| name == "search"),
                        "{call} with {fault} at {place}: {log}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_stale_field_is_searched_again_only_on_a_page_that_is_older_than_the_input() {
    let fill = |age: &'static str| {
        let mut browser = page("fill", vec![error("stale element reference"), said("{}")]);
        talk(json!({"call": "fill", "text": "tea"}), json!(["query"]), move |name| {
            if name == "age" { said(age) } else { browser(name) }
        })
    };
    assert_eq!(fill("900"), "search fill age search fill => null");
    assert_eq!(fill("0"), "search fill age => Driver: stale element reference");
}

#[test]
fn the_common_actions_take_few_round_trips() {
    let log = talk(json!({"call": "fill", "text": "tea"}), json!(["query"]), page("fill", vec![said("{}")]));
    assert_eq!(log, "search fill => null");
    let checked = said(r#"{"guarded":true,"landed":true,"checked":"true"}"#);
    let log =
        talk(json!({"call": "check", "checked": true}), json!(["query"]), page("verdict", vec![checked]));
    assert_eq!(log, "search aim actions alert verdict => null");
}
