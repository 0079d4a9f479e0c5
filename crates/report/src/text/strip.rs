//! One line of the terminal chart.

use std::ops::Range;

use itertools::Itertools;
use strongline_model::{Interval, Number};
use unicode_width::UnicodeWidthStr;

use super::style::{TextOptions, Tone};
use crate::escape::shortened;
use crate::scene::{Axis, Bar, Step};

pub(super) const FIXED: &str = "│";
pub(super) const UNCERTAIN: &str = "░";
pub(super) const MIDDLE: &str = "¦";
pub(super) const CROWDED: &str = "#";
pub(super) const BLAMED: &str = "!";
pub(super) const CONTINUES: &str = "›";
const BODY: &str = "─";
const HEIGHTS: [&str; 9] = ["_", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

/// Where a lane shows its uncertain stretches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Uncertainty {
    /// Between the names.
    Inline,
    /// On a line of their own.
    Beneath,
    /// Nowhere, as it shows one outcome.
    Settled,
}

/// A line of cells over a stretch of time. A word sits in its first cell, and the others that it covers are empty.
pub(super) struct Strip<'a> {
    axis: &'a Axis,
    cells: Vec<(String, Tone)>,
}

impl<'a> Strip<'a> {
    pub fn new(axis: &'a Axis, columns: usize) -> Self {
        Self { axis, cells: vec![(" ".to_owned(), Tone::Plain); columns] }
    }

    pub fn column(&self, time: &Number) -> usize {
        (self.axis.share(time) * (self.cells.len() - 1) as f64).round() as usize
    }

    pub fn fill(&mut self, columns: Range<usize>, glyph: &str, tone: Tone) {
        self.cells.iter_mut().take(columns.end).skip(columns.start).for_each(|cell| *cell = (glyph.to_owned(), tone));
    }

    pub fn put(&mut self, column: usize, glyph: &str, tone: Tone) {
        self.fill(column..column + 1, glyph, tone);
    }

    /// Writes `word` as near to `column` as the line allows, unless it would touch another.
    pub fn write_apart(&mut self, column: usize, word: &str, tone: Tone) {
        let Some(last_start) = self.cells.len().checked_sub(word.width()) else { return };
        let start = column.min(last_start);
        if self.cells.iter().take(start + word.width() + 1).skip(start.saturating_sub(1)).all(|cell| cell.0 == " ") {
            self.write(start, word, tone);
        }
    }

    fn write(&mut self, column: usize, word: &str, tone: Tone) {
        if word.width() > 0 {
            self.fill(column..column + word.width(), "", tone);
            self.put(column, word, tone);
        }
    }

    pub fn count(&self, glyph: &str) -> usize {
        self.cells.iter().filter(|cell| cell.0 == glyph).count()
    }

    pub fn draw_uncertainty(&mut self, lane: &[Bar]) {
        for window in lane.iter().map(|bar| &bar.windows.end).filter(|window| window.single().is_none()) {
            let (earliest, latest) = (window.least(), window.high.as_ref().unwrap_or(&self.axis.to));
            if earliest <= self.axis.to && *latest >= self.axis.from {
                self.fill(self.column(&earliest)..self.column(latest) + 1, UNCERTAIN, Tone::Uncertain);
            }
        }
    }

