//! A plan together with all that [`Plan`] has no field for.

use std::ops::Deref;

use crate::{
    Effect, Interval, Number, Outcome, Plan, Problem, ResourceId, Side, Span, TokenId, TokenWindows, Use, UseOwner,
};

/// A plan whose uses may start and end at points of different tokens.
///
/// It dereferences to a [`Plan`]. That lists the uses if a [`Span`] can say when each one is, and else lists none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FullPlan {
    plan: Plan,
    uses: Option<Vec<TimedUse>>,
}

impl FullPlan {
    /// `plan` with `uses` in place of its own.
    pub fn new(plan: Plan, uses: Vec<TimedUse>) -> Self {
        Self { plan: Plan { uses: uses.iter().map(TimedUse::to_use).collect(), ..plan }, uses: Some(uses) }
    }

    /// The same, but a use gets fixed times where that gives it a [`Span`] and no margin could change them.
    pub fn simplified(problem: &Problem, plan: Plan, mut uses: Vec<TimedUse>) -> Self {
        let (mut windows, horizon) = (None, Interval::new(0, problem.horizon.clone()));
        for each in uses.iter_mut().filter(|each| each.to_use().is_none()) {
            let windows = windows.get_or_insert_with(|| plan.all_windows(problem));
            let [start, end] = each.span.each_ref().map(|moment| {
                let is_certain = moment.point.is_none_or(|(token, side)| {
                    problem[token.timeline].observations().is_some() || plan.is_commanded(token, side)
                });
                moment.window(windows).single().filter(|time| is_certain && horizon.contains(time)).cloned()
            });
            if let Some((start, end)) = start.zip(end).filter(|(start, end)| start <= end) {
                each.span = [start, end].map(Moment::fixed);
            }
        }
        Self::new(plan, uses)
    }

    /// Every use of a resource. `None` leaves the validator to work them out.
    pub fn timed_uses(&self) -> Option<&[TimedUse]> {
        self.uses.as_deref()
    }

    /// The part that a [`Plan`] can hold.
    pub fn into_plan(self) -> Plan {
        self.plan
    }
}

impl From<Plan> for FullPlan {
    fn from(plan: Plan) -> Self {
        Self { uses: plan.uses.as_ref().map(|uses| uses.iter().map(TimedUse::from).collect()), plan }
    }
}

impl Deref for FullPlan {
    type Target = Plan;
    fn deref(&self) -> &Plan {
        &self.plan
    }
}

impl Plan {
    /// Whether no uncontrollable end decides this point.
    fn is_commanded(&self, token: TokenId, side: Side) -> bool {
        match (side, token.position.checked_sub(1)) {
            (Side::End, _) => self[token].commanded_end.is_some(),
            (Side::Start, None) => true,
            (Side::Start, Some(position)) => {
                self[token].commanded_start.is_some() || self[TokenId { position, ..token }].commanded_end.is_some()
            }
        }
    }
}

/// A fixed time, or one at an exact distance from the start or the end of a token.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Moment {
    /// The point that it follows. Absent for time 0.
    pub point: Option<(TokenId, Side)>,
    /// How long after that point it comes. It may be negative.
    pub offset: Number,
}

impl Moment {
    /// The same time in every outcome.
    pub fn fixed(time: Number) -> Self {
        Self { point: None, offset: time }
    }

    /// `offset` after one side of `token`.
    pub fn after(token: TokenId, side: Side, offset: Number) -> Self {
        Self { point: Some((token, side)), offset }
    }

    /// The token that it follows.
    pub fn token(&self) -> Option<TokenId> {
        self.point.map(|(token, _)| token)
    }

    /// Its time, if it follows no token.
    pub fn as_fixed(&self) -> Option<&Number> {
        self.point.is_none().then_some(&self.offset)
    }

    /// When it may be, given the windows of the tokens by timeline and position.
    pub fn window(&self, windows: &[Vec<TokenWindows>]) -> Interval {
        let offset = Interval::exactly(self.offset.clone());
        let Some((token, side)) = self.point else { return offset };
        let TokenWindows { start, end } = &windows[token.timeline.0][token.position];
        [start, end][side as usize].plus(&offset)
    }

    /// Its time in `outcome`.
    pub fn time(&self, outcome: &Outcome) -> Number {
        let Some((token, side)) = self.point else { return self.offset.clone() };
        let (start, end) = &outcome[token];
        [start, end][side as usize] + &self.offset
    }
}

/// A [`Use`] whose start and end are each a [`Moment`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimedUse {
    /// The resource.
    pub resource: ResourceId,
    /// What it does.
    pub effect: Effect,
    /// How much.
    pub amount: i64,
    /// Its start and its end.
    pub span: [Moment; 2],
    /// The pattern that demands it. Absent for a production that the plan adds.
    pub owner: Option<UseOwner>,
}

impl TimedUse {
    /// A use with these parts.
    pub fn new(resource: ResourceId, effect: Effect, amount: i64, span: [Moment; 2], owner: Option<UseOwner>) -> Self {
        Self { resource, effect, amount, span, owner }
    }

    /// The token whose start and end it has, if there is one.
    pub fn followed(&self) -> Option<TokenId> {
        let token = self.span[0].token()?;
        (self.span == Side::BOTH.map(|side| Moment::after(token, side, Number::ZERO))).then_some(token)
    }

    /// The same use, if it follows one whole token or has fixed times.
    pub fn to_use(&self) -> Option<Use> {
        let fixed = || Some(Span::Fixed(self.span[0].as_fixed()?.clone(), self.span[1].as_fixed()?.clone()));
        Some(self.with_span(self.followed().map(Span::Follows).or_else(fixed)?))
    }

    /// The same use or, where no [`Span`] can say when it is, one that is fixed at what `time` gives.
    pub fn to_use_at(&self, time: impl Fn(&Moment) -> Number) -> Use {
        self.to_use().unwrap_or_else(|| self.with_span(Span::Fixed(time(&self.span[0]), time(&self.span[1]))))
    }

    fn with_span(&self, span: Span) -> Use {
        Use { resource: self.resource, effect: self.effect, amount: self.amount, span, owner: self.owner }
    }
}

impl From<&Use> for TimedUse {
    fn from(each: &Use) -> Self {
        let span = match &each.span {
            Span::Follows(token) => Side::BOTH.map(|side| Moment::after(*token, side, Number::ZERO)),
            Span::Fixed(start, end) => [start, end].map(|time| Moment::fixed(time.clone())),
        };
        Self::new(each.resource, each.effect, each.amount, span, each.owner)
    }
}
