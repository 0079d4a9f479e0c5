//! What the durations show about a conflict.
//!
//! Candidates are worked out without a solver, and each is true of the whole problem. A [`Trial`] then keeps those that
//! are causes of the failure. Assumptions can remove the very outcomes that the findings speak of, so a problem that
//! has any gets none.

mod course;
mod graph;
mod relations;
mod relief;
mod trial;
mod workload;

use std::collections::BTreeSet;

use strongline_model::{
    Boundary, Interval, Number, Pattern, Problem, Side, Target, Timeline, TimelineId, TimelineKind, Value, ValueId,
};

pub(crate) use self::trial::Trial;

use self::course::Course;
use self::graph::Graph;

/// One thing that the durations show.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Finding {
    /// The plan has no say in when `value` occurs.
    Occurrences {
        /// The value.
        value: Target,
        /// All its tokens that can count.
        tokens: Vec<Occurrence>,
        /// What must lie during one of them.
        fit: Option<Fit>,
    },
    /// The end of `value` is commanded, and its duration cannot vary as much as its start does.
    Rigid {
        /// The value.
        value: Target,
        /// How much its start varies at the least, after `after`. Absent where that is without bound.
        spread: Option<Number>,
        /// The value that it therefore cannot follow.
        after: Target,
    },
    /// The start of `value` must be commanded, so it cannot follow the uncontrollable end of `after`.
    StartNotCommanded {
        /// The value.
        value: Target,
        /// One value that leads to it.
        after: Target,
    },
    /// No sequence of values that a plan can use leads to `value`.
    Unreachable {
        /// The value.
        value: Target,
        /// The value that its timeline begins with.
        opening: Target,
    },
    /// The environment picks the duration of this value, with no upper bound, so no one token of it surely counts.
    MayNeverEnd(Target),
    /// A timeline cannot be sure to last to the horizon.
    RunsOut {
        /// The timeline.
        timeline: TimelineId,
        /// The most that it can be sure to last.
        reach: Number,
    },
    /// The tokens that a timeline must hold do not fit before the horizon.
    Workload {
        /// The timeline.
        timeline: TimelineId,
        /// The tokens.
        demands: Vec<Demand>,
        /// The least time that the tokens before and between them take, in the worst case.
        between: Number,
        /// The sum of it all.
        total: Number,
    },
    /// `guest` must lie during `host`, which is too short for it.
    TooLong {
        /// The inner value.
        guest: Target,
        /// The time that it needs, with the gaps that the relation demands.
        needed: Number,
        /// The outer value.
        host: Target,
        /// The most that this can be sure to last.
        room: Number,
    },
    /// The plan has no say in the time from one point to another, which may lie outside what a relation allows.
    Distance {
        /// The earlier point and the later one.
        points: [(Target, Side); 2],
        /// What the time can be.
        range: Interval,
        /// What the relation allows.
        allowed: Interval,
    },
    /// Two points vary independently, by more in sum than a relation between them allows.
    Drift {
        /// The points.
        points: [(Target, Side); 2],
        /// How much each varies at the least.
        spreads: [Number; 2],
        /// The width of the relation's bounds.
        slack: Number,
    },
}

/// A token in whose times the plan has no say.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Occurrence {
    /// Its place on its timeline, from 0.
    pub position: usize,
    /// When it may start.
    pub start: Interval,
    /// When it may end.
    pub end: Interval,
    /// Whether it counts in every outcome, and comes in time for what must lie during it.
    pub counts: bool,
}

impl Occurrence {
    /// The stretch that it covers in every outcome, if there is one.
    pub fn sure_stretch(&self) -> Option<Interval> {
        Some(Interval::new(self.start.high.clone()?, self.end.least())).filter(|stretch| !stretch.is_empty())
    }

    /// Whether it surely covers a stretch of length `needed`.
    pub fn is_long_enough(&self, needed: &Number) -> bool {
        self.sure_stretch().and_then(|stretch| stretch.width()).is_some_and(|width| width >= *needed)
    }
}

/// Values that must lie during a token of another.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Fit {
    /// The values.
    pub guests: Vec<Target>,
    /// The time that each needs in the worst case, with the gaps that its relation demands.
    pub needed: Number,
    /// How many tokens of them the conflict demands at the least.
    pub demanded: usize,
    /// Whether no sure stretch has room for two of them.
    pub one_each: bool,
    /// How many of them the sure stretches have room for at the most. Absent where any number may overlap.
    pub room: Option<usize>,
}

