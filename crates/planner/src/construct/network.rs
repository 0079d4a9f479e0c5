//! An incremental simple temporal network that keeps its earliest solution.
//!
//! A new edge raises times in order of greatest gain, which settles each variable once and meets any positive cycle at
//! the edge's own source (Cotton and Maler, SAT 2006). Latest times are not kept: appending to a timeline would
//! change all of them.

use std::collections::BinaryHeap;

use super::grid::{LAST_TICK, Ticks};
use super::tuning::{LONGEST_EXPLANATION, MOST_LOWERED};

/// How many decisions had been taken when something happened.
pub type Level = u32;

/// The plan cannot go on like this. The levels to blame are left with whoever found that out.
#[derive(Debug)]
pub struct Conflict;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct EdgeId(u32);

/// A variable plus a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instant {
    pub variable: Variable,
    pub offset: Ticks,
}

const ORIGIN: Variable = Variable(0);

impl Instant {
    pub const fn at(time: Ticks) -> Self {
        Self { variable: ORIGIN, offset: time }
    }

    pub fn plus(self, delay: Ticks) -> Self {
        Self { offset: self.offset + delay, ..self }
    }

    pub fn is_constant(self) -> bool {
        self.variable == ORIGIN
    }
}

/// `to >= from + delay`.
#[derive(Clone, Copy)]
struct Edge {
    from: Variable,
    to: Variable,
    delay: Ticks,
    level: Level,
    live: bool,
    guarded: bool,
    next_out: Option<EdgeId>,
    next_in: Option<EdgeId>,
}

#[derive(Clone, Copy, Default)]
struct Bound {
    time: Ticks,
    /// The edge that last raised it, and when.
    support: Option<EdgeId>,
    level: Level,
}

#[derive(Clone, Copy, Default)]
struct Node {
    bound: Bound,
    first_out: Option<EdgeId>,
    first_in: Option<EdgeId>,
}

enum Change {
    Moved(Variable, Bound),
    Removed(EdgeId),
    Guarded(EdgeId),
}

/// A state to go back to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    nodes: u32,
    edges: u32,
    trail: u32,
}

pub struct Network {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    trail: Vec<Change>,
    queue: BinaryHeap<(Ticks, EdgeId)>,
    /// The level of new edges.
    pub level: Level,
    /// Explanations leave out this level and those below it.
    pub base_level: Level,
    /// Whether raising a time through a guarded edge is a conflict.
    pub heeds_guards: bool,
    /// The levels behind the last conflict.
    pub culprits: Vec<Level>,
    pub steps: u64,
}

impl Network {
    pub fn new() -> Self {
        Self {
            nodes: vec![Node::default()],
            edges: Vec::new(),
            trail: Vec::new(),
            queue: BinaryHeap::new(),
            level: 0,
            base_level: 0,
            heeds_guards: false,
            culprits: Vec::new(),
            steps: 0,
        }
    }

    /// A new variable, which is 0 or later.
    pub fn add_variable(&mut self) -> Instant {
        self.nodes.push(Node::default());
        Instant { variable: Variable(self.nodes.len() as u32 - 1), offset: 0 }
    }

    pub fn time(&self, instant: Instant) -> Ticks {
        self.node(instant.variable).bound.time + instant.offset
    }

    /// The id that the next edge will have.
    pub fn next_edge(&self) -> EdgeId {
        EdgeId(self.edges.len() as u32)
    }

    /// Requires `first <= second`. After a conflict, the network is fit only to be undone.
    pub fn order(&mut self, first: Instant, second: Instant) -> Result<(), Conflict> {
        let (from, to, delay) = (first.variable, second.variable, first.offset - second.offset);
        self.steps += 1;
        if from == to || from == ORIGIN && delay <= 0 {
            return if delay <= 0 { Ok(()) } else { Err(Conflict) };
        }
        let id = self.next_edge();
        let next_out = self.node_mut(from).first_out.replace(id);
        let next_in = self.node_mut(to).first_in.replace(id);
        self.edges.push(Edge { from, to, delay, level: self.level, live: true, guarded: false, next_out, next_in });
        self.propagate(id)
    }

    pub fn equate(&mut self, one: Instant, other: Instant) -> Result<(), Conflict> {
        self.order(one, other)?;
        self.order(other, one)
    }

