//! Statements that can never hold, whatever the plan.

use std::collections::HashSet;

use strongline_model::{
    Boundary, Interval, Number, Origin, Pattern, Point, Problem, RuleId, Side, Statement, Subject, Target,
};

use super::Linter;
use super::recurrence::Direction;

/// How many times the bounds of a statement are propagated. A longer chain of reasoning is left to the solver.
const ROUNDS: usize = 32;

/// Why a statement can never hold, where, and what may help.
struct Obstacle<'a> {
    origin: &'a Option<Origin>,
    reason: String,
    help: &'static str,
}

impl Linter<'_> {
    pub(super) fn rules(&mut self) {
        let problem = self.problem;
        let observed = problem.each_timeline().flat_map(|(id, timeline)| {
            let seen = timeline.observations().unwrap_or_default();
            // In a domain that is checked alone, any value may yet be observed.
            let awaited = timeline.each_value().filter(|_| seen.is_empty() && problem.facts.is_empty());
            seen.iter()
                .map(|seen| seen.value)
                .chain(awaited.map(|(value, _)| value))
                .map(move |value| Target::Value(id, value))
        });
        let observed: HashSet<Target> = observed.collect();
        // An assumption is also judged in outcomes that break the durations and the horizon, which `limits` presumes.
        for rule in problem.rules().filter(|&rule| !problem.is_assumed(rule)) {
            let statements = problem.alternatives(rule);
            for statement in statements {
                let alone = statement.patterns.iter().find_map(|pattern| pattern_obstacle(problem, pattern, &observed));
                let Some(obstacle) = alone.or_else(|| contradiction(problem, problem.trigger(rule), statement)) else {
                    continue;
                };
                let part = match rule {
                    RuleId::Fact(_) => "the fact",
                    RuleId::Synchronization(_) if statements.len() == 1 => "the rule",
                    RuleId::Synchronization(_) => "an alternative of the rule",
                };
                let message = format!("{part} `{}` can never hold: {}", problem.rule_name(rule), obstacle.reason);
                self.warn(obstacle.origin.as_ref(), message, obstacle.help);
            }
        }
    }
}

/// When a counting token of `target` may start and end, and how long it may last.
pub(super) fn limits(problem: &Problem, target: Target) -> [Interval; 3] {
    let (any, within) = (Interval::NON_NEGATIVE, Interval::new(0, problem.horizon.clone()));
    let Target::Value(timeline, value) = target else { return [any.clone(), any.clone(), any] };
    let duration = problem[timeline][value].duration.clone();
    match problem.boundary {
        Boundary::Inside if problem[timeline].observations().is_some() => [any.clone(), any, duration],
        Boundary::StartsBefore => [within, any, duration],
        Boundary::Inside | Boundary::EndsBy => [within.clone(), within, duration],
    }
}

fn pattern_obstacle<'a>(problem: &Problem, pattern: &'a Pattern, observed: &HashSet<Target>) -> Option<Obstacle<'a>> {
    let [start, end, duration] = limits(problem, pattern.target);
    let lasting = duration.intersection(&pattern.duration);
    let earliest_end = pattern.end.least().max(pattern.start.least() + lasting.least());
    let is_past = |limit: &Interval, time: &Number| limit.high.as_ref().is_some_and(|latest| time > latest);
    let (label, target) = (&pattern.name, || problem.target_name(pattern.target));
    let (reason, help) = match pattern.target {
        Target::Value(timeline, _)
            if problem[timeline].observations().is_some() && !observed.contains(&pattern.target) =>
        {
            (format!("`{}` is never observed", target()), "add an observation of it")
        }
        _ if lasting.is_empty() => (
            format!("`{label}` must last {}, but `{}` lasts {duration}", pattern.duration, target()),
            "correct one of the two",
        ),
        _ if is_past(&start, &pattern.start.least()) || is_past(&end, &earliest_end) => {
            let reason = format!("`{label}` ends at {earliest_end} or later, past the horizon of {}", problem.horizon);
            (reason, "move the token earlier, or lengthen the horizon")
        }
        _ => return None,
    };
    Some(Obstacle { origin: &pattern.origin, reason, help })
}

/// `times[later] >= times[earlier] + gap`. Point 0 is time 0.
struct Edge {
    earlier: usize,
    later: usize,
    gap: Number,
}

fn point(Point { of, side }: Point) -> usize {
    let token = if let Subject::Pattern(position) = of { position + 1 } else { 0 };
    1 + 2 * token + usize::from(side == Side::End)
}

