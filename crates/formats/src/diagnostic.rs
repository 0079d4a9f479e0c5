//! Errors and warnings as data, and their wording for a terminal.

use std::fmt;

use itertools::Itertools;
use strongline_model::Origin;
use unicode_width::UnicodeWidthStr;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// The input is refused.
    Error,
    /// The input is read, but is probably not what its author meant.
    Warning,
    /// The input is read in a way worth knowing.
    Note,
}

impl Severity {
    /// `error`, `warning` or `note`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// Something to tell the author of a file.
///
/// `Display` shows the cause, the place, the source line and the likely fix, with control characters made harmless.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// The cause.
    pub message: String,
    /// A likely fix.
    pub help: Option<String>,
    /// The place, unless it concerns the input as a whole.
    pub origin: Option<Origin>,
    excerpt: Option<Excerpt>,
}

/// The part of a source line around a place.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    before: String,
    marked: String,
    after: String,
}

/// How many characters of a long line are shown on each side of a place.
const CONTEXT: usize = 80;
/// A message quotes the input, which may be of any length.
const MESSAGE_LENGTH: usize = 700;

impl Diagnostic {
    pub(crate) fn new(severity: Severity, origin: Option<Origin>, message: String) -> Self {
        Self { severity, message: shortened(&message, MESSAGE_LENGTH), help: None, origin, excerpt: None }
    }

    pub(crate) fn help(&mut self, help: impl AsRef<str>) {
        self.help = Some(shortened(help.as_ref(), MESSAGE_LENGTH));
    }

    /// Keeps what `Display` needs of the source line.
    pub(crate) fn quote(&mut self, line: &str, column: usize) {
        let skipped = column.saturating_sub(CONTEXT + 1);
        let mut characters = line.chars().skip(skipped);
        let before: String = characters.by_ref().take(column.saturating_sub(skipped + 1)).collect();
        let rest = shortened(&characters.take(CONTEXT + 1).collect::<String>(), CONTEXT);
        let (marked, after) = rest.split_at(item_length(&rest));
        let before = if skipped > 0 { format!("…{before}") } else { before.trim_start().to_owned() };
        let [before, marked, after] = [&before, marked, after.trim_end()].map(harmless);
        self.excerpt = Some(Excerpt { before, marked, after });
    }
}

/// The length in bytes of the string, interval, word or sign that `text` starts with.
fn item_length(text: &str) -> usize {
    let Some(first) = text.chars().next() else { return 0 };
    let in_word = |character: char| character.is_alphanumeric() || "_-@?+".contains(character);
    let length = match first {
        '"' => text[1..].find('"').map(|end| end + 2),
        '[' => text[1..].find(['[', ']', '{']).filter(|end| text.as_bytes()[end + 1] == b']').map(|end| end + 2),
        _ if in_word(first) => text.find(|character| !in_word(character)).or(Some(text.len())),
        _ => None,
    };
    length.unwrap_or(first.len_utf8())
}

fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// Whether a terminal or an editor would act on `character`, where it should show it.
pub(crate) fn is_disruptive(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn harmless(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        match character {
            '\t' => shown.push(' '),
            _ if is_disruptive(character) => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.severity.name(), harmless(&self.message))?;
        let line = self.origin.as_ref().map_or(String::new(), |origin| origin.line.to_string());
        let margin = " ".repeat(line.len());
        if let Some(origin) = &self.origin {
            write!(out, "\n{margin}--> {}", harmless(&origin.to_string()))?;
        }
        if let Some(Excerpt { before, marked, after }) = &self.excerpt {
            write!(out, "\n{line} | {before}{marked}{after}")?;
            write!(out, "\n{margin} | {}{}", " ".repeat(before.width()), "^".repeat(marked.width().max(1)))?;
        }
        self.help.iter().try_for_each(|help| write!(out, "\n{margin} = help: {}", harmless(help)))
    }
}

/// Why input was refused. `Display` shows every diagnostic, each with its own `error:` or `warning:`.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// At least one error, and then the warnings met on the way.
    pub diagnostics: Vec<Diagnostic>,
}

impl ReadError {
    /// The errors, without the warnings.
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.diagnostics.iter().format("\n\n"))
    }
}

/// The same as `Display`, so that `unwrap` and an error out of `main` stay readable.
impl fmt::Debug for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for ReadError {}
