//! The shapes of the JSON documents. The writers fill them, and the schemas are generated from them.

pub(super) mod problem;
pub(super) mod result;
mod sections;

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Serialize, Serializer};
use strongline_model::{Boundary, Domain, Effect, Interval, Number, ParameterTypeId, Problem};

/// A number as the documents spell it: a JSON number where that is exact, and else a string such as `"1/3"`.
pub fn json_number(number: &Number) -> serde_json::Value {
    number.to_decimal().and_then(|digits| digits.parse().ok()).unwrap_or_else(|| number.to_string().into())
}

pub(super) struct Exact(pub Number);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.to_i64() {
            Some(whole) => whole.serialize(serializer),
            None => json_number(&self.0).serialize(serializer),
        }
    }
}

impl JsonSchema for Exact {
    fn schema_name() -> Cow<'static, str> {
        "Number".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let decimal = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?";
        json_schema!({
            "description": "An exact number: a JSON number, or a string such as \"1/3\" or \"0.25\".",
            "type": ["number", "string"],
            "pattern": format!(r"^\s*{decimal}\s*(/\s*{decimal}\s*)?$"),
        })
    }
}

/// A closed interval, low bound first. An absent bound is null.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Interval")]
pub(super) struct Bounds([Option<Exact>; 2]);

impl Bounds {
    pub fn of(interval: &Interval) -> Self {
        Self([&interval.low, &interval.high].map(|bound| bound.clone().map(Exact)))
    }

    /// Nothing, where the window is no limit.
    pub fn window(interval: &Interval) -> Option<Self> {
        (*interval != Interval::ALL).then(|| Self::of(interval))
    }
}

/// A whole number, or a symbol. In a pattern, a trigger or a transition, a string such as "?x" is a variable.
#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
pub(super) enum Argument {
    Number(i64),
    Name(String),
}

impl Argument {
    pub fn constants(problem: &Problem, parameters: &[ParameterTypeId], arguments: &[i64]) -> Vec<Self> {
        let domains = parameters.iter().map(|kind| &problem[*kind].domain);
        let spell = |(domain, &argument): (&Domain, _)| {
            domain.symbol(argument).map_or(Self::Number(argument), |symbol| Self::Name(symbol.to_owned()))
        };
        domains.zip(arguments).map(spell).collect()
    }
}

/// The schema of a string that is one of `words`.
fn one_of(words: &[&str]) -> Schema {
    json_schema!({ "type": "string", "enum": words })
}

fn boundary_schema(_: &mut SchemaGenerator) -> Schema {
    one_of(&Boundary::ALL.map(Boundary::name))
}

fn effect_schema(_: &mut SchemaGenerator) -> Schema {
    one_of(&Effect::ALL.map(Effect::name))
}

fn is_false(flag: &bool) -> bool {
    !flag
}

/// The JSON Schema of a problem.
pub fn problem_schema() -> String {
    super::layout::to_text(&schemars::schema_for!(problem::Problem))
}

/// The JSON Schema of a result.
pub fn result_schema() -> String {
    super::layout::to_text(&schemars::schema_for!(result::Result))
}
