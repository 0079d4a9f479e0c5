//! Solves the relaxation, tries to complete its solution, and grows it where that fails.

use strongline_model::Limit;
use strongline_schedule::Search;
use strongline_smt::{Halt, Run};

use super::growth::Growth;
use super::relaxation::{Answer, Relaxation};
use super::{Context, can_prove, completion, fill};
use crate::draft::Draft;
use crate::formula::Meter;
use crate::rows;
use crate::task::Task;
use crate::tuning::{MOST_ROUNDS, MOST_ROUNDS_FOR_A_PROOF, WORK_RATES};

pub enum Conclusion {
    Plan(Draft),
    NoPlan,
    /// The exhaustive search must decide.
    Undecided,
}

pub fn search(task: &Task, run: &Run) -> Result<Conclusion, Halt> {
    match grow_until_concluded(task, run) {
        // The plan needs no assumption, but may leave them no outcome.
        Ok(Conclusion::Plan(draft)) if !rows::has_outcome(task, &draft, run)? => Ok(Conclusion::Undecided),
        Err(Halt::Limit(Limit::FormulaSize { .. })) => Ok(Conclusion::Undecided),
        conclusion => conclusion,
    }
}

fn grow_until_concluded(task: &Task, run: &Run) -> Result<Conclusion, Halt> {
    let context = Context::new(task, &Meter::new(&run.budget))?;
    if task.rules.iter().any(|rule| rule.trigger.is_none() && context.recurrence.rules_out(rule)) {
        return Ok(Conclusion::NoPlan);
    }
    let mut growth = run.monitor.timed("skeleton: expand", || Growth::new(&context, &Meter::new(&run.budget)))?;
    let mut rounds_for_a_proof = 0;
    for round in 0..MOST_ROUNDS {
        let run = &at_rate(run, WORK_RATES[round.min(WORK_RATES.len() - 1)]);
        let (demands, meter) = (&growth.demands, Meter::new(&run.budget));
        run.monitor.progress(&format!("scheduling the {} tokens that the goals may demand", demands.len()));
        run.monitor.count("skeleton: rounds", 1);
        let (mut relaxation, tokens) = run.monitor.timed("skeleton: encode", || Relaxation::new(demands, &meter))?;
        let mut search = Search::new(run, task.logic().integers);
        let (solution, obstacles) =
            match run.monitor.timed("skeleton: schedule", || relaxation.solve(&tokens, &mut search))? {
                Answer::Refuted(_proof) if can_prove(task) => return Ok(Conclusion::NoPlan),
                Answer::Refuted(_) => break,
                Answer::Open(solution, obstacles) => (solution, obstacles),
            };
        let mut holes = Vec::new();
        if let Some(solution) = solution {
            let filling = fill::fill(&tokens, &solution, &meter)?;
            let complete = || completion::complete(&tokens, &solution, &filling.sequences, run);
            if let Some(draft) = run.monitor.timed("skeleton: complete", complete)? {
                return Ok(Conclusion::Plan(draft));
            }
            holes = filling.holes;
        }
        rounds_for_a_proof += usize::from(obstacles.witnesses_vary);
        if rounds_for_a_proof >= MOST_ROUNDS_FOR_A_PROOF || !growth.grow(&obstacles.frontier, &holes, &meter)? {
            break;
        }
    }
    Ok(Conclusion::Undecided)
}

/// A run that books each unit of work `rate` times over, and so leaves more turns to the other engines.
fn at_rate<'r>(run: &Run<'r>, rate: u64) -> Run<'r> {
    let outer = run.budget.clone();
    // Both budgets end together, so the inner one reports the limit.
    run.with_budget(run.budget.clone().metered_by(move |work| drop(outer.spend(work * rate))))
}
