//! What the validator concludes, and what a strong plan rests on.

use strongline_model::{FullPlan, Plan, RuleId, TimedUse, TokenId, Use};

use crate::Failure;

/// Whether a plan is strong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Validation {
    /// It is, for these reasons.
    Strong(Support),
    /// It is not.
    Failed(Box<Failure>),
}

impl Validation {
    /// Whether the plan is strong.
    pub fn is_strong(&self) -> bool {
        matches!(self, Self::Strong(_))
    }

    /// What the plan rests on, if it is strong.
    pub fn support(&self) -> Option<&Support> {
        match self {
            Self::Strong(support) => Some(support),
            Self::Failed(_) => None,
        }
    }

    /// Why the plan is not strong, if it is not.
    pub fn failure(&self) -> Option<&Failure> {
        match self {
            Self::Strong(_) => None,
            Self::Failed(failure) => Some(failure),
        }
    }
}

/// What a strong plan rests on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Support {
    /// Each fact, and each required synchronization once for each trigger that may fire it, in the order of the rules.
    pub firings: Vec<Firing>,
    /// The token of each exclusive or given pattern that has one.
    pub ties: Vec<TiedToken>,
    /// The uses of resources, as the plan lists them or as they were worked out.
    pub timed_uses: Vec<TimedUse>,
    /// The same. One whose times no [`Span`](strongline_model::Span) can give is fixed at its earliest.
    pub uses: Vec<Use>,
    /// The tokens that the horizon lets off a rule.
    pub escapes: Vec<Escape>,
}

impl Support {
    /// `plan`, which rests on this, with all its uses listed.
    pub fn complete(&self, plan: &Plan) -> FullPlan {
        FullPlan::new(plan.clone(), self.timed_uses.clone())
    }
}

/// Something that fires a rule or serves a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Member {
    /// A token of a timeline.
    Token(TokenId),
    /// A position in the `uses` of the result that names it.
    Use(usize),
}

/// How one rule holds for one trigger.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Firing {
    /// The rule.
    pub rule: RuleId,
    /// What fires it. Absent for a fact.
    pub trigger: Option<Member>,
    /// The alternatives that the plan relies on: more than one where that varies by outcome.
    pub alternatives: Vec<Witnesses>,
}

/// What serves the patterns of one alternative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witnesses {
    /// The position of the alternative in its rule.
    pub alternative: usize,
    /// For each pattern, in order, what may serve it: more than one where that varies by outcome.
    pub patterns: Vec<Vec<Member>>,
}

/// The tie of an exclusive or given pattern to a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TiedToken {
    /// The rule.
    pub rule: RuleId,
    /// What fires it. Absent for a fact.
    pub trigger: Option<Member>,
    /// The position of the alternative in the rule.
    pub alternative: usize,
    /// The position of the pattern in the alternative.
    pub pattern: usize,
    /// The token.
    pub token: TokenId,
}

/// A token that may cross the horizon, and so not fire a rule on its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Escape {
    /// The token.
    pub token: TokenId,
    /// The rule.
    pub rule: RuleId,
    /// Whether its windows let it count in no outcome at all.
    pub always: bool,
}
