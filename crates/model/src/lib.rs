//! Timeline problems, plans and exact numbers. No I/O and no solver.
//!
//! `docs/semantics.md` says what these types mean.

mod anchors;
mod defects;
mod distances;
mod full_plan;
mod interval;
mod margin;
mod number;
mod parameter;
mod plan;
mod problem;
mod proof;
mod relation;
mod request;
mod resource;
mod rewards;
mod rule;
mod schedule;
pub mod timing;
mod verdict;

pub use defects::{Defect, DefectKind};
pub use full_plan::{FullPlan, Moment, TimedUse};
pub use interval::Interval;
pub use number::{Number, NumberError};
pub use parameter::{Argument, Comparison, Constraint, Domain, Neighbour, ParameterType, ParameterTypeId};
pub use plan::{Outcome, Plan, Span, TimelinePlan, Token, TokenId, Use, UseOwner};
pub use problem::{
    Boundary, Control, Observation, Origin, Problem, Timeline, TimelineId, TimelineKind, Transition, Value, ValueId,
};
pub use proof::{Confirmation, Formulation, Proof};
pub use relation::{Difference, Point, Relation, RelationKind, Side};
pub use request::Request;
pub use resource::{Effect, Resource, ResourceId, ResourceKind};
pub use rewards::OptionalGoal;
pub use rule::{Fact, Pattern, RuleId, Statement, Subject, Synchronization, Target, Tie};
pub use schedule::{Command, TokenWindows, observed_ends};
pub use verdict::{Decision, Limit, Verdict};
