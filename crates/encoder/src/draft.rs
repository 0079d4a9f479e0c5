//! Declarations and assertions that have not been handed on yet, and the account of their size.

use strongline_model::Limit;
use strongline_smt::{Budget, Linear, Session, Sort, Term, Variable, Variables};

/// What a variable or a comparison counts for in the size, as it takes more memory than a connective.
pub(crate) const LEAF_SIZE: u64 = 8;

/// A formula being written.
pub(crate) struct Draft {
    pub variables: Variables,
    pub declared: Vec<Variable>,
    pub asserted: Vec<Term>,
    /// The terms built so far.
    pub size: u64,
    size_limit: u64,
    budget: Budget,
}

impl Draft {
    pub fn new(size_limit: u64, budget: &Budget) -> Self {
        let (declared, asserted) = (Vec::new(), Vec::new());
        Self { variables: Variables::default(), declared, asserted, size: 0, size_limit, budget: budget.clone() }
    }

    /// Fails once the formula is too large or the budget has ended. Every loop that builds terms calls it.
    pub fn check(&self) -> Result<(), Limit> {
        self.foresee(0)
    }

    /// Fails if `more` terms would not fit, or the budget has ended.
    pub fn foresee(&self, more: u64) -> Result<(), Limit> {
        let size = self.size.saturating_add(more);
        if size > self.size_limit {
            return Err(Limit::FormulaSize { size, limit: self.size_limit });
        }
        self.budget.check()
    }

    pub fn declare(&mut self, variable: &Variable) {
        self.size += LEAF_SIZE;
        self.declared.push(variable.clone());
    }

    pub fn fresh(&mut self, hint: &str, sort: Sort) -> Variable {
        let variable = self.variables.fresh(hint, sort);
        self.declare(&variable);
        variable
    }

    pub fn boolean(&mut self, hint: &str) -> Term {
        Term::from(&self.fresh(hint, Sort::Boolean))
    }

    /// A new whole number from `low` to `high`, which must not be reversed.
    pub fn integer(&mut self, hint: &str, low: i64, high: i64) -> Linear {
        if low == high {
            return low.into();
        }
        let integer = Linear::from(&self.fresh(hint, Sort::Integer));
        self.assert(integer.at_least(low) & integer.at_most(high));
        integer
    }

    pub fn assert(&mut self, term: Term) {
        if !term.is_true() {
            self.size += LEAF_SIZE;
            self.asserted.push(term);
        }
    }

    /// Asserts that no two of `terms` hold: pair by pair for a few, and along a ladder for more.
    pub fn at_most_one(&mut self, terms: &[Term]) {
        const MOST_PAIRWISE: usize = 6;
        if terms.len() <= MOST_PAIRWISE {
            for (index, term) in terms.iter().enumerate() {
                self.assert(term.implies(Term::all(terms[..index].iter().map(|earlier| !earlier))));
            }
            return;
        }
        let mut earlier = Term::constant(false);
        for term in terms {
            let so_far = self.boolean("SomeSoFar");
            self.assert(!(&earlier & term) & (earlier | term).implies(so_far.clone()));
            earlier = so_far;
        }
    }

    /// Moves what has been written into the current scope of `session`.
    pub fn hand_to(&mut self, session: &mut Session) {
        self.declared.drain(..).for_each(|variable| session.declare(&variable));
        self.asserted.drain(..).for_each(|term| session.assert(term));
    }
}
