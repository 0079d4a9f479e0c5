//! One scheduling model, and the solvers that decide it.
//!
//! A [`Model`] has Boolean, whole and real variables, formulas over them, and three global constraints: [`NoOverlap`],
//! [`Cumulative`] and [`Reservoir`]. Real variables are times, and are only ever compared by their differences.
//!
//! What a model *requires* may be used in a proof. What it *supposes* holds only while its [`Guess`] is made, and a
//! [`Search`] gives a [`Refutation`] only where no guess had a part in the failure.

mod builtin;
mod engine;
mod global;
mod implicant;
mod model;
mod search;
mod smt;

pub use builtin::{BuiltIn, Rational};
pub use global::{Activity, Change, Cumulative, Load, NoOverlap, Reservoir};
pub use implicant::Implicant;
pub use model::{Constraint, Guess, Model, Source, as_difference};
pub use search::{Effort, Outcome, Refutation, Search};
