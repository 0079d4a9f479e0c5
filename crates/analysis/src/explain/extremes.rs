//! Whether the longest outcome has a plan by itself, and the shortest.

use strongline_model::{Interval, Number, Problem, TimelineKind, observed_ends};
use strongline_smt::Halt;

use crate::analyst::Answer;
use crate::optimize::Inquiry;
use crate::patience::Patience;
use crate::{Analyst, Doubt};

/// How a problem fares with every uncontrollable duration known in advance to be longest, or shortest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extremes {
    /// Even the longest outcome has no plan. A duration with no bound outlasts the horizon there.
    LongestHasNoPlan,
    /// The longest outcome has a plan, but even the shortest has none.
    ShortestHasNoPlan,
    /// Each has a plan of its own, but no fixed schedule works in all outcomes.
    NoFixedSchedule,
    /// Nothing is uncertain, assumptions may rule these outcomes out, or what a use may follow depends on the shortest.
    NotApplicable,
    /// It is not known which.
    Unknown(Doubt),
}

pub(super) struct ExtremesSearch<'p> {
    problem: &'p Problem,
    longest_has_plan: bool,
    settled: Option<Extremes>,
    patience: Patience,
}

impl<'p> ExtremesSearch<'p> {
    pub fn new(problem: &'p Problem, patience: Patience) -> Self {
        let are_telling = !problem.has_assumptions() && !problem.shortest_outcome_matters();
        let applies = are_telling && outcome(problem, true) != outcome(problem, false);
        Self { problem, longest_has_plan: false, settled: (!applies).then_some(Extremes::NotApplicable), patience }
    }

    pub fn extremes(&self) -> Extremes {
        self.settled.clone().unwrap_or_else(|| Extremes::Unknown(self.patience.doubt()))
    }

    /// No durations at all have a plan.
    pub fn rule_out_all(&mut self) {
        self.settled.get_or_insert(Extremes::LongestHasNoPlan);
    }
}

impl Inquiry for ExtremesSearch<'_> {
    fn advance(&mut self, analyst: &Analyst) -> Result<bool, Halt> {
        if self.settled.is_some() {
            return Ok(false);
        }
        let is_longest = !self.longest_has_plan;
        let topic = if is_longest { "trying the longest outcome" } else { "trying the shortest outcome" };
        match (analyst.ask(topic, &outcome(self.problem, is_longest), self.patience.slice)?, is_longest) {
            (Answer::Plan(_), true) => self.longest_has_plan = true,
            (Answer::Plan(_), false) => self.settled = Some(Extremes::NoFixedSchedule),
            (Answer::NoPlan, true) => self.settled = Some(Extremes::LongestHasNoPlan),
            (Answer::NoPlan, false) => self.settled = Some(Extremes::ShortestHasNoPlan),
            (Answer::Open(limit), _) => {
                self.patience.note(limit);
                return Ok(self.patience.renew());
            }
        }
        Ok(self.settled.is_none())
    }
}

/// `problem` with just its longest outcome, or just its shortest.
fn outcome(problem: &Problem, is_longest: bool) -> Problem {
    let pick = |window: &Interval| match (is_longest, &window.high) {
        (false, _) => Interval::exactly(window.least()),
        (true, Some(high)) => Interval::exactly(high.clone()),
        (true, None) => Interval::exactly(window.least() + &problem.horizon + Number::ONE),
    };
    let mut picked = problem.clone();
    for timeline in &mut picked.timelines {
        let Some(count) = timeline.observations().map(<[_]>::len) else {
            let uncertain = timeline.values.iter_mut().filter(|value| value.is_uncontrollable());
            uncertain.for_each(|value| value.duration = pick(&value.duration));
            continue;
        };
        let mut windows = observed_ends(timeline).unwrap_or_default();
        for position in 0..count {
            let TimelineKind::Observed(observations) = &mut timeline.kind else { break };
            observations[position].end = pick(&windows[position]);
            // The latest ends go together, but one picked where there is no latest bounds those after it.
            if is_longest && windows[position].high.is_none() {
                windows = observed_ends(timeline).unwrap_or(windows);
            }
        }
    }
    picked
}
