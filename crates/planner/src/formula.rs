//! Terms for arguments, and a meter for the making of terms.

use std::cell::Cell;

use strongline_model::{Argument, Constraint, Limit, Problem, Value};
use strongline_schedule::Model;
use strongline_smt::{Assignment, Budget, Linear, Term};

use crate::tuning::{MOST_TERMS, TERMS_PER_SURCHARGE};

/// An argument for each parameter of `value`.
pub fn arguments(problem: &Problem, value: &Value, model: &mut Model) -> Vec<Linear> {
    value.parameters.iter().map(|&kind| model.integer("argument", problem[kind].domain.bounds())).collect()
}

/// `constraint`, given what each argument is.
pub fn compare_arguments<Owner: Copy>(
    constraint: &Constraint<Owner>,
    argument: impl Fn(Argument<Owner>) -> Linear,
) -> Term {
    let sum: Linear = constraint.terms.iter().map(|&(factor, of)| &argument(of) * &factor.into()).sum();
    sum.compared(constraint.comparison, constraint.constant)
}

/// The value of an argument or an amount.
pub fn whole(unknown: &Linear, solution: &Assignment) -> i64 {
    solution.number(unknown).to_i64().expect("a checked solution keeps whole numbers within their 64-bit ranges")
}

/// Books the building of a model with the budget, and stops one that would outgrow memory.
pub struct Meter<'a> {
    budget: &'a Budget,
    steps: Cell<u64>,
    limit: u64,
}

impl<'a> Meter<'a> {
    /// Steps are booked this many at a time.
    const BATCH: u64 = 256;

    pub fn new(budget: &'a Budget) -> Self {
        Self::up_to(MOST_TERMS, budget)
    }

    /// A meter that allows only `limit` terms.
    pub fn up_to(limit: u64, budget: &'a Budget) -> Self {
        Self { budget, steps: Cell::new(0), limit }
    }

    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Counts one more term.
    pub fn step(&self) -> Result<(), Limit> {
        self.add(1)
    }

    /// Counts `count` more terms.
    pub fn add(&self, count: usize) -> Result<(), Limit> {
        let before = self.steps.get();
        let size = before + count as u64;
        self.steps.set(size);
        if size > self.limit {
            return Err(Limit::FormulaSize { size, limit: self.limit });
        }
        match size / Self::BATCH - before / Self::BATCH {
            0 => Ok(()),
            batches => self.budget.spend(batches * Self::BATCH * (1 + size / TERMS_PER_SURCHARGE)),
        }
    }

    /// Counts a scan of `count` items, which makes no terms and is much cheaper.
    pub fn scan(&self, count: usize) -> Result<(), Limit> {
        self.add(count.div_ceil(16))
    }
}
