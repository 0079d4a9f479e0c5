//! Temporal relations, and their meaning as bounds on differences of time points.

use crate::{Interval, Origin, Subject};

/// `from kind to`, within bounds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    /// The left side, `A`.
    pub from: Subject,
    /// The relation.
    pub kind: RelationKind,
    /// The right side, `B`.
    pub to: Subject,
    /// `I` and `J`: at most [`RelationKind::bound_count`] of them. One left out is `[0, inf]`.
    pub bounds: Vec<Interval>,
    /// Where it was declared.
    pub origin: Option<Origin>,
}

/// The relations between two tokens `A` and `B`, with bounds `I` and `J`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RelationKind {
    /// `B.start - A.end in I`
    Before,
    /// `B before A`
    After,
    /// `A.end = B.start`
    Meets,
    /// `B meets A`
    MetBy,
    /// `A.start - B.start in I, B.end - A.end in J`
    During,
    /// `B during A`
    Contains,
    /// `A.start <= B.start, A.end <= B.end, A.end - B.start in I`
    Overlaps,
    /// `B overlaps A`
    OverlappedBy,
    /// `A.start = B.start, B.end - A.end in I`
    Starts,
    /// `B starts A`
    StartedBy,
    /// `A.end = B.end, A.start - B.start in I`
    Finishes,
    /// `B finishes A`
    FinishedBy,
    /// `A.start = B.start, A.end = B.end`
    Equals,
    /// `A.start - B.start in I, B.end - A.start in J`
    StartsDuring,
    /// `A.end - B.start in I, B.end - A.end in J`
    EndsDuring,
    /// `B.start - A.start in I`
    StartStart,
    /// `B.end - A.start in I`
    StartEnd,
    /// `B.start - A.end in I`
    EndStart,
    /// `B.end - A.end in I`
    EndEnd,
}

impl RelationKind {
    /// Every relation.
    pub const ALL: [Self; 19] = [
        Self::Before,
        Self::After,
        Self::Meets,
        Self::MetBy,
        Self::During,
        Self::Contains,
        Self::Overlaps,
        Self::OverlappedBy,
        Self::Starts,
        Self::StartedBy,
        Self::Finishes,
        Self::FinishedBy,
        Self::Equals,
        Self::StartsDuring,
        Self::EndsDuring,
        Self::StartStart,
        Self::StartEnd,
        Self::EndStart,
        Self::EndEnd,
    ];

    /// The name in JSON and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Before => "before",
            Self::After => "after",
            Self::Meets => "meets",
            Self::MetBy => "met-by",
            Self::During => "during",
            Self::Contains => "contains",
            Self::Overlaps => "overlaps",
            Self::OverlappedBy => "overlapped-by",
            Self::Starts => "starts",
            Self::StartedBy => "started-by",
            Self::Finishes => "finishes",
            Self::FinishedBy => "finished-by",
            Self::Equals => "equals",
            Self::StartsDuring => "starts-during",
            Self::EndsDuring => "ends-during",
            Self::StartStart => "start-start",
            Self::StartEnd => "start-end",
            Self::EndStart => "end-start",
            Self::EndEnd => "end-end",
        }
    }

    /// How many bounds it takes.
    pub fn bound_count(self) -> usize {
        match self {
            Self::Meets | Self::MetBy | Self::Equals => 0,
            Self::During | Self::Contains | Self::StartsDuring | Self::EndsDuring => 2,
            _ => 1,
        }
    }

    fn is_inverse(self) -> bool {
        matches!(
            self,
            Self::After | Self::MetBy | Self::Contains | Self::OverlappedBy | Self::StartedBy | Self::FinishedBy
        )
    }
}

/// An end of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// Where it starts.
    Start,
    /// Where it ends.
    End,
}

impl Side {
    /// The start, and then the end.
    pub const BOTH: [Self; 2] = [Self::Start, Self::End];
}

/// The start or end of a token that a statement names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    /// The token.
    pub of: Subject,
    /// Which end.
    pub side: Side,
}

/// `later - earlier` lies within `bounds`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Difference {
    /// The point subtracted from.
    pub later: Point,
    /// The point subtracted.
    pub earlier: Point,
    /// Where the difference must lie.
    pub bounds: Interval,
}

impl Relation {
    /// `from kind to`, with the default bounds.
    pub fn new(from: Subject, kind: RelationKind, to: Subject) -> Self {
        Self { from, kind, to, bounds: Vec::new(), origin: None }
    }

    /// The differences that together mean this relation.
    pub fn differences(&self) -> Vec<Difference> {
        use RelationKind as Kind;
        let (a, b) = if self.kind.is_inverse() { (self.to, self.from) } else { (self.from, self.to) };
        let points = |of| [Side::Start, Side::End].map(|side| Point { of, side });
        let ([a_start, a_end], [b_start, b_end]) = (points(a), points(b));
        let [first, second] = [0, 1].map(|index| self.bounds.get(index).cloned().unwrap_or(Interval::NON_NEGATIVE));
        let (any, zero) = (Interval::NON_NEGATIVE, Interval::ZERO);
        let rows = match self.kind {
            Kind::Before | Kind::After | Kind::EndStart => vec![(b_start, a_end, first)],
            Kind::Meets | Kind::MetBy => vec![(b_start, a_end, zero)],
            Kind::During | Kind::Contains => vec![(a_start, b_start, first), (b_end, a_end, second)],
            Kind::Overlaps | Kind::OverlappedBy => {
                vec![(b_start, a_start, any.clone()), (b_end, a_end, any), (a_end, b_start, first)]
            }
            Kind::Starts | Kind::StartedBy => vec![(a_start, b_start, zero), (b_end, a_end, first)],
            Kind::Finishes | Kind::FinishedBy => vec![(a_end, b_end, zero), (a_start, b_start, first)],
            Kind::Equals => vec![(a_start, b_start, zero.clone()), (a_end, b_end, zero)],
            Kind::StartsDuring => vec![(a_start, b_start, first), (b_end, a_start, second)],
            Kind::EndsDuring => vec![(a_end, b_start, first), (b_end, a_end, second)],
            Kind::StartStart => vec![(b_start, a_start, first)],
            Kind::StartEnd => vec![(b_end, a_start, first)],
            Kind::EndEnd => vec![(b_end, a_end, first)],
        };
        rows.into_iter().map(|(later, earlier, bounds)| Difference { later, earlier, bounds }).collect()
    }
}
