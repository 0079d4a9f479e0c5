//! Tasks that come one after another.
//!
//! The constraint is a disjunction of two orders for each pair, and the flags of those orders do the propagation. Here
//! the earliest schedule is checked, and its first clash is split. So only pairs that clash are ever decided, and in a
//! sequence too long for a flag on each pair, only they get one.

use super::task::{Task, resort, unsorted};
use crate::builtin::cdcl::{Advice, Conflict, Order, Propagator, Side, Split, Trail};

pub struct Sequence {
    pub tasks: Vec<Task>,
    kinds: Vec<usize>,
    /// By two kinds: the least time between them, if they can come in that order.
    transitions: Vec<Vec<Option<i64>>>,
    /// By kind: how long after its end a task can clash with one that starts then.
    reaches: Vec<Option<i64>>,
    by_start: Vec<(i64, usize)>,
    /// The places in `by_start` of the last clash.
    clash: (usize, usize),
    /// Whether the pairs were left without flags.
    pub is_lazy: bool,
}

impl Sequence {
    pub fn new(tasks: Vec<Task>, kinds: Vec<usize>, transitions: Vec<Vec<Option<i64>>>) -> Self {
        let longest = |row: &Vec<Option<i64>>| row.iter().try_fold(0, |most, &time| Some(time?.max(most)));
        let (reaches, by_start) = (transitions.iter().map(longest).collect(), unsorted(tasks.len()));
        Self { tasks, kinds, transitions, reaches, by_start, clash: (0, 0), is_lazy: false }
    }

    pub fn transition(&self, first: usize, second: usize) -> Option<i64> {
        self.transitions[self.kinds[first]][self.kinds[second]]
    }

    /// The orders that two tasks may have.
    pub fn orders(&self, one: usize, other: usize) -> impl Iterator<Item = Order> {
        [(one, other), (other, one)].into_iter().filter_map(|(first, second)| {
            Some(self.tasks[first].precedes(&self.tasks[second], self.transition(first, second)?))
        })
    }

    /// The tasks, each lengthened by the least transition that can follow it. They still cannot overlap.
    pub fn padded(&self) -> Vec<Task> {
        let mut counts = vec![0; self.transitions.len()];
        self.kinds.iter().for_each(|&kind| counts[kind] += 1);
        let least = |(kind, row): (usize, &Vec<Option<i64>>)| {
            let followers = row.iter().enumerate().filter(|&(next, _)| counts[next] > usize::from(next == kind));
            followers.filter_map(|(_, &time)| time).min().unwrap_or(0)
        };
        let pads: Vec<i64> = self.transitions.iter().enumerate().map(least).collect();
        let pad = |(task, &kind): (&Task, &usize)| Task {
            end: task.end.plus(pads[kind]),
            length: task.length + pads[kind],
            ..*task
        };
        self.tasks.iter().zip(&self.kinds).map(pad).collect()
    }

    /// The pairs whose windows let them clash, unless they are more than `most`.
    pub fn pairs(&mut self, most: usize, trail: &Trail) -> Option<Vec<(usize, usize)>> {
        resort(&mut self.by_start, |task| self.tasks[task].start.lower(trail));
        let mut pairs = Vec::new();
        for (place, &(_, one)) in self.by_start.iter().enumerate() {
            let end = self.tasks[one].end.upper(trail);
            let may_clash = |&(_, other): &(usize, usize)| {
                [one, other].iter().all(|&task| !trail.is_false(self.tasks[task].present))
                    && self.transition(one, other).is_none_or(|time| end + time > self.tasks[other].start.lower(trail))
            };
            pairs.extend(self.near(place, end).map(|next| (one, self.by_start[next].1)).filter(may_clash));
            if pairs.len() > most {
                return None;
            }
        }
        Some(pairs)
    }

    /// The later places in `by_start` that the task at `place` may clash with, if it ends at `end`.
    fn near(&self, place: usize, end: i64) -> impl Iterator<Item = usize> {
        let reach = self.reaches[self.kinds[self.by_start[place].1]];
        let is_near = move |&next: &usize| reach.is_none_or(|reach| self.by_start[next].0 < end + reach);
        (place + 1..self.by_start.len()).take_while(is_near)
    }

    fn is_in_order(&self, first: usize, second: usize, trail: &Trail) -> bool {
        let (end, start) = (self.tasks[first].end.lower(trail), self.tasks[second].start.lower(trail));
        self.transition(first, second).is_some_and(|time| end + time <= start)
    }

    /// The order that moves `task` from its clash with the one at `place` to the first gap after that. To put it
    /// after each task in turn would take a flag for each.
    fn leap(&self, place: usize, task: usize, trail: &Trail) -> Option<Order> {
        let mut last = self.by_start[place].1;
        for &(start, next) in &self.by_start[place + 1..] {
            if next != task && trail.is_true(self.tasks[next].present) && self.is_in_order(last, next, trail) {
                let free = self.tasks[last].end.lower(trail) + self.transition(last, task)?;
                if free + self.tasks[task].length + self.transition(task, next)? <= start {
                    break;
                }
                last = next;
            }
        }
        let order = self.tasks[last].precedes(&self.tasks[task], self.transition(last, task)?);
        (!self.is_in_order(last, task, trail)).then_some(order)
    }
}

impl Propagator for Sequence {
    fn variables(&self) -> Vec<Side> {
        self.tasks.iter().flat_map(Task::variables).collect()
    }

    fn propagate(&mut self, _: &mut Trail) -> Result<(), Conflict> {
        Ok(())
    }

    fn violation(&mut self, trail: &mut Trail) -> Option<i64> {
        trail.steps += 2 * resort(&mut self.by_start, |task| self.tasks[task].start.lower(trail));
        let is_present = |&place: &usize| trail.is_true(self.tasks[self.by_start[place].1].present);
        let mut steps = 0;
        let clash = (0..self.tasks.len()).filter(is_present).find_map(|place| {
            let one = self.by_start[place].1;
            let clashes = |&next: &usize| {
                let other = self.by_start[next].1;
                steps += 4;
                is_present(&next) && !self.is_in_order(one, other, trail) && !self.is_in_order(other, one, trail)
            };
            let near = self.near(place, self.tasks[one].end.lower(trail)).filter(clashes);
            Some((place, near.min_by_key(|&next| self.tasks[self.by_start[next].1].start.upper(trail))?))
        });
        trail.steps += steps;
        self.clash = clash?;
        Some(self.by_start[self.clash.0].0)
    }

    fn split(&mut self, trail: &mut Trail, advice: &Advice) -> Result<Split, Conflict> {
        let [one, other] = [self.clash.0, self.clash.1].map(|place| self.by_start[place].1);
        if self.is_lazy
            && let Some(order) = self.leap(self.clash.0, other, trail)
            && advice.is_possible(&order, trail, &mut Vec::new())
        {
            return Ok(Split::Order(order));
        }
        let mut premises = vec![self.tasks[one].present.lit(), self.tasks[other].present.lit()];
        advice.choose(self.orders(one, other), trail, &mut premises).ok_or_else(|| trail.refute(&premises))
    }
}
