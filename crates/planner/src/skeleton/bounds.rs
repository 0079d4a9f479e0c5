//! Bounds propagation: where a token can lie in the longest outcome, and what its arguments can be.
//!
//! Each step only drops values that break a duration, a relation or a constraint. So the token that a strong plan has
//! for a demand lies within the bounds that are worked out for it.

use itertools::Itertools;
use strongline_model::{
    Argument, Boundary, Comparison, Constraint, Interval, Neighbour, Number, Pattern, Point, Side, Subject, Target,
    Transition,
};

use super::moves::{is_usable, longest_length};
use crate::task::{Clause, Task};
use crate::tuning::PROPAGATION_SWEEPS;

/// What a token or use can be. No part is empty, and each start has an end that fits it.
#[derive(Clone)]
pub struct Bounds {
    pub start: Interval,
    pub end: Interval,
    pub length: Interval,
    /// The least and the greatest of each. A use has one: its amount.
    pub arguments: Vec<(i64, i64)>,
}

impl Bounds {
    /// Those of any token of `target` or, with `counts`, of any that counts.
    pub fn widest(task: &Task, target: Target, counts: bool) -> Option<Self> {
        let (problem, any) = (task.problem, Interval::NON_NEGATIVE);
        let mut bounds = Self { start: any.clone(), end: any.clone(), length: any, arguments: Vec::new() };
        let (timeline, value) = match target {
            Target::Use(resource, _) => return Some(Self { arguments: vec![task.amounts(resource, None)], ..bounds }),
            Target::Value(timeline, value) => (timeline, &problem[timeline][value]),
        };
        let is_planned = task.known(timeline).is_none();
        bounds.arguments = value.parameters.iter().map(|&kind| problem[kind].domain.bounds()).collect();
        bounds.length = if is_planned && value.is_uncontrollable() {
            Interval::exactly(is_usable(value).then(|| longest_length(value))?)
        } else {
            bounds.length.intersection(&value.duration)
        };
        match problem.boundary {
            Boundary::Inside if is_planned => bounds.end.high = Some(problem.horizon.clone()),
            Boundary::EndsBy if counts => bounds.end.high = Some(problem.horizon.clone()),
            Boundary::StartsBefore if counts => bounds.start.high = Some(problem.horizon.clone()),
            _ => {}
        }
        bounds.settled()
    }

    /// Those of a token for `pattern`, by its duration but not its other windows.
    pub fn of_pattern(task: &Task, pattern: &Pattern) -> Option<Self> {
        let mut bounds = Self::widest(task, pattern.target, true)?;
        bounds.length = bounds.length.intersection(&pattern.duration);
        if let Target::Use(resource, _) = pattern.target {
            bounds.arguments = vec![task.amounts(resource, pattern.amount)];
        }
        Some(bounds)
    }

    /// For each pattern of `clause`, those of its witness. `None` if the clause cannot hold for such a trigger.
    pub fn of_witnesses(task: &Task, clause: &Clause, trigger: Option<&Self>) -> Option<Vec<Self>> {
        let patterns = &clause.statement.patterns;
        let mut all: Vec<Self> = patterns.iter().map(|each| Self::of_pattern(task, each)).collect::<Option<_>>()?;
        all.extend(trigger.cloned());
        let place = |subject| if let Subject::Pattern(index) = subject { index } else { patterns.len() };
        for sweep in 0..PROPAGATION_SWEEPS {
            let mut changed = false;
            // Lower bounds travel along a chain of relations and upper bounds against it, so the direction alternates.
            for step in 0..clause.gaps.len() {
                let gap = &clause.gaps[if sweep % 2 == 0 { step } else { clause.gaps.len() - 1 - step }];
                let window = |all: &[Self], point: Option<Point>| {
                    point.map_or(Interval::ZERO, |point| all[place(point.of)].window(point.side).clone())
                };
                let high = window(&all, gap.earlier).high.map(|high| high + &gap.limit);
                let low = window(&all, gap.later).low.map(|low| low - &gap.limit);
                for (point, limits) in
                    [(gap.later, Interval { low: None, high }), (gap.earlier, Interval { low, high: None })]
                {
                    if let Some(point) = point {
                        changed |= all[place(point.of)].narrow(point.side, &limits)?;
                    }
                }
            }
            for constraint in &clause.statement.constraints {
                changed |= narrow_arguments(constraint, &mut all, place)?;
            }
            if !changed {
                break;
            }
        }
        all.truncate(patterns.len());
        all.into_iter().map(Self::settled).collect()
    }

