//! Draws outcomes with no solver.
//!
//! Durations are drawn in order, each within what leaves room for the observations. Where that breaks an assumed
//! synchronization, witnesses are picked for it, their bounds join a temporal network, and the draw is made again.

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_model::{Boundary, Interval, Number, TokenId};

use crate::clock::{Extreme, ORIGIN, Pins, Times};
use crate::network::{Bound, Network};
use crate::scene::Scene;
use crate::wording::token_name;
use crate::world::{Check, Duty, FIRST_PATTERN, ItemId, Task, Timely, World};
use crate::{Scenario, SimulationError};

/// How often to start afresh, and how many sets of witnesses to try for one trigger each time.
const MOST_ATTEMPTS: usize = 30;
const MOST_PICKS: usize = 12;
/// Random times lie on this many steps across their range, and a strict bound is kept by one such step of a unit.
const STEPS: i32 = 1000;

pub struct Sampler<'a> {
    world: &'a World<'a>,
    random: ChaCha8Rng,
    pins: Pins,
    /// Absent for random durations.
    extreme: Option<Extreme>,
}

impl<'a> Sampler<'a> {
    pub fn new(world: &'a World<'a>) -> Self {
        Self { world, random: ChaCha8Rng::seed_from_u64(0), pins: Pins::default(), extreme: Some(Extreme::Earliest) }
    }

    pub fn sample(mut self, scenario: &Scenario) -> Result<Vec<Times>, SimulationError> {
        let mut draws = 1;
        match scenario {
            Scenario::Shortest => {}
            Scenario::Longest => self.extreme = Some(Extreme::Latest),
            Scenario::Durations(durations) => self.pin(durations)?,
            Scenario::Random { seed, count } => {
                (self.random, self.extreme, draws) = (ChaCha8Rng::seed_from_u64(*seed), None, *count);
            }
        }
        (0..draws).map(|_| self.draw()).collect()
    }

    fn pin(&mut self, durations: &BTreeMap<TokenId, Number>) -> Result<(), SimulationError> {
        let (world, refuse) = (self.world, SimulationError::NotAnOutcome);
        for (&token, duration) in durations {
            if world.plan.timelines.get(token.timeline.0).is_none_or(|row| token.position >= row.tokens.len()) {
                return Err(refuse("a duration is given for a token that is not in the plan".to_owned()));
            }
            let (name, end) = (token_name(world.problem, world.plan, token), world.points_of(token).1);
            let bounds = world.clock.step(end);
            let bounds =
                bounds.ok_or_else(|| refuse(format!("{name} has a commanded end, so it takes no duration")))?;
            if !bounds.contains(duration) {
                return Err(refuse(format!("{name} cannot last {duration}, which is outside {bounds}")));
            }
            self.pins.durations.insert(end, duration.clone());
        }
        Ok(())
    }

    fn draw(&mut self) -> Result<Times, SimulationError> {
        let world = self.world;
        world.budget.check()?;
        let pins = std::mem::take(&mut self.pins);
        let times = world.clock.realize(&pins, |_, _, allowed| self.pick(allowed));
        self.pins = pins;
        let times = times.map_err(|point| {
            let token =
                world.plan.each_token().map(|(token, _)| token).find(|&token| world.points_of(token).1 == point);
            let name = token.map(|token| token_name(world.problem, world.plan, token)).unwrap_or_default();
            SimulationError::NotAnOutcome(format!("the durations given do not fit the observations around {name}"))
        })?;
        let Some(broken) = world.broken_assumption(&times)? else { return Ok(times) };
        for _ in 0..MOST_ATTEMPTS {
            if let Some(mended) = self.mend(times.clone())? {
                return Ok(mended);
            }
        }
        Err(SimulationError::NoOutcomeFound(world.problem.rule_name(broken.rule).to_owned()))
    }

