//! What a comparison finds wrong.

use std::fmt;

use strongline_formats::{write_problem, write_result};
use strongline_model::{Plan, Problem, Verdict};

/// A case in which two engines differ, or one contradicts itself.
#[derive(Debug)]
pub struct Disagreement {
    /// How.
    pub cause: String,
    /// On which problem.
    pub problem: Problem,
    /// With which plan, if any.
    pub plan: Option<Plan>,
}

impl fmt::Display for Disagreement {
    /// The cause on one line, and then the problem and the plan as JSON.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.problem.name.as_deref().unwrap_or_default();
        write!(out, "{name}: {}\n{}", self.cause, write_problem(&self.problem))?;
        let Some(plan) = &self.plan else { return Ok(()) };
        match strongline_validator::check_shape(&self.problem, plan) {
            Ok(()) => out.write_str(&write_result(&self.problem, &Verdict::Plan(plan.clone()), &[])),
            Err(_) => writeln!(out, "{plan:?}"),
        }
    }
}
