//! Facts and synchronizations, and the statements that they are made of.

use crate::{Constraint, Effect, Interval, Origin, Problem, Relation, RelationKind, ResourceId, TimelineId, ValueId};

/// A statement that must hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fact {
    /// The name in the user's model.
    pub name: String,
    /// What must hold. It has no trigger.
    pub statement: Statement,
    /// Where it was declared.
    pub origin: Option<Origin>,
}

/// For each counting token of the trigger, one of the alternatives holds.
///
/// Uses of resources cannot vary by outcome. So for each trigger token the plan commits to at most one alternative
/// that has uses, which must then hold wherever the token counts. With none, the alternatives without uses must do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Synchronization {
    /// The name in the user's model.
    pub name: String,
    /// What fires it. A rule that a use fires is not assumed, and has no uses of its own.
    pub trigger: Target,
    /// Whether it removes the outcomes in which it fails, where others fail the plan. If so, no pattern is tied.
    pub assumed: bool,
    /// The statements of which one must hold.
    pub alternatives: Vec<Statement>,
    /// Where it was declared.
    pub origin: Option<Origin>,
}

/// A fact or a synchronization, by its position in the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RuleId {
    /// A position in [`Problem::facts`].
    Fact(usize),
    /// A position in [`Problem::synchronizations`].
    Synchronization(usize),
}

/// What a pattern looks for, or what fires a synchronization.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    /// A token with this value.
    Value(TimelineId, ValueId),
    /// A use of a resource.
    Use(ResourceId, Effect),
}

/// Token patterns, and what must hold between the tokens found for them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statement {
    /// The tokens and uses that must exist.
    pub patterns: Vec<Pattern>,
    /// How their times relate.
    pub relations: Vec<Relation>,
    /// How their arguments relate.
    pub constraints: Vec<Constraint<Subject>>,
    /// Where it was declared.
    pub origin: Option<Origin>,
}

impl Statement {
    /// Whether any pattern is a use of a resource.
    pub fn has_uses(&self) -> bool {
        self.patterns.iter().any(|pattern| matches!(pattern.target, Target::Use(..)))
    }

    /// The timeline token that the use `subject` follows: the nearest that `equals` relations join it to.
    /// With none, see [`Problem::anchors_by_rules`](crate::Problem::anchors_by_rules). `trigger` is absent for a fact.
    pub fn anchor(&self, subject: Subject, trigger: Option<Target>) -> Option<Subject> {
        self.equal_to(subject).find(|&each| match each {
            Subject::Trigger => matches!(trigger, Some(Target::Value(..))),
            Subject::Pattern(index) => matches!(self.patterns[index].target, Target::Value(..)),
        })
    }

    /// In a rule on a use: the pattern that is the [anchor](Self::anchor) of that use.
    pub fn trigger_anchor(&self) -> Option<&Pattern> {
        match self.anchor(Subject::Trigger, None)? {
            Subject::Pattern(index) => Some(&self.patterns[index]),
            Subject::Trigger => None,
        }
    }

    /// `subject`, and the names that `equals` relations join it to, nearest first.
    pub fn equal_to(&self, subject: Subject) -> impl Iterator<Item = Subject> {
        let (mut joined, mut visited) = (vec![subject], 0);
        std::iter::from_fn(move || {
            let current = *joined.get(visited)?;
            for relation in self.relations.iter().filter(|relation| relation.kind == RelationKind::Equals) {
                for (one, other) in [(relation.from, relation.to), (relation.to, relation.from)] {
                    if one == current && !joined.contains(&other) {
                        joined.push(other);
                    }
                }
            }
            visited += 1;
            Some(current)
        })
    }
}

/// A name within a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// The token that fired the synchronization: `self`.
    Trigger,
    /// A position in [`Statement::patterns`].
    Pattern(usize),
}

/// A token, or a use of a resource, that must exist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// The name within its statement.
    pub name: String,
    /// What it looks for.
    pub target: Target,
    /// When it may start.
    pub start: Interval,
    /// When it may end.
    pub end: Interval,
    /// How long it may last.
    pub duration: Interval,
    /// Whether it has a token to itself. A use always has: it is never [`Tie::Ordinary`].
    pub tie: Tie,
    /// The stated amount of a use. With none, the plan picks from 0 to [`Resource::range`](crate::Resource::range).
    pub amount: Option<i64>,
    /// Where it was declared.
    pub origin: Option<Origin>,
}

impl Pattern {
    /// A pattern with no windows, tied only if it is a use.
    pub fn new(name: impl Into<String>, target: Target) -> Self {
        Self {
            name: name.into(),
            target,
            start: Interval::ALL,
            end: Interval::ALL,
            duration: Interval::ALL,
            tie: if matches!(target, Target::Use(..)) { Tie::Exclusive } else { Tie::Ordinary },
            amount: None,
            origin: None,
        }
    }
}

/// Whether the plan ties a pattern to one token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Tie {
    /// Any token will do, and which may differ by outcome.
    Ordinary,
    /// One token in all outcomes, which is tied to no other pattern.
    Exclusive,
    /// Exclusive, and its token fires only assumed synchronizations. In facts only.
    Given,
}

impl Problem {
    /// Every fact, and then every synchronization.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.facts.len()).map(RuleId::Fact).chain((0..self.synchronizations.len()).map(RuleId::Synchronization))
    }

    /// The name of `rule`.
    pub fn rule_name(&self, rule: RuleId) -> &str {
        match rule {
            RuleId::Fact(index) => &self.facts[index].name,
            RuleId::Synchronization(index) => &self.synchronizations[index].name,
        }
    }

    /// Where `rule` was declared.
    pub fn rule_origin(&self, rule: RuleId) -> Option<&Origin> {
        match rule {
            RuleId::Fact(index) => self.facts[index].origin.as_ref(),
            RuleId::Synchronization(index) => self.synchronizations[index].origin.as_ref(),
        }
    }

    /// What fires `rule`: nothing, for a fact.
    pub fn trigger(&self, rule: RuleId) -> Option<Target> {
        match rule {
            RuleId::Fact(_) => None,
            RuleId::Synchronization(index) => Some(self.synchronizations[index].trigger),
        }
    }

    /// The statements of which `rule` needs one. A fact has just one.
    pub fn alternatives(&self, rule: RuleId) -> &[Statement] {
        match rule {
            RuleId::Fact(index) => std::slice::from_ref(&self.facts[index].statement),
            RuleId::Synchronization(index) => &self.synchronizations[index].alternatives,
        }
    }

    /// Whether `rule` is an assumed synchronization.
    pub fn is_assumed(&self, rule: RuleId) -> bool {
        matches!(rule, RuleId::Synchronization(index) if self.synchronizations[index].assumed)
    }

    /// `Timeline.Value`, or `Resource.effect`.
    pub fn target_name(&self, target: Target) -> String {
        match target {
            Target::Value(timeline, value) => format!("{}.{}", self[timeline].name, self[timeline][value].name),
            Target::Use(resource, effect) => format!("{}.{}", self[resource].name, effect.name()),
        }
    }
}
