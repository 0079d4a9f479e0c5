//! Numbers as text.

use std::fmt;
use std::str::FromStr;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::Number;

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
    /// The most digits that parsing takes.
    pub const MAX_DIGITS: usize = 4000;
    /// The largest decimal exponent that parsing takes.
    pub const MAX_EXPONENT: u32 = 400;

    /// The exact decimal spelling, where there is a finite one.
    pub fn to_decimal(&self) -> Option<String> {
        let exact = self.big();
        if self.is_integer() {
            return Some(exact.numerator().to_string());
        }
        let twos = exact.denominator().trailing_zeros().unwrap_or(0);
        let mut rest = exact.denominator() >> twos;
        let fives = rest.remove(&UBig::from(5u8)).unwrap_or(0);
        if !rest.is_one() {
            return None;
        }
        let places = twos.max(fives);
        let scaled = (self.abs().big() * UBig::from(10u8).pow(places)).numerator().to_string();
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
        let Some((above, below)) = text.split_once('/') else { return parse_decimal(text.trim()).map(Self::from_big) };
        let (above, below) = (parse_decimal(above.trim())?, parse_decimal(below.trim())?);
        if below.is_zero() { Err(NumberError::ZeroDenominator) } else { Ok(Self::from_big(above / below)) }
    }
}

impl fmt::Display for Number {
    /// Writes a decimal where that is exact, and a fraction elsewhere.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.to_decimal().unwrap_or_else(|| self.big().to_string()))
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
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
