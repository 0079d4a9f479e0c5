//! The slots of one timeline: the paper's `ValueOf` and `EndOf`, with `Value` and `Trans`.
//!
//! `EndOf` is the commanded time of a controllable end. At an uncontrollable end, where the paper leaves it idle, it is
//! the time in one sample outcome. So all durations bind it.

use strongline_model::{
    Boundary, Interval, Limit, Neighbour, Number, Observation, Problem, Target, Timeline, TimelineId, TimelineKind,
    ValueId, observed_ends,
};
use strongline_smt::{Budget, Linear, Sort, Term, Variable};

use super::statement::comparison;
use crate::Options;
use crate::draft::{Draft, LEAF_SIZE};
use crate::token_bound::bound_from;

/// The places for one timeline's tokens. The plan uses the first so many.
pub(super) struct Row<'a> {
    pub problem: &'a Problem,
    pub timeline: &'a Timeline,
    /// When the first token starts, where the plan picks that for the whole timeline.
    pub start: Option<Variable>,
    pub slots: Vec<Slot>,
    /// When a token of each value can start, if it can be the first.
    first_starts: Vec<Option<Interval>>,
    /// `M_G`, where it exists.
    bound: Option<u64>,
    /// The most slots allowed.
    limit: u64,
}

/// The place for one token.
pub(super) struct Slot {
    pub used: Term,
    /// `ValueOf`: exactly one holds if the slot is used, and none if not. In the order of the values.
    pub choices: Vec<Choice>,
    /// The commanded start, on an overlapping timeline.
    pub start_of: Option<Variable>,
    pub end_of: Variable,
    /// Encloses the end windows of the choices, and `end_of` even where the slot is unused.
    pub window: Interval,
}

/// A value that a slot can have.
pub(super) struct Choice {
    pub value: ValueId,
    pub holds: Term,
    pub arguments: Vec<Linear>,
    pub reach: Reach,
}

/// What is known of a token from its value and its place alone, whatever the environment does.
pub(super) struct Reach {
    pub start: Interval,
    pub end: Interval,
    pub duration: Interval,
    pub uncontrollable: bool,
}

impl<'a> Row<'a> {
    pub fn new(
        problem: &'a Problem,
        id: TimelineId,
        options: &Options,
        draft: &mut Draft,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let (timeline, first_starts) = (&problem[id], first_starts(problem, id));
        let bound = bound_from(problem, timeline, |value| first_starts[value.0].is_some(), budget)?;
        let limit = options.token_limit.map(|limit| limit as u64).or(bound);
        let limit = limit.unwrap_or(Options::FALLBACK_TOKEN_LIMIT as u64);
        let mut row = Self { problem, timeline, start: None, slots: Vec::new(), first_starts, bound, limit };
        if let Some(observations) = timeline.observations() {
            row.observe(observations, draft)?;
        } else if timeline.kind == TimelineKind::Sequential && problem.boundary == Boundary::Inside {
            row.start = Some(row.commanded_start(draft));
        }
        Ok(row)
    }

    pub fn is_observed(&self) -> bool {
        self.timeline.observations().is_some()
    }

    /// Whether no further token could matter.
    pub fn is_complete(&self) -> bool {
        self.is_observed() || self.next_reaches().is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.slots.len() as u64 >= self.limit || self.is_complete()
    }

    pub fn grow_to(&mut self, tokens: u64, draft: &mut Draft) -> Result<(), Limit> {
        let wanted = tokens.min(self.limit).min(self.bound.unwrap_or(u64::MAX));
        draft.foresee(wanted.saturating_sub(self.slots.len() as u64).saturating_mul(4 * LEAF_SIZE))?;
        while (self.slots.len() as u64) < tokens && !self.is_full() {
            let slot = self.next_slot(draft);
            self.require_transitions(&slot, draft)?;
            self.add(slot, draft)?;
        }
        Ok(())
    }

    /// From 0 to the horizon.
    pub fn whole_span(&self) -> Interval {
        Interval::new(0, self.problem.horizon.clone())
    }

    /// The name of a variable of the next slot.
    fn hint(&self, role: &str) -> String {
        format!("{role} {} {}", self.slots.len() + 1, self.timeline.name)
    }

