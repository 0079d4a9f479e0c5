//! Formulas of linear arithmetic.

use std::ops::{BitAnd, BitOr, Not};
use std::sync::{Arc, LazyLock};

use strongline_model::Number;

use crate::{Linear, Literal, Variable};

/// A Boolean formula. Clones share their parts, and the constructors fold constants away.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Arc<Node>);

/// The top of a [`Term`].
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// True or false. Never part of a larger term.
    Constant(bool),
    /// A Boolean variable.
    Variable(Variable),
    /// A sum with at least one variable, compared with 0. Its variables are all whole or all real.
    Compare(Linear, Sign),
    /// The negation.
    Not(Term),
    /// The conjunction of two or more.
    And(Vec<Term>),
    /// The disjunction of two or more.
    Or(Vec<Term>),
    /// A body under a quantifier over one or more variables.
    Quantified(Quantifier, Vec<Variable>, Term),
}

/// How a sum compares with 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    /// `< 0`
    Negative,
    /// `<= 0`
    NotPositive,
    /// `= 0`
    Zero,
}

impl Sign {
    /// Whether `number` has this sign.
    pub fn holds(self, number: &Number) -> bool {
        match self {
            Self::Negative => number.is_negative(),
            Self::NotPositive => !number.is_positive(),
            Self::Zero => number.is_zero(),
        }
    }
}

/// For all, or for some.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// `forall`
    ForAll,
    /// `exists`
    Exists,
}

impl Term {
    /// True or false.
    pub fn constant(truth: bool) -> Self {
        static CONSTANTS: LazyLock<[Term; 2]> =
            LazyLock::new(|| [false, true].map(|truth| Term(Arc::new(Node::Constant(truth)))));
        CONSTANTS[usize::from(truth)].clone()
    }

    /// `sum` has `sign`.
    pub fn compare(sum: Linear, sign: Sign) -> Self {
        match sum.as_constant() {
            Some(number) => Self::constant(sign.holds(number)),
            None => Self(Arc::new(Node::Compare(sum, sign))),
        }
    }

    /// Every part holds. Stops taking parts at the first that is false.
    pub fn all(parts: impl IntoIterator<Item = Term>) -> Self {
        Self::join(parts, true, Node::And)
    }

    /// Some part holds. Stops taking parts at the first that is true.
    pub fn any(parts: impl IntoIterator<Item = Term>) -> Self {
        Self::join(parts, false, Node::Or)
    }

    fn join(parts: impl IntoIterator<Item = Term>, neutral: bool, node: fn(Vec<Term>) -> Node) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part.as_constant() {
                Some(truth) if truth == neutral => {}
                Some(_) => return part,
                None => kept.push(part),
            }
        }
        if kept.len() > 1 { Self(Arc::new(node(kept))) } else { kept.pop().unwrap_or_else(|| Self::constant(neutral)) }
    }

    /// If `self` holds, so does `consequence`.
    pub fn implies(&self, consequence: Term) -> Self {
        !self | consequence
    }

    /// Both hold or neither does.
    pub fn iff(&self, other: &Term) -> Self {
        self.implies(other.clone()) & other.implies(self.clone())
    }

    /// `body` under a quantifier. The `bound` variables are not declared to the solver.
    pub fn quantified(quantifier: Quantifier, bound: Vec<Variable>, body: Term) -> Self {
        if bound.is_empty() || body.as_constant().is_some() {
            return body;
        }
        Self(Arc::new(Node::Quantified(quantifier, bound, body)))
    }

    /// The top of the term.
    pub fn node(&self) -> &Node {
        &self.0
    }

    /// The operands of a negation, a conjunction or a disjunction. Other terms have none.
    pub fn operands(&self) -> &[Term] {
        match self.node() {
            Node::Not(inner) => std::slice::from_ref(inner),
            Node::And(parts) | Node::Or(parts) => parts,
            Node::Constant(_) | Node::Variable(_) | Node::Compare(..) | Node::Quantified(..) => &[],
        }
    }

    /// The truth value, if the term is a constant.
    pub fn as_constant(&self) -> Option<bool> {
        if let Node::Constant(truth) = *self.0 { Some(truth) } else { None }
    }

    /// Whether this is the constant true.
    pub fn is_true(&self) -> bool {
        self.as_constant() == Some(true)
    }

    /// Whether this is the constant false.
    pub fn is_false(&self) -> bool {
        self.as_constant() == Some(false)
    }

    /// The same for a term and its clones, and unique while one of them lives: a key for caches.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// Whether a clone exists, so that a traversal may meet this term again.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }
}

impl From<&Variable> for Term {
    fn from(variable: &Variable) -> Self {
        Self(Arc::new(Node::Variable(variable.clone())))
    }
}

impl From<&Literal> for Term {
    fn from(literal: &Literal) -> Self {
        let term = Self::from(&literal.variable);
        if literal.positive { term } else { !term }
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Self {
        term.clone()
    }
}

impl Not for &Term {
    type Output = Term;
    fn not(self) -> Term {
        match self.node() {
            Node::Constant(truth) => Term::constant(!truth),
            Node::Not(inner) => inner.clone(),
            _ => Term(Arc::new(Node::Not(self.clone()))),
        }
    }
}

impl Not for Term {
    type Output = Term;
    fn not(self) -> Term {
        !&self
    }
}

macro_rules! connectives {
    ($($operator:ident $method:ident $join:ident for $left:ty),*) => {$(
        impl<Other: Into<Term>> $operator<Other> for $left {
            type Output = Term;
            fn $method(self, other: Other) -> Term {
                Term::$join([self.into(), other.into()])
            }
        }
    )*};
}
connectives!(BitAnd bitand all for Term, BitAnd bitand all for &Term, BitOr bitor any for Term, BitOr bitor any for &Term);
