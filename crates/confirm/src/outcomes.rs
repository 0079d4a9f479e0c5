//! The outcomes that the conditions speak of.
//!
//! With nothing assumed there are two. In the *early* one each uncontrollable duration is least, and in the *late* one
//! greatest or, if it has no bound, longer than the horizon. All that lies between them is an outcome too, and each
//! timeline moves between them by itself. With assumptions there is just one, which the solver picks: a strong plan
//! has some outcome, and works in it.

use strongline_model::{Argument, Constraint, Number, Problem, Side, Value};
use strongline_smt::{Linear, Session, Term};

/// One point, in the early outcome and in the late one.
#[derive(Clone)]
pub struct Time {
    pub early: Linear,
    pub late: Linear,
}

impl Time {
    pub fn fixed(time: Linear) -> Self {
        Self { early: time.clone(), late: time }
    }

    pub fn equals(&self, other: &Self) -> Term {
        self.early.equals(&other.early) & self.late.equals(&other.late)
    }

    /// How far it moves.
    pub fn spread(&self) -> Linear {
        &self.late - &self.early
    }
}

/// When a token or a use lies, and its arguments.
#[derive(Clone)]
pub struct Extent {
    pub start: Time,
    pub end: Time,
    pub arguments: Vec<Linear>,
}

impl Extent {
    pub fn at(&self, side: Side) -> &Time {
        if side == Side::Start { &self.start } else { &self.end }
    }

    /// Arguments that only one of the two has are left free.
    pub fn equals(&self, other: &Self) -> Term {
        let arguments = self.arguments.iter().zip(&other.arguments).map(|(own, other)| own.equals(other));
        Term::all(arguments.chain([self.start.equals(&other.start), self.end.equals(&other.end)]))
    }
}

/// `constraint`, between the arguments of its owners.
pub fn compare<'e, Owner: Copy>(constraint: &Constraint<Owner>, extent: impl Fn(Owner) -> &'e Extent) -> Term {
    let term = |&(factor, Argument { of, position }): &_| &extent(of).arguments[position] * &Number::from(factor);
    constraint.terms.iter().map(term).sum::<Linear>().compared(constraint.comparison, constraint.constant)
}

#[derive(Clone, Copy)]
pub struct Outcomes<'p> {
    horizon: &'p Number,
    /// Whether the early and the late outcome are the two extremes, and not one that the solver picks.
    pub are_extreme: bool,
}

impl<'p> Outcomes<'p> {
    pub fn new(problem: &'p Problem) -> Self {
        Self { horizon: &problem.horizon, are_extreme: !problem.has_assumptions() }
    }

    /// A point that may depend on the outcome.
    pub fn time(self, name: &str, session: &mut Session) -> Time {
        if !self.are_extreme {
            return Time::fixed(session.real(name));
        }
        let [early, late] = ["early", "late"].map(|outcome| session.real(&format!("{outcome}_{name}")));
        session.assert(early.at_most(&late));
        Time { early, late }
    }

    /// How long a planned token lasts in the late outcome, at least.
    pub fn least_late_duration(self, value: &Value) -> Number {
        let least = value.duration.least();
        if !self.are_extreme || !value.is_uncontrollable() {
            return least;
        }
        value.duration.high.clone().unwrap_or_else(|| least + self.horizon + Number::ONE)
    }

    /// A planned token with `value` lasts from `start` to `end`.
    pub fn lasts(self, value: &Value, start: &Time, end: &Time) -> Term {
        let (early, late) = (&end.early - &start.early, &end.late - &start.late);
        if !self.are_extreme {
            late.within(&value.duration)
        } else if value.is_uncontrollable() {
            early.equals(value.duration.least()) & late.equals(self.least_late_duration(value))
        } else {
            early.within(&value.duration) & late.within(&value.duration)
        }
    }
}
