//! The speed of the default strategy on sets of problems: what to run for each row.

mod summaries;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::slice;

use clap::{Args, ValueEnum};
use strongline_compare::{Configuration, Instance, Results, Status, Table, TableStyle};

use crate::{Bench, Error, satellite_scaling, standard_suite};

/// The time limit of most rows, in seconds.
const LIMIT: u64 = 10;
/// The time limit of the paper's formula, and of the search without pruning.
const LONG_LIMIT: u64 = 60;

/// One measurement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Row {
    /// The 27 generated problems
    Benchmarks,
    /// The same, against `monolithic` on the same solver
    Monolithic,
    /// The satellite at horizons that grow tenfold
    Scaling,
    /// The problems of --networks
    Networks,
    /// The problems of --corpus
    Corpus,
    /// Each of --solvers on all the sets given
    Solvers,
    /// A long search without pruning wherever the corpus gets `no-plan`; run only when named
    Unpruned,
}

/// The options of the measurement.
#[derive(Args, Debug)]
#[group(skip)]
pub struct Speed {
    /// What to measure [default: every row whose problems are at hand]
    #[arg(long, value_delimiter = ',')]
    rows: Vec<Row>,
    /// A folder of temporal networks, with an expected.tsv
    #[arg(long, value_name = "FOLDER")]
    networks: Option<PathBuf>,
    /// A folder of DDL/PDL models, with an expected.tsv
    #[arg(long, value_name = "FOLDER")]
    corpus: Option<PathBuf>,
    /// Take every Nth problem of the corpus
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroUsize,
    /// The solvers of the `solvers` row
    #[arg(long, value_delimiter = ',', value_name = "NAMES", default_value = "z3,cvc5,yices")]
    solvers: Vec<String>,
}

impl Speed {
    /// Measures each row, and gives its figures, and then the details, as Markdown.
    pub fn measure(&self, bench: &Bench) -> Result<String, Error> {
        let mut overview = Table::new(["row", "measured"]);
        let mut details = String::new();
        let mut corpus = None;
        for row in self.chosen_rows()? {
            let name = row.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
            let (summary, table) = self.measure_row(row, bench, &mut corpus)?;
            overview.add_row([&name, &summary]);
            let seconds = if matches!(row, Row::Monolithic | Row::Unpruned) { LONG_LIMIT } else { LIMIT };
            let (limits, table) = (bench.describe_limits(seconds), table.render(TableStyle::Markdown));
            details += &format!("\n### {name}\n\nLimits: {limits}.\n\n{table}");
        }
        Ok(overview.render(TableStyle::Markdown) + &details)
    }

    fn chosen_rows(&self) -> Result<Vec<Row>, Error> {
        let lacking = |row: &Row| match row {
            Row::Networks if self.networks.is_none() => Some("--networks FOLDER"),
            Row::Corpus | Row::Unpruned if self.corpus.is_none() => Some("--corpus FOLDER"),
            _ => None,
        };
        if self.rows.is_empty() {
            let rows = Row::value_variants().iter().copied();
            return Ok(rows.filter(|row| *row != Row::Unpruned && lacking(row).is_none()).collect());
        }
        self.rows.iter().find_map(lacking).map_or(Ok(self.rows.clone()), |flag| Err(Error::MissingSet(flag)))
    }

    /// `corpus` keeps the results that two rows need.
    fn measure_row(&self, row: Row, bench: &Bench, corpus: &mut Option<Results>) -> Result<(String, Table), Error> {
        let auto = |name, instances| bench.measure(name, instances, vec![bench.configuration("auto")], LIMIT);
        let summed_up = |results: Results, summary: fn(&Results) -> String| (summary(&results), results.table());
        Ok(match row {
            Row::Benchmarks => summed_up(auto("benchmarks", bench.generate(&standard_suite())?)?, summaries::decided),
            Row::Scaling => summed_up(auto("scaling", bench.generate(&satellite_scaling())?)?, summaries::scaling),
            Row::Networks => summed_up(auto("networks", listed(&self.networks)?)?, summaries::decided),
            Row::Monolithic => {
                let both = ["auto", "monolithic"].map(|strategy| bench.configuration(strategy));
                let results =
                    bench.measure("monolithic", bench.generate(&standard_suite())?, both.into(), LONG_LIMIT)?;
                (summaries::against_monolithic(&results), results.table())
            }
            Row::Solvers => {
                let sets = [bench.generate(&standard_suite())?, listed(&self.networks)?, self.corpus_instances()?];
                let solvers = self.solvers.iter().map(|solver| Configuration::new(solver, "auto")).collect();
                let results = bench.measure("solvers", sets.concat(), solvers, LIMIT)?;
                (summaries::decided(&results), summaries::ranking(&results, bench.limit(LIMIT)))
            }
            Row::Corpus | Row::Unpruned => {
                let results = match corpus {
                    Some(results) => results,
                    None => corpus.insert(auto("corpus", self.corpus_instances()?)?),
                };
                if row == Row::Corpus {
                    (summaries::decided(results), summaries::by_folder(results))
                } else {
                    let unpruned = self.search_unpruned(bench, results)?;
                    (summaries::unpruned(&unpruned), unpruned.summary())
                }
            }
        })
    }

    fn corpus_instances(&self) -> Result<Vec<Instance>, Error> {
        Ok(listed(&self.corpus)?.into_iter().step_by(self.every.get()).collect())
    }

    /// A plan here disagrees with the `no-plan` before, and so fails the measurement.
    fn search_unpruned(&self, bench: &Bench, corpus: &Results) -> Result<Results, Error> {
        let mut configuration = bench.configuration("auto");
        let mut refuted = self.corpus_instances()?;
        refuted.retain(|instance| {
            corpus.find(&instance.name, &configuration.solver, "auto").is_some_and(|run| run.status == Status::NoPlan)
        });
        refuted.iter_mut().for_each(|instance| instance.expected = Some(Status::NoPlan));
        configuration.flags.push("--no-pruning".to_owned());
        bench.measure("unpruned", refuted, vec![configuration], LONG_LIMIT)
    }
}

/// The problems of `folder`, named by their paths within it.
fn listed(folder: &Option<PathBuf>) -> Result<Vec<Instance>, Error> {
    let Some(folder) = folder else { return Ok(Vec::new()) };
    let rename = |instance: Instance| {
        let within = instance.files.iter().map(|file| file.strip_prefix(folder).unwrap_or(file).to_owned());
        Instance { name: Instance::new(within.collect(), None).name, ..instance }
    };
    Ok(Instance::collect(slice::from_ref(folder))?.into_iter().map(rename).collect())
}
