//! `solve`: verdicts, formats and flags.

use serde_json::json;

use crate::sandbox::Sandbox;

#[test]
fn the_satellite_has_a_plan_at_46_and_none_at_45() {
    let sandbox = Sandbox::new();
    for files in ["satellite.json", "satellite.ddl satellite.pdl", "satellite.pdl satellite.ddl"] {
        let result = sandbox.run(&format!("solve {files} --format json")).exits(0).json();
        let tokens = result["timelines"][1]["tokens"].as_array().unwrap();
        assert!(tokens.iter().any(|token| token["start"] == json!([35, 35]) && token["end"] == json!([40, 40])));
        let result = sandbox.run(&format!("solve {files} --format json --horizon 45")).exits(1).json();
        assert_eq!(result["verdict"], "no-plan");
    }
}

#[test]
fn no_plan_points_to_explain_with_the_same_problem() {
    let ran = Sandbox::new().shell("mv satellite.json 'my model.json'; strongline solve 'my model.json' --horizon 45");
    ran.exits(1).prints("strongline explain 'my model.json' --horizon 45");
}

#[test]
fn a_problem_can_come_from_standard_input() {
    let sandbox = Sandbox::new();
    sandbox.run("solve - < satellite.json").exits(0).prints("Send2");
    sandbox.shell("cat satellite.ddl satellite.pdl | strongline solve -").exits(0).prints("Send2");
    sandbox.run("solve satellite.ddl - < satellite.pdl").exits(0).prints("Send2");
}

#[test]
fn flags_change_the_problem() {
    let sandbox = Sandbox::new();
    sandbox.run("solve satellite.json --horizon 45 --boundary starts-before").exits(0);
    sandbox.run("solve satellite.json --uncontrollable Send1 --uncontrollable Communicator.Idle").exits(1);
    sandbox.run("solve satellite.json --uncontrollable Idel").exits(2).says("Idel");
}

#[test]
fn a_plan_comes_in_every_format_and_no_plan_draws_nothing() {
    let sandbox = Sandbox::new();
    for (format, content) in [("csv", "35,Communicator,"), ("svg", "<svg"), ("html", "<html")] {
        sandbox.run(&format!("solve satellite.json --format {format}")).exits(0).prints(content);
        sandbox.run(&format!("solve satellite.json --output plan.{format}")).exits(0).prints_nothing();
        assert!(sandbox.read(&format!("plan.{format}")).contains(content));
        let refuted = sandbox.run(&format!("solve satellite.json --format {format} --horizon 45"));
        refuted.exits(1).prints_nothing().says("strongline explain");
    }
}

#[test]
fn every_route_through_the_search_agrees() {
    let sandbox = Sandbox::new();
    for flags in [
        "--no-pruning",
        "--strategy monolithic",
        "--strategy monolithic --quantified",
        "--strategy monolithic --no-rewriting",
        "--strategy incremental --solver yices",
    ] {
        sandbox.run(&format!("solve cases/edge/absorbs-uncertainty.json {flags}")).exits(0);
        sandbox.run(&format!("solve cases/edge/too-rigid.json {flags}")).exits(1);
    }
    sandbox.run("solve satellite.json --quantified").exits(0).says("--quantified has no effect");
    sandbox.run("solve satellite.json --strategy monolithic --quantified --solver yices").exits(4).says("quantifiers");
}

#[test]
fn one_job_gives_the_same_output_every_time() {
    let sandbox = Sandbox::new();
    for format in ["text", "json"] {
        let solve = || sandbox.run(&format!("solve satellite.json --horizon 100 --jobs 1 --format {format}")).exits(0);
        let (first, second) = (solve(), solve());
        assert_eq!((first.output, first.errors.as_str()), (second.output, ""));
    }
}

#[test]
fn statistics_and_logs_are_there_only_when_asked_for() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("solve satellite.json --format json").json().get("statistics").is_none());
    let result = sandbox.run("solve satellite.json --format json --stats").exits(0).json();
    assert_eq!(result["statistics"]["phases"]["reading"]["calls"], 1);
    sandbox.run("solve satellite.json --stats --jobs 1").exits(0).says("decided by: constructive search");
    sandbox.run("solve satellite.json --stats --solver z3").exits(0).says("solver: check");
    assert_eq!(
        sandbox.run("solve satellite.json --format json -v").says("validating the plan").json()["verdict"],
        "plan"
    );
}

