//! Patterns, relations and rules, in the user's names.

use itertools::Itertools;
use strongline_model::{
    Argument, Constraint, Domain, Interval, Pattern, Problem, Relation, RuleId, Statement, Subject, Target, Tie,
};

use crate::escape::printable;

/// A pattern, such as `Satellite.Visible as w (starting in [10, 20])`.
pub fn describe_pattern(problem: &Problem, pattern: &Pattern) -> String {
    let tie = match (pattern.tie, pattern.target) {
        (Tie::Ordinary, _) | (_, Target::Use(..)) => "",
        (Tie::Exclusive, _) => "exclusive ",
        (Tie::Given, _) => "given ",
    };
    let mut text = format!("{tie}{}", problem.target_name(pattern.target));
    text.extend(pattern.amount.map(|amount| format!(" of {amount}")));
    text += &format!(" as {}", pattern.name);
    let windows = [
        ("starting at", "starting in", &pattern.start),
        ("ending at", "ending in", &pattern.end),
        ("lasting", "lasting", &pattern.duration),
    ];
    let stated = windows.into_iter().filter(|(.., window)| !window.encloses(&Interval::NON_NEGATIVE));
    let mut stated = stated.map(|(exact, loose, window)| {
        window.single().map_or_else(|| format!("{loose} {window}"), |time| format!("{exact} {time}"))
    });
    let stated = stated.join(", ");
    text.extend((!stated.is_empty()).then(|| format!(" ({stated})")));
    printable(&text)
}

/// A relation of `statement`, such as `self during w` or `a before [5, 10] b`. Default bounds are left out.
pub fn describe_relation(statement: &Statement, relation: &Relation) -> String {
    let stated =
        relation.bounds.iter().rposition(|bounds| *bounds != Interval::NON_NEGATIVE).map_or(0, |last| last + 1);
    let bounds = relation.bounds[..stated].iter().map(|bounds| format!(" {bounds}")).join("");
    let (from, to) = (subject_name(statement, relation.from), subject_name(statement, relation.to));
    printable(&format!("{from} {}{bounds} {to}", relation.kind.name()))
}

/// A statement, such as `Satellite.Visible as w, where self during w`. `trigger` is absent for a fact.
pub fn describe_statement(problem: &Problem, trigger: Option<Target>, statement: &Statement) -> String {
    let patterns = statement.patterns.iter().map(|pattern| describe_pattern(problem, pattern)).join(", ");
    let relations = statement.relations.iter().map(|relation| describe_relation(statement, relation));
    let constraints = statement.constraints.iter().map(|each| describe_constraint(problem, trigger, statement, each));
    let conditions = relations.chain(constraints).join(" and ");
    match (patterns.is_empty(), conditions.is_empty()) {
        (true, true) => "nothing".to_owned(),
        (true, false) => conditions,
        (false, true) => patterns,
        (false, false) => format!("{patterns}, where {conditions}"),
    }
}

/// What a rule demands, such as `each Radio.Send needs Satellite.Visible as w, where self during w`.
pub fn describe_rule(problem: &Problem, rule: RuleId) -> String {
    let trigger = problem.trigger(rule);
    let alternatives = problem.alternatives(rule);
    let needs = alternatives.iter().map(|statement| describe_statement(problem, trigger, statement)).join("; or ");
    let Some(trigger) = trigger else { return format!("the plan needs {needs}") };
    let trigger = printable(&problem.target_name(trigger));
    match (problem.is_assumed(rule), alternatives.is_empty()) {
        (false, false) => format!("each {trigger} needs {needs}"),
        (true, false) => format!("each {trigger} is assumed to have {needs}"),
        (_, true) => format!("no {trigger} may count"),
    }
}

/// The kind, name and source line of a rule, such as `fact "goal" (rover.pdl:12:3)`.
pub fn cite_rule(problem: &Problem, rule: RuleId) -> String {
    let kind = match rule {
        RuleId::Fact(_) => "fact",
        RuleId::Synchronization(_) if problem.is_assumed(rule) => "assumption",
        RuleId::Synchronization(_) => "synchronization",
    };
    printable(&format!("{kind} \"{}\"{}", problem.rule_name(rule), super::place(problem.rule_origin(rule))))
}

/// A constraint of `statement` on arguments, such as `self.arg1 = w.arg2` or `w.arg1 != Dock`.
pub fn describe_constraint(
    problem: &Problem,
    trigger: Option<Target>,
    statement: &Statement,
    constraint: &Constraint<Subject>,
) -> String {
    let target = |argument: &Argument<Subject>| match argument.of {
        Subject::Trigger => trigger,
        Subject::Pattern(index) => statement.patterns.get(index).map(|pattern| pattern.target),
    };
    let name = |argument: &Argument<Subject>| match target(argument) {
        Some(Target::Use(..)) => format!("{}.amount", subject_name(statement, argument.of)),
        _ => format!("{}.arg{}", subject_name(statement, argument.of), argument.position + 1),
    };
    let constant = constraint.constant;
    let (left, right) = match constraint.terms.as_slice() {
        [(1, only)] => {
            let domain = target(only).and_then(|target| domain(problem, target, only.position));
            (name(only), domain.map_or_else(|| constant.to_string(), |domain| domain.spell(constant)))
        }
        [(1, left), (-1, right)] | [(-1, right), (1, left)] if constant == 0 => (name(left), name(right)),
        terms => (sum(terms.iter().map(|(factor, argument)| (*factor, name(argument)))), constant.to_string()),
    };
    printable(&format!("{left} {} {right}", constraint.comparison.symbol()))
}

fn domain(problem: &Problem, target: Target, position: usize) -> Option<&Domain> {
    let Target::Value(timeline, value) = target else { return None };
    Some(&problem[*problem[timeline][value].parameters.get(position)?].domain)
}

fn sum(terms: impl Iterator<Item = (i64, String)>) -> String {
    let mut text = String::new();
    for (factor, name) in terms {
        text += match (text.is_empty(), factor < 0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &if factor.unsigned_abs() == 1 { name } else { format!("{} * {name}", factor.unsigned_abs()) };
    }
    if text.is_empty() { "0".to_owned() } else { text }
}

fn subject_name(statement: &Statement, subject: Subject) -> &str {
    match subject {
        Subject::Trigger => "self",
        Subject::Pattern(index) => statement.patterns.get(index).map_or("?", |pattern| &pattern.name),
    }
}
