//! Constraints on arguments, by the names of their tokens.

use strongline_model::{self as model, Argument, Comparison, Domain, ParameterType, ParameterTypeId};

use super::names::{BuildError, NameKind, Place};

/// A constraint on arguments. An argument is a token's name and a position from 0, such as `("self", 0)`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Constraint {
    terms: Vec<(i64, String, usize)>,
    comparison: Comparison,
    right: Right,
}

#[derive(Clone, Debug)]
enum Right {
    Number(i64),
    Symbol(String),
}

impl Constraint {
    /// Compares two arguments.
    pub fn between(left: (&str, usize), comparison: Comparison, right: (&str, usize)) -> Self {
        Self::linear([(1, left), (-1, right)], comparison, 0)
    }

    /// Compares an argument with a number.
    pub fn number(argument: (&str, usize), comparison: Comparison, number: i64) -> Self {
        Self::linear([(1, argument)], comparison, number)
    }

    /// Compares an argument with a symbol of its enumeration.
    pub fn symbol(argument: (&str, usize), comparison: Comparison, symbol: impl Into<String>) -> Self {
        Self { right: Right::Symbol(symbol.into()), ..Self::number(argument, comparison, 0) }
    }

    /// Compares a sum of multiples of arguments with a number.
    pub fn linear<'a>(
        terms: impl IntoIterator<Item = (i64, (&'a str, usize))>,
        comparison: Comparison,
        number: i64,
    ) -> Self {
        let terms = terms.into_iter().map(|(factor, (token, position))| (factor, token.to_owned(), position));
        Self { terms: terms.collect(), comparison, right: Right::Number(number) }
    }

    /// `token` gives what a name stands for, and the types of its parameters.
    pub(super) fn resolve<'a, Owner>(
        &self,
        types: &[ParameterType],
        place: Place,
        token: impl Fn(&str) -> Option<(Owner, &'a [ParameterTypeId])>,
    ) -> Result<model::Constraint<Owner>, BuildError> {
        let (mut terms, mut domain) = (Vec::new(), None);
        for (factor, name, position) in &self.terms {
            let (of, parameters) = token(name).ok_or_else(|| place.unknown(NameKind::Token, name))?;
            domain = parameters.get(*position).map(|id| &types[id.0].domain);
            terms.push((*factor, Argument { of, position: *position }));
        }
        let constant = match &self.right {
            Right::Number(number) => *number,
            Right::Symbol(symbol) => symbol_number(domain, symbol, place)?,
        };
        Ok(model::Constraint { terms, comparison: self.comparison, constant })
    }
}

pub(super) fn symbol_number(domain: Option<&Domain>, symbol: &str, place: Place) -> Result<i64, BuildError> {
    match domain {
        Some(Domain::Enumeration(symbols)) => Ok(place.find(NameKind::Symbol, symbol, symbols.iter())? as i64),
        Some(Domain::Range(..)) => symbol.parse().map_err(|_| place.unknown(NameKind::Symbol, symbol)),
        None => Err(place.unknown(NameKind::Symbol, symbol)),
    }
}
