//! Closed intervals whose bounds may be absent.

use std::fmt;
use std::ops::{RangeFrom, RangeInclusive, RangeToInclusive};

use crate::Number;

/// The closed interval `[low, high]`. An absent bound is no limit.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval {
    /// The least member.
    pub low: Option<Number>,
    /// The greatest member.
    pub high: Option<Number>,
}

impl Interval {
    /// Every number.
    pub const ALL: Self = Self { low: None, high: None };
    /// `[0, inf]`.
    pub const NON_NEGATIVE: Self = Self { low: Some(Number::ZERO), high: None };
    /// `[0, 0]`.
    pub const ZERO: Self = Self { low: Some(Number::ZERO), high: Some(Number::ZERO) };

    /// `[low, high]`.
    pub fn new(low: impl Into<Number>, high: impl Into<Number>) -> Self {
        Self { low: Some(low.into()), high: Some(high.into()) }
    }

    /// `[low, inf]`.
    pub fn at_least(low: impl Into<Number>) -> Self {
        Self { low: Some(low.into()), high: None }
    }

    /// `[-inf, high]`.
    pub fn at_most(high: impl Into<Number>) -> Self {
        Self { low: None, high: Some(high.into()) }
    }

    /// `[number, number]`.
    pub fn exactly(number: impl Into<Number>) -> Self {
        let number = number.into();
        Self::new(number.clone(), number)
    }

    /// Whether the bounds are reversed.
    pub fn is_empty(&self) -> bool {
        matches!((&self.low, &self.high), (Some(low), Some(high)) if low > high)
    }

    /// The only member, if there is just one.
    pub fn single(&self) -> Option<&Number> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    /// The lower bound as a time or duration, which is never negative.
    pub fn least(&self) -> Number {
        self.low.clone().unwrap_or_default().max(Number::ZERO)
    }

    /// `high - low`, where both are present.
    pub fn width(&self) -> Option<Number> {
        Some(self.high.as_ref()? - self.low.as_ref()?)
    }

    /// Whether `number` is a member.
    pub fn contains(&self, number: &Number) -> bool {
        self.low.as_ref().is_none_or(|low| low <= number) && self.high.as_ref().is_none_or(|high| number <= high)
    }

    /// Whether both bounds of `other` lie within these.
    pub fn encloses(&self, other: &Self) -> bool {
        self.intersection(other) == *other
    }

    /// The members of both.
    pub fn intersection(&self, other: &Self) -> Self {
        Self {
            low: self.low.iter().chain(&other.low).max().cloned(),
            high: self.high.iter().chain(&other.high).min().cloned(),
        }
    }

    /// Every sum of a member of each.
    pub fn plus(&self, other: &Self) -> Self {
        let add = |a: &Option<Number>, b: &Option<Number>| Some(a.as_ref()? + b.as_ref()?);
        Self { low: add(&self.low, &other.low), high: add(&self.high, &other.high) }
    }

    /// Every member of this less a member of `other`.
    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    /// The mirror image about 0.
    pub fn negated(&self) -> Self {
        Self { low: self.high.as_ref().map(|high| -high), high: self.low.as_ref().map(|low| -low) }
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |bound: &Option<Number>, absent: &str| bound.as_ref().map_or(absent.to_owned(), Number::to_string);
        out.pad(&format!("[{}, {}]", spell(&self.low, "-inf"), spell(&self.high, "inf")))
    }
}

impl<T: Into<Number>> From<RangeInclusive<T>> for Interval {
    fn from(range: RangeInclusive<T>) -> Self {
        let (low, high) = range.into_inner();
        Self::new(low, high)
    }
}

impl<T: Into<Number>> From<RangeFrom<T>> for Interval {
    fn from(range: RangeFrom<T>) -> Self {
        Self::at_least(range.start)
    }
}

impl<T: Into<Number>> From<RangeToInclusive<T>> for Interval {
    fn from(range: RangeToInclusive<T>) -> Self {
        Self::at_most(range.end)
    }
}
