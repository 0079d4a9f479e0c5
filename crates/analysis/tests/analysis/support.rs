use std::path::PathBuf;

use strongline_analysis::{
    Analyst, Diagnosis, ExplainOptions, Explanation, Granularity, Member, Objective, Optimum, restricted,
};
use strongline_model::{Number, Problem};
use strongline_planner::Options;
use strongline_process::{ProcessSolver, Profile};
use strongline_smt::Run;
use strongline_validator::validate_full;

pub const PROFILES: [Profile; 3] = [Profile::Z3, Profile::Yices, Profile::Cvc5];

pub fn solver(profile: Profile) -> ProcessSolver {
    ProcessSolver::find(profile).unwrap()
}

pub fn cases() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases")
}

pub fn edge(name: &str) -> Problem {
    strongline_formats::read_files([cases().join(format!("edge/{name}.json"))]).unwrap()
}

/// A problem that only these tests use.
pub fn own(name: &str) -> Problem {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/problems");
    strongline_formats::read_files([folder.join(format!("{name}.json"))]).unwrap()
}

pub fn ddl(name: &str) -> Problem {
    strongline_formats::read_files(["ddl", "pdl"].map(|kind| cases().join(format!("ddl/{name}.{kind}")))).unwrap()
}

pub fn number(text: &str) -> Number {
    text.parse().unwrap()
}

pub fn at(problem: &Problem, horizon: &Number) -> Problem {
    Problem { horizon: horizon.clone(), ..problem.clone() }
}

pub fn has_plan(problem: &Problem, solver: &ProcessSolver) -> bool {
    assert_eq!(problem.defects(), []);
    let run = Run::new(solver);
    let Some((_, plan)) = strongline_planner::solve_full(problem, &problem.horizon, &Options::default(), &run).unwrap()
    else {
        return false;
    };
    assert!(validate_full(problem, &plan, &run).unwrap().is_strong());
    true
}

pub fn explain(problem: &Problem, granularity: Granularity, solver: &ProcessSolver) -> Explanation {
    let options = ExplainOptions { granularity, ..ExplainOptions::default() };
    match Analyst::new(Run::new(solver), Options::default()).explain(problem, &options, &mut |_| {}).unwrap() {
        Diagnosis::NoPlan(explanation) => *explanation,
        other => panic!("{:?}: {other:?}", problem.name),
    }
}

/// The optimum, whose plan is checked to be strong at its horizon.
pub fn optimize(problem: &Problem, objective: Objective, solver: &ProcessSolver) -> Optimum {
    let run = Run::new(solver);
    let optimum = Analyst::new(run.clone(), Options::default()).optimize(problem, objective, &mut |_| {}).unwrap();
    if let Some(best) = optimum.best() {
        assert!(
            validate_full(&at(problem, &best.horizon), &best.support.complete(&best.plan), &run).unwrap().is_strong()
        );
    }
    optimum
}

pub fn assert_minimal(problem: &Problem, explanation: &Explanation, solver: &ProcessSolver) {
    let (conflict, name) = (&explanation.conflict, &problem.name);
    assert_eq!(conflict.doubt, None, "{name:?}");
    assert!(!has_plan(&restricted(problem, &conflict.members), solver), "{name:?}");
    assert!(!has_plan(&conflict.core, solver), "{name:?}");
    for dropped in &conflict.members {
        let rest: Vec<Member> = conflict.members.iter().copied().filter(|member| member != dropped).collect();
        assert!(has_plan(&restricted(problem, &rest), solver), "{name:?} without {dropped:?}");
    }
}
