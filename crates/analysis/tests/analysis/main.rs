//! Explanations and best plans, on real solvers.

mod causes;
mod explaining;
mod optimizing;
mod random;
mod rewards;
mod support;
