//! Partial evaluation of formulas.

use std::collections::HashMap;

use strongline_smt::{Assignment, Constant, Linear, Node, Sign, Term, Variable};

/// Puts in the variables that have values. Most of a formula over rows folds away once the plan is fixed.
pub struct Substitution {
    pub values: Assignment,
    /// By the identity of a shared term, which must outlive this.
    known: HashMap<usize, Term>,
    pub steps: u64,
}

impl Substitution {
    /// Puts in `values`, and each variable that they leave its definition no choice for. Those come in order of creation.
    pub fn new<'a>(values: Assignment, definitions: impl Iterator<Item = &'a (Variable, Term)>) -> Self {
        let mut substitution = Self { values, known: HashMap::new(), steps: 0 };
        definitions.for_each(|(variable, definition)| substitution.settle(variable, definition));
        substitution.known.clear();
        substitution
    }

    fn settle(&mut self, variable: &Variable, definition: &Term) {
        if let Node::Compare(sum, Sign::Zero) = self.apply(definition).node()
            && let [(own, factor)] = sum.terms()
            && own == variable
        {
            self.values.set(variable, Constant::Number(-sum.constant() / factor));
        }
    }

    pub fn apply(&mut self, term: &Term) -> Term {
        self.steps += 1;
        if let Some(known) = term.is_shared().then(|| self.known.get(&term.identity())).flatten() {
            return known.clone();
        }
        let result = match term.node() {
            Node::Variable(variable) => match self.values.get(variable) {
                Some(Constant::Boolean(truth)) => return Term::constant(*truth),
                _ => return term.clone(),
            },
            Node::Compare(sum, sign) => {
                let open = sum.terms().iter().filter(|(variable, _)| self.values.get(variable).is_none());
                let open: Linear = open.map(|(variable, factor)| &Linear::from(variable) * factor).sum();
                Term::compare(open + self.values.number(sum), *sign)
            }
            Node::Not(inner) => !self.apply(inner),
            Node::And(parts) => Term::all(parts.iter().map(|part| self.apply(part))),
            Node::Or(parts) => Term::any(parts.iter().map(|part| self.apply(part))),
            Node::Constant(_) | Node::Quantified(..) => return term.clone(),
        };
        if term.is_shared() {
            self.known.insert(term.identity(), result.clone());
        }
        result
    }
}
