//! The times that a use may have.

use itertools::Itertools;
use strongline_model::timing::{Pin, Placement};
use strongline_model::{self as model, Interval, Subject, Target, TimelineId, TokenId};
use strongline_schedule::Model;
use strongline_smt::{Linear, Term};

use super::layout::Rows;
use crate::draft::{Claim, Firing};
use crate::formula::Meter;
use crate::task::Task;

/// The start or the end of a use.
#[derive(Clone)]
pub(super) enum UseTime {
    Fixed(Linear),
    Pinned(model::Moment),
}

#[derive(Clone)]
pub(super) struct UseSpan {
    pub times: [UseTime; 2],
    /// The tokens that it follows only because of a rule that it fires. They must count in the shortest outcome.
    pub by_rule: Vec<TokenId>,
}

impl UseSpan {
    /// Where the plan fixes a side, `fixed` has its time.
    pub fn new(placement: Placement, fixed: &[Linear; 2]) -> Self {
        let mut moments = placement.moments();
        let time = |side: usize| moments[side].take().map_or(UseTime::Fixed(fixed[side].clone()), UseTime::Pinned);
        let by_rule = placement.followed().filter(|(_, pin)| pin.name.is_none()).map(|(token, _)| token);
        Self { times: [0, 1].map(time), by_rule: by_rule.collect() }
    }

    pub fn fixed_times(&self) -> impl Iterator<Item = &Linear> {
        self.times.iter().filter_map(|time| if let UseTime::Fixed(time) = time { Some(time) } else { None })
    }

    /// Whether it starts from 0 on and ends no earlier, with nothing more asked of it.
    pub fn is_in_order(&self) -> bool {
        match &self.times {
            [UseTime::Fixed(_), UseTime::Fixed(_)] => true,
            [UseTime::Pinned(start), UseTime::Pinned(end)] => {
                let is_one_token = start.token() == end.token() && start.point <= end.point;
                is_one_token && !start.offset.is_negative() && start.offset <= end.offset
            }
            _ => false,
        }
    }
}

/// Requires that `times` lie in order from 0 to the horizon.
pub(super) fn keep_within<'l>(times: impl IntoIterator<Item = &'l Linear>, horizon: &Linear, model: &mut Model) {
    let (origin, times) = (Linear::default(), times.into_iter().collect_vec());
    if !times.is_empty() {
        let all = [&origin].into_iter().chain(times).chain([horizon]);
        model.require(Term::all(all.tuple_windows().map(|(earlier, later)| earlier.at_most(later))));
    }
}

impl Rows<'_> {
    /// A start and an end for the plan to fix, unless none of `placements` needs them.
    pub(super) fn fixed_times(&self, placements: &[Placement], model: &mut Model) -> [Linear; 2] {
        let is_needed = [0, 1].map(|side| placements.iter().any(|each| each.tokens[side].is_none()));
        let times = is_needed.map(|is_needed| is_needed.then(|| model.time("use", &Interval::NON_NEGATIVE)));
        keep_within(times.iter().flatten(), &self.horizon, model);
        times.map(Option::unwrap_or_default)
    }

    /// The slots that `pin` may follow, for a use of `firing`.
    pub(super) fn followable(&self, pin: &Pin, firing: Firing) -> Vec<TokenId> {
        match (pin.name, firing, pin.value) {
            (Some(Subject::Trigger), Firing::Token(trigger), _) => vec![trigger],
            (_, _, Target::Value(timeline, value)) => self.tokens_with(timeline, value).map(|(id, _)| id).collect(),
            (_, _, Target::Use(..)) => unreachable!("a pin names a token"),
        }
    }

    /// That the slots which `placement` follows have the values of its pins.
    pub(super) fn has_tokens_of(&self, placement: Placement) -> Term {
        Term::all(placement.followed().map(|(token, pin)| {
            let mut candidates = self.slot(token).candidates.iter();
            let candidate = candidates.find(|each| Target::Value(token.timeline, each.value) == pin.value);
            candidate.map_or(Term::constant(false), |each| each.holds.clone())
        }))
    }

    /// The spans that the use for `claim` may have, and when it has each.
    pub(super) fn spans(
        &self,
        claim: Claim,
        committed: &Term,
        model: &mut Model,
        meter: &Meter,
    ) -> Result<Vec<(Term, UseSpan)>, model::Limit> {
        let mut placements = Vec::new();
        for timing in self.task.choices(claim).timings() {
            let tokens = |pin: &Pin| self.followable(pin, claim.firing);
            let pins = timing.pins.iter().flatten().take(2 - usize::from(timing.is_one_token));
            meter.add(pins.map(|pin| tokens(pin).len()).product())?;
            placements.extend(timing.placements(tokens));
        }
        let (fixed, timelines) = (self.fixed_times(&placements, model), followed_timelines(self.task, claim));
        if let ([only], []) = (&placements[..], &timelines[..]) {
            return Ok(vec![(committed.clone(), UseSpan::new(*only, &fixed))]);
        }
        let spans = placements.into_iter().map(|placement| {
            let picked = model.boolean("picked");
            model.require(picked.implies(committed & self.has_tokens_of(placement)));
            (picked, UseSpan::new(placement, &fixed))
        });
        let spans = spans.collect_vec();
        let picks = spans.iter().map(|(picked, _)| picked.clone()).collect_vec();
        model.at_most_one(&picks);
        // The use exists even in outcomes where its rule does not fire.
        let beyond = timelines.into_iter().map(|timeline| self.overflows(timeline));
        model.require(committed.implies(Term::any(picks.into_iter().chain(beyond))));
        Ok(spans)
    }
}

/// The timelines on which the use for `claim` may follow a token other than its trigger.
pub(super) fn followed_timelines(task: &Task, claim: Claim) -> Vec<TimelineId> {
    let pins = task.choices(claim).timings().iter().flat_map(|timing| timing.pins.iter().flatten());
    let timeline = |pin: &Pin| if let Target::Value(timeline, _) = pin.value { Some(timeline) } else { None };
    pins.filter(|pin| pin.name != Some(Subject::Trigger)).filter_map(timeline).unique().collect()
}
