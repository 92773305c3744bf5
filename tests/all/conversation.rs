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
    let queries = links
        .as_array()
        .unwrap()
        .iter()
        .filter(|link| *link == "query")
        .map(|_| Query::css("a").unwrap())
        .collect();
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
                let script = command["script"].as_str().unwrap_or_default();
                let kinds = [
                    ("\"frames\":true", "explain"),
                    ("return survey(", "search"),
                    (").aim(", "aim"),
                    (").verdict(", "verdict"),
                    (").enter(", "enter"),
                    (").read(", "read"),
                    (").fill(", "fill"),
                ];
                let name = kinds
                    .iter()
                    .find(|(mark, _)| script.contains(mark))
                    .map_or(command["command"].as_str().unwrap(), |own| own.1);
                log.push(name.to_owned());
                serde_json::from_value(browser(name)).unwrap()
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
    let twice = "search aim actions alert verdict search aim actions alert verdict => null";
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
