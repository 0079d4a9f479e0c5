//! What a search for the greatest reward needs of the engines: a quick plan, and the work that each goal brings.

use strongline_model::{FullPlan, Limit, Number, Pattern, Problem, Request, RuleId};
use strongline_smt::{Halt, Run};

use crate::draft::{Claim, Draft};
use crate::formula::Meter;
use crate::polish::polish;
use crate::skeleton::{self, Workload};
use crate::task::Task;
use crate::{construct, rows};

/// Adds the facts of `problem` to a plan one by one, and leaves out the optional ones that do not fit. Gives their
/// positions, and a plan for the problem without them. `None` proves nothing.
///
/// `tiers` has an entry for each fact: `None` if it is required, and otherwise lower for one to try sooner.
pub fn fit_greedily(
    problem: &Problem,
    tiers: &[Option<usize>],
    seed: u64,
    run: &Run,
) -> Result<Option<(Vec<usize>, FullPlan)>, Halt> {
    let optional = problem.facts.iter().zip(tiers).filter(|(_, tier)| tier.is_some());
    let pruning = !optional.flat_map(|(fact, _)| &fact.statement.patterns).any(may_open);
    let task = Task::new(problem, &problem.horizon, pruning);
    let selected = run.monitor.timed("greedy pass", || construct::select(&task, tiers, seed, &run.budget))?;
    let Some((dropped, draft)) = selected else { return Ok(None) };

    let (mut kept, mut positions) = (problem.clone(), 0..);
    kept.facts.retain(|_| positions.next().is_some_and(|fact| dropped.binary_search(&fact).is_err()));
    let (task, draft) = (Task::new(&kept, &kept.horizon, pruning), renumbered(draft, &dropped));
    if !rows::has_outcome(&task, &draft, run)? {
        return Ok(None);
    }
    Ok(Some((dropped, polish(&task, draft, run)?.into_plan(&task))))
}

/// The tokens that the goals of `request` need, whichever others are kept. It may list none.
pub fn workload(request: &Request, run: &Run) -> Result<Workload, Limit> {
    let problem = request.problem();
    let pruning = !request.optional_goals().iter().flat_map(|goal| request.patterns_of(goal)).any(may_open);
    match skeleton::workload(&Task::new(problem, &problem.horizon, pruning), request, &Meter::new(&run.budget)) {
        Err(Limit::FormulaSize { .. }) => Ok(Workload::default()),
        workload => workload,
    }
}

/// Whether a task would take `pattern` for the first token of its timeline, which it may not if the pattern is optional.
fn may_open(pattern: &Pattern) -> bool {
    pattern.start.high == Some(Number::ZERO)
}

/// `draft`, for the problem in which the rules have moved up past the `dropped` facts.
fn renumbered(mut draft: Draft, dropped: &[usize]) -> Draft {
    let moved = |rule: usize| rule - dropped.partition_point(|&fact| fact < rule);
    for owner in draft.uses.iter_mut().filter_map(|each| each.owner.as_mut()) {
        if let RuleId::Fact(fact) = &mut owner.rule {
            *fact = moved(*fact);
        }
    }
    let ties = draft.ties.into_iter().map(|(claim, token)| (Claim { rule: moved(claim.rule), ..claim }, token));
    Draft { ties: ties.collect(), ..draft }
}
