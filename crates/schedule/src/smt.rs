//! The model as SMT formulas.
//!
//! A global constraint becomes a formula for each pair of its members, which is most of the size and of the difficulty.
//! So it is held back until a solution of the rest breaks it, and many models are refuted without it.

use itertools::Itertools;
use strongline_model::{Interval, Limit, Number};
use strongline_smt::{Budget, Halt, Linear, Literal, Logic, Run, Session, Sort, Term};

use crate::engine::{Engine, Reply};
use crate::{Constraint, Cumulative, Effort, Model, NoOverlap, Reservoir};

/// A solver tries every order of fewer activities than this at once, and needs no counting argument.
const FEWEST_TO_COUNT: usize = 4;
/// More pairs than this would outgrow memory.
const MOST_PAIRS: u64 = 4_000_000;

pub(crate) struct Smt {
    session: Session,
    budget: Budget,
    /// How many of the model's variables and constraints have been read.
    read: (usize, usize),
    /// Each with whether its counting argument is still held back too.
    held_back: Vec<(Constraint, bool)>,
    pairs: u64,
}

impl Engine for Smt {
    fn solve(&mut self, model: &mut Model, assumptions: &[Literal], _: Effort) -> Result<Reply, Halt> {
        self.read(model)?;
        loop {
            let Some(solution) = self.session.solve(assumptions)? else { return self.session.core().map(Reply::Core) };
            let broken = self.held_back.extract_if(.., |(global, _)| !global.holds(&solution)).collect_vec();
            if broken.is_empty() {
                return Ok(Reply::Solution(solution));
            }
            for (global, is_uncounted) in broken {
                match &global {
                    Constraint::NoOverlap(own) if is_uncounted => {
                        self.count_work(own, model)?;
                        self.held_back.push((global, false));
                    }
                    Constraint::Formula(term) => self.session.assert(term.clone()),
                    Constraint::NoOverlap(global) => self.lower_no_overlap(global, model)?,
                    Constraint::Cumulative(global) => self.lower_cumulative(global, model)?,
                    Constraint::Reservoir(global) => self.lower_reservoir(global, model)?,
                }
            }
        }
    }
}

impl Smt {
    pub fn start(run: &Run, integers: bool) -> Result<Self, Halt> {
        let session = Session::start(run, Logic { integers, quantifiers: false })?;
        Ok(Self { session, budget: run.budget.clone(), read: (0, 0), held_back: Vec::new(), pairs: 0 })
    }

    fn read(&mut self, model: &mut Model) -> Result<(), Limit> {
        model.declared()[self.read.0..].iter().for_each(|variable| self.session.declare(variable));
        for index in self.read.1..model.constraints().len() {
            match model.constraints()[index].0.clone() {
                Constraint::Formula(term) => self.session.assert(term),
                Constraint::NoOverlap(global) => {
                    // Where all are present, the count is one difference. Elsewhere it is a sum, which costs more.
                    let is_certain = global.activities().iter().all(|each| each.present.is_true());
                    if is_certain {
                        self.count_work(&global, model)?;
                    }
                    self.held_back.push((global.into(), !is_certain));
                }
                global => self.held_back.push((global, false)),
            }
        }
        self.read = (model.declared().len(), model.constraints().len());
        Ok(())
    }

    fn fresh(&mut self, name: &str, sort: Sort, model: &mut Model) -> Linear {
        let variable = model.auxiliary(name, sort);
        self.session.declare(&variable);
        Linear::from(&variable)
    }

    /// Books the pairs that one member of a global makes.
    fn spend(&mut self, pairs: usize) -> Result<(), Limit> {
        self.pairs += pairs as u64;
        if self.pairs > MOST_PAIRS {
            return Err(Limit::FormulaSize { size: self.pairs, limit: MOST_PAIRS });
        }
        self.budget.spend(2 * pairs as u64)
    }

