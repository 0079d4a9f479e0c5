//! Reads a JSON problem: its types, timelines and resources.

use std::rc::Rc;

use strongline_model::{
    Boundary, Control, Interval, Neighbour, Observation, Problem, ResourceKind, TimelineId, TimelineKind, Transition,
    Value, ValueId,
};

use super::fields::Fields;
use super::tree::{self, Content, Node};
use super::{PROBLEM_FORMAT, rules};
use crate::names::{Name, Names};
use crate::reporter::Reporter;
use crate::resolve::{self, Atom, Catalog, Component, Scope};
use crate::rewards::Rewards;
use crate::text::Text;

pub(crate) fn read_problem(text: &Text, reporter: &mut Reporter) -> Option<(Problem, Rewards)> {
    const KEYS: &[&str] = &[
        "$schema",
        "format",
        "name",
        "horizon",
        "boundary",
        "types",
        "timelines",
        "resources",
        "synchronizations",
        "facts",
    ];
    let root = tree::parse(text, reporter)?;
    let fields = root.open_object("a problem", KEYS, reporter)?;
    check_format(&fields, PROBLEM_FORMAT, reporter)?;
    fields.refuse_unknown_keys(reporter);
    if fields.get("format").is_none() {
        reporter
            .error(fields.origin, "a problem needs the key `format`")
            .help(format!("add \"format\": \"{PROBLEM_FORMAT}\""));
    }
    let modes = Boundary::ALL.map(|mode| (mode.name(), mode));
    let mut catalog =
        Catalog::new(fields.choice("boundary", "a boundary mode", &modes, reporter).unwrap_or(Boundary::EndsBy));
    let horizon = fields
        .required("horizon", reporter)
        .and_then(|node| resolve::horizon(node.number(reporter)?, &node.origin, reporter));
    for node in fields.list("types", reporter) {
        parameter_type(node, &mut catalog, reporter);
    }
    for node in fields.required("timelines", reporter)?.list(reporter)? {
        timeline(node, &mut catalog, reporter);
    }
    for node in fields.list("resources", reporter) {
        resource(node, &mut catalog, reporter);
    }
    let mut rewards = Rewards::default();
    let problem = Problem {
        name: fields.get("name").and_then(|node| node.name(reporter)).map(|name| name.text),
        synchronizations: rules::synchronizations(fields.list("synchronizations", reporter), &catalog, reporter),
        facts: rules::facts(fields.list("facts", reporter), &catalog, &mut rewards, reporter),
        horizon: horizon?,
        ..catalog.problem
    };
    Some((problem, rewards))
}

/// Stops at a document of another kind or version, whose other errors would only mislead.
pub(super) fn check_format(fields: &Fields, expected: &str, reporter: &mut Reporter) -> Option<()> {
    let Some(node) = fields.get("format") else { return Some(()) };
    let format = node.name(reporter)?;
    if !format.is(expected) {
        let message = format!("expected the format `{expected}`, found `{}`", format.text);
        reporter.error(&format.origin, message).help("this may be the wrong file, or one from a later version");
        return None;
    }
    Some(())
}

fn parameter_type(node: &Node, catalog: &mut Catalog, reporter: &mut Reporter) -> Option<()> {
    let fields = node.object("a parameter type", &["name", "symbols", "range"], reporter)?;
    let name = fields.name("name", reporter)?;
    if fields.get("symbols").is_some() {
        fields.refuse(&["range"], "symbols", reporter);
        catalog.add_enumeration(&name, &fields.names("symbols", reporter), reporter);
    } else {
        let bounds = fields.required("range", reporter).and_then(|range| range.pair(reporter));
        let bounds = bounds.and_then(|[low, high]| low.integer(reporter).zip(high.integer(reporter)));
        catalog.add_range(&name, bounds, reporter);
    }
    Some(())
}

fn resource(node: &Node, catalog: &mut Catalog, reporter: &mut Reporter) -> Option<()> {
    let fields = node.object("a resource", &["name", "capacity", "level", "initial"], reporter)?;
    catalog.add_resource(&fields.name("name", reporter)?, resource_kind(&fields, reporter), reporter);
    Some(())
}

fn resource_kind(fields: &Fields, reporter: &mut Reporter) -> Option<ResourceKind> {
    let Some(level) = fields.get("level") else {
        let capacity = fields.required("capacity", reporter)?.integer(reporter)?;
        fields.refuse(&["initial"], "capacity", reporter);
        return Some(ResourceKind::Renewable { capacity });
    };
    fields.refuse(&["capacity"], "level", reporter);
    let [min, max] = level.pair(reporter)?.map(|bound| bound.integer(reporter));
    let initial = fields.get("initial").map_or(max, |initial| initial.integer(reporter));
    Some(ResourceKind::Consumable { min: min?, max: max?, initial: initial? })
}