#[test]
fn a_recorded_dialogue_can_be_replayed() {
    let sandbox = Sandbox::new();
    sandbox.run("solve satellite.json --strategy monolithic --record dialogues").exits(0);
    assert!(sandbox.shell("z3 dialogues/0001.smt2").exits(0).output.starts_with("sat\n"));
    sandbox.run("solve satellite.json --record satellite.pdl").exits(2).says("cannot record");
}

#[test]
fn every_no_plan_says_what_it_rests_on() {
    let sandbox = Sandbox::new();
    for command in ["solve", "solve --minimize horizon", "explain"] {
        let command = format!("{command} satellite.json --horizon 45");
        sandbox.run(&command).exits(1).prints("That rests on Strongline's").prints("No second solver has checked it.");
        let proof = &sandbox.run(&format!("{command} --format json")).exits(1).json()["proof"];
        assert!(proof["engine"].is_string() && proof["solver"] == "built-in" && proof["confirmation"].is_null());
    }
    let paper = sandbox.run("solve satellite.json --horizon 45 --strategy monolithic --solver z3 --format json");
    assert_eq!(paper.json()["proof"]["engine"], "monolithic formula");
    sandbox.run("solve satellite.json --horizon 45 --format html").exits(1).says("That rests on Strongline's");
}

#[test]
fn the_second_solver_gets_the_constraints_where_counting_refutes_them() {
    let sandbox = Sandbox::new();
    for (folder, flags) in [("plain", ""), ("least", "--minimize horizon")] {
        let command = format!("solve cases/edge/satellite-p3-h70.json {flags} --confirm z3 --record {folder}");
        let result = sandbox.run(&format!("{command} --format json")).exits(1).json();
        assert_eq!(result["confirmed_by"], "z3");
        assert_eq!(result["proof"]["confirmation"]["formula"], "necessary-conditions");
        let files = std::fs::read_dir(sandbox.path(folder)).unwrap();
        let dialogues = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
        let asked: String = dialogues.filter(|text| text.contains("A dialogue of Strongline with z3")).collect();
        assert!(asked.contains("start_Send3") && asked.contains("; unsat") && !asked.contains("(assert false)"));
    }
}

#[test]
fn witnesses_that_vary_are_left_to_the_papers_formula() {
    let (sandbox, command) = (Sandbox::new(), "solve cases/edge/middle-outcome-fails.json --format json --confirm");
    let confirmation =
        |solver| sandbox.run(&format!("{command} {solver}")).exits(1).json()["proof"]["confirmation"].take();
    assert_eq!(confirmation("z3")["formula"], "bounded-encoding");
    // Eliminating the quantifier leaves `false`, and Yices takes no quantifier.
    assert_eq!(confirmation("yices")["status"], "unconfirmed");
}

#[test]
fn a_verdict_that_the_second_solver_does_not_prove_is_unconfirmed() {
    let sandbox = Sandbox::with_faulty_solvers(&["unknown"]);
    // The default search refutes this one with no solver, so it can be repeated on any.
    let counted = "solve cases/edge/satellite-p3-h70.json --confirm-command ./unknown";
    sandbox.run(counted).exits(1).prints("Unconfirmed: unknown did not prove it");
    let result = sandbox.run(&format!("{counted} --format json")).exits(1).json();
    assert!(result.get("confirmed_by").is_none());
    assert_eq!(result["proof"]["confirmation"]["status"], "unconfirmed");
    sandbox
        .run("solve satellite.json --horizon 45 --strategy monolithic --confirm-command ./unknown")
        .exits(3)
        .prints("Unconfirmed");
}

#[test]
fn a_second_solver_confirms_or_contradicts_no_plan() {
    let sandbox = Sandbox::with_liar();
    let confirmed = sandbox.run("solve satellite.json --horizon 45 --confirm yices --format json --stats").exits(1);
    assert_eq!(confirmed.errors, "");
    assert_eq!(confirmed.json()["confirmed_by"], "yices");
    sandbox.run("solve satellite.json --horizon 45 --confirm yices").exits(1).prints("Confirmed on yices.");
    assert!(sandbox.run("solve satellite.json --confirm yices --format json").json().get("confirmed_by").is_none());
    assert_eq!(confirmed.json()["statistics"]["phases"]["confirmation"]["calls"], 1);
    sandbox.run("solve satellite.json --horizon 45 --solver z3 --confirm z3").exits(1).says("its own verdict");
    let contradicted =
        sandbox.run("solve satellite.json --timeout 30 --solver-command 'sh liar' --confirm-command 'z3 -in'");
    contradicted
        .exits(4)
        .prints_nothing()
        .says("THE SOLVERS DISAGREE: sh says that there is no plan, but z3 finds one");
}
