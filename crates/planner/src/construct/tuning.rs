//! Every constant that trades effort in the constructive search. None has a bearing on whether a plan is right.

use super::tactic::Aim::{self, EarliestEnd, LeastConsumption, LeastWork};
use super::tactic::Merging;

// Goals, and setbacks.

/// After this many setbacks with no progress, twice as many goals may be taken back.
pub const SETBACKS_PER_DOUBLING: u32 = 2;
/// A failure within this many goals of an obstacle belongs to it.
pub const NEAREST_OBSTACLE: usize = 8;
/// A goal that has failed moves ahead of at most this many others.
pub const FURTHEST_AHEAD: usize = 32;
/// How much more work goes into repairs than into whole passes.
pub const REPAIR_WORK_PER_PASS_WORK: i64 = 4;
/// A pass ends after this many failures in a row.
pub const LONGEST_STREAK: usize = 8;
/// An attempt that takes more work than this for each token has searched in the wrong place.
pub const WORK_PER_TOKEN: u64 = 250;
pub const MOST_EFFORT: usize = 6;
/// The search gives up after this many fresh starts, or with this many tokens.
pub const MOST_RESTARTS: usize = 16;
pub const MOST_TOKENS: usize = 2_000_000;
/// Where the horizon bounds nothing, a greedy pass gives up after this many steps towards it.
pub const LONGEST_OPEN_TAIL: usize = 10_000;
/// What a policy is drawn from, after a setback.
pub const AIMS: [Aim; 7] = [EarliestEnd, EarliestEnd, EarliestEnd, LeastWork, LeastWork, LeastWork, LeastConsumption];
pub const NOISES: [f64; 4] = [0.0, 0.0, 0.02, 0.1];
pub const MERGINGS: [Merging; 4] = [Merging::Eager, Merging::Usual, Merging::Usual, Merging::Sparing];
/// A rung that keeps failing is put off for twice as many goals each time, up to 2 to this power.
pub const MOST_DOUBLINGS: u32 = 6;
/// The search has stalled after this much work with no more goals met than ever before.
pub const STALLED: u64 = 30_000;
/// In sixteenths: what its work is charged, against that of the other engines.
pub const PRICE_FLOWING: u64 = 1;
pub const PRICE_STALLED: u64 = 8;
pub const PRICE_STUCK: u64 = 64;
/// The turns that it gives away at its first setback.
pub const TURNS_YIELDED: u64 = 4;

// One attempt at a goal.

/// At the least effort, an attempt ends after this many conflicts and one for each decision, or this many decisions.
pub const CONFLICTS: usize = 60;
pub const DECISIONS: usize = 50_000;
/// No other engine runs beside a greedy pass, to end one that follows rules which demand ever more tokens.
pub const DECISIONS_IN_A_GREEDY_PASS: usize = 500;
/// How many flaws to mend in looking ahead at one resolver.
pub const LOOK_AHEAD: usize = 24;
/// The steps of the network in one unit of work, and the work of a decision besides.
pub const STEPS_PER_WORK: u64 = 40;
pub const WORK_PER_DECISION: u64 = 2;
/// At the least effort: how many tokens to look at in each list, and how many to try.
pub const TOKENS_SCANNED: usize = 24;
pub const MERGES_TRIED: usize = 5;
/// At the least effort: how many places to try that have room, and how many that would have to be widened.
pub const ROOMY_PLACES: usize = 6;
pub const NARROW_PLACES: usize = 3;
/// How many places to compare by their detours.
pub const PLACES_COMPARED: usize = 16;
/// How many of a goal's last tokens to blame for a lack of places.
pub const TOKENS_BLAMED: usize = 64;
/// How many stops the search for a route may visit.
pub const STOPS_VISITED: usize = 100_000;
/// How many values to try as the next token.
pub const STEPS_TRIED: usize = 4;
/// The routes that are remembered are forgotten at this many journeys.
pub const MOST_JOURNEYS: usize = 20_000;
/// Once there is a route: how many more to return, how many more stops to visit for them, and how often each.
pub const MOST_ROUTES: usize = 8;
pub const MOST_FURTHER_VISITS: usize = 120;
pub const MOST_VISITS_TO_A_STOP: u8 = 3;
/// How many uses to look at around a breach, and how many of them to try.
pub const USES_SCANNED: usize = 64;
pub const USES_TRIED: usize = 3;

// Propagation.

/// The most variables that `Network::lower` moves, and the most edges that an explanation follows.
pub const MOST_LOWERED: usize = 24;
pub const LONGEST_EXPLANATION: usize = 400;
/// Bounds that creep towards each other for longer than this count as a conflict.
pub const MOST_REVISIONS: usize = 10_000;
