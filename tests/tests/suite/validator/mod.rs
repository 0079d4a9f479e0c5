//! The validator, on plans written out by hand and on random ones.

mod large;
mod malformed;
mod random;
mod resources;
mod rules;

use strongline_model::{Plan, Problem, TimelineId, TokenId};
use strongline_validator::{Failure, Support, Validation, validate};

use crate::yices;

pub fn token(timeline: usize, position: usize) -> TokenId {
    TokenId { timeline: TimelineId(timeline), position }
}

#[track_caller]
fn strong(problem: &Problem, plan: &Plan) -> Support {
    assert_eq!(problem.defects(), []);
    match validate(problem, plan, &yices()).unwrap() {
        Validation::Strong(support) => support,
        Validation::Failed(failure) => panic!("{}", failure.flaw.describe(problem, plan)),
    }
}

#[track_caller]
fn failure(problem: &Problem, plan: &Plan) -> Failure {
    assert_eq!(problem.defects(), []);
    validate(problem, plan, &yices()).unwrap().failure().expect("the plan is not strong").clone()
}
