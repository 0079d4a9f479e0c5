//! Whether a problem would have a plan if the planner could pick every duration.

use strongline_model::Problem;
use strongline_smt::Halt;

use super::relaxation::{controllable, pinned, released};
use crate::analyst::Answer;
use crate::optimize::Inquiry;
use crate::patience::Patience;
use crate::{Analyst, Doubt};

/// The kind of a failure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// There is no plan even if the planner could pick every duration.
    Impossible,
    /// There would be a plan if it could: the uncertainty defeats the problem.
    Uncertainty,
    /// It is not known which.
    Unknown(Doubt),
}

pub(super) struct CauseSearch<'p> {
    problem: &'p Problem,
    settled: Option<Cause>,
    patience: Patience,
}

impl<'p> CauseSearch<'p> {
    pub fn new(problem: &'p Problem, patience: Patience) -> Self {
        Self { problem, settled: None, patience }
    }

    pub fn cause(&self) -> Cause {
        self.settled.clone().unwrap_or_else(|| Cause::Unknown(self.patience.doubt()))
    }

    pub fn blame_uncertainty(&mut self) {
        self.settled = Some(Cause::Uncertainty);
    }

    fn decide(&self, analyst: &Analyst) -> Result<Cause, Halt> {
        let ask = |problem: &Problem| analyst.ask("picking every duration", problem, self.patience.slice);
        let picked = controllable(self.problem);
        let Some(relaxed) = released(&picked) else {
            return Ok(conclude(ask(&picked)?, Cause::Unknown(Doubt::Observations)));
        };
        if relaxed == *self.problem {
            return Ok(Cause::Impossible);
        }
        Ok(match ask(&relaxed)? {
            Answer::Plan(found) if relaxed != picked => {
                conclude(ask(&pinned(&picked, &found.plan))?, Cause::Unknown(Doubt::Observations))
            }
            answer => conclude(answer, Cause::Impossible),
        })
    }
}

fn conclude(answer: Answer, without_plan: Cause) -> Cause {
    match answer {
        Answer::Plan(_) => Cause::Uncertainty,
        Answer::NoPlan => without_plan,
        Answer::Open(limit) => Cause::Unknown(limit.into()),
    }
}

impl Inquiry for CauseSearch<'_> {
    fn advance(&mut self, analyst: &Analyst) -> Result<bool, Halt> {
        if self.settled.is_none() {
            match self.decide(analyst)? {
                Cause::Unknown(doubt) => self.patience.note(doubt),
                cause => self.settled = Some(cause),
            }
        }
        Ok(self.settled.is_none() && self.patience.renew())
    }
}
