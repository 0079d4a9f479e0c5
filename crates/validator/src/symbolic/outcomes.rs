//! The outcomes of a plan as a formula.

use std::collections::BTreeMap;

use strongline_model::{Boundary, Interval, Number};
use strongline_smt::{Assignment, Halt, Linear, Logic, Run, Session, Sort, Term};

use super::existence::{Offer, Party, share, witnessed};
use crate::clock::{ORIGIN, Pins, PointId, Times};
use crate::ledger::Ledger;
use crate::scene::Scene;
use crate::world::{Check, Duty, FIRST_PATTERN, ItemId, Timely, World};

/// A session whose models are the outcomes. Only the points that some term mentions get a variable.
pub struct Outcomes<'a> {
    world: &'a World<'a>,
    pub session: Session,
    /// The sort of arguments and amounts: whole only for the built-in solver, which adds up nothing else.
    sort: Sort,
    variables: BTreeMap<PointId, Linear>,
}

impl<'a> Outcomes<'a> {
    pub fn new(world: &'a World<'a>, run: &Run) -> Result<Self, Halt> {
        let integers = run.solver.is_built_in();
        let sort = if integers { Sort::Integer } else { Sort::Real };
        let mut outcomes = Self {
            world,
            session: Session::start(run, Logic { integers, quantifiers: false })?,
            sort,
            variables: BTreeMap::new(),
        };
        for duty in world.duties.iter().filter(|duty| duty.assumed) {
            if !world.holds(duty, Scene::Surely, &[])? {
                outcomes.assume(duty)?;
            }
        }
        Ok(outcomes)
    }

    fn assume(&mut self, duty: &Duty) -> Timely<()> {
        let world = self.world;
        let mut options = vec![!self.counts(duty.trigger)];
        for tasks in &duty.options {
            let mut parts = Vec::new();
            for task in tasks {
                parts.push(match world.matcher(task, Scene::Possibly, &[]).narrowed()? {
                    None => Term::constant(false),
                    Some(domains) => {
                        let offers = domains.iter().enumerate().map(|(name, items)| self.offers(name, items)).collect();
                        witnessed(&mut self.session, &world.parts[task.part], offers, self.sort)
                    }
                });
            }
            options.push(Term::all(parts));
        }
        self.session.assert(Term::any(options));
        Ok(())
    }

    fn offers(&mut self, name: usize, items: &[ItemId]) -> Vec<Offer> {
        let offer = |&id: &ItemId| {
            let item = &self.world.items[id];
            let arguments = item.arguments.iter().map(|&argument| argument.into()).collect();
            let party = Party { start: self.time(item.start), end: self.time(item.end), arguments };
            (if name < FIRST_PATTERN { Term::constant(true) } else { self.counts(id) }, party)
        };
        items.iter().map(offer).collect()
    }

    /// The time of `point`. Its window and the exact ranges to its neighbours say all that the points between do.
    fn time(&mut self, point: PointId) -> Linear {
        let clock = &self.world.clock;
        if let Some((base, offset)) = clock.shift(point) {
            return self.time(*base) + offset;
        }
        if let Some(time) = clock.window(point).single() {
            return time.into();
        }
        if let Some(time) = self.variables.get(&point) {
            return time.clone();
        }
        let time = self.session.real("time");
        self.session.assert(time.within(clock.window(point)));
        let neighbours =
            self.variables.range(..point).next_back().into_iter().chain(self.variables.range(point..).next());
        for (&other, other_time) in neighbours.filter(|(other, _)| clock.same_run(point, **other)) {
            self.session.assert((&time - other_time).within(&clock.range(point, other)));
        }
        self.variables.insert(point, time.clone());
        time
    }

    fn at_most(&mut self, later: PointId, earlier: PointId, most: &Number) -> Term {
        let surely = self.world.at_most(Scene::Surely, later, earlier, most);
        if surely || !self.world.at_most(Scene::Possibly, later, earlier, most) {
            return Term::constant(surely);
        }
        (self.time(later) - self.time(earlier)).at_most(most)
    }

    pub fn within(&mut self, later: PointId, earlier: PointId, bounds: &Interval) -> Term {
        let high = bounds.high.as_ref().map(|high| self.at_most(later, earlier, high));
        Term::all(high.into_iter().chain(bounds.low.as_ref().map(|low| self.at_most(earlier, later, &-low))))
    }

    pub fn counts(&mut self, item: ItemId) -> Term {
        let world = self.world;
        match (world.items[item].counts_with.map(|token| &world.items[token]), world.problem.boundary) {
            (None, _) | (_, Boundary::Inside) => Term::constant(true),
            (Some(token), Boundary::EndsBy) => self.at_most(token.end, ORIGIN, &world.problem.horizon),
            (Some(token), Boundary::StartsBefore) => !self.at_most(ORIGIN, token.start, &-&world.problem.horizon),
        }
    }

    /// That `check` holds of the items that `found` gives for its names.
    pub fn passes(&mut self, check: &Check, found: impl Fn(usize) -> ItemId) -> Term {
        let world = self.world;
        match check {
            Check::Gap { later, earlier, most } => {
                let [later, earlier] = [later, earlier].map(|&(name, side)| world.items[found(name)].point(side));
                self.at_most(later, earlier, most)
            }
            Check::Counts(name) => self.counts(found(*name)),
            Check::Arguments(_) => Term::constant(world.passes(check, Scene::Surely, found)),
        }
    }

    /// That the level of `ledger` is within its bounds at `point`.
    pub fn level_fits(&mut self, ledger: &Ledger, point: PointId) -> Term {
        let mut level = Linear::from(ledger.initial);
        for change in ledger.changes.iter().filter(|change| !change.delta.is_zero()) {
            let done = self.at_most(change.point, point, &Number::ZERO) & self.counts(change.item);
            level = level + share(&mut self.session, &done, &Linear::from(&change.delta), 0, self.sort);
        }
        level.within(&ledger.bounds)
    }

    /// The outcome of `model`, with the points that it leaves open as early as they can be.
    pub fn times(&self, model: &Assignment) -> Result<Times, Halt> {
        let times = self.variables.iter().map(|(&point, time)| (point, model.number(time))).collect();
        let times = self.world.clock.realize(&Pins { times, ..Pins::default() }, |_, _, allowed| allowed.least());
        times.map_err(|_| Halt::Internal("the validator's model is not an outcome".to_owned()))
    }
}
