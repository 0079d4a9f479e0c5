//! Statements and synchronizations, by name.

use strongline_model::{
    self as model, Effect, Interval, Problem, Relation, RelationKind, ResourceId, Subject, Target, Tie, TimelineId,
};

use super::constraint::Constraint;
use super::names::{BuildError, NameKind, Place};
use super::timeline::find_value;

#[derive(Clone, Debug)]
enum NamedTarget {
    Value(String, String),
    Use(String, Effect),
}

impl NamedTarget {
    fn resolve(&self, problem: &Problem, place: Place) -> Result<Target, BuildError> {
        match self {
            Self::Value(timeline, value) => {
                let index = place.find(NameKind::Timeline, timeline, problem.timelines.iter().map(|one| &one.name))?;
                Ok(Target::Value(TimelineId(index), find_value(&problem.timelines[index].values, value, place)?))
            }
            Self::Use(resource, effect) => {
                let index = place.find(NameKind::Resource, resource, problem.resources.iter().map(|one| &one.name))?;
                Ok(Target::Use(ResourceId(index), *effect))
            }
        }
    }
}

/// A token, or a use of a resource, that a statement needs.
#[derive(Clone, Debug)]
#[must_use]
pub struct Pattern {
    target: NamedTarget,
    start: Interval,
    end: Interval,
    duration: Interval,
    tie: Tie,
    amount: Option<i64>,
}

impl Pattern {
    /// A token of `timeline` with this value.
    pub fn of(timeline: impl Into<String>, value: impl Into<String>) -> Self {
        Self::new(NamedTarget::Value(timeline.into(), value.into()), Tie::Ordinary)
    }

    /// A use of `resource`.
    pub fn using(resource: impl Into<String>, effect: Effect) -> Self {
        Self::new(NamedTarget::Use(resource.into(), effect), Tie::Exclusive)
    }

    fn new(target: NamedTarget, tie: Tie) -> Self {
        Self { target, start: Interval::ALL, end: Interval::ALL, duration: Interval::ALL, tie, amount: None }
    }

    /// Sets when it may start.
    pub fn start(self, window: impl Into<Interval>) -> Self {
        Self { start: window.into(), ..self }
    }

    /// Sets when it may end.
    pub fn end(self, window: impl Into<Interval>) -> Self {
        Self { end: window.into(), ..self }
    }

    /// Sets how long it may last.
    pub fn duration(self, window: impl Into<Interval>) -> Self {
        Self { duration: window.into(), ..self }
    }

    /// Gives it a token to itself, the same in all outcomes.
    pub fn exclusive(self) -> Self {
        Self { tie: Tie::Exclusive, ..self }
    }

    /// Makes it exclusive, with a token that fires only assumed synchronizations. For facts only.
    pub fn given(self) -> Self {
        Self { tie: Tie::Given, ..self }
    }

    /// States the amount of a use, which the plan picks otherwise.
    pub fn amount(self, amount: i64) -> Self {
        Self { amount: Some(amount), ..self }
    }

    fn resolve(self, name: String, problem: &Problem, place: Place) -> Result<model::Pattern, BuildError> {
        let Self { target, start, end, duration, tie, amount } = self;
        Ok(model::Pattern {
            name,
            target: target.resolve(problem, place)?,
            start,
            end,
            duration,
            tie,
            amount,
            origin: None,
        })
    }
}

/// Named patterns, and what must hold between them. In a synchronization, `self` names the trigger.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Statement {
    patterns: Vec<(String, Pattern)>,
    relations: Vec<(String, RelationKind, String, Vec<Interval>)>,
    constraints: Vec<Constraint>,
}

impl Statement {
    /// A statement that asks for nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a pattern.
    pub fn token(mut self, name: impl Into<String>, pattern: Pattern) -> Self {
        self.patterns.push((name.into(), pattern));
        self
    }

    /// Adds a relation whose bounds are `[0, inf]`.
    pub fn relation(self, from: &str, kind: RelationKind, to: &str) -> Self {
        self.relation_within(from, kind, to, Vec::<Interval>::new())
    }

