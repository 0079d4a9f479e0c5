//! A bounded search for a model of a formula over differences: a primal heuristic.
//!
//! Solvers put such formulas through the simplex method, and are slow to order a hundred tokens that have room to
//! spare. This search finds most such orders at once. It is never trusted: what it finds is checked, and when it finds
//! nothing, that proves nothing.

mod bounds;
mod clauses;
mod search;
mod sweep;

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

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;
    use strongline_process::{ProcessSolver, Profile};
    use strongline_smt::{Linear, Logic};

    use super::*;

    /// Tasks of random lengths that must keep apart within a horizon, some only if a Boolean says so.
    fn random_shop(seed: u64) -> Formula {
        let (mut random, mut formula) = (ChaCha8Rng::seed_from_u64(seed), Formula::default());
        let tasks: Vec<(Linear, i64)> = (0..7).map(|_| (formula.real("start"), random.random_range(1..=5))).collect();
        let flags = [formula.boolean("flag"), formula.boolean("flag")];
        for (index, (start, length)) in tasks.iter().enumerate() {
            formula.require(start.at_least(0) & (start + *length).at_most(random.random_range(6..=16)));
            for (other, other_length) in &tasks[..index] {
                let apart = (start + *length).at_most(other) | (other + *other_length).below(start);
                let flag = &flags[random.random_range(0..2)];
                formula.require(match random.random_range(0..8) {
                    0..=2 => apart,
                    3 => flag | apart,
                    4 => flag.implies(start.equals(other + 1) | apart & !start.equals(0)),
                    _ => Term::constant(true),
                });
            }
        }
        formula
    }

    #[test]
    fn a_dive_finds_a_model_exactly_where_a_solver_does() {
        let solver = ProcessSolver::find(Profile::Yices).unwrap();
        let (run, mut tally) = (Run::new(&solver), [0, 0]);
        for seed in 0..200 {
            let mut formula = random_shop(seed);
            let mut session = Session::start(&run, Logic::default()).unwrap();
            formula.load(&mut session);
            let has_model = session.solve(&[]).unwrap().is_some();
            let dived = dive(formula.constraints().iter(), formula.seed(), usize::MAX, &run).unwrap();
            assert!(
                if has_model { matches!(dived, Dive::Found(_)) } else { matches!(dived, Dive::Exhausted) },
                "{seed}"
            );
            tally[usize::from(has_model)] += 1;
        }
        assert!(tally.iter().all(|&count| count >= 20), "{tally:?}");
    }
}
