//! A cumulative resource by time-tabling, with explanations (Schutt, Feydy, Stuckey and Wallace, 2011).
//!
//! A present task surely covers the time from its latest start to its earliest end: its compulsory part. The profile
//! adds those up. Where it leaves a task too little, the task cannot cover that time. So a task that surely ends after
//! such a time starts after it too. A task that may have no length is never moved beyond its earliest end.

use itertools::Itertools;

use super::task::{Task, heaviest, resort};
use crate::builtin::cdcl::{Advice, Burden, Conflict, Flag, Lit, Pair, Propagator, Side, Split, Trail, Value};

/// From `begin` to the next step, the compulsory parts add up to `height`.
#[derive(Clone, Copy)]
struct Step {
    begin: i64,
    height: i64,
}

pub struct Timetable {
    /// The tasks, and their mirror images. All else is kept for the direction that is being swept.
    tasks: [Vec<Task>; 2],
    capacity: i64,
    /// The compulsory parts, as task, begin, end and amount.
    parts: Vec<(usize, i64, i64, i64)>,
    /// The step that was last explained, and the parts that cover it.
    covered: Option<(i64, i64)>,
    covering: Vec<(usize, i64, i64, i64)>,
    /// By task: the begin and the end of its part, which are in the wrong order if it has none.
    own_parts: Vec<(i64, i64)>,
    changes: Vec<(i64, i64)>,
    profile: Vec<Step>,
    premises: Vec<Lit>,
    /// The ends and starts of the earliest schedule, as a task and whether it is the start.
    moments: Vec<(i64, (usize, bool))>,
    overloaded_at: i64,
}

impl Timetable {
    /// The largest amounts add up to at most `WIDEST`.
    pub fn new(mut tasks: Vec<Task>, capacity: i64, trail: &Trail) -> Self {
        // Explanations leave out tasks in this order, so as to keep few.
        tasks.sort_by_key(|task| task.amount.lower(trail));
        Self {
            own_parts: vec![(0, 0); tasks.len()],
            moments: (0..tasks.len()).cartesian_product([false, true]).map(|moment| (0, moment)).collect(),
            tasks: [tasks.clone(), tasks.iter().map(Task::mirrored).collect()],
            capacity,
            parts: Vec::new(),
            covered: None,
            covering: Vec::new(),
            changes: Vec::new(),
            profile: Vec::new(),
            premises: Vec::new(),
            overloaded_at: 0,
        }
    }

    /// Returns the highest step.
    fn build_profile(&mut self, trail: &mut Trail) -> Step {
        self.covered = None;
        self.parts.clear();
        self.changes.clear();
        for (index, task) in self.tasks[0].iter().enumerate() {
            let (begin, end, amount) = (task.latest_start(trail), task.earliest_end(trail), task.amount.lower(trail));
            self.own_parts[index] = (0, 0);
            if begin < end && amount > 0 && trail.is_true(task.present) {
                self.own_parts[index] = (begin, end);
                self.parts.push((index, begin, end, amount));
                self.changes.extend([(begin, amount), (end, -amount)]);
            }
        }
        trail.steps += (3 * self.tasks[0].len() + 8 * self.changes.len()) as u64;
        self.changes.sort_unstable_by_key(|change| change.0);
        self.profile.clear();
        let (mut height, mut highest) = (0, Step { begin: 0, height: 0 });
        for together in self.changes.chunk_by(|one, other| one.0 == other.0) {
            height += together.iter().map(|change| change.1).sum::<i64>();
            let step = Step { begin: together[0].0, height };
            self.profile.push(step);
            highest = if height > highest.height { step } else { highest };
        }
        highest
    }

    fn mirror_profile(&mut self) {
        self.parts.iter_mut().for_each(|part| (part.1, part.2) = (-part.2, -part.1));
        self.own_parts.iter_mut().for_each(|part| *part = (-part.1, -part.0));
        self.covered = None;
        self.profile.reverse();
        for place in 0..self.profile.len() {
            let height = self.profile.get(place + 1).map_or(0, |step| step.height);
            self.profile[place] = Step { begin: -self.profile[place].begin, height };
        }
    }

