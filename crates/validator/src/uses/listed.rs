//! Checks that the uses which a plan lists are ones that it may have, and that none is missing from an alternative.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::timing::{Choices, Pin, Timings};
use strongline_model::{
    Effect, Moment, Number, Plan, Problem, RuleId, Side, Statement, Subject, Target, TimedUse, TokenId, UseOwner,
};

use super::{Followable, production_rules};

/// The alternative that each firing commits to, and the patterns there that have their use.
type Commitments = BTreeMap<(RuleId, Option<TokenId>), (usize, BTreeSet<usize>)>;

pub fn check_listed(problem: &Problem, plan: &Plan, uses: &[TimedUse]) -> Result<(), String> {
    if uses.is_empty() {
        return Ok(());
    }
    let listing = Listing { problem, plan, timings: Timings::new(problem), followable: Followable::new(problem, plan) };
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
    timings: Timings,
    followable: Followable,
}

impl Listing<'_> {
    fn check(&self, each: &TimedUse, commitments: &mut Commitments) -> Result<(), String> {
        self.problem.resources.get(each.resource.0).ok_or("its resource is not one of the problem's")?;
        self.check_fixed_times(&each.span)?;
        let Some(owner) = each.owner else { return self.check_added(each) };
        let statement = self.statement(owner)?;
        let pattern = statement.patterns.get(owner.pattern).ok_or("its pattern is not one of its rule's")?;
        if pattern.target != Target::Use(each.resource, each.effect) {
            return Err(format!("its pattern {} is for {}", pattern.name, self.problem.target_name(pattern.target)));
        }
        self.check_amount(each, pattern.amount)?;
        self.check_span(each)?;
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

    fn check_amount(&self, each: &TimedUse, stated: Option<i64>) -> Result<(), String> {
        let (amount, range) = (each.amount, self.problem[each.resource].range());
        match stated {
            Some(stated) if stated != amount => Err(format!("its amount is {amount}, but its pattern states {stated}")),
            None if !(0..=range).contains(&amount) => Err(format!("its amount is {amount}, outside [0, {range}]")),
            _ => Ok(()),
        }
    }

    fn check_fixed_times(&self, span: &[Moment; 2]) -> Result<(), String> {
        let is_outside = |time: &Number| time.is_negative() || *time > self.problem.horizon;
        match span.each_ref().map(Moment::as_fixed) {
            [Some(start), Some(end)] if is_outside(start) || is_outside(end) || start > end => {
                Err(format!("[{start}, {end}] is not a stretch of time from 0 to the horizon"))
            }
            [Some(time), None] | [None, Some(time)] if is_outside(time) => {
                Err(format!("{time} is not a time from 0 to the horizon"))
            }
            _ => Ok(()),
        }
    }

    fn check_span(&self, each: &TimedUse) -> Result<(), String> {
        each.span.iter().filter_map(Moment::token).try_for_each(|token| self.value_of(token).map(drop))?;
        let choices = self.timings.of(each.resource, each.owner);
        let is_named = |pin: &Pin, token| match pin.name {
            Some(Subject::Trigger) => each.owner.is_some_and(|owner| owner.trigger == Some(token)),
            _ => self.value_of(token) == Ok(pin.value),
        };
        let may_follow =
            |pin: &Pin, token| is_named(pin, token) && (pin.name.is_some() || self.followable.contains(token));
        if choices.allow(&each.span, may_follow) {
            Ok(())
        } else if choices.allow(&each.span, is_named) {
            Err("it follows a token that counts in no outcome".to_owned())
        } else {
            Err(self.refusal(each, choices))
        }
    }

    /// What the span of `each` should have been.
    fn refusal(&self, each: &TimedUse, choices: &Choices) -> String {
        let anchor = each.owner.and_then(|owner| {
            let statement = &self.problem.alternatives(owner.rule)[owner.alternative];
            Some((statement, statement.anchor(Subject::Pattern(owner.pattern), self.problem.trigger(owner.rule))?))
        });
        let is_loose = Side::BOTH.into_iter().all(|side| choices.is_fixed(side));
        match (anchor, each.owner, each.followed()) {
            (Some((_, Subject::Trigger)), ..) => "it equals its trigger, so it must follow that token".to_owned(),
            (Some((statement, Subject::Pattern(index))), ..) => {
                format!("it must follow a token of {}", self.problem.target_name(statement.patterns[index].target))
            }
            (None, None, Some(_)) => format!(
                "no rule on the productions of {} makes them equal a token of the value it follows",
                self.problem[each.resource].name
            ),
            (None, Some(_), Some(_)) if is_loose => {
                "it equals no token of the value that it follows, so it needs a fixed start and end".to_owned()
            }
            _ => {
                let [start, end] = Side::BOTH.map(|side| self.options(choices, side));
                format!("its relations do not pin it there: its start may be {start}; its end may be {end}")
            }
        }
    }

    fn options(&self, choices: &Choices, side: Side) -> String {
        let pins = choices.pins(side).map(|pin| {
            let token = match pin.name {
                Some(Subject::Trigger) => "its trigger".to_owned(),
                _ => format!("a token of {}", self.problem.target_name(pin.value)),
            };
            let offset = if pin.offset.is_zero() { String::new() } else { format!(" with offset {}", pin.offset) };
            format!(", or the {} of {token}{offset}", if pin.side == Side::Start { "start" } else { "end" })
        });
        BTreeSet::from_iter(pins).into_iter().fold("a number".to_owned(), |all, pin| all + &pin)
    }

    fn check_added(&self, each: &TimedUse) -> Result<(), String> {
        if each.effect != Effect::Production {
            return Err(format!("no rule demands this {}, and a plan may add only productions", each.effect.name()));
        }
        let name = &self.problem[each.resource].name;
        if production_rules(self.problem, each.resource).next().is_none() {
            return Err(format!("a plan may not add productions of {name}, as no synchronization says how they occur"));
        }
        self.check_span(each)?;
        self.check_amount(each, None)
    }
}
