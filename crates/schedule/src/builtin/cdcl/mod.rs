//! Conflict-driven clause learning over bounds on whole numbers, with propagators that explain what they infer:
//! lazy clause generation (Ohrimenko, Stuckey and Codish, 2009).
//!
//! A literal is a bound, and needs no Boolean of its own, as in Aries (Bit-Monnot, 2023). A solution gives each
//! variable its lower bound, so numbers are split only where that would break a constraint.

mod agenda;
mod analysis;
mod arcs;
mod branching;
mod clauses;
mod differences;
mod globals;
mod guide;
mod heap;
mod literal;
mod orders;
mod propagation;
mod propagator;
mod search;
mod sums;
mod trail;
mod tuning;

use strongline_smt::Budget;

use analysis::Analysis;
pub use arcs::Difference;
use branching::{Branching, Role};
pub use literal::{Flag, Lit, Side, WIDEST};
use orders::Orders;
pub use orders::{Advice, Order, Pair};
use propagation::Constraints;
pub use propagator::{Burden, Propagator, Split, Value};
pub use search::{Outcome, Stop};
use sums::Sum;
pub use sums::{LARGEST_FACTOR, gcd};
pub use trail::{Conflict, Reason, Trail};

/// Variables, constraints, and what has been learnt from them. Adding to it ends the last solution.
pub struct Cdcl {
    trail: Trail,
    constraints: Constraints,
    branching: Branching,
    analysis: Analysis,
    orders: Orders,
    /// How many more pairs of tasks may get flags before they clash.
    pairs_left: usize,

    budget: Budget,
    /// The variables that were made with no lower bound.
    unbounded: Vec<Side>,
    is_refuted: bool,
    conflicts: u64,
    /// Up to this many conflicts, no times are split.
    spell_end: u64,
    clause_room: usize,
    wide_splits: u64,
    booked_steps: u64,
}

/// How many variables there were at some moment.
#[derive(Clone, Copy, Default)]
pub struct Checkpoint(usize);

impl Checkpoint {
    /// Whether `flag` was made after this moment.
    pub fn precedes(self, flag: Flag) -> bool {
        flag.side().index() >= self.0
    }
}

impl Cdcl {
    pub fn new(budget: &Budget) -> Self {
        let mut solver = Self {
            trail: Trail::default(),
            constraints: Constraints::default(),
            branching: Branching::new(),
            analysis: Analysis::default(),
            orders: Orders::default(),
            pairs_left: tuning::MOST_PAIRS,

            budget: budget.clone(),
            unbounded: Vec::new(),
            is_refuted: false,
            conflicts: 0,
            spell_end: 0,
            clause_room: tuning::FIRST_CLAUSE_ROOM,
            wide_splits: 0,
            booked_steps: 0,
        };
        let zero = solver.variable(0, 0, Role::Number);
        debug_assert_eq!(zero, Side::ZERO);
        solver
    }

    fn variable(&mut self, low: i64, high: i64, role: Role) -> Side {
        let side = self.trail.add_variable(low, high);
        self.constraints.set_sides(self.trail.sides());
        self.branching.add_variable(role);
        self.trail.steps += 60;
        side
    }

    pub fn boolean(&mut self) -> Flag {
        self.backtrack(0);
        Flag::raising(self.variable(0, 1, Role::Boolean))
    }

    /// A number from `-WIDEST` to `WIDEST`. If nothing bounds it from below, a solution keeps it near 0.
    pub fn number(&mut self) -> Side {
        self.backtrack(0);
        let side = self.variable(-WIDEST, WIDEST, Role::Number);
        self.unbounded.push(side);
        side
    }

    pub fn add_clause(&mut self, flags: &[Flag]) {
        self.backtrack(0);
        self.trail.steps += 60 + 20 * flags.len() as u64;
        if flags.iter().any(|&flag| self.trail.is_true(flag)) {
            return;
        }
        let mut lits: Vec<Lit> = flags.iter().map(|flag| flag.lit()).filter(|&lit| !self.trail.fails(lit)).collect();
        lits.sort_unstable();
        lits.dedup();
        match lits[..] {
            [] => self.is_refuted = true,
            [lit] => self.add_fact(lit),
            _ if lits.windows(2).any(|pair| pair[0] == !pair[1]) => {}
            _ => drop(self.constraints.clauses.add(&lits, 0, 0)),
        }
    }

    fn add_fact(&mut self, lit: Lit) {
        self.is_refuted |= self.trail.set(lit, Reason::Given).is_err();
    }

    pub fn add_difference(&mut self, difference: Difference) {
        self.backtrack(0);
        self.trail.steps += 100;
        let Difference { guard, from, to, weight } = difference;
        debug_assert!(weight.abs() <= WIDEST);
        if from == to || from.variable() + to.variable() == 0 {
            return self.add_clause(&[!guard, Flag::TRUE.negated_if(weight > 0)]);
        }
        match (self.trail.is_true(guard), from.variable(), to.variable()) {
            (true, 0, _) => self.add_fact(to.at_least(weight)),
            (true, _, 0) => self.add_fact(from.at_most(-weight)),
            _ if self.trail.is_false(guard) => {}
            _ => self.constraints.differences.add(difference),
        }
    }

    pub fn add_sum(&mut self, guard: Flag, terms: Vec<(Side, i64)>, limit: i128) {
        self.backtrack(0);
        self.trail.steps += 100 + 20 * terms.len() as u64;
        self.constraints.add_sum(Sum { guard, terms, limit });
    }

    pub fn add_propagator(&mut self, propagator: impl Propagator + 'static) {
        self.backtrack(0);
        self.constraints.globals.add(Box::new(propagator));
    }

    /// Lets the search split `start` at a time.
    pub fn allow_splits(&mut self, start: Side) {
        self.branching.allow_splits(start);
    }

    /// Makes the search try `value` first.
    pub fn hint(&mut self, variable: Side, value: i64) {
        self.branching.guide.hint(variable.variable(), value);
    }

    /// The bounds that hold in every solution, as far as clauses and differences show.
    pub fn root(&mut self) -> &Trail {
        self.backtrack(0);
        self.is_refuted = self.is_refuted || self.constraints.propagate_cheaply(&mut self.trail).is_err();
        &self.trail
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.trail.sides())
    }

    /// Drops the variables that were made since `checkpoint`, and every constraint and learnt clause about them.
    ///
    /// What was learnt about the older variables stays. That is sound if the dropped constraints only defined new
    /// variables, or had a new guard: then any solution without them extends to one with them.
    pub fn restore(&mut self, checkpoint: Checkpoint) -> Result<(), Stop> {
        debug_assert!(self.constraints.globals.is_empty());
        self.settle_root()?;
        self.trail.keep_sides(checkpoint.0);
        self.branching.keep_variables(checkpoint.0 / 2);
        self.unbounded.retain(|side| side.index() < checkpoint.0);
        if !self.is_refuted {
            self.constraints.sweep(&mut self.trail);
        }
        Ok(())
    }

    /// Right after [`Outcome::Satisfied`]: the value of a variable.
    pub fn value(&self, variable: Side) -> i64 {
        debug_assert!(!variable.is_negative());
        self.trail.lower(variable)
    }
}
