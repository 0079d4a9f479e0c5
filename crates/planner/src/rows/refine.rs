//! The checking half of counterexample-guided synthesis (CEGIS): looks for an outcome that breaks a candidate, and
//! blocks every plan that fails in the same way.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::Target;
use strongline_schedule::{Implicant, Model};
use strongline_smt::{Assignment, Halt, Run, Session, Term, Variable};

use super::clock::Clock;
use super::layout::Rows;
use super::projection::project;
use super::requirements::Reading;
use super::substitution::Substitution;
use crate::formula::Meter;
use crate::task::Rule;
use crate::tuning::MOST_BLOCKING_CLAUSES;

/// Plays the environment.
pub struct Verifier<'r> {
    run: &'r Run<'r>,
    rows: &'r Rows<'r>,
    /// Has a variable for each end.
    clock: Clock,
    session: Session,
    plan_variables: Vec<Variable>,
    /// Says that an outcome respects the durations.
    outcome: Model,
    /// The variables of the last candidate's resources.
    levels: Model,
    /// For each variable of the outcome, what the durations make of it.
    definitions: BTreeMap<Variable, Term>,
    assumptions: Term,
    /// All but the resources, which are read for each candidate.
    requirements: Vec<Term>,
}

impl<'r> Verifier<'r> {
    /// A verifier for `rows`, whose variables are those of `plan`.
    pub fn new(rows: &'r Rows<'r>, plan: &Model, run: &'r Run<'r>) -> Result<Self, Halt> {
        let (mut outcome, meter) = (Model::after(plan), Meter::new(&run.budget));
        let clock = rows.any_outcome(&mut outcome);
        let reading = Reading::new(rows, &clock, &meter);
        let assumptions = reading.assumptions()? & !assumptions_overflow(rows);
        let (requirements, levels) = (reading.formulas()?, Model::after(&outcome));
        let session = Session::start(run, rows.task.logic())?;
        let (plan_variables, definitions) = (plan.declared().to_vec(), outcome.definitions().iter().cloned().collect());
        Ok(Self { run, rows, clock, session, plan_variables, outcome, levels, definitions, assumptions, requirements })
    }

    /// Clauses that every strong plan meets and `candidate` does not. With none, no outcome breaks it.
    pub fn blocking_clauses(&mut self, candidate: &Assignment) -> Result<Vec<Term>, Halt> {
        let mut values = Assignment::default();
        copy(&self.plan_variables, candidate, &mut values);
        let meter = Meter::new(&self.run.budget);
        let reading = Reading::new(self.rows, &self.clock, &meter);
        self.levels = Model::after(&self.levels);
        let bounds = reading.bounds_in(&values, &mut self.levels)?;
        let required = Term::all(self.requirements.iter().chain(bounds.iter().map(|bound| &bound.holds)).cloned());
        let (models, breaks) = ([&self.outcome, &self.levels], &self.assumptions & !required);

        let mut substitution = Substitution::new(values, models.into_iter().flat_map(Model::definitions));
        let breaks = Term::all(
            models.into_iter().flat_map(Model::formulas).chain([&breaks]).map(|term| substitution.apply(term)),
        );
        let Substitution { mut values, steps, .. } = substitution;
        self.run.budget.spend(steps / 4)?;
        if breaks.is_false() {
            return Ok(Vec::new());
        }
        let open: Vec<Variable> =
            models.into_iter().flat_map(Model::declared).filter(|each| values.get(each).is_none()).cloned().collect();
        self.session.push()?;
        open.iter().for_each(|variable| self.session.declare(variable));
        self.session.assert(breaks);
        let counterexample = self.session.solve(&[])?;
        self.session.pop()?;
        let Some(counterexample) = counterexample else { return Ok(Vec::new()) };
        copy(&open, &counterexample, &mut values);
        let broken = self.requirements.iter().filter(|requirement| !values.holds(requirement)).map(|each| !each);
        let overloads =
            bounds.iter().filter(|bound| !values.holds(&bound.holds)).map(|bound| reading.overload(bound, &values));
        Ok(broken.chain(overloads).take(MOST_BLOCKING_CLAUSES).map(|failure| !self.cause(&failure, &values)).collect())
    }

    /// A condition on the plan under which some outcome meets `failure`, as `outcome` does.
    fn cause(&self, failure: &Term, outcome: &Assignment) -> Term {
        let mut implicant = Implicant::new(outcome);
        debug_assert!(outcome.holds(failure));
        implicant.explain(failure);
        implicant.explain(&self.assumptions);
        // Only the definitions of the variables met so far matter: the others can always be satisfied.
        let (mut involved, mut scanned) = (BTreeSet::new(), 0);
        while let Some((sum, _)) = implicant.comparisons.get(scanned).cloned() {
            for (variable, _) in sum.terms() {
                if let Some(definition) = self.definitions.get(variable) {
                    involved.insert(variable.clone());
                    implicant.explain(definition);
                }
            }
            scanned += 1;
        }
        let projected = involved
            .iter()
            .rev()
            .fold(implicant.comparisons, |comparisons, variable| project(comparisons, variable, outcome));
        Term::all(
            implicant.literals.into_iter().chain(projected.into_iter().map(|(sum, sign)| Term::compare(sum, sign))),
        )
    }
}

/// Tokens beyond the slots may fire or fail to serve an assumed rule, and then no outcome is sure to be possible.
fn assumptions_overflow(rows: &Rows) -> Term {
    let targets = rows.task.rules.iter().filter(|rule| rule.assumed).flat_map(Rule::targets);
    Term::any(targets.filter_map(|target| match target {
        Target::Value(timeline, _) => Some(rows.overflows(timeline)),
        Target::Use(..) => None,
    }))
}

fn copy(variables: &[Variable], from: &Assignment, to: &mut Assignment) {
    for (variable, value) in variables.iter().filter_map(|variable| Some((variable, from.get(variable)?))) {
        to.set(variable, value.clone());
    }
}
