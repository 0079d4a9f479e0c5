//! Results on disk, written as they arrive.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::Deserialize;
use strongline_report::csv_field;

use crate::roster::Roster;
use crate::{Error, Missing, Record, Results, is_stream, stream};

/// How every line of a results file begins.
const OPENING: &[u8] = b"{\"problem\":";
const CSV_HEADING: &str = "problem,solver,strategy,status,seconds,memory_bytes,expected,detail";

/// The records of a campaign so far, and the files that keep them. The default has no files.
#[derive(Debug, Default)]
pub struct Journal {
    results: Results,
    lines: Option<(PathBuf, File)>,
    rows: Option<(PathBuf, File)>,
    /// The campaigns that the records come from.
    rosters: Vec<Roster>,
    /// How many of those the JSON Lines file has. The others go on its next line.
    written_rosters: usize,
}

/// What a line may hold besides its record.
#[derive(Default, Deserialize)]
struct Addendum {
    #[serde(default)]
    campaigns: Vec<Roster>,
    decided_by: Option<String>,
}

impl Journal {
    /// A journal that takes up the records in the JSON Lines file at `path`, if there is one, and adds to it.
    /// A pipe or a device is only written to.
    pub fn resume(path: &Path) -> Result<Self, Error> {
        if is_stream(path) {
            let stream = stream::open(path).map_err(Error::at(path))?;
            return Ok(Self { lines: Some((path.to_owned(), stream)), ..Self::default() });
        }
        let file = OpenOptions::new().create(true).append(true).open(path).map_err(Error::at(path))?;
        let bytes = fs::read(path).map_err(Error::at(path))?;
        let mut journal = Self::default();
        let length = journal.take_up(path, &bytes)?;
        file.set_len(length as u64).map_err(Error::at(path))?;
        if bytes[..length].last().is_some_and(|&last| last != b'\n') {
            (&file).write_all(b"\n").map_err(Error::at(path))?;
        }
        Ok(Self { lines: Some((path.to_owned(), file)), written_rosters: journal.rosters.len(), ..journal })
    }

    /// Adds the records in the JSON Lines file at `path`, and learns which runs their campaign has.
    pub fn merge(&mut self, path: &Path) -> Result<(), Error> {
        self.take_up(path, &fs::read(path).map_err(Error::at(path))?).map(drop)
    }

    /// Gives the number of bytes that the whole records take.
    fn take_up(&mut self, path: &Path, bytes: &[u8]) -> Result<usize, Error> {
        let (records, length) = parse(path, bytes)?;
        records.iter().flat_map(|(_, addendum)| &addendum.campaigns).for_each(|roster| self.expect(roster.clone()));
        records.into_iter().try_for_each(|(record, addendum)| self.add_with_engine(record, addendum.decided_by))?;
        Ok(length)
    }

    pub(crate) fn expect(&mut self, roster: Roster) {
        if !self.rosters.contains(&roster) {
            self.rosters.push(roster);
        }
    }

    /// The runs that belong to the campaigns of these records, and have none.
    pub fn missing(&self) -> Vec<Missing> {
        if self.rosters.is_empty() {
            return Missing::between(&self.results).into_iter().collect();
        }
        self.rosters.iter().flat_map(|roster| roster.missing(&self.results)).unique_by(ToString::to_string).collect()
    }

    /// Writes the records so far, and those to come, as CSV at `path`.
    pub fn copy_to_csv(&mut self, path: &Path) -> Result<(), Error> {
        let mut file =
            if is_stream(path) { stream::open(path) } else { File::create(path) }.map_err(Error::at(path))?;
        let rows: String = self.results.records().map(csv_row).collect();
        write!(file, "{CSV_HEADING}\n{rows}").map_err(Error::at(path))?;
        self.rows = Some((path.to_owned(), file));
        Ok(())
    }

    /// Keeps `record`, unless it is here already.
    pub fn add(&mut self, record: Record) -> Result<(), Error> {
        self.add_with_engine(record, None)
    }

    pub(crate) fn add_with_engine(&mut self, record: Record, engine: Option<String>) -> Result<(), Error> {
        if !self.results.add(record.clone(), engine.clone())? {
            return Ok(());
        }
        if let Some((path, file)) = &mut self.lines {
            // One write for each line, so that an interruption can only cut off the last.
            let line = line(&record, engine, &self.rosters[self.written_rosters..]).map_err(io::Error::from);
            self.written_rosters = self.rosters.len();
            line.and_then(|line| file.write_all(format!("{line}\n").as_bytes())).map_err(Error::at(path))?;
        }
        if let Some((path, file)) = &mut self.rows {
            file.write_all(csv_row(&record).as_bytes()).map_err(Error::at(path))?;
        }
        Ok(())
    }

    /// The records so far.
    pub fn results(&self) -> &Results {
        &self.results
    }
}

/// The records in a JSON Lines file, less a last line that an interruption cut short.
pub fn read_records(path: &Path) -> Result<Vec<Record>, Error> {
    let (lines, _) = parse(path, &fs::read(path).map_err(Error::at(path))?)?;
    Ok(lines.into_iter().map(|(record, _)| record).collect())
}

fn line(record: &Record, engine: Option<String>, rosters: &[Roster]) -> serde_json::Result<serde_json::Value> {
    let mut line = serde_json::to_value(record)?;
    if let Some(engine) = engine {
        line["decided_by"] = engine.into();
    }
    if !rosters.is_empty() {
        line["campaigns"] = serde_json::to_value(rosters)?;
    }
    Ok(line)
}

/// The whole records, and the number of bytes that they take.
fn parse(path: &Path, bytes: &[u8]) -> Result<(Vec<(Record, Addendum)>, usize), Error> {
    let (mut records, mut length) = (Vec::new(), 0);
    for (line, text) in (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')) {
        let is_cut = !text.ends_with(b"\n") && (text.starts_with(OPENING) || OPENING.starts_with(text));
        match serde_json::from_slice(text) {
            Ok(record) => records.push((record, serde_json::from_slice(text).unwrap_or_default())),
            Err(_) if text.trim_ascii().is_empty() => {}
            Err(_) if is_cut => break,
            Err(cause) => {
                let cause = format!("this is not a result of `strongline compare` ({cause})");
                return Err(Error::Malformed { path: path.to_owned(), line, cause });
            }
        }
        length += text.len();
    }
    Ok((records, length))
}

/// The cells under [`CSV_HEADING`].
fn csv_row(record: &Record) -> String {
    let cells = [
        csv_field(&record.problem),
        csv_field(&record.solver),
        csv_field(&record.strategy),
        record.status.to_string(),
        record.seconds.to_string(),
        record.memory_bytes.to_string(),
        record.expected.map(|verdict| verdict.to_string()).unwrap_or_default(),
        csv_field(record.detail.as_deref().unwrap_or_default()),
    ];
    cells.join(",") + "\n"
}
