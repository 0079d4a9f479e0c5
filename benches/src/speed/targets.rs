//! Holds measured results against the targets.

use std::time::Duration;

use itertools::Itertools;
use strongline_compare::{Record, Results, Status, Table};

/// The folder of the corpus that has a target of its own.
const HARD_FOLDER: &str = "AIJ_EXP_FbT";

/// A target, and what was measured for it.
#[derive(Debug, PartialEq)]
pub(super) struct Finding {
    pub(super) target: &'static str,
    pub(super) measured: String,
    pub(super) met: bool,
}

/// The target that, of `runs`, at least `needed(their number)` are decided within `seconds` each.
fn decided<'a>(
    target: &'static str,
    runs: impl Iterator<Item = &'a Record>,
    seconds: f64,
    needed: impl Fn(usize) -> usize,
) -> Finding {
    let in_time = runs.map(|run| run.status.is_decided() && run.seconds <= seconds).collect_vec();
    let count = in_time.iter().filter(|&&is_in_time| is_in_time).count();
    let met = !in_time.is_empty() && count >= needed(in_time.len());
    Finding { target, measured: format!("{count} of {}", in_time.len()), met }
}

fn largest(figures: impl Iterator<Item = f64>) -> f64 {
    figures.fold(0.0, f64::max)
}

fn geometric_mean(figures: impl Iterator<Item = f64>) -> f64 {
    let logarithms = figures.map(f64::ln).collect_vec();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}

/// The time of a run, where one with no verdict counts as its limit.
fn charged(run: &Record, limit: Duration) -> f64 {
    if run.status.is_decided() { run.seconds } else { limit.as_secs_f64() }
}

pub(super) fn benchmarks(results: &Results) -> Vec<Finding> {
    let peak = largest(results.records().map(Record::megabytes));
    vec![
        decided("all decided within 10 s each", results.records(), 10.0, |all| all),
        decided("22 decided within 1 s each", results.records(), 1.0, |_| 22),
        Finding { target: "peak memory under 300 MB", measured: format!("{peak:.1} MB"), met: peak < 300.0 },
    ]
}

pub(super) fn speed_up(results: &Results, limit: Duration) -> Vec<Finding> {
    let mean = |strategy: &str| {
        geometric_mean(results.records().filter(|run| run.strategy == strategy).map(|run| charged(run, limit)))
    };
    let ratio = mean("monolithic") / mean("auto");
    let count = |status: Status| results.records().filter(|run| run.status == status).count();
    let stopped_early = count(Status::MemoryOut) + count(Status::Unknown) + count(Status::Error);
    let measured = format!(
        "{ratio:.1} times; the limit stands for {} time-outs and {stopped_early} other runs with no verdict",
        count(Status::TimeOut)
    );
    vec![Finding {
        target: "100 times faster by geometric mean",
        measured,
        met: ratio >= 100.0 && count(Status::Error) == 0,
    }]
}

pub(super) fn scaling(results: &Results) -> Vec<Finding> {
    let growth = |target, figure: fn(&Record) -> f64| {
        let series = |verdict| results.records().filter(move |run| run.expected == Some(verdict)).map(figure);
        let steps = [Status::Plan, Status::NoPlan].into_iter().flat_map(|verdict| series(verdict).tuple_windows());
        let worst = largest(steps.map(|(shorter, longer)| longer / shorter));
        if results.records().all(|run| run.status.is_decided()) {
            Finding { target, measured: format!("at most {worst:.1} times"), met: worst <= 10.0 }
        } else {
            Finding { target, measured: "not all decided".to_owned(), met: false }
        }
    };
    vec![
        growth("ten times the horizon, at most ten times the time", |run| run.seconds),
        growth("ten times the horizon, at most ten times the memory", Record::megabytes),
    ]
}

pub(super) fn networks(results: &Results) -> Vec<Finding> {
    vec![decided("each decided within 1 s", results.records(), 1.0, |all| all)]
}

fn folder(run: &Record) -> &str {
    run.problem.split_once('/').map_or(".", |(folder, _)| folder)
}

pub(super) fn corpus(results: &Results) -> Vec<Finding> {
    let known = results.records().filter(|run| run.expected.is_some());
    let hard = results.records().filter(|run| folder(run) == HARD_FOLDER);
    vec![
        decided("90% decided within 10 s each", results.records(), 10.0, |all| (9 * all).div_ceil(10)),
        decided("all whose verdict is known", known, 10.0, |all| all),
        decided("half of AIJ_EXP_FbT", hard, 10.0, |all| all.div_ceil(2)),
    ]
}