    /// Adds the premises that the resource has no room for `extra` from `begin` to `end`, which lie within one step.
    /// What it lacks beyond one unit is used to weaken the bounds on amounts.
    fn cite(&mut self, direction: usize, (begin, end): (i64, i64), extra: Value, trail: &mut Trail) {
        if !self.covered.is_some_and(|step| step.0 <= begin && end <= step.1) {
            trail.steps += self.parts.len() as u64;
            self.covering.clear();
            self.covering.extend(self.parts.iter().filter(|part| part.1 <= begin && end <= part.2));
            let place = self.profile.partition_point(|step| step.begin <= begin);
            self.covered = Some((self.profile[place - 1].begin, self.profile[place].begin));
        }
        trail.steps += 4 * self.covering.len() as u64;
        let covering = || self.covering.iter();
        let mut spare = covering().map(|part| part.3).sum::<i64>() + extra.lower(trail) - self.capacity - 1;
        debug_assert!(spare >= 0);
        let mut amounts = Vec::new();
        for &(index, _, _, amount) in covering() {
            let task = &self.tasks[direction][index];
            if amount <= spare {
                spare -= amount;
                continue;
            }
            self.premises.extend([task.starts_by(begin, trail), task.ends_from(end, trail)]);
            self.premises.extend((task.present != Flag::TRUE).then(|| task.present.lit()));
            amounts.extend((task.amount.side != Side::ZERO).then_some((task.amount, amount)));
        }
        for (amount, least) in [(extra, extra.lower(trail))].into_iter().chain(amounts) {
            let eased = spare.min(least - amount.offset - trail.root_lower(amount.side));
            spare -= eased;
            self.premises.push(amount.at_least(least - eased));
        }
    }

    /// Moves a task's earliest start past the steps that have no room for it. An optional one is moved only in thought,
    /// and is absent if that takes it past its latest start.
    fn sweep(&mut self, direction: usize, index: usize, trail: &mut Trail) -> Result<(), Conflict> {
        let task = self.tasks[direction][index];
        let (mut start, mut end) = (task.start.lower(trail), task.earliest_end(trail));
        let (amount, own, is_present) = (task.amount.lower(trail), self.own_parts[index], trail.is_true(task.present));
        let mut place = self.profile.partition_point(|step| step.begin <= start).saturating_sub(1);
        self.premises.clear();
        trail.steps += 8;
        while place + 1 < self.profile.len() && self.profile[place].begin < end && start < end {
            let (Step { begin, height }, step_end) = (self.profile[place], self.profile[place + 1].begin);
            place += 1;
            trail.steps += 2;
            if height + amount <= self.capacity || (own.0 <= begin && step_end <= own.1) {
                continue;
            }
            let last_covered = step_end.min(end) - 1;
            let free = if task.length > 0 { step_end } else { last_covered + 1 };
            // Where it has only been moved in thought, the premises so far say how late it ends.
            if task.earliest_end(trail) > last_covered {
                self.premises.clear();
                self.premises.push(task.ends_from(last_covered + 1, trail));
            }
            self.cite(direction, (last_covered, free), task.amount, trail);
            (start, end) = (free, end.max(free + task.length));
            if is_present {
                self.premises.push(task.present.lit());
                trail.infer(task.start.at_least(start), &self.premises)?;
            } else if start > task.latest_start(trail) {
                self.premises.push(task.starts_by(start - 1, trail));
                return trail.infer((!task.present).lit(), &self.premises);
            }
        }
        Ok(())
    }
}

