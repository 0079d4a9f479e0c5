//! Limits on input. Past one, reading stops with an error that names it.
//!
//! Numbers are limited by [`Number::MAX_DIGITS`](strongline_model::Number::MAX_DIGITS) and
//! [`Number::MAX_EXPONENT`](strongline_model::Number::MAX_EXPONENT).

use strongline_model::Verdict;

/// The most bytes in one file.
pub const FILE_BYTES: usize = 32 << 20;
/// How deep JSON lists and objects may nest.
pub const NESTING: usize = 64;
/// The most JSON values, or DDL words and signs, in one file.
pub const FILE_ITEMS: usize = 4_000_000;
/// The most characters in a name.
pub const NAME_LENGTH: usize = 500;
/// The most values, transitions, parameters and constraint terms, with a DDL type counted for each of its components.
pub const MODEL_SIZE: usize = 1_000_000;
/// The most tokens in a plan, or in a list of observations.
pub const TOKENS: usize = 200_000;
/// The most errors reported in one pass.
pub const ERRORS: usize = 30;
/// The most warnings and notes reported in one pass.
pub const WARNINGS: usize = 100;

/// The limit on size for which [`read_plan`](crate::read_plan) would refuse `result`, the text written for `verdict`.
pub fn passed_by_result(verdict: &Verdict, result: &str) -> Option<String> {
    let Verdict::Plan(plan) = verdict else { return None };
    if plan.each_token().count() > TOKENS {
        Some(format!("the limit of {TOKENS} tokens"))
    } else if result.len() > FILE_BYTES {
        Some(format!("the limit of {} MiB", FILE_BYTES >> 20))
    } else {
        (json_values(result) > FILE_ITEMS).then(|| format!("the limit of {FILE_ITEMS} values"))
    }
}

/// Counts without building a tree: each value but the outermost follows a comma, or is the first between brackets.
fn json_values(text: &str) -> usize {
    let (mut count, mut previous) = (1, b' ');
    let mut bytes = text.bytes().filter(|byte| !byte.is_ascii_whitespace());
    while let Some(byte) = bytes.next() {
        count += usize::from(byte == b',' || (b"[{".contains(&previous) && !b"]}".contains(&byte)));
        previous = byte;
        while byte == b'"' && bytes.find(|inner| b"\"\\".contains(inner)) == Some(b'\\') {
            bytes.next();
        }
    }
    count
}

#[test]
fn values_are_counted_outside_strings() {
    assert_eq!(json_values(r#"{"a,[": [1, [], "\", [\\"], "b": {}}"#), 6);
}
