//! Explanations and best plans, on real solvers.

mod explaining;
mod optimizing;
mod random;
mod support;
