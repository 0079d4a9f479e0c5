//! Looks for an outcome that breaks a plan whose ties and uses are fixed.
//!
//! That a task has no witnesses is a claim about all their combinations, so it is built up as needed. Each outcome
//! that the solver proposes is evaluated. If it has witnesses after all, the solver learns where else those serve.

use std::collections::HashSet;

use strongline_model::Number;
use strongline_smt::{Halt, Run, Term};

use super::outcomes::Outcomes;
use crate::clock::{PointId, Times};
use crate::concern::Concern;
use crate::matcher::Ties;
use crate::scene::Scene;
use crate::support::Testimony;
use crate::world::{Duty, FIRST_PATTERN, ItemId, Task, Timely, World};

/// Starts its solver only when it is first asked something.
pub struct Refuter<'a> {
    world: &'a World<'a>,
    run: &'a Run<'a>,
    outcomes: Option<Outcomes<'a>>,
}

/// A task that some outcome may leave without witnesses.
struct Suspect<'a> {
    duty: &'a Duty,
    task: &'a Task,
    fails: Term,
    domains: Vec<&'a [ItemId]>,
    /// Names of which no check joins two. With the rest fixed, each can range over all its candidates at once.
    loose: Vec<bool>,
    learned: HashSet<Vec<ItemId>>,
}

impl<'a> Refuter<'a> {
    pub fn new(world: &'a World<'a>, run: &'a Run<'a>) -> Self {
        Self { world, run, outcomes: None }
    }

    fn outcomes(&mut self) -> Result<&mut Outcomes<'a>, Halt> {
        let outcomes = self.outcomes.take().map_or_else(|| Outcomes::new(self.world, self.run), Ok)?;
        Ok(self.outcomes.insert(outcomes))
    }

    pub fn any_outcome(&mut self) -> Result<Option<Times>, Halt> {
        let outcomes = self.outcomes()?;
        outcomes.session.solve(&[])?.map(|model| outcomes.times(&model)).transpose()
    }

    /// An outcome in which one of `open` fails. `doubts` has the points to look at for each ledger, and `known` some
    /// outcomes that are fine. The witnesses that come up are added to `testimony`.
    pub fn refute(
        &mut self,
        (open, doubts): (&[Concern], &[Vec<PointId>]),
        ties: &Ties,
        known: &[Times],
        testimony: &mut Testimony,
    ) -> Result<Option<(Concern, Times)>, Halt> {
        let world = self.world;
        let outcomes = self.outcomes()?;
        let mut round = Round { world, outcomes, ties, suspects: Vec::new(), testimony };
        let violations: Timely<Vec<Term>> = open.iter().map(|&concern| round.violation(concern, doubts)).collect();
        let switch = round.outcomes.session.switch("broken", Term::any(violations?));
        for times in known {
            round.learn(times)?;
        }
        while let Some(model) = round.outcomes.session.solve(std::slice::from_ref(&switch))? {
            let times = round.outcomes.times(&model)?;
            if world.broken_assumption(&times)?.is_some() {
                return Err(Halt::Internal("the validator's model breaks an assumption".to_owned()));
            }
            if let Some((concern, _)) = world.first_flaw(open.iter().copied(), &times, ties)? {
                return Ok(Some((concern, times)));
            }
            if !round.learn(&times)? {
                return Err(Halt::Internal("the validator's model breaks nothing".to_owned()));
            }
        }
        Ok(None)
    }
}

/// One refutation, under one choice of ties.
struct Round<'r, 'a> {
    world: &'a World<'a>,
    outcomes: &'r mut Outcomes<'a>,
    ties: &'r Ties,
    suspects: Vec<Suspect<'a>>,
    testimony: &'r mut Testimony,
}

