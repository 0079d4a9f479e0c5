//! What `explain` names as the cause, and how it shows a rule.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

fn explained(sandbox: &Sandbox, file: &str) -> Value {
    sandbox.run(&format!("explain {file} --format json")).exits(1).json()
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap()).collect()
}

#[test]
fn the_rigid_turn_is_blamed_and_the_ample_window_is_not() {
    let why = &explained(&Sandbox::new(), "cases/explain/rigid-turn.ddl")["explanation"];
    let ([finding], [warning]) = (&texts(&why["findings"])[..], &texts(&why["warnings"])[..]) else { panic!("{why}") };
    assert!(finding.starts_with("Mode.Turn cannot absorb the 4 units of uncertainty in its start, after Mode._Charge"));
    assert!(warning.starts_with("`Mode.Turn` can never follow `_Charge`"));
    assert_eq!(why["extremes"], "no-fixed-schedule");
}

#[test]
fn given_tokens_that_clash_are_the_conflict() {
    let sandbox = Sandbox::new();
    let result = explained(&sandbox, "cases/explain/clashing-facts.ddl");
    assert_eq!((&result["conflict"], &result["minimal"]), (&json!(["f1", "f3"]), &json!(true)));
    sandbox.run("explain cases/explain/clashing-facts.ddl").prints("given token \"f3\"").prints("`f1` and `f3` clash");

    // Any two of these fit, so `check` cannot tell.
    let given = |name: &str, value: &str| json!({"name": name, "tokens": {"t": {"timeline": "Lamp", "value": value, "given": true, "end": [0, 25]}}});
    let lamp = json!({"name": "Lamp", "values": [{"name": "On", "duration": [10, null], "next": ["On"]}]});
    let facts = ["a", "b", "c", "d"].map(|name| given(name, "On"));
    let problem = json!({"format": "strongline-problem/1", "horizon": 50, "timelines": [lamp], "facts": facts});
    sandbox.write("three.json", problem.to_string());
    assert_eq!(explained(&sandbox, "three.json")["conflict"], json!(["a", "b", "c"]));
}

#[test]
fn endless_recurrence_is_pointed_out() {
    let why = &explained(&Sandbox::new(), "cases/explain/endless-recurrence.json")["explanation"];
    assert!(texts(&why["warnings"])[0].starts_with("the rule `again` recurs without end"));
}

#[test]
fn a_rule_is_cut_down_to_the_conditions_that_matter() {
    let sandbox = Sandbox::new();
    let why = &explained(&sandbox, "cases/explain/errand.ddl")["explanation"];
    let lines = [
        "each Task.Fetch needs, in each of its 2 alternatives:",
        "  exclusive Eye._Look as look (line 27)",
        "  exclusive Arm.Grasp as grasp (line 28)",
        "  look meets grasp (line 31)",
        "(It fails even without its 8 other conditions.)",
    ];
    assert_eq!(texts(&why["members"][1]["matters"]), lines);
    // `Spare` has the same slip, and no part in the conflict.
    assert!(matches!(&texts(&why["warnings"])[..], [only] if only.starts_with("`Arm.Broken` cannot be reached")));

    sandbox.run("explain cases/explain/errand.ddl").prints("\n        look meets grasp (line 31)\n");
    sandbox.run("explain cases/explain/errand.ddl --output why.html").exits(1);
    let page = sandbox.read("why.html");
    assert!(page.contains("  look meets grasp (line 31)\n") && page.contains("That rests on Strongline"));
    assert!(!page.contains("Base.At"));
}

#[test]
fn the_page_of_a_plan_gives_each_condition_a_line() {
    let sandbox = Sandbox::new();
    sandbox.write("certain.ddl", sandbox.read("cases/explain/errand.ddl").replace("[5, 9]", "[5, 5]"));
    let page = sandbox.run("solve certain.ddl --format html").exits(0);
    page.prints("  alternative 2:\n    Base.At as at (line 35)\n").prints("\n    at.arg1 = shelf");
}
