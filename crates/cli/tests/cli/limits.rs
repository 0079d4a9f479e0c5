//! Limits on time, memory and size.

use crate::sandbox::{Ran, Sandbox, wait_until};

/// Runs a command whose standard input stays open and silent, so that only the watchdog can end it.
fn stuck_in_reading(arguments: &str) -> Ran {
    let mut child = Sandbox::new().start(&format!("exec strongline {arguments} --timeout 0.1"));
    wait_until("the watchdog steps in", || child.try_wait().unwrap().is_some());
    child.wait_with_output().unwrap().into()
}

#[test]
fn the_time_limit_covers_reading() {
    for arguments in ["solve -", "validate - --plan plan.json", "simulate - --plan plan.json"] {
        let result = stuck_in_reading(&format!("{arguments} --format json")).exits(3).json();
        assert_eq!([&result["verdict"], &result["reason"]], ["unknown", "the time limit was reached"]);
    }
    stuck_in_reading("solve -").exits(3).prints("Unknown: the time limit was reached");
    for arguments in ["solve - --format svg", "check -", "convert -", "export -"] {
        stuck_in_reading(arguments).exits(3).prints_nothing().says("the time limit was reached");
    }
}

#[test]
fn the_time_limit_covers_every_solver_and_the_encoder() {
    let sandbox = Sandbox::new();
    for flags in
        ["--solver z3 --quantified --horizon 300", "--solver cvc5 --quantified --horizon 300", "--horizon 3000"]
    {
        let ran = sandbox.run(&format!("solve satellite.json --strategy monolithic --timeout 0.3 {flags}"));
        ran.exits(3).prints("the time limit was reached");
    }
}

#[test]
fn the_memory_limit_counts_the_solvers_processes() {
    let sandbox = Sandbox::new();
    let hungry = "sh -c 'dd if=/dev/zero of=/dev/null bs=400M count=1000; exit'";
    let ran = sandbox.run(&format!("solve satellite.json --format json --memory 200 --solver-command \"{hungry}\""));
    assert_eq!(ran.exits(3).json()["reason"], "the memory limit was reached");
    sandbox.run("solve satellite.json --memory 1").exits(3).prints("the memory limit was reached");
    sandbox.run("solve satellite.json --memory 2G").exits(0);
}

#[test]
#[cfg(target_os = "linux")]
fn the_satellite_solves_in_little_address_space() {
    let sandbox = Sandbox::new();
    for arguments in ["", "--jobs 8", "--no-pruning", "--solver yices", "--minimize horizon"] {
        sandbox.shell(&format!("ulimit -v 400000; strongline solve satellite.json {arguments}")).exits(0);
    }
    // What is left for the last thread depends on the limit, modulo the 64 MB that glibc takes at a time.
    for limit in (400_000..466_000).step_by(3000) {
        sandbox.shell(&format!("ulimit -v {limit}; strongline solve satellite.json --solver yices")).exits(0);
    }
    sandbox.shell("ulimit -v 400000; strongline explain satellite.json --horizon 45").exits(1);
}

#[test]
fn limits_on_tokens_and_terms_give_unknown() {
    let sandbox = Sandbox::new();
    sandbox.run("solve satellite.json --strategy incremental --token-limit 2").exits(3).prints("token limit of 2");
    sandbox.run("solve satellite.json --strategy monolithic --size-limit 10").exits(3).prints("limit of 10");
    sandbox.run("export satellite.json --size-limit 10").exits(3).prints_nothing().says("limit of 10");
}

#[test]
#[ignore = "needs the right to hide /proc in a mount namespace"]
fn a_memory_limit_that_cannot_be_enforced_comes_with_a_warning() {
    let sandbox = Sandbox::new();
    let line = "strongline check satellite.json --memory 1G";
    assert_eq!(sandbox.shell(line).exits(0).errors, "");
    let hidden = sandbox.shell(&format!("unshare -rm sh -c 'mount -t tmpfs none /proc && {line}'"));
    hidden.exits(0).says("--memory cannot be enforced");
}
