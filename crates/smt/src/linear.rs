//! Linear sums of numeric variables.

use std::ops::{Add, Mul, Neg, Sub};

use strongline_model::{Comparison, Interval, Number};

use crate::{Sign, Sort, Term, Variable};

/// A constant plus multiples of variables, in a normal form: variables in order, and none with a factor of 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    terms: Vec<(Variable, Number)>,
    constant: Number,
}

impl Linear {
    /// Each variable with its factor.
    pub fn terms(&self) -> &[(Variable, Number)] {
        &self.terms
    }

    /// The part without a variable.
    pub fn constant(&self) -> &Number {
        &self.constant
    }

    /// The value, if there is no variable.
    pub fn as_constant(&self) -> Option<&Number> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// The factor of `variable`, if it occurs.
    pub fn factor(&self, variable: &Variable) -> Option<&Number> {
        self.terms.binary_search_by(|(own, _)| own.cmp(variable)).ok().map(|index| &self.terms[index].1)
    }

    /// Whether every variable is a whole number.
    pub fn is_whole(&self) -> bool {
        self.terms.iter().all(|(variable, _)| variable.sort() == Sort::Integer)
    }

    /// The least positive whole multiple in which every factor and the constant are whole. It has the same sign.
    pub fn without_fractions(&self) -> Linear {
        let numbers = self.terms.iter().map(|(_, factor)| factor).chain([&self.constant]);
        self * &numbers.fold(Number::ONE, |scale, number| (number * &scale).denominator() * scale)
    }

    /// `self <= other`
    pub fn at_most(&self, other: impl Into<Linear>) -> Term {
        Term::compare(self - other, Sign::NotPositive)
    }

    /// `self >= other`
    pub fn at_least(&self, other: impl Into<Linear>) -> Term {
        other.into().at_most(self)
    }

    /// `self < other`
    pub fn below(&self, other: impl Into<Linear>) -> Term {
        Term::compare(self - other, Sign::Negative)
    }

    /// `self > other`
    pub fn above(&self, other: impl Into<Linear>) -> Term {
        other.into().below(self)
    }

    /// `self = other`
    pub fn equals(&self, other: impl Into<Linear>) -> Term {
        Term::compare(self - other, Sign::Zero)
    }

    /// `self` stands in `comparison` to `other`.
    pub fn compared(&self, comparison: Comparison, other: impl Into<Linear>) -> Term {
        match comparison {
            Comparison::Equal => self.equals(other),
            Comparison::NotEqual => !self.equals(other),
            Comparison::Less => self.below(other),
            Comparison::AtMost => self.at_most(other),
            Comparison::Greater => self.above(other),
            Comparison::AtLeast => self.at_least(other),
        }
    }

    /// `self` lies within `bounds`.
    pub fn within(&self, bounds: &Interval) -> Term {
        let low = bounds.low.iter().map(|low| self.at_least(low));
        Term::all(low.chain(bounds.high.iter().map(|high| self.at_most(high))))
    }
}

impl From<Number> for Linear {
    fn from(constant: Number) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl From<&Number> for Linear {
    fn from(constant: &Number) -> Self {
        constant.clone().into()
    }
}

impl From<i64> for Linear {
    fn from(constant: i64) -> Self {
        Number::from(constant).into()
    }
}

impl From<&Variable> for Linear {
    fn from(variable: &Variable) -> Self {
        Self { terms: vec![(variable.clone(), Number::ONE)], constant: Number::ZERO }
    }
}

impl From<&Linear> for Linear {
    fn from(linear: &Linear) -> Self {
        linear.clone()
    }
}

impl<Other: Into<Linear>> Add<Other> for Linear {
    type Output = Linear;
    fn add(mut self, other: Other) -> Linear {
        let other = other.into();
        self.constant += &other.constant;
        for (variable, factor) in other.terms {
            match self.terms.binary_search_by(|(own, _)| own.cmp(&variable)) {
                Err(index) => self.terms.insert(index, (variable, factor)),
                Ok(index) => {
                    self.terms[index].1 += &factor;
                    if self.terms[index].1.is_zero() {
                        self.terms.remove(index);
                    }
                }
            }
        }
        self
    }
}

impl<Other: Into<Linear>> Add<Other> for &Linear {
    type Output = Linear;
    fn add(self, other: Other) -> Linear {
        self.clone() + other
    }
}

impl<Other: Into<Linear>> Sub<Other> for Linear {
    type Output = Linear;
    fn sub(self, other: Other) -> Linear {
        self + -other.into()
    }
}

impl<Other: Into<Linear>> Sub<Other> for &Linear {
    type Output = Linear;
    fn sub(self, other: Other) -> Linear {
        self.clone() - other
    }
}

impl Neg for Linear {
    type Output = Linear;
    fn neg(self) -> Linear {
        let terms = self.terms.into_iter().map(|(variable, factor)| (variable, -factor));
        Linear { terms: terms.collect(), constant: -self.constant }
    }
}

impl Mul<&Number> for &Linear {
    type Output = Linear;
    fn mul(self, scale: &Number) -> Linear {
        if scale.is_zero() {
            return Linear::default();
        }
        let terms = self.terms.iter().map(|(variable, factor)| (variable.clone(), factor * scale));
        Linear { terms: terms.collect(), constant: &self.constant * scale }
    }
}

impl std::iter::Sum for Linear {
    fn sum<I: Iterator<Item = Linear>>(parts: I) -> Linear {
        parts.fold(Linear::default(), Add::add)
    }
}
