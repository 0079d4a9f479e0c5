//! The default search of Strongline: quantifier-free, sound and complete.
//!
//! Three engines take turns, and `docs/search.md` argues why each is sound.
//! - `construct` builds a plan goal by goal. It is the fastest where there is room, and proves nothing.
//! - `skeleton` schedules only the tokens that the goals demand. It finds tight plans, and most proofs.
//! - `rows` lays out every token of every timeline. It is the slowest, and exact for the whole model.

mod construct;
mod draft;
mod formula;
mod levels;
mod polish;
mod portfolio;
mod rows;
mod selection;
mod skeleton;
mod task;
mod tuning;
mod turns;

use strongline_model::{Decision, FullPlan, Number, Plan, Problem};
use strongline_smt::{Halt, Run};

pub use crate::selection::{fit_greedily, workload};
pub use crate::skeleton::{HorizonAnswer, Horizons, Job, Workload, with_horizons};
use crate::task::Task;

/// How to search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// How many threads may search. With 1, the same problem always gives the same plan.
    pub jobs: usize,
    /// The most tokens to lay out on one timeline in the exhaustive search. With none, the horizon sets the bound,
    /// or [`DEFAULT_TOKEN_LIMIT`] where it sets none.
    pub token_limit: Option<usize>,
    /// With `false`, only the exhaustive search runs, and nothing is worked out ahead of it. For cross-checks.
    pub pruning: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { jobs: 1, token_limit: None, pruning: true }
    }
}

/// The token limit where the horizon bounds nothing: on overlapping timelines, and cycles that can take no time.
pub const DEFAULT_TOKEN_LIMIT: usize = 32;

/// Finds a strong plan, or proves that there is none. `problem` must have no defects.
///
/// The plan lists no uses if a [`Plan`] cannot hold them. [`solve_full`] always lists them.
pub fn solve(problem: &Problem, options: &Options, run: &Run) -> Result<Decision, Halt> {
    let found = solve_for_some_horizon(problem, &problem.horizon, options, run)?;
    Ok(found.map_or(Decision::NoPlan, |(_, plan)| Decision::Plan(plan)))
}

/// Finds a horizon from `least` up to the problem's own that has a strong plan, and that plan. `None` proves that
/// no horizon in the range has one. `least` must be positive.
pub fn solve_for_some_horizon(
    problem: &Problem,
    least: &Number,
    options: &Options,
    run: &Run,
) -> Result<Option<(Number, Plan)>, Halt> {
    Ok(solve_full(problem, least, options, run)?.map(|(horizon, plan)| (horizon, plan.into_plan())))
}

/// [`solve_for_some_horizon`], with every use in the plan.
pub fn solve_full(
    problem: &Problem,
    least: &Number,
    options: &Options,
    run: &Run,
) -> Result<Option<(Number, FullPlan)>, Halt> {
    search(&run.monitor.timed("analysis", || Task::new(problem, least, options.pruning)), options, run)
}

/// Finds a plan that is strong in [`Problem::widened`] by `margin`, with uses that `problem` itself allows, or proves
/// that there is none.
pub fn solve_widened(
    problem: &Problem,
    margin: &Number,
    options: &Options,
    run: &Run,
) -> Result<Option<FullPlan>, Halt> {
    let widened = problem.widened(margin);
    let mut task = run.monitor.timed("analysis", || Task::new(&widened, &problem.horizon, options.pruning));
    task.stated = Some(problem).filter(|problem| problem.shortest_outcome_matters());
    Ok(search(&task, options, run)?.map(|(_, plan)| plan))
}

fn search(task: &Task, options: &Options, run: &Run) -> Result<Option<(Number, FullPlan)>, Halt> {
    Ok(portfolio::search(task, options, run)?.map(|draft| (draft.horizon.clone(), draft.into_plan(task))))
}

/// What the relaxation alone makes of `problem`, if anything: a plan, or `None` for a proof that there is none. For
/// cross-checks of its proofs, which another engine's plan could otherwise hide.
#[doc(hidden)]
pub fn solve_by_relaxation(problem: &Problem, run: &Run) -> Result<Option<Option<FullPlan>>, Halt> {
    let task = Task::new(problem, &problem.horizon, true);
    Ok(match skeleton::search(&task, run)? {
        skeleton::Conclusion::Plan(draft) => Some(Some(polish::polish(&task, draft, run)?.into_plan(&task))),
        skeleton::Conclusion::NoPlan => Some(None),
        skeleton::Conclusion::Undecided => None,
    })
}
