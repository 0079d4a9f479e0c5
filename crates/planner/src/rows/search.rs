//! The exhaustive search: grows each row as unsat cores ask, and decides each size exactly.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{Limit, Number, ResourceId, TimelineId, ValueId};
use strongline_smt::{Halt, Run};

use super::attempt::{Finding, Shortage, decide};
use super::layout::{RowShape, Shape};
use crate::DEFAULT_TOKEN_LIMIT;
use crate::draft::Draft;
use crate::task::Task;

/// A strong plan, or `None` with a proof that there is none.
pub fn search(task: &Task, token_limit: Option<usize>, run: &Run) -> Result<Option<Draft>, Halt> {
    let problem = task.problem;
    let timelines = || problem.each_timeline().map(|(id, _)| id);
    let refills = || (0..problem.resources.len()).map(|id| Shortage::Productions(ResourceId(id)));
    let lengths = timelines().map(|id| (Shortage::Tokens(id), token_limit.unwrap_or(2).min(2)));
    let mut sizes: BTreeMap<Shortage, usize> = lengths.chain(refills().map(|each| (each, 1))).collect();
    loop {
        let rows: Vec<RowShape> = timelines().map(|id| row_shape(task, id, sizes[&Shortage::Tokens(id)])).collect();
        let productions = refills().map(|each| sizes[&each]).collect();
        let slots: usize = rows.iter().map(|row| row.slots.len()).sum();
        run.monitor.progress(&format!("trying every plan with up to {slots} tokens"));
        run.monitor.count("rows: rounds", 1);
        let shortages = match decide(task, &Shape { rows, productions, open_ended: true }, run)? {
            Finding::Plan(draft) => return Ok(Some(draft)),
            Finding::Short(shortages) => shortages,
        };
        let limit = |shortage: Shortage| {
            token_limit.unwrap_or(if shortage.is_bounded(task) { usize::MAX } else { DEFAULT_TOKEN_LIMIT })
        };
        let growable = shortages.iter().copied().filter(|&shortage| sizes[&shortage] < limit(shortage));
        // A core need not be minimal, and a row that is in every one would otherwise outgrow the rest by far.
        let shortest = growable.min_set_by_key(|shortage| sizes[shortage]);
        if shortest.is_empty() {
            return shortages.last().map_or(Ok(None), |&shortage| Err(reached(task, shortage, limit(shortage)).into()));
        }
        for shortage in shortest {
            let size = sizes[&shortage];
            sizes.insert(shortage, (size + size.div_ceil(2)).max(1).min(limit(shortage)));
        }
    }
}

fn reached(task: &Task, shortage: Shortage, limit: usize) -> Limit {
    match shortage {
        Shortage::Tokens(id) => Limit::Tokens { timeline: task.problem[id].name.clone(), limit },
        Shortage::Productions(id) => Limit::Productions { resource: task.problem[id].name.clone(), limit },
    }
}

/// Up to `length` slots, each with the values that the transitions can reach there by the horizon.
fn row_shape(task: &Task, id: TimelineId, length: usize) -> RowShape {
    let timeline = &task.problem[id];
    if task.known(id).is_some() || timeline.values.is_empty() {
        return RowShape::default();
    }
    let values = timeline.each_value().map(|(value, _)| value);
    if task.is_overlapping(id) {
        return RowShape { slots: vec![values.collect(); length], may_overflow: true };
    }
    let mut earliest_starts: BTreeMap<ValueId, Number> =
        values.filter(|&value| task.may_open(id, value)).map(|value| (value, Number::ZERO)).collect();
    let mut slots = Vec::new();
    while slots.len() < length && !earliest_starts.is_empty() {
        slots.push(earliest_starts.keys().copied().collect());
        for (value, start) in std::mem::take(&mut earliest_starts) {
            let end = start + timeline[value].duration.least();
            for step in timeline.successors(value).filter(|_| end <= task.problem.horizon) {
                let earliest = earliest_starts.entry(step.to).or_insert_with(|| end.clone());
                *earliest = end.clone().min(earliest.clone());
            }
        }
    }
    RowShape { slots, may_overflow: !earliest_starts.is_empty() }
}