impl<'a> Round<'_, 'a> {
    fn violation(&mut self, concern: Concern, doubts: &[Vec<PointId>]) -> Timely<Term> {
        let world = self.world;
        match concern {
            Concern::Demand(index) => {
                let demand = &world.demands[index];
                Ok(!self.outcomes.within(demand.later, demand.earlier, &demand.bounds))
            }
            Concern::Ledger(index) => {
                let passes = doubts[index].iter().map(|&point| {
                    world.budget.check().map(|()| !self.outcomes.level_fits(&world.ledgers[index], point))
                });
                Ok(Term::any(passes.collect::<Timely<Vec<_>>>()?))
            }
            Concern::Duty(index) => {
                let duty = &world.duties[index];
                let mut all = vec![self.outcomes.counts(duty.trigger)];
                for tasks in &duty.options {
                    all.push(Term::any(tasks.iter().map(|task| self.suspect(duty, task)).collect::<Timely<Vec<_>>>()?));
                }
                Ok(Term::all(all))
            }
        }
    }

    /// A term that holds wherever `task` has no witnesses.
    fn suspect(&mut self, duty: &'a Duty, task: &'a Task) -> Timely<Term> {
        let Some(domains) = self.world.matcher(task, Scene::Possibly, self.ties).narrowed()? else {
            return Ok(Term::constant(true));
        };
        let part = &self.world.parts[task.part];
        let mut names: Vec<usize> = (0..domains.len()).filter(|&name| domains[name].len() > 1).collect();
        names.sort_by_key(|&name| (part.checks_on[name].len(), std::cmp::Reverse(domains[name].len())));
        let mut loose = vec![false; domains.len()];
        for name in names {
            loose[name] =
                part.checks_on[name].iter().flat_map(|&check| &part.names_of[check]).all(|&other| !loose[other]);
        }
        let fails = self.outcomes.session.boolean("fails");
        self.suspects.push(Suspect { duty, task, fails: fails.clone(), domains, loose, learned: HashSet::new() });
        Ok(fails)
    }

    /// Tells the solver of the witnesses at `times`, and says whether any were new to it.
    fn learn(&mut self, times: &[Number]) -> Timely<bool> {
        let mut suspects = std::mem::take(&mut self.suspects);
        let mut learned = false;
        for suspect in &mut suspects {
            let Some(found) = self.world.matcher(suspect.task, Scene::At(times), self.ties).find()? else { continue };
            let fixed = found.iter().zip(&suspect.loose).filter(|(_, loose)| !**loose).map(|(item, _)| *item);
            if suspect.learned.insert(fixed.collect()) {
                let served = self.served(suspect, &found);
                self.outcomes.session.assert(suspect.fails.implies(!served));
                learned = true;
            }
        }
        self.suspects = suspects;
        Ok(learned)
    }

    /// That the task is served by `found`, with any candidate in place of each loose name's.
    fn served(&mut self, suspect: &Suspect, found: &[ItemId]) -> Term {
        let (world, part) = (self.world, &self.world.parts[suspect.task.part]);
        let fixed =
            (0..part.checks.len()).filter(|&check| part.names_of[check].iter().all(|&name| !suspect.loose[name]));
        let mut all: Vec<Term> =
            fixed.map(|check| self.outcomes.passes(&part.checks[check], |name| found[name])).collect();
        for name in FIRST_PATTERN..found.len() {
            if !suspect.loose[name] {
                self.testimony.add(world, suspect.duty, suspect.task, name, found[name]);
                continue;
            }
            all.push(Term::any(suspect.domains[name].iter().map(|&item| {
                let with = |other: usize| if other == name { item } else { found[other] };
                let checks = || part.checks_on[name].iter().map(|&check| &part.checks[check]);
                if !checks().all(|check| world.passes(check, Scene::Possibly, with)) {
                    return Term::constant(false);
                }
                self.testimony.add(world, suspect.duty, suspect.task, name, item);
                Term::all(checks().map(|check| self.outcomes.passes(check, with)))
            })));
        }
        self.testimony.rely_on(world, suspect.duty, suspect.task);
        Term::all(all)
    }
}
