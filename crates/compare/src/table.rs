//! Tables for a terminal or a Markdown page.

use comfy_table::{CellAlignment, TableComponent, presets};
use strongline_report::printable;

/// How a table is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableStyle {
    /// Aligned columns under a rule.
    Text,
    /// A Markdown table.
    Markdown,
}

/// Rows of text under headings. Columns of figures are set to the right.
#[derive(Clone, Debug)]
pub struct Table {
    headings: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A table with no rows yet.
    pub fn new(headings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { headings: headings.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Adds a row. Cells that it lacks are blank.
    pub fn add_row(&mut self, cells: impl IntoIterator<Item = impl Into<String>>) {
        self.rows.push(cells.into_iter().map(Into::into).collect());
    }

    /// The table as lines of text.
    pub fn render(&self, style: TableStyle) -> String {
        let spell = |cell: &String| match style {
            TableStyle::Text => printable(cell),
            TableStyle::Markdown => markdown(&printable(cell)),
        };
        let mut table = comfy_table::Table::new();
        match style {
            TableStyle::Text => table.load_preset(presets::NOTHING).set_style(TableComponent::HeaderLines, '-'),
            TableStyle::Markdown => table.load_preset(presets::ASCII_MARKDOWN),
        };
        table.set_header(self.headings.iter().map(spell)).add_rows(self.rows.iter().map(|row| row.iter().map(spell)));
        for (index, column) in table.column_iter_mut().enumerate() {
            if self.rows.iter().filter_map(|row| row.get(index)).any(|cell| cell.parse::<f64>().is_ok()) {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        table.trim_fmt() + "\n"
    }
}

/// `text` with a backslash before whatever Markdown would take for emphasis, code, a link, an entity or a cell's end.
fn markdown(text: &str) -> String {
    let mut spelled = String::new();
    for (at, character) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + character.len_utf8()..]);
        let is_markup = match character {
            '_' => !(before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric)),
            ':' => after.starts_with("//"),
            '.' => before.as_bytes().last_chunk::<3>().is_some_and(|last| last.eq_ignore_ascii_case(b"www")),
            _ => "\\`*[]&|~$".contains(character),
        };
        spelled.extend(is_markup.then_some('\\').into_iter().chain([character]));
    }
    spelled.replace('<', "&lt;")
}

#[test]
fn names_stay_text_in_markdown() {
    let names = [
        ("![x](http://a/b)", r"!\[x\](http\://a/b)"),
        ("*a* _b_ `c` ~~d~~ $e$", r"\*a\* \_b\_ \`c\` \~\~d\~\~ \$e\$"),
        (r"a\|b &amp; <i>", r"a\\\|b \&amp; &lt;i>"),
        ("www.a.json", r"www\.a.json"),
        ("sets/j30_1-a.json", "sets/j30_1-a.json"),
    ];
    for (name, spelled) in names {
        let table = Table::new([name]).render(TableStyle::Markdown);
        assert_eq!(table.lines().next(), Some(&*format!("| {spelled} |")));
    }
}
