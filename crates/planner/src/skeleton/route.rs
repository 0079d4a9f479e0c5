//! Finds values to put between two tokens.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use strongline_model::{Comparison, Constraint, Limit, Neighbour, Number, Target, TimelineId, Transition, ValueId};

use super::Context;
use super::moves::{is_usable, longest_length};
use crate::formula::Meter;
use crate::tuning::MOST_ROUTE_STATES;

/// A value, with those of its arguments that are settled.
pub type Stop = (ValueId, Vec<Option<i64>>);

/// What the values must join.
pub struct Journey<'a> {
    pub timeline: TimelineId,
    /// Absent at the start of the timeline.
    pub from: Option<&'a Stop>,
    /// Absent at the end of the timeline.
    pub to: Option<&'a Stop>,
    /// The time to take in the longest outcome, or at the end of the timeline to cover in the shortest.
    pub length: Option<Number>,
}

pub struct Route {
    pub values: Vec<ValueId>,
    pub fires_rules: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    at: Option<Stop>,
    /// The least and the most time so far, where the length matters. Neither goes beyond it.
    least: Number,
    most: Number,
}

impl Journey<'_> {
    /// The route that fires the fewest rules, and then has the fewest tokens.
    pub fn route(&self, context: &Context, meter: &Meter) -> Result<Option<Route>, Limit> {
        let first = State { at: self.from.cloned(), least: Number::ZERO, most: Number::ZERO };
        let mut states = vec![(first, 0)];
        let mut frontier = BinaryHeap::from([Reverse((0, 0, 0))]);
        let mut settled = BTreeSet::new();
        while let Some(Reverse((rules, tokens, index))) = frontier.pop().filter(|_| states.len() < MOST_ROUTE_STATES) {
            let state = states[index].0.clone();
            if !settled.insert(state.clone()) {
                continue;
            }
            if self.arrives(context, &state) {
                let trail = std::iter::successors(Some(index), |&at| Some(states[at].1)).take(tokens);
                let mut values: Vec<ValueId> = trail.filter_map(|at| Some(states[at].0.at.as_ref()?.0)).collect();
                values.reverse();
                return Ok(Some(Route { values, fires_rules: rules > 0 }));
            }
            for stop in self.next_stops(context, state.at.as_ref()) {
                meter.step()?;
                let fired = context.task.required_of(Target::Value(self.timeline, stop.0)).len();
                if let Some(next) = self.advance(context, &state, stop) {
                    frontier.push(Reverse((rules + fired, tokens + 1, states.len())));
                    states.push((next, index));
                }
            }
        }
        Ok(None)
    }

    fn arrives(&self, context: &Context, state: &State) -> bool {
        let joins = match (&state.at, self.to) {
            (_, None) => true,
            (None, Some((value, _))) => context.task.may_open(self.timeline, *value),
            (Some((from, earlier)), Some((to, later))) => {
                let mut steps = context.moves[self.timeline.0].steps(*from).iter().filter(|step| step.to == *to);
                steps.any(|step| take(step, earlier, later.clone()).is_some())
            }
        };
        joins && self.length.as_ref().is_none_or(|length| state.most >= *length)
    }

    fn next_stops(&self, context: &Context, at: Option<&Stop>) -> Vec<Stop> {
        let timeline = &context.task.problem[self.timeline];
        let unsettled = |value: ValueId| vec![None; timeline[value].parameters.len()];
        let Some((from, earlier)) = at else {
            let openings = timeline
                .each_value()
                .filter(|&(id, value)| is_usable(value) && context.task.may_open(self.timeline, id));
            return openings.map(|(id, _)| (id, unsettled(id))).collect();
        };
        let steps = context.moves[self.timeline.0].steps(*from).iter();
        steps.filter_map(|step| Some((step.to, take(step, earlier, unsettled(step.to))?))).collect()
    }

    fn advance(&self, context: &Context, state: &State, stop: Stop) -> Option<State> {
        let value = &context.task.problem[self.timeline][stop.0];
        let Some(length) = &self.length else { return Some(State { at: Some(stop), ..state.clone() }) };
        let is_tail = self.to.is_none();
        let least = if is_tail { Number::ZERO } else { &state.least + longest_length(value) };
        let longest = if is_tail && value.is_uncontrollable() { &value.duration.low } else { &value.duration.high };
        let most = longest.as_ref().map_or(length.clone(), |longest| (&state.most + longest).min(length.clone()));
        (is_tail || least <= *length).then_some(State { at: Some(stop), least, most })
    }
}

/// The later arguments, with those settled that an equality copies, unless a constraint is plainly broken.
fn take(step: &Transition, earlier: &[Option<i64>], mut later: Vec<Option<i64>>) -> Option<Vec<Option<i64>>> {
    for constraint in &step.constraints {
        let settled = |of, position: usize| if of == Neighbour::Earlier { earlier[position] } else { later[position] };
        let open: Vec<_> =
            constraint.terms.iter().filter(|(_, each)| settled(each.of, each.position).is_none()).collect();
        match open.as_slice() {
            [] if !constraint.holds(|each| settled(each.of, each.position).unwrap_or_default()) => return None,
            [(factor, unknown)] if unknown.of == Neighbour::Later && constraint.comparison == Comparison::Equal => {
                later[unknown.position] = solve(constraint, *factor, settled);
            }
            _ => {}
        }
    }
    Some(later)
}

/// The one argument of an equality that is not settled, which has `factor`.
fn solve(
    equality: &Constraint<Neighbour>,
    factor: i64,
    settled: impl Fn(Neighbour, usize) -> Option<i64>,
) -> Option<i64> {
    let known = equality
        .terms
        .iter()
        .filter_map(|(own, each)| Some(Number::from(*own) * Number::from(settled(each.of, each.position)?)));
    let rest = Number::from(equality.constant) - known.sum::<Number>();
    (factor != 0).then(|| rest / Number::from(factor))?.to_i64()
}
