//! The ways to search for a plan.

use strongline_model::{FullPlan, Problem};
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
    /// A plan, or `None` with a proof that there is none.
    pub(crate) fn decide(&self, problem: &Problem, run: &Run) -> Result<Option<FullPlan>, Halt> {
        let (engine, decision) = match self {
            Self::Auto(options) => {
                return Ok(
                    strongline_planner::solve_full(problem, &problem.horizon, options, run)?.map(|(_, plan)| plan)
                );
            }
            Self::Monolithic(options) => {
                ("monolithic formula", strongline_encoder::monolithic_full(problem, options, run)?)
            }
            Self::Incremental(options) => {
                ("incremental formula", strongline_encoder::incremental_full(problem, options, run)?)
            }
        };
        run.monitor.decided_by(engine);
        Ok(decision)
    }
}
