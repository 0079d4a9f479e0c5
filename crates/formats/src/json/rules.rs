//! Reads the facts and synchronizations of a JSON problem.

use std::collections::HashSet;

use strongline_model::{Fact, Interval, Number, RelationKind, Synchronization, Target, Tie};

use super::fields::Fields;
use super::tree::Node;
use crate::names::{Name, check_name};
use crate::reporter::Reporter;
use crate::resolve::{Call, Catalog, PatternSyntax, RelationSyntax, StatementSyntax};
use crate::rewards::{self, Rewards};

pub(super) fn synchronizations(nodes: &[Node], catalog: &Catalog, reporter: &mut Reporter) -> Vec<Synchronization> {
    let mut taken = HashSet::new();
    let read = |(position, node): (usize, &Node)| {
        let fields = node.object("a synchronization", &["name", "when", "assumed", "any"], reporter)?;
        let name = rule_name(&fields, "synchronization", position, &mut taken, reporter);
        let keys = &["timeline", "value", "arguments", "resource", "effect", "amount"];
        let when = fields.required("when", reporter).and_then(|when| when.object("a trigger", keys, reporter));
        let trigger = when.and_then(|when| call(&when, catalog, reporter));
        let alternatives = fields.required_list("any", reporter).iter().filter_map(|node| {
            let fields = node.object("a statement", &["tokens", "relations", "where"], reporter)?;
            let syntax = statement(&fields, catalog, reporter)?;
            for pattern in syntax.patterns.iter().filter(|pattern| pattern.reward.is_some()) {
                let help = "only a fact, or a pattern of one, can be optional";
                reporter.error(&pattern.label.origin, "a pattern of a rule takes no reward").help(help);
            }
            syntax.resolve(catalog, Some(trigger.as_ref()?), reporter)
        });
        let (alternatives, assumed) = (alternatives.collect(), fields.flag("assumed", reporter));
        Some(Synchronization {
            name,
            trigger: trigger?.target,
            assumed,
            alternatives,
            origin: Some(node.origin.clone()),
        })
    };
    nodes.iter().enumerate().filter_map(read).collect()
}

pub(super) fn facts(nodes: &[Node], catalog: &Catalog, rewards: &mut Rewards, reporter: &mut Reporter) -> Vec<Fact> {
    let mut taken = HashSet::new();
    let read = |(position, node): (usize, &Node)| {
        let fields = node.object("a fact", &["name", "reward", "tokens", "relations", "where"], reporter)?;
        let name = rule_name(&fields, "fact", position, &mut taken, reporter);
        reward(&fields, reporter).into_iter().for_each(|reward| rewards.add(&name, None, reward));
        let syntax = statement(&fields, catalog, reporter)?;
        for pattern in &syntax.patterns {
            pattern.reward.iter().for_each(|reward| rewards.add(&name, Some(&pattern.label.text), reward.clone()));
        }
        let statement = syntax.resolve(catalog, None, reporter)?;
        Some(Fact { name, statement, origin: Some(node.origin.clone()) })
    };
    nodes.iter().enumerate().filter_map(read).collect()
}

fn reward(fields: &Fields, reporter: &mut Reporter) -> Option<Number> {
    let node = fields.get("reward")?;
    rewards::positive(node.number(reporter)?, &node.origin, reporter)
}

/// The name written, or one from the position. Nothing refers to a rule, so a repeated name is only set apart.
fn rule_name(
    fields: &Fields,
    noun: &str,
    position: usize,
    taken: &mut HashSet<String>,
    reporter: &mut Reporter,
) -> String {
    let written =
        fields.get("name").and_then(|node| node.name(reporter)).filter(|name| check_name(name, reporter).is_some());
    let mut name = written.as_ref().map_or_else(|| format!("{noun}-{}", position + 1), |name| name.text.clone());
    while taken.contains(&name) {
        name = format!("{name}-{}", position + 1);
    }
    if let Some(written) = written.filter(|written| written.text != name) {
        let message = format!("another {noun} is named `{}`, so reports call this one `{name}`", written.text);
        reporter.warning(&written.origin, message).help("give each a name of its own");
    }
    taken.insert(name.clone());
    name
}

