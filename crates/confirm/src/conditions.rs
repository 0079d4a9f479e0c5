//! The formula so far, and what it stands for.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::{Boundary, Interval, Number, Problem, Target, TimelineId};
use strongline_smt::{Assignment, Halt, Linear, Logic, Run, Session, Term};

use crate::growth::Progress;
use crate::outcomes::{Extent, Outcomes};
use crate::pinning::Pinning;
use crate::rows::Row;
use crate::rules::Extremes;
use crate::separations::Separations;
use crate::tokens::{Token, TokenId};

/// Conditions that every strong plan meets.
pub struct Conditions<'p> {
    pub problem: &'p Problem,
    pub run: &'p Run<'p>,
    pub session: Session,
    pub outcomes: Outcomes<'p>,
    pub horizon: Linear,
    /// By timeline: when its first token starts.
    pub beginnings: Vec<Linear>,
    /// In the late outcome.
    pub separations: Separations<'p>,
    pub pinning: Pinning<'p>,
    pub tokens: Vec<Token>,
    pub rows: BTreeMap<TimelineId, Row>,
    pub extremes: BTreeMap<Target, Extremes>,
    /// The pairs that are kept apart, the earlier made first.
    pub apart: BTreeSet<(TokenId, TokenId)>,
    pub progress: Progress,
}

impl<'p> Conditions<'p> {
    /// The facts, with none of the rules that their tokens fire.
    pub fn new(problem: &'p Problem, least: &Number, run: &'p Run<'p>) -> Result<Self, Halt> {
        let integers = !problem.parameter_types.is_empty() || !problem.resources.is_empty();
        let mut session = Session::start(run, Logic { integers, quantifiers: false })?;
        let horizon = session.real("horizon");
        session.assert(horizon.within(&Interval::new(least.clone(), problem.horizon.clone())));
        let allowed = if problem.boundary == Boundary::Inside { Interval::NON_NEGATIVE } else { Interval::ZERO };
        let beginnings = problem.timelines.iter().map(|timeline| {
            let beginning = session.real("beginning");
            let is_observed = timeline.observations().is_some();
            session.assert(beginning.within(if is_observed { &Interval::ZERO } else { &allowed }));
            beginning
        });
        let (beginnings, outcomes) = (beginnings.collect(), Outcomes::new(problem));
        let mut conditions = Self {
            problem,
            run,
            session,
            outcomes,
            horizon,
            beginnings,
            separations: Separations::new(problem, move |value| outcomes.least_late_duration(value)),
            pinning: Pinning::new(problem, run),
            tokens: Vec::new(),
            rows: BTreeMap::new(),
            extremes: BTreeMap::new(),
            apart: BTreeSet::new(),
            progress: Progress::default(),
        };
        conditions.begin_rows();
        conditions.post_facts()?;
        Ok(conditions)
    }

    pub fn require_if(&mut self, condition: &Term, consequence: Term) {
        self.session.assert(condition.implies(consequence));
    }

    /// A solution that also meets `term`, if there is one.
    pub fn solution_with(&mut self, term: Term) -> Result<Option<Assignment>, Halt> {
        let switch = self.session.switch("suppose", term);
        let solution = self.session.solve(std::slice::from_ref(&switch))?;
        self.session.assert(!Term::from(&switch));
        Ok(solution)
    }

    /// Whether a token counts in the late outcome, and so in every earlier one.
    pub fn counts(&self, extent: &Extent) -> Term {
        match self.problem.boundary {
            Boundary::EndsBy => extent.end.late.at_most(&self.horizon),
            Boundary::StartsBefore => extent.start.late.below(&self.horizon),
            Boundary::Inside => Term::constant(true),
        }
    }
}
