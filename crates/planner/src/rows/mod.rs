//! Every token of every timeline, as a row of slots.
//!
//! One encoding serves three ends: the exhaustive search, the timing of a filled-in skeleton, and the polishing of a
//! plan. They differ in what the slots leave open.

mod attempt;
mod choices;
mod clock;
mod extract;
mod fixed;
mod layout;
mod projection;
mod refine;
mod requirements;
mod resources;
mod search;
mod spans;
mod substitution;
mod witnesses;

pub use fixed::{Freedom, has_outcome};
pub use layout::{RowShape, Rows, Shape};
pub use search::search;
