//! Strong plans for timelines with temporal uncertainty.
//!
//! A strong plan gives a time to every command, and meets every goal and rule however long the uncontrollable
//! activities turn out to take. [Build](build) or [read](read_files) a [`Problem`], and hand it to a [`Planner`].
//!
//! ```
//! use std::time::Duration;
//! use strongline::build::{Pattern, ProblemBuilder, Statement, Synchronization, Timeline, Value};
//! use strongline::{Planner, RelationKind::During};
//!
//! let sky = Timeline::new("Sky")
//!     .value(Value::new("Hidden", 10..=12).uncontrollable().next(["Visible"]))
//!     .value(Value::new("Visible", 10..=11).uncontrollable().next(["Hidden"]));
//! let radio = Timeline::new("Radio")
//!     .value(Value::new("Idle", 1..).next(["Send"]))
//!     .value(Value::new("Send", 8..=8).next(["Idle"]));
//! let in_view = Statement::new().token("w", Pattern::of("Sky", "Visible")).relation("self", During, "w");
//! let problem = ProblemBuilder::new(30).timeline(sky).timeline(radio)
//!     .synchronization("in view", Synchronization::when("Radio", "Send", in_view))
//!     .fact("start", Pattern::of("Sky", "Hidden").start(0..=0))
//!     .fact("goal", Pattern::of("Radio", "Send"))
//!     .build()?;
//!
//! let solution = Planner::default().timeout(Duration::from_secs(60)).solve(&problem)?;
//! let idle = &solution.plan().ok_or("no plan")?.timelines[1].tokens[0];
//! assert_eq!(idle.commanded_end, Some(12.into())); // Only [12, 20] is in view in every outcome.
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Times are exact rationals. Every plan has passed an independent validator, and `no-plan` rests on a proof.
//! Nothing here prints: logs go to [`tracing`](https://docs.rs/tracing), and [`report`] turns results into text.
//!
//! The default planner has its own solver. See [`solvers`] for SMT solvers, as child processes or embedded, and [`smt`]
//! to bring your own.

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;

pub mod build;
mod error;
mod export;
mod planner;
pub mod solvers;
mod stack;
mod strategy;

pub use error::Error;
pub use export::export;
pub use planner::{Planner, Solution};
pub use strategy::Strategy;
pub use strongline_analysis as analysis;
pub use strongline_encoder::{Options as EncodingOptions, Quantifiers};
pub use strongline_formats::{self as formats, read_files, read_request_files};
pub use strongline_model::*;
pub use strongline_planner::Options as SearchOptions;
pub use strongline_report as report;
pub use strongline_smt::{
    self as smt, Budget, Cancellation, Halt, Monitor, Solver, SolverError, SolverFault, Statistics,
};
pub use strongline_validator::{self as validator, Margin, Validation};
