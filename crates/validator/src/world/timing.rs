//! What timelines demand of a plan apart from the rules: transitions, durations and the horizon.

use strongline_model::{
    Argument, Boundary, Interval, Neighbour, Number, Timeline, TimelineId, TimelineKind, Token, TokenId, Transition,
};

use super::World;
use crate::clock::{ORIGIN, PointId};
use crate::{Flaw, TransitionFault};

/// `later - earlier` must lie within `bounds`.
pub struct Demand {
    pub later: PointId,
    pub earlier: PointId,
    pub bounds: Interval,
    reason: Reason,
}

#[derive(Clone, Copy)]
enum Reason {
    Duration(TokenId),
    Horizon(TimelineId, Option<TokenId>),
}

impl Demand {
    pub fn flaw(&self, times: &[Number]) -> Option<Flaw> {
        let gap = &times[self.later] - &times[self.earlier];
        (!self.bounds.contains(&gap)).then_some(match self.reason {
            Reason::Duration(token) => Flaw::Duration { token, duration: gap },
            Reason::Horizon(timeline, token) => Flaw::Horizon { timeline, token, end: gap },
        })
    }
}

impl World<'_> {
    pub(super) fn timing_demands(&self) -> Vec<Demand> {
        let mut demands = Vec::new();
        for (id, token) in self.plan.each_token().filter(|(_, token)| token.commanded_end.is_some()) {
            let (earlier, later) = self.points_of(id);
            let bounds = self.problem[id.timeline][token.value].duration.intersection(&Interval::NON_NEGATIVE);
            demands.push(Demand { later, earlier, bounds, reason: Reason::Duration(id) });
        }
        for (timeline, declared) in self.problem.each_timeline() {
            let tokens =
                (0..self.plan.timelines[timeline.0].tokens.len()).map(|position| TokenId { timeline, position });
            match declared.kind {
                TimelineKind::Sequential => demands.push(self.horizon_demand(timeline, { tokens }.next_back())),
                TimelineKind::Overlapping => demands.extend(tokens.map(|id| self.horizon_demand(timeline, Some(id)))),
                TimelineKind::Observed(_) => {}
            }
        }
        demands
    }

    fn horizon_demand(&self, timeline: TimelineId, token: Option<TokenId>) -> Demand {
        let horizon = self.problem.horizon.clone();
        let inside = self.problem.boundary == Boundary::Inside;
        Demand {
            later: token.map_or(self.firsts[timeline.0].0, |token| self.points_of(token).1),
            earlier: ORIGIN,
            bounds: if inside { Interval::at_most(horizon) } else { Interval::at_least(horizon) },
            reason: Reason::Horizon(timeline, token),
        }
    }

    /// The first token that may not follow the one before it.
    pub fn transition_flaw(&self) -> Option<Flaw> {
        self.plan.each_token().find_map(|(token, later)| {
            let timeline = &self.problem[token.timeline];
            let position = token.position.checked_sub(1).filter(|_| timeline.kind == TimelineKind::Sequential)?;
            let cause = transition_fault(timeline, &self.plan[TokenId { position, ..token }], later)?;
            Some(Flaw::Transition { token, cause })
        })
    }
}

fn transition_fault(timeline: &Timeline, earlier: &Token, later: &Token) -> Option<TransitionFault> {
    let argument = |argument: Argument<Neighbour>| match argument.of {
        Neighbour::Earlier => earlier.arguments[argument.position],
        Neighbour::Later => later.arguments[argument.position],
    };
    let leads_there = |step: &&Transition| step.to == later.value;
    let mut allowed = timeline.successors(earlier.value).filter(leads_there).peekable();
    if allowed.peek().is_none() {
        let listed = timeline[earlier.value].next.iter().any(|step| leads_there(&step));
        return Some(if listed { TransitionFault::UncontrollableStart } else { TransitionFault::NotNext });
    }
    let fits = allowed.any(|step| step.constraints.iter().all(|constraint| constraint.holds(argument)));
    (!fits).then_some(TransitionFault::Arguments)
}
