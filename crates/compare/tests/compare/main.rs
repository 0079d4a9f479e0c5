//! Campaigns over a scripted stand-in for `strongline solve`.
#![cfg(unix)]

mod campaigns;
mod instances;
mod journals;

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use strongline_compare::{Campaign, Configuration, Error, Instance, Journal, Limits, Shard, Status};
use strongline_smt::{Budget, Monitor};
use tempfile::TempDir;

const PLAN: &str = r#"echo '{"verdict": "plan"}'"#;
const NO_PLAN: &str = r#"echo '{"verdict": "no-plan"}'; exit 1"#;

/// A campaign on the solvers `a` and `b`, where each problem is a script that plays the run.
fn campaign(folder: &TempDir, scripts: &[&str]) -> Campaign {
    let instance = |(index, script): (usize, &&str)| {
        let path = folder.path().join(format!("p{index}.json"));
        fs::write(&path, script).unwrap();
        Instance { name: format!("p{index}"), files: vec![path], expected: None }
    };
    Campaign {
        program: PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/compare/stand-in.sh"),
        instances: scripts.iter().enumerate().map(instance).collect(),
        configurations: vec![Configuration::new("a", "auto"), Configuration::new("b", "auto")],
        limits: Limits { time: Duration::from_secs(60), memory: None },
        flags: Vec::new(),
        shard: Shard::default(),
    }
}

fn run(campaign: &Campaign, journal: &mut Journal) -> Result<(), Error> {
    campaign.run(journal, &Budget::default(), &Monitor::default())
}

fn finished(campaign: &Campaign) -> Journal {
    let mut journal = Journal::default();
    run(campaign, &mut journal).unwrap();
    journal
}

fn statuses(journal: &Journal) -> Vec<Status> {
    journal.results().records().map(|record| record.status).collect()
}
