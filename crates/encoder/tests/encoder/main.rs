//! The encoder against known verdicts, the oracle and the validator.

mod cases;
mod export;
mod limits;
mod random;
mod repairs;
mod token_bound;

use std::fs;
use std::path::{Path, PathBuf};

use strongline_encoder::{Options, Quantifiers, incremental, monolithic};
use strongline_model::{Decision, Limit, Problem};
use strongline_process::{ProcessSolver, Profile};
use strongline_smt::{Halt, Run};
use strongline_validator::validate;

type Strategy = fn(&Problem, &Options, &Run) -> Result<Decision, Halt>;

const STRATEGIES: [Strategy; 2] = [monolithic, incremental];

fn solver(profile: Profile) -> ProcessSolver {
    ProcessSolver::find(profile).unwrap()
}

/// Every way to treat the quantifier.
fn flag_combinations() -> [Options; 4] {
    let (own, native) = (Quantifiers::Eliminate, Quantifiers::Native);
    [(own, true), (own, false), (native, true), (native, false)].map(|(quantifiers, distribute)| Options {
        quantifiers,
        distribute,
        ..Options::default()
    })
}

/// `plan`, once it has passed the validator; `no-plan`; or `token-limit`.
fn verdict(strategy: Strategy, problem: &Problem, options: &Options, run: &Run) -> &'static str {
    assert_eq!(problem.defects(), []);
    match strategy(problem, options, run) {
        Ok(Decision::Plan(plan)) => {
            let validation = validate(problem, &plan, run).unwrap();
            assert!(validation.is_strong(), "{:?} with {options:?}: {validation:?} for {plan:?}", problem.name);
            "plan"
        }
        Ok(Decision::NoPlan) => "no-plan",
        Err(Halt::Limit(Limit::Tokens { .. } | Limit::Productions { .. })) => "token-limit",
        Err(halt) => panic!("{:?} with {options:?}: {halt}", problem.name),
    }
}

fn folder(set: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases").join(set)
}

/// The problem in `files`, which are separated by spaces.
fn case(set: &str, files: &str) -> Problem {
    let problem = strongline_formats::read_files(files.split(' ').map(|file| folder(set).join(file))).unwrap();
    Problem { name: Some(files.to_owned()), ..problem }
}

/// Each problem of `set` with its verdict.
fn cases(set: &str) -> Vec<(Problem, String)> {
    let table = fs::read_to_string(folder(set).join("expected.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    let cases: Vec<_> = rows.map(|row| (case(set, row[0]), row[1].to_owned())).collect();
    assert!(!cases.is_empty());
    cases
}
