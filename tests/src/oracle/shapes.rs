//! The ways to fill timelines with values.

use itertools::Itertools;
use strongline_model::{Boundary, Interval, Plan, Problem, Target, Timeline, TimelineKind, ValueId};

use super::Bounds;

/// The values of each timeline's tokens.
pub type Shape = Vec<Vec<ValueId>>;

pub fn of(plan: &Plan) -> Shape {
    plan.timelines.iter().map(|row| row.tokens.iter().map(|token| token.value).collect()).collect()
}

/// The shapes within `bounds`, smallest first, and whether a problem with a strong plan has one of such a shape.
pub fn enumerate(problem: &Problem, bounds: Bounds) -> (Vec<Shape>, bool) {
    let mut shapes: Vec<Shape> = vec![Vec::new()];
    let mut all = true;
    for timeline in &problem.timelines {
        let (rows, all_rows) = match &timeline.kind {
            TimelineKind::Observed(seen) => (vec![seen.iter().map(|each| each.value).collect()], true),
            TimelineKind::Sequential => sequences(problem, timeline, bounds),
            TimelineKind::Overlapping => {
                let bags = |size| (0..timeline.values.len()).map(ValueId).combinations_with_replacement(size);
                ((0..=bounds.overlapping).flat_map(bags).collect(), false)
            }
        };
        shapes = shapes
            .iter()
            .cartesian_product(&rows)
            .map(|(shape, row)| [&shape[..], std::slice::from_ref(row)].concat())
            .collect();
        shapes.sort_by_key(|shape| shape.iter().map(Vec::len).sum::<usize>());
        all &= all_rows && shapes.len() <= bounds.shapes;
        shapes.truncate(bounds.shapes);
    }
    (shapes, all)
}

/// A token that surely starts after the horizon never counts, so a plan is as strong without it.
fn sequences(problem: &Problem, timeline: &Timeline, bounds: Bounds) -> (Vec<Vec<ValueId>>, bool) {
    let length = |row: &[ValueId]| row.iter().fold(Interval::ZERO, |sum, &value| sum.plus(&timeline[value].duration));
    let may_end_by_horizon = |row: &[ValueId]| length(row).least() <= problem.horizon;
    let mut rows: Vec<Vec<ValueId>> = Vec::new();
    let mut longest = vec![Vec::new()];
    while longest.first().is_some_and(|row| row.len() <= bounds.tokens) && rows.len() <= bounds.shapes {
        let grow = |row: &Vec<ValueId>| {
            let follows = |value: &ValueId| {
                row.last().is_none_or(|&last| timeline[last].next.iter().any(|step| step.to == *value))
            };
            (0..timeline.values.len())
                .map(ValueId)
                .filter(follows)
                .map(|value| [&row[..], &[value]].concat())
                .collect_vec()
        };
        let mut longer = longest.iter().filter(|row| may_end_by_horizon(row)).flat_map(grow).collect_vec();
        longer.retain(|row| problem.boundary != Boundary::Inside || may_end_by_horizon(row));
        rows.extend(std::mem::replace(&mut longest, longer));
    }
    rows.retain(|row| {
        problem.boundary == Boundary::Inside || length(row).high.is_none_or(|most| most >= problem.horizon)
    });
    (rows, longest.is_empty())
}

/// Whether `shape` has each value that a fact names.
pub fn has_values_of_facts(problem: &Problem, shape: &Shape) -> bool {
    problem.facts.iter().flat_map(|fact| &fact.statement.patterns).all(|pattern| match pattern.target {
        Target::Value(timeline, value) => shape[timeline.0].contains(&value),
        Target::Use(..) => true,
    })
}