    /// A member of `allowed`. Random ones favour its ends, where plans tend to break.
    fn pick(&mut self, allowed: &Interval) -> Number {
        let horizon = &self.world.problem.horizon;
        if let Some(extreme) = self.extreme {
            return extreme.of(allowed, horizon);
        }
        let [low, high] = Extreme::BOTH.map(|extreme| extreme.of(allowed, horizon));
        let step = self.random.random_range(-STEPS / 8..=STEPS + STEPS / 8).clamp(0, STEPS);
        let time = &low + (&high - &low) * Number::from(step) / Number::from(STEPS);
        let rounded = (&time * Number::from(STEPS)).floor() / Number::from(STEPS);
        if time < high && rounded > low { rounded } else { time }
    }

    /// Constrains the draw until it meets every assumption, or reaches a dead end.
    fn mend(&mut self, mut times: Times) -> Timely<Option<Times>> {
        let world = self.world;
        let Some(mut network) = Network::new(&world.clock, &self.pins, world.budget)? else { return Ok(None) };
        // A duty whose bounds are in the network holds in every later draw, so this ends.
        loop {
            let mut mended = false;
            for duty in world.duties.iter().filter(|duty| duty.assumed) {
                if !world.holds(duty, Scene::At(&times), &[])? {
                    if !self.impose(duty, &mut network)? {
                        return Ok(None);
                    }
                    mended = true;
                }
            }
            if !mended {
                return Ok(Some(times));
            }
            times = network.realize(|allowed| self.pick(allowed))?;
        }
    }

    fn impose(&mut self, duty: &Duty, network: &mut Network) -> Timely<bool> {
        for _ in 0..MOST_PICKS {
            if let Some(bounds) = self.way_to_hold(duty)?
                && network.add(bounds)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Bounds under which `duty` holds: those of random witnesses, or that its trigger does not count.
    fn way_to_hold(&mut self, duty: &Duty) -> Timely<Option<Vec<Bound>>> {
        let may_escape = !self.world.counts(Scene::Surely, duty.trigger);
        let ways = duty.options.len() + usize::from(may_escape);
        let Some(tasks) = duty.options.get(self.random.random_range(0..ways.max(1))) else {
            return Ok(self.counting(duty.trigger, false).map(|bound| vec![bound]));
        };
        let mut bounds = Vec::new();
        for task in tasks {
            let Some(found) = self.random_witnesses(task)? else { return Ok(None) };
            for check in &self.world.parts[task.part].checks {
                bounds.extend(match check {
                    Check::Gap { later, earlier, most } => {
                        let point = |&(name, side): &(usize, _)| self.world.items[found[name]].point(side);
                        Some(Bound { later: point(later), earlier: point(earlier), most: most.clone() })
                    }
                    Check::Counts(name) if !self.world.counts(Scene::Surely, found[*name]) => {
                        self.counting(found[*name], true)
                    }
                    Check::Counts(_) | Check::Arguments(_) => None,
                });
            }
        }
        Ok(Some(bounds))
    }

    fn random_witnesses(&mut self, task: &Task) -> Timely<Option<Vec<ItemId>>> {
        let mut matcher = self.world.matcher(task, Scene::Possibly, &[]);
        for name in FIRST_PATTERN..FIRST_PATTERN + task.sources.len() {
            let Some(domains) = matcher.clone().narrowed()? else { return Ok(None) };
            let index = self.random.random_range(0..domains[name].len());
            matcher.restrict(name, &domains[name][index..=index]);
        }
        matcher.find()
    }

    /// A bound under which `item` counts, or does not.
    fn counting(&self, item: ItemId, counts: bool) -> Option<Bound> {
        let (token, horizon) = (&self.world.items[item], &self.world.problem.horizon);
        let slack = Number::ONE / (Number::from(STEPS) * horizon.denominator());
        let (later, earlier, most) = match (self.world.problem.boundary, counts) {
            (Boundary::Inside, _) => return None,
            (Boundary::EndsBy, true) => (token.end, ORIGIN, horizon.clone()),
            (Boundary::EndsBy, false) => (ORIGIN, token.end, -horizon - slack),
            (Boundary::StartsBefore, true) => (token.start, ORIGIN, horizon - slack),
            (Boundary::StartsBefore, false) => (ORIGIN, token.start, -horizon),
        };
        Some(Bound { later, earlier, most })
    }
}
