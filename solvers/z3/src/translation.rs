//! Our terms as Z3's, and Z3's values as ours.

use std::collections::HashMap;

use strongline_model::Number;
use strongline_smt::smtlib::Reply;
use strongline_smt::{Constant, Halt, Linear, Node, Quantifier, Sign, SolverFault, Sort, Term, Variable};
use z3::Model;
use z3::ast::{Ast, Bool, Dynamic, Int, Real, exists_const, forall_const};

/// A variable as Z3 knows it.
#[derive(Clone)]
pub(crate) enum Symbol {
    Boolean(Bool),
    Integer(Int),
    Real(Real),
}

/// Translates each shared term once.
#[derive(Default)]
pub(crate) struct Translation {
    symbols: HashMap<Variable, Symbol>,
    shared: HashMap<usize, Bool>,
    /// The terms in `shared`, oldest first. Holding them keeps their identities unique.
    held: Vec<Term>,
    scopes: Vec<usize>,
}

/// Compares a sum in one of Z3's two numeric types, which share no trait.
macro_rules! compare {
    ($sort:ident, $products:expr, $bound:expr, $sign:expr) => {{
        let left = $sort::add(&$products);
        match $sign {
            Sign::Negative => left.lt($bound),
            Sign::NotPositive => left.le($bound),
            Sign::Zero => left.eq($bound),
        }
    }};
}

impl Translation {
    pub(crate) fn push(&mut self) {
        self.scopes.push(self.held.len());
    }

    /// Lets go of the newest scope's terms, so that a long dialogue does not grow without end.
    pub(crate) fn pop(&mut self) {
        let kept = self.scopes.pop().unwrap_or(self.held.len());
        self.held.drain(kept..).for_each(|term| _ = self.shared.remove(&term.identity()));
    }

    pub(crate) fn variable(&mut self, variable: &Variable) -> Symbol {
        let new = || match variable.sort() {
            Sort::Boolean => Symbol::Boolean(Bool::new_const(variable.name())),
            Sort::Integer => Symbol::Integer(Int::new_const(variable.name())),
            Sort::Real => Symbol::Real(Real::new_const(variable.name())),
        };
        self.symbols.entry(variable.clone()).or_insert_with(new).clone()
    }

    pub(crate) fn term(&mut self, term: &Term) -> Result<Bool, Halt> {
        if let Some(known) = self.shared.get(&term.identity()) {
            return Ok(known.clone());
        }
        let translated = match term.node() {
            Node::Constant(truth) => return Ok(Bool::from_bool(*truth)),
            Node::Variable(variable) => match self.variable(variable) {
                Symbol::Boolean(boolean) => return Ok(boolean),
                _ => return Err(ill_sorted(variable)),
            },
            Node::Compare(sum, sign) if sum.is_whole() => self.whole_comparison(&sum.without_fractions(), *sign)?,
            Node::Compare(sum, sign) => self.real_comparison(sum, *sign)?,
            Node::Not(inner) => self.term(inner)?.not(),
            Node::And(parts) => Bool::and(&self.terms(parts)?),
            Node::Or(parts) => Bool::or(&self.terms(parts)?),
            Node::Quantified(quantifier, bound, body) => self.quantified(*quantifier, bound, body)?,
        };
        if term.is_shared() {
            self.shared.insert(term.identity(), translated.clone());
            self.held.push(term.clone());
        }
        Ok(translated)
    }

    fn terms(&mut self, terms: &[Term]) -> Result<Vec<Bool>, Halt> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn quantified(&mut self, quantifier: Quantifier, bound: &[Variable], body: &Term) -> Result<Bool, Halt> {
        let bound: Vec<Dynamic> = bound.iter().map(|variable| self.variable(variable).dynamic()).collect();
        let bound: Vec<&dyn Ast> = bound.iter().map(|each| each as &dyn Ast).collect();
        let bind = if quantifier == Quantifier::ForAll { forall_const } else { exists_const };
        Ok(bind(&bound, &[], &self.term(body)?))
    }

    fn whole_comparison(&mut self, sum: &Linear, sign: Sign) -> Result<Bool, Halt> {
        let mut products = Vec::new();
        for (variable, factor) in sum.terms() {
            let Symbol::Integer(own) = self.variable(variable) else { return Err(ill_sorted(variable)) };
            products.push(if *factor == Number::ONE { own } else { Int::mul(&[integer(factor)?, own]) });
        }
        Ok(compare!(Int, products, integer(&-sum.constant())?, sign))
    }

    fn real_comparison(&mut self, sum: &Linear, sign: Sign) -> Result<Bool, Halt> {
        let mut products = Vec::new();
        for (variable, factor) in sum.terms() {
            let own = match self.variable(variable) {
                Symbol::Real(real) => real,
                Symbol::Integer(integer) => integer.to_real(),
                Symbol::Boolean(_) => return Err(ill_sorted(variable)),
            };
            products.push(if *factor == Number::ONE { own } else { Real::mul(&[real(factor)?, own]) });
        }
        Ok(compare!(Real, products, real(&-sum.constant())?, sign))
    }
}

impl Symbol {
    fn dynamic(&self) -> Dynamic {
        match self {
            Self::Boolean(own) => Dynamic::from_ast(own),
            Self::Integer(own) => Dynamic::from_ast(own),
            Self::Real(own) => Dynamic::from_ast(own),
        }
    }
}

/// The exact value of `symbol`. Numbers that do not fit a machine word go through text.
pub(crate) fn value(model: &Model, symbol: &Symbol) -> Result<Constant, SolverFault> {
    let missing = || SolverFault::Garbled(format!("{} has no value", symbol.dynamic()));
    let small = match symbol {
        Symbol::Boolean(own) => model.eval(own, true).and_then(|own| own.as_bool()).map(Constant::Boolean),
        Symbol::Integer(own) => {
            model.eval(own, true).and_then(|own| own.as_i64()).map(|whole| Constant::Number(whole.into()))
        }
        Symbol::Real(own) => (model.eval(own, true).and_then(|own| own.as_rational()))
            .map(|(above, below)| Constant::Number(Number::from(above) / Number::from(below))),
    };
    match small {
        Some(constant) => Ok(constant),
        None => model.eval(&symbol.dynamic(), true).ok_or_else(missing)?.to_string().parse::<Reply>()?.constant(),
    }
}

fn integer(number: &Number) -> Result<Int, Halt> {
    number.to_i64().map(Int::from_i64).or_else(|| number.to_string().parse().ok()).ok_or_else(|| refused(number))
}

fn real(number: &Number) -> Result<Real, Halt> {
    let (above, below) = (number.numerator().to_string(), number.denominator().to_string());
    Real::from_rational_str(&above, &below).ok_or_else(|| refused(number))
}

fn refused(number: &Number) -> Halt {
    Halt::Internal(format!("z3 refused the number {number}"))
}

fn ill_sorted(variable: &Variable) -> Halt {
    Halt::Internal(format!("{variable:?} is used against its sort"))
}