    fn commanded_start(&self, draft: &mut Draft) -> Variable {
        let start = draft.fresh(&self.hint("StartOf"), Sort::Real);
        draft.assert(Linear::from(&start).within(&self.whole_span()));
        start
    }

    fn observe(&mut self, observations: &[Observation], draft: &mut Draft) -> Result<(), Limit> {
        let Ok(ends) = observed_ends(self.timeline) else {
            draft.assert(Term::constant(false));
            return Ok(());
        };
        for (seen, end) in observations.iter().zip(ends) {
            let start = self.slots.last().map_or(Interval::ZERO, |slot| slot.window.clone());
            let duration = seen.allowed_duration(self.timeline);
            let reach = Reach { start, end: end.clone(), duration, uncontrollable: true };
            let arguments = seen.arguments.iter().map(|&argument| argument.into()).collect();
            let choices = vec![Choice { value: seen.value, holds: Term::constant(true), arguments, reach }];
            let end_of = draft.fresh(&self.hint("EndOf"), Sort::Real);
            self.add(Slot { used: Term::constant(true), choices, start_of: None, end_of, window: end }, draft)?;
        }
        Ok(())
    }

    /// The values with which a token in the next slot could matter.
    fn next_reaches(&self) -> Vec<(ValueId, Reach)> {
        let mut starts = self.first_starts.clone();
        if let (Some(previous), TimelineKind::Sequential) = (self.slots.last(), &self.timeline.kind) {
            starts.fill(None);
            for choice in &previous.choices {
                for step in self.timeline.successors(choice.value) {
                    starts[step.to.0] = Some(hull(starts[step.to.0].iter().chain([&choice.reach.end])));
                }
            }
        }
        let reaches = starts.into_iter().enumerate();
        reaches.filter_map(|(value, start)| Some((ValueId(value), self.reach(ValueId(value), start?)?))).collect()
    }

    /// `None` if a token that starts so late can neither count nor help to cover the horizon.
    fn reach(&self, value: ValueId, start: Interval) -> Option<Reach> {
        let (value, horizon) = (&self.timeline[value], &self.problem.horizon);
        let duration = value.duration.intersection(&Interval::NON_NEGATIVE);
        let mut end = start.plus(&duration);
        let matters = match self.problem.boundary {
            Boundary::EndsBy => start.least() < *horizon || end.least() <= *horizon,
            Boundary::StartsBefore => start.least() < *horizon,
            Boundary::Inside => end.least() <= *horizon,
        };
        if self.problem.boundary == Boundary::Inside && !value.is_uncontrollable() {
            end = end.intersection(&self.whole_span());
        }
        let mut domains = value.parameters.iter().map(|&id| self.problem[id].domain.bounds());
        let is_possible = !duration.is_empty() && domains.all(|(low, high)| low <= high);
        (matters && is_possible).then_some(Reach { start, end, duration, uncontrollable: value.is_uncontrollable() })
    }

    /// Whether the timeline must reach the horizon, and cannot with the slots so far.
    fn needs_next_slot(&self) -> bool {
        let falls_short = |slot: &Slot| slot.window.high.as_ref().is_some_and(|high| *high < self.problem.horizon);
        self.problem.boundary != Boundary::Inside
            && self.slots.last().is_none_or(|last| last.used.is_true() && falls_short(last))
    }

    fn next_slot(&self, draft: &mut Draft) -> Slot {
        let reaches = self.next_reaches();
        let used = if self.needs_next_slot() { Term::constant(true) } else { draft.boolean(&self.hint("Used")) };
        let has_one_value = reaches.len() == 1;
        let choices = reaches.into_iter().map(|(value, reach)| {
            let name = &self.timeline[value].name;
            let domains = self.timeline[value].parameters.iter().map(|&id| self.problem[id].domain.bounds());
            let hint = format!("{} {name}", self.hint("ArgumentOf"));
            let arguments = domains.map(|(low, high)| draft.integer(&hint, low, high)).collect();
            let holds =
                if has_one_value { used.clone() } else { draft.boolean(&format!("{} {name}", self.hint("ValueOf"))) };
            Choice { value, holds, arguments, reach }
        });
        let choices: Vec<Choice> = choices.collect();
        if !has_one_value {
            let values: Vec<Term> = choices.iter().map(|choice| choice.holds.clone()).collect();
            draft.at_most_one(&values);
            draft.assert(used.iff(&Term::any(values)));
        }
        Slot {
            used,
            start_of: (self.timeline.kind == TimelineKind::Overlapping).then(|| self.commanded_start(draft)),
            end_of: draft.fresh(&self.hint("EndOf"), Sort::Real),
            window: hull(choices.iter().map(|choice| &choice.reach.end)),
            choices,
        }
    }

