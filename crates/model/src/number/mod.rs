//! Exact rational numbers.

mod text;

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use dashu_ratio::RBig;

pub use text::NumberError;

/// An exact rational number of any size.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Form);

/// Nearly every number is small, and much faster so. Each has just one form.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    /// A numerator and a positive denominator in lowest terms. No sum of two products of them overflows an `i128`.
    Small(i64, i64),
    Big(Box<RBig>),
}

impl Number {
    /// The number 0.
    pub const ZERO: Self = Self(Form::Small(0, 1));
    /// The number 1.
    pub const ONE: Self = Self(Form::Small(1, 1));

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    /// Whether this is below 0.
    pub fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    /// Whether this is above 0.
    pub fn is_positive(&self) -> bool {
        *self > Self::ZERO
    }

    /// Whether this is a whole number.
    pub fn is_integer(&self) -> bool {
        self.denominator() == Self::ONE
    }

    /// The numerator in lowest terms, which carries the sign.
    pub fn numerator(&self) -> Self {
        self * self.denominator()
    }

    /// The denominator in lowest terms.
    pub fn denominator(&self) -> Self {
        match &self.0 {
            Form::Small(_, below) => (*below).into(),
            Form::Big(big) => Self::from_big(big.denominator().clone().into()),
        }
    }

    /// The distance from 0.
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The greatest whole number that is not above this.
    pub fn floor(&self) -> Self {
        match &self.0 {
            Form::Small(above, below) => above.div_euclid(*below).into(),
            Form::Big(big) => Self::from_big(big.floor().into()),
        }
    }

    /// The least whole number that is not below this.
    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// The least of the fractions with the least denominator in `[low, high]`, where `0 <= low <= high`.
    pub fn simplest_between(mut low: Self, mut high: Self) -> Self {
        let mut wholes = Vec::new();
        while low < high && low.ceil() > high {
            let whole = low.floor();
            (low, high) = (Self::ONE / (high - &whole), Self::ONE / (low - &whole));
            wholes.push(whole);
        }
        let innermost = if low < high { low.ceil() } else { low };
        wholes.into_iter().rev().fold(innermost, |rest, whole| whole + Self::ONE / rest)
    }

    /// This as an `i64`, if it is whole and fits.
    pub fn to_i64(&self) -> Option<i64> {
        if let Form::Small(whole, 1) = self.0 { Some(whole) } else { None }
    }

    /// The nearest float. For drawing only: no verdict may depend on it.
    pub fn approximate(&self) -> f64 {
        self.big().to_f64().value()
    }

    fn small(&self) -> Option<(i128, i128)> {
        if let Form::Small(above, below) = self.0 { Some((above.into(), below.into())) } else { None }
    }

    fn big(&self) -> RBig {
        match &self.0 {
            Form::Small(above, below) => RBig::from_parts((*above).into(), below.unsigned_abs().into()),
            Form::Big(big) => RBig::clone(big),
        }
    }

    fn from_big(big: RBig) -> Self {
        match (i64::try_from(big.numerator()), i64::try_from(big.denominator())) {
            (Ok(above), Ok(below)) => Self(Form::Small(above, below)),
            _ => Self(Form::Big(Box::new(big))),
        }
    }

    #[inline]
    fn fraction(above: i128, below: i128) -> Self {
        match (i64::try_from(above), i64::try_from(below)) {
            (Ok(whole), Ok(1)) => Self(Form::Small(whole, 1)),
            (Ok(above), Ok(below @ 2..)) => {
                let (mut divisor, mut rest) = (below, above.rem_euclid(below));
                while rest != 0 {
                    (divisor, rest) = (rest, divisor % rest);
                }
                Self(Form::Small(above / divisor, below / divisor))
            }
            _ => Self::from_big(RBig::from(above) / RBig::from(below)),
        }
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.small(), other.small()) {
            (Some((a, b)), Some((c, d))) => (a * d).cmp(&(c * b)),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Number {
            #[inline]
            fn from(integer: $integer) -> Self {
                Self::fraction(integer as i128, 1)
            }
        }
    )*};
}
from_integers!(i32, i64, i128, u32, u64, usize);

