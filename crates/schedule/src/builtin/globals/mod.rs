//! The global constraints of a model, as propagators.
//!
//! They reason on the grid, though time is dense, and that loses nothing. Take a dense solution, and keep each
//! comparison `<=` of two of a constraint's times that holds in it. Whatever meets those meets the constraint: tasks
//! that were apart stay apart, one of no length keeps none, and a change that made room in time still does. They are
//! differences that are not strict, so with the formulas' own they have a solution on the [grid](super::grid).

mod edge_finding;
mod head_count;
mod level;
mod sequence;
mod task;
mod timetable;

use itertools::Itertools;
use strongline_model::Number;
use strongline_smt::Linear;

use super::atoms::{Atom, small};
use super::cdcl::{Flag, LARGEST_FACTOR, Side, Value};
use super::encoder::{Encoder, Fault};
use super::extent::LARGEST;
use crate::{Activity, Constraint, Cumulative, NoOverlap, Reservoir};
use edge_finding::EdgeFinding;
use head_count::HeadCount;
use level::{Level, Shift};
use sequence::Sequence;
use task::Task;
use timetable::Timetable;

impl Encoder {
    /// Requires `constraint`. No scope is open.
    pub fn post(&mut self, constraint: &Constraint) -> Result<(), Fault> {
        match constraint {
            Constraint::Formula(term) => self.assert(term),
            Constraint::NoOverlap(global) => self.post_no_overlap(global),
            Constraint::Cumulative(global) => self.post_cumulative(global),
            Constraint::Reservoir(global) => self.post_reservoir(global),
        }
    }

    fn time(&mut self, time: &Linear) -> Result<Value, Fault> {
        let side = time.terms().first().map_or(Side::ZERO, |(variable, _)| self.number(variable));
        let offset = self.ticks(time.constant())?;
        self.extent.note_offset(side, offset);
        Ok(Value { side, offset })
    }

    /// `amount` as one variable, and the most that it can be.
    fn amount(&mut self, amount: &Linear) -> Result<(Value, i64), Fault> {
        let (offset, mut terms, mut size) = (small(amount.constant())?, Vec::new(), Number::ZERO);
        for (variable, factor) in amount.terms() {
            let (side, whole) = (self.number(variable), small(factor)?);
            self.extent.note_summed(side);
            size += &(factor.abs()
                * Number::from(self.extent.size(side).ok_or(Fault::Unsupported("an amount with no bounds"))?));
            terms.push((if whole < 0 { -side } else { side }, whole.abs()));
        }
        let side = match terms[..] {
            [] => Side::ZERO,
            [(side, 1)] if !side.is_negative() => side,
            _ if terms.iter().any(|term| term.1 > LARGEST_FACTOR) => return Err(Fault::TooLarge),
            _ => {
                let total = self.solver.number();
                terms.push((-total, 1));
                let opposite = terms.iter().map(|&(side, factor)| (-side, factor)).collect();
                [terms, opposite].into_iter().for_each(|terms| self.solver.add_sum(Flag::TRUE, terms, 0));
                total
            }
        };
        self.enforce(Flag::TRUE, Atom::Difference { from: Side::ZERO, to: side, weight: -offset });
        Ok((Value { side, offset }, small(&(size + amount.constant().abs()))?))
    }

    fn task(&mut self, activity: &Activity, amount: Value) -> Result<Task, Fault> {
        let (start, end) = (self.time(&activity.start)?, self.time(&activity.end)?);
        let length = self.ticks(&activity.least_length)?;
        Ok(Task { present: self.equivalent(&activity.present)?, start, end, length, amount })
    }

