//! The earliest and latest value of each point, under the edges that are on.
//!
//! An upper bound is kept as a lower bound of the negated point, so one propagation serves both.

use strongline_smt::Sort;

use super::clauses::{Clauses, Edge, Meaning, ORIGIN};

const UNBOUNDED: i64 = -(1 << 60);

/// A position in [`Bounds::changes`].
pub type ChangeId = usize;

/// A point, or with the lowest bit set, its negation.
type Side = usize;

/// A bound, and the edge that took it from an earlier one.
struct Change {
    side: Side,
    value: i64,
    replaced: ChangeId,
    cause: Option<(usize, ChangeId)>,
}

#[derive(Clone, Copy)]
struct Link {
    switch: usize,
    to: Side,
    delay: i64,
}

/// The edge of `switch` cannot be on, given these two bounds.
#[derive(Clone, Copy)]
pub struct Clash {
    pub switch: usize,
    pub bounds: [ChangeId; 2],
}

pub struct Bounds {
    changes: Vec<Change>,
    /// By side: its newest change, and that change's value.
    current: Vec<ChangeId>,
    values: Vec<i64>,
    /// By side: the edges that leave it, whether on or not, and those that are on.
    possible: Vec<Vec<Link>>,
    active: Vec<Vec<Link>>,
    activated: Vec<Side>,
    /// Changes before this hold whatever has been decided.
    settled: usize,
    /// Changes before this have been searched for edges that they rule out.
    searched: usize,
}

/// A state of [`Bounds`] to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    changes: usize,
    activated: usize,
}

fn links(switch: usize, Edge { from, to, delay }: Edge) -> [(Side, Link); 2] {
    [(2 * from, Link { switch, to: 2 * to, delay }), (2 * to + 1, Link { switch, to: 2 * from + 1, delay })]
}

impl Bounds {
    pub fn new(clauses: &Clauses) -> Self {
        let mut values = vec![UNBOUNDED; 2 * (clauses.points.len() + 1)];
        values[2 * ORIGIN..2 * ORIGIN + 2].fill(0);
        for (_, point) in clauses.points.iter().zip(1..).filter(|(variable, _)| variable.sort() == Sort::Real) {
            values[2 * point] = 0;
        }
        let mut possible = vec![Vec::new(); values.len()];
        for (switch, meaning) in clauses.switches.iter().enumerate() {
            if let Meaning::Edge(edge) = meaning {
                links(switch, *edge).into_iter().for_each(|(from, link)| possible[from].push(link));
            }
        }
        Self {
            changes: values
                .iter()
                .enumerate()
                .map(|(side, &value)| Change { side, value, replaced: side, cause: None })
                .collect(),
            current: (0..values.len()).collect(),
            active: vec![Vec::new(); values.len()],
            activated: Vec::new(),
            settled: 0,
            searched: 0,
            possible,
            values,
        }
    }

    pub fn earliest(&self, point: usize) -> i64 {
        self.values[2 * point]
    }

    /// By how much `edge` would delay its later point.
    pub fn push(&self, edge: Edge) -> i64 {
        (self.earliest(edge.from) + edge.delay - self.earliest(edge.to)).max(0)
    }

    pub fn mark(&self) -> Mark {
        Mark { changes: self.changes.len(), activated: self.activated.len() }
    }

    /// Declares that the bounds so far need no explanation.
    pub fn settle(&mut self) {
        self.settled = self.changes.len();
    }

    pub fn restore(&mut self, mark: Mark) {
        for index in (mark.changes..self.changes.len()).rev() {
            let Change { side, replaced, .. } = self.changes[index];
            (self.current[side], self.values[side]) = (replaced, self.changes[replaced].value);
        }
        self.changes.truncate(mark.changes);
        self.searched = self.searched.min(mark.changes);
        for from in self.activated.drain(mark.activated..) {
            self.active[from].pop();
        }
    }

    /// Turns an edge on. Fails with switches that cannot all be on.
    pub fn activate(&mut self, switch: usize, edge: Edge) -> Result<(), Vec<usize>> {
        for (source, link) in links(switch, edge) {
            self.active[source].push(link);
            self.activated.push(source);
            let first = self.changes.len();
            self.raise(source, link)?;
            let mut change = first;
            while let Some(&Change { side, .. }) = self.changes.get(change) {
                if side == source {
                    // The new edge has raised its own source, so it closes a cycle.
                    return Err(self.causes(change, first).collect());
                }
                if self.current[side] == change {
                    (0..self.active[side].len()).try_for_each(|link| self.raise(side, self.active[side][link]))?;
                }
                change += 1;
            }
        }
        Ok(())
    }

    fn raise(&mut self, from: Side, Link { switch, to, delay }: Link) -> Result<(), Vec<usize>> {
        let value = self.values[from] + delay;
        if value <= self.values[to] {
            return Ok(());
        }
        if value + self.values[to ^ 1] > 0 {
            let clash = Clash { switch, bounds: [self.current[from], self.current[to ^ 1]] };
            return Err(self.explain(clash).chain([switch]).collect());
        }
        self.changes.push(Change {
            side: to,
            value,
            replaced: self.current[to],
            cause: Some((switch, self.current[from])),
        });
        (self.current[to], self.values[to]) = (self.changes.len() - 1, value);
        Ok(())
    }

    /// The edges, among those that are `undecided`, for which the newest bounds leave no room.
    pub fn new_clashes(&mut self, undecided: impl Fn(usize) -> bool) -> Vec<Clash> {
        let mut clashes = Vec::new();
        for change in std::mem::replace(&mut self.searched, self.changes.len())..self.changes.len() {
            let Change { side, value, .. } = self.changes[change];
            if self.current[side] == change {
                let clashing =
                    |link: &&Link| value + link.delay + self.values[link.to ^ 1] > 0 && undecided(link.switch);
                let found = self.possible[side].iter().filter(clashing);
                clashes.extend(
                    found.map(|link| Clash { switch: link.switch, bounds: [change, self.current[link.to ^ 1]] }),
                );
            }
        }
        clashes
    }

    /// The switches whose edges gave the two bounds of `clash`.
    pub fn explain(&self, clash: Clash) -> impl Iterator<Item = usize> {
        clash.bounds.into_iter().flat_map(|change| self.causes(change, self.settled))
    }

    /// The switches on the path to `change`, as far back as the change `oldest`.
    fn causes(&self, mut change: ChangeId, oldest: ChangeId) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let (switch, source) = self.changes[change].cause.filter(|_| change >= oldest)?;
            change = source;
            Some(switch)
        })
    }
}
