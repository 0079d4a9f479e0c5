//! Sums up the results of each row.

use std::time::Duration;

use itertools::Itertools;
use strongline_compare::{Record, Results, Status, Table};

use crate::figures::{cell, charged, geometric_mean, largest};

/// How many runs have a verdict, and the most that one took.
pub(super) fn decided(results: &Results) -> String {
    let decided = results.records().filter(|run| run.status.is_decided()).collect_vec();
    let count = format!("{} of {} decided", decided.len(), results.records().count());
    let (seconds, megabytes) =
        (largest(decided.iter().map(|run| run.seconds)), largest(decided.iter().map(|run| run.megabytes())));
    if decided.is_empty() { count } else { format!("{count}, within {seconds:.3} s and {megabytes:.1} MB each") }
}

/// `monolithic` against `auto`. Runs with no verdict are counted, and get no time.
pub(super) fn against_monolithic(results: &Results) -> String {
    let decided = |strategy: &str| {
        results.records().filter(|run| run.strategy == strategy && run.status.is_decided()).collect_vec()
    };
    let (auto, monolithic) = (decided("auto"), decided("monolithic"));
    let both = auto.iter().cartesian_product(&monolithic).filter(|(one, other)| one.problem == other.problem);
    format!(
        "auto decides {} and monolithic {}; on the {} that both decide, monolithic takes {} times as long, by \
         geometric mean",
        auto.len(),
        monolithic.len(),
        both.clone().count(),
        cell(geometric_mean(both.map(|(auto, monolithic)| monolithic.seconds / auto.seconds)), 1),
    )
}

/// The greatest growth from one horizon to the next.
pub(super) fn scaling(results: &Results) -> String {
    if !results.records().all(|run| run.status.is_decided()) {
        return decided(results);
    }
    let [time, memory] = [|run: &Record| run.seconds, Record::megabytes].map(|figure: fn(&Record) -> f64| {
        let series = |verdict| results.records().filter(move |run| run.expected == Some(verdict)).map(figure);
        let steps = [Status::Plan, Status::NoPlan].into_iter().flat_map(|verdict| series(verdict).tuple_windows());
        largest(steps.map(|(shorter, longer)| longer / shorter))
    });
    format!("ten times the horizon takes at most {time:.1} times the time and {memory:.1} times the memory")
}

pub(super) fn unpruned(results: &Results) -> String {
    let count = |status| results.records().filter(|run| run.status == status).count();
    let (plans, failures) = (count(Status::Plan), count(Status::Error));
    format!("{plans} plans and {failures} failures in {} searches", results.records().count())
}

fn folder(run: &Record) -> &str {
    run.problem.split_once('/').map_or(".", |(folder, _)| folder)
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
        (solver, decided, geometric_mean(runs.iter().map(|run| charged(run, limit))).unwrap_or(f64::NAN), runs)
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
    use crate::figures::tests::record;

    fn results(runs: &[(&str, &str, Status, f64)]) -> Results {
        let mut journal = Journal::default();
        for (position, &(problem, strategy, status, seconds)) in runs.iter().enumerate() {
            journal
                .add(Record { strategy: strategy.to_owned(), position, ..record(problem, status, seconds) })
                .unwrap();
        }
        journal.results().clone()
    }

    #[test]
    fn a_time_out_is_counted_and_adds_nothing_to_a_time() {
        let results = results(&[
            ("a", "auto", Status::Plan, 0.1),
            ("a", "monolithic", Status::Plan, 1.5),
            ("b", "auto", Status::Plan, 0.1),
            ("b", "monolithic", Status::TimeOut, 62.0),
        ]);
        let found = against_monolithic(&results);
        assert!(found.starts_with("auto decides 2 and monolithic 1; on the 1 ") && found.contains("15.0 times"));
        assert_eq!(decided(&results), "3 of 4 decided, within 1.500 s and 0.0 MB each");
    }

    #[test]
    fn growth_is_that_of_the_worst_step() {
        let runs =
            [("a", "auto", Status::Plan, 0.1), ("b", "auto", Status::Plan, 1.2), ("c", "auto", Status::Plan, 2.4)];
        assert!(scaling(&results(&runs)).ends_with("12.0 times the time and 1.0 times the memory"));
    }
}
