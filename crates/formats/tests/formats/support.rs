//! Files, and ways to compare what is read from them.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use strongline_formats::{
    Diagnostic, Loaded, ReadError, ReadOptions, Source, read_files, read_problem, read_request_files, write_ddl,
    write_problem,
};
use strongline_model::{Interval, Problem, Request, Statement, TimelineKind};

pub const JSON: &str = include_str!("../format-1/problem.json");
pub const DOMAIN: &str = include_str!("../format-1/problem.ddl");
pub const PROBLEM: &str = include_str!("../format-1/problem.pdl");
pub const PLAN: &str = include_str!("../format-1/plan.json");
pub const DURATIONS: &str = include_str!("../format-1/durations.json");

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The files of the examples and the cases that end in `extension`.
pub fn samples(extension: &str) -> Vec<PathBuf> {
    let folders = ["examples", "tests/cases/edge", "tests/cases/random", "tests/cases/ddl"];
    let paths = folders
        .into_iter()
        .flat_map(|folder| fs::read_dir(repository(folder)).unwrap())
        .map(|entry| entry.unwrap().path());
    let paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|found| found == extension)).sorted().collect();
    assert!(paths.len() > 10, "the {extension} samples are missing");
    paths
}

pub fn sample_problems() -> Vec<Problem> {
    let json = samples("json").into_iter().map(|path| read_request_files([path]).map(Request::into_problem));
    let ddl = samples("ddl").into_iter().map(|path| read_files([path.with_extension("pdl"), path]));
    json.chain(ddl).map(Result::unwrap).chain([problem(JSON)]).collect()
}

pub fn read(bytes: impl Into<Vec<u8>>) -> Result<Loaded, ReadError> {
    read_problem(&[Source::new("model", bytes)], &ReadOptions::default())
}

#[track_caller]
pub fn problem(text: &str) -> Problem {
    read(text).unwrap().problem
}

/// The domain and problem that use every feature, in one text.
pub fn joined() -> String {
    format!("{DOMAIN}{PROBLEM}")
}

/// `text` with the first `old` replaced, which must be there.
#[track_caller]
pub fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old} is not in the text");
    text.replacen(old, new, 1)
}

pub fn messages(diagnostics: &[Diagnostic]) -> Vec<&str> {
    diagnostics.iter().map(|diagnostic| diagnostic.message.as_str()).collect()
}

/// Checks that there is just one error, that it says `cause`, and that it points at the start of `place` in `text`.
#[track_caller]
pub fn assert_one_error(error: &ReadError, text: &str, cause: &str, place: &str) {
    let Ok(only) = error.errors().exactly_one() else { panic!("expected just `{cause}`, found\n{error}") };
    assert!(only.to_string().contains(cause), "expected `{cause}`, found\n{only}");
    let origin = only.origin.as_ref().unwrap();
    let line = text.split('\n').nth(origin.line as usize - 1).unwrap();
    let pointed_at: String = line.chars().skip(origin.column as usize - 1).collect();
    assert!(pointed_at.starts_with(place), "expected a mark at `{place}`, found\n{only}");
}

/// `problem` without its origins, and with one spelling for what may be left out.
pub fn meaning(problem: &Problem) -> Problem {
    let mut problem = problem.clone();
    problem.name = None;
    problem.resources.iter_mut().for_each(|resource| resource.origin = None);
    for timeline in &mut problem.timelines {
        timeline.origin = None;
        for value in &mut timeline.values {
            value.origin = None;
            value.next = value.next.iter().cloned().unique_by(|step| (step.to, step.constraints.clone())).collect();
        }
        if let TimelineKind::Observed(observations) = &mut timeline.kind {
            for seen in observations {
                seen.origin = None;
                [&mut seen.end, &mut seen.duration].into_iter().for_each(from_zero);
            }
        }
    }
    for rule in &mut problem.synchronizations {
        rule.origin = None;
        rule.alternatives.iter_mut().for_each(plain_statement);
    }
    for fact in &mut problem.facts {
        fact.origin = None;
        plain_statement(&mut fact.statement);
    }
    problem
}

fn from_zero(window: &mut Interval) {
    window.low = Some(window.least());
}

fn plain_statement(statement: &mut Statement) {
    statement.origin = None;
    statement.constraints.sort();
    for pattern in &mut statement.patterns {
        pattern.origin = None;
        [&mut pattern.start, &mut pattern.end, &mut pattern.duration].into_iter().for_each(from_zero);
    }
    for relation in &mut statement.relations {
        relation.origin = None;
        relation.bounds.resize(relation.kind.bound_count(), Interval::NON_NEGATIVE);
    }
}

/// `original` after a trip through JSON, and after one through DDL.
#[track_caller]
pub fn round_trips(original: &Problem) -> [Problem; 2] {
    let ddl = write_ddl(original);
    [write_problem(original), ddl.domain + &ddl.problem]
        .map(|text| read(&*text).unwrap_or_else(|error| panic!("{text}\n{error}")).problem)
}

#[track_caller]
pub fn assert_round_trips(original: &Problem) {
    for copy in round_trips(original) {
        assert_eq!(meaning(&copy), meaning(original));
    }
}