impl Fit {
    /// Whether more are demanded than there is room for, which proves that there is no plan.
    pub fn is_short(&self) -> bool {
        self.room.is_some_and(|room| room < self.demanded)
    }
}

/// Tokens of one value that a timeline must hold.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Demand {
    /// The value.
    pub value: Target,
    /// How many, at the least.
    pub count: usize,
    /// How long each takes: the least that the plan can pick, or the most that the environment can.
    pub each: Number,
}

/// A problem, the part of it that conflicts, and what is known of each timeline.
struct Survey<'p> {
    problem: &'p Problem,
    conflict: &'p Problem,
    /// Present for each sequential timeline.
    graphs: Vec<Option<Graph<'p>>>,
    courses: Vec<Course>,
    /// What the conflict speaks of, other than to say how a timeline begins.
    mentioned: BTreeSet<Target>,
}

/// What the durations show about `conflict`, which is `problem` with fewer conditions.
fn candidates(problem: &Problem, conflict: &Problem) -> Vec<Finding> {
    if problem.has_assumptions() {
        return Vec::new();
    }
    let is_sequential = |id: TimelineId| problem[id].kind == TimelineKind::Sequential;
    let graphs: Vec<_> =
        problem.each_timeline().map(|(id, _)| is_sequential(id).then(|| Graph::new(problem, id))).collect();
    let courses = problem.each_timeline().map(|(id, _)| Course::new(problem, id, graphs[id.0].as_ref())).collect();
    let patterns = conflict.rules().flat_map(|rule| conflict.alternatives(rule)).flat_map(|each| &each.patterns);
    let targets = patterns.filter(|pattern| !is_initial(pattern)).map(|pattern| pattern.target);
    let mentioned = targets.chain(conflict.synchronizations.iter().map(|rule| rule.trigger)).collect();
    let survey = Survey { problem, conflict, graphs, courses, mentioned };

    let demands = workload::Demands::of(&survey);
    let mut findings = Vec::new();
    for graph in survey.graphs.iter().flatten() {
        findings.extend(graph.findings(&survey.mentioned));
        findings.extend(demands.overload(&survey, graph));
    }
    findings.extend(relations::findings(&survey, &demands));
    findings
}

/// Whether some timeline cannot be sure to last to the horizon, which proves that there is no plan. The planner cannot
/// tell that where a cycle of values may take no time.
pub(crate) fn runs_out(problem: &Problem) -> bool {
    let mut sequential = problem.each_timeline().filter(|(_, timeline)| timeline.kind == TimelineKind::Sequential);
    !problem.has_assumptions() && sequential.any(|(id, _)| Graph::new(problem, id).runs_out().is_some())
}

/// Whether `pattern` says how a timeline begins.
pub(crate) fn is_initial(pattern: &Pattern) -> bool {
    pattern.start.high == Some(Number::ZERO)
}

/// Whether a token of `timeline` with these windows counts in every outcome.
pub(crate) fn surely_counts(problem: &Problem, timeline: &Timeline, start: &Interval, end: &Interval) -> bool {
    match problem.boundary {
        Boundary::Inside if timeline.observations().is_some() => true,
        Boundary::Inside | Boundary::EndsBy => end.high.as_ref().is_some_and(|end| *end <= problem.horizon),
        Boundary::StartsBefore => start.high.as_ref().is_some_and(|start| *start < problem.horizon),
    }
}

/// The time to allow for a token: the least that the plan can pick, or the most that the environment can.
fn worst_duration(value: &Value) -> Option<Number> {
    if value.is_uncontrollable() { value.duration.high.clone() } else { Some(value.duration.least()) }
}

/// The time to rely on from a token: the most that the plan can pick, or the least that the environment can.
fn sure_duration(value: &Value) -> Option<Number> {
    if value.is_uncontrollable() { Some(value.duration.least()) } else { value.duration.high.clone() }
}

fn on_timeline(target: Target) -> Option<(TimelineId, ValueId)> {
    if let Target::Value(timeline, value) = target { Some((timeline, value)) } else { None }
}
