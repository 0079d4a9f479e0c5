//! Looking up names, and what can go wrong in building.

use std::fmt;

use strongline_model::Defect;

/// Why the parts make no problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A name stands for nothing.
    #[error("{place}: there is no {kind} called {name:?}")]
    UnknownName {
        /// The timeline or rule that uses it.
        place: String,
        /// What it should have named.
        kind: NameKind,
        /// The name.
        name: String,
    },
    /// A timeline is marked overlapping, and has observations too.
    #[error("timeline {0} cannot be both observed and overlapping")]
    ObservedAndOverlapping(String),
    /// The names are all known, but the problem is not well formed.
    #[error("{}", crate::error::list(.0))]
    Defects(Vec<Defect>),
    /// The fact of this name is optional, and a bare problem was asked for.
    #[error("fact {0} has a reward, which a `Problem` cannot hold: call `build_request`")]
    OptionalFact(String),
}

/// What a name can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NameKind {
    /// A timeline.
    Timeline,
    /// A value of a timeline.
    Value,
    /// A resource.
    Resource,
    /// A type of parameter.
    ParameterType,
    /// A member of an enumeration.
    Symbol,
    /// A token of a statement or a transition.
    Token,
}

impl fmt::Display for NameKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Timeline => "timeline",
            Self::Value => "value",
            Self::Resource => "resource",
            Self::ParameterType => "parameter type",
            Self::Symbol => "symbol",
            Self::Token => "token",
        })
    }
}

/// The timeline or rule whose names are being looked up.
#[derive(Clone, Copy)]
pub(super) struct Place<'a>(pub(super) &'a str);

impl Place<'_> {
    /// The position of `name` among `names`.
    pub(super) fn find<'a>(
        self,
        kind: NameKind,
        name: &str,
        mut names: impl Iterator<Item = &'a String>,
    ) -> Result<usize, BuildError> {
        names.position(|known| known == name).ok_or_else(|| self.unknown(kind, name))
    }

    pub(super) fn unknown(self, kind: NameKind, name: &str) -> BuildError {
        BuildError::UnknownName { place: self.0.to_owned(), kind, name: name.to_owned() }
    }
}
