//! Lays JSON out for people: what fits on a line stays on one.

use std::fmt::Write;

use itertools::Itertools;
use serde::Serialize;
use serde_json::Value;

use crate::diagnostic::is_disruptive;

const WIDTH: usize = 120;

/// The text of a document, ending in a line feed.
pub(super) fn to_text(document: &impl Serialize) -> String {
    let value = serde_json::to_value(document).expect("the documents have string keys and finite numbers");
    let mut text = String::new();
    spread(&value, 0, &mut text);
    text + "\n"
}

/// A JSON string that is also safe to print on a terminal. DDL quotes its names the same way.
pub(crate) fn quoted(text: &str) -> String {
    let mut escaped = String::new();
    for character in Value::from(text).to_string().chars() {
        match character {
            _ if is_disruptive(character) => _ = write!(escaped, "\\u{:04x}", u32::from(character)),
            _ => escaped.push(character),
        }
    }
    escaped
}

fn one_line(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", items.iter().map(one_line).join(", ")),
        Value::Object(entries) => {
            format!(
                "{{{}}}",
                entries.iter().map(|(key, value)| format!("{}: {}", quoted(key), one_line(value))).join(", ")
            )
        }
        Value::String(text) => quoted(text),
        _ => value.to_string(),
    }
}

/// Writes each member of `value` on a line of its own.
fn spread(value: &Value, indent: usize, text: &mut String) {
    let (brackets, members): (_, Vec<(String, &Value)>) = match value {
        Value::Array(items) if !items.is_empty() => {
            (['[', ']'], items.iter().map(|item| (String::new(), item)).collect())
        }
        Value::Object(entries) => {
            (['{', '}'], entries.iter().map(|(key, value)| (quoted(key) + ": ", value)).collect())
        }
        _ => return text.push_str(&one_line(value)),
    };
    text.push(brackets[0]);
    for (position, (key, member)) in members.into_iter().enumerate() {
        let start = format!("{}{key}", " ".repeat(indent + 2));
        text.extend([if position == 0 { "\n" } else { ",\n" }, &start]);
        let line = one_line(member);
        let is_table = member.as_array().is_some_and(|rows| rows.len() > 1 && rows.iter().all(Value::is_object));
        if is_table || start.len() + line.len() >= WIDTH {
            spread(member, indent + 2, text)
        } else {
            text.push_str(&line)
        }
    }
    _ = write!(text, "\n{}{}", " ".repeat(indent), brackets[1]);
}