    /// Adds a relation with bounds.
    pub fn relation_within(
        mut self,
        from: &str,
        kind: RelationKind,
        to: &str,
        bounds: impl IntoIterator<Item = impl Into<Interval>>,
    ) -> Self {
        self.relations.push((from.to_owned(), kind, to.to_owned(), bounds.into_iter().map(Into::into).collect()));
        self
    }

    /// Adds a constraint on arguments.
    pub fn constraint(mut self, constraint: Constraint) -> Self {
        self.constraints.push(constraint);
        self
    }

    pub(super) fn resolve(
        self,
        trigger: Option<Target>,
        problem: &Problem,
        place: Place,
    ) -> Result<model::Statement, BuildError> {
        let patterns = self.patterns.into_iter().map(|(name, pattern)| pattern.resolve(name, problem, place));
        let patterns = patterns.collect::<Result<Vec<_>, _>>()?;
        let token = |name: &str| {
            let found = patterns.iter().position(|pattern| pattern.name == name);
            let pattern = found.map(|index| (Subject::Pattern(index), patterns[index].target));
            match trigger.filter(|_| name == "self").map(|target| (Subject::Trigger, target)).or(pattern)? {
                (subject, Target::Value(timeline, value)) => Some((subject, &problem[timeline][value].parameters[..])),
                (subject, Target::Use(..)) => Some((subject, &[][..])),
            }
        };
        let subject = |name: &str| Ok(token(name).ok_or_else(|| place.unknown(NameKind::Token, name))?.0);
        let relations = self.relations.into_iter().map(|(from, kind, to, bounds)| {
            Ok(Relation { from: subject(&from)?, kind, to: subject(&to)?, bounds, origin: None })
        });
        let relations = relations.collect::<Result<_, BuildError>>()?;
        let constraints = self.constraints.iter().map(|one| one.resolve(&problem.parameter_types, place, token));
        let constraints = constraints.collect::<Result<_, _>>()?;
        Ok(model::Statement { patterns, relations, constraints, origin: None })
    }
}

/// The statement that one token exists. It is named `token`.
impl From<Pattern> for Statement {
    fn from(pattern: Pattern) -> Self {
        Self::new().token("token", pattern)
    }
}

/// A synchronization under construction.
#[derive(Clone, Debug)]
#[must_use]
pub struct Synchronization {
    trigger: NamedTarget,
    assumed: bool,
    alternatives: Vec<Statement>,
}

impl Synchronization {
    /// For each token of `timeline` with this value, `statement` holds.
    pub fn when(timeline: impl Into<String>, value: impl Into<String>, statement: Statement) -> Self {
        Self {
            trigger: NamedTarget::Value(timeline.into(), value.into()),
            assumed: false,
            alternatives: vec![statement],
        }
    }

    /// For each such use of `resource`, `statement` holds.
    pub fn when_used(resource: impl Into<String>, effect: Effect, statement: Statement) -> Self {
        Self { trigger: NamedTarget::Use(resource.into(), effect), assumed: false, alternatives: vec![statement] }
    }

    /// Adds a statement that will do as well.
    pub fn or(mut self, statement: Statement) -> Self {
        self.alternatives.push(statement);
        self
    }

    /// Makes it remove the outcomes in which it fails, where it would fail the plan.
    pub fn assumed(self) -> Self {
        Self { assumed: true, ..self }
    }

    pub(super) fn resolve(self, name: String, problem: &Problem) -> Result<model::Synchronization, BuildError> {
        let place = Place(&format!("synchronization {name}"));
        let trigger = self.trigger.resolve(problem, place)?;
        let alternatives = self.alternatives.into_iter().map(|one| one.resolve(Some(trigger), problem, place));
        let alternatives = alternatives.collect::<Result<_, _>>()?;
        Ok(model::Synchronization { name, trigger, assumed: self.assumed, alternatives, origin: None })
    }
}
