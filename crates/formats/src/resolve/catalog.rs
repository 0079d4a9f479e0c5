//! A problem under construction, with the names declared so far.

use std::rc::Rc;

use strongline_model::{
    Boundary, Domain, Effect, Number, ParameterType, ParameterTypeId, Problem, Resource, ResourceId, ResourceKind,
    Target, Timeline, TimelineId, TimelineKind, Value, ValueId,
};

use super::{Atom, Term};
use crate::names::{Name, Names};
use crate::reporter::Reporter;

/// Timelines and resources share their names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Component {
    Timeline(TimelineId),
    Resource(ResourceId),
    /// Its declaration had an error, so what refers to it is passed over.
    Faulty,
}

/// What an argument ranges over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sort {
    Typed(ParameterTypeId),
    Amount,
    /// Its type had an error.
    Faulty,
}

pub(crate) struct Catalog {
    pub problem: Problem,
    types: Names<ParameterTypeId>,
    /// For each parameter type.
    symbols: Vec<Names<i64>>,
    pub components: Names<Component>,
    /// For each timeline.
    values: Vec<Rc<Names<ValueId>>>,
}

impl Catalog {
    pub fn new(boundary: Boundary) -> Self {
        Self {
            problem: Problem::new(Number::ONE, boundary),
            types: Names::new("a parameter type"),
            symbols: Vec::new(),
            components: Names::new("a timeline or resource"),
            values: Vec::new(),
        }
    }

    /// The names of a finished problem.
    pub fn of(problem: &Problem) -> Self {
        let symbols = problem.parameter_types.iter().map(|kind| {
            let symbols = if let Domain::Enumeration(symbols) = &kind.domain { symbols.as_slice() } else { &[] };
            Names::of(format!("a symbol of `{}`", kind.name), symbols.iter().map(String::as_str).zip(0..))
        });
        let timelines = problem.each_timeline().map(|(id, timeline)| (&*timeline.name, Component::Timeline(id)));
        let resources = problem
            .resources
            .iter()
            .zip(0..)
            .map(|(resource, id)| (&*resource.name, Component::Resource(ResourceId(id))));
        let values = problem.timelines.iter().map(|timeline| {
            let values = timeline.each_value().map(|(id, value)| (&*value.name, id));
            Rc::new(Names::of(format!("a value of `{}`", timeline.name), values))
        });
        Self {
            problem: problem.clone(),
            symbols: symbols.collect(),
            components: Names::of("a timeline or resource", timelines.chain(resources)),
            values: values.collect(),
            ..Self::new(problem.boundary)
        }
    }

    pub fn add_enumeration(&mut self, name: &Name, members: &[Name], reporter: &mut Reporter) {
        let mut symbols = Names::new(format!("a symbol of `{}`", name.text));
        let mut listed = Vec::new();
        for member in members {
            listed.extend(symbols.declare(member, listed.len() as i64, reporter).map(|()| member.text.clone()));
        }
        if members.is_empty() {
            reporter.error(&name.origin, format!("the type `{}` has no symbols", name.text)).help("list at least one");
            return self.add_range(name, None, reporter);
        }
        self.add_type(name, Domain::Enumeration(listed), symbols, reporter);
    }

    /// Absent bounds stand for a range that had an error.
    pub fn add_range(&mut self, name: &Name, bounds: Option<(i64, i64)>, reporter: &mut Reporter) {
        let checked = |&(low, high): &(i64, i64)| {
            super::interval(Some(low.into()), Some(high.into()), &name.origin, reporter).is_some()
        };
        match bounds.filter(checked) {
            Some((low, high)) => self.add_type(name, Domain::Range(low, high), Names::new("a number"), reporter),
            None => _ = self.types.declare(name, Self::FAULTY_TYPE, reporter),
        }
    }

    fn add_type(&mut self, name: &Name, domain: Domain, symbols: Names<i64>, reporter: &mut Reporter) {
        if self.types.declare(name, ParameterTypeId(self.symbols.len()), reporter).is_some() {
            self.problem.parameter_types.push(ParameterType { name: name.text.clone(), domain });
            self.symbols.push(symbols);
        }
    }

    /// Keeps the number of parameters right after an error, so that one slip gives one message.
    const FAULTY_TYPE: ParameterTypeId = ParameterTypeId(usize::MAX);

    pub fn parameters(&self, types: &[Name], reporter: &mut Reporter) -> Vec<ParameterTypeId> {
        types.iter().map(|name| self.types.find(name, reporter).unwrap_or(Self::FAULTY_TYPE)).collect()
    }

