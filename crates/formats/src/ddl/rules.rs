//! From SYNCHRONIZE blocks to synchronizations, and from any body to a statement.

use std::collections::HashMap;

use strongline_model::{Interval, Problem, Statement, Synchronization, Target, Tie};

use super::domain::{Declared, Role};
use super::syntax::{Body, Mention, Path, Rule, SynchronizeBlock, Token, has_tag};
use super::types::check_marks;
use crate::names::{Name, nearest};
use crate::reporter::Reporter;
use crate::resolve::{Call, Catalog, Component, PatternSyntax, StatementSyntax};

const RULE_TAGS: [(&str, ()); 2] = [("assumed", ()), ("never", ())];

/// The name of a synchronization whose rules have no `AS`.
pub(super) fn default_name(component: &str, value: &str, assumed: bool) -> String {
    format!("{component}.{value}{}", if assumed { " (assumed)" } else { "" })
}

/// The names of the component, and of the value or effect.
pub(super) fn target_names(problem: &Problem, target: Target) -> (&str, String) {
    match target {
        Target::Value(timeline, value) => (&problem[timeline].name, problem[timeline][value].name.clone()),
        Target::Use(resource, effect) => (&problem[resource].name, effect.name().to_uppercase()),
    }
}

impl Declared<'_> {
    /// Rules with one trigger and one name are the alternatives of one synchronization.
    pub fn synchronizations(&self, blocks: &[SynchronizeBlock], reporter: &mut Reporter) -> Vec<Synchronization> {
        let mut merged: Vec<Synchronization> = Vec::new();
        let mut positions = HashMap::new();
        for block in blocks {
            let Some(component) = self.component(&block.path, reporter) else { continue };
            for rule in &block.rules {
                let Some(mut read) = self.rule(component, rule, reporter) else { continue };
                let position =
                    *positions.entry((read.trigger, read.assumed, read.name.clone())).or_insert(merged.len());
                match merged.get_mut(position) {
                    Some(earlier) => earlier.alternatives.append(&mut read.alternatives),
                    None => merged.push(read),
                }
            }
        }
        merged
    }

    fn rule(&self, component: Component, rule: &Rule, reporter: &mut Reporter) -> Option<Synchronization> {
        let Mention { tags, name: value, .. } = &rule.trigger;
        let (assumed, never) = (has_tag(tags, "assumed"), has_tag(tags, "never"));
        let (of_rule, marks): (Vec<_>, Vec<_>) =
            tags.iter().partition(|tag| nearest(&tag.text, RULE_TAGS.iter().map(|(word, _)| *word)).is_some());
        of_rule.into_iter().for_each(|tag| _ = tag.choose("a tag of a rule", &RULE_TAGS, reporter));
        let trigger = self.call(component, &rule.trigger, marks, reporter)?;
        let patterns = rule.body.tokens.iter().map(|token| self.target(token, reporter)).collect();
        let statement = self.statement(&rule.body, patterns, Some(&trigger), reporter)?;
        if never && statement != (Statement { origin: statement.origin.clone(), ..Statement::default() }) {
            reporter
                .error(&value.origin, "a rule tagged `never` forbids its value, and has nothing else")
                .help("empty its body");
        }
        let (component_name, value_name) = target_names(&self.catalog.problem, trigger.target);
        let unnamed = default_name(component_name, &value_name, assumed);
        if !assumed && matches!(component, Component::Timeline(id) if self.roles[id.0] == Role::Observed) {
            let message = format!("the rule on `{unnamed}` is dropped, as its timeline is observed");
            reporter
                .warning(&value.origin, message)
                .help("tag the rule `<assumed>` if it says what the environment does");
            return None;
        }
        Some(Synchronization {
            name: rule.name.as_ref().map_or(unnamed, |name| name.text.clone()),
            trigger: trigger.target,
            assumed,
            alternatives: if never { Vec::new() } else { vec![statement] },
            origin: Some(value.origin.clone()),
        })
    }

    fn target(&self, token: &Token, reporter: &mut Reporter) -> PatternSyntax {
        let ties = [("!", Tie::Exclusive), ("?", Tie::Ordinary)];
        let tie = token.tags.iter().filter_map(|tag| tag.choose_tag("a tag of a rule's target", &ties, reporter)).max();
        if has_tag(&token.tags, "!") && has_tag(&token.tags, "?") {
            reporter
                .error(&token.label.origin, "a target cannot be both new, `!`, and reused, `?`")
                .help("keep one of the two");
        }
        if token.reward.is_some() {
            let help = "only a token of the problem, or a FACT block, can be optional";
            reporter.error(&token.label.origin, "the target of a rule takes no reward").help(help);
        }
        let mut pattern = self.pattern(token, tie.unwrap_or(Tie::Ordinary), reporter);
        if let Some((keyword, _)) = token.windows.as_ref().filter(|(keyword, _)| keyword.is("AT")) {
            let message = "`AT` has no effect on the target of a rule, as in PLATINUm";
            reporter.warning(&keyword.origin, message).help("write `WITHIN` for windows that apply");
            pattern.windows = [Interval::ALL; 3];
        }
        pattern
    }

    pub fn pattern(&self, token: &Token, tie: Tie, reporter: &mut Reporter) -> PatternSyntax {
        let component = self.component(&token.path, reporter);
        let call = component.and_then(|component| self.call(component, &token.value, &token.value.tags, reporter));
        PatternSyntax {
            label: token.label.clone(),
            call: call.ok_or_else(|| token.value.arguments.clone()),
            windows: token.windows.as_ref().map_or([Interval::ALL; 3], |(_, windows)| windows.clone()),
            tie,
            reward: None,
        }
    }

    pub fn statement(
        &self,
        body: &Body,
        patterns: Vec<PatternSyntax>,
        trigger: Option<&Call>,
        reporter: &mut Reporter,
    ) -> Option<Statement> {
        let (relations, constraints) = (body.relations.clone(), body.constraints.clone());
        let syntax = StatementSyntax { patterns, relations, constraints, origin: body.origin.clone() };
        let mut statement = syntax.resolve(&self.catalog, trigger, reporter)?;
        // Plain DDL may use `self` as a label, and the model keeps that name for the trigger.
        if let Some(pattern) = statement.patterns.iter_mut().find(|pattern| pattern.name == "self") {
            pattern.name.push('\'');
        }
        Some(statement)
    }

    fn component(&self, Path { component, timeline }: &Path, reporter: &mut Reporter) -> Option<Component> {
        let found = self.catalog.components.find(component, reporter)?;
        if let Some(declared) = self.timeline_names.get(component.text.as_str()).filter(|name| **name != timeline.text)
        {
            let message =
                format!("`{}` has no timeline `{}`, so this is read as `{declared}`", component.text, timeline.text);
            reporter.warning(&timeline.origin, message).help(format!("write `{}.{declared}`", component.text));
        }
        Some(found)
    }

    fn call<'m>(
        &self,
        component: Component,
        mention: &Mention,
        marks: impl IntoIterator<Item = &'m Name>,
        reporter: &mut Reporter,
    ) -> Option<Call> {
        let (target, value) = match component {
            Component::Timeline(timeline) => {
                let value = self.catalog.value(timeline, &mention.name, reporter)?;
                (Target::Value(timeline, value), Some(&self.catalog.problem[timeline][value]))
            }
            Component::Resource(resource) => (Target::Use(resource, Catalog::effect(&mention.name, reporter)?), None),
            Component::Faulty => return None,
        };
        check_marks(marks, value, reporter);
        Some(Call { target, name: mention.name.clone(), arguments: Some(mention.arguments.clone()) })
    }
}
