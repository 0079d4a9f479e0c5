//! What is added to the plan in one go, and in which order.

use itertools::Itertools;
use strongline_model::{Side, Target, Tie, TimelineId};

use super::flaw::{Flaw, Trigger};
use super::grid::{FAR, Ticks};
use super::partial::PartialPlan;
use super::token::{Link, TokenId};

#[derive(Clone, Copy)]
pub enum Goal {
    /// A part of a fact, by their positions.
    Fact { rule: usize, part: usize },
    /// The rules that a known token fires.
    Known(TokenId),
    /// One more token towards the horizon.
    Tail(TimelineId),
}

impl PartialPlan<'_> {
    /// The goals of the task: the given ones, and then the rest by earliest deadline. Returns how many are given, too.
    pub fn goals(&self) -> (Vec<Goal>, usize) {
        let task = self.domain.task;
        let parts = |rule: usize| self.domain.parts[rule][0].iter().enumerate().map(move |part| (rule, part));
        let facts = (0..task.problem.facts.len()).flat_map(parts).map(|(rule, (index, part))| {
            let clause = &task.rules[rule].clauses[0];
            let is_given = part.patterns.iter().any(|&pattern| clause.statement.patterns[pattern].tie == Tie::Given);
            let (mut deadline, mut release) = (FAR, FAR);
            for (gap, limit) in part.gaps.iter().map(|&gap| (&clause.gaps[gap], self.domain.limits[rule][0][gap])) {
                match (gap.later, gap.earlier) {
                    (Some(_), None) if limit < self.domain.horizon => deadline = deadline.min(limit),
                    (None, Some(_)) => release = release.min(-limit),
                    _ => {}
                }
            }
            ((!is_given, deadline, if release == FAR { 0 } else { release }), Goal::Fact { rule, part: index })
        });
        let known = (0..self.tokens.len() as u32).map(TokenId).filter_map(|id| {
            let ((timeline, value), time) = (self.value(id), |side| self.time(self[id].point(side).early));
            let fires = !task.required_of(Target::Value(timeline, value)).is_empty();
            fires.then(|| ((true, time(Side::End), time(Side::Start)), Goal::Known(id)))
        });
        let goals = facts.chain(known).sorted_by_key(|&(order, _)| order).collect_vec();
        let given = goals.partition_point(|((is_wanted, ..), _)| !is_wanted);
        (goals.into_iter().map(|(_, goal)| goal).collect(), given)
    }

    /// Of the timelines that have yet to reach the horizon, the one that is furthest behind. One that can simply
    /// rest comes last, as the rules of the others may have more for it to do.
    pub fn unfinished(&mut self) -> Option<Goal> {
        let task = self.domain.task;
        if task.is_inside() {
            return None;
        }
        self.network.steps += self.rows.len() as u64;
        let lag = |timeline: &TimelineId| -> (bool, Ticks) {
            let states = &self.domain.automata[timeline.0].states;
            match self.rows[timeline.0].tokens.last() {
                Some(&last) => {
                    let state = &states[self.value(last).1.0];
                    (state.way_to_rest.is_some_and(|(rules, _)| rules == state.rules), self.time(self[last].end.early))
                }
                None => (states.iter().any(|state| state.may_open && state.way_to_rest == Some((0, 0))), 0),
            }
        };
        task.planned().filter(|id| self.rows[id.0].tail == Link::Open).min_by_key(lag).map(Goal::Tail)
    }

    /// Begins `goal`, and puts its first flaws on the agenda.
    pub fn pursue(&mut self, goal: Goal) {
        self.begin_goal();
        match goal {
            Goal::Fact { rule, part } => self.post(Flaw::Firing { rule, trigger: Trigger::Fact(part), only: None }),
            Goal::Known(id) if self[id].is_given => {}
            Goal::Known(id) => {
                let (timeline, value) = self.value(id);
                self.fire(Trigger::Token(id), Target::Value(timeline, value), None);
            }
            Goal::Tail(timeline) => self.post(Flaw::Tail(timeline)),
        }
    }
}
