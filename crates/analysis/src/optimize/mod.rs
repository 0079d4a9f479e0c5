//! Best plans: the least horizon, and the greatest margin.

mod horizon;
mod margin;

use strongline_model::{Limit, Number, Plan, Problem, Verdict};
use strongline_smt::Halt;
use strongline_validator::Support;

pub(crate) use horizon::HorizonSearch;

use crate::analyst::Found;
use crate::patience::Patience;
use crate::{Analyst, Doubt};

/// What makes one plan better than another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    /// The least horizon, up to the problem's, that has a strong plan.
    LeastHorizon,
    /// The greatest `m` for which the plan stays strong in [`Problem::widened`] by `m`.
    GreatestMargin,
}

/// What a search for the best plan concludes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Optimum {
    /// The best plan that was found.
    Plan(Box<Best>),
    /// There is no plan: for [`Objective::LeastHorizon`], at any horizon in the range.
    NoPlan,
    /// A limit was reached before any plan was found.
    Unknown {
        /// The limit.
        limit: Limit,
        /// For [`Objective::LeastHorizon`]: no horizon in the range below this has a plan.
        bound: Option<Number>,
    },
}

/// A strong plan, and how good it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Best {
    /// The plan. [`Support::complete`] adds any uses that it cannot hold.
    pub plan: Plan,
    /// The horizon at which it is strong.
    pub horizon: Number,
    /// What it rests on, at that horizon and without widening.
    pub support: Support,
    /// Its horizon, its margin or its reward. Absent where it is strong at every margin.
    pub value: Option<Number>,
    /// How it compares with all other plans.
    pub standing: Standing,
}

/// How a plan compares with all others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Standing {
    /// None is better.
    Attained,
    /// Plans come as near to this value as one likes, and none is strong at it. This one is near.
    Approached(Number),
    /// There is a plan for every margin, however large.
    Unbounded,
    /// There may be a better one.
    Unproven {
        /// None is better than this value.
        bound: Option<Number>,
        /// What stopped the search.
        doubt: Doubt,
    },
}

impl Optimum {
    /// The best plan that was found, if any was.
    pub fn best(&self) -> Option<&Best> {
        if let Self::Plan(best) = self { Some(best) } else { None }
    }

    /// The verdict, which for a plan holds at [`Best::horizon`].
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Plan(best) => Verdict::Plan(best.plan.clone()),
            Self::NoPlan => Verdict::NoPlan,
            Self::Unknown { limit, .. } => Verdict::Unknown(limit.clone()),
        }
    }

    /// Names `limit` as what stopped the search, if anything is still open.
    #[must_use]
    pub fn stopped_by(mut self, limit: &Limit) -> Self {
        match &mut self {
            Self::Plan(best) => {
                if let Standing::Unproven { doubt, .. } = &mut best.standing {
                    *doubt = limit.clone().into();
                }
            }
            Self::Unknown { limit: own, .. } => *own = limit.clone(),
            Self::NoPlan => {}
        }
        self
    }

    pub(crate) fn of(found: &Found, value: Option<Number>, standing: Standing) -> Self {
        let Found { horizon, plan, support } = found.clone();
        Self::Plan(Box::new(Best { plan: plan.into_plan(), horizon, support, value, standing }))
    }
}

/// A search that asks one question at a time, and can say at any point what it knows.
pub(crate) trait Inquiry {
    /// Asks the next question. False where none is left.
    fn advance(&mut self, analyst: &Analyst) -> Result<bool, Halt>;
}

impl Analyst<'_> {
    /// Finds the best plan. At a limit, gives the best so far. `observer` sees what is known after each question.
    pub fn optimize(
        &self,
        problem: &Problem,
        objective: Objective,
        observer: &mut dyn FnMut(&Optimum),
    ) -> Result<Optimum, Halt> {
        // Without a deadline nothing is gained by putting a question off, and the result stays free of timing.
        let patience = Patience::new(self.run.budget.remaining().is_some());
        match objective {
            Objective::LeastHorizon => {
                let mut search = HorizonSearch::new(problem, &Number::ZERO, &problem.horizon, patience);
                observer(&search.optimum());
                match search.advance(self).and_then(|_| search.descend(self, observer)) {
                    Ok(()) => self.pursue(search, HorizonSearch::optimum, observer),
                    Err(Halt::Limit(limit)) => Ok(search.optimum().stopped_by(&limit)),
                    Err(halt) => Err(halt),
                }
            }
            Objective::GreatestMargin => margin::maximize(self, problem, patience, observer),
        }
    }

    fn pursue<Search: Inquiry>(
        &self,
        mut search: Search,
        optimum: impl Fn(&Search) -> Optimum,
        observer: &mut dyn FnMut(&Optimum),
    ) -> Result<Optimum, Halt> {
        loop {
            observer(&optimum(&search));
            match search.advance(self) {
                Ok(true) => {}
                Ok(false) => return Ok(optimum(&search)),
                Err(Halt::Limit(limit)) => return Ok(optimum(&search).stopped_by(&limit)),
                Err(halt) => return Err(halt),
            }
        }
    }
}
