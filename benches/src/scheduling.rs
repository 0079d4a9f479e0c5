//! Strongline beside OR-Tools CP-SAT, on classic scheduling instances and one thread each.
//!
//! The Python in `benches/cpsat` reads the instances, writes the problems and times CP-SAT.

use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, iter};

use clap::Args;
use itertools::Itertools;
use serde::Deserialize;
use strongline_compare::{Instance, Record, Status, Table, TableStyle};

use crate::figures::{cell, charged, geometric_mean};
use crate::{Bench, Error};

/// The options of the measurement.
#[derive(Args, Debug)]
#[group(skip)]
pub struct Scheduling {
    /// A folder with an instances.tsv, and the files that it lists under instances/
    #[arg(value_name = "INSTANCES")]
    instances: PathBuf,
}

/// One instance at one horizon, and CP-SAT's answer.
#[derive(Deserialize)]
struct Question {
    /// The name of the problem whose machines or activities are timelines.
    timelines: String,
    /// For a shop, the name of the problem whose machines are resources.
    resources: Option<String>,
    expected: Status,
    status: Status,
    seconds: f64,
}

impl Question {
    fn problems(&self) -> impl Iterator<Item = &String> {
        iter::once(&self.timelines).chain(&self.resources)
    }
}

impl Scheduling {
    /// Gives both solvers `seconds` for each question, and gives the figures as Markdown.
    pub fn measure(&self, bench: &Bench, seconds: u64) -> Result<String, Error> {
        let (folder, limit) = (bench.path("scheduling"), bench.limit(seconds));
        let questions = self.ask_peer(&folder, limit)?;
        if let Some(wrong) = questions.iter().find(|one| ![one.expected, Status::TimeOut].contains(&one.status)) {
            let Question { timelines, status, expected, .. } = wrong;
            return Err(Error::Disagreement(format!(
                "{timelines}: {status} by CP-SAT, but {expected} by instances.tsv"
            )));
        }
        let instances = questions.iter().flat_map(|question| {
            question.problems().map(|name| Instance {
                name: name.clone(),
                files: vec![folder.join(format!("{name}.json"))],
                expected: Some(question.expected),
            })
        });
        let mut configuration = bench.configuration("auto");
        configuration.flags.push("--jobs=1".to_owned());
        let results = bench.measure("scheduling", instances.collect(), vec![configuration], seconds)?;
        let comparison = Comparison { questions: &questions, runs: results.records().collect(), limit };
        Ok(format!(
            "### Beside CP-SAT\n\nOne thread each. Limits: {}. Ratios are geometric means, in which a run with no \
             verdict counts as the limit. CP-SAT's time is that of building its model and solving it, and Strongline's \
             is that of its whole process.\n\n{}\n{}",
            bench.describe_limits(seconds),
            comparison.summary().render(TableStyle::Markdown),
            comparison.details().render(TableStyle::Markdown),
        ))
    }

    /// Writes the problems to `folder`.
    fn ask_peer(&self, folder: &Path, limit: Duration) -> Result<Vec<Question>, Error> {
        fs::create_dir_all(folder)?;
        let mut script = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/cpsat/run"));
        script.arg(path::absolute(&self.instances)?).arg(path::absolute(folder)?).arg(limit.as_secs_f64().to_string());
        let output = script.stderr(Stdio::inherit()).output()?;
        serde_json::from_slice(&output.stdout).ok().filter(|_| output.status.success()).ok_or(Error::Peer)
    }
}

struct Comparison<'a> {
    questions: &'a [Question],
    runs: Vec<&'a Record>,
    limit: Duration,
}

impl Comparison<'_> {
    fn run(&self, name: &str) -> Option<&Record> {
        self.runs.iter().copied().find(|run| run.problem == name)
    }

    /// Each of Strongline's runs, beside CP-SAT's answer. A shop's answer stands beside both of its models.
    fn pairs(&self) -> impl Iterator<Item = (&Record, &Question)> + Clone {
        let pairs = self
            .questions
            .iter()
            .flat_map(|peer| peer.problems().filter_map(|name| self.run(name)).zip(iter::repeat(peer)));
        pairs.collect_vec().into_iter()
    }

    fn ratio(&self, (ours, peer): (&Record, &Question)) -> f64 {
        charged(ours, self.limit) / if peer.status.is_decided() { peer.seconds } else { self.limit.as_secs_f64() }
    }

    fn figures(&self) -> Vec<(&'static str, String)> {
        let all = self.pairs();
        let both = all.clone().filter(|(ours, peer)| ours.status.is_decided() && peer.status.is_decided());
        let shops =
            self.questions.iter().filter_map(|one| self.run(one.resources.as_ref()?).zip(self.run(&one.timelines)));
        let models =
            shops.map(|(resources, timelines)| charged(resources, self.limit) / charged(timelines, self.limit));
        let count = |count: usize| count.to_string();
        vec![
            ("questions", count(all.clone().count())),
            ("answered by Strongline", count(all.clone().filter(|(ours, _)| ours.status.is_decided()).count())),
            ("answered by CP-SAT", count(all.clone().filter(|(_, peer)| peer.status.is_decided()).count())),
            ("answered by both", count(both.clone().count())),
            ("Strongline's time over CP-SAT's, on all", cell(geometric_mean(all.map(|pair| self.ratio(pair))), 2)),
            ("the same, on those that both answer", cell(geometric_mean(both.map(|pair| self.ratio(pair))), 2)),
            ("machines as resources over machines as timelines", cell(geometric_mean(models.clone()), 2)),
            ("the same, at its least", cell(models.clone().reduce(f64::min), 2)),
            ("the same, at its greatest", cell(models.reduce(f64::max), 2)),
        ]
    }

    fn summary(&self) -> Table {
        let mut table = Table::new(["figure", "measured"]);
        self.figures().into_iter().for_each(|(name, figure)| table.add_row([name, &figure]));
        table
    }

    fn details(&self) -> Table {
        let mut table = Table::new(["question", "Strongline", "s", "MB", "CP-SAT", "s"]);
        for (ours, peer) in self.pairs() {
            let theirs = [peer.status.to_string(), cell(peer.status.is_decided().then_some(peer.seconds), 3)];
            table.add_row([[ours.problem.clone(), ours.status.to_string()], ours.cells(), theirs].concat());
        }
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figures::tests::record;

    #[test]
    fn a_run_with_no_verdict_counts_as_the_limit_or_is_left_out() {
        let question = |timelines: &str, resources: Option<&str>, status, seconds| Question {
            timelines: timelines.to_owned(),
            resources: resources.map(str::to_owned),
            expected: Status::Plan,
            status,
            seconds,
        };
        let questions = [question("a", Some("b"), Status::Plan, 2.0), question("c", None, Status::TimeOut, 9.0)];
        let runs = [record("a", Status::Plan, 1.0), record("b", Status::Unknown, 0.1), record("c", Status::Plan, 0.5)];
        let comparison =
            Comparison { questions: &questions, runs: runs.iter().collect(), limit: Duration::from_secs(8) };
        let figures = comparison.figures().into_iter().map(|(_, figure)| figure).collect_vec();
        // The ratios are 1/2, 8/2 and 0.5/8.
        assert_eq!(figures, ["3", "2", "2", "1", "0.50", "0.50", "8.00", "8.00", "8.00"]);
    }
}
