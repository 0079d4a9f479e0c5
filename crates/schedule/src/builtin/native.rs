//! A scheduling model on the built-in solver, with its global constraints as they are.

use strongline_smt::{Assignment, Budget, Halt, Literal};

use super::cdcl::Outcome;
use super::script::{Script, Statement};
use crate::engine::{Engine, Reply};
use crate::{Effort, Model};

pub struct Native {
    script: Script,
    /// How many of the model's constraints have been read.
    read: usize,
}

impl Native {
    pub fn new(budget: &Budget) -> Self {
        Self { script: Script::new(budget), read: 0 }
    }
}

impl Engine for Native {
    fn solve(&mut self, model: &mut Model, assumptions: &[Literal], effort: Effort) -> Result<Reply, Halt> {
        let unread = || model.constraints()[self.read..].iter().map(|(constraint, _)| constraint);
        // The formulas come first, since the windows that they give keep pairs of tasks apart.
        let formulas = unread().filter(|each| each.as_formula().is_some());
        for constraint in formulas.chain(unread().filter(|each| each.as_formula().is_none())) {
            self.script.add(Statement::Require(constraint.clone()));
        }
        self.read = model.constraints().len();
        let hints = model.declared().iter().filter_map(|variable| Some((variable, model.hints().get(variable)?)));
        Ok(match self.script.solve(assumptions, &hints.collect::<Vec<_>>(), effort)? {
            Outcome::Satisfied => {
                let mut solution = Assignment::default();
                let values = model.declared().iter().zip(self.script.values(model.declared()));
                values.for_each(|(variable, value)| solution.set(variable, value));
                Reply::Solution(solution)
            }
            Outcome::Refuted(places) => {
                Reply::Core(places.into_iter().map(|place| assumptions[place].clone()).collect())
            }
            Outcome::OutOfConflicts => Reply::OutOfConflicts,
        })
    }
}
