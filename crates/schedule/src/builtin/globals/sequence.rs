//! Tasks that come one after another.
//!
//! The constraint is a disjunction of two orders for each pair, and the flags of those orders do the propagation. Here
//! the earliest schedule is checked, and its first clash is split. So only pairs that clash are ever decided, and in a
//! sequence too long for a flag on each pair, only they get one.

use super::task::{Task, heaviest, resort, unsorted};
use crate::builtin::cdcl::{Advice, Burden, Conflict, Order, Pair, Propagator, Side, Split, Trail};

pub struct Sequence {
    tasks: Vec<Task>,
    kinds: Vec<usize>,
    /// By two kinds: the least time between them, if they can come in that order.
    transitions: Vec<Vec<Option<i64>>>,
    /// By kind: how long after its end a task can clash with one that starts then.
    reaches: Vec<Option<i64>>,
    by_start: Vec<(i64, usize)>,
    /// The places in `by_start` of the last clash.
    clash: (usize, usize),
    /// Whether the pairs were left without flags.
    is_lazy: bool,
}

impl Sequence {
    pub fn new(tasks: Vec<Task>, kinds: Vec<usize>, transitions: Vec<Vec<Option<i64>>>) -> Self {
        let longest = |row: &Vec<Option<i64>>| row.iter().try_fold(0, |most, &time| Some(time?.max(most)));
        let (reaches, by_start) = (transitions.iter().map(longest).collect(), unsorted(tasks.len()));
        Self { tasks, kinds, transitions, reaches, by_start, clash: (0, 0), is_lazy: false }
    }

    fn transition(&self, first: usize, second: usize) -> Option<i64> {
        self.transitions[self.kinds[first]][self.kinds[second]]
    }

    fn pair(&self, one: usize, other: usize) -> Pair {
        let (first, second) = (&self.tasks[one], &self.tasks[other]);
        let orders = [self.order(one, other), self.order(other, one)];
        Pair { given: [first.present, second.present], orders, is_exclusive: first.length + second.length > 0 }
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

    fn order(&self, first: usize, second: usize) -> Option<Order> {
        Some(self.tasks[first].precedes(&self.tasks[second], self.transition(first, second)?))
    }

    /// The next link of a chain of orders from the clash on, as a list scheduler would choose it. That takes one
    /// decision for each task, where to settle clash after clash takes one for each pair.
    fn next_link(&self, trail: &mut Trail, advice: &Advice) -> Option<Order> {
        let present = self.by_start[self.clash.0..].iter().map(|entry| entry.1);
        let mut rest: Vec<usize> = present.filter(|&task| trail.is_true(self.tasks[task].present)).collect();
        trail.steps += 16 * rest.len() as u64;
        let start = |task: usize| self.tasks[task].start.lower(trail);
        let free = |last: usize, next: usize| Some(self.tasks[last].end.lower(trail) + self.transition(last, next)?);
        let successor = |place: usize| {
            let last = rest[place];
            let clear =
                self.reaches[self.kinds[last]].map_or(i64::MAX, |reach| self.tasks[last].end.lower(trail) + reach);
            let from = rest.partition_point(|&next| start(next) < self.tasks[last].end.lower(trail)).max(place + 1);
            let mut near = (from..rest.len()).take_while(|&next| start(rest[next]) <= clear);
            let is_chosen =
                |&next: &usize| self.order(last, rest[next]).is_some_and(|order| advice.is_chosen(&order, trail));
            near.find(is_chosen)
        };
        let urgency = |task: usize| advice.guided(self.tasks[task].start).unwrap_or(self.tasks[task].end.upper(trail));
        let first_end = self.tasks[rest[0]].end.lower(trail);
        let heads = (0..rest.len()).take_while(|&place| place == 0 || start(rest[place]) < first_end);
        let head = match successor(0) {
            Some(_) => 0,
            None => heads.min_by_key(|&place| (start(rest[place]), urgency(rest[place])))?,
        };
        let chain: Vec<usize> = std::iter::successors(Some(head), |&place| successor(place)).collect();
        let last = rest[chain[chain.len() - 1]];
        let (mut links, mut place) = (chain.iter().peekable(), 0..);
        rest.retain(|_| links.next_if_eq(&&place.next().expect("it is endless")).is_none());
        let end = self.tasks[last].end.lower(trail);
        let waiting = rest.partition_point(|&task| start(task) <= end) as i128;
        // Time for which the machine stands idle is lost to all who wait.
        let cost = |&task: &usize| {
            let idle = free(last, task)?.max(start(task)) - end;
            let weight = if advice.guided(self.tasks[task].start).is_some() { 0 } else { waiting };
            Some((i128::from(urgency(task)) + weight * i128::from(idle), task))
        };
        let next = rest.iter().filter_map(cost).min()?.1;
        self.order(last, next).filter(|order| !advice.is_chosen(order, trail))
    }
}

impl Propagator for Sequence {
    fn variables(&self) -> Vec<Side> {
        self.tasks.iter().flat_map(Task::variables).collect()
    }

    fn propagate(&mut self, _: &mut Trail) -> Result<(), Conflict> {
        Ok(())
    }

    fn pairs(&mut self, most: usize, trail: &mut Trail) -> Option<Vec<Pair>> {
        trail.steps += resort(&mut self.by_start, |task| self.tasks[task].start.lower(trail));
        let is_possible = |task: usize| !trail.is_false(self.tasks[task].present);
        let clashes_of = |(place, &(_, one)): (usize, &(i64, usize))| {
            let (end, sequence, trail) = (self.tasks[one].end.upper(trail), &*self, &*trail);
            let may_clash = move |&other: &usize| {
                is_possible(other)
                    && sequence
                        .transition(one, other)
                        .is_none_or(|time| end + time > sequence.tasks[other].start.lower(trail))
            };
            sequence
                .near(place, end)
                .map(|next| sequence.by_start[next].1)
                .filter(may_clash)
                .map(move |other| (one, other))
        };
        let possible = self.by_start.iter().enumerate().filter(|(_, entry)| is_possible(entry.1));
        let pairs: Vec<_> = possible.flat_map(clashes_of).take(most + 1).collect();
        trail.steps += 4 * pairs.len() as u64;
        self.is_lazy = pairs.len() > most;
        (!self.is_lazy).then(|| pairs.into_iter().map(|(one, other)| self.pair(one, other)).collect())
    }

    fn burden(&self, trail: &mut Trail) -> Option<Burden> {
        heaviest(&self.tasks, 1, trail)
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
            && let Some(order) = self.next_link(trail, advice)
            && advice.is_possible(&order, trail, &mut Vec::new())
        {
            return Ok(Split::Order(order));
        }
        let mut premises = vec![self.tasks[one].present.lit(), self.tasks[other].present.lit()];
        advice
            .choose(self.pair(one, other).orders.into_iter().flatten(), trail, &mut premises)
            .ok_or_else(|| trail.refute(&premises))
    }
}