fn statement(fields: &Fields, catalog: &Catalog, reporter: &mut Reporter) -> Option<StatementSyntax> {
    let tokens = fields.required("tokens", reporter)?.entries("named patterns", reporter)?;
    Some(StatementSyntax {
        patterns: tokens.iter().map(|(label, node)| pattern(label, node, catalog, reporter)).collect(),
        relations: fields.list("relations", reporter).iter().filter_map(|node| relation(node, reporter)).collect(),
        constraints: fields.constraints(reporter),
        origin: fields.origin.clone(),
    })
}

fn pattern(label: &Name, node: &Node, catalog: &Catalog, reporter: &mut Reporter) -> PatternSyntax {
    const KEYS: &[&str] = &[
        "timeline",
        "value",
        "arguments",
        "resource",
        "effect",
        "amount",
        "start",
        "end",
        "duration",
        "exclusive",
        "given",
        "reward",
    ];
    let label = label.clone();
    let Some(fields) = node.object("a pattern", KEYS, reporter) else {
        return PatternSyntax {
            label,
            call: Err(Vec::new()),
            windows: [Interval::ALL; 3],
            tie: Tie::Ordinary,
            reward: None,
        };
    };
    let tie = match (fields.flag("given", reporter), fields.flag("exclusive", reporter)) {
        (true, _) => Tie::Given,
        (false, true) => Tie::Exclusive,
        (false, false) => Tie::Ordinary,
    };
    let call =
        call(&fields, catalog, reporter).ok_or_else(|| fields.arguments("arguments", reporter).unwrap_or_default());
    let windows = ["start", "end", "duration"].map(|key| fields.window(key, reporter));
    PatternSyntax { label, call, windows, tie, reward: reward(&fields, reporter) }
}

fn call(fields: &Fields, catalog: &Catalog, reporter: &mut Reporter) -> Option<Call> {
    if let Some(resource) = fields.get("resource") {
        fields.refuse(&["timeline", "value", "arguments"], "resource", reporter);
        let (resource, name) =
            (catalog.resource(&resource.name(reporter)?, reporter), fields.name("effect", reporter)?);
        let arguments = fields.get("amount").map(|amount| vec![amount.argument(reporter).into_iter().collect()]);
        return Some(Call { target: Target::Use(resource?, Catalog::effect(&name, reporter)?), name, arguments });
    }
    let (timeline, name) = (fields.name("timeline", reporter), fields.name("value", reporter));
    let (timeline, name) = (catalog.timeline(&timeline?, reporter)?, name?);
    fields.refuse(&["effect", "amount"], "timeline", reporter);
    let target = Target::Value(timeline, catalog.value(timeline, &name, reporter)?);
    Some(Call { target, name, arguments: fields.arguments("arguments", reporter) })
}

fn relation(node: &Node, reporter: &mut Reporter) -> Option<RelationSyntax> {
    let fields = node.object("a relation", &["from", "is", "to", "bounds"], reporter)?;
    let [from, kind, to] = ["from", "is", "to"].map(|key| fields.name(key, reporter));
    let bounds = fields.list("bounds", reporter);
    let bounds = match bounds.first() {
        Some(first) if !matches!(first.content, super::tree::Content::List(_)) => {
            first.mismatch("a list of intervals, such as [[0, 5]]", reporter)?
        }
        _ => bounds.iter().filter_map(|bound| bound.interval(reporter)).collect(),
    };
    let kind = kind?.choose("a relation", &RelationKind::ALL.map(|kind| (kind.name(), kind)), reporter)?;
    Some(RelationSyntax { from: Some(from?), kind, to: Some(to?), bounds, origin: node.origin.clone() })
}
