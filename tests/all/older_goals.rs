//! The deprecated goals of a search, and the bridge's call for them, as they were released.
#![allow(deprecated)]

use elkweri::live::{Context, Goal, Search, Step};
use elkweri::{Interface, Query};
use serde_json::{Value, json};

fn search(goal: Goal) -> Search {
    Search::new(vec![Query::css("a").unwrap()], Context::Driver, goal)
}

fn after(goal: Goal, reply: Value) -> Step {
    search(goal).step(Some(&reply.to_string())).unwrap()
}

fn inspected(goal: Goal, inspection: Value) -> Step {
    after(goal, json!({"carried": [0], "inspected": [inspection]}))
}

fn wait(awaited: &str) -> Step {
    Step::Wait { awaited: awaited.to_owned() }
}

#[test]
fn a_goal_of_one_waits_for_exactly_one_match() {
    for goal in [Goal::One, Goal::Click, Goal::Fill] {
        assert!(matches!(search(goal).step(None), Ok(Step::Script { .. })));
        for carried in [json!([]), json!([0, 1])] {
            assert_eq!(after(goal, json!({"carried": carried})), wait("exactly one match of `a`"));
        }
    }
    assert!(
        matches!(after(Goal::One, json!({"carried": [0]})), Step::Found { elements, .. } if elements == [0])
    );
}

#[test]
fn an_action_waits_until_nothing_is_in_its_way() {
    for (inspection, awaited) in [
        (json!({"hidden": true, "disabled": true}), "`a` to be shown"),
        (json!({"disabled": true}), "`a` to be enabled"),
        (json!({"readOnly": true}), "`a` to be a field that can be edited"),
        (json!({"moving": true}), "`a` to stop moving"),
        (json!({"cover": ["", "", ""]}), "`a` to come into the window"),
        (json!({"cover": ["div", "veil", ""]}), "`a` to be no longer covered by <div id=\"veil\">"),
    ] {
        assert_eq!(inspected(Goal::Click, inspection.clone()), wait(awaited));
        assert_eq!(inspected(Goal::Fill, inspection), wait(awaited));
    }
}

#[test]
fn a_match_that_was_not_inspected_is_asked_for_three_times() {
    assert!(matches!(after(Goal::Click, json!({"carried": [0], "turn": 2})), Step::Script { .. }));
    assert_eq!(after(Goal::Click, json!({"carried": [0], "turn": 3})), wait("the page to stop changing"));
}

#[test]
fn a_match_says_how_to_click_it_and_how_to_select_its_text() {
    let advice = |goal, inspection| match inspected(goal, inspection) {
        Step::Found { by_pointer, selecting_keys, .. } => (by_pointer, selecting_keys),
        other => panic!("{other:?}"),
    };
    assert_eq!(advice(Goal::Click, json!({"indirect": true})), (true, Some("\u{E009}a".to_owned())));
    assert_eq!(advice(Goal::Fill, json!({"mac": true})), (false, Some("\u{E03D}a".to_owned())));
    assert_eq!(advice(Goal::Fill, json!({"kind": "Date"})), (false, None));
}

#[test]
fn what_is_hidden_or_missing_is_gone() {
    assert_eq!(inspected(Goal::Gone, json!({})), wait("`a` to be gone"));
    assert!(matches!(inspected(Goal::Gone, json!({"hidden": true})), Step::Found { .. }));
    assert!(matches!(after(Goal::Gone, json!({})), Step::Found { elements, .. } if elements.is_empty()));
}

#[test]
fn the_bridge_takes_a_search_step_by_step_and_explains_it() {
    let live = |goal: &str, reply: Option<Value>, explain: bool| {
        let request = json!({
            "call": "live", "chain": [{"language": "css", "text": "a"}], "context": "driver",
            "goal": goal, "reply": reply.map(|reply| reply.to_string()), "explain": explain,
        });
        let answer = elkweri::bridge::call(&request.to_string(), b"", Interface::Java);
        serde_json::from_str::<Value>(&answer).unwrap()["ok"].take()
    };
    assert_eq!(live("find", None, false), json!({"step": "driver", "by": "css selector", "value": "a"}));
    assert_eq!(live("click", None, false)["step"], "script");
    assert_eq!(
        live("fill", Some(json!({"carried": [0], "inspected": [{}]})), false),
        json!({"step": "found", "elements": [0], "by_pointer": false, "selecting_keys": "\u{E009}a"})
    );
    assert_eq!(live("one", None, true), search(Goal::One).explanation_script());
    let page = json!({"snapshot": {"rows": [{}, {"parent": 0, "name": "a"}]}});
    let explained = |goal| live(goal, Some(page.clone()), true).as_str().unwrap().to_owned();
    assert!(explained("one").starts_with("the page now has <a>"), "{}", explained("one"));
    assert!(explained("gone").contains("found 1"), "{}", explained("gone"));
}
