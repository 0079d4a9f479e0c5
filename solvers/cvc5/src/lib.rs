//! cvc5 in process, through `cvc5-sys`. The feature `link` turns it on.

#![cfg(feature = "link")]

mod driver;
#[allow(unsafe_code, reason = "this module is the boundary to cvc5's C interface")]
mod library;

pub use driver::EmbeddedCvc5;
