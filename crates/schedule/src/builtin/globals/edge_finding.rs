//! Overload checking and edge finding on a Θ-Λ tree (Vilím, 2004 and 2009).
//!
//! A task's energy is its least length times its least amount. The tasks that lie within a window cannot have more
//! energy than the window's length times the capacity. So if one more task, which starts within the window, would
//! bring too much, then it is absent or ends after the window. On a machine it then follows all that ends within it.

use super::task::{Task, resort, unsorted};
use crate::builtin::cdcl::{Conflict, Lit, Propagator, Side, Trail, WIDEST};

/// Less than any envelope, even with all the energy added.
const EMPTY: i64 = -2 * WIDEST;

/// A set of tasks. Its envelope is the most, over the earliest starts, of the energy up to that time if the resource
/// were full, plus the energy of the tasks that start no earlier. The `with_one` values may count one candidate too.
#[derive(Clone, Copy)]
struct Node {
    energy: i64,
    envelope: i64,
    energy_with_one: i64,
    envelope_with_one: i64,
}

const NOTHING: Node = Node { energy: 0, envelope: EMPTY, energy_with_one: 0, envelope_with_one: EMPTY };

impl Node {
    fn then(self, later: Self) -> Self {
        Self {
            energy: self.energy + later.energy,
            envelope: later.envelope.max(self.envelope + later.energy),
            energy_with_one: (self.energy_with_one + later.energy).max(self.energy + later.energy_with_one),
            envelope_with_one: (self.envelope_with_one + later.energy)
                .max(self.envelope + later.energy_with_one)
                .max(later.envelope_with_one),
        }
    }

    fn as_candidate(self) -> Self {
        Self { energy: 0, envelope: EMPTY, ..self }
    }
}

/// It raises earliest times. A second one, on mirrored tasks, lowers latest times.
pub struct EdgeFinding {
    tasks: Vec<Task>,
    capacity: i64,
    by_start: Vec<(i64, usize)>,
    by_end: Vec<(i64, usize)>,
    /// By task: its place in `by_start`, and among the leaves.
    places: Vec<usize>,
    tree: Vec<Node>,
    premises: Vec<Lit>,
}

impl EdgeFinding {
    /// Each task has a positive length. Their energy at the largest amounts is at most `WIDEST / 4`.
    pub fn new(tasks: Vec<Task>, capacity: i64) -> Self {
        debug_assert!(capacity > 0 && tasks.iter().all(|task| task.length > 0));
        let count = tasks.len();
        let (by_start, by_end, tree) = (unsorted(count), unsorted(count), vec![NOTHING; 2 * count.next_power_of_two()]);
        Self { tasks, capacity, by_start, by_end, places: vec![0; count], tree, premises: Vec::new() }
    }

    fn leaf(&self, place: usize) -> Node {
        self.tree[self.tree.len() / 2 + place]
    }

    fn set_leaf(&mut self, place: usize, mut node: Node) {
        let mut index = self.tree.len() / 2 + place;
        while index > 1 {
            self.tree[index] = node;
            node =
                if index.is_multiple_of(2) { node.then(self.tree[index + 1]) } else { self.tree[index - 1].then(node) };
            index /= 2;
        }
        self.tree[1] = node;
    }

    /// The place of the candidate that the root's `envelope_with_one` counts.
    fn candidate(&self) -> usize {
        let (mut index, mut is_envelope) = (1, true);
        while index < self.tree.len() / 2 {
            let (node, earlier, later) = (self.tree[index], self.tree[2 * index], self.tree[2 * index + 1]);
            let is_later = if !is_envelope {
                node.energy_with_one == earlier.energy + later.energy_with_one
            } else if node.envelope_with_one == later.envelope_with_one {
                true
            } else {
                is_envelope = node.envelope_with_one != earlier.envelope + later.energy_with_one;
                !is_envelope
            };
            index = 2 * index + usize::from(is_later);
        }
        index - self.tree.len() / 2
    }

    /// The last place from which the set, with the task at `extra`, has an envelope above `limit`, and that envelope.
    fn window(&self, extra: Option<usize>, limit: i64) -> (usize, i64) {
        let mut energy = 0;
        let found = (0..self.tasks.len()).rev().find_map(|place| {
            let leaf = self.leaf(place);
            let own = if extra == Some(place) { leaf.energy_with_one } else { leaf.energy };
            energy += own;
            let envelope = leaf.envelope_with_one - leaf.energy_with_one + energy;
            (own > 0 && envelope > limit).then_some((place, envelope))
        });
        found.expect("the tree has found such an envelope")
    }

