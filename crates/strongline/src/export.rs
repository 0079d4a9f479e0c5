//! The paper's formula, for other tools.

use strongline_model::Problem;
use strongline_smt::Budget;

use crate::planner::check;
use crate::stack::on_large_stack;
use crate::{EncodingOptions, Error};

/// The formula of [`Strategy::Monolithic`](crate::Strategy::Monolithic) as an SMT-LIB 2 script. It needs no solver.
pub fn export(problem: &Problem, options: &EncodingOptions, budget: &Budget) -> Result<String, Error> {
    on_large_stack(|| {
        check(problem)?;
        Ok(strongline_encoder::export(problem, options, budget)?)
    })
}
