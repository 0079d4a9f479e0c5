//! The greatest reward: which optional goals to keep. `docs/rewards.md` gives the argument.

mod bound;
mod goals;
mod greedy;
mod machine;
mod neighbours;
mod search;
mod tradeoff;

use strongline_model::{FullPlan, Limit, Request};
use strongline_smt::Halt;

use self::search::Search;
pub use self::tradeoff::{Cost, Tradeoff, Tradeoffs};
use crate::{Analyst, Optimum};

/// What a search for the greatest reward concludes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// The best plan that was found. Its value is its reward, and any bound is one on the reward.
    pub optimum: Optimum,
    /// The request without the goals that the plan [drops](Request::dropped). The plan is one for this.
    pub kept: Request,
}

impl Selection {
    /// The best plan that was found, with all its uses.
    pub fn full_plan(&self) -> Option<FullPlan> {
        self.optimum.best().map(|best| best.support.complete(&best.plan))
    }

    /// That `limit` was reached before `request` had any plan.
    pub fn unknown(request: &Request, limit: Limit) -> Self {
        Self::without_plan(request, Optimum::Unknown { limit, bound: None })
    }

    /// Names `limit` as what stopped the search, if anything is still open.
    #[must_use]
    pub fn stopped_by(self, limit: &Limit) -> Self {
        Self { optimum: self.optimum.stopped_by(limit), ..self }
    }

    fn without_plan(request: &Request, optimum: Optimum) -> Self {
        Self { optimum, kept: request.clone() }
    }
}

impl Analyst<'_> {
    /// Finds the plan with the greatest reward. At a limit, gives the best so far. `observer` sees each better plan, and
    /// each lower bound from the first plan on.
    pub fn maximize_reward(&self, request: &Request, observer: &mut dyn FnMut(&Selection)) -> Result<Selection, Halt> {
        Search::new(self, request, observer)?.run()
    }
}
