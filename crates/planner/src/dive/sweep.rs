//! Finds the earliest broken clause without reading them all, by looking only at the points that have moved.

use super::bounds::Bounds;
use super::clauses::{Clauses, Meaning, ORIGIN, Setting};

/// When a clause is broken, and the setting that mends it.
pub type Mend = (i64, Setting);

pub struct Sweep {
    /// By point: the clauses that have an edge at it.
    clauses_at: Vec<Vec<usize>>,
    /// By clause: the points of its edges.
    points_of: Vec<Vec<usize>>,
    /// By point: where it lay when none of its clauses was broken.
    cleared_at: Vec<Option<i64>>,
}

impl Sweep {
    pub fn new(source: &Clauses) -> Self {
        let ends = |setting: &Setting| match source.switches[setting.switch()] {
            Meaning::Edge(edge) => [edge.from, edge.to],
            Meaning::Variable(_) | Meaning::Part => [ORIGIN; 2],
        };
        let mut clauses_at = vec![Vec::new(); source.points.len() + 1];
        let points_of = source.clauses.iter().enumerate().map(|(index, clause)| {
            let mut points: Vec<usize> = clause.iter().flat_map(ends).filter(|&point| point != ORIGIN).collect();
            points.sort_unstable();
            points.dedup();
            points.iter().for_each(|&point| clauses_at[point].push(index));
            points
        });
        Self { points_of: points_of.collect(), cleared_at: vec![None; clauses_at.len()], clauses_at }
    }

    /// The setting that mends an early broken clause. `None` only if `mend` finds no clause broken.
    pub fn next(&mut self, bounds: &Bounds, mend: impl Fn(usize) -> Option<Mend>) -> Option<Setting> {
        let has_moved = |point: &usize| self.cleared_at[*point] != Some(bounds.earliest(*point));
        let mut moved: Vec<usize> = (0..self.cleared_at.len()).filter(has_moved).collect();
        moved.sort_by_key(|&point| bounds.earliest(point));
        for point in moved {
            if let Some((_, setting)) = self.clauses_at[point].iter().filter_map(|&clause| mend(clause)).min() {
                return Some(setting);
            }
            self.cleared_at[point] = Some(bounds.earliest(point));
        }
        // A change of switches can break a clause whose points all stand still.
        let broken = self.points_of.iter().enumerate().filter_map(|(clause, points)| {
            mend(clause).inspect(|_| points.iter().for_each(|&point| self.cleared_at[point] = None))
        });
        broken.min().map(|(_, setting)| setting)
    }
}
