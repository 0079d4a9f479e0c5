//! Values for variables, and the evaluation of terms under them.

use std::collections::HashMap;

use strongline_model::Number;

use crate::{Linear, Node, Term, Variable};

/// The value of one variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constant {
    /// Of a Boolean variable.
    Boolean(bool),
    /// Of a whole or real variable.
    Number(Number),
}

/// Values for variables. One that has none reads as false or 0.
#[derive(Clone, Debug, Default)]
pub struct Assignment {
    values: Vec<Option<Constant>>,
}

impl Assignment {
    /// Gives `variable` a value.
    pub fn set(&mut self, variable: &Variable, value: Constant) {
        if self.values.len() <= variable.index() {
            self.values.resize(variable.index() + 1, None);
        }
        self.values[variable.index()] = Some(value);
    }

    /// The value of `variable`, if it has one.
    pub fn get(&self, variable: &Variable) -> Option<&Constant> {
        self.values.get(variable.index())?.as_ref()
    }

    /// The value of `sum`.
    pub fn number(&self, sum: &Linear) -> Number {
        let mut total = sum.constant().clone();
        for (variable, factor) in sum.terms() {
            if let Some(Constant::Number(value)) = self.get(variable) {
                total += &(factor * value);
            }
        }
        total
    }

    /// Whether `term` is surely true. A part under a quantifier is not evaluated.
    pub fn holds(&self, term: &Term) -> bool {
        self.truth(term, &mut HashMap::new()) == Some(true)
    }

    /// Whether any of `terms` is surely false.
    pub(crate) fn breaks<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> bool {
        let mut known = HashMap::new();
        terms.into_iter().any(|term| self.truth(term, &mut known) == Some(false))
    }

    fn truth(&self, term: &Term, known: &mut HashMap<usize, Option<bool>>) -> Option<bool> {
        let (parts, decisive) = match term.node() {
            Node::Constant(truth) => return Some(*truth),
            Node::Variable(variable) => return Some(self.get(variable) == Some(&Constant::Boolean(true))),
            Node::Compare(sum, sign) => return Some(sign.holds(&self.number(sum))),
            Node::Not(inner) => return self.truth(inner, known).map(|truth| !truth),
            Node::Quantified(..) => return None,
            Node::And(parts) => (parts, false),
            Node::Or(parts) => (parts, true),
        };
        if let Some(&truth) = known.get(&term.identity()) {
            return truth;
        }
        let mut truth = Some(!decisive);
        for part in parts {
            match self.truth(part, known) {
                Some(found) if found == decisive => {
                    truth = Some(decisive);
                    break;
                }
                Some(_) => {}
                None => truth = None,
            }
        }
        if term.is_shared() {
            known.insert(term.identity(), truth);
        }
        truth
    }
}
