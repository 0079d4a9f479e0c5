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
            TableStyle::Markdown => printable(cell).replace('|', "\\|").replace('<', "&lt;"),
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
