//! Timelines and their values, by name.

use strongline_model::{
    self as model, Control, Interval, Neighbour, ParameterType, ParameterTypeId, TimelineKind, Transition, ValueId,
};

use super::constraint::{Constraint, symbol_number};
use super::names::{BuildError, NameKind, Place};

/// A timeline under construction. It is sequential unless it is marked overlapping or given observations.
#[derive(Clone, Debug)]
#[must_use]
pub struct Timeline {
    name: String,
    values: Vec<Value>,
    overlapping: bool,
    observations: Vec<Observation>,
}

impl Timeline {
    /// A timeline with no values yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), values: Vec::new(), overlapping: false, observations: Vec::new() }
    }

    /// Adds a value.
    pub fn value(self, value: Value) -> Self {
        self.values([value])
    }

    /// Adds values.
    pub fn values(mut self, values: impl IntoIterator<Item = Value>) -> Self {
        self.values.extend(values);
        self
    }

    /// Gives each token a commanded start of its own.
    pub fn overlapping(self) -> Self {
        Self { overlapping: true, ..self }
    }

    /// Lists the next token of an observed timeline.
    pub fn observe(mut self, observation: Observation) -> Self {
        self.observations.push(observation);
        self
    }

    pub(super) fn resolve(self, types: &[ParameterType]) -> Result<model::Timeline, BuildError> {
        let place = Place(&format!("timeline {}", self.name));
        let mut values = self.values.iter().map(|value| value.declare(types, place)).collect::<Result<Vec<_>, _>>()?;
        for (index, value) in self.values.iter().enumerate() {
            values[index].next = value.transitions(&values[index], &values, types, place)?;
        }
        let kind = match (self.overlapping, self.observations.is_empty()) {
            (false, true) => TimelineKind::Sequential,
            (true, true) => TimelineKind::Overlapping,
            (false, false) => {
                let observations = self.observations.into_iter().map(|seen| seen.resolve(&values, types, place));
                TimelineKind::Observed(observations.collect::<Result<_, _>>()?)
            }
            (true, false) => return Err(BuildError::ObservedAndOverlapping(self.name)),
        };
        Ok(model::Timeline { name: self.name, values, kind, origin: None })
    }
}

/// A value under construction.
#[derive(Clone, Debug)]
#[must_use]
pub struct Value {
    name: String,
    duration: Interval,
    parameters: Vec<String>,
    start: Option<Control>,
    end: Control,
    next: Vec<(String, Vec<Constraint>)>,
}

impl Value {
    /// A value with a controllable end, which nothing follows yet.
    pub fn new(name: impl Into<String>, duration: impl Into<Interval>) -> Self {
        let mut duration: Interval = duration.into();
        duration.low.get_or_insert_default();
        let (parameters, next) = (Vec::new(), Vec::new());
        Self { name: name.into(), duration, parameters, start: None, end: Control::Controllable, next }
    }

    /// Leaves its end to the environment.
    pub fn uncontrollable(self) -> Self {
        Self { end: Control::Uncontrollable, ..self }
    }

    /// Marks its start.
    pub fn start(self, control: Control) -> Self {
        Self { start: Some(control), ..self }
    }

    /// Adds a parameter of the named type.
    pub fn parameter(mut self, parameter_type: impl Into<String>) -> Self {
        self.parameters.push(parameter_type.into());
        self
    }

    /// Adds values that may come next.
    pub fn next(mut self, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.next.extend(values.into_iter().map(|value| (value.into(), Vec::new())));
        self
    }

    /// Adds a value that may come next, under constraints on the tokens `self` and `next`.
    pub fn next_where(mut self, value: impl Into<String>, constraints: impl IntoIterator<Item = Constraint>) -> Self {
        self.next.push((value.into(), constraints.into_iter().collect()));
        self
    }

    /// This value without its transitions, which need all the others.
    fn declare(&self, types: &[ParameterType], place: Place) -> Result<model::Value, BuildError> {
        let find = |name: &String| place.find(NameKind::ParameterType, name, types.iter().map(|known| &known.name));
        Ok(model::Value {
            name: self.name.clone(),
            parameters: self.parameters.iter().map(|name| find(name).map(ParameterTypeId)).collect::<Result<_, _>>()?,
            duration: self.duration.clone(),
            start: self.start,
            end: self.end,
            next: Vec::new(),
            origin: None,
        })
    }

    fn transitions(
        &self,
        own: &model::Value,
        values: &[model::Value],
        types: &[ParameterType],
        place: Place,
    ) -> Result<Vec<Transition>, BuildError> {
        let transition = |(name, constraints): &(String, Vec<Constraint>)| {
            let to = find_value(values, name, place)?;
            let token = |name: &str| match name {
                "self" => Some((Neighbour::Earlier, own.parameters.as_slice())),
                "next" => Some((Neighbour::Later, values[to.0].parameters.as_slice())),
                _ => None,
            };
            let constraints = constraints.iter().map(|constraint| constraint.resolve(types, place, token));
            Ok(Transition { to, constraints: constraints.collect::<Result<_, _>>()? })
        };
        self.next.iter().map(transition).collect()
    }
}

pub(super) fn find_value(values: &[model::Value], name: &str, place: Place) -> Result<ValueId, BuildError> {
    place.find(NameKind::Value, name, values.iter().map(|value| &value.name)).map(ValueId)
}

/// A token of an observed timeline, under construction.
#[derive(Clone, Debug)]
#[must_use]
pub struct Observation {
    value: String,
    arguments: Vec<String>,
    end: Interval,
    duration: Interval,
}

impl Observation {
    /// A token that only the duration of its value binds.
    pub fn of(value: impl Into<String>) -> Self {
        Self { value: value.into(), arguments: Vec::new(), end: Interval::ALL, duration: Interval::ALL }
    }

    /// Adds its next argument: a symbol, or a whole number.
    pub fn argument(mut self, argument: impl ToString) -> Self {
        self.arguments.push(argument.to_string());
        self
    }

    /// Sets when it may end.
    pub fn end(self, window: impl Into<Interval>) -> Self {
        Self { end: window.into(), ..self }
    }

    /// Sets how long it may last.
    pub fn duration(self, window: impl Into<Interval>) -> Self {
        Self { duration: window.into(), ..self }
    }

    fn resolve(
        self,
        values: &[model::Value],
        types: &[ParameterType],
        place: Place,
    ) -> Result<model::Observation, BuildError> {
        let value = find_value(values, &self.value, place)?;
        let arguments = self.arguments.iter().enumerate().map(|(position, argument)| {
            symbol_number(values[value.0].parameters.get(position).map(|id| &types[id.0].domain), argument, place)
        });
        let arguments = arguments.collect::<Result<_, _>>()?;
        Ok(model::Observation { value, arguments, end: self.end, duration: self.duration, origin: None })
    }
}
