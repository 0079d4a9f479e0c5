//! A bounded search for a model of a formula over differences: a primal heuristic.
//!
//! Solvers put such formulas through the simplex method, and are slow to order a hundred tokens that have room to
//! spare. This search finds most such orders at once. It is never trusted: what it finds is checked, and when it finds
//! nothing, that proves nothing.

mod bounds;
mod clauses;
mod search;

use strongline_model::Limit;
use strongline_smt::{Assignment, Halt, Run, Session, Term};

use self::clauses::Clauses;
use self::search::Search;
use crate::formula::Formula;
use crate::implicant::Implicant;
use crate::task::Task;

pub enum Dive {
    /// A model, with every number as low as its choices allow.
    Found(Assignment),
    Exhausted,
    OutOfConflicts,
    /// The formula needs more than differences of machine-sized numbers.
    Unsuited,
}

/// Looks for a model of `terms`. Booleans are first tried as `hint` has them.
pub fn dive<'a>(
    terms: impl Iterator<Item = &'a Term> + Clone,
    hint: &Assignment,
    most_conflicts: usize,
    run: &Run,
) -> Result<Dive, Limit> {
    run.monitor.timed("dive", || {
        let Some(clauses) = Clauses::new(terms.clone()) else { return Ok(Dive::Unsuited) };
        let mut search = Search::new(&clauses, hint);
        Ok(match search.run(most_conflicts, &run.budget)? {
            None => Dive::OutOfConflicts,
            Some(false) => Dive::Exhausted,
            Some(true) => {
                let found = clauses.assignment(|switch| search.is_on(switch), |point| search.earliest(point));
                if Implicant::new(&found).meets_all(terms) { Dive::Found(found) } else { Dive::Unsuited }
            }
        })
    })
}

/// A model of `formula` and `extra`, if one is easily found: by a dive or, where that is unsuited, by the solver.
/// `None` proves nothing.
pub fn probe(
    task: &Task,
    formula: &Formula,
    extra: &[Term],
    most_conflicts: usize,
    run: &Run,
) -> Result<Option<Assignment>, Halt> {
    if formula.is_refuted() {
        return Ok(None);
    }
    let terms = formula.constraints().iter().chain(extra);
    match dive(terms.clone(), formula.seed(), most_conflicts, run)? {
        Dive::Found(model) => Ok(Some(model)),
        Dive::Exhausted | Dive::OutOfConflicts => Ok(None),
        Dive::Unsuited => {
            let mut session = Session::start(run, task.logic())?;
            formula.declared().iter().for_each(|variable| session.declare(variable));
            terms.for_each(|term| session.assert(term.clone()));
            session.solve(&[])
        }
    }
}