    fn post_no_overlap(&mut self, global: &NoOverlap) -> Result<(), Fault> {
        let tasks = global.activities().iter().map(|activity| self.task(activity, Value::constant(1))).try_collect()?;
        let row = |row: &Vec<Option<Number>>| {
            row.iter().map(|time| time.as_ref().map(|time| self.ticks(time)).transpose()).collect()
        };
        let transitions: Vec<Vec<Option<i64>>> = global.transitions.iter().map(row).collect::<Result<_, Fault>>()?;
        self.extent.note_transition(transitions.iter().flatten().flatten().fold(0, |most, &time| time.max(most)));
        let sequence = Sequence::new(tasks, global.kinds.clone(), transitions);
        self.add_edge_finding(sequence.padded().into_iter().map(|task| (task, 1)), 1);
        self.solver.add_propagator(sequence);
        Ok(())
    }

    /// Each task comes with the most that its amount can be. Nothing is added if the energies could overflow.
    fn add_edge_finding(&mut self, tasks: impl Iterator<Item = (Task, i64)>, capacity: i64) {
        let (tasks, amounts): (Vec<Task>, Vec<i64>) = tasks.filter(|(task, most)| task.length > 0 && *most > 0).unzip();
        let energy = tasks
            .iter()
            .zip(amounts)
            .fold(0, |sum: i64, (task, most)| sum.saturating_add(task.length.saturating_mul(most)));
        if tasks.len() > 2 && capacity > 0 && energy <= LARGEST {
            self.solver.add_propagator(EdgeFinding::new(tasks.iter().map(Task::mirrored).collect(), capacity));
            self.solver.add_propagator(EdgeFinding::new(tasks, capacity));
        }
    }

    fn post_cumulative(&mut self, global: &Cumulative) -> Result<(), Fault> {
        let (capacity, mut tasks, mut sizes) = (small(&global.capacity)?, Vec::new(), Vec::new());
        for load in &global.loads {
            let (amount, most) = self.amount(&load.amount)?;
            tasks.push(self.task(&load.activity, amount)?);
            sizes.push(most);
        }
        small(&sizes.iter().map(|&size| Number::from(size)).sum())?;
        let root = self.solver.root();
        let timetable = Timetable::new(tasks.clone(), capacity, root);
        let least = tasks.iter().map(|task| task.amount.lower(root)).collect_vec();
        let lasting =
            || tasks.iter().copied().zip(least.iter().copied()).filter(|(task, least)| task.length > 0 && *least > 0);

        let rising = lasting().map(|(_, least)| least).sorted().collect_vec();
        let totals = rising.iter().scan(0, |total, amount| Some(*total + amount).inspect(|&sum| *total = sum));
        let lanes = totals.take_while(|&total| total <= capacity).count();
        if (2..rising.len()).contains(&lanes) {
            self.solver.add_propagator(HeadCount::new(lasting().map(|(task, _)| task).collect(), lanes));
        }
        // Amounts that fit still do when they and the capacity are divided by the same number, and rounded down.
        if let Some(&unit) = rising.first()
            && capacity % unit != 0
        {
            let rounded =
                lasting().map(|(task, least)| (Task { amount: Value::constant(least / unit), ..task }, least / unit));
            self.add_edge_finding(rounded, capacity / unit);
        }
        self.add_edge_finding(tasks.iter().copied().zip(sizes), capacity);
        tasks.iter().for_each(|task| self.solver.allow_splits(task.start.side));
        self.solver.add_propagator(timetable);
        Ok(())
    }

    fn post_reservoir(&mut self, global: &Reservoir) -> Result<(), Fault> {
        let (mut shifts, mut total) = (Vec::new(), Number::ZERO);
        for (changes, is_towards) in [(&global.towards, true), (&global.away, false)] {
            for change in changes {
                let (amount, most) = self.amount(&change.amount)?;
                total += &Number::from(most);
                let (present, time) = (self.equivalent(&change.present)?, self.time(&change.time)?);
                shifts.push(Shift { present, time, amount, is_towards });
            }
        }
        small(&total)?;
        self.solver.add_propagator(Level::new(shifts, small(&global.room)?));
        Ok(())
    }
}
