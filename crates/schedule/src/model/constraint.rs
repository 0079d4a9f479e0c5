//! The kinds of constraint, and where one comes from.

use strongline_model::{ResourceId, RuleId, TimelineId};
use strongline_smt::{Assignment, Term};

use crate::{Cumulative, NoOverlap, Reservoir};

/// Something that a solution must meet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Constraint {
    /// It has no quantifier. Each atom is a difference of times, or a sum of bounded whole numbers.
    Formula(Term),
    /// See [`NoOverlap`].
    NoOverlap(NoOverlap),
    /// See [`Cumulative`].
    Cumulative(Cumulative),
    /// See [`Reservoir`].
    Reservoir(Reservoir),
}

/// The part of a planning problem that a constraint stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// None in particular.
    #[default]
    Encoding,
    /// A fact or a synchronization.
    Rule(RuleId),
    /// The durations and transitions of a timeline.
    Timeline(TimelineId),
    /// The bounds of a resource.
    Resource(ResourceId),
}

impl Constraint {
    /// The formula, if it is one.
    pub fn as_formula(&self) -> Option<&Term> {
        if let Self::Formula(term) = self { Some(term) } else { None }
    }

    /// Whether `solution` meets it.
    pub fn holds(&self, solution: &Assignment) -> bool {
        match self {
            Self::Formula(term) => solution.holds(term),
            Self::NoOverlap(global) => global.holds(solution),
            Self::Cumulative(global) => global.holds(solution),
            Self::Reservoir(global) => global.holds(solution),
        }
    }
}

macro_rules! constraint_from {
    ($($variant:ident($kind:ty)),*) => {$(
        impl From<$kind> for Constraint {
            fn from(constraint: $kind) -> Self {
                Self::$variant(constraint)
            }
        }
    )*};
}
constraint_from!(Formula(Term), NoOverlap(NoOverlap), Cumulative(Cumulative), Reservoir(Reservoir));
