//! Why a problem has no plan, and what would give it one.

mod cause;
mod conflict;
mod members;
mod narrowing;
mod relaxation;

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use strongline_model::{Limit, Number, Plan, Problem, Proof};
use strongline_smt::Halt;

pub use cause::Cause;
pub use conflict::Conflict;
pub use members::{Granularity, Member, members, restricted};
pub use narrowing::{Narrowing, narrowed};

use self::cause::CauseSearch;
use self::conflict::ConflictSearch;
use self::narrowing::NarrowingSearch;
use crate::analyst::Answer;
use crate::findings::findings;
use crate::optimize::{HorizonSearch, Inquiry};
use crate::patience::Patience;
use crate::{Analyst, Finding, Optimum};

/// How to explain.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ExplainOptions {
    /// What a conflict is made of.
    pub granularity: Granularity,
    /// The longest horizon to try as a repair. With none, [`Self::DEFAULT_CAP_FACTOR`] times the problem's,
    /// and where no plan turns up soon, the proof that there is none is not waited for.
    pub horizon_cap: Option<Number>,
}

impl ExplainOptions {
    /// How many times the problem's horizon the default cap is.
    pub const DEFAULT_CAP_FACTOR: u32 = 4;
}

/// Whether there is anything to explain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Diagnosis {
    /// The problem has this strong plan.
    Plan(Plan),
    /// It has none, for these reasons.
    NoPlan(Box<Explanation>),
    /// A limit was reached before that was decided.
    Unknown(Limit),
}

/// Why a problem has no plan. Each part says for itself whether it is proven.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// What cannot hold together.
    pub conflict: Conflict,
    /// What the durations show about the conflict. Each is true of the whole problem.
    pub findings: Vec<Finding>,
    /// Whether the uncertainty is to blame.
    pub cause: Cause,
    /// The longest horizon that counts as a repair.
    pub horizon_cap: Number,
    /// The least horizon above the problem's, up to the cap, that has a plan.
    pub longer_horizon: Optimum,
    /// How much of the uncertainty a plan can bear.
    pub narrowing: Narrowing,
    /// What the verdict rests on.
    pub proof: Proof,
}

impl Explanation {
    /// Names `limit` as what stopped the work on each part that is still open.
    #[must_use]
    pub fn stopped_by(mut self, limit: &Limit) -> Self {
        let cause = if let Cause::Unknown(doubt) = &mut self.cause { Some(doubt) } else { None };
        for doubt in cause.into_iter().chain(&mut self.conflict.doubt).chain(&mut self.narrowing.doubt) {
            *doubt = limit.clone().into();
        }
        Self { longer_horizon: self.longer_horizon.stopped_by(limit), ..self }
    }
}

impl Analyst<'_> {
    /// Says why `problem` has no plan. At a limit, gives what it has. `observer` sees that after each question.
    pub fn explain(
        &self,
        problem: &Problem,
        options: &ExplainOptions,
        observer: &mut dyn FnMut(&Explanation),
    ) -> Result<Diagnosis, Halt> {
        let began = Instant::now();
        let mut first = self.clone();
        first.run.monitor = self.run.monitor.for_new_question();
        match first.ask("looking for a plan", problem, None) {
            Ok(Answer::Plan(found)) => Ok(Diagnosis::Plan(found.plan.into_plan())),
            Ok(Answer::NoPlan) => {
                let inquest = Inquest::new(problem, first.run.proof(), options, &Patience::after(began.elapsed()));
                Ok(Diagnosis::NoPlan(Box::new(inquest.hold(self, observer)?)))
            }
            Ok(Answer::Open(limit)) | Err(Halt::Limit(limit)) => Ok(Diagnosis::Unknown(limit)),
            Err(halt) => Err(halt),
        }
    }
}

/// The four inquiries into a problem that has no plan.
struct Inquest<'p> {
    problem: &'p Problem,
    proof: Proof,
    horizon_cap: Number,
    cause: CauseSearch<'p>,
    conflict: ConflictSearch<'p>,
    horizon: HorizonSearch<'p>,
    narrowing: NarrowingSearch<'p>,
}

impl<'p> Inquest<'p> {
    /// How much of the time each inquiry gets while it is open, in the order of [`Self::inquiries`].
    const SHARES: [u32; 4] = [1, 3, 1, 1];

    fn new(problem: &'p Problem, proof: Proof, options: &ExplainOptions, patience: &Patience) -> Self {
        let default_cap = || &problem.horizon * Number::from(ExplainOptions::DEFAULT_CAP_FACTOR);
        let horizon_cap = options.horizon_cap.clone().unwrap_or_else(default_cap);
        let mut horizon = HorizonSearch::new(problem, &problem.horizon, &horizon_cap, patience.clone());
        horizon.persists = options.horizon_cap.is_some();
        Self {
            problem,
            proof,
            cause: CauseSearch::new(problem, patience.clone()),
            conflict: ConflictSearch::new(problem, options.granularity, patience.clone()),
            horizon,
            narrowing: NarrowingSearch::new(problem, patience.clone()),
            horizon_cap,
        }
    }

    fn inquiries(&mut self) -> [&mut dyn Inquiry; 4] {
        [&mut self.cause, &mut self.conflict, &mut self.horizon, &mut self.narrowing]
    }

    /// Gives each question to the open inquiry that is furthest behind its share of the time.
    fn hold(mut self, analyst: &Analyst, observer: &mut dyn FnMut(&Explanation)) -> Result<Explanation, Halt> {
        let mut open: BTreeSet<_> = (0..Self::SHARES.len()).map(|index| (Duration::ZERO, index)).collect();
        let mut explanation = self.explanation(None);
        while let Some((spent, index)) = open.pop_first() {
            observer(&explanation);
            let began = Instant::now();
            match self.inquiries()[index].advance(analyst) {
                Ok(true) => _ = open.insert((spent + began.elapsed() / Self::SHARES[index], index)),
                Ok(false) => {}
                Err(Halt::Limit(limit)) => return Ok(self.explanation(Some(explanation)).stopped_by(&limit)),
                Err(halt) => return Err(halt),
            }
            self.share_what_is_known();
            explanation = self.explanation(Some(explanation));
        }
        Ok(explanation)
    }

    /// One outcome of a plan for a narrowed problem is a choice of durations that works.
    fn share_what_is_known(&mut self) {
        if self.cause.cause() == Cause::Impossible {
            self.narrowing.rule_out_all();
        } else if self.narrowing.narrowing().percent.is_some() {
            self.cause.blame_uncertainty();
        }
    }

    fn explanation(&self, earlier: Option<Explanation>) -> Explanation {
        let conflict = self.conflict.conflict();
        let findings = match earlier {
            Some(earlier) if earlier.conflict.members == conflict.members => earlier.findings,
            _ => findings(self.problem, &restricted(self.problem, &conflict.members)),
        };
        Explanation {
            conflict,
            findings,
            cause: self.cause.cause(),
            horizon_cap: self.horizon_cap.clone(),
            longer_horizon: self.horizon.optimum(),
            narrowing: self.narrowing.narrowing(),
            proof: self.proof.clone(),
        }
    }
}
