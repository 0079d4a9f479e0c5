//! Tests of the built-in solver.

mod formulas;
mod globals;
mod limits;
mod planted;
