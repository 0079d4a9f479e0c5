//! Decides a model, on whichever solver the run has, and trusts no solution until it has checked it.

use strongline_smt::{Assignment, Halt, Literal, Run, Term};

use crate::engine::{self, Engine, Reply};
use crate::{Guess, Model};

/// A solver at work on one model, which may grow between its calls.
pub struct Search<'r> {
    run: Run<'r>,
    has_integers: bool,
    /// Started at the first question that needs it.
    engine: Option<Box<dyn Engine>>,
}

/// How hard to look. An SMT solver has no such settings, and always looks to the end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// Give up after this many conflicts.
    pub most_conflicts: Option<u64>,
    /// Varies the order of the search. Equal seeds give equal answers.
    pub seed: u64,
}

impl Effort {
    /// Look until there is an answer.
    pub const UNLIMITED: Self = Self { most_conflicts: None, seed: 0 };

    /// Give up after `most` conflicts.
    pub fn conflicts(most: u64) -> Self {
        Self { most_conflicts: Some(most), seed: 0 }
    }
}

/// What a search found.
#[derive(Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// It meets all that the model requires, and all that the guesses suppose.
    Solution(Assignment),
    /// What the model requires cannot hold.
    Refuted(Refutation),
    /// These guesses, of which there is at least one, cannot all be made. That proves nothing of the model itself.
    Core(Vec<Guess>),
    /// The [`Effort`] was used up.
    OutOfConflicts,
}

/// Shows that a model has no solution, by its required constraints alone. Only a [`Search`] can make one.
#[derive(Debug)]
pub struct Refutation(());

impl Outcome {
    /// The solution, if one was found.
    pub fn solution(self) -> Option<Assignment> {
        if let Self::Solution(solution) = self { Some(solution) } else { None }
    }
}

impl<'r> Search<'r> {
    /// A search on the solver of `run`. `has_integers` says whether the model will ever have whole numbers or amounts.
    pub fn new(run: &Run<'r>, has_integers: bool) -> Self {
        Self { run: run.clone(), has_integers, engine: None }
    }

    /// Decides `model` with `guesses` made. Every call on one search must have the same model.
    pub fn solve(&mut self, model: &mut Model, guesses: &[Guess], effort: Effort) -> Result<Outcome, Halt> {
        if model.is_contradictory() {
            return Ok(Outcome::Refuted(Refutation(())));
        }
        if model.declared().is_empty() {
            let nothing = Assignment::default();
            let holds = model.broken_by(&nothing).is_none();
            return Ok(if holds { Outcome::Solution(nothing) } else { Outcome::Refuted(Refutation(())) });
        }
        let engine = match &mut self.engine {
            Some(engine) => engine,
            absent => absent.insert(engine::start(&self.run, self.has_integers)?),
        };
        let assumptions: Vec<Literal> = guesses.iter().map(|guess| guess.0.clone()).collect();
        Ok(match engine.solve(model, &assumptions, effort)? {
            Reply::Solution(solution) => {
                if let Some(source) = model.broken_by(&solution) {
                    return Err(Halt::Internal(format!("a solution breaks a constraint from {source:?}")));
                }
                if !assumptions.iter().all(|literal| solution.holds(&Term::from(literal))) {
                    return Err(Halt::Internal("a solution breaks a guess".to_owned()));
                }
                Outcome::Solution(solution)
            }
            Reply::Core(core) if core.is_empty() => Outcome::Refuted(Refutation(())),
            Reply::Core(core) => Outcome::Core(core.into_iter().map(Guess).collect()),
            Reply::OutOfConflicts => Outcome::OutOfConflicts,
        })
    }
}
