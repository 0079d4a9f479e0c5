//! How time and memory grow with size, in the scalable families.

use clap::Args;
use itertools::Itertools;
use strongline_compare::{Record, Table, TableStyle};

use crate::{Bench, Error, Scalable, Selection};

/// The options of the measurement.
#[derive(Args, Debug)]
#[group(skip)]
pub struct Growth {
    #[command(flatten)]
    selection: Selection,
    /// The threads of each run [default: those that strongline picks]
    #[arg(long, value_name = "N")]
    jobs: Option<u32>,
}

struct Run<'a> {
    family: Scalable,
    size: u32,
    record: &'a Record,
}

impl Growth {
    /// Solves each problem within `seconds`, and gives the figures as Markdown.
    pub fn measure(&self, bench: &Bench, seconds: u64) -> Result<String, Error> {
        let written = self.selection.write(&bench.path("families"))?;
        let mut configuration = bench.configuration("auto");
        configuration.flags.extend(self.jobs.map(|jobs| format!("--jobs={jobs}")));
        let instances = written.iter().map(|problem| problem.instance.clone()).collect();
        let results = bench.measure("families", instances, vec![configuration], seconds)?;
        let runs = written.iter().filter_map(|problem| {
            let record = results.records().find(|record| record.problem == problem.instance.name)?;
            Some(Run { family: problem.family, size: problem.size, record })
        });
        let runs = runs.collect_vec();
        Ok(format!(
            "### Families\n\n{} of {} get a plan. Seed: {}. Limits: {}. Growth is from a tenth of the size.\n\n{}",
            runs.iter().filter(|run| run.record.status.is_decided()).count(),
            runs.len(),
            self.selection.seed,
            bench.describe_limits(seconds),
            table(&runs).render(TableStyle::Markdown),
        ))
    }
}

fn table(runs: &[Run]) -> Table {
    let mut table = Table::new(["set", "family", "size", "verdict", "s", "MB", "growth in time", "growth in memory"]);
    for run in runs {
        let Run { family, size, record } = run;
        let cells = [family.set().to_string(), family.to_string(), size.to_string(), record.status.to_string()];
        let growth = growth(run, runs).into_iter().flatten().map(|factor| format!("{factor:.1}"));
        table.add_row(cells.into_iter().chain(record.cells()).chain(growth));
    }
    table
}

/// The time and the memory of `run` over those at a tenth of its size, if both have a verdict.
fn growth(run: &Run, runs: &[Run]) -> Option<[f64; 2]> {
    let tenth = runs.iter().find(|other| other.family == run.family && other.size.checked_mul(10) == Some(run.size))?;
    let (large, small) = (run.record, tenth.record);
    (large.status.is_decided() && small.status.is_decided())
        .then(|| [large.seconds / small.seconds, large.megabytes() / small.megabytes()])
}

#[cfg(test)]
mod tests {
    use strongline_compare::Status;

    use super::*;
    use crate::figures::tests::record;

    #[test]
    fn growth_is_from_a_decided_run_of_the_same_family_at_a_tenth_of_the_size() {
        let (quick, slow, late) =
            (record("a", Status::Plan, 0.5), record("b", Status::Plan, 6.0), record("c", Status::TimeOut, 10.0));
        let runs = [
            Run { family: Scalable::Rover, size: 10, record: &quick },
            Run { family: Scalable::Rover, size: 100, record: &slow },
            Run { family: Scalable::Rover, size: 1000, record: &late },
            Run { family: Scalable::Rover, size: 105, record: &slow },
            Run { family: Scalable::Cycle, size: 100, record: &slow },
        ];
        let found = runs.iter().map(|run| growth(run, &runs)).collect_vec();
        assert_eq!(found, [None, Some([12.0, 1.0]), None, None, None]);
    }
}
