//! The ways to go about a goal, and which of them to try first.

use super::tuning::MOST_DOUBLINGS;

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

/// How one attempt at a goal searches.
#[derive(Clone, Copy)]
pub struct Tactic {
    pub scope: Scope,
    /// Whether tokens of earlier goals may be delayed.
    pub displaces: bool,
    /// Whether it prefers the least added work, as in cheapest insertion, to the earliest end.
    pub is_thrifty: bool,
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
    pub fn tactic(self, is_thrifty: bool, effort: usize) -> Tactic {
        let (scope, displaces) = LADDER[self.0];
        Tactic { scope, displaces, is_thrifty, effort }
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
