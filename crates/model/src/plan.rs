//! Time-triggered plans, and outcomes of them.

use std::ops::Index;

use crate::{Effect, Number, Problem, ResourceId, RuleId, TimelineId, ValueId};

/// A sequence of values for each timeline, and a time for everything controllable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// One entry for each timeline of the problem, in its order. An observed timeline repeats its observations.
    pub timelines: Vec<TimelinePlan>,
    /// Every use of a resource. `None` leaves the validator to work them out. An engine also leaves it `None`
    /// where some use has times that no [`Span`] can give: see [`FullPlan`](crate::FullPlan).
    pub uses: Option<Vec<Use>>,
}

impl Plan {
    /// The plan that has the observed tokens and nothing else.
    pub fn empty(problem: &Problem) -> Self {
        let timelines = problem.timelines.iter().map(|timeline| {
            let tokens = timeline.observations().unwrap_or_default().iter().map(|seen| Token {
                value: seen.value,
                arguments: seen.arguments.clone(),
                commanded_start: None,
                commanded_end: None,
            });
            TimelinePlan { start: Number::ZERO, tokens: tokens.collect() }
        });
        Self { timelines: timelines.collect(), uses: Some(Vec::new()) }
    }

    /// Each token with its id, timeline by timeline.
    pub fn each_token(&self) -> impl Iterator<Item = (TokenId, &Token)> {
        self.timelines.iter().enumerate().flat_map(|(index, row)| {
            let timeline = TimelineId(index);
            row.tokens.iter().enumerate().map(move |(position, token)| (TokenId { timeline, position }, token))
        })
    }
}

impl Index<TokenId> for Plan {
    type Output = Token;
    fn index(&self, id: TokenId) -> &Token {
        &self.timelines[id.timeline.0].tokens[id.position]
    }
}

/// The tokens of one timeline.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TimelinePlan {
    /// When the first token starts: 0, except on a sequential timeline under `inside`.
    pub start: Number,
    /// The tokens, in order.
    pub tokens: Vec<Token>,
}

/// One occurrence of a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    /// Its value.
    pub value: ValueId,
    /// One argument for each parameter of the value.
    pub arguments: Vec<i64>,
    /// Present exactly on an overlapping timeline.
    pub commanded_start: Option<Number>,
    /// Present exactly where the end is controllable and the timeline is not observed.
    pub commanded_end: Option<Number>,
}

/// Where a token stands in a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TokenId {
    /// Its timeline.
    pub timeline: TimelineId,
    /// Its place there, from 0.
    pub position: usize,
}

/// A use of a resource. It takes effect, and fires the rules on its resource, in the outcomes where the token that
/// owns it counts; with no such token, in all of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Use {
    /// The resource.
    pub resource: ResourceId,
    /// What it does.
    pub effect: Effect,
    /// How much.
    pub amount: i64,
    /// When.
    pub span: Span,
    /// The pattern that demands it. Absent for a production that the plan adds.
    pub owner: Option<UseOwner>,
}

/// The times of a use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Span {
    /// Those of a token, in every outcome: one with the value of the use's [anchor](crate::Statement::anchor), or
    /// the trigger itself. A use with no anchor may take one from any alternative of the rules that it fires.
    Follows(TokenId),
    /// A start and an end within the horizon.
    Fixed(Number, Number),
}

/// The pattern that a use serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UseOwner {
    /// The rule.
    pub rule: RuleId,
    /// The token that fired it. Absent for a fact.
    pub trigger: Option<TokenId>,
    /// The alternative that the plan commits to.
    pub alternative: usize,
    /// The pattern within it.
    pub pattern: usize,
}

/// One way that a plan can turn out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// The start and end of each token, by timeline and position.
    pub times: Vec<Vec<(Number, Number)>>,
}

impl Index<TokenId> for Outcome {
    type Output = (Number, Number);
    fn index(&self, id: TokenId) -> &(Number, Number) {
        &self.times[id.timeline.0][id.position]
    }
}
