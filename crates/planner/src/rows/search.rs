//! The exhaustive search: grows each row as unsat cores ask, and decides each size exactly.

use std::collections::BTreeMap;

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
    let mut lengths = vec![token_limit.unwrap_or(2).min(2); problem.timelines.len()];
    let mut productions = vec![1; problem.resources.len()];
    loop {
        let rows: Vec<RowShape> = problem.each_timeline().map(|(id, _)| row_shape(task, id, lengths[id.0])).collect();
        let slots: usize = rows.iter().map(|row| row.slots.len()).sum();
        run.monitor.progress(&format!("trying every plan with up to {slots} tokens"));
        run.monitor.count("rows: rounds", 1);
        let shortages = match decide(task, &Shape { rows, productions: productions.clone(), open_ended: true }, run)? {
            Finding::Plan(draft) => return Ok(Some(draft)),
            Finding::Short(shortages) => shortages,
        };
        let (mut grown, mut at_limit) = (false, None);
        for shortage in shortages {
            let (size, name) = match shortage {
                Shortage::Tokens(TimelineId(id)) => (&mut lengths[id], &problem.timelines[id].name),
                Shortage::Productions(ResourceId(id)) => (&mut productions[id], &problem.resources[id].name),
            };
            let limit = token_limit.unwrap_or(if shortage.is_bounded(task) { usize::MAX } else { DEFAULT_TOKEN_LIMIT });
            if *size < limit {
                *size = (*size + size.div_ceil(2)).max(1).min(limit);
                grown = true;
            } else {
                at_limit = Some(match shortage {
                    Shortage::Tokens(_) => Limit::Tokens { timeline: name.clone(), limit },
                    Shortage::Productions(_) => Limit::Productions { resource: name.clone(), limit },
                });
            }
        }
        if !grown {
            return at_limit.map_or(Ok(None), |limit| Err(limit.into()));
        }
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