    /// From the first present activity to the last, there is time for all their lengths, and for the least transition
    /// into each but the first. The pairs imply that, but only case by case, over every permutation.
    fn count_work(&mut self, global: &NoOverlap, model: &mut Model) -> Result<(), Limit> {
        let activities = global.activities();
        if activities.len() < FEWEST_TO_COUNT {
            return Ok(());
        }
        let [from, until] = ["busy_from", "busy_until"].map(|name| self.fresh(name, Sort::Real, model));
        let (mut firsts, mut lasts, mut total) = (Vec::new(), Vec::new(), Linear::default());
        for (index, activity) in activities.iter().enumerate() {
            self.budget.spend(1 + activities.len() as u64 / 16)?;
            let others = (0..activities.len()).filter(|&other| other != index);
            let approach = others.filter_map(|other| global.transition(other, index)).min().unwrap_or(&Number::ZERO);
            firsts.push(&activity.present & activity.start.at_most(&from + approach));
            lasts.push(&activity.present & until.at_most(&activity.end));
            let work = &activity.least_length + approach;
            if activity.present.is_true() {
                total = total + work;
            } else {
                let load = self.fresh("load", Sort::Real, model);
                self.session.assert(load.at_least(0) & activity.present.implies(load.at_least(work)));
                total = total + load;
            }
        }
        let is_busy = Term::any(activities.iter().map(|activity| activity.present.clone()));
        self.session.assert(is_busy.implies(Term::any(firsts) & Term::any(lasts)));
        self.session.assert((until - from).at_least(total));
        Ok(())
    }

    fn lower_no_overlap(&mut self, global: &NoOverlap, model: &Model) -> Result<(), Limit> {
        let activities = global.activities();
        let precedes = |first: usize, second: usize| match global.transition(first, second) {
            Some(time) => model.at_most(&(&activities[first].end + time), &activities[second].start),
            None => Term::constant(false),
        };
        for (one, activity) in activities.iter().enumerate() {
            self.spend(one)?;
            for (other, earlier) in activities[..one].iter().enumerate() {
                let cases = [precedes(other, one), precedes(one, other), !&activity.present, !&earlier.present];
                self.session.assert(Term::any(cases));
            }
        }
        Ok(())
    }

    /// The load is greatest at the start of some activity that takes time.
    fn lower_cumulative(&mut self, global: &Cumulative, model: &mut Model) -> Result<(), Limit> {
        for (index, load) in global.loads.iter().enumerate() {
            self.spend(global.loads.len())?;
            let (own, mut total) = (&load.activity, load.amount.clone());
            for (_, other) in global.loads.iter().enumerate().filter(|(other, _)| *other != index) {
                let has_begun = model.at_most(&other.activity.start, &own.start);
                let covers = has_begun & !model.at_most(&other.activity.end, &own.start) & &other.activity.present;
                total = total + self.share(covers, &other.amount, model);
            }
            let takes_time = Term::constant(own.least_length.is_positive()) | own.start.below(&own.end);
            self.session.assert((&own.present & takes_time).implies(total.at_most(&global.capacity)));
        }
        Ok(())
    }

    /// The level is nearest its bound at some change towards it.
    fn lower_reservoir(&mut self, global: &Reservoir, model: &mut Model) -> Result<(), Limit> {
        for own in &global.towards {
            self.spend(global.towards.len() + global.away.len())?;
            let [towards, away] = [&global.towards, &global.away].map(|changes| -> Linear {
                let shares = changes.iter().map(|other| {
                    self.share(model.at_most(&other.time, &own.time) & &other.present, &other.amount, model)
                });
                shares.sum()
            });
            self.session.assert(own.present.implies((towards - away).at_most(&global.room)));
        }
        Ok(())
    }

    fn share(&mut self, condition: Term, amount: &Linear, model: &mut Model) -> Linear {
        if let Some(truth) = condition.as_constant() {
            return if truth { amount.clone() } else { Linear::default() };
        }
        let share = self.fresh("share", Sort::Integer, model);
        self.session.assert(share.within(&Interval { low: Some(Number::ZERO), ..model.range(amount) }));
        self.session.assert(condition.implies(share.equals(amount)) & (condition | share.equals(0)));
        share
    }
}
