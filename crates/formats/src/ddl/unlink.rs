//! Takes the observations out of a problem's statement, with which they share labels and variables.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::{
    Argument, Comparison, Constraint, Interval, Number, Observation, Pattern, Problem, Statement, Subject, Target, Tie,
};

use super::observed::Sighting;
use crate::Severity;
use crate::reporter::Reporter;

type Bindings = BTreeMap<Argument<Subject>, i64>;

/// The observations among the patterns. One that a relation names also stays, as an ordinary pattern.
pub(super) fn take_observations(
    problem: &Problem,
    statement: &mut Statement,
    is_observation: &[bool],
    reporter: &mut Reporter,
) -> Vec<Sighting> {
    let mut bindings = bindings(&statement.constraints);
    bindings.retain(|argument, _| matches!(argument.of, Subject::Pattern(position) if is_observation[position]));
    let compared = compared(problem, statement, is_observation);
    let observed = statement.patterns.iter().enumerate().filter(|(position, _)| is_observation[*position]);
    let sightings = observed
        .filter_map(|(position, pattern)| sighting(problem, position, pattern, &mut bindings, &compared, reporter))
        .collect();
    let constraints = std::mem::take(&mut statement.constraints).into_iter();
    statement.constraints =
        constraints.filter_map(|constraint| substitute(constraint, &bindings, statement, reporter)).collect();

    let related: BTreeSet<Subject> =
        statement.relations.iter().flat_map(|relation| [relation.from, relation.to]).collect();
    let stays = |position: usize| !is_observation[position] || related.contains(&Subject::Pattern(position));
    for position in (0..is_observation.len()).filter(|position| is_observation[*position] && stays(*position)) {
        check_distinct(&statement.patterns, position, is_observation, reporter);
        // The observation has the third range, where that says anything.
        let pattern = &mut statement.patterns[position];
        (pattern.tie, pattern.duration) = (Tie::Ordinary, Interval::ALL);
    }
    retain_patterns(statement, stays);
    sightings
}

/// The arguments that equalities fix, directly or through one another.
fn bindings(constraints: &[Constraint<Subject>]) -> Bindings {
    let mut equal: BTreeMap<Argument<Subject>, Vec<Argument<Subject>>> = BTreeMap::new();
    let mut pending = Vec::new();
    for constraint in constraints.iter().filter(|constraint| constraint.comparison == Comparison::Equal) {
        match constraint.terms[..] {
            [(1, argument)] => pending.push((argument, constraint.constant)),
            [(1, one), (-1, other)] if constraint.constant == 0 => {
                equal.entry(one).or_default().push(other);
                equal.entry(other).or_default().push(one);
            }
            _ => {}
        }
    }
    let mut bindings = Bindings::new();
    while let Some((argument, constant)) = pending.pop() {
        bindings.entry(argument).or_insert(constant);
        pending.extend(equal.remove(&argument).into_iter().flatten().map(|other| (other, constant)));
    }
    bindings
}

/// What some constraint looks at.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Compared {
    /// A parameter, of whichever token serves a pattern.
    Parameter(Target, usize),
    /// An argument of one observation.
    Observed(Argument<Subject>),
}

fn compared(problem: &Problem, main: &Statement, is_observation: &[bool]) -> BTreeSet<Compared> {
    let rules = problem
        .rules()
        .flat_map(|rule| problem.alternatives(rule).iter().map(move |statement| (Some(rule), statement)));
    let mut compared = BTreeSet::new();
    for (rule, statement) in rules.chain([(None, main)]) {
        for &(_, argument) in statement.constraints.iter().flat_map(|constraint| &constraint.terms) {
            let parameter = |target| Compared::Parameter(target, argument.position);
            compared.extend(match argument.of {
                Subject::Pattern(index) if rule.is_none() && is_observation[index] => {
                    Some(Compared::Observed(argument))
                }
                Subject::Pattern(index) => Some(parameter(statement.patterns[index].target)),
                Subject::Trigger => rule.and_then(|rule| problem.trigger(rule)).map(parameter),
            });
        }
    }
    compared
}

