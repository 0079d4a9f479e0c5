//! Shorthand for writing problems and plans in code.

use strongline_model::{
    Boundary, Control, Effect, Fact, Interval, Number, Pattern, Plan, Problem, Relation, RelationKind, Resource,
    ResourceId, ResourceKind, Statement, Subject, Synchronization, Target, Tie, Timeline, TimelineId, TimelineKind,
    Token, Transition, Value, ValueId,
};

/// A value with a controllable end, which the values at the positions `next` may follow.
pub fn controllable(duration: impl Into<Interval>, next: &[usize]) -> Value {
    Value {
        name: String::new(),
        parameters: Vec::new(),
        duration: duration.into(),
        start: None,
        end: Control::Controllable,
        next: next.iter().map(|&to| Transition { to: ValueId(to), constraints: Vec::new() }).collect(),
        origin: None,
    }
}

/// A value with an uncontrollable end, which the values at the positions `next` may follow.
pub fn uncertain(duration: impl Into<Interval>, next: &[usize]) -> Value {
    Value { end: Control::Uncontrollable, ..controllable(duration, next) }
}

/// A pattern that any token of `target` may serve, or a use.
pub fn pattern(target: Target) -> Pattern {
    Pattern::new("", target)
}

/// A pattern with a token to itself.
pub fn exclusive(target: Target) -> Pattern {
    Pattern { tie: Tie::Exclusive, ..pattern(target) }
}

/// A pattern for a token that starts at 0.
pub fn initially(target: Target) -> Pattern {
    Pattern { start: Interval::ZERO, ..pattern(target) }
}

/// A use of a stated amount.
pub fn using(resource: ResourceId, effect: Effect, amount: i64) -> Pattern {
    Pattern { amount: Some(amount), ..pattern(Target::Use(resource, effect)) }
}

/// `self kind pattern`, with the default bounds.
pub fn from_trigger(kind: RelationKind, pattern: usize) -> Relation {
    Relation::new(Subject::Trigger, kind, Subject::Pattern(pattern))
}

/// `from kind to`, with the default bounds.
pub fn between(from: usize, kind: RelationKind, to: usize) -> Relation {
    Relation::new(Subject::Pattern(from), kind, Subject::Pattern(to))
}

/// A statement whose patterns are named by their positions.
pub fn statement(
    patterns: impl IntoIterator<Item = Pattern>,
    relations: impl IntoIterator<Item = Relation>,
) -> Statement {
    let named = patterns.into_iter().enumerate().map(|(index, each)| Pattern { name: format!("p{index}"), ..each });
    Statement { patterns: named.collect(), relations: relations.into_iter().collect(), ..Statement::default() }
}

/// That the trigger stands in the relation `kind` to `witness`.
pub fn trigger_is(kind: RelationKind, witness: Pattern) -> Statement {
    statement([witness], [from_trigger(kind, 0)])
}

/// Adds parts to a problem, and names each by its position.
pub trait Build {
    /// Adds a timeline of this kind, and returns the targets of its values.
    fn timeline_of(&mut self, kind: TimelineKind, values: Vec<Value>) -> Vec<Target>;

    /// Adds a sequential timeline, and returns the targets of its values.
    fn timeline<const N: usize>(&mut self, values: [Value; N]) -> [Target; N] {
        let targets = self.timeline_of(TimelineKind::Sequential, values.into());
        std::array::from_fn(|index| targets[index])
    }

    /// Adds a resource.
    fn resource(&mut self, kind: ResourceKind) -> ResourceId;

    /// Adds a fact.
    fn fact(&mut self, statement: Statement);

    /// Adds a fact with one pattern.
    fn goal(&mut self, pattern: Pattern) {
        self.fact(statement([pattern], []));
    }

    /// Adds a required synchronization.
    fn rule(&mut self, trigger: Target, alternatives: impl IntoIterator<Item = Statement>) -> &mut Synchronization;
}

impl Build for Problem {
    fn timeline_of(&mut self, kind: TimelineKind, mut values: Vec<Value>) -> Vec<Target> {
        let id = TimelineId(self.timelines.len());
        values.iter_mut().enumerate().for_each(|(index, value)| value.name = format!("V{index}"));
        let targets = (0..values.len()).map(|value| Target::Value(id, ValueId(value))).collect();
        self.timelines.push(Timeline { name: format!("T{}", id.0), values, kind, origin: None });
        targets
    }

    fn resource(&mut self, kind: ResourceKind) -> ResourceId {
        let id = ResourceId(self.resources.len());
        self.resources.push(Resource { name: format!("R{}", id.0), kind, origin: None });
        id
    }

    fn fact(&mut self, statement: Statement) {
        self.facts.push(Fact { name: format!("f{}", self.facts.len()), statement, origin: None });
    }

    fn rule(&mut self, trigger: Target, alternatives: impl IntoIterator<Item = Statement>) -> &mut Synchronization {
        let (index, alternatives) = (self.synchronizations.len(), alternatives.into_iter().collect());
        let name = format!("s{index}");
        self.synchronizations.push(Synchronization { name, trigger, assumed: false, alternatives, origin: None });
        &mut self.synchronizations[index]
    }
}

/// A problem with nothing in it yet, under `inside`.
pub fn inside(horizon: impl Into<Number>) -> Problem {
    Problem::new(horizon, Boundary::Inside)
}

/// A plan that lists no uses. Each row has the tokens of one timeline, as the position of a value and a commanded end.
/// The row of an observed timeline is empty.
pub fn plan(problem: &Problem, rows: &[&[(usize, Option<i64>)]]) -> Plan {
    let mut plan = Plan { uses: None, ..Plan::empty(problem) };
    for (row, tokens) in plan.timelines.iter_mut().zip(rows) {
        row.tokens.extend(tokens.iter().map(|&(value, end)| Token {
            value: ValueId(value),
            arguments: Vec::new(),
            commanded_start: None,
            commanded_end: end.map(Number::from),
        }));
    }
    plan
}
