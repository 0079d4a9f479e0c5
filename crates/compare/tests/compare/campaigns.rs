use std::time::Duration;

use strongline_compare::{Error, Journal, MEGABYTE, Status, TableStyle};
use strongline_model::Limit;
use tempfile::tempdir;

use crate::{NO_PLAN, PLAN, campaign, finished, run, statuses};

fn unknown(limit: Limit) -> String {
    format!(r#"echo '{{"verdict": "unknown", "reason": "{limit}"}}'; exit 3"#)
}

#[test]
fn each_ending_gets_its_status() {
    let endings = [
        (PLAN.to_owned(), Status::Plan),
        (NO_PLAN.to_owned(), Status::NoPlan),
        (unknown(Limit::Time), Status::TimeOut),
        (unknown(Limit::Memory), Status::MemoryOut),
        (unknown(Limit::FormulaSize { size: 12, limit: 10 }), Status::MemoryOut),
        (unknown(Limit::Tokens { timeline: "T".to_owned(), limit: 3 }), Status::Unknown),
        (format!("{PLAN}; exit 4"), Status::Error),
        ("echo 'error: it broke' >&2; exit 4".to_owned(), Status::Error),
    ];
    let folder = tempdir().unwrap();
    let mut campaign = campaign(&folder, &endings.each_ref().map(|(script, _)| script.as_str()));
    campaign.configurations.truncate(1);
    let journal = finished(&campaign);
    assert_eq!(statuses(&journal), endings.map(|(_, status)| status));
    let last = journal.results().failures().last().unwrap();
    assert_eq!(last.detail.as_deref(), Some("it broke (exit status: 4)"));
}

#[test]
fn a_process_that_overstays_is_killed() {
    let folder = tempdir().unwrap();
    let mut campaign = campaign(&folder, &["exec sleep 600"]);
    campaign.configurations.truncate(1);
    campaign.limits.time = Duration::from_millis(10);
    let journal = finished(&campaign);
    assert_eq!(statuses(&journal), [Status::TimeOut]);
    let table = journal.results().table().render(TableStyle::Markdown);
    assert_eq!(table.lines().last().unwrap().replace(' ', ""), "|p0|TO|TO|TO|");
}

#[test]
fn the_memory_of_a_child_counts() {
    let folder = tempdir().unwrap();
    let hungry_child = format!("dd if=/dev/zero of=/dev/null bs=64M count=50 2>/dev/null; {PLAN}");
    let mut campaign = campaign(&folder, &[&hungry_child]);
    campaign.configurations.truncate(1);
    assert!(finished(&campaign).results().records().all(|record| record.memory_bytes >= 64 * MEGABYTE));
    campaign.limits.memory = Some(32 * MEGABYTE);
    assert_eq!(statuses(&finished(&campaign)), [Status::MemoryOut]);
}

#[test]
fn verdicts_are_held_against_each_other_and_the_expected_one() {
    let folder = tempdir().unwrap();
    let split = format!(r#"case "$*" in *--solver=a*) {PLAN};; *) {NO_PLAN};; esac"#);
    let mut campaign = campaign(&folder, &[PLAN, &split, NO_PLAN, &unknown(Limit::Time)]);
    campaign.instances.iter_mut().for_each(|instance| instance.expected = Some(Status::Plan));
    campaign.instances[1].expected = None;
    let found: Vec<String> = finished(&campaign).results().disagreements().iter().map(ToString::to_string).collect();
    assert_eq!(
        found,
        ["p1: plan by a auto, but no-plan by b auto", "p2: plan by expected.tsv, but no-plan by a auto, b auto"]
    );
}

#[test]
fn an_interrupted_run_stops_the_campaign_and_is_not_recorded() {
    let folder = tempdir().unwrap();
    let campaign = campaign(&folder, &[PLAN, &unknown(Limit::Interrupted), PLAN]);
    let mut journal = Journal::default();
    assert!(matches!(run(&campaign, &mut journal), Err(Error::Stopped(Limit::Interrupted))));
    assert_eq!(statuses(&journal), [Status::Plan; 2]);
}
