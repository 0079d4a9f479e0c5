//! Problems in which the planner picks what the environment would.

use itertools::Itertools;
use strongline_model::{
    Argument, Boundary, Comparison, Constraint, Control, Fact, Interval, Number, Observation, Pattern, Plan, Problem,
    Relation, RelationKind, Statement, Subject, Synchronization, Target, Timeline, TimelineId, TimelineKind,
    Transition, Value, ValueId, observed_ends,
};

use crate::findings::surely_counts;

/// `problem` with every end outside the observed timelines controllable. Assumptions stay: a plan needs an outcome.
pub(super) fn controllable(problem: &Problem) -> Problem {
    let mut picked = problem.clone();
    let planned = picked.timelines.iter_mut().filter(|timeline| timeline.observations().is_none());
    planned.flat_map(|timeline| &mut timeline.values).for_each(|value| value.end = Control::Controllable);
    picked
}

/// `problem` with each uncertain observed timeline turned into a planned one that can follow any of its outcomes,
/// and perhaps more. `None` where no horizon would hold them all.
pub(super) fn released(problem: &Problem) -> Option<Problem> {
    let mut relaxed = problem.clone();
    for (id, timeline) in problem.each_timeline() {
        let ends = observed_ends(timeline).unwrap_or_default();
        if ends.iter().all(|end| end.single().is_some()) {
            continue;
        }
        if problem.boundary == Boundary::Inside {
            relaxed.horizon = relaxed.horizon.max(ends.last()?.high.clone()?);
        }
        let origin = Interval::ZERO;
        let starts = [&origin].into_iter().chain(&ends);
        let listed = timeline.observations()?.iter().zip(starts.zip(&ends));
        let listed = listed.map(|(seen, (start, end))| (seen, pattern(id, timeline, seen, start, end))).collect_vec();
        let sure = listed.iter().take_while(|(_, each)| surely_counts(problem, timeline, &each.start, &each.end));
        let sure = sure.count();
        relaxed.timelines[id.0] = planned(timeline);
        relaxed.facts.push(chain(timeline, &listed[..sure]));
        relaxed.synchronizations.extend(timeline.each_value().map(|(value, _)| only_as_listed(id, value, &listed)));
    }
    if relaxed.horizon > problem.horizon {
        keep_deadline(&mut relaxed, problem);
    }
    Some(relaxed)
}

/// Demands that the planned tokens still end by the horizon of `original`, which was raised to hold the observations.
fn keep_deadline(relaxed: &mut Problem, original: &Problem) {
    let span = Interval::exactly(original.horizon.clone());
    let only =
        Observation { value: ValueId(0), arguments: Vec::new(), end: span, duration: Interval::ALL, origin: None };
    let allowed = Pattern::new("horizon", Target::Value(TimelineId(relaxed.timelines.len()), only.value));
    relaxed.timelines.push(Timeline {
        name: "(horizon)".to_owned(),
        values: vec![free_value("(allowed)")],
        kind: TimelineKind::Observed(vec![only]),
        origin: None,
    });
    let in_time = Statement {
        patterns: vec![allowed],
        relations: vec![Relation::new(Subject::Trigger, RelationKind::During, Subject::Pattern(0))],
        ..Statement::default()
    };
    for (id, timeline) in original.each_timeline().filter(|(_, timeline)| timeline.observations().is_none()) {
        relaxed.synchronizations.extend(timeline.each_value().map(|(value, _)| Synchronization {
            name: format!("(horizon {}.{})", id.0, value.0),
            trigger: Target::Value(id, value),
            assumed: false,
            alternatives: vec![in_time.clone()],
            origin: None,
        }));
    }
}

/// A value that may last any time, and that nothing follows.
fn free_value(name: &str) -> Value {
    Value {
        name: name.to_owned(),
        parameters: Vec::new(),
        duration: Interval::NON_NEGATIVE,
        start: None,
        end: Control::Controllable,
        next: Vec::new(),
        origin: None,
    }
}

/// `problem` with each observed end fixed where `plan`, which is one for the [`released`] problem, has it.
/// Ends that would leave no outcome stay as they are.
pub(super) fn pinned(problem: &Problem, plan: &Plan) -> Problem {
    let mut pinned = problem.clone();
    for (timeline, row) in pinned.timelines.iter_mut().zip(&plan.timelines) {
        for (position, token) in row.tokens.iter().enumerate() {
            let windows = observed_ends(timeline).unwrap_or_default();
            let fits = |end: &&Number| windows.get(position).is_some_and(|window| window.contains(end));
            if let (TimelineKind::Observed(observations), Some(end)) =
                (&mut timeline.kind, token.commanded_end.as_ref().filter(fits))
            {
                observations[position].end = Interval::exactly(end.clone());
            }
        }
    }
    pinned
}

fn pattern(id: TimelineId, timeline: &Timeline, seen: &Observation, start: &Interval, end: &Interval) -> Pattern {
    let duration = seen.allowed_duration(timeline);
    Pattern { start: start.clone(), end: end.clone(), duration, ..Pattern::new("seen", Target::Value(id, seen.value)) }
}

/// The values follow each other as in the list, and then one more fills the time to the horizon.
fn planned(timeline: &Timeline) -> Timeline {
    let listed = timeline.observations().unwrap_or_default().iter().map(|seen| seen.value);
    let mut values = timeline.values.clone();
    values.push(free_value("(after the observations)"));
    for value in &mut values {
        (value.end, value.next) = (Control::Controllable, Vec::new());
    }
    for (from, to) in listed.chain([ValueId(timeline.values.len())]).tuple_windows().unique() {
        values[from.0].next.push(Transition { to, constraints: Vec::new() });
    }
    Timeline { values, kind: TimelineKind::Sequential, ..timeline.clone() }
}

/// Demands `listed`, one after the other.
fn chain(timeline: &Timeline, listed: &[(&Observation, Pattern)]) -> Fact {
    let mut statement = Statement::default();
    for (position, (seen, pattern)) in listed.iter().enumerate() {
        let subject = Subject::Pattern(position);
        let previous = position.checked_sub(1).map(Subject::Pattern);
        statement.patterns.push(Pattern { name: format!("#{position}"), ..pattern.clone() });
        statement.relations.extend(previous.map(|previous| Relation::new(previous, RelationKind::Meets, subject)));
        statement.constraints.extend(arguments(seen, subject));
    }
    Fact { name: format!("(observations of {})", timeline.name), statement, origin: None }
}

/// Demands that each token of `value` looks like one of `listed`.
fn only_as_listed(id: TimelineId, value: ValueId, listed: &[(&Observation, Pattern)]) -> Synchronization {
    let alternatives = listed.iter().filter(|(seen, _)| seen.value == value).map(|(seen, pattern)| Statement {
        patterns: vec![pattern.clone()],
        relations: vec![Relation::new(Subject::Trigger, RelationKind::Equals, Subject::Pattern(0))],
        constraints: arguments(seen, Subject::Trigger).collect(),
        origin: None,
    });
    Synchronization {
        name: format!("(observations {}.{})", id.0, value.0),
        trigger: Target::Value(id, value),
        assumed: false,
        alternatives: alternatives.collect(),
        origin: None,
    }
}

fn arguments(seen: &Observation, of: Subject) -> impl Iterator<Item = Constraint<Subject>> {
    seen.arguments.iter().enumerate().map(move |(position, &constant)| Constraint {
        terms: vec![(1, Argument { of, position })],
        comparison: Comparison::Equal,
        constant,
    })
}