    /// Those of a token of `target` that adjoins this one at `side`, by one of `steps`.
    pub fn of_neighbour<'a>(
        &self,
        task: &Task,
        (target, side): (Target, Side),
        steps: impl Iterator<Item = &'a Transition>,
    ) -> Option<Self> {
        let mut neighbour = Self::widest(task, target, false)?;
        neighbour.narrow(if side == Side::Start { Side::End } else { Side::Start }, self.window(side))?;
        let place = |of| usize::from((of == Neighbour::Earlier) == (side == Side::Start));
        let by_step = steps.filter_map(|step| {
            let mut pair = [self.clone(), neighbour.clone()];
            for constraint in &step.constraints {
                narrow_arguments(constraint, &mut pair, place)?;
            }
            let [_, neighbour] = pair;
            Some(neighbour)
        });
        by_step.reduce(|one, other| one.hull(&other))
    }

    pub fn window(&self, side: Side) -> &Interval {
        if side == Side::Start { &self.start } else { &self.end }
    }

    /// Keeps one side within `limits`. Whether that changed anything, or `None` if nothing is left.
    pub fn narrow(&mut self, side: Side, limits: &Interval) -> Option<bool> {
        let window = if side == Side::Start { &mut self.start } else { &mut self.end };
        let narrowed = window.intersection(limits);
        if narrowed == *window {
            return Some(false);
        }
        *window = narrowed;
        self.settle().then_some(true)
    }

    fn settle(&mut self) -> bool {
        self.end = self.end.intersection(&self.start.plus(&self.length));
        self.start = self.start.intersection(&self.end.minus(&self.length));
        ![&self.start, &self.end, &self.length].into_iter().any(Interval::is_empty)
    }

    fn settled(mut self) -> Option<Self> {
        (self.settle() && self.arguments.iter().all(|(low, high)| low <= high)).then_some(self)
    }

    pub fn hull(&self, other: &Self) -> Self {
        let hull = |one: &Interval, other: &Interval| Interval {
            low: one.low.clone().min(other.low.clone()),
            high: one.high.clone().zip(other.high.clone()).map(|(one, other)| one.max(other)),
        };
        let arguments = self.arguments.iter().zip(&other.arguments).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1)));
        Self {
            start: hull(&self.start, &other.start),
            end: hull(&self.end, &other.end),
            length: hull(&self.length, &other.length),
            arguments: arguments.collect(),
        }
    }

    pub fn intersection(&self, other: &Self) -> Option<Self> {
        let arguments = self.arguments.iter().zip(&other.arguments).map(|(a, b)| (a.0.max(b.0), a.1.min(b.1)));
        let common = Self {
            start: self.start.intersection(&other.start),
            end: self.end.intersection(&other.end),
            length: self.length.intersection(&other.length),
            arguments: arguments.collect(),
        };
        common.settled()
    }

    /// False only if no token lies within both.
    pub fn may_equal(&self, other: &Self) -> bool {
        let reaches = |one: &Interval, other: &Interval| one.high.is_none() || other.low <= one.high;
        let meet = |one, other| reaches(one, other) && reaches(other, one);
        self.arguments.iter().zip(&other.arguments).all(|(a, b)| a.0 <= b.1 && b.0 <= a.1)
            && meet(&self.start, &other.start)
            && meet(&self.end, &other.end)
    }

    pub fn admits(&self, (start, end): &(Number, Number), arguments: &[i64]) -> bool {
        let is_allowed = |(&(low, high), argument): (&(i64, i64), &i64)| (low..=high).contains(argument);
        self.start.contains(start) && self.end.contains(end) && self.arguments.iter().zip(arguments).all(is_allowed)
    }
}

/// Narrows each argument of `constraint` by the ranges of the others. Whether any changed, or `None` if it cannot hold.
fn narrow_arguments<Owner: Copy>(
    constraint: &Constraint<Owner>,
    all: &mut [Bounds],
    place: impl Fn(Owner) -> usize,
) -> Option<bool> {
    let range = |all: &[Bounds], of: Argument<Owner>| all[place(of.of)].arguments[of.position];
    if constraint.terms.iter().all(|&(_, of)| range(all, of).0 == range(all, of).1) {
        return constraint.holds(|of| range(all, of).0).then_some(false);
    }
    // Each says that `sign * sum <= sign * constant - slack`.
    let sides: &[(i64, i64)] = match constraint.comparison {
        Comparison::Equal => &[(1, 0), (-1, 0)],
        Comparison::AtMost => &[(1, 0)],
        Comparison::Less => &[(1, 1)],
        Comparison::AtLeast => &[(-1, 0)],
        Comparison::Greater => &[(-1, 1)],
        Comparison::NotEqual => &[],
    };
    let mut changed = false;
    for &(sign, slack) in sides {
        let signed = |number: i64| Number::from(number) * Number::from(sign);
        let least_terms = constraint.terms.iter().map(|&(factor, of)| {
            let (factor, (low, high)) = (signed(factor), range(all, of));
            Number::from(if factor.is_negative() { high } else { low }) * factor
        });
        let least_terms = least_terms.collect_vec();
        let room = signed(constraint.constant) - Number::from(slack) - least_terms.iter().cloned().sum::<Number>();
        for (&(factor, of), least) in constraint.terms.iter().zip(least_terms).filter(|((factor, _), _)| *factor != 0) {
            let (limit, own) = ((&room + least) / signed(factor), &mut all[place(of.of)].arguments[of.position]);
            let (mut low, mut high) = (Number::from(own.0), Number::from(own.1));
            if signed(factor).is_negative() {
                low = low.max(limit.ceil())
            } else {
                high = high.min(limit.floor())
            }
            let narrowed = low.to_i64().zip(high.to_i64()).filter(|(low, high)| low <= high)?;
            changed |= std::mem::replace(own, narrowed) != narrowed;
        }
    }
    Some(changed)
}
