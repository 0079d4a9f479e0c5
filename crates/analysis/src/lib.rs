//! Says why a problem has no plan, and finds the best plan of one that has.
//!
//! Both put many questions to the planner, as a black box. Every plan that they return or rely on has passed the
//! validator, and a question that stays open is never taken for a verdict. `docs/explain.md` and `docs/optimize.md`
//! give the arguments.

mod analyst;
mod explain;
mod findings;
mod numbers;
mod optimize;
mod patience;
mod reward;
mod sifting;

pub use analyst::{Analyst, Doubt};
pub use explain::{
    Cause, Conflict, Diagnosis, ExplainOptions, Explanation, Extremes, Granularity, Member, Narrowing, members,
    narrowed, restricted, shortened,
};
pub use findings::{Demand, Finding, Fit, Occurrence};
pub use optimize::{Best, Objective, Optimum, Standing};
pub use reward::{Cost, Selection, Tradeoff, Tradeoffs};
