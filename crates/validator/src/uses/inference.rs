//! Works out the uses of a plan that lists none: a guess, and then a solver's choices, each checked in full.

use strongline_model::timing::Timings;
use strongline_model::{Moment, Plan, Problem, Statement, TimedUse};
use strongline_smt::{Halt, Run};

use super::Drafts;
use crate::decision::{Finding, decide};
use crate::symbolic::Chooser;
use crate::world::{Usage, World};
use crate::{Flaw, Member, Validation};

/// Each counterexample rules out some fixed times, but there are endlessly many.
const MOST_ROUNDS_WITH_FIXED_TIMES: usize = 40;

/// `stated` is `problem` before any widening.
pub fn validate_unlisted(problem: &Problem, stated: &Problem, plan: &Plan, run: &Run) -> Result<Validation, Halt> {
    let check = |uses: Vec<TimedUse>| decide(&World::new(problem, plan, uses, Usage::Settled, &run.budget)?, run);
    if problem.resources.is_empty() {
        return Ok(check(Vec::new())?.validation);
    }
    let timings = Timings::new(problem);
    let drafts = Drafts::new(problem, stated, plan, &timings, &run.budget)?;
    let (guess, forced) = drafts.guess();
    let mut finding = check(guess)?;
    if forced || is_final(problem, &finding) {
        return Ok(finding.validation);
    }
    let mut chooser = Chooser::new(&drafts.world, &drafts.drafts, run)?;
    let mut rounds = 0;
    while rounds < MOST_ROUNDS_WITH_FIXED_TIMES {
        finding.samples.iter().try_for_each(|times| chooser.add_sample(times))?;
        match chooser.uses()? {
            Some(uses) => {
                rounds += usize::from(uses.iter().flat_map(|each| &each.span).find_map(Moment::as_fixed).is_some());
                finding = check(uses)?;
            }
            None if drafts.exhaustive => return Ok(finding.validation),
            None => break,
        }
        if is_final(problem, &finding) {
            return Ok(finding.validation);
        }
    }
    if let Validation::Failed(failure) = &mut finding.validation {
        failure.flaw = Flaw::UnlistedUses(Box::new(failure.flaw.clone()));
    }
    Ok(finding.validation)
}

fn is_final(problem: &Problem, finding: &Finding) -> bool {
    finding.validation.failure().is_none_or(|failure| !failure.flaw.depends_on_uses(problem))
}

impl Flaw {
    /// Whether other uses might mend this flaw.
    pub(crate) fn depends_on_uses(&self, problem: &Problem) -> bool {
        match self {
            Self::Resource { .. } | Self::Ties { .. } | Self::Rule { trigger: Some(Member::Use(_)), .. } => true,
            Self::Rule { rule, .. } => {
                // A token that owns no uses might be a given one.
                let mut patterns = problem.facts.iter().flat_map(|fact| &fact.statement.patterns);
                let target = problem.trigger(*rule);
                problem.alternatives(*rule).iter().any(Statement::has_uses)
                    || patterns.any(|each| each.tie == strongline_model::Tie::Given && Some(each.target) == target)
            }
            _ => false,
        }
    }
}
