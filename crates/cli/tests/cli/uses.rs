//! Uses of resources that follow the points of tokens.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const BRACKETED: &str = "cases/uses/bracketed.ddl";

fn point(token: &Value, side: &str) -> Value {
    json!({"timeline": "Cam", "token": token, "side": side})
}

/// A sandbox with a result for the bracketed use in `plan.json`, and that result.
fn solved() -> (Sandbox, Value) {
    let sandbox = Sandbox::new();
    let ran = sandbox.run(&format!("solve {BRACKETED} --format json --jobs 1")).exits(0);
    sandbox.write("plan.json", &ran.output);
    (sandbox, ran.json())
}

#[test]
fn a_use_runs_from_one_start_to_an_uncertain_end() {
    let sandbox = Sandbox::new();
    for flags in ["", "--no-pruning", "--solver yices", "--strategy monolithic --horizon 14", "--minimize horizon"] {
        let ran = sandbox.run(&format!("solve {BRACKETED} --format json {flags}")).exits(0);
        let (result, tokens) = (ran.json(), ran.json()["timelines"][0]["tokens"].clone());
        let (from, until) = (&result["uses"][0]["from"], &result["uses"][0]["until"]);
        assert_eq!([from, until], [&point(&from["token"], "start"), &point(&until["token"], "end")], "{flags}");
        let value = |point: &Value| &tokens[point["token"].as_u64().unwrap() as usize]["value"];
        assert!(value(from) == "Shoot" && value(until).as_str().unwrap().ends_with("Send"), "{result}");
        sandbox.write("plan.json", ran.output);
        sandbox.run(&format!("validate {BRACKETED} --plan plan.json")).exits(0);
    }
}

#[test]
fn a_plan_with_such_a_use_is_simulated_and_shown() {
    let (sandbox, mut result) = solved();
    let words = "requirement of 1 from the start of Cam.Shoot #2 to the end of Cam.";
    sandbox.run(&format!("simulate {BRACKETED} --plan plan.json")).exits(0).prints("Holds");
    sandbox.run(&format!("validate {BRACKETED} --plan plan.json --format html")).exits(0).prints(words);
    result.as_object_mut().unwrap().remove("uses");
    sandbox.write("bare.json", result.to_string());
    sandbox.run(&format!("validate {BRACKETED} --plan bare.json")).exits(0).prints(words);
    sandbox.run(&format!("simulate {BRACKETED} --plan bare.json")).exits(0).prints("Holds");
}

#[test]
fn a_listed_use_is_judged_as_it_is_written() {
    let (sandbox, result) = solved();
    let validate = |key: &str, time: Value| {
        let mut edited = result.clone();
        edited["uses"][0][key] = time;
        sandbox.write("edited.json", edited.to_string());
        sandbox.run(&format!("validate {BRACKETED} --plan edited.json"))
    };
    let tokens = &result["timelines"][0]["tokens"];
    validate("from", tokens[1]["start"][0].clone()).exits(0);
    validate("until", tokens[3]["end"][1].clone()).exits(1).prints("does not hold");
    validate("until", json!(101)).exits(2).says("101 is not a time from 0 to the horizon");
    validate("until", point(&json!(3), "start"))
        .exits(2)
        .says("its end may be a number, or the end of a token of Cam.");
    validate("until", point(&json!(9), "end")).exits(2).says("there is no position 9");
    validate("until", point(&json!(3), "ned")).exits(2).says("`ned`");
    validate("until", json!([1, 2])).exits(2).says("a number, or an object for the point of a token");
    validate("until", Value::Null).exits(2).says("`until` may not be `null`");
    validate("fixed", json!([1, 2])).exits(2).says("`from` does not go with `fixed`");
}

/// A press cools for 2 after its uncertain work. It is wanted twice, on a rig that takes one at a time.
fn cooling(horizon: u32) -> String {
    let press = |name| json!({"name": name, "values": [{"name": "Work", "duration": [3, 5], "end": "uncontrollable"}]});
    let rule = |name| {
        json!({"when": {"timeline": name, "value": "Work"}, "any": [{
            "tokens": {"u": {"resource": "Rig", "effect": "requirement", "amount": 1}},
            "relations": [{"from": "self", "is": "starts", "to": "u", "bounds": [[2, 2]]}]}]})
    };
    let goal = |name| json!({"tokens": {"g": {"timeline": name, "value": "Work"}}});
    let (names, resources) = (["A", "B"], [json!({"name": "Rig", "capacity": 1})]);
    let problem = json!({"format": "strongline-problem/1", "horizon": horizon, "boundary": "inside", "resources": resources,
        "timelines": names.map(press), "synchronizations": names.map(rule), "facts": names.map(goal)});
    problem.to_string()
}

#[test]
fn an_offset_counts_against_the_resource() {
    let sandbox = Sandbox::new();
    for flags in ["", "--no-pruning", "--strategy incremental"] {
        sandbox.write("short.json", cooling(11));
        sandbox.run(&format!("solve short.json {flags}")).exits(1);
        sandbox.write("enough.json", cooling(12));
        let result = sandbox.run(&format!("solve enough.json --format json {flags}")).exits(0).json();
        assert_eq!(result["uses"][0]["until"]["offset"], 2);
    }
    sandbox.run("solve enough.json").exits(0).prints("to 2 after the end of A.Work #1");
}

#[test]
fn a_use_that_is_pinned_to_commanded_times_stays_fixed() {
    let sandbox = Sandbox::new();
    sandbox.write("certain.json", cooling(20).replace("uncontrollable", "controllable"));
    let ran = sandbox.run("solve certain.json --format json").exits(0);
    assert!(ran.json()["uses"].as_array().unwrap().iter().all(|each| each["fixed"].is_array()), "{ran:?}");
    sandbox.write("plan.json", ran.output);
    sandbox.run("validate certain.json --plan plan.json").exits(0);
}
