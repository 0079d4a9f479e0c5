//! Groups of flags that several commands share.

mod limits;
mod objective;
mod output;
mod problem;
pub mod quantities;
mod solver;
mod strategy;

pub use limits::LimitOptions;
pub use objective::ObjectiveOptions;
pub use output::OutputOptions;
pub use problem::{ProblemOptions, horizon, read_source};
pub use quantities::count;
pub use solver::{AnySmtSolver, PREFERENCE, SolverName, SolverOptions, first_found};
pub use strategy::{EncodingFlags, StrategyName, StrategyOptions};
