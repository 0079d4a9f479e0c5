//! Proves, where it can, that one token serves a pattern in all outcomes.
//!
//! Only between such patterns may a relation be required of all outcomes at once. Elsewhere it is required of the
//! longest outcome alone, which is always safe.

use itertools::Itertools;
use strongline_model::{Number, Point, Side, Subject, Target, Tie, TimelineId, ValueId};

use super::Context;
use crate::task::{Clause, Gap, Rule};

/// What one alternative promises in all outcomes.
pub struct Stability {
    /// If it holds in the longest outcome, it holds in all. Otherwise nothing follows about those where another does.
    holds_throughout: bool,
    patterns: Vec<bool>,
}

impl Stability {
    /// One for each alternative of `rule`.
    pub(super) fn of(context: &Context, rule: &Rule) -> Vec<Self> {
        let free_alternatives = rule.clauses.iter().filter(|clause| !clause.statement.has_uses()).count();
        let each = rule.clauses.iter().map(|clause| {
            let holds_throughout = clause.statement.has_uses() || free_alternatives == 1;
            let mut proof = Proof { context, rule, clause, stable: vec![false; clause.statement.patterns.len()] };
            if holds_throughout {
                proof.extend();
            }
            Self { holds_throughout, patterns: proof.stable }
        });
        each.collect()
    }

    /// Whether one token meets what the alternative says of `subject` in all outcomes.
    pub fn covers(&self, subject: Subject) -> bool {
        if let Subject::Pattern(pattern) = subject { self.patterns[pattern] } else { self.holds_throughout }
    }
}

impl Context<'_> {
    /// Whether one token serves a pattern in all outcomes, and holds the trigger on another timeline.
    pub fn surely_holds_trigger(&self, rule: usize, alternative: usize, pattern: usize) -> bool {
        let (own, clause) = (Subject::Pattern(pattern), &self.task.rules[rule].clauses[alternative]);
        let timeline = |subject| match self.task.rules[rule].target(clause, subject) {
            Some(Target::Value(timeline, _)) => Some(timeline),
            _ => None,
        };
        let inner = timeline(Subject::Trigger);
        inner.is_some()
            && timeline(own) != inner
            && clause.encloses(own, Subject::Trigger)
            && self.stability(rule, alternative).covers(own)
    }
}

struct Proof<'a> {
    context: &'a Context<'a>,
    rule: &'a Rule<'a>,
    clause: &'a Clause<'a>,
    stable: Vec<bool>,
}

impl Proof<'_> {
    fn extend(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for pattern in 0..self.stable.len() {
                if !self.stable[pattern] && self.is_stable(pattern) {
                    self.stable[pattern] = true;
                    changed = true;
                }
            }
        }
    }

    fn is_stable(&self, index: usize) -> bool {
        let pattern = &self.clause.statement.patterns[index];
        let (Target::Value(timeline, value), Tie::Ordinary) = (pattern.target, pattern.tie) else { return true };
        if self.context.task.is_overlapping(timeline) {
            return false;
        }
        let own = Subject::Pattern(index);
        self.least_spacing(timeline, value).is_none_or(|spacing| self.is_extreme(own) || self.is_pinned(own, &spacing))
    }

    /// The least time between two tokens with `value`, if there can be two.
    fn least_spacing(&self, timeline: TimelineId, value: ValueId) -> Option<Number> {
        let Some(known) = self.context.task.known(timeline) else {
            let moves = &self.context.moves[timeline.0];
            return moves.is_on_cycle(value).then(|| moves.least_separation(value, value).cloned()).flatten();
        };
        let pairs = known.positions(value).tuple_windows();
        pairs.map(|(first, second)| -known.greatest_lead(first, second - 1).unwrap_or_default()).min()
    }

    /// If its times have only upper bounds, the first token serves whenever any does. If they have only lower bounds
    /// and every token counts, the last one does.
    fn is_extreme(&self, own: Subject) -> bool {
        let bounded =
            |side: fn(&Gap) -> Option<Point>| self.clause.gaps.iter().filter_map(side).any(|point| point.of == own);
        let is_first = !bounded(|gap| gap.earlier);
        let is_last = !bounded(|gap| gap.later) && self.context.task.is_inside();
        (is_first || is_last) && !self.clause.constrains(own)
    }

    /// Whether two tokens can never both serve, because the later must start too soon after the earlier ends. The
    /// outcomes that each serves are then disjoint closed sets, and those cannot share out a convex one.
    fn is_pinned(&self, own: Subject, spacing: &Number) -> bool {
        let shortest = self.shortest(own);
        let is_fixed = |point: Option<Point>| match point.map(|point| point.of) {
            Some(Subject::Pattern(other)) => self.stable[other],
            Some(Subject::Trigger) | None => true,
        };
        let reach = |limit: &Number, is_far_side: bool| if is_far_side { limit - &shortest } else { limit.clone() };
        // `start - point <= reach` and `point - end <= reach`.
        let (mut starts_by, mut ends_from) = (Vec::new(), vec![(None, -&shortest)]);
        for gap in &self.clause.gaps {
            match (gap.later, gap.earlier) {
                (Some(later), earlier) if later.of == own && is_fixed(earlier) => {
                    starts_by.push((earlier, reach(&gap.limit, later.side == Side::End)));
                }
                (later, Some(earlier)) if earlier.of == own && is_fixed(later) => {
                    ends_from.push((later, reach(&gap.limit, earlier.side == Side::Start)));
                }
                _ => {}
            }
        }
        starts_by.iter().cartesian_product(&ends_from).any(|((after, start_reach), (before, end_reach))| {
            self.greatest_lead(*after, *before).is_some_and(|lead| start_reach + end_reach + lead < *spacing)
        })
    }

    /// An upper bound on `later - earlier`, where both are time 0 or belong to one token.
    fn greatest_lead(&self, later: Option<Point>, earlier: Option<Point>) -> Option<Number> {
        if later == earlier {
            return Some(Number::ZERO);
        }
        let (later, _) = later.zip(earlier).filter(|(later, earlier)| later.of == earlier.of)?;
        match (later.side, self.rule.target(self.clause, later.of)?) {
            (Side::Start, _) => Some(-self.shortest(later.of)),
            (Side::End, Target::Value(timeline, value)) => {
                self.context.task.problem[timeline][value].duration.high.clone()
            }
            (Side::End, Target::Use(..)) => None,
        }
    }

    fn shortest(&self, subject: Subject) -> Number {
        let task = self.context.task;
        let Some(Target::Value(timeline, value)) = self.rule.target(self.clause, subject) else { return Number::ZERO };
        let observed =
            task.known(timeline).and_then(|known| known.positions(value).map(|at| known.durations[at].least()).min());
        observed.unwrap_or_else(|| task.problem[timeline][value].duration.least())
    }
}