    fn propagate(&mut self, added: EdgeId) -> Result<(), Conflict> {
        self.queue.clear();
        self.enqueue(added, added)?;
        while let Some((_, id)) = self.queue.pop() {
            let edge = *self.edge(id);
            let time = self.node(edge.from).bound.time + edge.delay;
            if time > self.node(edge.to).bound.time {
                self.set(edge.to, Bound { time, support: Some(id), level: self.level });
                let mut next = self.node(edge.to).first_out;
                while let Some(out) = next {
                    self.enqueue(out, added)?;
                    next = self.edge(out).next_out;
                }
            }
        }
        Ok(())
    }

    fn enqueue(&mut self, id: EdgeId, added: EdgeId) -> Result<(), Conflict> {
        self.steps += 1;
        let edge = *self.edge(id);
        let time = self.node(edge.from).bound.time + edge.delay;
        let gain = time - self.node(edge.to).bound.time;
        if !edge.live || gain <= 0 {
            return Ok(());
        }
        let closes_cycle = edge.to == self.edge(added).from;
        if closes_cycle || edge.to == ORIGIN || time > LAST_TICK || edge.guarded && self.heeds_guards {
            self.culprits.push(edge.level);
            self.explain_until(edge.from, closes_cycle.then_some(added));
            return Err(Conflict);
        }
        self.queue.push((gain, id));
        Ok(())
    }

    /// Adds to the culprits the levels that make `instant` as late as it is.
    pub fn explain(&mut self, instant: Instant) {
        self.explain_until(instant.variable, None);
    }

    fn explain_until(&mut self, mut variable: Variable, last: Option<EdgeId>) {
        for _ in 0..LONGEST_EXPLANATION {
            let bound = self.node(variable).bound;
            let Some(support) = bound.support.filter(|_| bound.level > self.base_level) else { return };
            self.steps += 1;
            self.culprits.push(self.edge(support).level);
            if Some(support) == last {
                return;
            }
            variable = self.edge(support).from;
        }
    }

    /// Marks an edge for [`Self::heeds_guards`].
    pub fn guard(&mut self, id: EdgeId) {
        if !std::mem::replace(&mut self.edges[id.0 as usize].guarded, true) {
            self.trail.push(Change::Guarded(id));
        }
    }

    /// Removes the edges from `first` until `end`. The times stay a solution, but may no longer be the earliest.
    pub fn remove(&mut self, first: EdgeId, end: EdgeId) {
        (first.0..end.0).for_each(|id| self.remove_one(EdgeId(id)));
    }

    /// Removes every edge at `variable`.
    pub fn isolate(&mut self, variable: Variable) {
        debug_assert!(variable != ORIGIN);
        let edges: Vec<EdgeId> = self.edges_out(variable).chain(self.edges_in(variable)).collect();
        edges.into_iter().for_each(|id| self.remove_one(id));
    }

    fn remove_one(&mut self, id: EdgeId) {
        if std::mem::replace(&mut self.edges[id.0 as usize].live, false) {
            self.trail.push(Change::Removed(id));
        }
    }

    /// After edges were removed, moves `instant`, and a few times that it held up, as early as they can go.
    ///
    /// Whatever set is picked, its old times are a solution given the others, so its least one is no later, and no
    /// edge that leaves the set breaks.
    pub fn lower(&mut self, instant: Instant) {
        if instant.is_constant() {
            return;
        }
        let moving = self.held_up_by(instant.variable);
        let mut bounds = vec![Bound { level: self.level, ..Bound::default() }; moving.len()];
        let (mut changed, mut steps) = (true, 0);
        while std::mem::take(&mut changed) {
            for (place, &variable) in moving.iter().enumerate() {
                for id in self.edges_in(variable) {
                    steps += 1;
                    let edge = self.edge(id);
                    let inner = moving.iter().position(|&each| each == edge.from);
                    let time = inner.map_or(self.node(edge.from).bound.time, |from| bounds[from].time) + edge.delay;
                    if time > bounds[place].time {
                        (bounds[place].time, bounds[place].support, changed) = (time, Some(id), true);
                    }
                }
            }
        }
        self.steps += steps;
        for (variable, bound) in moving.into_iter().zip(bounds) {
            debug_assert!(bound.time <= self.node(variable).bound.time);
            if bound.time < self.node(variable).bound.time {
                self.set(variable, bound);
            }
        }
    }

