//! Why a plan is not strong.

use strongline_model::{Number, Outcome, ResourceId, RuleId, TimelineId, TokenId, Use};

use crate::Member;

/// Why a plan is not strong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// What is wrong.
    pub flaw: Flaw,
    /// An outcome that shows it. Absent for [`Flaw::Malformed`] and [`Flaw::NoOutcome`].
    pub outcome: Option<Outcome>,
    /// The uses of resources, as the plan lists them or the last that were tried. One whose times no
    /// [`Span`](strongline_model::Span) can give is fixed where it lies in `outcome`.
    pub uses: Vec<Use>,
}

/// One thing that is wrong with a plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// The plan does not fit the problem, so its ids must not be used as indices.
    /// The text names the place and the cause.
    Malformed(String),
    /// The assumed synchronizations leave no outcome.
    NoOutcome,
    /// A token may not follow the one before it.
    Transition {
        /// The later of the two.
        token: TokenId,
        /// Why not.
        cause: TransitionFault,
    },
    /// A token with a commanded end lasts too long or not long enough.
    Duration {
        /// The token.
        token: TokenId,
        /// How long it lasts.
        duration: Number,
    },
    /// A timeline ends before the horizon or, under `inside`, after it.
    Horizon {
        /// The timeline.
        timeline: TimelineId,
        /// The token that ends there. Absent if the timeline is empty.
        token: Option<TokenId>,
        /// When it ends.
        end: Number,
    },
    /// A fact or a synchronization does not hold, however exclusive patterns are tied.
    Rule {
        /// The rule.
        rule: RuleId,
        /// What fires it. Absent for a fact.
        trigger: Option<Member>,
    },
    /// No one way to tie the exclusive and given patterns serves in all outcomes.
    Ties {
        /// A rule that the best ties found leave broken.
        rule: RuleId,
        /// What fires it. Absent for a fact.
        trigger: Option<Member>,
    },
    /// A resource leaves its bounds.
    Resource {
        /// The resource.
        resource: ResourceId,
        /// The first instant at which it does.
        time: Number,
        /// The amount then held of a renewable resource, or the level of a consumable one.
        level: Number,
        /// The positions in `uses` of those that then hold it, or that have changed its level by then.
        uses: Vec<usize>,
        /// The tokens that own those uses, or that they follow.
        tokens: Vec<TokenId>,
    },
    /// The plan lists no uses of resources, and none that would make it strong were found, though there may be some.
    /// It must list them. This holds the flaw of the last ones tried.
    UnlistedUses(Box<Flaw>),
}

/// Why one token may not follow another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TransitionFault {
    /// Its value is not among those that may come next.
    NotNext,
    /// Its start is marked controllable, and the end before it is not.
    UncontrollableStart,
    /// The arguments of the two break the constraints of the transition.
    Arguments,
}
