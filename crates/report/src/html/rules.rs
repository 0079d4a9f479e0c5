//! The rules as the page reads them. `page/types.js` describes each field.

use itertools::Itertools;
use serde_json::{Map, Value, json};
use strongline_model::{
    Constraint, Difference, Interval, Pattern, Point, Problem, Relation, RuleId, Side, Statement, Subject, Target, Tie,
};
use strongline_validator::{Member, TiedToken};

use super::data::{Members, bounds, target};
use crate::escape::printable;
use crate::scene::Scene;
use crate::wording::{cite_rule, describe_rule_in_lines, side_name};

pub(super) fn rule(problem: &Problem, rule: RuleId) -> Value {
    json!({
        "name": cite_rule(problem, rule),
        "text": describe_rule_in_lines(problem, rule).join("\n"),
        "assumed": problem.is_assumed(rule),
        "trigger": problem.trigger(rule).map(target),
        "alternatives": problem.alternatives(rule).iter().map(|each| statement(each, problem.trigger(rule))).collect_vec(),
    })
}

/// The use, or the tied token, that the plan gives each pattern that has one.
pub(super) fn claims(scene: &Scene, members: &Members, ties: &[TiedToken]) -> Map<String, Value> {
    let uses = scene.uses.iter().enumerate().filter_map(|(index, used)| {
        let owner = used.owner?;
        Some((owner.rule, owner.trigger.map(Member::Token), owner.alternative, owner.pattern, Member::Use(index)))
    });
    let ties = ties.iter().map(|tie| (tie.rule, tie.trigger, tie.alternative, tie.pattern, Member::Token(tie.token)));
    let claims = uses.chain(ties).map(|(rule, trigger, alternative, pattern, member)| {
        let rule = match rule {
            RuleId::Fact(index) => index,
            RuleId::Synchronization(index) => scene.problem.facts.len() + index,
        };
        let trigger = trigger.map(|trigger| members.member(trigger).to_string()).unwrap_or_default();
        (format!("{rule}/{trigger}/{alternative}/{pattern}"), json!(members.member(member)))
    });
    claims.collect()
}

fn statement(statement: &Statement, trigger: Option<Target>) -> Value {
    let [earlier, later] = Side::BOTH.map(|side| Point { of: Subject::Trigger, side });
    let in_order = matches!(trigger, Some(Target::Use(..))).then_some(Difference {
        later,
        earlier,
        bounds: Interval::NON_NEGATIVE,
    });
    let differences = statement.relations.iter().flat_map(Relation::differences).chain(in_order).map(difference);
    json!({
        "patterns": statement.patterns.iter().map(pattern).collect_vec(),
        "conditions": statement.constraints.iter().map(constraint).chain(differences).collect_vec(),
    })
}

fn pattern(pattern: &Pattern) -> Value {
    let kind = match (pattern.target, pattern.tie) {
        (Target::Use(..), _) => "use",
        (_, Tie::Ordinary) => "ordinary",
        (_, Tie::Exclusive) => "exclusive",
        (_, Tie::Given) => "given",
    };
    // A pinned use could otherwise start before 0, or end before it starts.
    let limits = if kind == "use" { Interval::NON_NEGATIVE } else { Interval::ALL };
    json!({
        "name": printable(&pattern.name),
        "target": target(pattern.target),
        "kind": kind,
        "start": bounds(&pattern.start.intersection(&limits)),
        "end": bounds(&pattern.end),
        "duration": bounds(&pattern.duration.intersection(&limits)),
    })
}

fn difference(difference: Difference) -> Value {
    let points = [difference.later, difference.earlier];
    json!({
        "slots": points.map(|point| slot(point.of)),
        "sides": points.map(|point| side_name(point.side)),
        "bounds": bounds(&difference.bounds),
    })
}

fn constraint(constraint: &Constraint<Subject>) -> Value {
    let terms = || constraint.terms.iter();
    json!({
        "slots": terms().map(|(_, argument)| slot(argument.of)).collect_vec(),
        "positions": terms().map(|(_, argument)| argument.position).collect_vec(),
        "factors": terms().map(|(factor, _)| factor.to_string()).collect_vec(),
        "signs": (-1..=1).filter(|sign| constraint.comparison.holds(sign, &0)).collect_vec(),
        "constant": constraint.constant.to_string(),
    })
}

fn slot(subject: Subject) -> usize {
    match subject {
        Subject::Trigger => 0,
        Subject::Pattern(index) => index + 1,
    }
}
