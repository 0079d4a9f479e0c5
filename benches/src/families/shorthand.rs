//! Short ways to say what many families say.

use strongline::build::{
    Constraint, Observation, Pattern, ProblemBuilder, Statement, Synchronization, Timeline, Value,
};
use strongline::{Comparison, Effect, Interval, RelationKind, ResourceKind};

/// An argument is this number.
pub(super) fn is(argument: (&str, usize), number: i64) -> Constraint {
    Constraint::number(argument, Comparison::Equal, number)
}

/// Two arguments are equal.
pub(super) fn same(one: (&str, usize), other: (&str, usize)) -> Constraint {
    Constraint::between(one, Comparison::Equal, other)
}

/// In a transition, the argument at `own` becomes the next token's at `next`.
pub(super) fn carries(own: usize, next: usize) -> Constraint {
    same(("self", own), ("next", next))
}

/// In a transition, the first argument changes, by `most` or less.
pub(super) fn steps_by(most: i64) -> [Constraint; 3] {
    [(Comparison::AtMost, most), (Comparison::AtLeast, -most), (Comparison::NotEqual, 0)]
        .map(|(comparison, step)| Constraint::linear([(1, ("next", 0)), (-1, ("self", 0))], comparison, step))
}

/// A value with a controllable end and parameters of these types.
pub(super) fn controlled(name: &str, duration: impl Into<Interval>, parameters: &[&str]) -> Value {
    parameters.iter().fold(Value::new(name, duration), |value, parameter| value.parameter(*parameter))
}

/// A value with an uncontrollable end and parameters of these types.
pub(super) fn uncertain(name: &str, duration: impl Into<Interval>, parameters: &[&str]) -> Value {
    controlled(name, duration, parameters).uncontrollable()
}

/// An observed timeline that is `On` in the spans and `Off` before each. Every end is uncertain by `jitter` either way.
pub(super) fn windows(name: &str, spans: impl IntoIterator<Item = (i64, i64)>, jitter: i64) -> Timeline {
    let values = [uncertain("Off", 1.., &[]).next(["On"]), uncertain("On", 1.., &[]).next(["Off"])];
    let ends = spans.into_iter().flat_map(|(start, end)| [("Off", start), ("On", end)]);
    ends.fold(Timeline::new(name).values(values), |timeline, (value, end)| {
        timeline.observe(Observation::of(value).end(end - jitter..=end + jitter))
    })
}

/// The statement that a token of `pattern`, named `name`, exists with these arguments.
pub(super) fn token(name: &str, pattern: Pattern, arguments: &[i64]) -> Statement {
    Statement::new().token(name, pattern).arguments(name, arguments)
}

/// The statement that the trigger holds `amount` of a renewable resource.
pub(super) fn holding(resource: &str, amount: i64) -> Statement {
    Statement::new().uses(resource, Effect::Requirement, amount)
}

pub(super) trait StatementShorthand {
    /// Adds a pattern, to which the trigger has the relation `kind`.
    fn needs(self, kind: RelationKind, name: &str, pattern: Pattern) -> Self;
    /// Adds a use that lasts as long as the trigger, and is named after its resource.
    fn uses(self, resource: &str, effect: Effect, amount: i64) -> Self;
    /// Fixes the first arguments of a token.
    fn arguments(self, name: &str, arguments: &[i64]) -> Self;
    /// Makes the first arguments of a token equal to the trigger's at these positions.
    fn sharing(self, name: &str, positions: &[usize]) -> Self;
}

impl StatementShorthand for Statement {
    fn needs(self, kind: RelationKind, name: &str, pattern: Pattern) -> Self {
        self.token(name, pattern).relation("self", kind, name)
    }

    fn uses(self, resource: &str, effect: Effect, amount: i64) -> Self {
        self.needs(RelationKind::Equals, &resource.to_lowercase(), Pattern::using(resource, effect).amount(amount))
    }

    fn arguments(self, name: &str, arguments: &[i64]) -> Self {
        let fixed = arguments.iter().enumerate().map(|(position, &number)| is((name, position), number));
        fixed.fold(self, Self::constraint)
    }

    fn sharing(self, name: &str, positions: &[usize]) -> Self {
        let shared = positions.iter().enumerate().map(|(own, &position)| same((name, own), ("self", position)));
        shared.fold(self, Self::constraint)
    }
}

pub(super) trait ProblemShorthand {
    /// Adds a synchronization that is named after its trigger. There must be an alternative.
    fn rule(self, timeline: &str, value: &str, alternatives: impl IntoIterator<Item = Statement>) -> Self;
    /// Lets the plan add productions of `resource` that meet `statement`.
    fn refilled(self, resource: &str, statement: Statement) -> Self;
    /// Adds the given token with which a timeline starts at 0.
    fn starting(self, timeline: &str, value: &str, arguments: &[i64]) -> Self;
    fn renewable(self, name: &str, capacity: i64) -> Self;
    /// Adds a consumable resource that starts full, and may be emptied.
    fn consumable(self, name: &str, max: i64) -> Self;
}

impl ProblemShorthand for ProblemBuilder {
    fn rule(self, timeline: &str, value: &str, alternatives: impl IntoIterator<Item = Statement>) -> Self {
        let mut alternatives = alternatives.into_iter();
        let first = Synchronization::when(timeline, value, alternatives.next().expect("a rule has an alternative"));
        self.synchronization(format!("{timeline}.{value}"), alternatives.fold(first, Synchronization::or))
    }

    fn refilled(self, resource: &str, statement: Statement) -> Self {
        let rule = Synchronization::when_used(resource, Effect::Production, statement);
        self.synchronization(format!("{resource}.production"), rule)
    }

    fn starting(self, timeline: &str, value: &str, arguments: &[i64]) -> Self {
        let first = Pattern::of(timeline, value).start(0..=0).given();
        self.fact(format!("initially-{timeline}"), token("first", first, arguments))
    }

    fn renewable(self, name: &str, capacity: i64) -> Self {
        self.resource(name, ResourceKind::Renewable { capacity })
    }

    fn consumable(self, name: &str, max: i64) -> Self {
        self.resource(name, ResourceKind::Consumable { min: 0, max, initial: max })
    }
}
