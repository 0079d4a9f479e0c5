//! The shape of a problem.

use std::collections::BTreeMap;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Serialize, Serializer};
use strongline_model::RelationKind;

use super::{Argument, Bounds, Exact, boundary_schema, effect_schema, is_false, one_of};
use crate::json::PROBLEM_FORMAT;

/// Timelines, the rules on them, and a horizon.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "Strongline problem")]
pub(in crate::json) struct Problem {
    /// For editors.
    #[serde(rename = "$schema", skip_serializing_if = "Option::is_none")]
    pub schema: Option<String>,
    #[schemars(extend("const" = PROBLEM_FORMAT))]
    pub format: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The time up to which the plan reaches. Positive.
    pub horizon: Exact,
    /// How timelines meet the horizon. The default is ends-by.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schemars(schema_with = "boundary_schema")]
    pub boundary: Option<&'static str>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub types: Vec<ParameterType>,
    pub timelines: Vec<Timeline>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resources: Vec<Resource>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub synchronizations: Vec<Synchronization>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub facts: Vec<Fact>,
}

/// The type of a parameter.
#[derive(Serialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub(in crate::json) enum ParameterType {
    /// One of the symbols.
    Enumeration { name: String, symbols: Vec<String> },
    /// A whole number within the range.
    Range { name: String, range: [i64; 2] },
}

/// Something of which there is only so much.
#[derive(Serialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub(in crate::json) enum Resource {
    /// Held for a time, up to the capacity at once.
    Renewable { name: String, capacity: i64 },
    /// Has a level within bounds, which starts at the upper one unless `initial` says otherwise.
    Consumable {
        name: String,
        level: [i64; 2],
        #[serde(skip_serializing_if = "Option::is_none")]
        initial: Option<i64>,
    },
}

/// One thing whose state changes over time.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Timeline {
    pub name: String,
    pub values: Vec<Value>,
    /// Its tokens from time 0, where the plan adds none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub observed: Option<Vec<Observation>>,
    /// Whether each token has a commanded start of its own. Only under the boundary mode inside.
    #[serde(default, skip_serializing_if = "is_false")]
    pub overlapping: bool,
}

/// A state of a timeline.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Value {
    pub name: String,
    /// The type of each parameter.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<String>,
    pub duration: Bounds,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Control>,
    /// The default is controllable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<Control>,
    /// What may come next.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub next: Vec<Transition>,
}

/// Who picks a time.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(in crate::json) enum Control {
    Controllable,
    Uncontrollable,
}

/// A value that may come next.
#[derive(Serialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub(in crate::json) enum Transition {
    /// With any arguments.
    Free(String),
    /// With constraints on the arguments of the token that ends, `from`, and of the one that starts, `to`.
    Constrained {
        value: String,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        from: Vec<Argument>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        to: Vec<Argument>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        r#where: Vec<String>,
    },
}

/// A token of an observed timeline.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Observation {
    pub value: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arguments: Vec<Argument>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<Bounds>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duration: Option<Bounds>,
}

/// For each counting token of the trigger, one of the statements holds.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Synchronization {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub when: Trigger,
    /// Whether it removes the outcomes in which it fails, where others fail the plan.
    #[serde(default, skip_serializing_if = "is_false")]
    pub assumed: bool,
    pub any: Vec<Statement>,
}

/// A statement that must hold, unless it has a reward.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Fact {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Makes the fact optional: what a plan earns by keeping it. Positive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reward: Option<Exact>,
    #[serde(flatten)]
    pub statement: Statement,
}

/// Token patterns, and what must hold between the tokens found for them.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Statement {
    #[serde(serialize_with = "in_order")]
    #[schemars(with = "BTreeMap<String, Pattern>")]
    pub tokens: Vec<(String, Pattern)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub relations: Vec<Relation>,
    /// Linear constraints on variables, such as "?to != ?from".
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub r#where: Vec<String>,
}

fn in_order<S: Serializer>(patterns: &[(String, Pattern)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(patterns.iter().map(|(name, pattern)| (name, pattern)))
}

/// A `timeline` and a `value`, or a `resource` and an `effect`.
#[derive(Default, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Trigger {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeline: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    /// One for each parameter of the value. Left out, all are free.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arguments: Vec<Argument>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resource: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schemars(schema_with = "effect_schema")]
    pub effect: Option<&'static str>,
    /// A whole number, or a variable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amount: Option<Argument>,
}

/// A token, or a use of a resource, that must exist.
#[derive(Serialize, JsonSchema)]
#[schemars(extend("anyOf" = [{"required": ["timeline", "value"]}, {"required": ["resource", "effect"]}]))]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Pattern {
    #[serde(flatten)]
    pub target: Trigger,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Bounds>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<Bounds>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duration: Option<Bounds>,
    /// Whether the plan ties it to a token of its own.
    #[serde(default, skip_serializing_if = "is_false")]
    pub exclusive: bool,
    /// Whether it is exclusive, and its token fires only assumed synchronizations. In facts only.
    #[serde(default, skip_serializing_if = "is_false")]
    pub given: bool,
    /// Makes it optional, with the relations and constraints that name it. Only in a fact that has no reward.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reward: Option<Exact>,
}

/// How the times of two tokens relate. The trigger is called self.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::json) struct Relation {
    pub from: String,
    #[schemars(schema_with = "relation_schema")]
    pub is: &'static str,
    pub to: String,
    /// One left out is [0, null].
    #[schemars(length(max = 2))]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bounds: Vec<Bounds>,
}

fn relation_schema(_: &mut SchemaGenerator) -> Schema {
    one_of(&RelationKind::ALL.map(RelationKind::name))
}
