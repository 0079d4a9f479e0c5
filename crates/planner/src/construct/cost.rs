//! What one way to mend a flaw has cost, by each aim.

use strongline_model::Effect;

use super::grid::{FAR, Ticks};
use super::partial::{Change, Mark, PartialPlan};
use super::tactic::Aim;
use super::token::{Status, Token, TokenId};
use super::uses::Use;

impl PartialPlan<'_> {
    /// The cost of what was added since `mark`, by `aim` and then by a second measure. The end of `also` counts too.
    pub fn cost_since(&self, mark: &Mark, also: Option<TokenId>, aim: Aim) -> (Ticks, Ticks) {
        let length =
            |token: &Token| token.value.map_or(0, |(on, value)| self.domain.state(on, value).length().min(FAR));
        let is_live = |token: &&Token| matches!(token.status, Status::Floating | Status::Placed);
        let added = || self.tokens[mark.tokens..].iter().filter(is_live);
        let removed = self.trail[mark.trail..].iter().filter_map(|change| match change {
            Change::Extracted(_, _, id) if (id.0 as usize) < mark.tokens => Some(-length(&self[*id])),
            _ => None,
        });
        let work = added().map(length).chain(removed).fold(0, Ticks::saturating_add);
        let needed = added().filter(|token| !token.is_filler()).chain(also.map(|id| &self[id]));
        let end = needed.map(|token| self.time(token.end.late)).fold(0, Ticks::max);
        match aim {
            Aim::EarliestEnd => (end, work),
            Aim::LeastWork => (work, end),
            Aim::LeastConsumption => (self.consumption_since(mark), end),
        }
    }

    /// In millionths of each resource's range.
    fn consumption_since(&self, mark: &Mark) -> Ticks {
        let consumed = self.uses[mark.uses..].iter().filter(|each| each.effect == Effect::Consumption);
        let share = |each: &Use| {
            let range = self.domain.task.problem[each.resource].range().max(1);
            (i128::from(self.arguments.bounds(each.amount, 1)[0].0.min(range)) * 1_000_000 / i128::from(range)) as Ticks
        };
        consumed.filter(|each| !each.is_retracted).map(share).sum()
    }
}
