//! DDL and PDL as written, before any name is looked up.

use strongline_model::{Boundary, Interval, Number, Origin, ResourceKind};

use crate::names::Name;
use crate::resolve::{ArgumentSyntax, ConstraintSyntax, RelationSyntax};

#[derive(Default)]
pub(super) struct Files {
    pub domains: Vec<Domain>,
    pub problems: Vec<ProblemBlock>,
}

pub(super) struct Domain {
    pub name: Name,
    pub clocks: Vec<(Interval, Origin)>,
    pub boundaries: Vec<(Boundary, Origin)>,
    pub parameter_types: Vec<(Name, Members)>,
    pub component_types: Vec<(Name, ComponentType)>,
    pub components: Vec<ComponentBlock>,
    pub synchronizations: Vec<SynchronizeBlock>,
}

pub(super) enum Members {
    Symbols(Vec<Name>),
    Range(i64, i64),
}

pub(super) enum ComponentType {
    StateVariable(StateVariable),
    Resource(ResourceKind),
}

pub(super) struct StateVariable {
    pub header: Vec<Signature>,
    pub blocks: Vec<ValueBlock>,
}

/// A value in the header of its type.
pub(super) struct Signature {
    pub tags: Vec<Name>,
    pub name: Name,
    pub parameters: Vec<Name>,
}

/// `<tags> Name(arguments)`.
pub(super) struct Mention {
    pub tags: Vec<Name>,
    pub name: Name,
    pub arguments: Vec<ArgumentSyntax>,
}

pub(super) struct ValueBlock {
    pub value: Mention,
    pub duration: Interval,
    /// Each with the constraints that are its alone.
    pub successors: Vec<(Mention, Vec<ConstraintSyntax>)>,
    pub constraints: Vec<ConstraintSyntax>,
}

pub(super) struct ComponentBlock {
    pub name: Name,
    pub timeline: Option<Name>,
    pub tags: Vec<Name>,
    pub component_type: Name,
}

/// `Component.timeline`.
pub(super) struct Path {
    pub component: Name,
    pub timeline: Name,
}

pub(super) struct SynchronizeBlock {
    pub path: Path,
    pub rules: Vec<Rule>,
}

pub(super) struct Rule {
    pub trigger: Mention,
    pub name: Option<Name>,
    pub body: Body,
}

pub(super) struct Body {
    pub tokens: Vec<Token>,
    pub relations: Vec<RelationSyntax>,
    pub constraints: Vec<ConstraintSyntax>,
    pub origin: Origin,
}

pub(super) struct Token {
    pub label: Name,
    pub tags: Vec<Name>,
    pub path: Path,
    pub value: Mention,
    /// The keyword, `AT` or `WITHIN`, and the start, end and duration.
    pub windows: Option<(Name, [Interval; 3])>,
    pub reward: Option<Number>,
}

pub(super) struct ProblemBlock {
    pub name: Name,
    pub domain: Option<Name>,
    pub body: Body,
    pub facts: Vec<FactBlock>,
}

pub(super) struct FactBlock {
    pub name: Name,
    pub reward: Option<Number>,
    pub body: Body,
}

pub(super) fn has_tag(tags: &[Name], wanted: &str) -> bool {
    tags.iter().any(|tag| tag.is(wanted))
}