    /// Ties `slot` to the one before. The tokens of an overlapping timeline have no order, so they are kept by start.
    fn require_transitions(&self, slot: &Slot, draft: &mut Draft) -> Result<(), Limit> {
        let Some(previous) = self.slots.last() else { return Ok(()) };
        draft.assert(slot.used.implies(previous.used.clone()));
        if let (Some(earlier), Some(later)) = (&previous.start_of, &slot.start_of) {
            draft.assert(Linear::from(earlier).at_most(later));
            return Ok(());
        }
        for earlier in &previous.choices {
            let steps = self.timeline.successors(earlier.value).filter_map(|step| {
                let later = slot.choice(step.to)?;
                let arguments = |of| if of == Neighbour::Earlier { &earlier.arguments[..] } else { &later.arguments };
                Some(&later.holds & Term::all(step.constraints.iter().map(|each| comparison(each, arguments))))
            });
            draft.size += self.timeline[earlier.value].next.len() as u64;
            draft.assert((&earlier.holds & &slot.used).implies(Term::any(steps)));
            draft.check()?;
        }
        Ok(())
    }

    /// Appends `slot`, whose `EndOf` must meet the windows that comparisons rely on, and its value's duration.
    fn add(&mut self, slot: Slot, draft: &mut Draft) -> Result<(), Limit> {
        let start = slot.start_of.as_ref().or(self.slots.last().map(|previous| &previous.end_of));
        let start = start.or(self.start.as_ref()).map(Linear::from).unwrap_or_default();
        let end = Linear::from(&slot.end_of);
        draft.assert(end.within(&slot.window));
        for choice in &slot.choices {
            let Reach { end: window, duration, .. } = &choice.reach;
            draft.assert(choice.holds.implies(end.within(window) & (&end - &start).within(duration)));
        }
        self.slots.push(slot);
        draft.check()
    }
}

impl Slot {
    pub fn choice(&self, value: ValueId) -> Option<&Choice> {
        self.choices.binary_search_by_key(&value, |choice| choice.value).ok().map(|index| &self.choices[index])
    }

    pub fn least_duration(&self) -> Number {
        self.choices.iter().map(|choice| choice.reach.duration.least()).min().unwrap_or_default()
    }
}

/// A fact that wants a token to start by some time rules out every other first value that lasts longer than that.
fn first_starts(problem: &Problem, id: TimelineId) -> Vec<Option<Interval>> {
    let timeline = &problem[id];
    let latest = if problem.boundary == Boundary::Inside { problem.horizon.clone() } else { Number::ZERO };
    let mut starts = vec![Some(Interval::new(0, latest)); timeline.values.len()];
    let patterns = problem.facts.iter().flat_map(|fact| &fact.statement.patterns);
    for pattern in patterns.filter(|_| timeline.kind == TimelineKind::Sequential) {
        let (Target::Value(on, wanted), Some(deadline)) = (pattern.target, &pattern.start.high) else { continue };
        for (first, value) in timeline.each_value().filter(|_| on == id) {
            if first != wanted && value.duration.least() > *deadline {
                starts[first.0] = None;
            }
        }
    }
    starts
}

/// The least interval that encloses `windows`, whose times are never negative.
fn hull<'a>(windows: impl Iterator<Item = &'a Interval> + Clone) -> Interval {
    let highs: Option<Vec<&Number>> = windows.clone().map(|window| window.high.as_ref()).collect();
    Interval { low: windows.map(Interval::least).min(), high: highs.and_then(|highs| highs.into_iter().max().cloned()) }
}
