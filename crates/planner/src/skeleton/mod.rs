//! A relaxation that schedules only the tokens that the facts demand, and those that they demand in turn.
//!
//! Every strong plan contains such a skeleton, so where there is none, there is no plan. Where there is one, its gaps
//! are filled along the transitions and the result is checked, or timed afresh, as rows. If that fails, the skeleton
//! gains the neighbours that it lacked.

mod apart;
mod bounds;
mod completion;
mod demands;
mod expansion;
mod fill;
mod growth;
mod horizons;
mod jobs;
mod matching;
mod moves;
mod nesting;
mod order;
mod placement;
mod recurrence;
mod relations;
mod relaxation;
mod route;
mod search;
mod stability;
mod supply;
mod tokens;
mod workload;

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use strongline_model::{Limit, Number, Target, Tie, TimelineId};

pub use horizons::{HorizonAnswer, Horizons, with_horizons};
pub use jobs::{Job, Workload, workload};
pub use search::{Conclusion, search};

use self::moves::Moves;
use self::recurrence::Recurrence;
use self::stability::Stability;
use crate::formula::Meter;
use crate::task::Task;

/// Whether the outcomes of every plan are convex and have a longest one, as the relaxation needs. Elsewhere the
/// skeleton only looks for plans.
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
    /// What some fact exempts from its rules.
    given: BTreeSet<Target>,
    recurrence: Recurrence,
    /// By rule: [`Self::stability`], once it has been asked for.
    stable: Vec<OnceCell<Vec<Stability>>>,
    /// By rule and alternative: [`Self::trigger_length`], likewise.
    trigger_lengths: Vec<Vec<OnceCell<Number>>>,
    /// By depth of nesting, likewise.
    lengths: RefCell<BTreeMap<(Target, usize), Number>>,
}

impl<'t> Context<'t> {
    fn new(task: &'t Task<'t>, meter: &Meter) -> Result<Self, Limit> {
        let moves = task.problem.each_timeline().map(|(id, timeline)| {
            meter.add(timeline.values.len())?;
            Ok(Moves::new(task, id))
        });
        let patterns = task.problem.facts.iter().flat_map(|fact| &fact.statement.patterns);
        Ok(Self {
            task,
            moves: moves.collect::<Result<_, Limit>>()?,
            given: patterns.filter(|pattern| pattern.tie == Tie::Given).map(|pattern| pattern.target).collect(),
            recurrence: Recurrence::new(task, meter)?,
            stable: task.rules.iter().map(|_| OnceCell::new()).collect(),
            trigger_lengths: task.rules.iter().map(|rule| vec![OnceCell::new(); rule.clauses.len()]).collect(),
            lengths: RefCell::default(),
        })
    }

    /// Whether the plan puts the tokens of `timeline` one after another.
    fn is_sequenced(&self, timeline: TimelineId) -> bool {
        self.task.known(timeline).is_none() && !self.task.is_overlapping(timeline)
    }

    /// Whether no plan has two tokens of `target`.
    fn is_unique(&self, target: Target) -> bool {
        matches!(target, Target::Value(on, value) if self.is_sequenced(on) && !self.moves[on.0].is_on_cycle(value))
    }

    fn stability(&self, rule: usize, alternative: usize) -> &Stability {
        &self.stable[rule].get_or_init(|| Stability::of(self, &self.task.rules[rule]))[alternative]
    }
}