/// An argument that the problem leaves open gets the first member of its type, where that can change nothing.
fn sighting(
    problem: &Problem,
    index: usize,
    pattern: &Pattern,
    bindings: &mut Bindings,
    compared: &BTreeSet<Compared>,
    reporter: &mut Reporter,
) -> Option<Sighting> {
    let Target::Value(timeline, value) = pattern.target else { return None };
    let mut arguments = Vec::new();
    for (position, kind) in problem[timeline][value].parameters.iter().enumerate() {
        let kind = problem.parameter_types.get(kind.0)?;
        let (first, last) = kind.domain.bounds();
        let argument = Argument { of: Subject::Pattern(index), position };
        let either = [Compared::Parameter(pattern.target, position), Compared::Observed(argument)];
        arguments.push(*bindings.entry(argument).or_insert_with(|| {
            let open = format!("argument {} of the observation `{}` is not given", position + 1, pattern.name);
            let (severity, outcome) = match either.iter().any(|each| compared.contains(each)) {
                _ if first == last => return first,
                true => (Severity::Error, "and a constraint depends on it".to_owned()),
                false => (
                    Severity::Note,
                    format!("and is shown as {}; no constraint depends on it", kind.domain.spell(first)),
                ),
            };
            let help = format!("bind it, as in `?variable = {}`", kind.domain.spell(first));
            reporter.report(severity, pattern.origin.as_ref(), format!("{open}, {outcome}")).help(help);
            first
        }));
    }
    let observation = Observation {
        value,
        arguments,
        end: pattern.end.clone(),
        duration: pattern.duration.clone(),
        origin: pattern.origin.clone(),
    };
    Some(Sighting { timeline, start: pattern.start.clone(), observation })
}

/// `constraint` with the arguments of observations put in, unless nothing is left of it.
fn substitute(
    mut constraint: Constraint<Subject>,
    bindings: &Bindings,
    statement: &Statement,
    reporter: &mut Reporter,
) -> Option<Constraint<Subject>> {
    let known = constraint.terms.iter().find(|(_, argument)| bindings.contains_key(argument));
    let Some(&(_, Argument { of: Subject::Pattern(position), .. })) = known else { return Some(constraint) };
    let mut constant = Number::from(constraint.constant);
    constraint.terms.retain(|(factor, argument)| {
        bindings.get(argument).map(|known| constant -= &(Number::from(*factor) * Number::from(*known))).is_none()
    });
    let pattern = &statement.patterns[position];
    let fault = match constant.to_i64() {
        _ if constraint.terms.is_empty() && constraint.comparison.holds(&Number::ZERO, &constant) => return None,
        _ if constraint.terms.is_empty() => "contradict each other",
        Some(constant) => return Some(Constraint { constant, ..constraint }),
        None => "add up to more than fits in 64 bits",
    };
    let message = format!("the constraints on the arguments of the observation `{}` {fault}", pattern.name);
    reporter.report(Severity::Error, pattern.origin.as_ref(), message);
    None
}

/// A pattern stands for its observation only if its windows fit no other.
fn check_distinct(
    patterns: &[Pattern],
    position: usize,
    is_observation: &[bool],
    reporter: &mut Reporter,
) -> Option<()> {
    let pattern = &patterns[position];
    reporter.grow(pattern.origin.as_ref()?, patterns.len())?;
    let (_, twin) = patterns.iter().enumerate().find(|(index, other)| {
        let meet = [(&other.start, &pattern.start), (&other.end, &pattern.end)]
            .iter()
            .all(|(a, b)| !a.intersection(b).is_empty());
        *index != position && is_observation[*index] && other.target == pattern.target && meet
    })?;
    let message =
        format!("a relation names the observation `{}`, but its windows also fit `{}`", pattern.name, twin.name);
    reporter.error(pattern.origin.as_ref()?, message).help("narrow the windows of one of the two");
    None
}

fn retain_patterns(statement: &mut Statement, stays: impl Fn(usize) -> bool) {
    let mut new_positions = Vec::new();
    for (position, pattern) in std::mem::take(&mut statement.patterns).into_iter().enumerate() {
        new_positions.push(statement.patterns.len());
        statement.patterns.extend(stays(position).then_some(pattern));
    }
    let sides = statement.relations.iter_mut().flat_map(|relation| [&mut relation.from, &mut relation.to]);
    let owners = statement
        .constraints
        .iter_mut()
        .flat_map(|constraint| &mut constraint.terms)
        .map(|(_, argument)| &mut argument.of);
    for subject in sides.chain(owners) {
        if let Subject::Pattern(position) = subject {
            *position = new_positions[*position];
        }
    }
}
