//! `validate` and `simulate`.

use serde_json::json;

use crate::sandbox::Sandbox;

/// Bake takes from 4 to 6, and Cool, which must last from 2 to 10, ends as commanded.
const OVEN: &str = r#"{"format": "strongline-problem/1", "horizon": 9, "timelines": [{"name": "Oven", "values": [
    {"name": "Bake", "duration": [4, 6], "end": "uncontrollable", "next": ["Cool"]},
    {"name": "Cool", "duration": [2, 10]}]}]}"#;

fn oven(cool_until: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    let tokens = json!([{"value": "Bake"}, {"value": "Cool", "commanded_end": cool_until}]);
    sandbox.write("oven.json", OVEN);
    sandbox.write("plan.json", json!({"timelines": [{"name": "Oven", "tokens": tokens}]}).to_string());
    sandbox
}

#[test]
fn a_result_of_solve_is_a_plan_to_validate() {
    let sandbox = Sandbox::new();
    let piped = "strongline solve satellite.json --format json --stats | strongline validate satellite.json --plan -";
    sandbox.shell(piped).exits(0).prints("Margin 0");
    sandbox.run("solve satellite.json --horizon 50 --output plan.json").exits(0);
    sandbox.run("validate satellite.json --plan plan.json").says("--horizon 50");
    sandbox.run("validate satellite.json --plan plan.json --horizon 45").exits(1).prints("-in-view");
}

#[test]
fn a_strong_plan_has_a_margin() {
    let sandbox = oven(9);
    let result = sandbox.run("validate oven.json --plan plan.json --format json").exits(0).json();
    assert_eq!(result["verdict"], "strong");
    assert_eq!((&result["margin"]["value"], &result["margin"]["attained"]), (&json!(1), &json!(true)));
    let result = sandbox.run("validate oven.json --plan plan.json --format json --no-margin").exits(0).json();
    assert!(result.get("margin").is_none());
}

#[test]
fn a_failure_shows_the_outcome_that_breaks_the_plan() {
    let sandbox = oven(15);
    let result = sandbox.run("validate oven.json --plan plan.json --format json").exits(1).json();
    assert_eq!(result["verdict"], "not-strong");
    assert!(result["failure"]["outcome"][0]["tokens"][0]["end"].as_f64().unwrap() < 5.0);
    for (format, content) in [("text", "Oven.Cool"), ("svg", "<svg"), ("html", "<html")] {
        sandbox.run(&format!("validate oven.json --plan plan.json --format {format}")).exits(1).prints(content);
    }
}

#[test]
fn a_plan_for_another_problem_is_bad_input() {
    let sandbox = oven(9);
    for command in ["validate", "simulate"] {
        sandbox.run(&format!("{command} satellite.json --plan plan.json")).exits(2).prints_nothing().says("Oven");
    }
}

#[test]
fn simulation_is_seeded_and_needs_no_solver() {
    let simulate = |sandbox: &Sandbox, flags: &str| {
        let command = "own=$(command -v strongline); HOME=. XDG_DATA_HOME= PATH= $own simulate";
        sandbox.shell(&format!("{command} oven.json --plan plan.json --format json {flags}"))
    };
    assert_eq!(simulate(&oven(9), "--runs 8").exits(0).json()["outcomes"], 10);
    let fragile = oven(15);
    let failures = |seed| simulate(&fragile, &format!("--runs 500 --seed {seed}")).exits(1).json()["failures"].clone();
    assert_eq!(failures(1), failures(1));
    assert!((2..6).any(|seed| failures(seed) != failures(1)));
}

#[test]
fn simulation_takes_durations_from_a_file() {
    let sandbox = oven(15);
    for (duration, code) in [(5.5, 0), (4.5, 1)] {
        let durations = json!([{"timeline": "Oven", "token": 0, "duration": duration}]);
        sandbox
            .write("durations.json", json!({"format": "strongline-durations/1", "durations": durations}).to_string());
        sandbox.run("simulate oven.json --plan plan.json --durations durations.json").exits(code).prints("Bake");
    }
}

#[test]
fn a_plan_for_another_boundary_mode_draws_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.run("solve satellite.json --boundary inside --output plan.json").exits(0);
    sandbox.run("validate satellite.json --plan plan.json").says("try `--boundary inside`");
    assert_eq!(sandbox.run("validate satellite.json --plan plan.json --boundary inside").exits(0).errors, "");
}

#[test]
fn commands_that_differ_from_the_tokens_draw_a_warning() {
    let sandbox = Sandbox::new();
    let result = sandbox.run("solve satellite.json --format json").exits(0).json();
    let validate = |edit: fn(&mut Vec<serde_json::Value>)| {
        let mut edited = result.clone();
        edit(edited["commands"].as_array_mut().unwrap());
        sandbox.write("plan.json", edited.to_string());
        sandbox.run("validate satellite.json --plan plan.json").exits(0)
    };
    assert_eq!(validate(|commands| commands.reverse()).errors, "");
    validate(|commands| commands[1]["time"] = json!(0.5)).says("not one that the plan's tokens give");
    validate(|commands| commands.push(commands[0].clone())).says("not one that the plan's tokens give");
    validate(|commands| commands.truncate(1)).says("but `commands` does not");
}
