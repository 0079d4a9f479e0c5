//! The points of a statement that lie at exact distances from each other, however its relations say so.
//!
//! These are the rigid components of a simple temporal network: two points are in one exactly if a cycle of weight 0
//! passes both. Under any solution such a cycle has only tight edges, so the components are the strongly connected
//! ones of the tight edges (Tsamardinos, Muscettola and Morris, 1998).

use std::collections::{HashSet, VecDeque};

use petgraph::Graph;
use petgraph::algo::kosaraju_scc;

use crate::{Difference, Interval, Number, Point, Relation, RelationKind, Side, Statement, Subject, Target};

/// `later - earlier <= most`
struct Edge {
    later: usize,
    earlier: usize,
    most: Number,
}

/// What the relations and the `duration` windows of one statement make rigid. A value's own duration is left out, so
/// that more uncertainty never changes what a use follows.
pub(crate) struct Distances {
    /// By point: its component.
    component: Vec<usize>,
    members: Vec<Vec<usize>>,
    /// By point: its time in one solution.
    times: Vec<Number>,
}

impl Distances {
    /// A statement that contradicts itself makes nothing rigid.
    pub fn of(statement: &Statement) -> Self {
        let (count, mut edges) = (2 * (statement.patterns.len() + 1), edges(statement));
        let (cyclic, _) = components(count, &edges);
        edges.retain(|edge| cyclic[edge.later] == cyclic[edge.earlier]);
        let times = solution(count, &edges);
        edges.retain(|edge| times.as_ref().is_some_and(|times| &times[edge.later] - &times[edge.earlier] == edge.most));
        let (component, members) = components(count, &edges);
        Self { component, members, times: times.unwrap_or_else(|| vec![Number::ZERO; count]) }
    }

    /// Each point that `point` is rigid with, itself too, and how long after that one it comes.
    pub fn rigid_with(&self, point: Point) -> impl Iterator<Item = (Point, Number)> {
        let own = node(point);
        let members = self.members[self.component[own]].iter();
        members.map(move |&other| (point_at(other), &self.times[own] - &self.times[other]))
    }
}

impl Statement {
    /// For each relation, whether it has a part in keeping a use at an exact distance from something else. Without
    /// such a relation the use might need fixed times, which is more to ask and not less.
    pub fn pinning_relations(&self) -> Vec<bool> {
        let uses = self.patterns.iter().enumerate().filter(|(_, pattern)| matches!(pattern.target, Target::Use(..)));
        let uses: Vec<Subject> = uses.map(|(index, _)| Subject::Pattern(index)).collect();
        if uses.is_empty() {
            return vec![false; self.relations.len()];
        }
        let distances = Distances::of(self);
        let component = |point| distances.component[node(point)];
        let points = uses.iter().flat_map(|&of| Side::BOTH.map(|side| Point { of, side }));
        let of_uses: HashSet<usize> = points.map(component).collect();
        let equal: HashSet<Subject> = uses.iter().flat_map(|&used| self.equal_to(used)).collect();
        let pins = |each: &Difference| {
            component(each.later) == component(each.earlier) && of_uses.contains(&component(each.later))
        };
        let anchors = |relation: &Relation| relation.kind == RelationKind::Equals && equal.contains(&relation.from);
        self.relations.iter().map(|relation| anchors(relation) || relation.differences().iter().any(pins)).collect()
    }
}

fn node(Point { of, side }: Point) -> usize {
    let name = if let Subject::Pattern(index) = of { index + 1 } else { 0 };
    2 * name + side as usize
}

fn point_at(node: usize) -> Point {
    Point { of: (node / 2).checked_sub(1).map_or(Subject::Trigger, Subject::Pattern), side: Side::BOTH[node % 2] }
}

fn edges(statement: &Statement) -> Vec<Edge> {
    let mut edges = Vec::new();
    let mut bound = |later: usize, earlier: usize, bounds: &Interval| {
        edges.extend(bounds.high.clone().map(|most| Edge { later, earlier, most }));
        edges.extend(bounds.low.as_ref().map(|low| Edge { later: earlier, earlier: later, most: -low }));
    };
    let durations = std::iter::once(&Interval::ALL).chain(statement.patterns.iter().map(|each| &each.duration));
    for (name, duration) in durations.enumerate() {
        bound(2 * name + 1, 2 * name, &duration.intersection(&Interval::NON_NEGATIVE));
    }
    for difference in statement.relations.iter().flat_map(|relation| relation.differences()) {
        bound(node(difference.later), node(difference.earlier), &difference.bounds);
    }
    edges
}

/// The strongly connected component of each point, and the points of each component in order.
fn components(count: usize, edges: &[Edge]) -> (Vec<usize>, Vec<Vec<usize>>) {
    let mut graph = Graph::<(), ()>::new();
    let nodes: Vec<_> = (0..count).map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(edges.iter().map(|edge| (nodes[edge.earlier], nodes[edge.later])));
    let (found, mut component) = (kosaraju_scc(&graph), vec![0; count]);
    for (index, nodes) in found.iter().enumerate() {
        nodes.iter().for_each(|node| component[node.index()] = index);
    }
    let mut members = vec![Vec::new(); found.len()];
    (0..count).for_each(|point| members[component[point]].push(point));
    (component, members)
}

/// Times that meet `edges`, by Bellman-Ford. A path that improves on more points than there are holds a negative cycle.
fn solution(count: usize, edges: &[Edge]) -> Option<Vec<Number>> {
    let mut leaving = vec![Vec::new(); count];
    edges.iter().for_each(|edge| leaving[edge.earlier].push(edge));
    let (mut times, mut steps) = (vec![Number::ZERO; count], vec![0; count]);
    let (mut waiting, mut is_waiting) = (VecDeque::from_iter(0..count), vec![true; count]);
    while let Some(earlier) = waiting.pop_front() {
        is_waiting[earlier] = false;
        for &&Edge { later, ref most, .. } in &leaving[earlier] {
            let latest = &times[earlier] + most;
            if latest < times[later] {
                (times[later], steps[later]) = (latest, steps[earlier] + 1);
                if steps[later] >= count {
                    return None;
                }
                if !std::mem::replace(&mut is_waiting[later], true) {
                    waiting.push_back(later);
                }
            }
        }
    }
    Some(times)
}
