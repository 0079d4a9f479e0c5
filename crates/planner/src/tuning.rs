//! Every constant that trades effort between parts of the complete search. None has a bearing on what is proven.

// Formulas.

/// A model with more terms than this would outgrow memory.
pub const MOST_TERMS: u64 = 4_000_000;
/// A term counts as one unit of work, and one more for each so many before it: a huge model is seldom the one to
/// decide, so its engine leaves more turns to the others before it fills the memory.
pub const TERMS_PER_SURCHARGE: u64 = 50_000;
/// What it takes to offer one token to an exclusive pattern, with the two at-most-one constraints around that.
pub const TERMS_PER_TIE: usize = 10;

// The skeleton's growth.

/// Rules are spelled out unasked up to this many demands, beyond those that go with the facts.
pub const EAGER_DEMANDS: usize = 600;
/// How many demands go with each pattern of a fact.
pub const EAGER_DEMANDS_PER_GOAL: usize = 8;
/// The skeleton gives up at this multiple of its eager size.
pub const MOST_GROWTH: usize = 4;
/// It also gives up at this many demands for each token that the horizon has room for.
pub const MOST_DEMANDS_PER_TOKEN: usize = 3;
/// A skeleton that still has no answer after this many rounds is unlikely to find one.
pub const MOST_ROUNDS: usize = 24;
/// By round: how dear its work is. The more a skeleton has had to grow, the likelier it is that another engine decides.
pub const WORK_RATES: [u64; 4] = [1, 2, 4, 6];
/// Once witnesses are known to vary, the skeleton will find no plan. It gets this many rounds to find a proof.
pub const MOST_ROUNDS_FOR_A_PROOF: usize = 3;
/// Above this many terms, no relaxation is kept between questions about the horizon.
pub const MOST_TERMS_FOR_HORIZONS: u64 = 200_000;

// The skeleton's reasoning.

/// How often to sweep over a statement's relations when bounds are propagated.
pub const PROPAGATION_SWEEPS: usize = 8;
/// How deep to follow rules that put one token within another.
pub const DEEPEST_NESTING: usize = 3;
/// After this many conflicts, the solver first tries the guess that demands share no token.
pub const CONFLICTS_BEFORE_PARTING: u64 = 100;
/// A solver tries every order of fewer tokens than this at once, and needs no workload bound.
pub const FEWEST_FOR_A_WORKLOAD: usize = 4;

// From a skeleton to a plan.

/// The search for a route through the transitions gives up after this many states.
pub const MOST_ROUTE_STATES: usize = 20_000;
/// The most tokens in a tail that is longer than it need be, to leave the tokens before it free.
pub const SHORT_TAIL: usize = 4;
/// In conflicts: how hard to try to time a filled skeleton around its own times.
pub const CONFLICTS_AS_SCHEDULED: u64 = 500;
/// And how hard to try with all times open.
pub const CONFLICTS_FOR_TIMING: u64 = 5_000;
/// That takes terms for each pair of a pattern and a token, and is not tried beyond this many.
pub const MOST_TERMS_FOR_TIMING: u64 = 200_000;

// The rows.

/// One outcome often breaks several requirements. This many of them each give a blocking clause.
pub const MOST_BLOCKING_CLAUSES: usize = 4;
/// Up to this many pairs of bounds, a variable is projected out exactly.
pub const MOST_PROJECTED_PAIRS: usize = 64;
/// How many candidates to try, in all, for a plan with fewer tokens.
pub const CANDIDATES_FOR_A_SHORTER_PLAN: usize = 20;

// Polishing.

/// A plan with more tokens and uses than this is left as it is.
pub const MOST_TO_POLISH: usize = 400;
/// In terms: the most that one reading of a plan may take.
pub const POLISHING_WORK: u64 = 20_000;
/// In terms: no further removal is tried after this much work.
pub const TRIMMING_WORK: u64 = 6_000;
/// In terms: the work for each kind of improvement that needs a solver.
pub const POLISHING_SEARCH_WORK: u64 = 1_500;
/// In conflicts: how hard to look for one improvement.
pub const CONFLICTS_FOR_POLISHING: u64 = 50;
/// The longest stretch to try to remove from the middle of a timeline.
pub const LONGEST_DETOUR: usize = 8;
