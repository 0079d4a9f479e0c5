//! Turns a plan into one that a person would write: no needless tokens, commands early, and whole-number times.
//!
//! Every change is checked against the fixed-witness reading, so the plan stays strong. All effort is counted and
//! bounded, which only the built-in solver allows, so it is the one that is asked here.

mod earliest;
mod trim;

use strongline_model::Number;
use strongline_schedule::{BuiltIn, Effort, Guess, Model, Search};
use strongline_smt::{Assignment, Halt, Run, SolverError, SolverFault, Term};

pub use earliest::earliest;

use crate::draft::Draft;
use crate::formula::Meter;
use crate::rows::{Freedom, Rows, has_outcome};
use crate::task::Task;
use crate::tuning::{CONFLICTS_FOR_POLISHING, MOST_TO_POLISH, POLISHING_SEARCH_WORK, POLISHING_WORK};

/// A plan as good as `draft` or better. One that is large, or not strong with fixed witnesses, stays as it is. At a
/// limit it is as polished as it has become.
pub fn polish(task: &Task, draft: Draft, run: &Run) -> Result<Draft, Halt> {
    let size: usize = task.planned().map(|id| draft.plan.timelines[id.0].tokens.len()).sum();
    if size + draft.uses.len() > MOST_TO_POLISH {
        return Ok(draft);
    }
    run.monitor.progress("found a plan; tidying it");
    let mut polished = draft.clone();
    let ending = run
        .monitor
        .timed("polish", || improve(task, &mut polished, &Run { solver: &BuiltIn::default(), ..run.clone() }));
    // The changes know nothing of the assumptions, and may leave them no outcome.
    let has_outcome = or_gave_up(ending, ()).and_then(|()| or_gave_up(has_outcome(task, &polished, run), false))?;
    Ok(if has_outcome { polished } else { draft })
}

/// A rough plan is better than none.
fn or_gave_up<T>(result: Result<T, Halt>, instead: T) -> Result<T, Halt> {
    match result {
        Err(Halt::Limit(_) | Halt::Solver(SolverError { fault: SolverFault::Unsupported(_), .. })) => Ok(instead),
        result => result,
    }
}

fn improve(task: &Task, draft: &mut Draft, run: &Run) -> Result<(), Halt> {
    or_gave_up(trim::trim(task, draft, run), ())?;
    advance(task, draft, run)
}

/// A solution of `model`, if one is quickly found.
fn probe(search: &mut Search, model: &mut Model, guesses: &[Guess]) -> Result<Option<Assignment>, Halt> {
    Ok(search.solve(model, guesses, Effort::conflicts(CONFLICTS_FOR_POLISHING))?.solution())
}

/// Moves every command as early as it can go without delaying another.
fn advance(task: &Task, draft: &mut Draft, run: &Run) -> Result<(), Halt> {
    let mut model = Model::default();
    let rows = Rows::of_draft(task, draft, Freedom::Times, &mut model);
    rows.require_fixed_witnesses(&mut model, &Meter::up_to(POLISHING_WORK, &run.budget))?;
    if model.broken_by(model.hints()).is_some() {
        return Ok(());
    }
    let times = rows.commanded_times();
    let total = |solution: &Assignment| times.iter().map(|time| solution.number(time)).sum::<Number>();
    let mut best = earliest(&model, model.hints(), &times);
    *draft = rows.draft(&best);
    // Other witnesses, or another order on a resource, may allow earlier commands still.
    let (mut search, size) = (Search::new(run, true), 1 + model.constraints().len() as u64);
    let mut bounded = model.clone();
    for _ in 0..POLISHING_SEARCH_WORK / (2 * size) {
        let none_later = Term::all(times.iter().map(|time| time.at_most(best.number(time))));
        // Less than a whole unit would only undo the rounding.
        let one_earlier = Term::any(times.iter().map(|time| (time + 1).at_most(best.number(time))));
        let better = bounded.guess_that("better", none_later & one_earlier);
        let Some(solution) = probe(&mut search, &mut bounded, std::slice::from_ref(&better))? else { break };
        let advanced = earliest(&model, &solution, &times);
        if total(&advanced) >= total(&best) {
            break;
        }
        bounded.retract(better);
        best = advanced;
        *draft = rows.draft(&best);
    }
    Ok(())
}
