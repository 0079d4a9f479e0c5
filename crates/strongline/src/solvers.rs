//! The solvers that come with Strongline.
//!
//! | solver | Cargo feature | what it is |
//! |---|---|---|
//! | [`BuiltIn`] | none | Strongline's own scheduling solver, and the default |
//! | [`ProcessSolver`] | none | Z3, cvc5, Yices, MathSAT or any other SMT-LIB 2 solver, over a pipe |
//! | `EmbeddedZ3` | `z3` | Z3 in process |
//! | `EmbeddedCvc5` | `cvc5` | cvc5 in process |
//! | `EasySmt` | `easy-smt` | an `easy_smt::Context` of yours |
//! | `Rsmt2` | `rsmt2` | an `rsmt2::Solver` of yours |

#[cfg(feature = "easy-smt")]
pub use strongline_adapters::EasySmt;
#[cfg(feature = "rsmt2")]
pub use strongline_adapters::Rsmt2;
#[cfg(feature = "cvc5")]
pub use strongline_cvc5::EmbeddedCvc5;
pub use strongline_process::*;
pub use strongline_schedule::BuiltIn;
#[cfg(feature = "z3")]
pub use strongline_z3::EmbeddedZ3;
