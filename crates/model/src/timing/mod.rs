//! What the start and the end of each use may follow. For engines and validators; `docs/semantics.md` has the rule.

mod derivation;

use std::collections::HashMap;

use crate::{
    Boundary, Moment, Number, Problem, ResourceId, RuleId, Side, Subject, Synchronization, Target, TokenId, UseOwner,
};

/// That one side of a use lies at an exact distance from a point of some token.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Pin {
    /// The token's name in the use's own statement. Absent where a rule that the use fires names it: the token must
    /// then count in the shortest outcome.
    pub name: Option<Subject>,
    /// The token's value.
    pub value: Target,
    /// Which of its points.
    pub side: Side,
    /// How long after that point the use's own comes.
    pub offset: Number,
}

/// One way to time a use.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Timing {
    /// For the start and for the end. The plan fixes a side that has none.
    pub pins: [Option<Pin>; 2],
    /// Whether both follow the same token.
    pub is_one_token: bool,
}

impl Timing {
    /// Whether it gives a use the start and the end of one token.
    pub fn is_whole_token(&self) -> bool {
        let is_at =
            |side| self.pins[side as usize].as_ref().is_some_and(|pin| pin.side == side && pin.offset.is_zero());
        self.is_one_token && Side::BOTH.into_iter().all(is_at)
    }

    /// Whether the plan fixes both sides.
    pub fn is_fixed(&self) -> bool {
        self.pins.iter().all(Option::is_none)
    }

    /// Each choice of tokens, where `tokens` lists those that a pin may follow.
    pub fn placements(&self, tokens: impl Fn(&Pin) -> Vec<TokenId>) -> Vec<Placement<'_>> {
        let of = |side: Side| match &self.pins[side as usize] {
            None => vec![None],
            Some(pin) => tokens(pin).into_iter().map(Some).collect(),
        };
        let placement = |start, end| Placement { timing: self, tokens: [start, end] };
        if self.is_one_token {
            return of(Side::Start).into_iter().map(|token| placement(token, token)).collect();
        }
        let ends = of(Side::End);
        of(Side::Start).into_iter().flat_map(|start| ends.iter().map(move |&end| placement(start, end))).collect()
    }
}

/// A timing with a token for each pin.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Placement<'t> {
    /// The timing.
    pub timing: &'t Timing,
    /// For the start and for the end.
    pub tokens: [Option<TokenId>; 2],
}

impl<'t> Placement<'t> {
    /// The start and the end, but for those that the plan fixes.
    pub fn moments(self) -> [Option<Moment>; 2] {
        [0, 1].map(|side| {
            let pin = self.timing.pins[side].as_ref()?;
            Some(Moment::after(self.tokens[side]?, pin.side, pin.offset.clone()))
        })
    }

    /// Each token that it follows, with a pin that says so.
    pub fn followed(self) -> impl Iterator<Item = (TokenId, &'t Pin)> {
        let sides = self.tokens.into_iter().zip(&self.timing.pins).take(2 - usize::from(self.timing.is_one_token));
        sides.filter_map(|(token, pin)| token.zip(pin.as_ref()))
    }
}

/// The ways to time one use.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// By side: each pin that its own statement gives it, unless it has an anchor there.
    own: [Vec<Pin>; 2],
    needed: Vec<Timing>,
    /// Allowed too, but never needed.
    spare: Vec<Timing>,
}

impl Choices {
    /// The timings that a search must try. A strong plan stays strong if each of its uses gets the right one of them.
    pub fn timings(&self) -> &[Timing] {
        &self.needed
    }

    /// Every pin of `side` that a plan may follow.
    pub fn pins(&self, side: Side) -> impl Iterator<Item = &Pin> {
        let timings = self.needed.iter().chain(&self.spare);
        self.own[side as usize].iter().chain(timings.filter_map(move |timing| timing.pins[side as usize].as_ref()))
    }

    /// Whether no search need let `side` follow a token.
    pub fn is_fixed(&self, side: Side) -> bool {
        self.needed.iter().all(|timing| timing.pins[side as usize].is_none())
    }

    /// Whether a plan may give the use `span`. `fits` says whether a pin may follow a token.
    pub fn allow(&self, span: &[Moment; 2], fits: impl Fn(&Pin, TokenId) -> bool) -> bool {
        let follows = |moment: &Moment, pin: &Pin| {
            moment
                .point
                .is_some_and(|(token, side)| side == pin.side && moment.offset == pin.offset && fits(pin, token))
        };
        // Where the statement itself pins a side, a fixed time is as good as a point if the statement then holds.
        let is_own = [0, 1].map(|side| {
            let (own, moment) = (&self.own[side], &span[side]);
            !own.is_empty() && (moment.point.is_none() || own.iter().any(|pin| follows(moment, pin)))
        });
        self.needed.iter().chain(&self.spare).any(|timing| {
            let fits = |side: usize| match &timing.pins[side] {
                _ if is_own[side] => true,
                None => span[side].point.is_none(),
                Some(pin) => follows(&span[side], pin),
            };
            fits(0) && fits(1) && (!timing.is_one_token || is_own.contains(&true) || span[0].token() == span[1].token())
        })
    }
}

/// The ways to time each use of a problem.
#[derive(Clone, Debug, Default)]
pub struct Timings {
    /// By rule, alternative and pattern.
    owned: HashMap<(RuleId, usize, usize), Choices>,
    /// By resource.
    added: Vec<Choices>,
}

impl Timings {
    /// Those of `problem`, which has no defects. They depend on no value's duration, nor on the horizon.
    pub fn new(problem: &Problem) -> Self {
        derivation::derive(problem)
    }

    /// Those of the use that a pattern demands.
    pub fn of_pattern(&self, rule: RuleId, alternative: usize, pattern: usize) -> &Choices {
        &self.owned[&(rule, alternative, pattern)]
    }

    /// Those of a use of `resource`. With no owner, it is a production that the plan adds.
    pub fn of(&self, resource: ResourceId, owner: Option<UseOwner>) -> &Choices {
        owner.map_or(&self.added[resource.0], |owner| self.of_pattern(owner.rule, owner.alternative, owner.pattern))
    }

    /// Every pin of every use, in no order.
    pub fn pins(&self) -> impl Iterator<Item = &Pin> {
        let all = self.owned.values().chain(&self.added);
        all.flat_map(|choices| Side::BOTH.into_iter().flat_map(|side| choices.pins(side)))
    }
}

impl Synchronization {
    /// Whether a use fires it, and some alternative gives that use a point to follow.
    pub fn pins_its_trigger(&self) -> bool {
        derivation::pins_its_trigger(self)
    }
}

impl Problem {
    /// Whether shorter durations can let a use follow a token that it otherwise may not. A plan that is strong in this
    /// problem may then be none at all in one with less uncertainty.
    pub fn shortest_outcome_matters(&self) -> bool {
        self.boundary != Boundary::Inside && Timings::new(self).pins().any(|pin| pin.name.is_none())
    }
}
