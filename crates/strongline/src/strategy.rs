//! The ways to search for a plan.

use strongline_model::{Decision, Problem};
use strongline_smt::{Halt, Run};

use crate::{EncodingOptions, SearchOptions};

/// How to search for a plan. All give the same verdict, unless they reach a limit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Strategy {
    /// Strongline's own search, without quantifiers. The default, and by far the fastest.
    Auto(SearchOptions),
    /// The paper's bounded formula, all at once.
    Monolithic(EncodingOptions),
    /// The paper's formula, for a growing number of tokens.
    Incremental(EncodingOptions),
}

impl Default for Strategy {
    fn default() -> Self {
        Self::Auto(SearchOptions::default())
    }
}

impl Strategy {
    pub(crate) fn decide(&self, problem: &Problem, run: &Run) -> Result<Decision, Halt> {
        let (engine, decision) = match self {
            Self::Auto(options) => return strongline_planner::solve(problem, options, run),
            Self::Monolithic(options) => ("monolithic formula", strongline_encoder::monolithic(problem, options, run)?),
            Self::Incremental(options) => {
                ("incremental formula", strongline_encoder::incremental(problem, options, run)?)
            }
        };
        run.monitor.decided_by(engine);
        Ok(decision)
    }
}
