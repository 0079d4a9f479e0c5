//! Shapes on which the first, greedy pass goes wrong, at sizes that only the constructive search can take.

use std::time::Duration;

use strongline::formats::{ReadOptions, Source, read_problem};
use strongline::{Planner, Problem};

/// A problem under `inside`, with `model` for its other keys.
fn problem(horizon: usize, model: &str, facts: impl IntoIterator<Item = String>) -> Problem {
    let facts: Vec<String> = facts.into_iter().map(|goal| format!(r#"{{"tokens": {{"goal": {{{goal}}}}}}}"#)).collect();
    let text = format!(
        r#"{{"format": "strongline-problem/1", "horizon": {horizon}, "boundary": "inside", {model}, "facts": [{}]}}"#,
        facts.join(",")
    );
    read_problem(&[Source::new("shape.json", text)], &ReadOptions::default()).unwrap().problem
}

fn goal(timeline: &str, value: &str, arguments: &[usize]) -> String {
    format!(r#""timeline": "{timeline}", "value": "{value}", "arguments": {arguments:?}"#)
}

fn initially(timeline: &str, value: &str, arguments: &[usize]) -> String {
    goal(timeline, value, arguments) + r#", "start": [0, 0]"#
}

/// The numbers from 1 to 100, in no order.
fn scattered() -> impl Iterator<Item = usize> {
    (1..=100).map(|number| number * 37 % 101)
}

#[track_caller]
fn assert_constructed(problem: &Problem) {
    let planner = Planner::default().timeout(Duration::from_secs(120));
    assert!(planner.solve(problem).unwrap().plan().is_some());
    assert_eq!(planner.statistics().deciding_engines().collect::<Vec<_>>(), ["constructive search"]);
}

#[test]
fn a_battery_is_charged_while_enough_is_left_to_reach_the_charger() {
    let model = r#"
        "types": [{"name": "place", "range": [0, 100]}],
        "resources": [{"name": "Battery", "level": [0, 20]}],
        "timelines": [{"name": "Drone", "values": [
            {"name": "At", "duration": [1, null], "parameters": ["place"],
             "next": ["Fly", {"value": "Charge", "from": [0]}, {"value": "Snap", "from": ["?p"], "to": ["?p"]}]},
            {"name": "Fly", "duration": [10, 15], "end": "uncontrollable", "next": ["At"]},
            {"name": "Charge", "duration": [20, 30], "end": "uncontrollable", "next": [{"value": "At", "to": [0]}]},
            {"name": "Snap", "duration": [2, 4], "end": "uncontrollable", "parameters": ["place"],
             "next": [{"value": "At", "from": ["?p"], "to": ["?p"]}]}]}],
        "synchronizations": [
            {"when": {"timeline": "Drone", "value": "Fly"}, "any": [{
                "tokens": {"u": {"resource": "Battery", "effect": "consumption", "amount": 4}},
                "relations": [{"from": "self", "is": "equals", "to": "u"}]}]},
            {"when": {"resource": "Battery", "effect": "production"}, "any": [{
                "tokens": {"c": {"timeline": "Drone", "value": "Charge", "exclusive": true}},
                "relations": [{"from": "self", "is": "equals", "to": "c"}]}]}]"#;
    let snaps = scattered().map(|place| goal("Drone", "Snap", &[place]));
    assert_constructed(&problem(11_000, model, snaps.chain([initially("Drone", "At", &[0])])));
}

#[test]
fn jobs_are_grouped_where_changeovers_would_take_too_long() {
    let model = r#"
        "types": [{"name": "job", "range": [1, 100]}, {"name": "colour", "range": [0, 3]}],
        "timelines": [
            {"name": "Paint", "values": [
                {"name": "Loaded", "duration": [1, null], "parameters": ["colour"], "next": ["Change"]},
                {"name": "Change", "duration": [30, 50], "end": "uncontrollable", "next": ["Loaded"]}]},
            {"name": "Booth", "values": [
                {"name": "Idle", "duration": [1, null], "next": ["Spray"]},
                {"name": "Spray", "duration": [5, 9], "end": "uncontrollable", "parameters": ["job", "colour"],
                 "next": ["Idle"]}]}],
        "synchronizations": [{"when": {"timeline": "Booth", "value": "Spray", "arguments": ["?j", "?c"]}, "any": [{
            "tokens": {"p": {"timeline": "Paint", "value": "Loaded", "arguments": ["?c"]}},
            "relations": [{"from": "self", "is": "during", "to": "p"}]}]}]"#;
    assert_constructed(&problem(1_600, model, (1..=100).map(|job| goal("Booth", "Spray", &[job, job % 4]))));
}

#[test]
fn stops_along_a_line_are_visited_on_the_way() {
    let model = r#"
        "types": [{"name": "place", "range": [0, 100]}],
        "timelines": [
            {"name": "Base", "values": [
                {"name": "At", "duration": [1, null], "parameters": ["place"], "next": [
                    {"value": "Go", "from": ["?a"], "to": ["?b"], "where": ["?b <= ?a + 1", "?b >= ?a - 1"]}]},
                {"name": "Go", "duration": [5, 9], "end": "uncontrollable", "parameters": ["place"],
                 "next": [{"value": "At", "from": ["?b"], "to": ["?b"]}]}]},
            {"name": "Drill", "values": [
                {"name": "Idle", "duration": [1, null], "next": ["Take"]},
                {"name": "Take", "duration": [3, 5], "end": "uncontrollable", "parameters": ["place"], "next": ["Idle"]}]}],
        "synchronizations": [{"when": {"timeline": "Drill", "value": "Take", "arguments": ["?p"]}, "any": [{
            "tokens": {"a": {"timeline": "Base", "value": "At", "arguments": ["?p"]}},
            "relations": [{"from": "self", "is": "during", "to": "a"}]}]}]"#;
    let samples = scattered().map(|place| goal("Drill", "Take", &[place]));
    assert_constructed(&problem(4_000, model, samples.chain([initially("Base", "At", &[0])])));
}

/// A resource passes from one token to the next at an uncertain time. The validator must see that with no SMT solver.
#[test]
fn a_jig_is_held_across_an_uncertain_end() {
    let holds = |unit: usize, value: &str| {
        format!(
            r#"{{"when": {{"timeline": "U{unit}", "value": "{value}"}}, "any": [{{
                "tokens": {{"u": {{"resource": "Jig", "effect": "requirement", "amount": 1}}}},
                "relations": [{{"from": "self", "is": "equals", "to": "u"}}]}}]}}"#
        )
    };
    let stages = r#"[
        {"name": "Raw", "duration": [0, null], "next": ["Build"]},
        {"name": "Build", "duration": [20, 40], "end": "uncontrollable", "next": ["Wait"]},
        {"name": "Wait", "duration": [5, 30], "next": ["Done"]},
        {"name": "Done", "duration": [1, null]}]"#;
    let timelines: Vec<_> = (0..40).map(|unit| format!(r#"{{"name": "U{unit}", "values": {stages}}}"#)).collect();
    let rules: Vec<_> = (0..40).flat_map(|unit| [holds(unit, "Build"), holds(unit, "Wait")]).collect();
    let model = format!(
        r#""resources": [{{"name": "Jig", "capacity": 3}}], "timelines": [{}], "synchronizations": [{}]"#,
        timelines.join(","),
        rules.join(",")
    );
    let units = (0..40).map(|unit| format!("U{unit}"));
    assert_constructed(&problem(
        1_000,
        &model,
        units.flat_map(|unit| [initially(&unit, "Raw", &[]), goal(&unit, "Done", &[])]),
    ));
}
