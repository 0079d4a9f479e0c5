//! Each scripted fault, in place of a well-known solver. Such a solver is not probed, so the fault meets the search.

use std::path::Path;
use std::process::Command;

#[test]
fn no_fault_gives_a_verdict_and_each_names_the_solver_and_the_cause() {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = tempfile::tempdir().unwrap();
    let silent = "the time limit was reached while waiting for yices";
    let faults = [
        ("exits", 4, "yices stopped before it answered: exit status: 3; it said: out of memory"),
        ("exits-mid-reply", 4, "yices stopped before it answered"),
        ("exits-leaving-a-child", 4, "yices stopped before it answered: exit status: 1"),
        ("crashes", 4, "yices stopped before it answered: signal: 9"),
        ("garbage", 4, "yices gave a reply that cannot be understood: expected sat or unsat"),
        ("nests", 4, "yices gave a reply that cannot be understood: lists nest"),
        ("floods-output", 4, "yices gave a reply that cannot be understood: one reply is longer"),
        ("error", 4, "yices reported an error: no licence"),
        ("false-model", 4, "yices answered sat with a false model"),
        ("unknown", 3, "yices answered unknown: too hard"),
        ("hangs", 3, silent),
        ("never-reads", 3, silent),
        ("floods-errors", 3, silent),
    ];
    for (fault, code, message) in faults {
        let solver = folder.path().join(fault);
        std::os::unix::fs::symlink(repository.join("solvers/process/tests/faulty-solver"), &solver).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_strongline"));
        command.arg("solve").arg(repository.join("examples/satellite.json")).args(["--format", "json"]);
        command.args(["--timeout", if message == silent { "1" } else { "60" }]);
        let ran = command.args(["--solver", "yices", "--solver-path"]).arg(solver).output().unwrap();
        let (output, errors) = (String::from_utf8(ran.stdout).unwrap(), String::from_utf8(ran.stderr).unwrap());
        assert_eq!(ran.status.code(), Some(code), "{fault}: {errors}");
        assert!(format!("{output}{errors}").contains(message), "{fault}: {output}{errors}");
        assert!(output.is_empty() || output.contains(r#""verdict": "unknown""#), "{fault}: {output}");
    }
}
