//! The least horizon in a range that has a plan.
//!
//! The problem's unit of time cuts the horizons into cells: cell `2k` is the point `k` units, and cell `2k + 1` lies
//! between it and the next. All horizons of a cell have the same verdict. "Some cell up to this one has a plan" is
//! monotone under every boundary mode, and that is what is bisected.

use strongline_model::{Boundary, Limit, Moment, Number, Problem};
use strongline_planner::{HorizonAnswer, Horizons, with_horizons};
use strongline_smt::{Halt, SolverError, SolverFault};

use super::{Inquiry, Optimum, Standing};
use crate::analyst::{Answer, Found, at_horizon};
use crate::numbers::{constants, middling, nearness, unit};
use crate::patience::Patience;
use crate::{Analyst, Doubt};

/// The conflicts for each question to the model that is kept. They double when a round leaves something open.
const FIRST_CONFLICTS: u64 = 2_000;
/// Beyond this, the whole search takes over, as another engine may do better.
const MOST_CONFLICTS: u64 = 2_000_000;
/// It does so much sooner if the model has found no plan.
const MOST_CONFLICTS_WITH_NO_PLAN: u64 = 4_000;

pub(crate) struct HorizonSearch<'p> {
    problem: &'p Problem,
    unit: Number,
    /// The last cell of the range.
    top: Number,
    /// No cell of the range up to this one has a plan.
    refuted: Number,
    /// Cells up to this one were asked about in this round.
    asked: Number,
    best: Option<Found>,
    /// Whether the next question is about all that is better than the best plan, not about half of it.
    asks_for_proof: bool,
    patience: Patience,
    /// Whether to go on with longer slices even after a round in which no plan turned up.
    pub persists: bool,
}

impl<'p> HorizonSearch<'p> {
    /// A search of the horizons above `above`, up to `most`.
    pub fn new(problem: &'p Problem, above: &Number, most: &Number, patience: Patience) -> Self {
        let unit = unit(constants(problem).chain([above, most]));
        let (refuted, top) = (cell(above, &unit), cell(most.max(above), &unit));
        Self {
            problem,
            unit,
            top,
            asked: refuted.clone(),
            refuted,
            best: None,
            asks_for_proof: true,
            patience,
            persists: true,
        }
    }

    pub fn optimum(&self) -> Optimum {
        let is_proven = self.refuted >= self.last_open();
        let bound = self.bound();
        let Some(best) = &self.best else {
            return match self.patience.doubt() {
                _ if is_proven => Optimum::NoPlan,
                Doubt::Limit(limit) => Optimum::Unknown { limit, bound: Some(bound) },
                _ => Optimum::Unknown { limit: Limit::Interrupted, bound: Some(bound) },
            };
        };
        let standing = match is_proven {
            true if bound == best.horizon => Standing::Attained,
            true => Standing::Approached(bound),
            false => Standing::Unproven { bound: Some(bound), doubt: self.patience.doubt() },
        };
        Optimum::of(best, Some(best.horizon.clone()), standing)
    }

    /// The lower end of the first cell that is not refuted.
    fn bound(&self) -> Number {
        ((&self.refuted + Number::ONE) / Number::from(2)).floor() * &self.unit
    }

    /// A horizon in that cell.
    fn first_open(&self) -> Number {
        self.time(&(&self.refuted + Number::ONE))
    }

    /// The last cell that would be better than what is known.
    fn last_open(&self) -> Number {
        self.best.as_ref().map_or(self.top.clone(), |best| cell(&best.horizon, &self.unit) - Number::ONE)
    }

    fn time(&self, cell: &Number) -> Number {
        cell * &self.unit / Number::from(2)
    }

    fn next_cell(&mut self) -> Number {
        let last = self.last_open();
        if self.best.is_none() {
            // Long horizons are dear, so a range that begins above 0 is doubled until it holds a plan.
            return if self.asked.is_zero() { last } else { last.min(&self.asked * Number::from(2)) };
        }
        self.asks_for_proof = !self.asks_for_proof;
        if !self.asks_for_proof {
            return last;
        }
        let middle = cell(&middling(&self.time(&self.asked), &self.time(&last)), &self.unit);
        middle.clamp(&self.asked + Number::ONE, last)
    }

    fn ask_up_to(&mut self, cell: Number, analyst: &Analyst) -> Result<(), Halt> {
        let (first, most) = (self.first_open(), self.time(&cell));
        let least = if self.problem.boundary == Boundary::Inside { &most } else { &first };
        // Where there is just one question to ask, putting it off gains nothing.
        let slice = self.patience.slice.filter(|_| self.best.is_some() || !self.refuted.is_zero());
        let answer = analyst.ask_from(&self.topic(&most), &at_horizon(self.problem, &most), least, slice)?;
        self.note(cell, answer, analyst)
    }

    fn topic(&self, most: &Number) -> String {
        let best = self.best.as_ref().map(|best| format!(" (best so far: {}, bound: {})", best.horizon, self.bound()));
        format!("trying horizons up to {most}{}", best.unwrap_or_default())
    }

