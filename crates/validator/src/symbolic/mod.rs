//! The questions that take a solver. All are quantifier-free.

mod chooser;
mod existence;
mod outcomes;
mod refuter;

pub use chooser::Chooser;
pub use refuter::Refuter;
