//! How a command ends: what it writes, and with which exit code.

use strongline::formats::ReadError;
use strongline::{Halt, Limit};

/// The exit codes that other programs rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// A plan, a strong plan, or any other success.
    Success = 0,
    /// No plan exists, or the plan is not strong.
    Negative = 1,
    /// Bad input or usage.
    BadInput = 2,
    /// A limit was reached, or the run was interrupted.
    Unknown = 3,
    /// The solver is missing or failed, or an internal check did.
    Fault = 4,
}

/// A command's result.
#[derive(Clone, Debug)]
pub struct Reply {
    pub exit: Exit,
    /// For standard output, or the `--output` file. With none, that file stays as it is.
    pub document: Option<String>,
    /// Text for standard error, to show after it.
    pub remarks: Vec<String>,
    /// Errors to show after it.
    pub errors: Vec<String>,
}

impl Reply {
    pub fn new(exit: Exit, document: String) -> Self {
        Self { exit, document: Some(document), remarks: Vec::new(), errors: Vec::new() }
    }

    /// A reply that has nothing to write in the format asked for, and says why.
    pub fn remark(exit: Exit, remark: String) -> Self {
        Self { exit, document: None, remarks: vec![remark], errors: Vec::new() }
    }

    pub fn success(document: String) -> Self {
        Self::new(Exit::Success, document)
    }
}

/// Why a command has no result.
#[derive(Debug)]
pub enum Failure {
    /// Bad input or usage, in a sentence.
    Usage(String),
    /// Bad input, as the readers have already laid it out.
    Diagnostics(String),
    /// A limit was reached.
    Stopped(Limit),
    /// The solver, the system or an internal check failed.
    Fault(String),
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        Self::Stopped(limit)
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        strongline::Error::from(halt).into()
    }
}

impl From<strongline::Error> for Failure {
    fn from(error: strongline::Error) -> Self {
        match error {
            strongline::Error::Stopped(limit) => Self::Stopped(limit),
            strongline::Error::Defects(_) => Self::Usage(error.to_string()),
            _ => Self::Fault(error.to_string()),
        }
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::Diagnostics(error.to_string())
    }
}
