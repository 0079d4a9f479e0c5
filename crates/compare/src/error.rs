//! Why a campaign cannot go on.

use std::io;
use std::path::{Path, PathBuf};

use strongline_model::Limit;

/// Why a campaign cannot go on. A run that fails is no such error: it is a [`Record`](crate::Record).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read, written or run.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A line of a listing or of a results file makes no sense.
    #[error("{}:{line}: {cause}", path.display())]
    Malformed {
        /// The file.
        path: PathBuf,
        /// The line, from 1.
        line: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// A PDL file came with no DDL file.
    #[error("{}: no domain goes with this problem; name its .ddl file before it", .0.display())]
    NoDomain(PathBuf),
    /// A folder holds nothing to run.
    #[error("{}: this folder has neither an expected.tsv nor a problem file", .0.display())]
    EmptyFolder(PathBuf),
    /// Records that belong in one table were measured in different ways.
    #[error("runs with {first} cannot share results with runs with {second}; use another results file")]
    OtherSettings {
        /// The settings of one.
        first: String,
        /// The settings of the other.
        second: String,
    },
    /// A shard was not written as `I/N`.
    #[error("expected I/N with I from 1 to N, such as 2/8")]
    Shard,
    /// The campaign was stopped. The runs that had ended are recorded.
    #[error(transparent)]
    Stopped(#[from] Limit),
}

impl Error {
    pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::File { path: path.to_owned(), cause }
    }
}
