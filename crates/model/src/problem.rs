//! A problem and its timelines.

use std::fmt;
use std::ops::Index;
use std::sync::Arc;

use crate::{
    Constraint, Fact, Interval, Neighbour, Number, ParameterType, ParameterTypeId, Resource, ResourceId,
    Synchronization,
};

/// Timelines, the rules on them, and a horizon.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// A title for reports.
    pub name: Option<String>,
    /// The time up to which the plan reaches. Positive.
    pub horizon: Number,
    /// How timelines meet the horizon.
    pub boundary: Boundary,
    /// The types of all parameters.
    pub parameter_types: Vec<ParameterType>,
    /// The paper's generators.
    pub timelines: Vec<Timeline>,
    /// What tokens hold, consume and produce.
    pub resources: Vec<Resource>,
    /// Rules that tokens fire.
    pub synchronizations: Vec<Synchronization>,
    /// Rules that always apply.
    pub facts: Vec<Fact>,
}

impl Problem {
    /// A problem with nothing in it yet.
    pub fn new(horizon: impl Into<Number>, boundary: Boundary) -> Self {
        Self {
            name: None,
            horizon: horizon.into(),
            boundary,
            parameter_types: Vec::new(),
            timelines: Vec::new(),
            resources: Vec::new(),
            synchronizations: Vec::new(),
            facts: Vec::new(),
        }
    }

    /// Each timeline with its id.
    pub fn each_timeline(&self) -> impl Iterator<Item = (TimelineId, &Timeline)> {
        self.timelines.iter().enumerate().map(|(index, timeline)| (TimelineId(index), timeline))
    }

    /// Whether any synchronization is assumed.
    pub fn has_assumptions(&self) -> bool {
        self.synchronizations.iter().any(|rule| rule.assumed)
    }
}

/// How timelines meet the horizon, and which tokens count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Boundary {
    /// Timelines reach the horizon, and a token counts when it ends by it.
    EndsBy,
    /// Timelines reach the horizon, and a token counts when it starts before it.
    StartsBefore,
    /// Timelines lie within the horizon, and every token counts.
    Inside,
}

impl Boundary {
    /// Every mode.
    pub const ALL: [Self; 3] = [Self::EndsBy, Self::StartsBefore, Self::Inside];

    /// The name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::EndsBy => "ends-by",
            Self::StartsBefore => "starts-before",
            Self::Inside => "inside",
        }
    }

    /// Whether a token from `start` to `end` counts.
    pub fn counts(self, start: &Number, end: &Number, horizon: &Number) -> bool {
        match self {
            Self::EndsBy => end <= horizon,
            Self::StartsBefore => start < horizon,
            Self::Inside => true,
        }
    }
}

/// A position in [`Problem::timelines`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TimelineId(pub usize);

/// A position in [`Timeline::values`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ValueId(pub usize);

/// One thing whose state changes over time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timeline {
    /// The name in the user's model.
    pub name: String,
    /// The states that it can be in.
    pub values: Vec<Value>,
    /// Who picks its tokens, and how they are arranged.
    pub kind: TimelineKind,
    /// Where it was declared.
    pub origin: Option<Origin>,
}

impl Timeline {
    /// Each value with its id.
    pub fn each_value(&self) -> impl Iterator<Item = (ValueId, &Value)> {
        self.values.iter().enumerate().map(|(index, value)| (ValueId(index), value))
    }

    /// The listed tokens, if this timeline is observed.
    pub fn observations(&self) -> Option<&[Observation]> {
        match &self.kind {
            TimelineKind::Observed(observations) => Some(observations),
            TimelineKind::Sequential | TimelineKind::Overlapping => None,
        }
    }

    /// The transitions that a plan may take from `from`: a controllable start cannot follow an uncontrollable end.
    pub fn successors(&self, from: ValueId) -> impl Iterator<Item = &Transition> {
        let uncertain = self[from].is_uncontrollable();
        self[from].next.iter().filter(move |step| !(uncertain && self[step.to].start == Some(Control::Controllable)))
    }
}

/// Who picks a timeline's tokens, and how they are arranged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TimelineKind {
    /// The plan picks a sequence without gaps, along the transitions.
    Sequential,
    /// The plan picks tokens that each have a commanded start. Only under [`Boundary::Inside`].
    Overlapping,
    /// These tokens run from time 0, and the environment picks every end.
    Observed(Vec<Observation>),
}

/// A token of an observed timeline. The duration of its value binds it too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    /// Its value.
    pub value: ValueId,
    /// One argument for each parameter of the value.
    pub arguments: Vec<i64>,
    /// When it may end.
    pub end: Interval,
    /// How long it may last.
    pub duration: Interval,
    /// Where it was listed.
    pub origin: Option<Origin>,
}

/// Who picks a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Control {
    /// The plan.
    Controllable,
    /// The environment.
    Uncontrollable,
}

/// A state of a timeline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value {
    /// The name in the user's model.
    pub name: String,
    /// The type of each parameter.
    pub parameters: Vec<ParameterTypeId>,
    /// How long a token may last. The lower bound is present, and not negative.
    pub duration: Interval,
    /// The mark on its start, if any.
    pub start: Option<Control>,
    /// Who picks its end.
    pub end: Control,
    /// What may come next. Where several lead to one value, any one of them will do.
    pub next: Vec<Transition>,
    /// Where it was declared.
    pub origin: Option<Origin>,
}

impl Value {
    /// Whether the environment picks its end.
    pub fn is_uncontrollable(&self) -> bool {
        self.end == Control::Uncontrollable
    }
}

/// A value that may come next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    /// The next value.
    pub to: ValueId,
    /// What the arguments of the two tokens must meet.
    pub constraints: Vec<Constraint<Neighbour>>,
}

/// A place in an input file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    /// The file as the user named it.
    pub file: Arc<str>,
    /// The line, from 1.
    pub line: u32,
    /// The character in the line, from 1.
    pub column: u32,
}

impl fmt::Display for Origin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

macro_rules! indexed_by {
    ($($owner:ty: $id:ty => $field:ident: $item:ty),*) => {$(
        impl Index<$id> for $owner {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }
    )*};
}
indexed_by!(
    Problem: TimelineId => timelines: Timeline,
    Problem: ResourceId => resources: Resource,
    Problem: ParameterTypeId => parameter_types: ParameterType,
    Timeline: ValueId => values: Value
);
