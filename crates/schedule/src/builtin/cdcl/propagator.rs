//! What a global constraint implements.

use super::{Advice, Conflict, Flag, Lit, Order, Pair, Side, Trail};

/// A variable plus a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    pub side: Side,
    pub offset: i64,
}

impl Value {
    pub fn constant(offset: i64) -> Self {
        Self { side: Side::ZERO, offset }
    }

    pub fn plus(self, offset: i64) -> Self {
        Self { offset: self.offset + offset, ..self }
    }

    pub fn negated(self) -> Self {
        Self { side: -self.side, offset: -self.offset }
    }

    pub fn lower(self, trail: &Trail) -> i64 {
        trail.lower(self.side) + self.offset
    }

    pub fn upper(self, trail: &Trail) -> i64 {
        trail.upper(self.side) + self.offset
    }

    pub fn at_least(self, bound: i64) -> Lit {
        self.side.at_least(bound - self.offset)
    }

    pub fn at_most(self, bound: i64) -> Lit {
        self.side.at_most(bound - self.offset)
    }
}

/// A decision that works towards mending a violation.
pub enum Split {
    Bound(Lit),
    Order(Order),
}

/// An optional task, and how much it would add to the crowding of its resource.
#[derive(Clone, Copy)]
pub struct Burden {
    pub present: Flag,
    pub weight: f64,
}

/// Infers bounds, and gives the premises of each.
pub trait Propagator {
    /// The variables that it reads.
    fn variables(&self) -> Vec<Side>;

    /// Infers what it can. It is called again after any change to its variables, its own changes included.
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict>;

    /// Whether other constraints say all that this one does. Then it is called less often while it infers nothing.
    fn is_redundant(&self) -> bool {
        false
    }

    /// At the root: the pairs of tasks that must be in some order and could clash, unless they are more than `most`.
    /// Once it has given them, it is not asked again.
    fn pairs(&mut self, _most: usize, _: &mut Trail) -> Option<Vec<Pair>> {
        Some(Vec::new())
    }

    /// The undecided presence that it would most like to be false, and how much.
    fn burden(&self, _: &mut Trail) -> Option<Burden> {
        None
    }

    /// The first time at which the lower bounds of the variables break the constraint. Every presence is decided.
    fn violation(&mut self, _: &mut Trail) -> Option<i64> {
        None
    }

    /// For the violation that was last found, under the same bounds: an open decision, or why there is none.
    ///
    fn split(&mut self, _: &mut Trail, _: &Advice) -> Result<Split, Conflict> {
        unreachable!("there was no violation")
    }
}