fn edges(problem: &Problem, trigger: Option<Target>, statement: &Statement) -> Vec<Edge> {
    let mut edges = Vec::new();
    let mut bound = |earlier: usize, later: usize, Interval { low, high }: &Interval| {
        edges.extend(low.clone().map(|gap| Edge { earlier, later, gap }));
        edges.extend(high.as_ref().map(|high| Edge { earlier: later, later: earlier, gap: -high }));
    };
    let trigger = trigger.map(|target| Pattern::new("self", target));
    let patterns =
        statement.patterns.iter().enumerate().map(|(position, pattern)| (Subject::Pattern(position), pattern));
    for (of, pattern) in trigger.iter().map(|pattern| (Subject::Trigger, pattern)).chain(patterns) {
        let [start, end] = [Side::Start, Side::End].map(|side| point(Point { of, side }));
        let windows = [(0, start, &pattern.start), (0, end, &pattern.end), (start, end, &pattern.duration)];
        for ((earlier, later, window), limit) in windows.into_iter().zip(limits(problem, pattern.target)) {
            bound(earlier, later, &window.intersection(&limit));
        }
    }
    for difference in statement.relations.iter().flat_map(|relation| relation.differences()) {
        bound(point(difference.earlier), point(difference.later), &difference.bounds);
    }
    edges
}

/// Bellman-Ford on earliest times: a cycle among the edges that raised them is a contradiction.
fn contradiction<'a>(problem: &Problem, trigger: Option<Target>, statement: &'a Statement) -> Option<Obstacle<'a>> {
    let edges = edges(problem, trigger, statement);
    let count = 3 + 2 * statement.patterns.len();
    let (mut times, mut raised_by) = (vec![Number::ZERO; count], vec![None; count]);
    for _ in 0..ROUNDS {
        let mut changed = false;
        for Edge { earlier, later, gap } in &edges {
            let time = &times[*earlier] + summand(gap, count);
            if time > times[*later] {
                (times[*later], raised_by[*later], changed) = (time, Some(*earlier), true);
            }
        }
        if has_cycle(&raised_by) {
            let reason = "its relations, windows and durations contradict each other within the horizon".to_owned();
            return Some(Obstacle {
                origin: &statement.origin,
                reason,
                help: "compare the bounds of its relations with the durations of its values",
            });
        } else if !changed {
            break;
        }
    }
    None
}

/// The patterns whose `side` cannot be on the near side of the trigger's, each with whether it must be strictly beyond.
pub(super) fn beyond_trigger<'a>(
    problem: &Problem,
    trigger: Target,
    statement: &'a Statement,
    (side, direction): (Side, Direction),
) -> impl Iterator<Item = (&'a Pattern, bool)> + use<'a> {
    let (edges, own) = (edges(problem, Some(trigger), statement), move |of| point(Point { of, side }));
    // How far each point must lie from the trigger's, in that direction.
    let mut distances = vec![None; 3 + 2 * statement.patterns.len()];
    distances[own(Subject::Trigger)] = Some(Number::ZERO);
    for _ in 0..ROUNDS {
        let mut changed = false;
        for Edge { earlier, later, gap } in &edges {
            let (from, to) = if direction == Direction::Later { (*earlier, *later) } else { (*later, *earlier) };
            let distance = distances[from].as_ref().map(|distance| distance + summand(gap, distances.len()));
            if distance > distances[to] {
                (distances[to], changed) = (distance, true);
            }
        }
        if !changed {
            break;
        }
    }
    statement.patterns.iter().enumerate().filter_map(move |(position, pattern)| {
        let distance =
            distances[own(Subject::Pattern(position))].as_ref().filter(|distance| !distance.is_negative())?;
        Some((pattern, distance.is_positive()))
    })
}

/// Sums of many fractions grow without bound, so a statement with many `points` has its gaps rounded down.
fn summand(gap: &Number, points: usize) -> Number {
    if gap.is_integer() || points < ROUNDS { gap.clone() } else { gap.floor() }
}

fn has_cycle(parents: &[Option<usize>]) -> bool {
    let mut visited_from = vec![None; parents.len()];
    (0..parents.len()).any(|origin| {
        let mut current = Some(origin);
        while let Some(point) = current.filter(|point| visited_from[*point].is_none()) {
            visited_from[point] = Some(origin);
            current = parents[point];
        }
        current.is_some_and(|point| visited_from[point] == Some(origin))
    })
}
