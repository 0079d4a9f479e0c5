//! One relaxation for a whole range of horizons, so that what the solver learns from one question serves the next.
//!
//! The horizon is a variable, and each question bounds it by an assumption.

use strongline_model::{FullPlan, Limit, Number, Problem};
use strongline_schedule::{Effort, Outcome, Search};
use strongline_smt::{Halt, Run};

use super::growth::Growth;
use super::relaxation::Relaxation;
use super::tokens::Tokens;
use super::{Context, can_prove, completion, fill};
use crate::formula::Meter;
use crate::polish::polish;
use crate::task::Task;
use crate::tuning::MOST_TERMS_FOR_HORIZONS;

/// Answers questions about the horizons of one problem, and keeps what it learns.
pub struct Horizons<'a> {
    tokens: Tokens<'a>,
    relaxation: Relaxation,
    search: Search<'a>,
    run: &'a Run<'a>,
}

/// Whether some horizon up to the one asked about has a strong plan.
#[non_exhaustive]
pub enum HorizonAnswer {
    /// This one has, and this is the plan.
    Plan(Number, FullPlan),
    /// None in the range has.
    NoPlan,
    /// The conflicts allowed were not enough. Asking again goes on from there.
    OutOfConflicts,
    /// It takes the whole search to tell.
    Undecided,
}

/// Hands `inquiry` the horizons from `least` up to the problem's, unless the relaxation is too large or can prove nothing.
pub fn with_horizons(
    problem: &Problem,
    least: &Number,
    run: &Run,
    inquiry: impl FnOnce(&mut Horizons) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let (task, meter) = (Task::new(problem, least, true), Meter::up_to(MOST_TERMS_FOR_HORIZONS, &run.budget));
    if !can_prove(&task) {
        return Ok(());
    }
    let inquire = || {
        let context = Context::new(&task, &meter)?;
        let growth = Growth::new(&context, &meter)?;
        let (relaxation, tokens) = Relaxation::new(&growth.demands, &meter)?;
        inquiry(&mut Horizons { tokens, relaxation, search: Search::new(run, task.logic().integers), run })
    };
    match inquire() {
        Err(Halt::Limit(Limit::FormulaSize { .. })) => Ok(()),
        ending => ending,
    }
}

impl Horizons<'_> {
    /// Looks for a plan with a horizon up to `most`, for at most `conflicts` conflicts.
    pub fn ask(&mut self, most: &Number, conflicts: u64) -> Result<HorizonAnswer, Halt> {
        let Self { tokens, relaxation, search, run } = self;
        let (task, effort) = (tokens.context.task, Effort::conflicts(conflicts));
        let question = relaxation.model.guess_that("horizon", tokens.horizon.at_most(most));
        let mut guesses = relaxation.guesses();
        let solution = loop {
            match search.solve(&mut relaxation.model, &[std::slice::from_ref(&question), &guesses].concat(), effort)? {
                Outcome::Solution(solution) => break solution,
                Outcome::Refuted(_) => return Ok(HorizonAnswer::NoPlan),
                // The bound on the horizon is part of the question, and so no guess.
                Outcome::Core(core) if core.iter().all(|guess| *guess == question) => return Ok(HorizonAnswer::NoPlan),
                Outcome::Core(core) => guesses.retain(|guess| !core.contains(guess)),
                _ => return Ok(HorizonAnswer::OutOfConflicts),
            }
        };
        let filling = fill::fill(tokens, &solution, &Meter::new(&run.budget))?;
        let draft = completion::complete(tokens, &solution, &filling.sequences, run)?;
        let Some(draft) = draft.filter(|draft| draft.horizon <= *most) else { return Ok(HorizonAnswer::Undecided) };
        let polished = polish(task, draft.clone(), run)?;
        let draft = if polished.horizon <= draft.horizon { polished } else { draft };
        Ok(HorizonAnswer::Plan(draft.horizon.clone(), draft.into_plan(task)))
    }
}
