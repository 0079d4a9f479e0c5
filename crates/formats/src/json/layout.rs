//! Lays JSON out for people: what fits on a line stays on one.
//!
//! A document is first written on one line, and that text is then broken up, so a large plan needs no tree of values.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use crate::diagnostic::is_disruptive;

const WIDTH: usize = 120;

/// The text of a document, ending in a line feed.
pub(super) fn to_text(document: &impl Serialize) -> String {
    let line = one_line(document);
    let mut text = String::with_capacity(line.len() + line.len() / 4);
    spread(&line, 0, &mut text);
    text + "\n"
}

/// A JSON string that is also safe to print on a terminal. DDL quotes its names the same way.
pub(crate) fn quoted(text: &str) -> String {
    one_line(&text)
}

fn one_line(document: &impl Serialize) -> String {
    let mut serializer = Serializer::with_formatter(Vec::new(), OneLine);
    document.serialize(&mut serializer).expect("the documents have string keys and finite numbers");
    String::from_utf8(serializer.into_inner()).expect("JSON is UTF-8")
}

struct OneLine;

impl Formatter for OneLine {
    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        if first { Ok(()) } else { out.write_all(b", ") }
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_array_value(out, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        fragment.split_inclusive(is_disruptive).try_for_each(|piece| match piece.chars().next_back() {
            Some(last) if is_disruptive(last) => {
                write!(out, "{}\\u{:04x}", &piece[..piece.len() - last.len_utf8()], u32::from(last))
            }
            _ => out.write_all(piece.as_bytes()),
        })
    }
}

/// The key of each member of an array or object on one line, with its colon if it has one, and the member's value.
fn members(line: &str) -> Vec<(&str, &str)> {
    let (mut members, mut key, mut value) = (Vec::new(), 1, 1);
    let (mut depth, mut is_quoted, mut is_escaped) = (0, false, false);
    for (at, byte) in line.bytes().enumerate() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = true,
            b'"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            b'[' | b'{' => depth += 1,
            b']' | b'}' if depth > 1 => depth -= 1,
            b':' if depth == 1 => value = at + 2,
            b',' | b']' | b'}' if depth == 1 && at > 1 => {
                members.push((&line[key..value], &line[value..at]));
                (key, value) = (at + 2, at + 2);
            }
            _ => {}
        }
    }
    members
}

/// Writes each member of the value on `line` on a line of its own.
fn spread(line: &str, indent: usize, text: &mut String) {
    if !line.starts_with(['[', '{']) || line == "[]" {
        return text.push_str(line);
    }
    let margin = " ".repeat(indent + 2);
    text.push_str(&line[..1]);
    for (position, (key, value)) in members(line).into_iter().enumerate() {
        text.extend([if position == 0 { "\n" } else { ",\n" }, &margin, key]);
        let is_table = |rows: Vec<(&str, &str)>| rows.len() > 1 && rows.iter().all(|(_, row)| row.starts_with('{'));
        if margin.len() + key.len() + value.len() >= WIDTH || value.starts_with("[{") && is_table(members(value)) {
            spread(value, indent + 2, text)
        } else {
            text.push_str(value)
        }
    }
    text.extend(["\n", &margin[2..], &line[line.len() - 1..]]);
}
