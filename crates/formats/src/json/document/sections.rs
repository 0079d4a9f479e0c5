//! The schemas of the sections that `solve` and `explain` add to a result.

use schemars::{Schema, json_schema};
use serde_json::{Value, json};

/// Adds them to the schema of a result.
pub(super) fn describe(result: &mut Schema) {
    let sections = [
        ("dropped", dropped()),
        ("optimum", optimum()),
        ("tradeoffs", tradeoffs()),
        ("conflict", conflict()),
        ("minimal", minimal()),
        ("explanation", explanation()),
        ("confirmed_by", confirmed_by()),
        ("proof", proof()),
    ];
    if let Some(Value::Object(properties)) = result.get_mut("properties") {
        properties.extend(sections.map(|(key, schema)| (key.to_owned(), schema.to_value())));
    }
}

/// The keys of any search for a best value, and one more.
fn search(description: &str, key: &str, schema: Value) -> Schema {
    let number = json!([{"$ref": "#/$defs/Number"}, {"type": "null"}]);
    json_schema!({
        "description": description,
        "type": "object",
        "properties": {
            "status": {"enum": ["attained", "not-attained", "unbounded", "unproven", "none"]},
            "value": {"description": "That of the plan found. Null with no plan, or no bound on its margin.", "anyOf": number},
            "bound": {"description": "No plan is better than this.", "anyOf": number},
            "reason": {"description": "Why the status is unproven.", "type": ["string", "null"]},
            key: schema,
        },
        "required": ["status", "value", "bound", "reason", key],
    })
}

fn optimum() -> Schema {
    search(
        "How good the plan is, after --minimize or --maximize, or with rewards.",
        "objective",
        json!({"enum": ["horizon", "margin", "reward"]}),
    )
}

fn tradeoffs() -> Schema {
    let names = json!({"type": "array", "items": {"type": "string"}});
    json_schema!({
        "description": "From explain: for each dropped goal, what it conflicts with and what keeping it would cost.",
        "type": "array",
        "items": {
            "type": "object",
            "properties": {
                "goal": {"type": "string"},
                "conflict": names,
                "status": {"enum": ["attained", "unproven", "none"]},
                "cost": {"type": ["number", "string", "null"]},
                "displaced": names,
            },
            "required": ["goal", "conflict", "status", "cost", "displaced"],
        },
    })
}

fn dropped() -> Schema {
    json_schema!({"description": "The names of the optional goals that the plan drops.", "type": "array", "items": {"type": "string"}})
}

fn confirmed_by() -> Schema {
    json_schema!({"description": "The second solver, where it has proved for itself that there is no plan.", "type": "string"})
}

fn proof() -> Schema {
    let confirmation = json!({
        "solver": {"type": "string"},
        "status": {"enum": ["confirmed", "unconfirmed"]},
        "formula": {"description": "What it refuted.", "enum": ["necessary-conditions", "bounded-encoding"]},
        "reason": {"description": "Why the verdict is unconfirmed.", "type": "string"},
    });
    json_schema!({
        "description": "What it rests on that there is no plan.",
        "type": "object",
        "properties": {
            "engine": {"type": "string"},
            "solver": {"description": "It answered whatever the engine could not settle by itself.", "type": "string"},
            "confirmation": {"description": "Null without --confirm.", "type": ["object", "null"], "properties": confirmation},
        },
        "required": ["engine", "solver", "confirmation"],
    })
}

fn conflict() -> Schema {
    json_schema!({"description": "The names of what cannot hold together.", "type": "array", "items": {"type": "string"}})
}

fn minimal() -> Schema {
    json_schema!({"description": "Whether each member of the conflict is proven to be needed.", "type": "boolean"})
}

fn explanation() -> Schema {
    let texts = json!({"type": "array", "items": {"type": "string"}});
    let reason = json!({"type": ["string", "null"]});
    let place = json!({"file": {"type": "string"}, "line": {"type": "integer"}, "column": {"type": "integer"}});
    let member = json!({
        "kind": {"enum": ["fact", "synchronization", "goal", "relation"]},
        "name": {"type": "string"},
        "source": {"type": ["object", "null"], "properties": place},
        "says": {"type": "string"},
        "matters": {"description": "The conditions that the conflict needs, one to a line.", "type": "array", "items": {"type": "string"}},
        "needed": {"enum": [true, null]},
    });
    let narrowing = json!({
        "status": {"enum": ["attained", "unproven", "none"]},
        "percent": {"type": ["integer", "null"], "minimum": 0, "maximum": 99},
        "reason": reason,
    });
    let repairs = json!({
        "horizon": search("The least longer horizon that has a plan.", "cap", json!({"$ref": "#/$defs/Number"})),
        "narrowing": {"description": "The largest share of the uncertainty that has a plan.", "type": "object", "properties": narrowing},
        "shortening": {"description": "The same with each lower bound kept, where the longest outcome has no plan.", "type": ["object", "null"], "properties": narrowing},
    });
    json_schema!({
        "description": "Why there is no plan, and what would give one.",
        "type": "object",
        "properties": {
            "members": {"type": "array", "items": {"type": "object", "properties": member}},
            "background": texts,
            "given": texts,
            "findings": texts,
            "warnings": texts,
            "failure": {"enum": ["impossible", "uncertainty", "unknown"]},
            "extremes": {"enum": ["longest-has-no-plan", "shortest-has-no-plan", "no-fixed-schedule", "unknown", null]},
            "repairs": {"type": "object", "properties": repairs},
            "reason": reason,
        },
    })
}
