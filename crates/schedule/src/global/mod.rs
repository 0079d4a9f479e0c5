//! The global constraints: what each means, and how a solution is checked against it.

mod cumulative;
mod no_overlap;
mod partial_order;
mod reservoir;

use strongline_model::Number;
use strongline_smt::{Assignment, Linear, Term};

pub use cumulative::{Cumulative, Load};
pub use no_overlap::NoOverlap;
pub use reservoir::{Change, Reservoir};

/// An optional interval. One that is absent is subject to nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Activity {
    /// Whether it takes place.
    pub present: Term,
    /// A constant, or a real variable plus a constant.
    pub start: Linear,
    /// Likewise. Where the length is fixed, it has the variable of the start.
    pub end: Linear,
    /// Not negative. A model that has this activity also has the formula `present => start + least_length <= end`.
    pub least_length: Number,
}

impl Activity {
    /// An activity that lasts `least_length` or more, wherever it is `present`.
    pub fn new(present: Term, start: Linear, end: Linear, least_length: Number) -> Self {
        debug_assert!(is_time(&start) && is_time(&end) && !least_length.is_negative());
        let least_length = (&end - &start).as_constant().into_iter().cloned().fold(least_length, Number::max);
        Self { present, start, end, least_length }
    }

    pub(crate) fn is_long_enough(&self) -> Term {
        self.present.implies((&self.start + &self.least_length).at_most(&self.end))
    }

    /// Its start and end, if it is present.
    fn span(&self, solution: &Assignment) -> Option<(Number, Number)> {
        solution.holds(&self.present).then(|| (solution.number(&self.start), solution.number(&self.end)))
    }
}

fn is_time(time: &Linear) -> bool {
    match time.terms() {
        [] => true,
        [(_, factor)] => *factor == Number::ONE && !time.is_whole(),
        _ => false,
    }
}

/// Whether the running total of `steps` stays within `limit`, where all steps at one time are summed first.
fn stays_within(mut steps: Vec<(Number, Number)>, limit: &Number) -> bool {
    steps.sort_unstable();
    let mut level = Number::ZERO;
    steps.chunk_by(|one, other| one.0 == other.0).all(|together| {
        together.iter().for_each(|(_, step)| level += step);
        level <= *limit
    })
}
