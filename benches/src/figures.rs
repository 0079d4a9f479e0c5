//! Sums up measurements.

use std::time::Duration;

use itertools::Itertools;
use strongline_compare::Record;

pub(crate) fn largest(figures: impl Iterator<Item = f64>) -> f64 {
    figures.fold(0.0, f64::max)
}

/// `None` if there are no figures.
pub(crate) fn geometric_mean(figures: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms = figures.map(f64::ln).collect_vec();
    (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

/// A figure for a table, or a dash where there is none.
pub(crate) fn cell(figure: Option<f64>, decimals: usize) -> String {
    figure.map_or("-".to_owned(), |figure| format!("{figure:.decimals$}"))
}

/// The time of a run, where one with no verdict counts as its limit.
pub(crate) fn charged(run: &Record, limit: Duration) -> f64 {
    if run.status.is_decided() { run.seconds } else { limit.as_secs_f64() }
}

#[cfg(test)]
pub(crate) mod tests {
    use strongline_compare::Status;

    use super::*;

    /// A run of `auto` on a problem that has a plan.
    pub(crate) fn record(problem: &str, status: Status, seconds: f64) -> Record {
        let line = serde_json::json!({
            "problem": problem, "solver": "default", "strategy": "auto", "status": status, "seconds": seconds,
            "memory_bytes": 1, "expected": "plan", "settings": "", "position": 0,
        });
        serde_json::from_str(&line.to_string()).unwrap()
    }
}
