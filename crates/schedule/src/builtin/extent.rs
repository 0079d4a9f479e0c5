//! Whether a refutation within the solver's range of numbers is one for all numbers.
//!
//! That is so if the formulas bound every variable themselves. Otherwise take any solution, and hold the variables of
//! sums, which must be bounded, at their values. What is left is a set of differences. It has a solution in which each
//! variable is a path's length away from a held one or from 0, and a path has each difference at most once.

use rustc_hash::FxHashMap;

use super::cdcl::{Side, WIDEST};
use super::encoder::Fault;

/// No constant may be larger, nor any value that a solution needs.
pub const LARGEST: i64 = WIDEST / 4;

#[derive(Clone, Default)]
pub struct Extent {
    /// The lower bounds that follow from assertions with no condition.
    stated: FxHashMap<Side, i64>,
    numbers: Vec<Side>,
    summed: Vec<Side>,
    largest_bound: i64,
    largest_weight: i64,
    /// Of the times of global constraints. Two of them and a transition make the weight of an order.
    largest_offset: i64,
    longest_transition: i64,
}

impl Extent {
    pub fn note_number(&mut self, side: Side) {
        self.numbers.push(side);
    }

    pub fn note_summed(&mut self, side: Side) {
        self.summed.push(side);
    }

    /// Notes that `to >= from + weight` may have to hold.
    pub fn note_difference(&mut self, from: Side, to: Side, weight: i64) {
        let is_bound = from.variable() == 0 || to.variable() == 0;
        let largest = if is_bound { &mut self.largest_bound } else { &mut self.largest_weight };
        *largest = (weight.abs() + 1).max(*largest);
    }

    pub fn note_offset(&mut self, side: Side, offset: i64) {
        let largest = if side == Side::ZERO { &mut self.largest_bound } else { &mut self.largest_offset };
        *largest = offset.abs().max(*largest);
    }

    pub fn note_transition(&mut self, time: i64) {
        self.longest_transition = time.max(self.longest_transition);
    }

    /// Notes that `to >= from + weight` does hold.
    pub fn state(&mut self, from: Side, to: Side, weight: i64) {
        for (from, to) in [(from, to), (-to, -from)] {
            let Some(bound) = self.lower(from).map(|bound| bound + weight).filter(|bound| bound.abs() <= LARGEST)
            else {
                continue;
            };
            self.stated.entry(to).and_modify(|stated| *stated = bound.max(*stated)).or_insert(bound);
        }
    }

    fn lower(&self, side: Side) -> Option<i64> {
        if side.variable() == 0 { Some(0) } else { self.stated.get(&side).copied() }
    }

    /// The largest size of a value of `side`.
    pub fn size(&self, side: Side) -> Option<i64> {
        Some(self.lower(side)?.abs().max(self.lower(-side)?.abs()))
    }

    /// Succeeds if a refutation can be trusted.
    pub fn check(&self) -> Result<(), Fault> {
        if self.numbers.iter().all(|&side| self.size(side).is_some()) {
            return Ok(());
        }
        let Some(held) =
            self.summed.iter().try_fold(self.largest_bound, |most, &side| Some(most.max(self.size(side)?)))
        else {
            return Err(Fault::Unsupported("sums of whole numbers that have no bounds"));
        };
        let weight = self.largest_weight.max(2 * self.largest_offset + self.longest_transition);
        let reach = i128::from(held) + i128::from(weight) * self.numbers.len() as i128;
        if reach > LARGEST.into() { Err(Fault::TooLarge) } else { Ok(()) }
    }
}
