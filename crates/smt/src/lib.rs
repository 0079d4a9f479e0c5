//! SMT-LIB 2 terms, and the interface between Strongline and a solver.
//!
//! A driver implements [`Backend`], and a [`Solver`] that starts one. Everything else talks to a [`Session`].

mod assignment;
mod backend;
mod budget;
pub mod conformance;
mod linear;
mod recording;
mod run;
mod session;
pub mod smtlib;
mod stack;
mod term;
mod threaded;
mod variable;

pub use assignment::{Assignment, Constant};
pub use backend::{Answer, Backend, Halt, Literal, Logic, Solver, SolverError, SolverFault};
pub use budget::{Budget, Cancellation};
pub use linear::Linear;
pub use recording::Recording;
pub use run::{Monitor, Phase, Run, Statistics};
pub use session::Session;
pub use stack::stack_bytes;
pub use term::{Node, Quantifier, Sign, Term};
pub use threaded::Threaded;
pub use variable::{Sort, Variable, Variables};
