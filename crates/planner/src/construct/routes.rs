//! Finds the tokens to put between two others: shortest paths over values and the bounds of their arguments.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use strongline_model::{Neighbour, Transition, ValueId};

use super::arguments::{Bounds, Sum};
use super::automaton::Automaton;
use super::grid::{FAR, NEVER, Ticks};
use super::tuning::{MOST_FURTHER_VISITS, MOST_ROUTES, MOST_VISITS_TO_A_STOP};

/// A value, and the bounds of its arguments.
pub type Stop = (ValueId, Vec<Bounds>);

/// A token of a route, and the transition into it. The first token of a timeline has none.
#[derive(Clone, Copy)]
pub struct Leg<'t> {
    pub value: ValueId,
    pub entry: Option<&'t Transition>,
}

#[derive(Clone)]
pub struct Route<'t> {
    pub legs: Vec<Leg<'t>>,
    /// The transition into the token that it leads to.
    pub exit: Option<&'t Transition>,
    /// The least and the most time that it can take in the longest outcome.
    pub shortest: Ticks,
    pub longest: Ticks,
    pub rules: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Wanted {
    /// The quickest route and, if that fires rules, others of about its size.
    Quickest,
    /// The route with the fewest rules among those that can take any time.
    Elastic,
    /// The few with the fewest rules, detours too.
    Several,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Journey {
    /// Absent at the start of the timeline.
    pub from: Option<Stop>,
    pub to: Stop,
    pub wanted: Wanted,
}

struct Visit<'t> {
    at: Option<Stop>,
    entry: Option<&'t Transition>,
    previous: usize,
    tokens: usize,
    rules: u32,
    shortest: Ticks,
    longest: Ticks,
}

impl Journey {
    /// The routes, best first, and the work that they took. The search gives up after `most_visits`.
    pub fn routes<'t>(&self, automaton: &Automaton<'t>, horizon: Ticks, most_visits: usize) -> (Vec<Route<'t>>, usize) {
        let first =
            Visit { at: self.from.clone(), entry: None, previous: 0, tokens: 0, rules: 0, shortest: 0, longest: 0 };
        let (mut visits, mut frontier) = (vec![first], BinaryHeap::from([Reverse(((0, 0), 0, 0))]));
        let mut counts: FxHashMap<(Option<Stop>, bool), u8> = FxHashMap::default();
        let wants_one = self.wanted == Wanted::Elastic || self.wanted == Wanted::Quickest && !automaton.has_rules;
        let most_visits_to_a_stop = if wants_one { 1 } else { MOST_VISITS_TO_A_STOP };
        let (mut routes, mut visits_left) = (Vec::<Route>::new(), most_visits);
        while let Some(Reverse((_, tokens, index))) = frontier.pop().filter(|_| visits_left > 0) {
            let is_done = self.wanted != Wanted::Elastic || visits[index].longest >= horizon;
            let count = counts.entry((visits[index].at.clone(), is_done)).or_default();
            let is_detour =
                self.wanted == Wanted::Quickest && routes.first().is_some_and(|best| tokens > best.legs.len() + 1);
            if *count == most_visits_to_a_stop || is_detour {
                continue;
            }
            *count += 1;
            visits_left -= 1;
            for exit in self.exits(automaton, visits[index].at.as_ref()).into_iter().filter(|_| is_done) {
                routes.push(route(&visits, index, exit));
                visits_left = visits_left.min(MOST_FURTHER_VISITS);
            }
            let is_enough = routes.first().is_some_and(|best| match self.wanted {
                Wanted::Quickest => best.rules == 0,
                Wanted::Elastic => true,
                Wanted::Several => false,
            });
            if is_enough || routes.len() >= MOST_ROUTES {
                break;
            }
            for (at, entry) in onward(automaton, visits[index].at.as_ref()) {
                let (state, here) = (&automaton.states[at.0.0], &visits[index]);
                let (rules, shortest) = (here.rules + state.rules, (here.shortest + state.length()).min(NEVER));
                let longest = (here.longest + state.longest).min(FAR);
                let cost =
                    if self.wanted == Wanted::Quickest { (shortest, rules.into()) } else { (rules.into(), shortest) };
                if shortest <= horizon {
                    frontier.push(Reverse((cost, tokens + 1, visits.len())));
                    let at = state.leaving(at);
                    visits.push(Visit {
                        at: Some(at),
                        entry,
                        previous: index,
                        tokens: tokens + 1,
                        rules,
                        shortest,
                        longest,
                    });
                }
            }
        }
        (routes, visits.len())
    }

    /// The ways from `at` straight to the end of the journey.
    fn exits<'t>(&self, automaton: &Automaton<'t>, at: Option<&Stop>) -> Vec<Option<&'t Transition>> {
        let Some((value, arguments)) = at else {
            return automaton.states[self.to.0.0].may_open.then_some(None).into_iter().collect();
        };
        let steps = automaton.between(*value, self.to.0).iter();
        steps.filter(|step| take(step, arguments, &self.to.1).is_some()).map(|&step| Some(step)).collect()
    }
}

fn route<'t>(visits: &[Visit<'t>], last: usize, exit: Option<&'t Transition>) -> Route<'t> {
    let trail = std::iter::successors(Some(&visits[last]), |visit| Some(&visits[visit.previous]));
    let legs = trail
        .take(visits[last].tokens)
        .filter_map(|visit| Some(Leg { value: visit.at.as_ref()?.0, entry: visit.entry }));
    let mut legs: Vec<Leg> = legs.collect();
    legs.reverse();
    Route { legs, exit, shortest: visits[last].shortest, longest: visits[last].longest, rules: visits[last].rules }
}

/// What can come right after `at`, or open the timeline.
pub fn onward<'t>(automaton: &Automaton<'t>, at: Option<&Stop>) -> Vec<(Stop, Option<&'t Transition>)> {
    let Some((value, arguments)) = at else {
        let openings = automaton.states.iter().enumerate().filter(|(_, state)| state.may_open);
        return openings.map(|(value, state)| ((ValueId(value), state.domains.clone()), None)).collect();
    };
    let steps = automaton.states[value.0].next.iter();
    let stop = |step: &Transition| Some((step.to, take(step, arguments, &automaton.states[step.to.0].domains)?));
    steps.filter_map(|&step| Some((stop(step)?, Some(step)))).collect()
}

/// What `step` leaves of the `later` arguments, if anything.
fn take(step: &Transition, earlier: &[Bounds], later: &[Bounds]) -> Option<Vec<Bounds>> {
    let mut bounds = [earlier, later].concat();
    let place = |owner, position| if owner == Neighbour::Earlier { position } else { earlier.len() + position };
    for constraint in step.constraints.iter().chain(&step.constraints) {
        Sum::new(constraint, place).narrow(&mut bounds, &mut |_, _| {})?;
    }
    Some(bounds.split_off(earlier.len()))
}
