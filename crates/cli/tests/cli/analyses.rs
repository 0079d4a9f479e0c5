//! `explain`, `--minimize` and `--maximize` through the command, and the tutorial.

use std::fs;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, repository};

/// The exit code, and standard output followed by standard error.
fn run(folder: &Sandbox, arguments: &str) -> (i32, String) {
    let ran = folder.run(arguments);
    (ran.code.unwrap(), ran.output + &ran.errors)
}

fn with_case(name: &str) -> Sandbox {
    let folder = Sandbox::new();
    folder.write("problem.json", folder.read(&format!("cases/edge/{name}.json")));
    folder
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    let folder = Sandbox::new();
    let tutorial = fs::read_to_string(repository().join("docs/tutorial.md")).unwrap();
    let mut exits = Vec::new();
    for (label, body) in tutorial.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
        if let Some(file) = label.strip_prefix("json ") {
            folder.write(file, body);
            continue;
        }
        let (command, shown) = body.strip_prefix("$ strongline ").unwrap().split_once('\n').unwrap();
        let (exit, printed) = run(&folder, command);
        // A line of three dots ends what is shown.
        let is_shown = shown.strip_suffix("...\n").map_or(printed == shown, |start| printed.starts_with(start));
        assert!(is_shown, "`{command}` prints:\n{printed}");
        exits.push(exit);
    }
    assert_eq!(exits, [1, 1, 0, 0, 0, 0]);
    assert!(folder.read("report.html").contains("Kiln"));
}

#[test]
fn explanations_teach() {
    for (case, lesson) in [
        ("satellite-p3-h70", "Only 2 windows of Satellite.Visible are surely long enough"),
        ("too-rigid", "Oven.Cool cannot absorb the 4 units of uncertainty in its start"),
    ] {
        let (exit, printed) = run(&with_case(case), "explain problem.json");
        assert!(exit == 1 && printed.contains(lesson), "{printed}");
    }
}

#[test]
fn an_explanation_in_json_names_the_conflict() {
    let (exit, printed) = run(&with_case("exclusive-witness-short"), "explain problem.json --format json");
    let result: Value = printed.parse().unwrap();
    assert_eq!((exit, &result["conflict"]), (1, &json!(["initially-Craft", "two", "own-dump"])));
    let repairs = &result["explanation"]["repairs"];
    assert_eq!([&repairs["horizon"]["value"], &repairs["narrowing"]["percent"]], [&json!(16), &json!(50)]);
    assert_eq!((&result["minimal"], &result["explanation"]["failure"]), (&json!(true), &json!("uncertainty")));
}

#[test]
fn an_empty_conflict_names_the_production_that_stayed() {
    let folder = Sandbox::new();
    let overfill = json!({"tokens": {"fill": {"resource": "Tank", "effect": "production", "amount": 1}}});
    let problem = json!({"format": "strongline-problem/1", "horizon": 5, "facts": [overfill],
        "timelines": [{"name": "Pump", "values": [{"name": "Idle", "duration": [1, null]}]}],
        "resources": [{"name": "Tank", "level": [0, 3]}]});
    folder.write("problem.json", problem.to_string());
    let explained = folder.run("explain problem.json").exits(1);
    explained.prints("the timelines and the background below").prints("productions that are demanded: fill");
}

#[test]
fn a_plan_leaves_nothing_to_explain() {
    let (exit, printed) = run(&with_case("exclusive-witness"), "explain problem.json");
    assert!(exit == 0 && printed.starts_with("Nothing to explain"), "{printed}");
}

#[test]
fn a_minimized_result_validates_at_its_own_horizon() {
    let folder = with_case("satellite-p2-h46");
    let mut longer: Value = folder.read("problem.json").parse().unwrap();
    longer["horizon"] = json!(70);
    folder.write("problem.json", longer.to_string());

    assert_eq!(run(&folder, "solve problem.json --minimize horizon --output plan.json").0, 0);
    let result: Value = folder.read("plan.json").parse().unwrap();
    assert_eq!((&result["horizon"], &result["optimum"]["status"]), (&json!(46), &json!("attained")));
    assert_eq!(folder.run("validate problem.json --plan plan.json --format json").exits(0).json()["horizon"], 46);
    assert_eq!(run(&folder, "validate problem.json --plan plan.json --horizon 70").0, 1);
}

#[test]
fn flags_that_cannot_work_are_refused() {
    let folder = with_case("too-rigid");
    for flags in
        ["solve --minimize horizon --strategy monolithic", "solve --minimize margin", "explain --horizon-cap 1"]
    {
        assert_eq!(run(&folder, &format!("{flags} problem.json")).0, 2, "{flags}");
    }
}
