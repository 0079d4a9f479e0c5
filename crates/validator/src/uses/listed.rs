//! Checks that the uses which a plan lists are ones that it may have, and that none is missing from an alternative.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::{
    Effect, Plan, Problem, RuleId, Span, Statement, Subject, Target, TokenId, TokenWindows, Use, UseOwner,
};

use super::production_rules;

/// The alternative that each firing commits to, and the patterns there that have their use.
type Commitments = BTreeMap<(RuleId, Option<TokenId>), (usize, BTreeSet<usize>)>;

pub fn check_listed(problem: &Problem, plan: &Plan, uses: &[Use]) -> Result<(), String> {
    let windows = problem.each_timeline().map(|(id, _)| plan.windows(problem, id));
    let listing = Listing { problem, plan, windows: if uses.is_empty() { Vec::new() } else { windows.collect() } };
    let mut commitments = Commitments::new();
    for (index, each) in uses.iter().enumerate() {
        listing.check(each, &mut commitments).map_err(|cause| format!("use {}: {cause}", index + 1))?;
    }
    for ((rule, trigger), (alternative, served)) in commitments {
        let mut patterns = problem.alternatives(rule)[alternative].patterns.iter().enumerate();
        let missing = patterns.find(|(index, each)| matches!(each.target, Target::Use(..)) && !served.contains(index));
        if let Some((_, pattern)) = missing {
            let trigger = trigger.map(|id| format!(" for token {} of {}", id.position + 1, problem[id.timeline].name));
            let (rule, trigger) = (problem.rule_name(rule), trigger.unwrap_or_default());
            return Err(format!("{rule}{trigger}: some of its uses are listed, but not {}", pattern.name));
        }
    }
    Ok(())
}

struct Listing<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    /// By timeline and position.
    windows: Vec<Vec<TokenWindows>>,
}

impl Listing<'_> {
    fn check(&self, each: &Use, commitments: &mut Commitments) -> Result<(), String> {
        self.problem.resources.get(each.resource.0).ok_or("its resource is not one of the problem's")?;
        if let Span::Fixed(start, end) = &each.span
            && (start.is_negative() || start > end || *end > self.problem.horizon)
        {
            return Err(format!("[{start}, {end}] is not a stretch of time from 0 to the horizon"));
        }
        let Some(owner) = each.owner else { return self.check_added(each) };
        let statement = self.statement(owner)?;
        let pattern = statement.patterns.get(owner.pattern).ok_or("its pattern is not one of its rule's")?;
        if pattern.target != Target::Use(each.resource, each.effect) {
            return Err(format!("its pattern {} is for {}", pattern.name, self.problem.target_name(pattern.target)));
        }
        self.check_amount(each, pattern.amount)?;
        self.check_span(&each.span, owner, statement)?;
        let (alternative, served) =
            commitments.entry((owner.rule, owner.trigger)).or_insert_with(|| (owner.alternative, BTreeSet::new()));
        if *alternative != owner.alternative {
            return Err("an earlier use commits its trigger to another alternative".to_owned());
        }
        if !served.insert(owner.pattern) {
            return Err(format!("an earlier use already serves {} for its trigger", pattern.name));
        }
        Ok(())
    }

    fn value_of(&self, token: TokenId) -> Result<Target, String> {
        let found = self.plan.timelines.get(token.timeline.0).and_then(|row| row.tokens.get(token.position));
        Ok(Target::Value(token.timeline, found.ok_or("it names a token that is not in the plan")?.value))
    }

    fn statement(&self, owner: UseOwner) -> Result<&Statement, String> {
        let known = match owner.rule {
            RuleId::Fact(index) => index < self.problem.facts.len(),
            RuleId::Synchronization(index) => index < self.problem.synchronizations.len(),
        };
        if !known {
            return Err("its rule is not one of the problem's".to_owned());
        }
        if owner.trigger.map(|token| self.value_of(token)).transpose()? != self.problem.trigger(owner.rule) {
            return Err(format!("its trigger is not one that fires {}", self.problem.rule_name(owner.rule)));
        }
        let statement = self.problem.alternatives(owner.rule).get(owner.alternative);
        statement.ok_or_else(|| "its alternative is not one of its rule's".to_owned())
    }

    fn check_amount(&self, each: &Use, stated: Option<i64>) -> Result<(), String> {
        let (amount, range) = (each.amount, self.problem[each.resource].range());
        match stated {
            Some(stated) if stated != amount => Err(format!("its amount is {amount}, but its pattern states {stated}")),
            None if !(0..=range).contains(&amount) => Err(format!("its amount is {amount}, outside [0, {range}]")),
            _ => Ok(()),
        }
    }

    fn check_span(&self, span: &Span, owner: UseOwner, statement: &Statement) -> Result<(), String> {
        match (statement.anchor(Subject::Pattern(owner.pattern), self.problem.trigger(owner.rule)), span) {
            (None, Span::Fixed(..)) => Ok(()),
            (None, Span::Follows(token)) => {
                let anchors = self.problem.anchors_by_rules(statement, owner.pattern);
                let refusal = "it equals no token of the value that it follows, so it needs a fixed start and end";
                if anchors.contains(&self.value_of(*token)?) {
                    self.check_may_count(*token)
                } else {
                    Err(refusal.to_owned())
                }
            }
            (Some(Subject::Trigger), Span::Follows(token)) if Some(*token) == owner.trigger => Ok(()),
            (Some(Subject::Trigger), _) => Err("it equals its trigger, so it must follow that token".to_owned()),
            (Some(Subject::Pattern(index)), _) => {
                let target = statement.patterns[index].target;
                match span {
                    Span::Follows(token) if self.value_of(*token)? == target => Ok(()),
                    _ => Err(format!("it must follow a token of {}", self.problem.target_name(target))),
                }
            }
        }
    }

    /// Else a use could escape the horizon on a token that no rule can see.
    fn check_may_count(&self, token: TokenId) -> Result<(), String> {
        let TokenWindows { start, end } = &self.windows[token.timeline.0][token.position];
        let may_count = self.problem.boundary.counts(&start.least(), &end.least(), &self.problem.horizon);
        if may_count { Ok(()) } else { Err("it follows a token that counts in no outcome".to_owned()) }
    }

    fn check_added(&self, each: &Use) -> Result<(), String> {
        if each.effect != Effect::Production {
            return Err(format!("no rule demands this {}, and a plan may add only productions", each.effect.name()));
        }
        let name = &self.problem[each.resource].name;
        if production_rules(self.problem, each.resource).next().is_none() {
            return Err(format!("a plan may not add productions of {name}, as no synchronization says how they occur"));
        }
        if let Span::Follows(token) = each.span {
            let anchors = self.problem.anchors_of_trigger(Target::Use(each.resource, each.effect));
            if !anchors.contains(&self.value_of(token)?) {
                return Err(format!(
                    "no rule on the productions of {name} makes them equal a token of the value it follows"
                ));
            }
            self.check_may_count(token)?;
        }
        self.check_amount(each, None)
    }
}
