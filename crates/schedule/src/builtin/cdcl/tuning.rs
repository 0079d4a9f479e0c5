//! Every constant that steers the search. None of them can change an answer.

/// How many steps make one unit of a budget's work, which is about a microsecond.
pub const STEPS_PER_WORK: u64 = 150;
/// How much work is done between two looks at the budget.
pub const WORK_PER_LOOK: u64 = 500;
/// What is left of a variable's activity after each conflict.
pub const ACTIVITY_DECAY: f64 = 0.95;
/// The conflicts between restarts are this many times Luby's sequence.
pub const RESTART_UNIT: u64 = 100;
/// A learnt clause over at most this many levels is never dropped.
pub const KEPT_GLUE: u32 = 2;
/// How many droppable clauses there may be at first.
pub const FIRST_CLAUSE_ROOM: usize = 3000;
/// How many more there may be after each reduction.
pub const CLAUSE_ROOM_STEP: usize = 200;
/// How far back a literal is traced, to drop it from a learnt clause.
pub const DEEPEST_MINIMIZATION: u32 = 30;
/// A chain of pushes keeps its first side as the checkpoint up to this length.
pub const FIRST_CHECKPOINT: u32 = 16;
/// Propagation is taken to creep after this many turns of sums, beyond a few for each.
pub const SUMS_PER_ROUND: usize = 200;
/// How many constraints are added up, to refute a creep.
pub const LONGEST_ELIMINATION: usize = 64;
/// A range of more values than this cannot be searched value by value.
pub const WIDE_RANGE: i64 = 1 << 12;
/// One check gives up after this many splits of a wide range.
pub const MOST_WIDE_SPLITS: u64 = 200_000;
/// What a creep that could not be refuted counts as, in such splits.
pub const SPLITS_PER_CREEP: u64 = 100;
/// A redundant propagator that infers nothing misses at most this many turns in a row.
pub const LONGEST_REST: u32 = 64;
/// The most pairs of one constraint that get flags before the search.
pub const MOST_PAIRS: usize = 30_000;
/// The same for all constraints together.
pub const MOST_PAIRS_IN_ALL: usize = 200_000;
/// It misses one more for each so many calls that inferred nothing.
pub const IDLE_CALLS_PER_REST: u32 = 16;
/// Of four spells of this many conflicts, the last splits no times.
pub const CONFLICTS_PER_MODE: u64 = 500;