    fn held_up_by(&self, first: Variable) -> Vec<Variable> {
        let (mut held, mut visited) = (vec![first], 0);
        while let Some(&variable) = held.get(visited) {
            for edge in self.edges_out(variable).map(|id| self.edge(id)) {
                let is_tight = self.node(variable).bound.time + edge.delay == self.node(edge.to).bound.time;
                let is_new = edge.to != ORIGIN && !held.contains(&edge.to);
                if is_tight && !edge.guarded && is_new && held.len() < MOST_LOWERED {
                    held.push(edge.to);
                }
            }
            visited += 1;
        }
        held
    }

    pub fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len() as u32, edges: self.edges.len() as u32, trail: self.trail.len() as u32 }
    }

    /// The variables that have moved since `mark`, some more than once.
    pub fn moved_since(&self, mark: Mark) -> impl Iterator<Item = Variable> {
        self.trail[mark.trail as usize..].iter().filter_map(|change| match change {
            Change::Moved(variable, _) => Some(*variable),
            Change::Removed(_) | Change::Guarded(_) => None,
        })
    }

    pub fn undo(&mut self, mark: Mark) {
        for change in self.trail.drain(mark.trail as usize..).rev() {
            match change {
                Change::Moved(variable, bound) => self.nodes[variable.0 as usize].bound = bound,
                Change::Removed(id) => self.edges[id.0 as usize].live = true,
                Change::Guarded(id) => self.edges[id.0 as usize].guarded = false,
            }
        }
        for edge in self.edges.drain(mark.edges as usize..).rev() {
            self.nodes[edge.from.0 as usize].first_out = edge.next_out;
            self.nodes[edge.to.0 as usize].first_in = edge.next_in;
        }
        self.nodes.truncate(mark.nodes as usize);
    }

    /// Whether the times meet every edge.
    pub fn is_solved(&self) -> bool {
        let time = |variable| self.node(variable).bound.time;
        self.edges.iter().all(|edge| !edge.live || time(edge.from) + edge.delay <= time(edge.to))
    }

    fn set(&mut self, variable: Variable, bound: Bound) {
        let old = std::mem::replace(&mut self.node_mut(variable).bound, bound);
        self.trail.push(Change::Moved(variable, old));
    }

    fn edges_out(&self, variable: Variable) -> impl Iterator<Item = EdgeId> {
        std::iter::successors(self.node(variable).first_out, |&id| self.edge(id).next_out)
            .filter(|&id| self.edge(id).live)
    }

    fn edges_in(&self, variable: Variable) -> impl Iterator<Item = EdgeId> {
        std::iter::successors(self.node(variable).first_in, |&id| self.edge(id).next_in)
            .filter(|&id| self.edge(id).live)
    }

    fn node(&self, variable: Variable) -> &Node {
        &self.nodes[variable.0 as usize]
    }

    fn node_mut(&mut self, variable: Variable) -> &mut Node {
        &mut self.nodes[variable.0 as usize]
    }

    fn edge(&self, id: EdgeId) -> &Edge {
        &self.edges[id.0 as usize]
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// The earliest solution by Bellman-Ford, with variable 0 as the origin.
    fn earliest(count: usize, edges: &[(usize, usize, Ticks)]) -> Option<Vec<Ticks>> {
        let mut times = vec![0; count];
        for _ in 0..count {
            edges.iter().for_each(|&(from, to, delay)| times[to] = times[to].max(times[from] + delay));
        }
        (times[0] == 0 && edges.iter().all(|&(from, to, delay)| times[from] + delay <= times[to])).then_some(times)
    }

    #[test]
    fn keeps_the_earliest_solution_through_conflicts_and_removals() {
        let mut conflicts = 0;
        for seed in 0..300 {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let mut network = Network::new();
            let instants: Vec<_> = [Instant::at(0)].into_iter().chain((0..6).map(|_| network.add_variable())).collect();
            let mut edges = Vec::new();
            for _ in 0..25 {
                let (from, to, delay) =
                    (random.random_range(0..7), random.random_range(0..7), random.random_range(-9..6));
                let (mark, first) = (network.mark(), network.next_edge());
                edges.push((from, to, delay));
                let added = network.order(instants[from].plus(delay), instants[to]);
                assert_eq!(added.is_ok(), earliest(7, &edges).is_some(), "{seed}");
                if added.is_err() {
                    conflicts += 1;
                    network.undo(mark);
                    edges.pop();
                } else if random.random_bool(0.3) {
                    network.remove(first, network.next_edge());
                    network.lower(instants[to]);
                    edges.pop();
                }
                let times = instants.iter().map(|&each| network.time(each)).collect();
                assert_eq!(Some(times), earliest(7, &edges), "{seed}");
            }
        }
        assert!(conflicts > 300);
    }
}
