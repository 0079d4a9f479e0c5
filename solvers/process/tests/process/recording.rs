use std::fs;
use std::process::Command;

use strongline_process::{ProcessSolver, Profile};
use strongline_smt::{Logic, Recording, Run, Session, Solver};

fn converse(solver: &dyn Solver) {
    let mut session = Session::start(&Run::new(solver), Logic { integers: true, quantifiers: false }).unwrap();
    let (time, count) = (session.real("time"), session.integer("count", 1, 2));
    let shared = time.above(3) | count.above(2);
    let early = session.switch("early", &shared & time.below(2));
    session.push().unwrap();
    session.assert(shared & time.below(4));
    assert!(session.solve(&[early]).unwrap().is_none());
    assert_eq!(session.core().unwrap().len(), 1);
    session.pop().unwrap();
    assert!(session.solve(&[]).unwrap().is_some());
}

#[test]
fn a_recording_replays_with_the_same_answers_and_overwrites_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("0001.smt2"), "earlier").unwrap();
    let yices = ProcessSolver::find(Profile::Yices).unwrap();
    let recording = Recording::new(&yices, folder.path()).unwrap();
    converse(&recording);
    assert!(recording.take_error().is_none());
    assert_eq!(fs::read_to_string(folder.path().join("0001.smt2")).unwrap(), "earlier");

    let file = folder.path().join("0002.smt2");
    let text = fs::read_to_string(&file).unwrap();
    assert!(text.contains("\n; unsat\n(get-unsat-assumptions)\n; core: early!2\n"), "{text}");
    for (profile, flag) in [(Profile::Z3, "-smt2"), (Profile::Cvc5, "--incremental"), (Profile::Yices, "--incremental")]
    {
        let output = Command::new(ProcessSolver::find(profile).unwrap().program()).arg(flag).arg(&file).output();
        let output = String::from_utf8(output.unwrap().stdout).unwrap();
        let answers: Vec<_> = output.lines().filter(|line| line.ends_with("sat") || line.contains("error")).collect();
        assert_eq!(answers, ["unsat", "sat"], "{profile}");
    }
}

#[test]
fn a_recording_that_cannot_be_written_does_not_stop_the_solving() {
    let folder = tempfile::tempdir().unwrap();
    let recording = Recording::new(Box::new(ProcessSolver::find(Profile::Z3).unwrap()), folder.path()).unwrap();
    folder.close().unwrap();
    converse(&recording);
    assert_eq!(recording.take_error().unwrap().kind(), std::io::ErrorKind::NotFound);
}
