//! Small encodings that many constraints are made of.

use strongline_model::{Interval, Number};
use strongline_smt::{Linear, Sort, Term, Variable};

use super::Model;

impl Model {
    /// The variables that other variables determine, each with the formula that does so.
    pub fn definitions(&self) -> &[(Variable, Term)] {
        &self.definitions
    }

    /// Requires `definition`, which some value of `variable` meets whatever the earlier variables are.
    pub fn define(&mut self, variable: Variable, definition: Term) {
        self.require(definition.clone());
        self.definitions.push((variable, definition));
    }

    /// The whole number `amount`, which is never negative, where `condition` holds, and 0 elsewhere.
    pub fn share(&mut self, condition: Term, amount: &Linear) -> Linear {
        if let Some(truth) = condition.as_constant() {
            return if truth { amount.clone() } else { Linear::default() };
        }
        let range = Interval { low: Some(Number::ZERO), ..self.range(amount) };
        let variable = self.variable_within("share", Sort::Integer, &range);
        let share = Linear::from(&variable);
        let hinted = if self.hints.holds(&condition) { self.hints.number(amount) } else { Number::ZERO };
        self.hint(&share, &hinted);
        self.define(variable, condition.implies(share.equals(amount)) & (condition | share.equals(0)));
        if amount.as_constant().is_none() {
            // Implied by the definition, and lets a solver bound a sum before it has split on every condition.
            self.require(share.at_most(amount));
        }
        share
    }

    /// One term for each of `count` options, at least one of which holds exactly where `condition` does.
    pub fn options(&mut self, name: &str, condition: &Term, count: usize) -> Vec<Term> {
        if count == 1 || condition.is_false() {
            return vec![condition.clone(); count];
        }
        let options: Vec<Term> = (0..count).map(|_| self.boolean(name)).collect();
        self.require(condition.iff(&Term::any(options.iter().cloned())));
        options
    }

    /// Requires that no two of `terms` hold, with the ladder encoding.
    pub fn at_most_one(&mut self, terms: &[Term]) {
        const LONGEST_RUNG: usize = 6;
        let mut earlier: Vec<Term> = Vec::new();
        for term in terms.iter().filter(|term| !term.is_false()) {
            if earlier.len() == LONGEST_RUNG {
                let rung = self.boolean("earlier");
                self.require(Term::any(earlier).implies(rung.clone()));
                earlier = vec![rung];
            }
            for other in &earlier {
                self.require(!term | !other);
            }
            earlier.push(term.clone());
        }
    }
}
