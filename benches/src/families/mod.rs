//! Families of problems, at any size.

mod machinery;
mod meeting;
mod satellite;
mod scalable;
mod shorthand;
mod suite;
mod timelines;
mod trades;

use std::fmt;
use std::num::NonZeroUsize;

use clap::Subcommand;
use strongline::Problem;
use strongline::build::{BuildError, Pattern, ProblemBuilder, Statement};

pub use scalable::{Scalable, Set};
pub use suite::{Benchmark, satellite_scaling, standard_suite, table_1_suite};

/// A family, and the size of one of its problems.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Subcommand)]
pub enum Family {
    /// The paper's satellite: only two of its windows are ever surely long enough for a packet
    Satellite {
        /// Packets to send
        packets: NonZeroUsize,
        /// The horizon
        horizon: u64,
    },
    /// A steadier satellite, with a chosen number of windows that each surely hold one packet
    Downlink {
        /// Windows that are surely long enough
        windows: NonZeroUsize,
        /// Packets to send
        packets: NonZeroUsize,
        /// The horizon
        horizon: u64,
    },
    /// One operator takes every part through a row of machines
    Machinery {
        /// Machines in the row
        machines: NonZeroUsize,
        /// Parts to make
        parts: NonZeroUsize,
        /// The horizon
        horizon: u64,
    },
    /// Meetings in one room, each needing all but one of the people, whose free spells drift
    Meeting {
        /// People
        people: NonZeroUsize,
        /// Meetings to hold
        meetings: NonZeroUsize,
        /// The horizon
        horizon: u64,
    },
}

impl Family {
    /// The problem of this size.
    pub fn problem(self) -> Result<Problem, BuildError> {
        let builder = match self {
            Self::Satellite { packets, horizon } => satellite::of_the_paper(packets.get(), horizon),
            Self::Downlink { windows, packets, horizon } => satellite::downlink(windows.get(), packets.get(), horizon),
            Self::Machinery { machines, parts, horizon } => machinery::problem(machines.get(), parts.get(), horizon),
            Self::Meeting { people, meetings, horizon } => meeting::problem(people.get(), meetings.get(), horizon),
        };
        builder.name(self.to_string()).build()
    }
}

impl fmt::Display for Family {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Satellite { packets, horizon } => write!(out, "satellite-p{packets}-h{horizon}"),
            Self::Downlink { windows, packets, horizon } => write!(out, "downlink-w{windows}-p{packets}-h{horizon}"),
            Self::Machinery { machines, parts, horizon } => write!(out, "machinery-m{machines}-p{parts}-h{horizon}"),
            Self::Meeting { people, meetings, horizon } => write!(out, "meeting-n{people}-k{meetings}-h{horizon}"),
        }
    }
}

/// `Stem1` to `StemN`.
fn numbered(stem: &str, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{stem}{number}")).collect()
}

/// Adds the fact that `timeline` begins with `value`.
fn initially(builder: ProblemBuilder, timeline: &str, value: &str) -> ProblemBuilder {
    builder
        .fact(format!("initially-{timeline}"), Statement::new().token("a", Pattern::of(timeline, value).start(0..=0)))
}
