//! From a state variable type to values and transitions.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use strongline_model::{Control, Neighbour, Transition, Value, ValueId};

use super::syntax::{Mention, Signature, StateVariable, ValueBlock};
use crate::names::{Name, Names};
use crate::reporter::Reporter;
use crate::resolve::{self, Catalog, Scope, Term};

/// What every component of one type starts from.
pub(super) struct Template {
    pub values: Vec<Value>,
    pub names: Rc<Names<ValueId>>,
    /// What each component adds to the size of the model.
    pub size: usize,
}

/// The tags of a value: whether each marks its start or its end, and how.
pub(super) const MARKS: [(&str, (bool, Control)); 4] = [
    ("c", (false, Control::Controllable)),
    ("u", (false, Control::Uncontrollable)),
    ("controllable-start", (true, Control::Controllable)),
    ("uncontrollable-start", (true, Control::Uncontrollable)),
];

pub(super) fn template(name: &Name, variable: &StateVariable, catalog: &Catalog, reporter: &mut Reporter) -> Template {
    let mut header: HashMap<&str, &Signature> = HashMap::new();
    for signature in &variable.header {
        let first = *header.entry(&signature.name.text).or_insert(signature);
        if !first.parameters.iter().map(|kind| &kind.text).eq(signature.parameters.iter().map(|kind| &kind.text)) {
            reporter.error(
                &signature.name.origin,
                format!("`{}` is listed twice, with different parameters", first.name.text),
            );
        }
    }
    let mut names = Names::new(format!("a value of `{}`", name.text));
    let mut tags: HashMap<&str, Vec<&Name>> = HashMap::new();
    let in_header = variable.header.iter().map(|signature| (&signature.name, &signature.tags));
    for (name, own) in in_header.chain(variable.blocks.iter().map(|block| (&block.value.name, &block.value.tags))) {
        tags.entry(&name.text).or_default().extend(own);
    }
    let mut values = Vec::new();
    for block in &variable.blocks {
        let name = &block.value.name;
        if names.get(&name.text).is_some() {
            let message = format!(
                "`{}` has a second VALUE block: the first gives the duration, and both give tags and successors",
                name.text
            );
            reporter.warning(&name.origin, message).help("merge the two blocks");
        } else if names.declare(name, ValueId(values.len()), reporter).is_some() {
            let name = name.text.as_str();
            values.push(value(block, header.get(name).copied(), &tags[name], catalog, reporter));
        }
    }
    for Signature { name, .. } in variable.header.iter().filter(|signature| names.get(&signature.name.text).is_none()) {
        let message = format!("`{}` has no VALUE block, so it is not a value", name.text);
        reporter.warning(&name.origin, message).help("add the block, or take the name out of the header");
    }
    let mut seen = BTreeSet::new();
    for block in &variable.blocks {
        let Some(from) = names.get(&block.value.name.text) else { continue };
        let mut next = transitions(block, &values[from.0], &values, &names, catalog, reporter).unwrap_or_default();
        next.retain(|transition| seen.insert((from, transition.to, transition.constraints.clone())));
        values[from.0].next.append(&mut next);
    }
    Template { size: values.iter().map(size).sum(), values, names: Rc::new(names) }
}

/// A long name or number counts as several parts, as each component holds a copy.
fn size(value: &Value) -> usize {
    let bulk = (value.name.len() + value.duration.to_string().len()) / 64;
    let constraints = value.next.iter().flat_map(|transition| &transition.constraints);
    1 + bulk
        + value.parameters.len()
        + value.next.len()
        + constraints.map(|constraint| constraint.terms.len().max(1)).sum::<usize>()
}

fn value(
    block: &ValueBlock,
    signature: Option<&Signature>,
    tags: &[&Name],
    catalog: &Catalog,
    reporter: &mut Reporter,
) -> Value {
    let name = &block.value.name;
    if signature.is_none() {
        let message = format!(
            "`{}` is missing from the header of its type, and is read as a value without parameters",
            name.text
        );
        reporter.warning(&name.origin, message).help("list it in the header");
    }
    let (mut start, mut end) = (None, None);
    for tag in tags {
        let Some((marks_start, control)) = tag.choose_tag("a tag of a value", &MARKS, reporter) else { continue };
        let mark = if marks_start { &mut start } else { &mut end };
        if mark.replace(control).is_some_and(|earlier| earlier != control) {
            reporter
                .error(&tag.origin, format!("`{}` contradicts another tag of `{}`", tag.text, name.text))
                .help("keep one of the two");
        }
    }
    Value {
        name: name.text.clone(),
        parameters: signature.map(|signature| catalog.parameters(&signature.parameters, reporter)).unwrap_or_default(),
        duration: resolve::duration(block.duration.clone()),
        start,
        end: end.unwrap_or(default_end(&name.text)),
        next: Vec::new(),
        origin: Some(name.origin.clone()),
    }
}

pub(super) fn default_end(name: &str) -> Control {
    if name.starts_with('_') { Control::Uncontrollable } else { Control::Controllable }
}

/// A tag away from a value's declaration changes nothing, which is worth a warning unless it agrees.
pub(super) fn check_marks<'a>(
    tags: impl IntoIterator<Item = &'a Name>,
    value: Option<&Value>,
    reporter: &mut Reporter,
) {
    for tag in tags {
        let Some((marks_start, control)) = tag.choose_tag("a tag of a value", &MARKS, reporter) else { continue };
        if value.is_none_or(|value| Some(control) != if marks_start { value.start } else { Some(value.end) }) {
            let help = "tag the value in the VALUE block of its type";
            reporter.warning(&tag.origin, format!("the tag `{}` has no effect here", tag.text)).help(help);
        }
    }
}

/// A constraint of the block binds each successor that has all of its variables.
fn transitions(
    block: &ValueBlock,
    from: &Value,
    values: &[Value],
    names: &Names<ValueId>,
    catalog: &Catalog,
    reporter: &mut Reporter,
) -> Option<Vec<Transition>> {
    let shared_size = block.value.arguments.len()
        + block.constraints.iter().map(|constraint| constraint.terms().count()).sum::<usize>();
    reporter.grow(&block.value.name.origin, shared_size.saturating_mul(block.successors.len()))?;
    let errors_before = reporter.errors();
    let mut applied = vec![false; block.constraints.len()];
    let mut transitions = Vec::new();
    for (Mention { tags, name, arguments }, own) in &block.successors {
        let Some(to) = names.find(name, reporter) else { continue };
        check_marks(tags, Some(&values[to.0]), reporter);
        let mut scope = Scope::new(catalog);
        scope.bind(Neighbour::Earlier, Some(&from.parameters), &block.value.name, &block.value.arguments, reporter);
        scope.bind(Neighbour::Later, Some(&values[to.0].parameters), name, arguments, reporter);
        for (constraint, applied) in block.constraints.iter().zip(&mut applied) {
            if constraint.terms().filter_map(Term::variable).all(|variable| scope.knows(variable)) {
                scope.constrain(constraint, reporter);
                *applied = true;
            }
        }
        for constraint in own {
            scope.constrain(constraint, reporter);
        }
        transitions.push(Transition { to, constraints: scope.constraints });
    }
    let is_sound = reporter.errors() == errors_before;
    for (constraint, _) in block.constraints.iter().zip(applied).filter(|(_, applied)| is_sound && !applied) {
        let message =
            format!("no successor of `{}` has all the variables of this constraint, so it is skipped", from.name);
        reporter
            .warning(&constraint.origin, message)
            .help("a constraint relates the value's variables and those of one successor");
    }
    Some(transitions)
}
