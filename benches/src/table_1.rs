//! Our version of the paper's Table 1.

use clap::Args;
use strongline_compare::{Record, Status, Table, TableStyle};

use crate::{Bench, Error, table_1_suite};

/// The options of the measurement.
#[derive(Args, Debug)]
#[group(skip)]
pub struct Table1 {
    /// The time limit of each run
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    timeout: u64,
}

/// The two runs of one problem.
struct Pair<'a> {
    monolithic: &'a Record,
    incremental: &'a Record,
}

impl Pair<'_> {
    /// The strategy that decided sooner, if either did.
    fn winner(&self) -> Option<&str> {
        let decided = [self.monolithic, self.incremental].into_iter().filter(|run| run.status.is_decided());
        decided.min_by(|one, other| one.seconds.total_cmp(&other.seconds)).map(|run| run.strategy.as_str())
    }
}

impl Table1 {
    /// Runs both strategies on each problem, and gives the table and its finding as Markdown.
    pub fn measure(&self, bench: &Bench) -> Result<String, Error> {
        let configurations = ["monolithic", "incremental"].map(|strategy| bench.configuration(strategy));
        let results =
            bench.measure("table1", bench.generate(&table_1_suite())?, configurations.into(), self.timeout)?;
        let records: Vec<&Record> = results.records().collect();
        let pairs: Vec<Pair> =
            records.as_chunks().0.iter().map(|&[monolithic, incremental]| Pair { monolithic, incremental }).collect();
        Ok(format!(
            "The paper's own instances are not available: these are ours. Solver: {}. Limits: {}.\n\n{}\n{}\n{}\n",
            bench.configuration("auto").solver,
            bench.describe_limits(self.timeout),
            table(&pairs).render(TableStyle::Markdown),
            finding(&pairs, Status::Plan, "incremental", "there is a plan"),
            finding(&pairs, Status::NoPlan, "monolithic", "there is none"),
        ))
    }
}

fn table(pairs: &[Pair]) -> Table {
    let mut table =
        Table::new(["verdict", "problem", "monolithic s", "monolithic MB", "incremental s", "incremental MB"]);
    let cells = |run: &Record| match run.status {
        Status::Unknown | Status::Error => [run.status.to_string(), run.status.to_string()],
        _ => run.cells(),
    };
    for Pair { monolithic, incremental } in pairs {
        let verdict = monolithic.expected.map(|verdict| verdict.to_string()).unwrap_or_default();
        table.add_row([[verdict, monolithic.problem.clone()], cells(monolithic), cells(incremental)].concat());
    }
    table
}

fn finding(pairs: &[Pair], verdict: Status, favourite: &str, condition: &str) -> String {
    let winners: Vec<&str> =
        pairs.iter().filter(|pair| pair.monolithic.expected == Some(verdict)).filter_map(Pair::winner).collect();
    let wins = winners.iter().filter(|winner| **winner == favourite).count();
    let judgement = match wins {
        _ if winners.is_empty() => "cannot be judged",
        _ if wins == winners.len() => "holds",
        0 => "does not hold",
        _ => "holds in part",
    };
    format!(
        "- The paper finds `{favourite}` faster where {condition}. Here that {judgement}: it is faster on {wins} of the \
         {} such problems that either strategy decides.",
        winners.len()
    )
}