pub(super) fn unpruned(results: &Results) -> Vec<Finding> {
    let count = |status| results.records().filter(|run| run.status == status).count();
    let (plans, failures) = (count(Status::Plan), count(Status::Error));
    let measured = format!("{plans} plans and {failures} failures in {} searches", results.records().count());
    vec![Finding { target: "no plan where the verdict was no-plan", measured, met: plans + failures == 0 }]
}

/// How the runs of each top folder ended.
pub(super) fn by_folder(results: &Results) -> Table {
    let mut table = Table::new(["folder", "problems", "plan", "no-plan", "undecided", "slowest decided s"]);
    let folders = results.records().into_group_map_by(|run| folder(run));
    for (name, runs) in folders.into_iter().sorted_by_key(|(name, _)| *name) {
        let count = |status| runs.iter().filter(|run| run.status == status).count();
        let (plans, refuted) = (count(Status::Plan), count(Status::NoPlan));
        let slowest = largest(runs.iter().filter(|run| run.status.is_decided()).map(|run| run.seconds));
        let counts = [runs.len(), plans, refuted, runs.len() - plans - refuted].map(|count| count.to_string());
        table.add_row([name.to_owned()].into_iter().chain(counts).chain([format!("{slowest:.3}")]));
    }
    table
}

/// The solvers, best first: by problems decided, and then by time.
pub(super) fn ranking(results: &Results, limit: Duration) -> Table {
    let scores = results.records().into_group_map_by(|run| &run.solver).into_iter().map(|(solver, runs)| {
        let decided = runs.iter().filter(|run| run.status.is_decided()).count();
        (solver, decided, geometric_mean(runs.iter().map(|run| charged(run, limit))), runs)
    });
    let mut table = Table::new(["solver", "decided", "errors", "geometric mean s, undecided at the limit", "peak MB"]);
    for (solver, decided, mean, runs) in scores.sorted_by(|a, b| b.1.cmp(&a.1).then(a.2.total_cmp(&b.2))) {
        table.add_row([
            solver.clone(),
            format!("{decided} of {}", runs.len()),
            runs.iter().filter(|run| run.status == Status::Error).count().to_string(),
            format!("{mean:.3}"),
            format!("{:.1}", largest(runs.iter().map(|run| run.megabytes()))),
        ]);
    }
    table
}

#[cfg(test)]
mod tests {
    use strongline_compare::Journal;

    use super::*;

    fn results(runs: &[(&str, &str, Status, f64)]) -> Results {
        let mut journal = Journal::default();
        for (position, &(problem, strategy, status, seconds)) in runs.iter().enumerate() {
            let (problem, strategy, solver) = (problem.to_owned(), strategy.to_owned(), "z3".to_owned());
            let (expected, detail, settings, memory_bytes) = (Some(Status::Plan), None, String::new(), 1);
            let record = Record {
                problem,
                solver,
                strategy,
                status,
                seconds,
                memory_bytes,
                expected,
                detail,
                settings,
                position,
            };
            journal.add(record).unwrap();
        }
        journal.results().clone()
    }

    #[test]
    fn a_time_out_counts_as_its_limit() {
        let runs = [
            ("a", "auto", Status::Plan, 0.1),
            ("a", "monolithic", Status::Plan, 1.5),
            ("b", "auto", Status::Plan, 0.1),
            ("b", "monolithic", Status::TimeOut, 62.0),
        ];
        let found = speed_up(&results(&runs), Duration::from_secs(60));
        assert!(found[0].measured.starts_with("94.9 times"), "{found:?}");
        assert!(!found[0].met);
    }

    #[test]
    fn growth_is_that_of_the_worst_step() {
        let runs =
            [("a", "auto", Status::Plan, 0.1), ("b", "auto", Status::Plan, 1.2), ("c", "auto", Status::Plan, 2.4)];
        let found = scaling(&results(&runs));
        assert_eq!((found[0].measured.as_str(), found[0].met, found[1].met), ("at most 12.0 times", false, true));
    }

    #[test]
    fn a_late_verdict_or_an_empty_set_meets_no_target() {
        let found = corpus(&results(&[("x/a", "auto", Status::Plan, 1.0), ("x/b", "auto", Status::Plan, 10.5)]));
        let figures = found.iter().map(|finding| (finding.measured.as_str(), finding.met)).collect_vec();
        assert_eq!(figures, [("1 of 2", false), ("1 of 2", false), ("0 of 0", false)]);
    }
}
