//! From a partial plan with no flaw to a plan.

use strongline_model::{self as model, Moment, Plan, Side, TimedUse, TimelineId, TimelinePlan, UseOwner};

use super::flaw::Trigger;
use super::network::Instant;
use super::partial::PartialPlan;
use super::token::TokenId;
use crate::draft::{Claim, Draft, Firing};

impl PartialPlan<'_> {
    pub fn draft(&self) -> Draft {
        debug_assert!(self.agenda.is_empty() && self.network.is_solved());
        let task = self.domain.task;
        let number = |instant: Instant| self.domain.grid.number(self.time(instant));
        let mut places = vec![None; self.tokens.len()];
        let mut timelines = Vec::new();
        for (timeline, row) in (0..).map(TimelineId).zip(&self.rows) {
            let mut tokens = row.tokens.clone();
            tokens.sort_by_key(|&id| self.time(self[id].start.late));
            let start = tokens.first().filter(|_| self.domain.is_sequence(timeline)).map(|&id| self[id].start.late);
            let tokens = tokens.into_iter().enumerate().map(|(position, id)| {
                places[id.0 as usize] = Some(model::TokenId { timeline, position });
                let (token, (_, value)) = (&self[id], self.value(id));
                let is_commanded = token.known.is_none() && self.domain.state(timeline, value).is_controllable;
                model::Token {
                    value,
                    arguments: self.bounds(id).iter().map(|&(argument, _)| argument).collect(),
                    commanded_start: task.is_overlapping(timeline).then(|| number(token.start.late)),
                    commanded_end: is_commanded.then(|| number(token.end.late)),
                }
            });
            timelines.push(TimelinePlan { start: number(start.unwrap_or(Instant::at(0))), tokens: tokens.collect() });
        }
        let place = |id: TokenId| places[self.resolve(id).0 as usize];
        let placed = |id: TokenId| place(id).expect("a plan with no flaw has a place for every token");
        let kept: Vec<usize> = (0..self.uses.len()).filter(|&id| !self.uses[id].is_retracted).collect();
        let uses = kept.iter().map(|&id| &self.uses[id]).map(|each| {
            let span = Side::BOTH.map(|side| {
                let ((id, side), offset) = self.followed((each.span, side));
                let fixed = || Moment::fixed(number(self[id].point(side).late));
                place(id).map_or_else(fixed, |token| Moment::after(token, side, self.domain.grid.number(offset)))
            });
            let owner = each.owner.map(|owner| UseOwner {
                rule: task.rules[owner.rule].id,
                trigger: if let Trigger::Token(id) = owner.trigger { Some(placed(id)) } else { None },
                alternative: owner.alternative,
                pattern: owner.pattern,
            });
            TimedUse::new(each.resource, each.effect, each.quantity, span, owner)
        });
        let ties = self.ties.iter().filter(|tie| !self.is_retracted(tie.trigger)).map(|tie| {
            let firing = match tie.trigger {
                Trigger::Fact(_) => Firing::Always,
                Trigger::Token(id) => Firing::Token(placed(id)),
                Trigger::Use(id) => Firing::Use(kept.partition_point(|&other| other < id.0 as usize)),
            };
            (Claim { rule: tie.rule, firing, alternative: tie.alternative, pattern: tie.pattern }, placed(tie.token))
        });
        Draft {
            plan: Plan { timelines, uses: None },
            uses: uses.collect(),
            horizon: task.problem.horizon.clone(),
            ties: ties.collect(),
        }
    }
}
