//! The guess that no two demands share a token unless they must.
//!
//! The choice of which to share can hide an easy schedule from the solver. But with none shared there may be no
//! schedule, and that can be hard to see too. So searches with and without the guess take turns, of growing length.

use std::collections::BTreeMap;

use strongline_model::Target;
use strongline_schedule::{Effort, Guess, Model, Outcome, Search};
use strongline_smt::{Halt, Term};

use crate::tuning::CONFLICTS_BEFORE_PARTING;

#[derive(Default)]
pub struct Apart {
    /// By value: the flags that make two demands one token. They turn into guesses once a search proves hard.
    coincidences: BTreeMap<Target, Vec<Term>>,
    guesses: Vec<Guess>,
}

impl Apart {
    pub fn note(&mut self, value: Target, coincides: Term) {
        self.coincidences.entry(value).or_default().push(coincides);
    }

    /// Decides `model` under `guesses`. No core has any other guess.
    pub fn solve(&mut self, model: &mut Model, guesses: &[Guess], search: &mut Search) -> Result<Outcome, Halt> {
        let mut conflicts = CONFLICTS_BEFORE_PARTING;
        while !(self.coincidences.is_empty() && self.guesses.is_empty()) {
            match search.solve(model, guesses, Effort::conflicts(conflicts))? {
                Outcome::OutOfConflicts => conflicts = conflicts.saturating_mul(2),
                outcome => return Ok(outcome),
            }
            let values = std::mem::take(&mut self.coincidences).into_values();
            self.guesses.extend(values.map(|flags| model.guess_that("apart", !Term::any(flags))));
            while !self.guesses.is_empty() {
                match search.solve(model, &[guesses, &self.guesses].concat(), Effort::conflicts(2 * conflicts))? {
                    Outcome::Core(core) if self.guesses.iter().any(|guess| core.contains(guess)) => {
                        self.guesses
                            .extract_if(.., |guess| core.contains(guess))
                            .for_each(|guess| model.retract(guess));
                    }
                    Outcome::OutOfConflicts => break,
                    outcome => return Ok(outcome),
                }
            }
        }
        search.solve(model, guesses, Effort::UNLIMITED)
    }
}
