//! Exact rational numbers.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};
use std::str::FromStr;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// An exact rational number of any size.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(RBig);

/// Why a text is not a [`Number`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The text is not an integer, a decimal or a fraction.
    #[error("expected a number such as 12, 0.25 or 1/3")]
    Malformed,
    /// The fraction has no value.
    #[error("the denominator is zero")]
    ZeroDenominator,
    /// The text is longer than [`Number::MAX_DIGITS`].
    #[error("a number may have at most {} digits", Number::MAX_DIGITS)]
    TooManyDigits,
    /// The exponent is beyond [`Number::MAX_EXPONENT`].
    #[error("an exponent may be at most {} either way", Number::MAX_EXPONENT)]
    ExponentTooLarge,
}

impl Number {
    /// The number 0.
    pub const ZERO: Self = Self(RBig::ZERO);
    /// The number 1.
    pub const ONE: Self = Self(RBig::ONE);
    /// The most digits that parsing takes.
    pub const MAX_DIGITS: usize = 4000;
    /// The largest decimal exponent that parsing takes.
    pub const MAX_EXPONENT: u32 = 400;

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// Whether this is below 0.
    pub fn is_negative(&self) -> bool {
        *self.0.numerator() < IBig::ZERO
    }

    /// Whether this is above 0.
    pub fn is_positive(&self) -> bool {
        *self.0.numerator() > IBig::ZERO
    }

    /// Whether this is a whole number.
    pub fn is_integer(&self) -> bool {
        self.0.denominator().is_one()
    }

    /// The numerator in lowest terms, which carries the sign.
    pub fn numerator(&self) -> Self {
        Self(self.0.numerator().clone().into())
    }

    /// The denominator in lowest terms.
    pub fn denominator(&self) -> Self {
        Self(self.0.denominator().clone().into())
    }

    /// The distance from 0.
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The greatest whole number that is not above this.
    pub fn floor(&self) -> Self {
        Self(self.0.floor().into())
    }

    /// The least whole number that is not below this.
    pub fn ceil(&self) -> Self {
        Self(self.0.ceil().into())
    }

    /// This as an `i64`, if it is whole and fits.
    pub fn to_i64(&self) -> Option<i64> {
        self.is_integer().then(|| i64::try_from(self.0.numerator()).ok()).flatten()
    }

    /// The nearest float. For drawing only: no verdict may depend on it.
    pub fn approximate(&self) -> f64 {
        self.0.to_f64().value()
    }

    /// The exact decimal spelling, where there is a finite one.
    pub fn to_decimal(&self) -> Option<String> {
        if self.is_integer() {
            return Some(self.0.numerator().to_string());
        }
        let twos = self.0.denominator().trailing_zeros().unwrap_or(0);
        let mut rest = self.0.denominator() >> twos;
        let fives = rest.remove(&UBig::from(5u8)).unwrap_or(0);
        if !rest.is_one() {
            return None;
        }
        let places = twos.max(fives);
        let scaled = (self.abs().0 * UBig::from(10u8).pow(places)).numerator().to_string();
        let digits = "0".repeat((places + 1).saturating_sub(scaled.len())) + &scaled;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        Some(format!("{}{whole}.{fraction}", if self.is_negative() { "-" } else { "" }))
    }
}

fn parse_decimal(text: &str) -> Result<RBig, NumberError> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = unsigned(mantissa).split_once('.').unwrap_or((unsigned(mantissa), ""));
    let digits = format!("{whole}{fraction}");
    if !all_digits(&digits) || !all_digits(unsigned(exponent)) {
        return Err(NumberError::Malformed);
    }
    let power = unsigned(exponent).parse::<u32>().ok().filter(|power| *power <= Number::MAX_EXPONENT);
    let scale = RBig::from(UBig::from(10u8).pow(power.ok_or(NumberError::ExponentTooLarge)? as usize));
    let numerator = IBig::from_str(&digits).map_err(|_| NumberError::Malformed)?;
    let size = RBig::from_parts(numerator, UBig::from(10u8).pow(fraction.len()));
    let size = if exponent.starts_with('-') { size / scale } else { size * scale };
    Ok(if mantissa.starts_with('-') { -size } else { size })
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl FromStr for Number {
    type Err = NumberError;

    /// Reads `12`, `-0.25`, `1e3` or `1/3`, exactly.
    fn from_str(text: &str) -> Result<Self, NumberError> {
        if text.bytes().filter(u8::is_ascii_digit).count() > Self::MAX_DIGITS {
            return Err(NumberError::TooManyDigits);
        }
        let Some((above, below)) = text.split_once('/') else { return parse_decimal(text.trim()).map(Self) };
        let (above, below) = (parse_decimal(above.trim())?, parse_decimal(below.trim())?);
        if below.is_zero() { Err(NumberError::ZeroDenominator) } else { Ok(Self(above / below)) }
    }
}

impl fmt::Display for Number {
    /// Writes a decimal where that is exact, and a fraction elsewhere.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.to_decimal().unwrap_or_else(|| self.0.to_string()))
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Number {
            fn from(integer: $integer) -> Self {
                Self(integer.into())
            }
        }
    )*};
}
from_integers!(i32, i64, i128, u32, u64, usize);

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        operators!(@one $operator $method, Number, Number);
        operators!(@one $operator $method, Number, &Number);
        operators!(@one $operator $method, &Number, Number);
        operators!(@one $operator $method, &Number, &Number);
    )*};
    (@one $operator:ident $method:ident, $left:ty, $right:ty) => {
        impl $operator<$right> for $left {
            type Output = Number;
            fn $method(self, other: $right) -> Number {
                Number((&self.0).$method(&other.0))
            }
        }
    };
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl AddAssign<&Number> for Number {
    fn add_assign(&mut self, other: &Number) {
        self.0 += &other.0;
    }
}

impl SubAssign<&Number> for Number {
    fn sub_assign(&mut self, other: &Number) {
        self.0 -= &other.0;
    }
}

impl Neg for Number {
    type Output = Number;
    fn neg(self) -> Number {
        Number(-self.0)
    }
}

impl Neg for &Number {
    type Output = Number;
    fn neg(self) -> Number {
        -self.clone()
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
    fn reads_and_writes_exactly() {
        let spellings =
            [("12", "12"), ("-0.050", "-0.05"), ("2/6", "1/3"), ("-1/3", "-1/3"), ("25e-3", "0.025"), ("1E+2", "100")];
        for (text, shown) in spellings {
            assert_eq!(text.parse::<Number>().unwrap().to_string(), shown);
        }
    }

    #[test]
    fn names_the_cause_of_a_bad_number() {
        for text in ["", ".", "1e", "--1", "1_0", "0x10", "1/2/3", "NaN"] {
            assert_eq!(text.parse::<Number>(), Err(NumberError::Malformed), "{text}");
        }
        assert_eq!("1/0".parse::<Number>(), Err(NumberError::ZeroDenominator));
        assert_eq!("1e99999999999".parse::<Number>(), Err(NumberError::ExponentTooLarge));
        assert_eq!("9".repeat(Number::MAX_DIGITS + 1).parse::<Number>(), Err(NumberError::TooManyDigits));
    }
}
