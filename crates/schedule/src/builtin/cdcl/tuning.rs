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
/// A redundant propagator misses a turn for each so many steps that its last call took.
pub const STEPS_PER_REST: u64 = 4000;
/// The rests of a redundant propagator grow with the calls that inferred nothing, up to this many.
pub const MOST_IDLE_CALLS: u64 = 256;
/// Global constraints get about this many turns each to reach a fixed point.
pub const TURNS_PER_GLOBAL: usize = 30;
/// A constraint's pairs get flags at once if it has no more than this many for each variable. A task has four.
pub const FIRST_PAIRS_PER_VARIABLE: usize = 10;
/// A constraint with many pairs gets flags for them after this many steps of search for each.
pub const STEPS_PER_PAIR: u64 = 2000;
/// The most pairs that get flags before they clash, in all constraints together.
pub const MOST_PAIRS: usize = 200_000;

/// A spell in which no times are split lasts this many conflicts.
pub const ORDER_SPELL: u64 = 250;
/// Such a spell begins after every so many conflicts.
pub const ORDER_SPELL_PERIOD: u64 = 2000;
/// The conflicts in the first spell that follows the hints or the last solution.
pub const ANCHOR_SPELL: u64 = 400;
/// The conflicts in the first spell that follows the fullest assignment.
pub const TARGET_SPELL: u64 = 1200;
/// Where a learnt clause would undo more levels than this, only one is undone.
pub const FARTHEST_JUMP: usize = 100;
