//! Named input, and the only file access of this crate.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use crate::{Diagnostic, ReadError, Severity, limits};

/// The bytes of one file, and the name that diagnostics give it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    name: Arc<str>,
    bytes: Vec<u8>,
}

impl Source {
    /// A source held in memory.
    pub fn new(name: impl AsRef<str>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.as_ref().into(), bytes: bytes.into() }
    }

    /// Reads the file at `path`.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|cause| unreadable(&name, &cause))?;
        Self::from_reader(name, file)
    }

    /// Reads a stream, such as standard input, and stops just past [`limits::FILE_BYTES`].
    pub fn from_reader(name: impl AsRef<str>, reader: impl Read) -> Result<Self, ReadError> {
        let mut bytes = Vec::new();
        let mut bounded = reader.take(limits::FILE_BYTES as u64 + 1);
        bounded.read_to_end(&mut bytes).map_err(|cause| unreadable(name.as_ref(), &cause))?;
        Ok(Self::new(name, bytes))
    }

    /// The name that diagnostics give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its content.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn shared_name(&self) -> Arc<str> {
        Arc::clone(&self.name)
    }
}

fn unreadable(name: &str, cause: &io::Error) -> ReadError {
    ReadError { diagnostics: vec![Diagnostic::new(Severity::Error, None, format!("cannot read {name}: {cause}"))] }
}
