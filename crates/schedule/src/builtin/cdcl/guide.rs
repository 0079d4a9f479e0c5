//! The values that decisions follow.
//!
//! Spells of two kinds take turns. One follows the hints or the last solution, which keeps the search near them. The
//! other follows the fullest assignment that it has seen without a conflict (Biere and Fleury's target phases, 2020).

use super::tuning::{ANCHOR_SPELL, TARGET_SPELL};
use super::{Difference, Side};

/// Each list is by variable.
pub struct Guide {
    hints: Vec<Option<i64>>,
    /// The last solution, with the hints that have changed since.
    anchor: Vec<Option<i64>>,
    values: Vec<Option<i64>>,
    /// In a spell that follows the fullest assignment: how many flags that has.
    pub record: Option<usize>,
    /// The conflicts in this spell.
    age: u64,
    spells: u64,
}

impl Guide {
    pub fn new() -> Self {
        let [hints, anchor, values] = Default::default();
        Self { hints, anchor, values, record: Some(0), age: 0, spells: 0 }
    }

    pub fn keep_variables(&mut self, count: usize) {
        [&mut self.hints, &mut self.anchor, &mut self.values].into_iter().for_each(|list| list.resize(count, None));
    }

    /// A hint that is given again counts for nothing, so that it does not undo a later solution.
    pub fn hint(&mut self, variable: usize, value: i64) {
        if self.hints[variable].replace(value) != Some(value) {
            (self.anchor[variable], self.values[variable]) = (Some(value), Some(value));
        }
    }

    pub fn follow_solution(&mut self, values: impl Iterator<Item = Option<i64>>) {
        self.anchor = values.collect();
        self.values.clone_from(&self.anchor);
        (self.record, self.age, self.spells) = (None, 0, 0);
    }

    pub fn follow_record(&mut self, flags: usize, values: impl Iterator<Item = Option<i64>>) {
        self.record = Some(flags);
        self.values.iter_mut().zip(values).for_each(|(own, value)| *own = value.or(*own));
    }

    pub fn note_conflict(&mut self) {
        self.age += 1;
        let length = if self.record.is_some() { TARGET_SPELL } else { ANCHOR_SPELL };
        if self.age >= length * (1 + self.spells / 2) {
            (self.age, self.spells) = (0, self.spells + 1);
            self.record = if self.record.is_some() { None } else { Some(0) };
            self.values.clone_from(&self.anchor);
        }
    }

    pub fn value(&self, side: Side) -> Option<i64> {
        let value = if side.variable() == 0 { 0 } else { self.values[side.variable()]? };
        Some(if side.is_negative() { -value } else { value })
    }

    /// By how much the values break `difference`.
    pub fn strain(&self, difference: Difference) -> Option<i64> {
        Some((self.value(difference.from)? + difference.weight - self.value(difference.to)?).max(0))
    }
}