    pub fn add_timeline(
        &mut self,
        name: &Name,
        kind: TimelineKind,
        values: Vec<Value>,
        names: Rc<Names<ValueId>>,
        reporter: &mut Reporter,
    ) -> Option<TimelineId> {
        let id = TimelineId(self.values.len());
        self.components.declare(name, Component::Timeline(id), reporter)?;
        self.problem.timelines.push(Timeline {
            name: name.text.clone(),
            values,
            kind,
            origin: Some(name.origin.clone()),
        });
        self.values.push(names);
        Some(id)
    }

    /// An absent kind stands for a declaration that had an error.
    pub fn add_resource(&mut self, name: &Name, kind: Option<ResourceKind>, reporter: &mut Reporter) {
        let component =
            kind.map_or(Component::Faulty, |_| Component::Resource(ResourceId(self.problem.resources.len())));
        if let (Some(()), Some(kind)) = (self.components.declare(name, component, reporter), kind) {
            self.problem.resources.push(Resource { name: name.text.clone(), kind, origin: Some(name.origin.clone()) });
        }
    }

    pub fn timeline(&self, name: &Name, reporter: &mut Reporter) -> Option<TimelineId> {
        match self.components.find(name, reporter)? {
            Component::Timeline(id) => Some(id),
            Component::Resource(_) => {
                reporter.fail(&name.origin, format!("`{}` is a resource, not a timeline", name.text))
            }
            Component::Faulty => None,
        }
    }

    pub fn resource(&self, name: &Name, reporter: &mut Reporter) -> Option<ResourceId> {
        match self.components.find(name, reporter)? {
            Component::Resource(id) => Some(id),
            Component::Timeline(_) => {
                reporter.fail(&name.origin, format!("`{}` is a timeline, not a resource", name.text))
            }
            Component::Faulty => None,
        }
    }

    pub fn value(&self, timeline: TimelineId, name: &Name, reporter: &mut Reporter) -> Option<ValueId> {
        self.values[timeline.0].find(name, reporter)
    }

    pub fn effect(name: &Name, reporter: &mut Reporter) -> Option<Effect> {
        name.choose("a use of a resource", &Effect::ALL.map(|effect| (effect.name(), effect)), reporter)
    }

    pub fn sort(&self, kind: ParameterTypeId) -> Sort {
        if kind == Self::FAULTY_TYPE { Sort::Faulty } else { Sort::Typed(kind) }
    }

    pub fn parameters_of(&self, target: Target) -> Option<&[ParameterTypeId]> {
        let Target::Value(timeline, value) = target else { return None };
        Some(&self.problem[timeline][value].parameters)
    }

    /// The name and symbols of `sort`, if it is an enumeration.
    pub fn enumeration(&self, sort: Sort) -> Option<(&str, &[String], &Names<i64>)> {
        let Sort::Typed(id) = sort else { return None };
        let Domain::Enumeration(symbols) = &self.problem[id].domain else { return None };
        Some((&self.problem[id].name, symbols, &self.symbols[id.0]))
    }
}

/// The argument of `sort` that a symbol or a number stands for. A number may lie outside its range.
pub(crate) fn constant(catalog: &Catalog, sort: Sort, term: &Term, reporter: &mut Reporter) -> Option<i64> {
    match (&term.atom, catalog.enumeration(sort)) {
        _ if sort == Sort::Faulty => None,
        (Atom::Symbol(text), Some((_, _, symbols))) => {
            symbols.find(&Name { text: text.clone(), origin: term.origin.clone() }, reporter)
        }
        (Atom::One, None) => Some(term.factor),
        (Atom::One, Some((name, _, symbols))) => symbols.get(&term.factor.to_string()).or_else(|| {
            reporter.fail(&term.origin, format!("expected a symbol of `{name}`, found the number {}", term.factor))
        }),
        // JSON may spell any number as a string.
        (Atom::Symbol(text), None) if let Ok(number) = text.parse() => super::integer(&number, &term.origin, reporter),
        (Atom::Symbol(text), None) => {
            let message = format!("expected a whole number, found the name `{text}`");
            reporter.error(&term.origin, message).help(format!("a variable is written `?{text}`"));
            None
        }
        (Atom::Variable(text), _) => {
            reporter.fail(&term.origin, format!("expected a constant, found the variable `{text}`"))
        }
    }
}
