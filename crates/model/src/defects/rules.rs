//! Defects of facts and synchronizations.

use std::collections::HashSet;

use super::{Check, DefectKind, Part};
use crate::{Effect, Pattern, ResourceKind, RuleId, Statement, Subject, Target, Tie};

impl<'a> Check<'a> {
    pub(super) fn rules(&mut self) {
        let problem = self.problem;
        let (mut facts, mut synchronizations) = (HashSet::new(), HashSet::new());
        for rule in problem.rules() {
            let (noun, names) = match rule {
                RuleId::Fact(_) => ("fact", &mut facts),
                RuleId::Synchronization(_) => ("synchronization", &mut synchronizations),
            };
            let wording = format_args!("{noun} `{}`", problem.rule_name(rule));
            let origin = problem.rule_origin(rule).cloned();
            let part = Part::new(&wording, &origin);
            self.name(&part, problem.rule_name(rule), names);
            let trigger = problem.trigger(rule);
            let trigger_arity = trigger.and_then(|trigger| self.target(&part, trigger));
            if problem.is_assumed(rule) && matches!(trigger, Some(Target::Use(..))) {
                self.report(&part, DefectKind::AssumedOnUse);
            }
            for statement in problem.alternatives(rule) {
                self.statement(&part, rule, trigger_arity, statement);
            }
        }
    }

    /// How many arguments the tokens of `target` have, if it exists.
    fn target(&mut self, part: &Part, target: Target) -> Option<usize> {
        match target {
            Target::Value(timeline, value) => {
                let timeline = self.lookup(part, "timeline", &self.problem.timelines, timeline.0)?;
                Some(self.lookup(part, "value", &timeline.values, value.0)?.parameters.len())
            }
            Target::Use(resource, effect) => {
                let resource = self.lookup(part, "resource", &self.problem.resources, resource.0)?;
                if matches!(resource.kind, ResourceKind::Renewable { .. }) != (effect == Effect::Requirement) {
                    self.report(part, DefectKind::EffectDoesNotFit(effect));
                }
                Some(1)
            }
        }
    }

    fn statement(&mut self, whole: &Part, rule: RuleId, trigger_arity: Option<usize>, statement: &'a Statement) {
        let mut names = HashSet::new();
        let mut arities = Vec::new();
        for pattern in &statement.patterns {
            let wording = format_args!("pattern `{}` of {}", pattern.name, whole.wording);
            let part = Part::new(&wording, &pattern.origin);
            self.name(&part, &pattern.name, &mut names);
            arities.push(self.target(&part, pattern.target));
            self.pattern(&part, rule, pattern);
        }
        for relation in &statement.relations {
            let part = Part::new(whole.wording, &relation.origin);
            self.subject(&part, rule, statement, relation.from);
            self.subject(&part, rule, statement, relation.to);
            relation.bounds.iter().for_each(|bounds| self.interval(&part, bounds));
            let most = relation.kind.bound_count();
            if relation.bounds.len() > most {
                self.report(&part, DefectKind::TooManyBounds { relation: relation.kind.name(), most });
            }
        }
        for (_, argument) in statement.constraints.iter().flat_map(|constraint| &constraint.terms) {
            self.subject(whole, rule, statement, argument.of);
        }
        self.constraints(whole, &statement.constraints, |subject| match subject {
            Subject::Trigger => trigger_arity,
            Subject::Pattern(position) => *arities.get(position)?,
        });
    }

    fn subject(&mut self, part: &Part, rule: RuleId, statement: &'a Statement, subject: Subject) {
        match (subject, rule) {
            (Subject::Trigger, RuleId::Fact(_)) => self.report(part, DefectKind::TriggerInFact),
            (Subject::Trigger, RuleId::Synchronization(_)) => {}
            (Subject::Pattern(position), _) => _ = self.lookup(part, "pattern", &statement.patterns, position),
        }
    }

    fn pattern(&mut self, part: &Part, rule: RuleId, pattern: &Pattern) {
        for window in [&pattern.start, &pattern.end, &pattern.duration] {
            self.interval(part, window);
        }
        if let Some(amount) = pattern.amount.filter(|amount| *amount < 0) {
            self.report(part, DefectKind::NegativeAmount(amount));
        }
        let (is_use, trigger) = (matches!(pattern.target, Target::Use(..)), self.problem.trigger(rule));
        let faults = [
            (pattern.name == "self", DefectKind::ReservedName),
            (!is_use && pattern.amount.is_some(), DefectKind::AmountOnToken),
            (is_use && pattern.tie == Tie::Ordinary, DefectKind::UseNotTied),
            (is_use && matches!(trigger, Some(Target::Use(..))), DefectKind::UseWithinUse),
            (pattern.tie == Tie::Given && trigger.is_some(), DefectKind::GivenOutsideFact),
            (pattern.tie != Tie::Ordinary && self.problem.is_assumed(rule), DefectKind::TiedInAssumption),
        ];
        for (_, kind) in faults.into_iter().filter(|(applies, _)| *applies) {
            self.report(part, kind);
        }
    }
}
