//! Z3 in process, through the `z3` crate. The feature `link` turns it on.

#![cfg(feature = "link")]

mod driver;
mod translation;

pub use driver::EmbeddedZ3;
