//! `compare`, on real runs.

use serde_json::Value;

use crate::sandbox::{Ran, Sandbox, wait_until};

const PROBLEMS: &str = "satellite.json satellite.ddl satellite.pdl cases/edge/too-rigid.json";

fn records(sandbox: &Sandbox, file: &str) -> Vec<Value> {
    sandbox.read(file).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_campaign_gives_a_table_records_and_a_plot_and_resumes() {
    let sandbox = Sandbox::new();
    let campaign = format!("compare {PROBLEMS} --strategy auto,incremental --results r.jsonl --csv r.csv --plot r.svg");
    sandbox.run(&format!("{campaign} --solver yices")).exits(0).prints("yices incremental").prints("no-plan");
    let first = records(&sandbox, "r.jsonl");
    assert_eq!(first.len(), 6);
    assert!(first[0]["memory_bytes"].as_u64().unwrap() > 0);

    sandbox.run(&format!("{campaign} --solver yices,z3")).exits(0).prints("z3 auto");
    assert_eq!(records(&sandbox, "r.jsonl")[..6], first);
    assert_eq!((records(&sandbox, "r.jsonl").len(), sandbox.read("r.csv").lines().count()), (12, 13));
    assert!(sandbox.read("r.svg").contains("z3 incremental"));
    sandbox.run(&format!("{campaign} --timeout 5")).exits(2).says("another results file");
}

#[test]
fn the_deciding_engine_is_shown_recorded_and_merged() {
    let sandbox = Sandbox::new();
    let campaign = "compare satellite.json --solver built-in --results r.jsonl -- --jobs 1 --no-pruning --stats";
    sandbox.run(campaign).exits(0).prints("exhaustive search");
    assert_eq!(records(&sandbox, "r.jsonl")[0]["decided_by"], "exhaustive search");
    sandbox.run("compare --merge r.jsonl --results all.jsonl").exits(0).prints("exhaustive search");
    assert_eq!(records(&sandbox, "all.jsonl")[0]["decided_by"], "exhaustive search");
    sandbox.run("compare satellite.json --solver built-in -- --jobs 1").exits(0).prints("constructive search");
}

#[test]
fn limits_show_as_to_and_mo() {
    let sandbox = Sandbox::with_faulty_solvers(&["hangs"]);
    for (flags, status) in [("--solver-command ./hangs --timeout 0.2", "TO"), ("--solver yices --memory 1", "MO")] {
        let ran = sandbox.run(&format!("compare satellite.json --format markdown {flags}")).exits(0);
        assert!(
            ran.output.replace(' ', "").contains(&format!("|satellite.json|{status}|{status}|{status}|")),
            "{ran:?}"
        );
    }
    sandbox.wait_until_no_solver_is_left();
}

#[test]
fn disagreements_and_failures_fail_the_campaign() {
    let sandbox = Sandbox::with_liar();
    let split = sandbox.run("compare satellite.json --solver yices --timeout 30 --solver-command 'sh liar'");
    split
        .exits(4)
        .prints("(!)")
        .says("VERDICTS DISAGREE on satellite.json: plan by yices auto, but no-plan by sh liar auto");
    sandbox.run("compare satellite.json --solver-command ./absent").exits(4).says("could not be started");
    sandbox.write("expected.tsv", "files\tverdict\nsatellite.json\tno-plan\n");
    sandbox.run("compare . --solver yices").exits(4).says("no-plan by expected.tsv");
}

#[test]
fn results_never_replace_a_problem() {
    let sandbox = Sandbox::new();
    for flags in ["--csv satellite.json", "--results satellite.json", "--results r --csv r", "--csv r --plot r"] {
        sandbox.run(&format!("compare satellite.json --solver yices {flags}")).exits(2).says("needs that file");
    }
}

#[test]
fn shards_under_gnu_parallel_merge_into_the_whole_campaign() {
    let sandbox = Sandbox::new();
    let campaign = format!("strongline compare {PROBLEMS} --solver z3,yices");
    let shards =
        format!("HOME=$PWD parallel -j 2 {campaign} --shard {{}}/4 --results shard-{{}}.jsonl -- --jobs 1 ::: 1 2 3 4");
    sandbox.shell(&shards).exits(0);
    sandbox.run("compare --merge shard-*.jsonl --results merged.jsonl --csv merged.csv").exits(0).prints("3 of 3");
    assert_eq!(records(&sandbox, "merged.jsonl").len(), 6);
    sandbox.shell(&format!("{campaign} --csv whole.csv")).exits(0);
    let verdicts = |file: &str| sandbox.shell(&format!("cut -d , -f 1-4 {file}")).output;
    assert_eq!(verdicts("merged.csv"), verdicts("whole.csv"));
}

#[test]
fn an_interrupted_campaign_keeps_the_runs_that_ended() {
    let sandbox = Sandbox::with_faulty_solvers(&["hangs"]);
    let child =
        sandbox.start("exec strongline compare satellite.json --solver yices --solver-command ./hangs --results r");
    wait_until("the solver hangs", || sandbox.solver_processes().len() >= 2);
    assert_eq!(records(&sandbox, "r").len(), 1);
    sandbox.shell(&format!("kill -s INT {}", child.id())).exits(0);
    Ran::from(child.wait_with_output().unwrap()).exits(3).says("interrupted");
    assert_eq!(records(&sandbox, "r").len(), 1);
    sandbox.wait_until_no_solver_is_left();
}

#[test]
fn no_run_outlives_a_killed_campaign() {
    for signal in ["KILL", "HUP", "USR1"] {
        let sandbox = Sandbox::with_faulty_solvers(&["hangs"]);
        // A well-known solver is not probed, so only the time limit would end this run.
        let mut child = sandbox
            .start("exec strongline compare satellite.json --solver yices --timeout 100 -- --solver-path ./hangs");
        wait_until("the solver hangs", || sandbox.solver_processes().len() >= 2);
        sandbox.shell(&format!("kill -s {signal} {}", child.id())).exits(0);
        child.wait().unwrap();
        sandbox.wait_until_no_solver_is_left();
    }
}

#[test]
fn a_merge_names_the_runs_that_are_missing() {
    let sandbox = Sandbox::new();
    for shard in 1..=3 {
        sandbox.run(&format!("compare {PROBLEMS} --solver yices --shard {shard}/3 --results {shard}.jsonl")).exits(0);
    }
    let last = "missing from shard 3/3: cases/edge/too-rigid.json, yices auto";
    sandbox.run("compare --merge 1.jsonl 2.jsonl --results both.jsonl").exits(3).prints("satellite.json").says(last);
    sandbox.run("compare --merge both.jsonl").exits(3).says(last);
    sandbox.run("compare --merge 2.jsonl").exits(3).says("shard 1/3: satellite.json").says(last);
    sandbox.run("compare --merge both.jsonl 3.jsonl").exits(0).prints("3 of 3");
    // Records that do not list their campaign still show a gap.
    sandbox.shell(r#"sed 's/,"campaigns":.*/}/' 1.jsonl 3.jsonl >old.jsonl"#).exits(0);
    sandbox.run("compare --merge old.jsonl").exits(3).says("missing from the campaign: run 2");
}

#[test]
fn results_go_to_a_pipe_and_fail_on_a_full_device() {
    let sandbox = Sandbox::new();
    let campaign = "timeout -s KILL 50 strongline compare satellite.json --solver yices --results";
    sandbox.shell(&format!("{campaign} /dev/stdout")).exits(0).prints(r#""status":"plan""#);
    sandbox.shell(&format!("mkfifo pipe; cat pipe & {campaign} pipe")).exits(0).prints(r#""status":"plan""#);
    sandbox.shell(&format!("{campaign} pipe")).exits(2).says("nothing reads from this pipe");
    if cfg!(target_os = "linux") {
        sandbox.shell(&format!("ulimit -v 4000000; {campaign} /dev/full")).exits(4).says("No space left");
    }
}