    /// Draws a lane of tokens, and returns those whose name found no room.
    pub fn draw_lane<'b>(&mut self, lane: &'b [Bar], uncertainty: Uncertainty) -> Vec<&'b Bar> {
        let bars = lane.iter().filter(|bar| bar.end >= self.axis.from && bar.start <= self.axis.to).collect_vec();
        for bar in &bars {
            let tone = if bar.is_blamed { Tone::Bad } else { Tone::Faint };
            self.fill(self.column(&bar.start)..self.column(&bar.end) + 1, BODY, tone);
        }
        if uncertainty == Uncertainty::Inline {
            self.draw_uncertainty(lane);
        }
        let points = lane.iter().flat_map(|bar| [(&bar.start, &bar.windows.start), (&bar.end, &bar.windows.end)]);
        self.draw_boundaries(points.dedup(), uncertainty);
        if bars.last().is_some_and(|bar| bar.end > self.axis.to) {
            self.put(self.cells.len() - 1, CONTINUES, Tone::Plain);
        }
        let unnamed = bars.into_iter().filter(|bar| !self.draw_label(bar)).collect_vec();
        for bar in unnamed.iter().filter(|bar| bar.is_blamed) {
            self.put(self.column(&bar.start), BLAMED, Tone::Bad);
        }
        unnamed
    }

    fn draw_boundaries<'b>(
        &mut self,
        points: impl Iterator<Item = (&'b Number, &'b Interval)>,
        uncertainty: Uncertainty,
    ) {
        let mut crowds = vec![0usize; self.cells.len()];
        let axis = self.axis;
        for (time, window) in points.filter(|(time, _)| axis.shows(time)) {
            let column = self.column(time);
            crowds[column] += 1;
            if window.single().is_some() || uncertainty == Uncertainty::Settled {
                self.put(column, FIXED, Tone::Plain);
            } else if uncertainty == Uncertainty::Beneath {
                self.put(column, MIDDLE, Tone::Uncertain);
            }
        }
        crowds.iter().positions(|&crowd| crowd > 1).for_each(|column| self.put(column, CROWDED, Tone::Plain));
    }

    /// Names a token where it surely runs, or else in the gap after it, or else across its uncertain ends.
    fn draw_label(&mut self, bar: &Bar) -> bool {
        let label = format!("{}{}", if bar.is_blamed { BLAMED } else { "" }, bar.label);
        let whole = self.column(&bar.start) + 1..self.column(&bar.end);
        let sure = whole.clone().filter(|&column| self.cells[column].0 == BODY).collect_vec();
        let tone = if bar.is_blamed { Tone::Bad } else { Tone::Plain };
        let after = bar.windows.end.high.as_ref().map_or(self.cells.len(), |latest| self.column(latest) + 1);
        let gap = self.cells.iter().skip(after).take_while(|cell| cell.0 == " ").count();
        if sure.len() < label.width().min(8) && gap > label.width().min(8) + 1 {
            self.write(after, &shortened(&format!("←{label}"), gap - 1), tone);
            return true;
        }
        let needed = label.width().min(5);
        let (start, room) = match sure.first() {
            Some(&first) if sure.len() >= needed => (first, sure.len()),
            _ => (whole.start + whole.len().saturating_sub(label.width()) / 2, whole.len()),
        };
        if room >= needed.min(2) {
            self.write(start, &shortened(&label, room), tone);
        }
        room >= needed
    }

    /// Draws in each column the level that `pick` prefers among those reached there, between `low` and `high`.
    pub fn draw_levels(&mut self, steps: &[Step], (low, high): (i128, i128), pick: fn(i128, i128) -> i128) {
        let mut reached: Vec<Option<(i128, i128)>> = vec![None; self.cells.len()];
        for (index, step) in steps.iter().enumerate().filter(|(_, step)| step.time <= self.axis.to) {
            let next = steps.get(index + 1).map(|next| &next.time).filter(|next| **next <= self.axis.to);
            if next.is_some_and(|next| *next <= self.axis.from) {
                continue;
            }
            let first = self.column(&step.time);
            let end = next.map_or(reached.len(), |next| self.column(next)).max(first + 1);
            for seen in &mut reached[first..end] {
                let (least, most) = seen.unwrap_or((step.least, step.most));
                *seen = Some((least.min(step.least), most.max(step.most)));
            }
        }
        for (column, (least, most)) in reached.into_iter().enumerate().filter_map(|(at, seen)| Some((at, seen?))) {
            if least < low || most > high {
                self.put(column, BLAMED, Tone::Bad);
            } else {
                let range = (high - low).max(1);
                self.put(column, HEIGHTS[(((pick(least, most) - low) * 8 + range - 1) / range) as usize], Tone::Level);
            }
        }
    }

    pub fn render(&self, options: &TextOptions) -> String {
        let used = self.cells.iter().rposition(|cell| cell.0 != " ").map_or(0, |last| last + 1);
        let runs = self.cells[..used].chunk_by(|a, b| a.1 == b.1);
        runs.map(|run| options.paint(run[0].1, &run.iter().map(|cell| cell.0.as_str()).collect::<String>())).collect()
    }
}
