//! Bounds on differences of times.

use strongline_model::{Interval, Number};

use super::{Formula, Formulas, Node, Time};

/// An upper bound. A tighter one sorts first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bound {
    pub limit: Number,
    pub inclusive: bool,
}

impl Bound {
    pub fn at_most(limit: Number) -> Self {
        Self { limit, inclusive: true }
    }

    pub fn below(limit: Number) -> Self {
        Self { limit, inclusive: false }
    }

    /// The bound that `-x` meets exactly where `x` breaks this one.
    fn opposite(self) -> Self {
        Self { limit: -self.limit, inclusive: !self.inclusive }
    }

    fn admits(&self, number: &Number) -> bool {
        if self.inclusive { *number <= self.limit } else { *number < self.limit }
    }

    /// Whether the members of `range` meet this bound, if they all agree.
    pub fn decided_by(&self, range: &Interval) -> Option<bool> {
        if range.high.as_ref().is_some_and(|high| self.admits(high)) {
            return Some(true);
        }
        range.low.as_ref().is_some_and(|low| !self.admits(low)).then_some(false)
    }
}

/// `left - right` meets `bound`. As `left` is the inner time, the atom bounds it above, and its negation below.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Atom {
    pub left: Time,
    pub right: Time,
    pub bound: Bound,
}

impl Atom {
    pub fn times(&self) -> (Time, Time) {
        (self.left, self.right)
    }
}

impl Formulas<'_> {
    /// `left - right` meets `bound`: a constant, if the windows of the two decide that.
    pub fn atom(&mut self, left: Time, right: Time, bound: Bound) -> Formula {
        match bound.decided_by(&self.window(left).minus(self.window(right))) {
            Some(truth) => Formula::constant(truth),
            None => self.unpruned_atom(left, right, bound),
        }
    }

    /// `left - right` meets `bound`, whatever the windows say. For the constraints that give rise to the windows.
    pub fn unpruned_atom(&mut self, left: Time, right: Time, bound: Bound) -> Formula {
        if left == right {
            Formula::constant(bound.admits(&Number::ZERO))
        } else if left > right {
            self.intern(Node::Atom(Box::new(Atom { left, right, bound })))
        } else {
            !self.intern(Node::Atom(Box::new(Atom { left: right, right: left, bound: bound.opposite() })))
        }
    }

    /// `left - right` lies within `bounds`, whatever the windows say.
    pub fn unpruned_within(&mut self, left: Time, right: Time, bounds: &Interval) -> Formula {
        let low = bounds.low.clone().map(|low| !self.unpruned_atom(left, right, Bound::below(low)));
        let high = bounds.high.clone().map(|high| self.unpruned_atom(left, right, Bound::at_most(high)));
        self.and(low.into_iter().chain(high))
    }

    /// The atom at the top of `formula`, whether or not that is negated.
    pub fn as_atom(&self, formula: Formula) -> Option<&Atom> {
        if let Node::Atom(atom) = self.node(formula) { Some(atom) } else { None }
    }

    /// Whether `premise` and `conclusion` bound the same difference, so that the first implies the second.
    pub(super) fn bound_implies(&self, premise: Formula, conclusion: Formula) -> bool {
        match (self.as_atom(premise), self.as_atom(conclusion)) {
            (Some(first), Some(second))
                if first.times() == second.times() && premise.is_negated() == conclusion.is_negated() =>
            {
                if premise.is_negated() { second.bound <= first.bound } else { first.bound <= second.bound }
            }
            _ => false,
        }
    }
}
