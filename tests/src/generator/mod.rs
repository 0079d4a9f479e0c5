//! Small random problems, the same for the same profile and seed.

mod crowded;
mod fringe;
mod general;
mod pins;
mod resources;
mod rewards;
mod shaped;
mod structured;

use std::fmt;
use std::str::FromStr;

use strongline_model::{Boundary, Problem};

use crate::dice::Dice;
use general::Features;
pub use rewards::generate_request;

/// A family of random problems. The first stress one feature each; the later are drawn to trigger pruning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    /// Only what the paper has, with no assumptions.
    Paper,
    /// The same under every boundary mode.
    Boundaries,
    /// Assumed synchronizations.
    Assumed,
    /// Exclusive and given patterns.
    Exclusive,
    /// Observed timelines.
    Observed,
    /// Overlapping timelines.
    Overlapping,
    /// Parameters, in transitions and statements.
    Parameters,
    /// Values that may take no time.
    ZeroDurations,
    /// Renewable resources.
    Renewable,
    /// Consumable resources, with productions that the plan may add.
    Consumable,
    /// Any of the above together.
    Mixed,
    /// Goals and values that are alike, or nearly so.
    Interchangeable,
    /// About as many tasks as there is room for in some windows.
    Pigeonhole,
    /// A cycle of uncontrollable values from a fixed start, which other tokens depend on.
    Cyclic,
    /// Tasks that contain, follow and lie during others, under `inside`.
    Hierarchy,
    /// Work that nearly fills the horizon.
    Workload,
    /// Values that cannot be left, cannot be reached, or whose rules cannot hold.
    DeadEnd,
    /// Tokens of little slack after uncertain ones.
    Rigid,
    /// Long runs of uncertain tokens, in which witnesses and alternatives vary by outcome.
    Drifting,
    /// A horizon that cuts through the observations, the windows of patterns and what is assumed.
    Fringe,
    /// Four or five tasks for one timeline, which is where workload bounds begin.
    Queue,
    /// Work within work, on several timelines.
    Nested,
    /// Tasks of several lengths, and windows that hold more than one.
    Bins,
    /// Values that can occur only once, with a choice of way between them.
    OneWay,
    /// Rules that lead back to their triggers.
    Recurrent,
    /// Witnesses of one value, which only their arguments and windows tell apart.
    Arguments,
    /// Uses whose start or end follows the point of a token, among any other features.
    Pinned,
}

impl Profile {
    /// Every profile.
    pub const ALL: [Self; 27] = [
        Self::Paper,
        Self::Boundaries,
        Self::Assumed,
        Self::Exclusive,
        Self::Observed,
        Self::Overlapping,
        Self::Parameters,
        Self::ZeroDurations,
        Self::Renewable,
        Self::Consumable,
        Self::Mixed,
        Self::Interchangeable,
        Self::Pigeonhole,
        Self::Cyclic,
        Self::Hierarchy,
        Self::Workload,
        Self::DeadEnd,
        Self::Rigid,
        Self::Drifting,
        Self::Fringe,
        Self::Queue,
        Self::Nested,
        Self::Bins,
        Self::OneWay,
        Self::Recurrent,
        Self::Arguments,
        Self::Pinned,
    ];

    /// The profiles whose problems are small enough for the oracle.
    pub fn small() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter().take(Self::Queue as usize)
    }

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Boundaries => "boundaries",
            Self::Assumed => "assumed",
            Self::Exclusive => "exclusive",
            Self::Observed => "observed",
            Self::Overlapping => "overlapping",
            Self::Parameters => "parameters",
            Self::ZeroDurations => "zero-durations",
            Self::Renewable => "renewable",
            Self::Consumable => "consumable",
            Self::Mixed => "mixed",
            Self::Interchangeable => "interchangeable",
            Self::Pigeonhole => "pigeonhole",
            Self::Cyclic => "cyclic",
            Self::Hierarchy => "hierarchy",
            Self::Workload => "workload",
            Self::DeadEnd => "dead-end",
            Self::Rigid => "rigid",
            Self::Drifting => "drifting",
            Self::Fringe => "fringe",
            Self::Queue => "queue",
            Self::Nested => "nested",
            Self::Bins => "bins",
            Self::OneWay => "one-way",
            Self::Recurrent => "recurrent",
            Self::Arguments => "arguments",
            Self::Pinned => "pinned",
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Profile {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|profile| profile.name() == name);
        found.ok_or_else(|| format!("the profiles are {}", Self::ALL.map(Self::name).join(", ")))
    }
}

/// The well-formed problem of `profile` for `seed`.
pub fn generate(profile: Profile, seed: u64) -> Problem {
    let dice = &mut Dice::new(seed, profile as u64);
    let plain = Features::plain(dice.pick(&Boundary::ALL));
    let mut problem = match profile {
        Profile::Paper => Features::plain(Boundary::EndsBy).draw(dice),
        Profile::Boundaries => plain.draw(dice),
        Profile::Assumed => Features { assumed: true, ..plain }.draw(dice),
        Profile::Exclusive => Features { tied: true, ..plain }.draw(dice),
        Profile::Observed => Features { observed: true, ..plain }.draw(dice),
        Profile::Overlapping => Features { overlapping: true, tied: dice.chance(60), ..plain }.draw(dice),
        Profile::Parameters => Features { parameters: true, tied: dice.chance(30), ..plain }.draw(dice),
        Profile::ZeroDurations => Features { instants: true, tied: dice.chance(30), ..plain }.draw(dice),
        Profile::Renewable => resources::renewable(dice),
        Profile::Consumable => resources::consumable(dice),
        Profile::Mixed => resources::sprinkle(Features::any(dice).draw(dice), dice),
        Profile::Interchangeable => shaped::interchangeable(dice),
        Profile::Pigeonhole => shaped::pigeonhole(dice),
        Profile::Cyclic => shaped::cyclic(dice),
        Profile::Hierarchy => shaped::hierarchy(dice),
        Profile::Workload => shaped::workload(dice),
        Profile::DeadEnd => shaped::dead_end(dice),
        Profile::Rigid => shaped::rigid(dice),
        Profile::Fringe => fringe::problem(dice),
        Profile::Queue => crowded::queue(dice),
        Profile::Nested => crowded::nested(dice),
        Profile::Bins => crowded::bins(dice),
        Profile::OneWay => structured::one_way(dice),
        Profile::Recurrent => structured::recurrent(dice),
        Profile::Arguments => structured::arguments(dice),
        Profile::Pinned => resources::pinned(dice),
        Profile::Drifting => {
            Features { drifting: true, tied: dice.chance(35), assumed: dice.chance(20), ..plain }.draw(dice)
        }
    };
    problem.name = Some(format!("{profile}-{seed}"));
    problem
}
