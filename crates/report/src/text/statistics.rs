//! Where a run's time went.

use itertools::Itertools;
use strongline_smt::Statistics;

use super::style::{TextOptions, sections};
use crate::escape::printable;

/// The phases of a run, longest first, and then its tallies.
pub fn statistics_text(statistics: &Statistics, options: &TextOptions) -> String {
    let mut parts = Vec::new();
    if !statistics.phases.is_empty() {
        let phases = statistics.phases.iter().sorted_by_key(|(_, phase)| std::cmp::Reverse(phase.time));
        let rows = phases.map(|(name, phase)| {
            [format!("{:.3}", phase.time.as_secs_f64()), phase.calls.to_string(), printable(name)]
        });
        let table = options.table(["seconds", "calls", "phase"], 2, usize::MAX, rows);
        parts.push(
            options.heading("Time") + &table + &options.paragraph(2, "Phases may nest, and are summed over threads."),
        );
    }
    if !statistics.counts.is_empty() {
        let rows = statistics.counts.iter().map(|(name, count)| [count.to_string(), printable(name)]);
        parts.push(options.heading("Counts") + &options.table(["count", "of"], 1, usize::MAX, rows));
    }
    if parts.is_empty() { "No statistics were collected.\n".to_owned() } else { sections(parts) }
}
