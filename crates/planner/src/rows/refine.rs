//! Looks for an outcome that breaks a candidate, and rules out every plan that fails in the same way.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::Target;
use strongline_smt::{Assignment, Halt, Run, Session, Term, Variable};

use super::layout::Rows;
use super::projection::project;
use super::requirements::Reading;
use crate::formula::{Formula, Meter, pinned};
use crate::implicant::Implicant;
use crate::task::Rule;

/// One outcome often breaks several requirements, and each gives a lesson of its own.
const MOST_LESSONS: usize = 4;

/// Plays the environment.
pub struct Adversary {
    session: Session,
    plan_variables: Vec<Variable>,
    /// For each variable of the outcome, what the durations make of it.
    definitions: BTreeMap<Variable, Term>,
    assumptions: Term,
    requirements: Vec<Term>,
}

impl Adversary {
    /// An adversary for `rows`, whose variables are those of `plan`.
    pub fn new(rows: &Rows, plan: &Formula, run: &Run) -> Result<Self, Halt> {
        let (mut outcome, meter) = (Formula::after(plan.variables()), Meter::new(&run.budget));
        let clock = rows.any_outcome(&mut outcome);
        let reading = Reading::new(rows, &clock, &meter);
        let assumptions = reading.assumptions()? & !assumptions_overflow(rows);
        let requirements = reading.requirements(&mut outcome)?;
        outcome.require(&assumptions & !Term::all(requirements.iter().cloned()));

        let mut session = Session::start(run, rows.task.logic())?;
        plan.declared().iter().for_each(|variable| session.declare(variable));
        outcome.load(&mut session);
        let definitions = outcome.definitions().iter().cloned().collect();
        Ok(Self { session, plan_variables: plan.declared().to_vec(), definitions, assumptions, requirements })
    }

    /// Clauses that every strong plan meets and `candidate` does not. With none, no outcome breaks it.
    pub fn lessons(&mut self, candidate: &Assignment) -> Result<Vec<Term>, Halt> {
        self.session.push()?;
        self.plan_variables.iter().for_each(|variable| self.session.assert(pinned(variable, candidate)));
        let outcome = self.session.solve(&[])?;
        self.session.pop()?;
        let Some(outcome) = outcome else { return Ok(Vec::new()) };
        let broken = self.requirements.iter().filter(|requirement| !outcome.holds(requirement));
        Ok(broken.take(MOST_LESSONS).map(|requirement| !self.cause(requirement, &outcome)).collect())
    }

    /// A condition on the plan under which some outcome breaks `requirement`, as `outcome` does.
    fn cause(&self, requirement: &Term, outcome: &Assignment) -> Term {
        let mut implicant = Implicant::new(outcome);
        implicant.explain(requirement);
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
