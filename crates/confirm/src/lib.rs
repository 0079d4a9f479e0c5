//! Lets an SMT solver prove for itself that a problem has no plan.
//!
//! The solver gets *necessary conditions*: formulas that every strong plan meets, with a variable for every time.
//! No bound is propagated and no candidate is ruled out beforehand, and no code is shared with any search. The
//! conditions grow where a solution shows them to be too weak. `docs/confirm.md` argues each of them.

mod conditions;
mod counting;
mod growth;
mod neighbours;
mod order;
mod outcomes;
mod pinning;
mod resources;
mod rows;
mod rules;
mod separations;
mod tokens;

use strongline_model::{Number, Problem};
use strongline_smt::{Halt, Run};

use crate::conditions::Conditions;

/// Whether the solver proves that no horizon from `least` up to that of `problem` has a strong plan. `false` proves
/// nothing. `problem` must have no defects.
pub fn refutes(problem: &Problem, least: &Number, run: &Run) -> Result<bool, Halt> {
    let mut conditions = Conditions::new(problem, least, run)?;
    while let Some(solution) = conditions.session.solve(&[])? {
        if !conditions.grow(&solution)? {
            return Ok(false);
        }
    }
    Ok(true)
}
