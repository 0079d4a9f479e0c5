//! From a solution of some rows to a plan.

use itertools::Itertools;
use strongline_model::{Moment, Plan, TimedUse, TimelineId, TimelinePlan, Token, UseOwner};
use strongline_smt::{Assignment, Linear};

use super::choices::UseSlot;
use super::layout::Rows;
use super::spans::UseTime;
use crate::draft::{Claim, Draft, Firing};
use crate::formula::whole;

impl Rows<'_> {
    pub fn draft(&self, solution: &Assignment) -> Draft {
        let timelines = self.task.problem.each_timeline().map(|(id, _)| self.timeline_plan(id, solution)).collect();
        let present = self.choices.uses.iter().enumerate().filter(|(_, slot)| solution.holds(&slot.present));
        let (slots, uses): (Vec<usize>, Vec<TimedUse>) =
            present.map(|(index, slot)| (index, self.one_use(slot, solution))).unzip();
        let ties = self.choices.ties.iter().filter_map(|(claim, options)| {
            let (token, _) = options.iter().find(|(_, tied)| solution.holds(tied))?;
            let firing = match claim.firing {
                Firing::Use(slot) => Firing::Use(slots.binary_search(&slot).ok()?),
                other => other,
            };
            Some((Claim { firing, ..*claim }, *token))
        });
        Draft {
            ties: ties.collect(),
            plan: Plan { timelines, uses: None },
            uses,
            horizon: solution.number(&self.horizon),
        }
    }

    /// Every time that the plan may fix.
    pub fn commanded_times(&self) -> Vec<Linear> {
        let mut times = Vec::new();
        for row in &self.rows {
            times.push(row.start.clone());
            times.extend(
                row.slots.iter().flat_map(|slot| slot.commanded_start.iter().chain(&slot.commanded_end)).cloned(),
            );
        }
        times.extend(self.choices.uses.iter().flat_map(|slot| slot.span.fixed_times()).unique().cloned());
        times.retain(|time| time.as_constant().is_none());
        times
    }

    fn timeline_plan(&self, id: TimelineId, solution: &Assignment) -> TimelinePlan {
        let row = &self.rows[id.0];
        let tokens = row.slots.iter().map_while(|slot| {
            let candidate = slot.candidates.iter().find(|candidate| solution.holds(&candidate.holds))?;
            let commanded_end = slot.commanded_end.as_ref().filter(|_| !solution.holds(&slot.uncontrollable));
            Some(Token {
                value: candidate.value,
                arguments: candidate.arguments.iter().map(|argument| whole(argument, solution)).collect(),
                commanded_start: slot.commanded_start.as_ref().map(|time| solution.number(time)),
                commanded_end: commanded_end.map(|time| solution.number(time)),
            })
        });
        TimelinePlan { start: solution.number(&row.start), tokens: tokens.collect() }
    }

    fn one_use(&self, slot: &UseSlot, solution: &Assignment) -> TimedUse {
        let span = slot.span.times.each_ref().map(|time| match time {
            UseTime::Fixed(time) => Moment::fixed(solution.number(time)),
            UseTime::Pinned(moment) => moment.clone(),
        });
        let owner = slot.owner.map(|claim| UseOwner {
            rule: self.task.rules[claim.rule].id,
            trigger: if let Firing::Token(token) = claim.firing { Some(token) } else { None },
            alternative: claim.alternative,
            pattern: claim.pattern,
        });
        TimedUse::new(slot.resource, slot.effect, whole(&slot.amount, solution), span, owner)
    }
}
