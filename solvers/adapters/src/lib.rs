//! Turns an `easy_smt::Context` or an `rsmt2::Solver` into a Strongline solver.
//!
//! The two are also the worked examples of writing a driver:
//!
//! - `EasySmt` implements [`Backend`](strongline_smt::Backend) method by method.
//! - `Rsmt2` only carries text, and leaves the rest to a [`Dialogue`](strongline_smt::smtlib::Dialogue).
//!
//! Both crates wait for a reply with no deadline, so both drivers run behind
//! [`Threaded`](strongline_smt::Threaded), which returns when the budget ends. Both also hide their child process,
//! which then works on until its check is over: give it a time limit of its own, as the examples do.

#[cfg(feature = "easy-smt")]
mod easy;
#[cfg(feature = "rsmt2")]
mod rsmt;

#[cfg(feature = "easy-smt")]
pub use easy::EasySmt;
#[cfg(feature = "rsmt2")]
pub use rsmt::Rsmt2;
