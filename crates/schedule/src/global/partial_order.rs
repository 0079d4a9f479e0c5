//! From one solution to a partial order schedule: precedences that keep a global constraint, however the times move.
//!
//! Resources go by chaining (Policella, Cesta, Oddi and Smith): each use takes its units from whatever freed them first,
//! and from then on waits for it.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::Number;
use strongline_smt::{Assignment, Linear, Term};

use super::{Change, Cumulative, NoOverlap, Reservoir};
use crate::Constraint;

impl Constraint {
    /// Formulas that `solution` meets, and that imply this constraint as long as the whole numbers stay as they are.
    /// `solution` must meet the constraint.
    pub fn partial_order(&self, solution: &Assignment) -> Vec<Term> {
        debug_assert!(self.holds(solution));
        let mut order = Order { solution, formulas: Vec::new() };
        match self {
            Self::Formula(term) => order.formulas.push(term.clone()),
            Self::NoOverlap(global) => order.sequence(global),
            Self::Cumulative(global) => order.chain_loads(global),
            Self::Reservoir(global) => order.chain_changes(global),
        }
        order.formulas
    }
}

struct Order<'a> {
    solution: &'a Assignment,
    formulas: Vec<Term>,
}

/// Units, by when they become free in the solution.
#[derive(Default)]
struct Pool<'a> {
    lots: BTreeMap<(Option<Number>, usize), Lot<'a>>,
    /// Tells apart lots that are freed together.
    releases: usize,
}

/// The time that frees some units, unless they were never held, and how many they are.
type Lot<'a> = (Option<&'a Linear>, Number);

impl<'a> Pool<'a> {
    fn release(&mut self, time: Option<&'a Linear>, amount: Number, solution: &Assignment) {
        self.releases += 1;
        if amount.is_positive() {
            self.lots.insert((time.map(|time| solution.number(time)), self.releases), (time, amount));
        }
    }

    /// Takes `amount` at `time`, and gives the precedences that this needs.
    fn acquire(&mut self, time: &Linear, mut amount: Number, formulas: &mut Vec<Term>) {
        while let Some(mut lot) = self.lots.first_entry().filter(|_| amount.is_positive()) {
            let (freed, units) = lot.get_mut();
            formulas.extend(freed.map(|freed| freed.at_most(time)));
            let taken = amount.clone().min(units.clone());
            amount -= &taken;
            *units -= &taken;
            if units.is_zero() {
                lot.remove();
            }
        }
    }
}

impl Order<'_> {
    /// Whether `present` holds, which is then kept so.
    fn keep(&mut self, present: &Term) -> bool {
        let holds = self.solution.holds(present);
        self.formulas.push(if holds { present.clone() } else { !present });
        holds
    }

    fn sequence(&mut self, global: &NoOverlap) {
        let solution = self.solution;
        let present = global.activities.iter().positions(|each| self.keep(&each.present));
        let order = present.sorted_by_cached_key(|&index| global.activities[index].span(solution)).collect_vec();
        for (place, &first) in order.iter().enumerate() {
            for (distance, &second) in order[place + 1..].iter().enumerate() {
                if distance == 0 || !global.transition(first, second).is_some_and(Number::is_zero) {
                    // Activities of no length at one instant may stand in either order, or in just the other.
                    let ways = [global.precedes(first, second), global.precedes(second, first)];
                    let keeps_order = global.activities[first].end.at_most(&global.activities[second].start);
                    self.formulas
                        .extend(ways.into_iter().find(|way| solution.holds(way)).into_iter().chain([keeps_order]));
                }
            }
        }
    }

    fn chain_loads(&mut self, global: &Cumulative) {
        let (solution, mut pool) = (self.solution, Pool::default());
        pool.release(None, global.capacity.clone(), solution);
        let present = global.loads.iter().filter(|load| self.keep(&load.activity.present));
        for load in present.sorted_by_cached_key(|load| solution.number(&load.activity.start)) {
            let is_instant = load.activity.end.at_most(&load.activity.start);
            if solution.holds(&is_instant) {
                self.formulas.push(is_instant);
                continue;
            }
            pool.acquire(&load.activity.start, solution.number(&load.amount), &mut self.formulas);
            pool.release(Some(&load.activity.end), solution.number(&load.amount), solution);
        }
    }

    fn chain_changes(&mut self, global: &Reservoir) {
        let (solution, mut pool) = (self.solution, Pool::default());
        pool.release(None, global.room.clone(), solution);
        for change in global.away.iter().filter(|change| self.keep(&change.present)) {
            pool.release(Some(&change.time), solution.number(&change.amount), solution);
        }
        let present = global.towards.iter().filter(|change| self.keep(&change.present));
        for Change { time, amount, .. } in present.sorted_by_cached_key(|change| solution.number(&change.time)) {
            pool.acquire(time, solution.number(amount), &mut self.formulas);
        }
    }
}