fn timeline(node: &Node, catalog: &mut Catalog, reporter: &mut Reporter) -> Option<()> {
    let fields = node.object("a timeline", &["name", "values", "observed", "overlapping"], reporter)?;
    let name = fields.name("name", reporter).filter(|name| crate::names::check_name(name, reporter).is_some())?;
    let Some(nodes) = fields.required("values", reporter).and_then(|values| values.list(reporter)) else {
        return catalog.components.declare(&name, Component::Faulty, reporter);
    };
    let mut names = Names::new(format!("a value of `{}`", name.text));
    let (mut values, successors): (Vec<Value>, Vec<&[Node]>) =
        nodes.iter().fold(Default::default(), |mut read, node| {
            let id = ValueId(read.0.len());
            read.extend(value(node, id, &mut names, catalog, reporter));
            read
        });
    for (position, nodes) in successors.into_iter().enumerate() {
        let transitions =
            nodes.iter().filter_map(|node| transition(node, &values[position], &values, &names, catalog, reporter));
        values[position].next = transitions.collect();
    }
    let overlapping = fields.flag("overlapping", reporter);
    let kind = if overlapping { TimelineKind::Overlapping } else { TimelineKind::Sequential };
    let id = catalog.add_timeline(&name, kind, values, Rc::new(names), reporter)?;
    if overlapping {
        fields.refuse(&["observed"], "overlapping", reporter);
    } else if let Some(observed) = fields.get("observed") {
        let observations = observed.list(reporter)?.iter().filter_map(|node| observation(node, id, catalog, reporter));
        catalog.problem.timelines[id.0].kind = TimelineKind::Observed(observations.collect());
    }
    Some(())
}

/// A value without its transitions, and the list of those.
fn value<'a>(
    node: &'a Node,
    id: ValueId,
    names: &mut Names<ValueId>,
    catalog: &Catalog,
    reporter: &mut Reporter,
) -> Option<(Value, &'a [Node])> {
    const CONTROLS: [(&str, Control); 2] =
        [("controllable", Control::Controllable), ("uncontrollable", Control::Uncontrollable)];
    let fields = node.object("a value", &["name", "parameters", "duration", "start", "end", "next"], reporter)?;
    let name = fields.name("name", reporter)?;
    let duration = fields.required("duration", reporter).and_then(|node| node.interval(reporter));
    let value = Value {
        name: name.text.clone(),
        parameters: catalog.parameters(&fields.names("parameters", reporter), reporter),
        duration: resolve::duration(duration.unwrap_or(Interval::ALL)),
        start: fields.choice("start", "a mark for a start", &CONTROLS, reporter),
        end: fields.choice("end", "a mark for an end", &CONTROLS, reporter).unwrap_or(Control::Controllable),
        next: Vec::new(),
        origin: Some(name.origin.clone()),
    };
    reporter.grow(&name.origin, 1 + value.parameters.len())?;
    names.declare(&name, id, reporter)?;
    Some((value, fields.list("next", reporter)))
}

fn transition(
    node: &Node,
    from: &Value,
    values: &[Value],
    names: &Names<ValueId>,
    catalog: &Catalog,
    reporter: &mut Reporter,
) -> Option<Transition> {
    reporter.grow(&node.origin, 1)?;
    if !matches!(node.content, Content::Object(_)) {
        return Some(Transition { to: names.find(&node.name(reporter)?, reporter)?, constraints: Vec::new() });
    }
    let fields = node.object("a transition", &["value", "from", "to", "where"], reporter)?;
    let to = names.find(&fields.name("value", reporter)?, reporter)?;
    let sides = [(Neighbour::Earlier, from, "from"), (Neighbour::Later, &values[to.0], "to")];
    let sides = sides
        .map(|(neighbour, value, key)| Some((neighbour, value, fields.get(key)?, fields.arguments(key, reporter)?)));
    let mut scope = Scope::new(catalog);
    for (neighbour, value, list, arguments) in sides.iter().flatten() {
        let name = Name { text: value.name.clone(), origin: list.origin.clone() };
        scope.bind(*neighbour, Some(&value.parameters), &name, arguments, reporter);
    }
    for constraint in fields.constraints(reporter) {
        scope.constrain(&constraint, reporter);
    }
    Some(Transition { to, constraints: scope.constraints })
}

fn observation(node: &Node, timeline: TimelineId, catalog: &Catalog, reporter: &mut Reporter) -> Option<Observation> {
    let fields = node.object("an observation", &["value", "arguments", "end", "duration"], reporter)?;
    let (end, duration) = (fields.window("end", reporter), fields.window("duration", reporter));
    let value = catalog.value(timeline, &fields.name("value", reporter)?, reporter)?;
    let arguments = constants(&fields, &catalog.problem[timeline][value], catalog, reporter)?;
    Some(Observation { value, arguments, end, duration, origin: Some(node.origin.clone()) })
}

/// The `arguments` of a token of `value`, each a member of its type.
pub(super) fn constants(
    fields: &Fields,
    value: &Value,
    catalog: &Catalog,
    reporter: &mut Reporter,
) -> Option<Vec<i64>> {
    let nodes = fields.list("arguments", reporter);
    if nodes.len() != value.parameters.len() {
        let message = resolve::wrong_arity(&value.name, value.parameters.len(), nodes.len());
        reporter
            .error(fields.origin, message)
            .help("list a symbol or a whole number for each parameter under `arguments`");
        return None;
    }
    let read = |(node, &kind): (&Node, _)| {
        let mut term = node.term(reporter)?;
        if let Atom::Variable(text) = term.atom {
            term.atom = Atom::Symbol(text);
        }
        let argument = resolve::constant(catalog, catalog.sort(kind), &term, reporter)?;
        let kind = &catalog.problem[kind];
        let (least, greatest) = kind.domain.bounds();
        if !(least..=greatest).contains(&argument) {
            return reporter
                .fail(&node.origin, format!("{argument} is outside `{}`, [{least}, {greatest}]", kind.name));
        }
        Some(argument)
    };
    nodes.iter().zip(&value.parameters).map(read).collect()
}
