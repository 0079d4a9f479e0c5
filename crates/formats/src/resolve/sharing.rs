//! Variables that an optional pattern shares with others.
//!
//! A variable is read as the argument where it first stands. If that pattern were dropped, the others would lose what
//! is said of the variable. So each constraint on it is stated for every argument that it stands for.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{Argument, Comparison, Constraint, Origin, Subject};

use crate::reporter::Reporter;

type Slot = Argument<Subject>;

/// `shared` holds each later argument of a variable, with the first.
pub(super) fn spread(
    constraints: Vec<Constraint<Subject>>,
    shared: &[(Slot, Slot)],
    is_optional: impl Fn(Subject) -> bool,
    origin: &Origin,
    reporter: &mut Reporter,
) -> Option<Vec<Constraint<Subject>>> {
    let mut stand_ins: BTreeMap<Slot, Vec<Slot>> = BTreeMap::new();
    for &(later, first) in shared.iter().filter(|(_, first)| is_optional(first.of)) {
        stand_ins.entry(first).or_insert_with(|| vec![first]).push(later);
    }
    let mut spread = Vec::new();
    let equality =
        |one, other| Constraint { terms: vec![(1, one), (-1, other)], comparison: Comparison::Equal, constant: 0 };
    for slots in stand_ins.values_mut() {
        // An argument that always stays can stand for all.
        if let Some(&lasting) = slots.iter().find(|slot| !is_optional(slot.of)) {
            spread.push(equality(slots[0], lasting));
            *slots = vec![lasting];
        }
    }
    for constraint in constraints {
        let choices = |&(factor, slot): &(i64, Slot)| {
            stand_ins
                .get(&slot)
                .map_or(vec![(factor, slot)], |slots| slots.iter().map(|&each| (factor, each)).collect())
        };
        if !constraint.terms.iter().any(|(_, slot)| stand_ins.contains_key(slot)) {
            spread.push(constraint);
            continue;
        }
        for terms in constraint.terms.iter().map(choices).multi_cartesian_product() {
            reporter.grow(origin, terms.len())?;
            if terms.iter().map(|(_, slot)| slot).all_unique() {
                spread.push(Constraint { terms, ..constraint.clone() });
            }
        }
    }
    Some(spread)
}
