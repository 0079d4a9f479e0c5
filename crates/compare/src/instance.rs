//! The problems of a campaign, from files and folders.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::{Error, Status};

const LISTING: &str = "expected.tsv";

/// One problem to run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// Its name in the results, which no other instance has.
    pub name: String,
    /// One file, or a domain and a problem.
    pub files: Vec<PathBuf>,
    /// The verdict that it is known to have.
    pub expected: Option<Status>,
}

impl Instance {
    /// The problem in `files`, named after them.
    pub fn new(files: Vec<PathBuf>, expected: Option<Status>) -> Self {
        let name = match files.as_slice() {
            [domain, problem] if domain.with_extension("") == problem.with_extension("") => {
                problem.display().to_string()
            }
            _ => files.iter().map(|file| file.display()).join(" "),
        };
        Self { name, files, expected }
    }

    /// The problems that `paths` name, each once.
    ///
    /// A folder stands for the rows of its `expected.tsv`, or else for its files. A PDL file goes with the DDL file of
    /// the same name, or else with the nearest one before it, or else with the first one after it.
    pub fn collect(paths: &[PathBuf]) -> Result<Vec<Self>, Error> {
        let mut instances = Vec::new();
        for (are_folders, group) in &paths.iter().chunk_by(|path| path.is_dir()) {
            if are_folders {
                for folder in group {
                    instances.extend(from_folder(folder)?);
                }
            } else {
                instances.extend(from_files(&group.cloned().collect_vec())?);
            }
        }
        for file in instances.iter().flat_map(|instance| &instance.files) {
            fs::metadata(file).map_err(Error::at(file))?;
        }
        Ok(instances.into_iter().unique_by(|instance| instance.name.clone()).collect())
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn from_files(files: &[PathBuf]) -> Result<Vec<Instance>, Error> {
    let domains = |files: &[PathBuf]| files.iter().filter(|file| has_extension(file, "ddl")).cloned().collect_vec();
    let every_domain = domains(files);
    let mut groups = Vec::new();
    for (position, file) in files.iter().enumerate() {
        if has_extension(file, "pdl") {
            let namesake = every_domain.iter().find(|domain| domain.with_extension("") == file.with_extension(""));
            let domain =
                namesake.cloned().or_else(|| domains(&files[..position]).pop().or(every_domain.first().cloned()));
            groups.push(vec![domain.ok_or_else(|| Error::NoDomain(file.clone()))?, file.clone()]);
        } else {
            groups.push(vec![file.clone()]);
        }
    }
    // A DDL file that no problem claims holds its own.
    let claimed = groups.iter().filter(|group| group.len() == 2).map(|pair| pair[0].clone()).collect_vec();
    groups.retain(|group| group.len() == 2 || !claimed.contains(&group[0]));
    Ok(groups.into_iter().map(|files| Instance::new(files, None)).collect())
}

fn from_folder(folder: &Path) -> Result<Vec<Instance>, Error> {
    let listing = folder.join(LISTING);
    if listing.exists() {
        return from_listing(folder, &listing);
    }
    let entries = fs::read_dir(folder).and_then(|entries| entries.map_ok(|entry| entry.path()).collect());
    let mut files: Vec<PathBuf> = entries.map_err(Error::at(folder))?;
    files.retain(|file| ["json", "ddl", "pdl"].iter().any(|extension| has_extension(file, extension)));
    files.sort();
    if files.is_empty() { Err(Error::EmptyFolder(folder.to_owned())) } else { from_files(&files) }
}

fn from_listing(folder: &Path, listing: &Path) -> Result<Vec<Instance>, Error> {
    let text = fs::read_to_string(listing).map_err(Error::at(listing))?;
    let malformed = |line, cause: String| Error::Malformed { path: listing.to_owned(), line, cause };
    let mut rows =
        text.trim_start_matches('\u{feff}').lines().map(|line| line.split('\t').map(str::trim).collect_vec());
    let heading = rows.next().unwrap_or_default();
    let column = |name| {
        let found = heading.iter().position(|title| *title == name);
        found.ok_or_else(|| malformed(1, format!("no column is headed `{name}`")))
    };
    let (files_column, verdict_column) = (column("files")?, column("verdict")?);
    let instance = |(line, row): (usize, Vec<&str>)| {
        let cell = |column: usize| row.get(column).copied().unwrap_or_default();
        let expected = match cell(verdict_column) {
            "plan" => Some(Status::Plan),
            "no-plan" => Some(Status::NoPlan),
            "open" => None,
            other => return Err(malformed(line, format!("the verdict is {other:?}, not plan, no-plan or open"))),
        };
        let files = cell(files_column).split_whitespace().map(|file| folder.join(file)).collect_vec();
        if files.is_empty() {
            Err(malformed(line, "no file is named".to_owned()))
        } else {
            Ok(Instance::new(files, expected))
        }
    };
    (2..).zip(rows).filter(|(_, row)| row.iter().any(|cell| !cell.is_empty())).map(instance).collect()
}
