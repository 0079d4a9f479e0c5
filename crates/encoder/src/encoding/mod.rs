//! The paper's formula: `Value ∧ Trans ∧ ∀U. Γ → Ψ`, with its repairs, over the whole model.

mod join;
mod outcome;
mod plan;
mod point;
mod quantifier;
mod resource;
mod row;
mod rule;
mod statement;
mod uses;

use strongline_model::timing::Timings;
use strongline_model::{Effect, Limit, Problem, ResourceId, Target};
use strongline_smt::{Budget, Logic};

use self::outcome::Outcome;
use self::row::Row;
use self::rule::Rules;
use self::uses::PossibleUse;
use crate::draft::Draft;
use crate::formula::{Formula, Formulas, Lowering};
use crate::{Options, Quantifiers};

/// The formula for one problem, with a number of slots that can grow.
pub(crate) struct Encoding<'a> {
    pub draft: Draft,
    problem: &'a Problem,
    options: &'a Options,
    timings: Timings,
    rows: Vec<Row<'a>>,
    /// The resources to which the plan may add productions, and how many to each for now.
    refillable: Vec<ResourceId>,
    added_productions: usize,
}

impl<'a> Encoding<'a> {
    /// An encoding with no slots yet.
    pub fn new(problem: &'a Problem, options: &'a Options, budget: &Budget) -> Result<Self, Limit> {
        // References to nodes have 31 bits.
        let mut draft = Draft::new(options.size_limit.min(1 << 31), budget);
        let rows = problem.each_timeline().map(|(id, _)| Row::new(problem, id, options, &mut draft, budget));
        let rows = rows.collect::<Result<_, _>>()?;
        let mut refillable = Vec::new();
        for rule in &problem.synchronizations {
            if let Target::Use(resource, Effect::Production) = rule.trigger {
                refillable.push(resource);
            }
        }
        refillable.sort();
        refillable.dedup();
        Ok(Self { draft, problem, options, timings: Timings::new(problem), rows, refillable, added_productions: 0 })
    }

    pub fn logic(&self) -> Logic {
        let mut values = self.problem.timelines.iter().flat_map(|timeline| &timeline.values);
        Logic {
            integers: !self.problem.resources.is_empty() || values.any(|value| !value.parameters.is_empty()),
            quantifiers: self.options.quantifiers == Quantifiers::Native,
        }
    }

    /// Gives each timeline `tokens` slots, or as many as it may have, and asserts what they must meet on their own.
    pub fn grow_to(&mut self, tokens: u64) -> Result<(), Limit> {
        self.added_productions = usize::try_from(tokens).unwrap_or(usize::MAX).min(self.production_limit());
        self.rows.iter_mut().try_for_each(|row| row.grow_to(tokens, &mut self.draft))
    }

    pub fn longest_row(&self) -> usize {
        self.rows.iter().filter(|row| !row.is_observed()).map(|row| row.slots.len()).max().unwrap_or(0)
    }

    /// Whether growing would add nothing.
    pub fn is_full(&self) -> bool {
        self.rows.iter().all(Row::is_full)
            && (self.refillable.is_empty() || self.added_productions == self.production_limit())
    }

    /// Why a full formula that is unsatisfiable would not prove that there is no plan.
    pub fn shortfall(&self) -> Option<Limit> {
        if let Some(row) = self.rows.iter().find(|row| !row.is_complete()) {
            return Some(Limit::Tokens { timeline: row.timeline.name.clone(), limit: row.slots.len() });
        }
        let resource = self.problem[*self.refillable.first()?].name.clone();
        Some(Limit::Productions { resource, limit: self.added_productions })
    }

    fn production_limit(&self) -> usize {
        self.options.token_limit.unwrap_or(Options::FALLBACK_PRODUCTION_LIMIT)
    }

    /// Asserts that the slots so far hold a strong plan. Returns the uses of resources that it may have.
    pub fn require_strong_plan(&mut self) -> Result<Vec<PossibleUse>, Limit> {
        let (problem, formulas) = (self.problem, &mut Formulas::new(&mut self.draft));
        let sample = Outcome::sample(problem, &self.rows, formulas)?;
        let (outcome, prefix) = sample.generalized(&self.rows, formulas)?;

        let mut requirements = outcome.timeline_requirements(&self.rows, formulas)?;
        let mut rules = Rules::new(problem, &self.timings, &outcome);
        requirements.extend(rules.requirements(formulas, &self.refillable, self.added_productions)?);
        let assumptions = rules.assumptions(formulas)?;
        let uses = rules.finish(formulas)?;
        requirements.extend(uses.iter().flat_map(|each| each.orderings(formulas)));
        let lowering = &mut Lowering::default();
        requirements.extend(resource::requirements(problem, &uses, formulas, lowering)?);

        // At least one outcome: the sample meets the assumptions.
        for assumption in Rules::new(problem, &self.timings, &sample).assumptions(formulas)? {
            assert(formulas, lowering, assumption)?;
        }
        // A token that a use follows because of a rule can count, as it does in the sample.
        for placement in uses.iter().flat_map(|each| &each.placements) {
            for &token in &placement.by_rule {
                let counts = sample.counts(token, formulas);
                let counts = lowering.term(formulas, counts)?;
                formulas.draft.assert(placement.chosen.implies(counts));
            }
        }
        quantifier::require_always(formulas, lowering, &prefix, &assumptions, &requirements, self.options)?;
        Ok(uses)
    }
}

/// Asserts `formula`, which has no bound time.
fn assert(formulas: &mut Formulas, lowering: &mut Lowering, formula: Formula) -> Result<(), Limit> {
    let term = lowering.term(formulas, formula)?;
    formulas.draft.assert(term);
    Ok(())
}
