//! The part of a formula that one solution relies on.

use std::collections::{HashMap, HashSet};

use strongline_smt::{Assignment, Linear, Node, Sign, Term};

/// A conjunction that a solution meets, and that implies every term added.
pub struct Implicant<'a> {
    solution: &'a Assignment,
    /// Boolean variables and their negations.
    pub literals: Vec<Term>,
    /// Sums with their signs.
    pub comparisons: Vec<(Linear, Sign)>,
    /// Holds each term, so that its identity is not reused.
    truths: HashMap<usize, (Term, bool)>,
    explained: HashSet<usize>,
}

impl<'a> Implicant<'a> {
    /// The empty conjunction.
    pub fn new(solution: &'a Assignment) -> Self {
        Self {
            solution,
            literals: Vec::new(),
            comparisons: Vec::new(),
            truths: HashMap::new(),
            explained: HashSet::new(),
        }
    }

    /// Adds what gives `term` the truth value that it has in the solution.
    pub fn explain(&mut self, term: &Term) {
        let truth = self.truth(term);
        if !self.explained.insert(term.identity()) {
            return;
        }
        match term.node() {
            Node::Constant(_) | Node::Quantified(..) => {}
            Node::Variable(_) => self.literals.push(if truth { term.clone() } else { !term }),
            Node::Compare(sum, sign) if truth => self.comparisons.push((sum.clone(), *sign)),
            Node::Compare(sum, sign) => self.comparisons.push(match sign {
                Sign::Negative => (-sum.clone(), Sign::NotPositive),
                Sign::Zero if self.solution.number(sum).is_negative() => (sum.clone(), Sign::Negative),
                Sign::NotPositive | Sign::Zero => (-sum.clone(), Sign::Negative),
            }),
            Node::Not(inner) => self.explain(inner),
            Node::And(parts) | Node::Or(parts) => {
                if truth == matches!(term.node(), Node::And(_)) {
                    parts.iter().for_each(|part| self.explain(part));
                } else if let Some(decisive) = parts.iter().find(|part| self.truth(part) == truth) {
                    self.explain(decisive);
                }
            }
        }
    }

    fn truth(&mut self, term: &Term) -> bool {
        if let Some((_, truth)) = self.truths.get(&term.identity()) {
            return *truth;
        }
        let truth = match term.node() {
            Node::Not(inner) => !self.truth(inner),
            Node::And(parts) => parts.iter().all(|part| self.truth(part)),
            Node::Or(parts) => parts.iter().any(|part| self.truth(part)),
            _ => self.solution.holds(term),
        };
        self.truths.insert(term.identity(), (term.clone(), truth));
        truth
    }
}
