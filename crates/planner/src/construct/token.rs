//! The tokens of a partial plan.

use strongline_model::{Side, TimelineId, ValueId};

use super::arguments::ArgumentId;
use super::grid::Ticks;
use super::network::{EdgeId, Instant, Level};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TokenId(pub u32);

/// A time point, in the outcome where all durations are shortest and in the one where all are longest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Point {
    pub early: Instant,
    pub late: Instant,
}

impl Point {
    pub const fn certain(instant: Instant) -> Self {
        Self { early: instant, late: instant }
    }

    pub fn is_certain(self) -> bool {
        self.early == self.late
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// It stands for a pattern, and may yet turn out to be another token.
    Demanded,
    /// It turned out to be this one.
    Merged(TokenId),
    /// It is a token of its own, with no place on its timeline yet.
    Floating,
    Placed,
    /// Nothing needed it any more.
    Removed,
}

/// How a token of a sequence joins the one before it, or the last token the horizon.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    Open,
    /// By the edges from the first until the second.
    Closed(EdgeId, EdgeId),
    /// For good, as something relies on the two being neighbours.
    Glued,
}

#[derive(Clone, Copy)]
pub struct Token {
    /// Absent for the span of a use that follows no token, or none yet.
    pub value: Option<(TimelineId, ValueId)>,
    pub start: Point,
    pub end: Point,
    pub arguments: ArgumentId,
    pub status: Status,
    /// When it got that status.
    pub level: Level,
    pub link: Link,
    /// Its position, on a known timeline.
    pub known: Option<u32>,
    /// The edge that moves its end when its start leaves it too little time.
    pub length_edge: Option<EdgeId>,
    /// How many patterns it serves, and other reasons that it has to stay.
    pub needs: u32,
    pub is_tied: bool,
    pub is_given: bool,
    /// Its rules are on the agenda, or have been met.
    pub has_fired: bool,
    /// It counts in no outcome.
    pub escapes: bool,
}

impl Token {
    /// Whether it only joins others, and so makes way for any that is needed.
    pub fn is_filler(&self) -> bool {
        self.needs == 0 && self.known.is_none()
    }

    pub fn point(&self, side: Side) -> Point {
        if side == Side::Start { self.start } else { self.end }
    }
}

/// The point that one side of a use follows, and how long after it.
pub type Pin = ((TokenId, Side), Ticks);

/// `later - earlier <= limit` in every outcome. An absent point is time 0.
#[derive(Clone, Copy)]
pub struct Difference {
    pub later: Option<(TokenId, Side)>,
    pub earlier: Option<(TokenId, Side)>,
    pub limit: Ticks,
}

impl Difference {
    /// `first` is no later than `second`.
    pub fn in_order(first: (TokenId, Side), second: (TokenId, Side)) -> Self {
        Self { later: Some(first), earlier: Some(second), limit: 0 }
    }
}
