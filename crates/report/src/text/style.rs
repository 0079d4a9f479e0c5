//! Options for text, colour, paragraphs and tables.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use crate::escape::padded;
use crate::wording::wrapped;

/// How to lay out text for a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextOptions {
    /// The columns that charts and paragraphs may fill, taken as 40 to 1,000. Tables never cut a name or a time.
    pub width: usize,
    /// Whether to add ANSI colour. It never carries a meaning that the characters do not.
    pub colour: bool,
    /// The most commands to list. Other lists get a fifth as many rows. Each says how many it left out.
    pub rows: usize,
}

impl Default for TextOptions {
    fn default() -> Self {
        Self { width: 100, colour: false, rows: 200 }
    }
}

impl TextOptions {
    /// These options, for a terminal of `width` columns.
    pub fn with_width(self, width: usize) -> Self {
        Self { width, ..self }
    }

    /// These options, with colour on or off.
    pub fn with_colour(self, colour: bool) -> Self {
        Self { colour, ..self }
    }

    /// These options, listing at most `rows` commands.
    pub fn with_rows(self, rows: usize) -> Self {
        Self { rows, ..self }
    }

    pub(crate) fn columns(&self) -> usize {
        self.width.clamp(40, 1000)
    }

    pub(crate) fn minor_rows(&self) -> usize {
        self.rows.div_ceil(5)
    }

    pub(crate) fn paint(&self, tone: Tone, text: &str) -> String {
        let code = match tone {
            _ if !self.colour || text.is_empty() => return text.to_owned(),
            Tone::Plain => return text.to_owned(),
            Tone::Heading => "1",
            Tone::Faint => "2",
            Tone::Good => "1;32",
            Tone::Bad => "1;31",
            Tone::Uncertain => "33",
            Tone::Level => "36",
        };
        format!("\x1b[{code}m{text}\x1b[0m")
    }

    pub(crate) fn heading(&self, text: &str) -> String {
        self.paint(Tone::Heading, text) + "\n"
    }

    /// `text` broken between words to fit the width, with `indent` spaces before each line.
    pub(crate) fn paragraph(&self, indent: usize, text: &str) -> String {
        let lines = wrapped(text, |line| indent + line.width() <= self.columns());
        lines.iter().map(|line| format!("{:indent$}{line}\n", "")).collect()
    }

    /// The first `limit` of `rows` in aligned columns. The first `numeric` columns are set to the right.
    pub(crate) fn table<const N: usize>(
        &self,
        header: [&str; N],
        numeric: usize,
        limit: usize,
        mut rows: impl Iterator<Item = [String; N]>,
    ) -> String {
        let shown = std::iter::once(header.map(str::to_owned)).chain(rows.by_ref().take(limit)).collect_vec();
        // One very long name must not push every other row off the screen.
        let widest = |column: usize| {
            shown.iter().map(|row: &[String; N]| row[column].width()).filter(|&width| width <= 60).max()
        };
        let widths: [usize; N] = std::array::from_fn(|column| widest(column).unwrap_or(0));
        let mut text = String::new();
        for (index, row) in shown.iter().enumerate() {
            let mut cells = row.iter().zip(widths).enumerate().map(|(column, (cell, width))| {
                if column < numeric {
                    padded("", width.saturating_sub(cell.width())) + cell
                } else {
                    padded(cell, width)
                }
            });
            let tone = if index == 0 { Tone::Faint } else { Tone::Plain };
            text += &format!("  {}\n", self.paint(tone, cells.join("  ").trim_end()));
        }
        text + &left_out(rows.count())
    }

    /// The first few of `items`, each as an indented paragraph.
    pub(crate) fn list(&self, mut items: impl Iterator<Item = String>) -> String {
        let shown: String = items.by_ref().take(self.minor_rows()).map(|item| self.paragraph(2, &item)).collect();
        shown + &left_out(items.count())
    }
}

fn left_out(count: usize) -> String {
    if count == 0 { String::new() } else { format!("  … and {count} more\n") }
}

/// The sections that have any text, with an empty line between them.
pub(crate) fn sections(sections: impl IntoIterator<Item = String>) -> String {
    sections.into_iter().filter(|section| !section.is_empty()).join("\n")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Heading,
    Faint,
    Good,
    Bad,
    Uncertain,
    Level,
}
