//! The records of a campaign, taken together.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use itertools::Itertools;
use strongline_report::printable;

use crate::{Error, Record, Status, Table};

/// Records that were all measured under the same settings.
#[derive(Clone, Debug, Default)]
pub struct Results {
    /// By problem and configuration, oldest first. The newest stands, but an older verdict can still disagree.
    runs: BTreeMap<(String, String), Vec<Record>>,
    /// By problem and configuration: the engine that decided the newest run, if it said so.
    engines: BTreeMap<(String, String), Option<String>>,
}

/// A problem that was given both verdicts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Disagreement {
    /// The problem.
    pub problem: String,
    /// Who says `plan`.
    pub plan: Vec<String>,
    /// Who says `no-plan`.
    pub no_plan: Vec<String>,
}

impl fmt::Display for Disagreement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (plan, no_plan) = (self.plan.join(", "), self.no_plan.join(", "));
        out.write_str(&printable(&format!("{}: plan by {plan}, but no-plan by {no_plan}", self.problem)))
    }
}

impl Results {
    /// Keeps `record`, and says whether it is new.
    pub(crate) fn add(&mut self, record: Record, engine: Option<String>) -> Result<bool, Error> {
        self.check_settings(&record.settings)?;
        let attempts = self.runs.entry(record.key()).or_default();
        let is_new = !attempts.contains(&record);
        if is_new {
            self.engines.insert(record.key(), engine);
            attempts.push(record);
        }
        Ok(is_new)
    }

    pub(crate) fn check_settings(&self, settings: &str) -> Result<(), Error> {
        match self.runs.values().flatten().next() {
            Some(first) if first.settings != settings => {
                Err(Error::OtherSettings { first: printable(&first.settings), second: printable(settings) })
            }
            _ => Ok(()),
        }
    }

    /// The newest record of each run, in the order of the campaign.
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.runs.values().filter_map(|attempts| attempts.last()).sorted_by_key(|record| record.position)
    }

    /// The newest record of one run.
    pub fn find(&self, problem: &str, solver: &str, strategy: &str) -> Option<&Record> {
        self.runs.get(&(problem.to_owned(), format!("{solver} {strategy}")))?.last()
    }

    /// The engine that decided the newest record of the same run as `record`, if that is known.
    pub fn decided_by(&self, record: &Record) -> Option<&str> {
        self.engines.get(&record.key())?.as_deref()
    }

    /// The problems on which two runs disagree, or a run and the expected verdict.
    pub fn disagreements(&self) -> Vec<Disagreement> {
        let by_problem = self.runs.values().flatten().chunk_by(|record| &record.problem);
        let disagreement = |problem: &String, records: Vec<&Record>| {
            let saying = |status| {
                let expected = records.iter().any(|record| record.expected == Some(status));
                let runs = records.iter().filter(|record| record.status == status).map(|run| run.configuration());
                expected.then(|| "expected.tsv".to_owned()).into_iter().chain(runs).unique().collect_vec()
            };
            let (plan, no_plan) = (saying(Status::Plan), saying(Status::NoPlan));
            (!plan.is_empty() && !no_plan.is_empty()).then(|| Disagreement { problem: problem.clone(), plan, no_plan })
        };
        by_problem.into_iter().filter_map(|(problem, records)| disagreement(problem, records.collect())).collect()
    }

    /// The runs that failed.
    pub fn failures(&self) -> impl Iterator<Item = &Record> {
        self.records().filter(|record| record.status == Status::Error)
    }

    /// A row for each problem, with the verdict, time, memory and deciding engine of each configuration.
    pub fn table(&self) -> Table {
        let configurations = self.configurations();
        let disputed = self.disagreements().into_iter().map(|found| found.problem).collect_vec();
        let named = self.records().filter(|record| self.decided_by(record).is_some()).map(Record::configuration);
        let with_engines: BTreeSet<String> = named.collect();
        let headings = configurations.iter().flat_map(|name| {
            [name.as_str(), "s", "MB"].into_iter().chain(with_engines.contains(name).then_some("engine"))
        });
        let mut table = Table::new(["problem"].into_iter().chain(headings));
        for problem in self.records().map(|record| &record.problem).unique() {
            let mut row = vec![problem.clone()];
            for configuration in &configurations {
                let record = self.runs.get(&(problem.clone(), configuration.clone())).and_then(|runs| runs.last());
                let mark = |status: Status| if status.is_decided() && disputed.contains(problem) { " (!)" } else { "" };
                row.push(record.map(|run| format!("{}{}", run.status, mark(run.status))).unwrap_or_default());
                row.extend(record.map(Record::cells).unwrap_or_default());
                if with_engines.contains(configuration) {
                    row.push(record.and_then(|run| self.decided_by(run)).unwrap_or_default().to_owned());
                }
            }
            table.add_row(row);
        }
        table
    }

    /// A row for each configuration: how its runs ended, and what the decided ones took.
    pub fn summary(&self) -> Table {
        let mut table =
            Table::new(["configuration", "decided", "TO", "MO", "unknown", "error", "geometric mean s", "peak MB"]);
        for name in self.configurations() {
            let records = self.records().filter(|record| record.configuration() == name).collect_vec();
            let decided = records.iter().filter(|record| record.status.is_decided()).collect_vec();
            let count = |status| records.iter().filter(|record| record.status == status).count().to_string();
            let mut row = vec![name, format!("{} of {}", decided.len(), records.len())];
            row.extend([Status::TimeOut, Status::MemoryOut, Status::Unknown, Status::Error].map(count));
            if !decided.is_empty() {
                let logarithms: f64 = decided.iter().map(|record| record.seconds.ln()).sum();
                row.push(format!("{:.3}", (logarithms / decided.len() as f64).exp()));
                row.push(format!("{:.1}", decided.iter().map(|record| record.megabytes()).fold(0.0, f64::max)));
            }
            table.add_row(row);
        }
        table
    }

    /// A cactus plot of the decided runs, as SVG.
    pub fn cactus_plot(&self) -> String {
        let series = self.configurations().into_iter().map(|name| {
            let decided = self.records().filter(|record| record.status.is_decided() && record.configuration() == name);
            let seconds = decided.map(|record| record.seconds).collect();
            (name, seconds)
        });
        strongline_report::cactus_plot(&series.collect_vec())
    }

    fn configurations(&self) -> Vec<String> {
        self.records().map(Record::configuration).unique().collect()
    }
}
