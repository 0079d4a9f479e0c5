//! Turns a plan into one that a person would write: no needless tokens, commands early, and whole-number times.
//!
//! Every change is checked against the fixed-witness reading, so the plan stays strong.

mod earliest;
mod trim;

use strongline_smt::{Assignment, Halt, Linear, Run, Term};

pub use earliest::earliest;

use crate::dive::probe;
use crate::draft::Draft;
use crate::formula::{Formula, Meter};
use crate::rows::{Freedom, Rows};
use crate::task::Task;

/// How hard to look for each improvement.
const MOST_CONFLICTS: usize = 200;
/// How often to look for witnesses that allow earlier commands.
const MOST_ADVANCES: usize = 12;

/// A plan as good as `draft` or better. `draft` must be strong with fixed witnesses.
pub fn polish(task: &Task, mut draft: Draft, run: &Run) -> Result<Draft, Halt> {
    run.monitor.progress("found a plan; tidying it");
    let polished = run.monitor.timed("polish", || {
        trim::trim(task, &mut draft, run)?;
        advance(task, &mut draft, run)
    });
    match polished {
        // A rough plan is better than none.
        Ok(()) | Err(Halt::Limit(_)) => Ok(draft),
        Err(halt) => Err(halt),
    }
}

/// Moves every command as early as it can go without delaying another.
fn advance(task: &Task, draft: &mut Draft, run: &Run) -> Result<(), Halt> {
    let mut formula = Formula::default();
    let rows = Rows::of_draft(task, draft, Freedom::Numbers, &mut formula);
    rows.require_fixed_witnesses(&mut formula, &Meter::new(&run.budget))?;
    let times = rows.commanded_times();
    let total: Linear = times.iter().cloned().sum();
    let mut best: Assignment = earliest(&formula, formula.seed(), &times);
    *draft = rows.draft(&best);
    for _ in 0..MOST_ADVANCES {
        let none_later = Term::all(times.iter().map(|time| time.at_most(best.number(time))));
        // Less than a whole unit would only undo the rounding.
        let one_earlier = Term::any(times.iter().map(|time| (time + 1).at_most(best.number(time))));
        let Some(model) = probe(task, &formula, &[none_later, one_earlier], MOST_CONFLICTS, run)? else { break };
        let advanced = earliest(&formula, &model, &times);
        if advanced.number(&total) >= best.number(&total) {
            break;
        }
        best = advanced;
        *draft = rows.draft(&best);
    }
    Ok(())
}
