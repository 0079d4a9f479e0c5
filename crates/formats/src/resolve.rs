//! From names to ids: what the JSON and DDL readers share.

mod catalog;
mod scope;
mod sharing;
mod statement;

pub(crate) use catalog::{Catalog, Component, Sort, constant};
pub(crate) use scope::{ArgumentSyntax, Atom, ConstraintSyntax, Scope, Term};
pub(crate) use statement::{Call, PatternSyntax, RelationSyntax, StatementSyntax};
use strongline_model::{Interval, Number, Origin};

use crate::reporter::Reporter;

/// The interval with these bounds, unless they are reversed.
pub(crate) fn interval(
    low: Option<Number>,
    high: Option<Number>,
    origin: &Origin,
    reporter: &mut Reporter,
) -> Option<Interval> {
    let interval = Interval { low, high };
    if interval.is_empty() {
        let message = format!("the interval {interval} is reversed");
        reporter.error(origin, message).help("the lower bound comes first, and may not be above the upper one");
        return None;
    }
    Some(interval)
}

/// The duration of a value: an absent lower bound is 0.
pub(crate) fn duration(written: Interval) -> Interval {
    Interval { low: written.low.or(Some(Number::ZERO)), high: written.high }
}

pub(crate) fn number(text: &str, origin: &Origin, reporter: &mut Reporter) -> Option<Number> {
    text.parse().map_err(|cause| _ = reporter.error(origin, format!("cannot read this number: {cause}"))).ok()
}

pub(crate) fn integer(number: &Number, origin: &Origin, reporter: &mut Reporter) -> Option<i64> {
    number
        .to_i64()
        .or_else(|| reporter.fail(origin, format!("expected a whole number that fits in 64 bits, found {number}")))
}

pub(crate) fn horizon(number: Number, origin: &Origin, reporter: &mut Reporter) -> Option<Number> {
    if !number.is_positive() {
        return reporter.fail(origin, strongline_model::DefectKind::HorizonNotPositive(number).to_string());
    }
    Some(number)
}

pub(crate) fn wrong_arity(value: &str, expected: usize, found: usize) -> String {
    format!("`{value}` takes {expected} argument{}, and here it has {found}", if expected == 1 { "" } else { "s" })
}
