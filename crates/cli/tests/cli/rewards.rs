//! Optional goals through the commands.

use std::fs;

use serde_json::json;

use crate::sandbox::{Sandbox, repository};

fn with_downlink() -> Sandbox {
    let folder = Sandbox::new();
    folder.write("downlink.json", fs::read(repository().join("examples/downlink.json")).unwrap());
    folder
}

#[test]
fn the_manual_shows_what_its_commands_print() {
    let (folder, manual) = (with_downlink(), fs::read_to_string(repository().join("docs/rewards.md")).unwrap());
    let sessions: Vec<_> =
        manual.split("```").filter_map(|block| block.strip_prefix("console\n$ strongline ")).collect();
    assert_eq!(sessions.len(), 2);
    for (command, shown) in sessions.iter().map(|session| session.split_once('\n').unwrap()) {
        folder.run(&command.replace("examples/", "")).exits(0).prints(shown.trim_end_matches("...\n"));
    }
}

#[test]
fn a_result_lists_what_it_drops_and_is_judged_without_that() {
    let folder = with_downlink();
    let mut result = folder.run("solve downlink.json --format json").exits(0).json();
    assert_eq!(result["dropped"], json!(["flood"]));
    assert_eq!(
        result["optimum"],
        json!({"objective": "reward", "status": "attained", "value": 9, "bound": 9, "reason": null})
    );
    for (dropped, exit) in
        [(json!(["flood"]), 0), (json!([]), 1), (json!(["flood", "health"]), 1), (json!(["food"]), 2)]
    {
        result["dropped"] = dropped;
        folder.write("plan.json", result.to_string());
        for command in ["validate", "simulate"] {
            let ran = folder.run(&format!("{command} downlink.json --plan plan.json --format json")).exits(exit);
            if exit == 0 {
                assert_eq!([&ran.json()["reward"], &ran.json()["dropped"]], [&json!(9), &json!(["flood"])]);
            }
        }
    }
}

#[test]
fn every_report_lists_what_is_dropped() {
    let folder = with_downlink();
    for format in ["text", "svg", "html"] {
        folder.run(&format!("solve downlink.json --format {format}")).exits(0).prints("flood (8)");
    }
    folder.run("solve downlink.json --format csv").exits(0).says("flood (8)");
}

#[test]
fn a_converted_problem_has_the_same_optimum_on_any_solver() {
    let folder = with_downlink();
    folder.run("convert downlink.json --output downlink.ddl").exits(0);
    for flags in ["", "--solver z3", "--no-pruning", "--confirm z3"] {
        folder.run(&format!("solve downlink.ddl {flags}")).exits(0).prints("Greatest reward 9");
    }
    let result = folder.run("solve downlink.ddl --optional-goals --maximize reward --format json").exits(0).json();
    assert_eq!(result["optimum"]["status"], "attained");
}

#[test]
fn no_plan_is_about_the_required_facts() {
    let folder = with_downlink();
    folder.run("solve downlink.json --horizon 12").exits(1);
    let result = folder.run("explain downlink.json --horizon 12 --format json").exits(1).json();
    assert!(result["conflict"].as_array().unwrap().contains(&json!("health")));
}

#[test]
fn what_cannot_heed_rewards_refuses_them() {
    let folder = with_downlink();
    folder.run("export downlink.json").exits(2).says("no optional goals");
    folder.run("solve downlink.json --minimize horizon").exits(2).says("for its reward");
    folder.run("solve downlink.json --strategy monolithic").exits(2).says("--strategy auto");
    folder.run("solve downlink.json --optional-goals").exits(2).says("PDL");
}
