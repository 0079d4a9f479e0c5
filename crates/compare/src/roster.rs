//! Which runs a campaign has, so that a merge can tell which are missing.

use std::fmt;

use itertools::{Itertools, iproduct};
use serde::{Deserialize, Serialize};
use strongline_report::printable;

use crate::{Results, Shard};

/// All the runs of a campaign, over all its shards.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Roster {
    pub(crate) problems: Vec<String>,
    /// Each as a solver and a strategy.
    pub(crate) configurations: Vec<(String, String)>,
    pub(crate) shards: usize,
}

/// Runs of a campaign that have no record. `Display` names them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Missing {
    /// Their shard, if the campaign had several and the records say so.
    shard: Option<Shard>,
    runs: Vec<String>,
}

impl Roster {
    /// Its runs that `results` lacks, shard by shard.
    pub(crate) fn missing(&self, results: &Results) -> Vec<Missing> {
        let runs = iproduct!(&self.problems, &self.configurations).enumerate();
        let absent =
            runs.filter(|(_, (problem, (solver, strategy)))| results.find(problem, solver, strategy).is_none());
        let named = absent.map(|(position, (problem, (solver, strategy)))| {
            let shard = (self.shards > 1).then(|| Shard::of_run(position, self.configurations.len(), self.shards));
            (shard, format!("{problem}, {solver} {strategy}"))
        });
        let by_shard = named.into_group_map().into_iter().map(|(shard, runs)| Missing { shard, runs });
        by_shard.sorted_by_key(|missing| missing.shard.map(Shard::index)).collect()
    }
}

impl Missing {
    /// What records that name no roster show to be missing: the positions that they skip.
    pub(crate) fn between(results: &Results) -> Option<Self> {
        let positions = results.records().map(|record| record.position.saturating_add(1));
        let gaps = [0].into_iter().chain(positions).tuple_windows().filter(|(earlier, later)| later - earlier > 1);
        let name = |(earlier, later): (usize, usize)| match later - earlier {
            2 => format!("run {}", earlier + 1),
            _ => format!("runs {} to {}", earlier + 1, later - 1),
        };
        Some(Self { shard: None, runs: gaps.map(name).collect() }).filter(|missing| !missing.runs.is_empty())
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NAMED: usize = 10;
        let whose = self.shard.map_or("the campaign".to_owned(), |shard| format!("shard {shard}"));
        write!(out, "missing from {whose}: {}", printable(&self.runs.iter().take(NAMED).join("; ")))?;
        if self.runs.len() > NAMED { write!(out, "; and {} more", self.runs.len() - NAMED) } else { Ok(()) }
    }
}
