use std::fs;
use std::time::Duration;

use strongline_compare::{Error, Journal, Status, TableStyle, read_records};
use tempfile::tempdir;

use crate::{NO_PLAN, PLAN, campaign, finished, run, statuses};

#[test]
fn resuming_repeats_only_what_was_cut_off_or_failed() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("results.jsonl");
    run(&campaign(&folder, &[PLAN, "exit 4", PLAN]), &mut Journal::resume(&path).unwrap()).unwrap();
    let text = fs::read_to_string(&path).unwrap();
    fs::write(&path, &text[..text.len() - 20]).unwrap();

    let mut journal = Journal::resume(&path).unwrap();
    run(&campaign(&folder, &[NO_PLAN; 3]), &mut journal).unwrap();
    use Status::{NoPlan, Plan};
    assert_eq!(statuses(&journal), [Plan, Plan, NoPlan, NoPlan, Plan, NoPlan]);
    assert_eq!(statuses(&Journal::resume(&path).unwrap()), statuses(&journal));
}

#[test]
fn results_under_other_limits_are_not_mixed() {
    let folder = tempdir().unwrap();
    let mut campaign = campaign(&folder, &[PLAN]);
    let mut journal = finished(&campaign);
    campaign.limits.time = Duration::from_secs(5);
    assert!(matches!(run(&campaign, &mut journal), Err(Error::OtherSettings { .. })));
}

#[test]
fn a_file_that_holds_something_else_is_left_whole() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("notes.txt");
    fs::write(&path, "my notes").unwrap();
    assert!(matches!(Journal::resume(&path), Err(Error::Malformed { line: 1, .. })));
    assert_eq!(fs::read_to_string(&path).unwrap(), "my notes");
}

#[test]
fn merged_shards_come_back_in_order() {
    let folder = tempdir().unwrap();
    let mut campaign = campaign(&folder, &[PLAN, NO_PLAN, PLAN, NO_PLAN]);
    let whole = finished(&campaign);
    let mut merged = Journal::default();
    for shard in ["3/3", "1/3", "2/3"] {
        let path = folder.path().join(shard.replace('/', "-"));
        campaign.shard = shard.parse().unwrap();
        run(&campaign, &mut Journal::resume(&path).unwrap()).unwrap();
        read_records(&path).unwrap().into_iter().for_each(|record| merged.add(record).unwrap());
    }
    let runs = |journal: &Journal| -> Vec<_> {
        journal.results().records().map(|run| (run.problem.clone(), run.configuration(), run.status)).collect()
    };
    assert_eq!(runs(&merged), runs(&whole));
}

#[test]
fn names_stay_text() {
    let folder = tempdir().unwrap();
    let mut campaign = campaign(&folder, &[PLAN]);
    campaign.instances[0].name = "=1+1|\u{1b}[2J".to_owned();
    let (mut journal, path) = (Journal::default(), folder.path().join("results.csv"));
    journal.copy_to_csv(&path).unwrap();
    run(&campaign, &mut journal).unwrap();
    let rows = fs::read_to_string(&path).unwrap();
    assert!(rows.starts_with("problem,solver,strategy,status,seconds,memory_bytes,expected,detail\n'=1"));
    assert!(journal.results().table().render(TableStyle::Markdown).contains(r"=1+1\|\\u{1b}\[2J"));
}