impl Propagator for Timetable {
    fn variables(&self) -> Vec<Side> {
        self.tasks[0].iter().flat_map(Task::variables).collect()
    }

    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        let highest = self.build_profile(trail);
        if highest.height > self.capacity {
            let end = self.profile[self.profile.partition_point(|step| step.begin <= highest.begin)].begin;
            self.premises.clear();
            self.cite(0, (end - 1, end), Value::constant(0), trail);
            return Err(trail.refute(&self.premises));
        }
        for direction in 0..2 {
            trail.steps += 2 * self.own_parts.len() as u64;
            for index in 0..self.own_parts.len() {
                let task = &self.tasks[direction][index];
                let amount = task.amount.lower(trail);
                let is_placed = trail.is_fixed(task.start.side) && trail.is_true(task.present);
                if amount + highest.height > self.capacity && !is_placed && !trail.is_false(task.present) {
                    self.sweep(direction, index, trail)?;
                }
            }
            if direction == 0 {
                self.mirror_profile();
            }
        }
        Ok(())
    }

    /// Two tasks that take time and do not fit together are in some order.
    fn pairs(&mut self, most: usize, trail: &mut Trail) -> Option<Vec<Pair>> {
        let lasting = self.tasks[0].iter().filter(|task| task.length > 0 && !trail.is_false(task.present));
        let by_amount =
            lasting.map(|task| (task, task.amount.lower(trail))).sorted_by_key(|(_, least)| -least).collect_vec();
        let clashing = by_amount.iter().enumerate().flat_map(|(place, &(one, amount))| {
            let room = self.capacity - amount;
            by_amount[..place].iter().take_while(move |other| other.1 > room).map(move |other| (other.0, one))
        });
        let may_meet = |one: &Task, other: &Task| one.end.upper(trail) > other.start.lower(trail);
        let pairs =
            clashing.filter(|(one, other)| may_meet(one, other) && may_meet(other, one)).take(most + 1).collect_vec();
        let pair = |(one, other): (&Task, &Task)| Pair {
            given: [one.present, other.present],
            orders: [one.precedes(other, 0), other.precedes(one, 0)].map(Some),
            is_exclusive: true,
        };
        (pairs.len() <= most).then(|| pairs.into_iter().map(pair).collect())
    }

    fn burden(&self, trail: &mut Trail) -> Option<Burden> {
        heaviest(&self.tasks[0], self.capacity, trail)
    }

    fn violation(&mut self, trail: &mut Trail) -> Option<i64> {
        let tasks = &self.tasks[0];
        let time =
            |(task, is_start): (usize, bool)| if is_start { tasks[task].start } else { tasks[task].end }.lower(trail);
        trail.steps += 2 * resort(&mut self.moments, time);
        let mut height = 0;
        let overloaded = self.moments.chunk_by(|one, other| one.0 == other.0).find(|together| {
            for &(_, (task, is_start)) in together.iter().filter(|moment| trail.is_true(tasks[moment.1.0].present)) {
                height += tasks[task].amount.lower(trail) * if is_start { 1 } else { -1 };
            }
            height > self.capacity
        });
        self.overloaded_at = overloaded?[0].0;
        Some(self.overloaded_at)
    }

    /// Intervals that meet in pairs share a time. So of tasks that are too many together, one has no length or
    /// precedes another.
    fn split(&mut self, trail: &mut Trail, advice: &Advice) -> Result<Split, Conflict> {
        let time = self.overloaded_at;
        trail.steps += 4 * self.own_parts.len() as u64;
        let covers = |task: &&Task| {
            trail.is_true(task.present) && (task.start.lower(trail)..task.end.lower(trail)).contains(&time)
        };
        let mut crowd: Vec<&Task> = self.tasks[0].iter().filter(covers).collect();
        let movable = crowd.iter().filter(|task| task.start.upper(trail) > time);
        if let (true, Some(task)) =
            (advice.allows_times(), movable.min_by_key(|task| advice.urgency(task.start, trail)))
        {
            return Ok(Split::Bound(task.start.at_most(time)));
        }
        crowd.sort_by_key(|task| -task.amount.lower(trail));
        let (mut premises, mut room) = (Vec::new(), self.capacity);
        crowd.retain(|task| {
            let (amount, is_needed) = (task.amount.lower(trail), room >= 0);
            premises
                .extend([task.present.lit(), task.amount.at_least(amount.min(room + 1))].iter().filter(|_| is_needed));
            room -= amount;
            is_needed
        });
        let pairs = crowd
            .iter()
            .cartesian_product(&crowd)
            .filter(|(one, other)| !std::ptr::eq(**one, **other) || one.length == 0);
        let options = pairs.map(|(one, other)| one.precedes(other, 0));
        advice.choose(options, trail, &mut premises).ok_or_else(|| trail.refute(&premises))
    }
}
