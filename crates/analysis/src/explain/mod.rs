//! Why a problem has no plan, and what would give it one.

mod cause;
mod conditions;
mod conflict;
mod details;
mod extremes;
mod members;
mod narrowing;
mod relaxation;

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use strongline_model::{Limit, Number, Plan, Problem, Proof};
use strongline_smt::Halt;

pub use cause::Cause;
pub use conflict::Conflict;
pub use extremes::Extremes;
pub use members::{Granularity, Member, members, restricted};
pub use narrowing::{Narrowing, narrowed, shortened};

use self::cause::CauseSearch;
use self::conflict::ConflictSearch;
use self::details::Details;
use self::extremes::ExtremesSearch;
use self::narrowing::NarrowingSearch;
use crate::analyst::Answer;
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
    /// What the durations show about the conflict. Each is true of the whole problem, and a cause of its failure.
    pub findings: Vec<Finding>,
    /// Whether the uncertainty is to blame.
    pub cause: Cause,
    /// Whether one outcome fails by itself, or only all together.
    pub extremes: Extremes,
    /// The longest horizon that counts as a repair.
    pub horizon_cap: Number,
    /// The least horizon above the problem's, up to the cap, that has a plan.
    pub longer_horizon: Optimum,
    /// How much of the uncertainty a plan can bear.
    pub narrowing: Narrowing,
    /// Where the longest outcome has no plan: how far the longest durations must be [shortened].
    pub shortening: Option<Narrowing>,
    /// What the verdict rests on.
    pub proof: Proof,
}

impl Explanation {
    /// Names `limit` as what stopped the work on each part that is still open.
    #[must_use]
    pub fn stopped_by(mut self, limit: &Limit) -> Self {
        let cause = if let Cause::Unknown(doubt) = &mut self.cause { Some(doubt) } else { None };
        let extremes = if let Extremes::Unknown(doubt) = &mut self.extremes { Some(doubt) } else { None };
        let repairs = self.shortening.iter_mut().chain([&mut self.narrowing]).flat_map(|repair| &mut repair.doubt);
        for doubt in cause.into_iter().chain(extremes).chain(&mut self.conflict.doubt).chain(repairs) {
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

/// The parts of an explanation, in the order in which they get their first question.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Topic {
    Cause,
    Conflict,
    Details,
    Extremes,
    Horizon,
    Narrowing,
    Shortening,
}

impl Topic {
    /// How much of the time it gets while it is open.
    fn share(self) -> u32 {
        if matches!(self, Self::Conflict | Self::Details) { 3 } else { 1 }
    }
}

/// The inquiries into a problem that has no plan.
struct Inquest<'p> {
    problem: &'p Problem,
    proof: Proof,
    horizon_cap: Number,
    slice: Option<Duration>,
    cause: CauseSearch<'p>,
    conflict: ConflictSearch<'p>,
    details: Details<'p>,
    extremes: ExtremesSearch<'p>,
    horizon: HorizonSearch<'p>,
    narrowing: NarrowingSearch<'p>,
    shortening: NarrowingSearch<'p>,
    /// The topics that have yet to begin.
    waiting: BTreeSet<Topic>,
}

impl<'p> Inquest<'p> {
    fn new(problem: &'p Problem, proof: Proof, options: &ExplainOptions, patience: &Patience) -> Self {
        let default_cap = || &problem.horizon * Number::from(ExplainOptions::DEFAULT_CAP_FACTOR);
        let horizon_cap = options.horizon_cap.clone().unwrap_or_else(default_cap);
        let mut horizon = HorizonSearch::new(problem, &problem.horizon, &horizon_cap, patience.clone());
        horizon.persists = options.horizon_cap.is_some();
        let conflict = ConflictSearch::new(problem, options.granularity, patience.clone());
        Self {
            problem,
            proof,
            slice: patience.slice,
            cause: CauseSearch::new(problem, patience.clone()),
            details: Details::new(problem, &conflict, patience.slice),
            conflict,
            extremes: ExtremesSearch::new(problem, patience.clone()),
            horizon,
            narrowing: NarrowingSearch::new(problem, narrowed, patience.clone()),
            shortening: NarrowingSearch::new(problem, shortened, patience.clone()),
            horizon_cap,
            waiting: BTreeSet::from([Topic::Details, Topic::Shortening]),
        }
    }

    fn inquiry(&mut self, topic: Topic) -> &mut dyn Inquiry {
        match topic {
            Topic::Cause => &mut self.cause,
            Topic::Conflict => &mut self.conflict,
            Topic::Details => &mut self.details,
            Topic::Extremes => &mut self.extremes,
            Topic::Horizon => &mut self.horizon,
            Topic::Narrowing => &mut self.narrowing,
            Topic::Shortening => &mut self.shortening,
        }
    }

    /// Gives each question to the open inquiry that is furthest behind its share of the time.
    fn hold(mut self, analyst: &Analyst, observer: &mut dyn FnMut(&Explanation)) -> Result<Explanation, Halt> {
        let first = [Topic::Cause, Topic::Conflict, Topic::Extremes, Topic::Horizon, Topic::Narrowing];
        let mut open = BTreeSet::from(first.map(|topic| (Duration::ZERO, topic)));
        while let Some((spent, topic)) = open.pop_first() {
            observer(&self.explanation());
            let (began, had_made_a_round) = (Instant::now(), self.conflict.has_made_a_round());
            match self.inquiry(topic).advance(analyst) {
                Ok(true) => _ = open.insert((spent + began.elapsed() / topic.share(), topic)),
                Ok(false) => {}
                Err(Halt::Limit(limit)) => return Ok(self.explanation().stopped_by(&limit)),
                Err(halt) => return Err(halt),
            }
            self.share_what_is_known();
            if self.details.members != self.conflict.members() || self.conflict.has_made_a_round() != had_made_a_round {
                self.details = Details::new(self.problem, &self.conflict, self.slice);
                open.retain(|(_, topic)| *topic != Topic::Details);
                self.waiting.insert(Topic::Details);
            }
            let due = [(Topic::Details, self.conflict.has_made_a_round()), (Topic::Shortening, self.is_too_long())];
            for (topic, is_due) in due {
                open.extend((is_due && self.waiting.remove(&topic)).then_some((spent, topic)));
            }
        }
        Ok(self.explanation())
    }

    /// One outcome of a plan for a narrowed problem is a choice of durations that works.
    fn share_what_is_known(&mut self) {
        if self.cause.cause() == Cause::Impossible {
            self.narrowing.rule_out_all();
            self.shortening.rule_out_all();
            self.extremes.rule_out_all();
        } else if self.narrowing.narrowing().percent.is_some() {
            self.cause.blame_uncertainty();
        }
    }

    /// Whether the longest durations fail, where others might not.
    fn is_too_long(&self) -> bool {
        self.extremes.extremes() == Extremes::LongestHasNoPlan && self.cause.cause() != Cause::Impossible
    }

    fn explanation(&self) -> Explanation {
        Explanation {
            conflict: self.conflict.conflict(&self.details.conditions),
            findings: self.details.findings(),
            cause: self.cause.cause(),
            extremes: self.extremes.extremes(),
            horizon_cap: self.horizon_cap.clone(),
            longer_horizon: self.horizon.optimum(),
            narrowing: self.narrowing.narrowing(),
            shortening: self.is_too_long().then(|| self.shortening.narrowing()),
            proof: self.proof.clone(),
        }
    }
}
