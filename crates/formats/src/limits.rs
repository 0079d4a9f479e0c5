//! Limits on input. Past one, reading stops with an error that names it.
//!
//! Numbers are limited by [`Number::MAX_DIGITS`](strongline_model::Number::MAX_DIGITS) and
//! [`Number::MAX_EXPONENT`](strongline_model::Number::MAX_EXPONENT).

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
