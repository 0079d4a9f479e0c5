//! Closes the gaps of a timeline with tokens along its transitions, and carries it on to the horizon.

use std::cmp::Reverse;
use std::rc::Rc;

use itertools::Itertools;
use strongline_model::{Neighbour, Target, TimelineId, Transition};

use super::automaton::State;
use super::flaw::{Flaw, Resolver, Trigger};
use super::grid::Ticks;
use super::network::{Conflict, Instant};
use super::partial::{PartialPlan, Shelf};
use super::routes::{Journey, Leg, Route, Stop, Wanted, onward};
use super::tactic::Tactic;
use super::token::{Link, TokenId};
use super::tuning::{MOST_JOURNEYS, STEPS_TRIED, STOPS_VISITED};

impl<'d> PartialPlan<'d> {
    fn state(&self, id: TokenId) -> &'d State<'d> {
        let (timeline, value) = self.value(id);
        self.domain.state(timeline, value)
    }

    fn stop(&self, id: TokenId) -> Stop {
        (self.value(id).1, self.bounds(id).to_vec())
    }

    pub fn before(&self, timeline: TimelineId, position: usize) -> Option<TokenId> {
        position.checked_sub(1).map(|previous| self.rows[timeline.0].tokens[previous])
    }

    /// By how much a token could end later without starting later.
    fn slack(&self, id: TokenId) -> Ticks {
        let (token, state) = (&self[id], self.state(id));
        if state.is_controllable { self.time(token.start.early) + state.longest - self.time(token.end.late) } else { 0 }
    }

    fn routes_to(&mut self, id: TokenId, wanted: Wanted) -> Rc<[Route<'d>]> {
        self.routes_between(self.before(self.value(id).0, self.position(id)), id, wanted)
    }

    pub fn routes_between(&mut self, previous: Option<TokenId>, id: TokenId, wanted: Wanted) -> Rc<[Route<'d>]> {
        let (timeline, domain) = (self.value(id).0, self.domain);
        let from = previous.map(|previous| self.state(previous).leaving(self.stop(previous)));
        let key = (timeline, Journey { from, to: self.state(id).entering(self.stop(id)), wanted });
        self.network.steps += 10;
        if let Some(routes) = self.routes.get(&key) {
            return routes.clone();
        }
        let (routes, visits) = key.1.routes(&domain.automata[timeline.0], domain.horizon, STOPS_VISITED);
        self.network.steps += 20 * visits as u64;
        if self.routes.len() == MOST_JOURNEYS {
            self.routes.clear();
        }
        self.routes.entry(key).or_insert(routes.into()).clone()
    }

