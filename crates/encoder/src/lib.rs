//! The bounded encoding of Cimatti, Micheli and Roveri, and their two algorithms over it.
//!
//! A problem becomes one formula: some choice of values and commanded times makes the requirements `Ψ` hold in every
//! outcome that the assumptions `Γ` allow. [`monolithic`] decides it with all the tokens that can matter,
//! [`incremental`] with more and more of them, and [`export`] writes it as SMT-LIB 2. `docs/encoding.md` has the
//! details.
//!
//! The problem must be free of defects. Plans are not validated here: this crate shares only the model and the solver
//! interface with the validator.

mod draft;
mod elimination;
mod encoding;
mod formula;
mod options;
mod strategy;
mod token_bound;

pub use options::{Options, Quantifiers};
pub use strategy::{export, incremental, incremental_full, monolithic, monolithic_full};
pub use token_bound::token_bound;
