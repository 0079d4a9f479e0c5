//! The ways to go about a goal, and which of them to try first.

use rand::Rng;

use super::tuning::{AIMS, MERGINGS, MOST_DOUBLINGS, NOISES};

/// Where to look for a place on a timeline, or for room on a resource.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// From the earliest time that may do.
    Earliest,
    /// From at most this many tokens before where the last goal went.
    Recent(usize),
    /// Only at the end of a timeline.
    Last,
}

/// What makes one way to meet a goal better than another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    EarliestEnd,
    /// The least time taken of the timelines, as in cheapest insertion.
    LeastWork,
    LeastConsumption,
}

/// When a pattern is served by a token that the plan has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merging {
    /// Before the trigger has its place, so that it goes where the witness is.
    Eager,
    /// Once the trigger has its place, even if the witness must grow to reach it.
    Usual,
    /// Only where the witness is there already, as one that grows keeps its timeline from other work.
    Sparing,
}

/// How a run of goals is met.
#[derive(Clone, Copy)]
pub struct Policy {
    pub aim: Aim,
    pub displaces_first: bool,
    pub merging: Merging,
    /// How often a decision takes some other resolver first.
    pub noise: f64,
}

impl Policy {
    pub const PLAIN: Self = Self { aim: Aim::EarliestEnd, displaces_first: false, merging: Merging::Usual, noise: 0.0 };
    /// Other policies that leave nothing to chance.
    pub const PURE: [Self; 5] = [
        Self { aim: Aim::LeastWork, displaces_first: true, merging: Merging::Eager, ..Self::PLAIN },
        Self { merging: Merging::Sparing, ..Self::PLAIN },
        Self { aim: Aim::LeastConsumption, ..Self::PLAIN },
        Self { displaces_first: true, ..Self::PLAIN },
        Self { aim: Aim::LeastWork, displaces_first: true, ..Self::PLAIN },
    ];

    pub fn draw(random: &mut impl Rng) -> Self {
        Self {
            aim: AIMS[random.random_range(0..AIMS.len())],
            displaces_first: random.random_bool(0.5),
            merging: MERGINGS[random.random_range(0..MERGINGS.len())],
            noise: NOISES[random.random_range(0..NOISES.len())],
        }
    }
}

/// How one attempt at a goal searches.
#[derive(Clone, Copy)]
pub struct Tactic {
    pub scope: Scope,
    /// Whether tokens of earlier goals may be delayed.
    pub displaces: bool,
    pub aim: Aim,
    pub merging: Merging,
    /// Multiplies every limit.
    pub effort: usize,
}

/// Scopes, and whether to displace. The first packs best, and the next three get past a long stretch that is full.
const LADDER: [(Scope, bool); 6] = [
    (Scope::Earliest, false),
    (Scope::Recent(16), false),
    (Scope::Recent(0), false),
    (Scope::Last, false),
    (Scope::Earliest, true),
    (Scope::Recent(16), true),
];

/// A place on the ladder of tactics.
#[derive(Clone, Copy)]
pub struct Rung(usize);

impl Rung {
    pub fn tactic(self, policy: Policy, effort: usize) -> Tactic {
        let (scope, displaces) = LADDER[self.0];
        Tactic { scope, displaces, aim: policy.aim, merging: policy.merging, effort }
    }
}

/// How each rung has fared of late.
#[derive(Default)]
pub struct Ladder {
    failures_in_a_row: [u32; LADDER.len()],
    goals_to_sit_out: [u32; LADDER.len()],
}

impl Ladder {
    /// The rungs to try for the next goal, in order.
    pub fn rungs(&mut self, displaces_first: bool) -> [Rung; LADDER.len()] {
        let mut rungs = std::array::from_fn(Rung);
        rungs.sort_by_key(|&Rung(rung)| (self.goals_to_sit_out[rung] > 0, LADDER[rung].1 != displaces_first));
        self.goals_to_sit_out.iter_mut().for_each(|goals| *goals = goals.saturating_sub(1));
        rungs
    }

    /// Notes whether a rung served. One that met its goal only after a long search did not.
    pub fn note(&mut self, Rung(rung): Rung, has_served: bool) {
        let failures = &mut self.failures_in_a_row[rung];
        self.goals_to_sit_out[rung] = if has_served { 0 } else { (1 << MOST_DOUBLINGS.min(*failures)) - 1 };
        *failures = if has_served { 0 } else { *failures + 1 };
    }
}
