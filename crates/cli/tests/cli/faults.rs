//! Solvers that misbehave, over the real pipe driver.

use crate::sandbox::{Ran, Sandbox, wait_until};

#[test]
fn a_failing_solver_is_named_and_gives_no_verdict() {
    for (fault, cause) in [
        ("exits-mid-reply", "stopped before it answered"),
        ("crashes", "stopped before it answered"),
        ("garbage", "cannot be understood"),
        ("error", "no licence"),
        ("false-model", "false model"),
    ] {
        let sandbox = Sandbox::with_faulty_solvers(&[fault]);
        let ran = sandbox.run(&format!("solve satellite.json --format json --solver-command ./{fault}"));
        assert!(!ran.exits(4).prints_nothing().says(fault).says(cause).errors.contains('\u{1b}'));
        sandbox.wait_until_no_solver_is_left();
    }
    Sandbox::new().run("solve satellite.json --solver-command ./absent").exits(4).says("absent could not be started");
}

#[test]
fn a_solver_that_gives_up_gives_unknown() {
    let ran = Sandbox::with_faulty_solvers(&["unknown"]).run("solve satellite.json --solver-command ./unknown");
    ran.exits(3).prints("unknown answered unknown");
}

#[test]
fn a_silent_solver_is_named_at_the_deadline() {
    for fault in ["hangs", "never-reads", "floods-errors"] {
        let sandbox = Sandbox::with_faulty_solvers(&[fault]);
        let ran = sandbox.run(&format!("solve satellite.json --format json --timeout 1 --solver-command ./{fault}"));
        let reason = format!("the time limit was reached while waiting for {fault} to answer");
        assert_eq!(ran.exits(3).says(&reason).json()["reason"], reason);
        sandbox.wait_until_no_solver_is_left();
    }
}

fn signalled(signal: &str) -> Ran {
    let sandbox = Sandbox::with_faulty_solvers(&["hangs"]);
    let child = sandbox.start("exec strongline solve satellite.json --format json --solver-command ./hangs");
    wait_until("the solver hangs", || sandbox.solver_processes().len() >= 2);
    sandbox.shell(&format!("kill -s {signal} {}", child.id())).exits(0);
    let ran = child.wait_with_output().unwrap().into();
    sandbox.wait_until_no_solver_is_left();
    ran
}

#[test]
fn an_interruption_gives_unknown() {
    for signal in ["INT", "TERM"] {
        assert_eq!(signalled(signal).exits(3).json()["reason"], "the run was interrupted");
    }
}

#[test]
fn no_solver_outlives_a_killed_run() {
    assert_eq!(signalled("KILL").prints_nothing().code, None);
}

#[test]
fn a_solver_that_buffers_its_output_is_refused_with_no_time_limit() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.start("exec strongline solve satellite.json --solver-command \"sh -c 'z3 -in | tac'\"");
    wait_until("the probe gives up", || child.try_wait().unwrap().is_some());
    Ran::from(child.wait_with_output().unwrap()).exits(4).says("may be buffering its output");
}

#[test]
fn the_probe_tries_each_command_and_names_and_records_a_refusal() {
    let refused = ["set-logic", "declare-fun", "define-fun", "assert", "check-sat", "get-value"];
    for command in refused {
        let sandbox = Sandbox::new();
        sandbox.write("picky", format!("sed -u 's/^({command}[ )].*/(unheard-of)/' | z3 -in"));
        let ran = sandbox.run("solve satellite.json --solver-command 'sh picky' --record said");
        ran.exits(4).says(&format!("(at `{command}"));
        let probe = sandbox.read("said/probe-0001.smt2");
        assert!(probe.contains(&format!("({command}")) && probe.contains("\n; unsupported\n"), "{probe}");
        assert!(!sandbox.path("said/0001.smt2").exists());
    }
}
