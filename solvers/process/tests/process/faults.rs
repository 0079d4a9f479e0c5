use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use strongline_process::{ProcessSolver, Profile};
use strongline_smt::{Budget, Halt, Logic, Run, Session, Solver, conformance};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/faulty-solver");

fn solve(solver: &dyn Solver, time: Duration) -> Result<bool, Halt> {
    let run = Run::new(solver).with_budget(Budget::default().within(time));
    let mut session = Session::start(&run, Logic::default())?;
    let time = session.real("time");
    // More than a pipe holds, for the solver that never reads.
    (0..4000).for_each(|bound| session.assert(time.above(bound)));
    Ok(session.solve(&[])?.is_some())
}

fn is_running(id: &str) -> bool {
    let state = Command::new("ps").args(["-o", "stat=", "-p", id]).output().unwrap().stdout;
    state.trim_ascii().first().is_some_and(|state| *state != b'Z')
}

fn assert_all_end(folder: &Path) {
    let ids: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert!(!ids.is_empty());
    let began = Instant::now();
    while ids.iter().any(|id| is_running(id.to_str().unwrap())) {
        assert!(began.elapsed() < Duration::from_secs(10), "one of {ids:?} is left behind");
    }
}

/// Runs the fault behind a known profile, which is trusted, and as a plain command, which is probed.
fn assert_halts(fault: &str, time: Duration, message: &str) {
    let (folder, ids) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    // A link, because a script that this process has just written may still be busy.
    let program = folder.path().join(fault);
    symlink(SCRIPT, &program).unwrap();
    symlink(ids.path(), folder.path().join("ids")).unwrap();
    let probed = ProcessSolver::command(&program, ["--any"]).named("z3");
    for solver in [ProcessSolver::at(Profile::Z3, &program), probed] {
        let began = Instant::now();
        let halt = solve(&solver, time).unwrap_err().to_string();
        assert_eq!(halt.trim_end_matches(" (at `check-sat`)"), message);
        assert!(began.elapsed() < time + Duration::from_secs(1));
    }
    assert_all_end(ids.path());
}

const AMPLE: Duration = Duration::from_secs(60);

#[test]
fn silence_ends_at_the_deadline() {
    for fault in ["hangs", "never-reads", "floods-errors"] {
        assert_halts(fault, Duration::from_millis(500), "the time limit was reached");
    }
}

#[test]
fn an_exit_is_reported_with_the_last_words() {
    let stopped = "z3 stopped before it answered";
    assert_halts("exits", AMPLE, &format!("{stopped}: exit status: 3; it said: out of memory"));
    assert_halts("exits-mid-reply", AMPLE, &format!("{stopped}: exit status: 0"));
    assert_halts("exits-leaving-a-child", AMPLE, &format!("{stopped}: exit status: 1"));
    assert_halts("crashes", AMPLE, &format!("{stopped}: signal: 9 (SIGKILL)"));
}

#[test]
fn nonsense_is_no_verdict() {
    let garbled = "z3 gave a reply that cannot be understood";
    assert_halts("garbage", AMPLE, &format!("{garbled}: expected sat or unsat, but got `[2J\u{fffd}`"));
    assert_halts("nests", AMPLE, &format!("{garbled}: lists nest more than 64 deep"));
    assert_halts("floods-output", AMPLE, &format!("{garbled}: one reply is longer than 1048576 bytes"));
}

#[test]
fn an_error_hides_the_answer_after_it() {
    assert_halts("error", AMPLE, "z3 reported an error: no licence");
}

#[test]
fn unknown_comes_with_its_reason() {
    assert_halts("unknown", AMPLE, "z3 answered unknown: too hard");
}

#[test]
fn a_false_model_is_caught() {
    assert_halts("false-model", AMPLE, "z3 answered sat with a false model");
}

#[test]
fn a_missing_program_is_named() {
    let message = solve(&ProcessSolver::at(Profile::Yices, "/no/such/solver"), AMPLE).unwrap_err().to_string();
    assert!(message.starts_with("yices could not be started: /no/such/solver: "), "{message}");
}

#[test]
fn a_solver_that_always_says_unsat_passes_neither_the_probe_nor_the_suite() {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("unsat");
    symlink(SCRIPT, &program).unwrap();
    assert!(matches!(solve(&ProcessSolver::command(&program, ["--any"]), AMPLE), Err(Halt::Solver(_))));
    let failures = conformance::check(&ProcessSolver::at(Profile::Z3, &program)).unwrap_err();
    assert_eq!(failures.0.len(), 14, "{failures}");
}
