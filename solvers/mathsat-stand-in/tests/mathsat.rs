//! The MathSAT profile on the stand-in, and on a real MathSAT whenever one is found.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use strongline_model::{Decision, Verdict};
use strongline_process::{ProcessSolver, Profile};
use strongline_smt::{Budget, Logic, Run, Session, Term, conformance};

const STAND_IN: &str = env!("CARGO_BIN_EXE_mathsat-stand-in");

fn mathsats() -> impl Iterator<Item = ProcessSolver> {
    [ProcessSolver::at(Profile::MathSat, STAND_IN)].into_iter().chain(ProcessSolver::find(Profile::MathSat))
}

/// The size of the core of three assumptions, of which two conflict and one is a negation.
fn core_size(solver: &ProcessSolver) -> usize {
    let mut session = Session::start(&Run::new(solver), Logic::default()).unwrap();
    let (time, other) = (session.real("time"), session.real("other"));
    let mut assumed = [other.above(0), time.above(1), time.below(1)].map(|term| session.switch("switch", term));
    assumed[2].positive = false;
    session.assert(Term::from(&assumed[2]).implies(time.below(0)));
    assert!(session.solve(&assumed).unwrap().is_none());
    session.core().unwrap().len()
}

#[test]
fn the_profile_conforms() {
    for solver in mathsats() {
        conformance::check(&solver).unwrap();
        assert_eq!(core_size(&solver), 2);
        assert!(solver.version().unwrap().starts_with("5."));
    }
}

#[test]
fn the_older_spelling_is_found_by_probing() {
    assert_eq!(core_size(&ProcessSolver::command(STAND_IN, ["-stand-in.old"])), 2);
}

#[test]
fn scopes_stand_in_for_assumptions() {
    let solver = ProcessSolver::command(STAND_IN, ["-stand-in.no-assumptions"]);
    conformance::check(&solver).unwrap();
    assert_eq!(core_size(&solver), 3);
}

#[test]
fn the_default_search_decides_the_edge_cases() {
    decide_every_case("edge");
}

#[test]
fn the_default_search_decides_the_random_cases() {
    decide_every_case("random");
}

fn decide_every_case(set: &str) {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases").join(set);
    let expected = fs::read_to_string(cases.join("expected.tsv")).unwrap();
    for solver in mathsats() {
        for row in expected.lines().skip(1) {
            let fields: Vec<&str> = row.split('\t').collect();
            let problem = strongline_formats::read_files([cases.join(fields[0])]).unwrap();
            let run = Run::new(&solver).with_budget(Budget::default().within(Duration::from_secs(120)));
            let decision = strongline_planner::solve(&problem, &Default::default(), &run).expect(row);
            if let Decision::Plan(plan) = &decision {
                assert!(strongline_validator::validate(&problem, plan, &run).unwrap().is_strong(), "{row}");
            }
            assert_eq!(Verdict::from(decision).name(), fields[1], "{row}");
        }
    }
}

fn last_reply(commands: &str) -> String {
    let mut child = Command::new(STAND_IN).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let opening =
        "(set-option :produce-models true)\n(set-logic QF_LRA)\n(declare-fun x () Real)\n(declare-fun b () Bool)";
    child.stdin.take().unwrap().write_all(format!("{opening}\n{commands}\n").as_bytes()).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap().lines().last().unwrap().to_owned()
}

#[test]
fn the_stand_in_is_strict_and_spells_as_mathsat_does() {
    let replies = [
        ("(assert (forall ((y Real)) (< y x)))", "(error \"quantifiers are not supported\")"),
        ("(assert (< x -1))", "(error \"unknown symbol: -1\")"),
        ("(check-sat-assuming ((not b)))", "(error \"assumptions must be Boolean constants\")"),
        ("(push)", "(error \"unknown or misused command: push\")"),
        ("(set-option :timeout 5)", "unsupported"),
        ("(assert (= x 3.0))\n(check-sat)\n(get-value (x))", "( (x 3) )"),
    ];
    for (commands, reply) in replies {
        assert_eq!(last_reply(commands), reply);
    }
}