    fn note(&mut self, cell: Number, answer: Answer, analyst: &Analyst) -> Result<(), Halt> {
        match answer {
            Answer::Plan(found) => {
                self.best = Some(*found);
                self.asked = self.asked.clone().min(self.last_open());
                self.shorten(&self.first_open(), analyst)?;
            }
            Answer::NoPlan => (self.refuted, self.asked) = (cell.clone(), cell),
            Answer::Open(limit) => {
                self.patience.note(limit);
                self.asked = cell;
            }
        }
        Ok(())
    }

    /// Once there is a plan, puts the questions to one model that keeps what it learns, for as long as that can answer
    /// them. What it leaves open goes to the whole search. Only the built-in solver can put a question off.
    pub fn descend(&mut self, analyst: &Analyst, observer: &mut dyn FnMut(&Optimum)) -> Result<(), Halt> {
        let is_suited = analyst.run.solver.is_built_in() && analyst.search.pruning && !analyst.has_second_opinion();
        if self.best.is_none() || self.refuted >= self.last_open() || !is_suited {
            return Ok(());
        }
        let problem = at_horizon(self.problem, &self.time(&self.last_open()));
        let ending =
            with_horizons(&problem, &self.first_open(), &analyst.run, |kept| self.ask_all(kept, analyst, observer));
        self.asked = self.refuted.clone();
        match ending {
            Err(Halt::Solver(SolverError { fault: SolverFault::Unsupported(_), .. })) => Ok(()),
            ending => ending,
        }
    }

    fn ask_all(
        &mut self,
        kept: &mut Horizons,
        analyst: &Analyst,
        observer: &mut dyn FnMut(&Optimum),
    ) -> Result<(), Halt> {
        let (mut conflicts, mut most_conflicts) = (FIRST_CONFLICTS, MOST_CONFLICTS_WITH_NO_PLAN);
        while self.refuted < self.last_open() && conflicts <= most_conflicts {
            observer(&self.optimum());
            let cell = self.next_cell();
            let most = self.time(&cell);
            analyst.run.monitor.progress(&self.topic(&most));
            analyst.run.monitor.count("analysis: questions to one model", 1);
            match kept.ask(&most, conflicts)? {
                HorizonAnswer::Plan(horizon, plan) => {
                    let found = analyst.certify(&at_horizon(self.problem, &horizon), plan)?;
                    let found =
                        found.ok_or_else(|| Halt::Internal(format!("a plan for horizon {horizon} is not strong")))?;
                    self.note(cell, Answer::Plan(Box::new(found)), analyst)?;
                    most_conflicts = MOST_CONFLICTS;
                }
                HorizonAnswer::NoPlan => self.note(cell, Answer::NoPlan, analyst)?,
                HorizonAnswer::OutOfConflicts => self.asked = cell,
                _ => break,
            }
            if self.asked >= self.last_open() {
                (self.asked, conflicts) = (self.refuted.clone(), 2 * conflicts);
            }
        }
        Ok(())
    }

    /// Under `inside`, moves the horizon of the best plan down to where it is surely over, but not below `least`.
    fn shorten(&mut self, least: &Number, analyst: &Analyst) -> Result<(), Halt> {
        let Some(best) = self.best.as_ref().filter(|_| self.problem.boundary == Boundary::Inside) else {
            return Ok(());
        };
        let planned = self.problem.each_timeline().filter(|(_, timeline)| timeline.observations().is_none());
        let tokens = planned.flat_map(|(id, _)| best.plan.windows(self.problem, id)).filter_map(|each| each.end.high);
        let moments = best.plan.timed_uses().into_iter().flatten().flat_map(|each| &each.span);
        let uses = moments.filter_map(Moment::as_fixed).cloned();
        let end = tokens.chain(uses).fold(least.clone(), Number::max);
        if end < best.horizon {
            let shorter = analyst.certify(&at_horizon(self.problem, &end), best.plan.clone())?;
            self.best = shorter.or(self.best.take());
        }
        Ok(())
    }

    /// Where the least horizon is not attained, brings the plan near it.
    fn approach(&mut self, analyst: &Analyst) -> Result<(), Halt> {
        let near = self.time(&self.refuted) + nearness(&self.unit);
        let is_far = |best: &Found| best.horizon > near && !(&best.horizon / &self.unit).is_integer();
        if self.best.as_ref().is_some_and(is_far) {
            let topic = format!("trying horizon {near}");
            match analyst.ask(&topic, &at_horizon(self.problem, &near), None)? {
                Answer::Plan(found) => self.best = Some(*found),
                Answer::NoPlan => return Err(Halt::Internal(format!("horizon {near} must have a plan, but has none"))),
                Answer::Open(_) => {}
            }
        }
        Ok(())
    }
}

impl Inquiry for HorizonSearch<'_> {
    fn advance(&mut self, analyst: &Analyst) -> Result<bool, Halt> {
        if self.refuted >= self.last_open() {
            return self.approach(analyst).map(|()| false);
        }
        if self.asked >= self.last_open() {
            self.asked = self.refuted.clone();
            return Ok((self.persists || self.best.is_some()) && self.patience.renew());
        }
        let cell = self.next_cell();
        self.ask_up_to(cell, analyst).map(|()| true)
    }
}

fn cell(horizon: &Number, unit: &Number) -> Number {
    let units = horizon / unit;
    units.floor() + units.ceil()
}