    /// Adds the premises that the set's tasks from `first` on start no earlier than that one, and end by `deadline`.
    fn cite(&mut self, first: usize, deadline: i64, trail: &Trail) {
        for place in first..self.tasks.len() {
            if self.leaf(place).energy > 0 {
                let Task { present, start, end, amount, .. } = self.tasks[self.by_start[place].1];
                let within = [start.at_least(self.by_start[first].0), end.at_most(deadline)];
                self.premises.extend([present.lit(), amount.at_least(amount.lower(trail))].into_iter().chain(within));
            }
        }
    }

    /// The candidate at `place` does not fit with the set before `deadline`. Times in the tree count from `origin`.
    fn push(&mut self, place: usize, deadline: i64, origin: i64, trail: &mut Trail) -> Result<(), Conflict> {
        let task = self.tasks[self.by_start[place].1];
        let set_end = origin + self.tree[1].envelope;
        let is_present = trail.is_true(task.present);
        let follows = is_present && self.capacity == 1 && set_end > task.start.lower(trail);
        let is_news = if is_present { task.end.lower(trail) <= deadline } else { task.end.upper(trail) <= deadline };
        if !follows && !is_news {
            return Ok(());
        }
        trail.steps += 6 * self.tasks.len() as u64;
        let (first, envelope) = self.window(Some(place), (deadline - origin) * self.capacity);
        let too_soon = origin + (envelope - 1) / self.capacity;
        self.premises.clear();
        self.premises
            .extend([task.start.at_least(self.by_start[first].0), task.amount.at_least(task.amount.lower(trail))]);
        self.cite(first, too_soon, trail);
        if !is_present {
            self.premises.push(task.end.at_most(too_soon));
            return trail.infer((!task.present).lit(), &self.premises);
        }
        self.premises.push(task.present.lit());
        if !follows {
            return trail.infer(task.end.at_least(too_soon + 1), &self.premises);
        }
        let (last_run, _) = self.window(None, self.tree[1].envelope - 1);
        self.cite(last_run, too_soon, trail);
        trail.infer(task.start.at_least(set_end), &self.premises)
    }
}

impl Propagator for EdgeFinding {
    fn variables(&self) -> Vec<Side> {
        self.tasks.iter().flat_map(Task::variables).collect()
    }

    fn is_redundant(&self) -> bool {
        true
    }

    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        let (count, leaves) = (self.tasks.len(), self.tree.len() / 2);
        trail.steps += resort(&mut self.by_start, |task| self.tasks[task].start.lower(trail));
        trail.steps += resort(&mut self.by_end, |task| self.tasks[task].end.upper(trail));
        trail.steps += count as u64 * u64::from(4 + 2 * leaves.ilog2());
        let origin = self.by_start[0].0;
        let span = self.by_end[count - 1].0.max(self.by_start[count - 1].0) - origin.min(self.by_end[0].0);
        if span.checked_mul(self.capacity).is_none_or(|energy| energy > 4 * WIDEST) {
            return Ok(());
        }
        for (place, &(start, index)) in self.by_start.iter().enumerate() {
            let task = &self.tasks[index];
            let energy = task.length * task.amount.lower(trail);
            let envelope = (start - origin) * self.capacity + energy;
            let node = Node { energy, envelope, energy_with_one: energy, envelope_with_one: envelope };
            self.places[index] = place;
            self.tree[leaves + place] = match (energy == 0 || trail.is_false(task.present), trail.is_true(task.present))
            {
                (true, _) => NOTHING,
                (false, true) => node,
                (false, false) => node.as_candidate(),
            };
        }
        (1..leaves).rev().for_each(|index| self.tree[index] = self.tree[2 * index].then(self.tree[2 * index + 1]));
        for rank in (0..count).rev() {
            let (deadline, last) = (self.by_end[rank].0, self.places[self.by_end[rank].1]);
            if self.leaf(last).energy_with_one == 0 || deadline < origin {
                continue;
            }
            let limit = (deadline - origin) * self.capacity;
            if self.tree[1].envelope > limit {
                let (first, envelope) = self.window(None, limit);
                self.premises.clear();
                self.cite(first, origin + (envelope - 1) / self.capacity, trail);
                return Err(trail.refute(&self.premises));
            }
            while self.tree[1].envelope_with_one > limit {
                let place = self.candidate();
                self.push(place, deadline, origin, trail)?;
                self.set_leaf(place, NOTHING);
            }
            // An optional task can only be found absent, and no earlier deadline bears on that.
            self.set_leaf(last, if self.leaf(last).energy > 0 { self.leaf(last).as_candidate() } else { NOTHING });
        }
        Ok(())
    }
}
