//! Schedules only the tokens that the facts demand, and those that they demand in turn.
//!
//! Every strong plan contains such a skeleton, so where there is none, there is no plan. Where there is one, its gaps
//! are filled along the transitions and the result is timed as rows. If that fails, the skeleton gains the
//! neighbours that it lacked.

mod demands;
mod fill;
mod matching;
mod moves;
mod nesting;
mod order;
mod relations;
mod route;
mod schedule;
mod search;
mod solve;
mod stability;
mod supply;
mod workload;

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;

use strongline_model::{Number, Target, TimelineId};

pub use search::{Conclusion, search};

use self::moves::Moves;
use self::stability::Stability;
use crate::task::Task;

/// Whether the outcomes of every plan are convex and have a longest one, as all the proofs here need. Elsewhere
/// the skeleton only looks for plans.
fn can_prove(task: &Task) -> bool {
    let is_bounded = task.problem.each_timeline().all(|(id, timeline)| match task.known(id) {
        Some(known) => known.ends.iter().all(|end| end.high.is_some()) || !task.is_mentioned(id),
        // Under `inside`, no plan has a token that may never end.
        None => {
            task.is_inside()
                || timeline.values.iter().all(|value| !value.is_uncontrollable() || value.duration.high.is_some())
        }
    });
    is_bounded && !task.problem.has_assumptions()
}

/// A task, with what the skeleton works out about it once.
struct Context<'t> {
    task: &'t Task<'t>,
    moves: Vec<Moves<'t>>,
    /// By rule and alternative.
    stable: Vec<Vec<Stability>>,
    /// By rule and alternative: [`Self::trigger_length`], once it has been asked for.
    trigger_lengths: Vec<Vec<OnceCell<Number>>>,
    /// By depth of nesting, likewise.
    lengths: RefCell<BTreeMap<(Target, usize), Number>>,
}

impl<'t> Context<'t> {
    fn new(task: &'t Task<'t>) -> Self {
        let moves = task.problem.each_timeline().map(|(id, _)| Moves::new(task, id)).collect();
        let trigger_lengths = task.rules.iter().map(|rule| vec![OnceCell::new(); rule.clauses.len()]).collect();
        let mut context = Self { task, moves, stable: Vec::new(), trigger_lengths, lengths: RefCell::default() };
        context.stable = task.rules.iter().map(|rule| Stability::of(&context, rule)).collect();
        context
    }

    /// Whether the plan puts the tokens of `timeline` one after another.
    fn is_sequenced(&self, timeline: TimelineId) -> bool {
        self.task.known(timeline).is_none() && !self.task.is_overlapping(timeline)
    }
}
