//! Results on disk, written as they arrive.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use strongline_report::csv_field;

use crate::{Error, Record, Results};

/// How every line of a results file begins.
const OPENING: &[u8] = b"{\"problem\":";
const CSV_HEADING: &str = "problem,solver,strategy,status,seconds,memory_bytes,expected,detail";

/// The records of a campaign so far, and the files that keep them. The default has no files.
#[derive(Debug, Default)]
pub struct Journal {
    results: Results,
    lines: Option<(PathBuf, File)>,
    rows: Option<(PathBuf, File)>,
}

impl Journal {
    /// A journal that takes up the records in the JSON Lines file at `path`, if there is one, and adds to it.
    pub fn resume(path: &Path) -> Result<Self, Error> {
        let file = OpenOptions::new().create(true).append(true).open(path).map_err(Error::at(path))?;
        let bytes = fs::read(path).map_err(Error::at(path))?;
        let (records, length) = parse(path, &bytes)?;
        let mut journal = Self::default();
        records.into_iter().try_for_each(|record| journal.add(record))?;
        file.set_len(length as u64).map_err(Error::at(path))?;
        if bytes[..length].last().is_some_and(|&last| last != b'\n') {
            (&file).write_all(b"\n").map_err(Error::at(path))?;
        }
        Ok(Self { lines: Some((path.to_owned(), file)), ..journal })
    }

    /// Writes the records so far, and those to come, as CSV at `path`.
    pub fn copy_to_csv(&mut self, path: &Path) -> Result<(), Error> {
        let mut file = File::create(path).map_err(Error::at(path))?;
        let rows: String = self.results.records().map(csv_row).collect();
        write!(file, "{CSV_HEADING}\n{rows}").map_err(Error::at(path))?;
        self.rows = Some((path.to_owned(), file));
        Ok(())
    }

    /// Keeps `record`, unless it is here already.
    pub fn add(&mut self, record: Record) -> Result<(), Error> {
        if !self.results.add(record.clone())? {
            return Ok(());
        }
        if let Some((path, file)) = &mut self.lines {
            // One write for each line, so that an interruption can only cut off the last.
            let line = serde_json::to_string(&record).map_err(io::Error::from);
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
    Ok(parse(path, &fs::read(path).map_err(Error::at(path))?)?.0)
}

/// The whole records, and the number of bytes that they take.
fn parse(path: &Path, bytes: &[u8]) -> Result<(Vec<Record>, usize), Error> {
    let (mut records, mut length) = (Vec::new(), 0);
    for (line, text) in (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')) {
        let is_cut = !text.ends_with(b"\n") && (text.starts_with(OPENING) || OPENING.starts_with(text));
        match serde_json::from_slice(text) {
            Ok(record) => records.push(record),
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
