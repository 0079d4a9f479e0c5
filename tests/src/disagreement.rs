//! What a comparison finds wrong.

use std::fmt;

use strongline_formats::{write_full_plan, write_problem};
use strongline_model::{FullPlan, Problem};

/// A case in which two engines differ, or one contradicts itself.
#[derive(Debug)]
pub struct Disagreement {
    /// How.
    pub cause: String,
    /// On which problem.
    pub problem: Problem,
    /// With which plan, if any.
    pub plan: Option<FullPlan>,
}

impl fmt::Display for Disagreement {
    /// The cause on one line, and then the problem and the plan as JSON.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.problem.name.as_deref().unwrap_or_default();
        write!(out, "{name}: {}\n{}", self.cause, write_problem(&self.problem))?;
        let Some(plan) = &self.plan else { return Ok(()) };
        match strongline_validator::check_full_shape(&self.problem, plan) {
            Ok(()) => out.write_str(&write_full_plan(&self.problem, plan, &[])),
            Err(_) => writeln!(out, "{plan:?}"),
        }
    }
}
