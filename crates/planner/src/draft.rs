//! A plan together with the choices that make it strong.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use strongline_model::{FullPlan, Number, Plan, TimedUse, TimelineId, TokenId};

use crate::task::Task;

/// What fires a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Firing {
    /// A fact needs no trigger.
    Always,
    Token(TokenId),
    /// A position among the uses.
    Use(usize),
}

/// One pattern of one firing of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Claim {
    /// A position in [`Task::rules`].
    pub rule: usize,
    pub firing: Firing,
    pub alternative: usize,
    pub pattern: usize,
}

/// A plan, its horizon, and the token that each exclusive pattern is tied to.
#[derive(Clone, Debug)]
pub struct Draft {
    /// The tokens. Its own list of uses is not read.
    pub plan: Plan,
    pub uses: Vec<TimedUse>,
    pub horizon: Number,
    pub ties: BTreeMap<Claim, TokenId>,
}

impl Draft {
    /// This draft less some tokens of one timeline, and less the ties and uses that rest on them.
    pub fn without_tokens(&self, timeline: TimelineId, removed: Range<usize>) -> Self {
        let mut plan = self.plan.clone();
        plan.timelines[timeline.0].tokens.drain(removed.clone());
        let moved = |token: TokenId| match token.position {
            position if token.timeline != timeline || position < removed.start => Some(token),
            position if position < removed.end => None,
            position => Some(TokenId { timeline, position: position - removed.len() }),
        };
        self.remapped(plan, moved, None)
    }

    /// This draft less one use.
    pub fn without_use(&self, removed: usize) -> Self {
        self.remapped(self.plan.clone(), Some, Some(removed))
    }

    fn remapped(&self, plan: Plan, moved: impl Fn(TokenId) -> Option<TokenId>, removed: Option<usize>) -> Self {
        let move_use = |mut kept: TimedUse| {
            for (token, _) in kept.span.iter_mut().filter_map(|moment| moment.point.as_mut()) {
                *token = moved(*token)?;
            }
            if let Some(trigger) = kept.owner.as_mut().and_then(|owner| owner.trigger.as_mut()) {
                *trigger = moved(*trigger)?;
            }
            Some(kept)
        };
        // The uses of one commitment stand or fall together.
        let commitment = |each: &TimedUse| each.owner.map(|owner| (owner.rule, owner.trigger));
        let lost = self.uses.iter().filter(|&each| move_use(each.clone()).is_none());
        let broken: BTreeSet<_> = lost.filter_map(commitment).collect();
        let (old_positions, uses): (Vec<usize>, Vec<TimedUse>) = (self.uses.iter().enumerate())
            .filter(|(position, each)| {
                Some(*position) != removed && !commitment(each).is_some_and(|own| broken.contains(&own))
            })
            .filter_map(|(position, each)| Some((position, move_use(each.clone())?)))
            .unzip();
        let ties = self.ties.iter().filter_map(|(claim, token)| {
            let firing = match claim.firing {
                Firing::Always => Firing::Always,
                Firing::Token(trigger) => Firing::Token(moved(trigger)?),
                Firing::Use(position) => Firing::Use(old_positions.binary_search(&position).ok()?),
            };
            Some((Claim { firing, ..*claim }, moved(*token)?))
        });
        Self { plan, uses, horizon: self.horizon.clone(), ties: ties.collect() }
    }

    /// The plan, less the tokens that a determined timeline has only for a longer horizon.
    pub fn into_plan(self, task: &Task) -> FullPlan {
        let mut draft = self;
        for (id, timeline) in task.problem.each_timeline() {
            if let (Some(known), None) = (task.known(id), timeline.observations()) {
                let needed = known.ends.partition_point(|end| end.least() < draft.horizon) + 1;
                if needed < known.ends.len() {
                    draft = draft.without_tokens(id, needed..known.ends.len());
                }
            }
        }
        FullPlan::simplified(task.problem, draft.plan, draft.uses)
    }
}