/// An operator for owned and borrowed numbers, given what it makes of two small fractions.
macro_rules! operator {
    ($operator:ident $method:ident $small:expr) => {
        operator!(@for Number, Number: $operator $method $small);
        operator!(@for Number, &Number: $operator $method $small);
        operator!(@for &Number, Number: $operator $method $small);
        operator!(@for &Number, &Number: $operator $method $small);
    };
    (@for $left:ty, $right:ty: $operator:ident $method:ident $small:expr) => {
        impl $operator<$right> for $left {
            type Output = Number;
            #[inline]
            fn $method(self, other: $right) -> Number {
                match self.small().zip(other.small()).map($small) {
                    Some((above, below)) => Number::fraction(above, below),
                    None => Number::from_big(self.big().$method(other.big())),
                }
            }
        }
    };
}
operator!(Add add |((a, b), (c, d))| (a * d + c * b, b * d));
operator!(Sub sub |((a, b), (c, d))| (a * d - c * b, b * d));
operator!(Mul mul |((a, b), (c, d))| (a * c, b * d));
operator!(Div div |((a, b), (c, d))| if c < 0 { (-a * d, -b * c) } else { (a * d, b * c) });

impl AddAssign<&Number> for Number {
    #[inline]
    fn add_assign(&mut self, other: &Number) {
        *self = &*self + other;
    }
}

impl SubAssign<&Number> for Number {
    #[inline]
    fn sub_assign(&mut self, other: &Number) {
        *self = &*self - other;
    }
}

impl Neg for Number {
    type Output = Number;
    #[inline]
    fn neg(self) -> Number {
        Number::ZERO - self
    }
}

impl Neg for &Number {
    type Output = Number;
    #[inline]
    fn neg(self) -> Number {
        Number::ZERO - self
    }
}

impl Sum for Number {
    fn sum<I: Iterator<Item = Number>>(numbers: I) -> Number {
        numbers.fold(Number::ZERO, |total, number| total + number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_simplest_fraction() {
        for case in [["0", "1", "0"], ["0.3", "0.34", "1/3"], ["3.14", "3.15", "22/7"], ["0.7", "0.7", "0.7"]] {
            let [low, high, simplest] = case.map(|text| text.parse::<Number>().unwrap());
            assert_eq!(Number::simplest_between(low, high), simplest);
        }
    }

    #[test]
    fn small_numbers_behave_as_big_ones_at_every_edge() {
        let edge = i128::from(i64::MAX);
        let parts = [0, 1, -1, 2, -3, 6, 1 << 32, edge - 1, edge, edge + 1, -edge, -edge - 1, -edge - 2];
        let fractions =
            parts.iter().flat_map(|&above| parts[1..].iter().map(move |&below| RBig::from(above) / RBig::from(below)));
        let numbers: Vec<(Number, RBig)> = fractions.map(|big| (Number::from_big(big.clone()), big)).collect();
        for (a, big_a) in &numbers {
            assert_eq!(-a, Number::from_big(-big_a.clone()));
            assert_eq!(a.floor(), Number::from_big(big_a.floor().into()));
            assert_eq!(a.ceil(), Number::from_big(big_a.ceil().into()));
            assert_eq!(a.numerator(), Number::from_big(big_a.numerator().clone().into()));
            for (b, big_b) in &numbers {
                assert_eq!(a.cmp(b), big_a.cmp(big_b));
                assert_eq!(a + b, Number::from_big(big_a + big_b));
                assert_eq!(a - b, Number::from_big(big_a - big_b));
                assert_eq!(a * b, Number::from_big(big_a * big_b));
                assert!(b.is_zero() || a / b == Number::from_big(big_a / big_b));
            }
        }
    }
}
