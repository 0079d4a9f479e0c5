use std::fs;
use std::process::Command;

use strongline_process::{InstallError, ProcessSolver, Profile, install_in};
use strongline_smt::{Logic, Run, Session, conformance};

#[test]
fn each_wheel_gives_a_working_solver_and_is_installed_once() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("it's a $folder");
    for (profile, version) in [(Profile::Z3, "5.5.0"), (Profile::Yices, "2.6.5"), (Profile::Cvc5, "1.4.2")] {
        let installed = install_in(profile, &folder).unwrap();
        assert_eq!((installed.version.as_str(), installed.already_there), (version, false));
        assert!(install_in(profile, &folder).unwrap().already_there);
        let solver = ProcessSolver::at(profile, installed.program);
        assert!(Session::start(&Run::new(&solver), Logic::default()).unwrap().solve(&[]).unwrap().is_some());
    }

    conformance::check(&ProcessSolver::at(Profile::Cvc5, folder.join("cvc5"))).unwrap();
    let script = parent.path().join("script.smt2");
    fs::write(&script, "; (\n(set-logic QF_LRA)\n(assert\n false)(check-sat)\n(exit)\n").unwrap();
    assert_eq!(Command::new(folder.join("cvc5")).arg(script).output().unwrap().stdout, b"unsat\n");
}

#[test]
fn what_cannot_be_installed_says_why() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert!(matches!(install_in(Profile::MathSat, file.path()), Err(InstallError::NoWheel(_))));
    assert!(matches!(install_in(Profile::Z3, file.path()), Err(InstallError::Io { .. })));
}
