//! The shape of a result.

use schemars::JsonSchema;
use serde::Serialize;
use strongline_model::Boundary;

use super::{Argument, Bounds, Exact, effect_schema, one_of};
use crate::json::RESULT_FORMAT;

/// The answer to a problem. Commands may add sections of their own.
#[derive(Serialize, JsonSchema)]
#[schemars(title = "Strongline result", transform = super::sections::describe)]
pub(in crate::json) struct Result {
    #[schemars(extend("const" = RESULT_FORMAT))]
    pub format: &'static str,
    #[schemars(schema_with = "verdict_schema")]
    pub verdict: &'static str,
    /// The limit that was reached, where the verdict is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The horizon that the verdict is for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub horizon: Option<Exact>,
    /// The boundary mode that the verdict is for.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("enum" = Boundary::ALL.map(Boundary::name)))]
    pub boundary: Option<&'static str>,
    /// The tokens of a plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timelines: Option<Vec<Timeline>>,
    /// The time-triggered plan, in time order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub commands: Option<Vec<Command>>,
    /// The uses of resources. Where they are left out, validation works them out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uses: Option<Vec<Use>>,
    #[serde(flatten)]
    pub sections: serde_json::Map<String, serde_json::Value>,
}

fn verdict_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
    one_of(&["plan", "no-plan", "unknown"])
}

/// The tokens of one timeline, in order.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Timeline {
    pub name: String,
    /// When the first token starts.
    pub start: Exact,
    pub tokens: Vec<Token>,
}

/// One occurrence of a value.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Token {
    pub value: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arguments: Vec<Argument>,
    /// Encloses the start in all outcomes.
    pub start: Bounds,
    /// Encloses the end in all outcomes.
    pub end: Bounds,
    /// Present exactly on an overlapping timeline.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub commanded_start: Option<Exact>,
    /// Present exactly where the end is controllable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub commanded_end: Option<Exact>,
}

/// An order to start or end a token.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Command {
    pub time: Exact,
    pub timeline: String,
    pub value: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arguments: Vec<Argument>,
    #[schemars(extend("enum" = ["start", "end"]))]
    pub command: &'static str,
}

/// A use of a resource. It has `follows`, or `fixed`, or both `from` and `until`.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Use {
    pub resource: String,
    #[schemars(schema_with = "effect_schema")]
    pub effect: &'static str,
    pub amount: i64,
    /// The token whose times it has in every outcome.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub follows: Option<TokenPlace>,
    /// Its start and end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fixed: Option<[Exact; 2]>,
    /// Its start.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<Moment>,
    /// Its end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<Moment>,
    /// Absent for a production that the plan adds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owner: Option<Owner>,
}

/// A fixed time, or one that follows a point in every outcome.
#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
pub(in crate::json) enum Moment {
    Fixed(Exact),
    Pinned(TokenPoint),
}

/// A time at an exact distance from the start or the end of a token of the plan.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct TokenPoint {
    pub timeline: String,
    /// Its position there, from 0.
    pub token: usize,
    #[schemars(extend("enum" = ["start", "end"]))]
    pub side: &'static str,
    /// How long after that point. 0 if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset: Option<Exact>,
}

/// A token of the plan.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct TokenPlace {
    pub timeline: String,
    /// Its position there, from 0.
    pub token: usize,
}

/// The pattern that a use serves: one of a fact, or one of a synchronization.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Owner {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fact: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub synchronization: Option<String>,
    /// The token that fired the synchronization.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trigger: Option<TokenPlace>,
    /// The position of the statement in the synchronization, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alternative: Option<usize>,
    pub pattern: String,
}