    /// The ways to close the gap before `id`, those first that move and hold up least.
    pub fn bridges(&mut self, id: TokenId) -> Vec<Resolver<'d>> {
        let timeline = self.value(id).0;
        let previous = self.before(timeline, self.position(id));
        if previous.is_none() && self.domain.task.is_inside() {
            return vec![Resolver::Route(
                Rc::new([Route { legs: Vec::new(), exit: None, shortest: 0, longest: 0, rules: 0 }]),
                0,
            )];
        }
        let each = |routes: &Rc<[Route<'d>]>| {
            (0..routes.len()).map(|index| Resolver::Route(routes.clone(), index)).collect_vec()
        };
        let quickest = self.routes_to(id, Wanted::Quickest);
        let Some(best) = quickest.first() else { return Vec::new() };
        let distance =
            self.time(self[id].start.late) - previous.map_or(0, |previous| self.time(self[previous].end.late));
        let slack = previous.map_or(0, |previous| self.slack(previous));
        let fires = previous.is_some_and(|previous| self.state(previous).rules > 0);
        if distance <= best.longest || !fires && distance <= best.longest + slack {
            return each(&quickest);
        }
        let elastic = self.routes_to(id, Wanted::Elastic);
        let steps = if elastic.is_empty() || elastic[0].rules > best.rules {
            self.steps(id, previous, distance)
        } else {
            Vec::new()
        };
        let is_stepping = previous.is_some_and(|previous| self[previous].link != Link::Open && !self[previous].is_tied);
        let ways = match elastic.first() {
            Some(route) if route.rules <= best.rules => [each(&elastic), each(&quickest), steps],
            // Pulling a long run of tokens after every step would take quadratic time.
            None if is_stepping && distance > best.longest + slack => [steps, each(&quickest), Vec::new()],
            _ => [each(&quickest), each(&elastic), steps],
        };
        ways.concat()
    }

    /// More ways to close the gap before `id`, for when the first have failed.
    pub fn detours(&mut self, id: TokenId, tactic: Tactic) -> Vec<Resolver<'d>> {
        if self.position(id) == 0 && self.domain.task.is_inside() {
            return Vec::new();
        }
        let tried = self.routes_to(id, Wanted::Quickest);
        if tried.is_empty() {
            return Vec::new();
        }
        let values = |route: &Route| route.legs.iter().map(|leg| leg.value).collect_vec();
        let others = [Wanted::Elastic, Wanted::Several].map(|wanted| self.routes_to(id, wanted));
        let others = others.iter().flat_map(|routes| (0..routes.len()).map(move |index| (routes, index)));
        let fresh = others
            .unique_by(|(routes, index)| values(&routes[*index]))
            .filter(|(routes, index)| tried.iter().all(|old| values(old) != values(&routes[*index])));
        fresh.take(2 * tactic.effort).map(|(routes, index)| Resolver::Route(routes.clone(), index)).collect()
    }

    /// Single tokens that cover some of the `distance` from `previous` to `id`, and leave a way there.
    fn steps(&self, id: TokenId, previous: Option<TokenId>, distance: Ticks) -> Vec<Resolver<'d>> {
        let (timeline, value) = self.value(id);
        let automaton = &self.domain.automata[timeline.0];
        let fits = |leg: &Leg| {
            let rest = automaton.separation(leg.value, value);
            rest.is_some_and(|rest| automaton.states[leg.value.0].length() + rest <= distance)
        };
        let legs = self.legs_after(timeline, previous).filter(fits);
        self.as_steps(
            timeline,
            legs.sorted_by_key(|leg| {
                (automaton.states[leg.value.0].rules, Reverse(automaton.states[leg.value.0].longest))
            }),
        )
    }

    /// What may follow `previous`, unless the tokens up to it have long ceased to take time.
    fn legs_after(&self, timeline: TimelineId, previous: Option<TokenId>) -> impl Iterator<Item = Leg<'d>> + use<'d> {
        let automaton = &self.domain.automata[timeline.0];
        let is_stalled = previous.is_some_and(|previous| {
            let first = self.position(previous).checked_sub(2 * automaton.states.len());
            let start = |position: usize| self.time(self[self.rows[timeline.0].tokens[position]].start.early);
            first.is_some_and(|first| start(first) == self.time(self[previous].end.early))
        });
        let stops = onward(automaton, previous.map(|previous| self.stop(previous)).as_ref());
        stops.into_iter().filter(move |_| !is_stalled).map(|((value, _), entry)| Leg { value, entry })
    }

    fn as_steps(&self, timeline: TimelineId, legs: impl Iterator<Item = Leg<'d>>) -> Vec<Resolver<'d>> {
        let ways = legs.take(STEPS_TRIED).flat_map(|leg| {
            let state = self.domain.state(timeline, leg.value);
            let may_stretch = state.is_controllable && state.shortest < state.longest;
            // A token that fires rules is better short, as long as it takes some time.
            let stretches: &[bool] = match (may_stretch, state.rules == 0 || state.shortest == 0) {
                (false, _) => &[false],
                (true, true) => &[true, false],
                (true, false) => &[false, true],
            };
            stretches.iter().map(move |&is_stretched| Resolver::Step { leg, is_stretched })
        });
        ways.collect()
    }

    pub fn close_gap(&mut self, id: TokenId, route: &Route<'d>) -> Result<(), Conflict> {
        let (timeline, position) = (self.value(id).0, self.position(id));
        for (count, &leg) in route.legs.iter().enumerate() {
            self.append(timeline, position + count, leg)?;
        }
        self.join(self.before(timeline, position + route.legs.len()), id, route.exit)
    }

    pub fn step_towards(&mut self, id: TokenId, leg: Leg<'d>, is_stretched: bool) -> Result<(), Conflict> {
        let (timeline, value) = self.value(id);
        let rest = self.domain.automata[timeline.0].separation(leg.value, value).ok_or(Conflict)?;
        let step = self.append_step(timeline, self.position(id), leg)?;
        if is_stretched {
            self.stretch(step, self.time(self[id].start.late) - rest)?;
        }
        // The edge goes with the link, as the token may make way for another.
        let Link::Closed(first, _) = self[step].link else { unreachable!("a new token is joined to the one before") };
        self.network.order(self[step].end.late.plus(rest), self[id].start.late)?;
        let link = Link::Closed(first, self.network.next_edge());
        self.update(step, |token| token.link = link);
        self.post(Flaw::Gap(id));
        Ok(())
    }

    fn stretch(&mut self, id: TokenId, until: Ticks) -> Result<(), Conflict> {
        let end = self[id].end.late;
        self.network.order(Instant::at(until.min(self.time(end) + self.slack(id))), end)
    }

    /// A long run of steps that fire rules would be too dear to take back and make again, so they stay.
    fn append_step(&mut self, timeline: TimelineId, position: usize, leg: Leg<'d>) -> Result<TokenId, Conflict> {
        let id = self.append(timeline, position, leg)?;
        (self.state(id).rules > 0).then(|| self.pin(id));
        Ok(id)
    }

    /// Adds a token at `position`, joined to the one before.
    fn append(&mut self, timeline: TimelineId, position: usize, leg: Leg<'d>) -> Result<TokenId, Conflict> {
        let id = self.demand(timeline, leg.value)?;
        self.join(self.before(timeline, position), id, leg.entry)?;
        self.insert(id, position);
        self.shelve(Shelf::Value(timeline, leg.value), id);
        if self.state(id).rules > 0 {
            self.fire(Trigger::Token(id), Target::Value(timeline, leg.value), None);
        }
        Ok(id)
    }

    /// Starts `id` where `previous` ends or, with none, where its timeline does.
    fn join(&mut self, previous: Option<TokenId>, id: TokenId, step: Option<&Transition>) -> Result<(), Conflict> {
        let (first, start) = (self.network.next_edge(), self[id].start);
        match previous {
            None if self.domain.task.is_inside() => self.network.order(start.late, start.early)?,
            None => self.network.order(start.late, Instant::at(0))?,
            Some(previous) => {
                let (end, earlier, later) = (self[previous].end, self[previous].arguments, self[id].arguments);
                for constraint in step.iter().flat_map(|step| &step.constraints) {
                    let owner = |of| if of == Neighbour::Earlier { earlier } else { later };
                    self.constrain(|arguments, level| arguments.require(constraint, owner, level))?;
                }
                self.network.equate(end.late, start.late)?;
                if !(end.is_certain() && start.is_certain()) {
                    self.network.equate(end.early, start.early)?;
                }
            }
        }
        let link = Link::Closed(first, self.network.next_edge());
        self.update(id, |token| token.link = link);
        Ok(())
    }

    /// The ways to bring a timeline nearer to the horizon, by the fewest rules.
    pub fn extensions(&mut self, timeline: TimelineId) -> Vec<Resolver<'d>> {
        let (last, states) = (self.rows[timeline.0].tokens.last().copied(), &self.domain.automata[timeline.0].states);
        let legs = self.legs_after(timeline, last).sorted_by_key(|leg| {
            let state = &states[leg.value.0];
            (state.way_to_rest.is_none(), state.way_to_rest, Reverse(state.reach), state.rules, Reverse(state.cover()))
        });
        let steps = self.as_steps(timeline, legs);
        let Some(last) = last else { return steps };
        let (state, missing) = (self.state(last), self.domain.horizon - self.time(self[last].end.early));
        let rests_freely = state.rules > 0 && state.way_to_rest.is_some_and(|(rules, _)| rules == state.rules);
        let reach = vec![Resolver::Reach];
        if missing <= 0 || missing <= self.slack(last) && !rests_freely { [reach, steps] } else { [steps, reach] }
            .concat()
    }

    pub fn extend(&mut self, timeline: TimelineId, leg: Leg<'d>, is_stretched: bool) -> Result<(), Conflict> {
        let id = self.append_step(timeline, self.rows[timeline.0].tokens.len(), leg)?;
        if self.state(id).cover() >= self.domain.horizon && self.state(id).rules == 0 {
            return self.reach_horizon(timeline);
        }
        if is_stretched { self.stretch(id, self.domain.horizon) } else { Ok(()) }
    }

    pub fn reach_horizon(&mut self, timeline: TimelineId) -> Result<(), Conflict> {
        let (first, &last) = (self.network.next_edge(), self.rows[timeline.0].tokens.last().ok_or(Conflict)?);
        self.network.order(Instant::at(self.domain.horizon), self[last].end.early)?;
        self.set_tail(timeline, Link::Closed(first, self.network.next_edge()));
        Ok(())
    }
}
