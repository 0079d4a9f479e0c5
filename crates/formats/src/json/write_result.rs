//! Writes a verdict as JSON.

use serde_json::{Map, Value};
use strongline_model::{
    FullPlan, Moment, Plan, Problem, Request, RuleId, Side, Span, TimedUse, TimelineId, TokenId, UseOwner, Verdict,
};

use super::document::{Argument, Bounds, Exact, result as document};
use super::{RESULT_FORMAT, layout};

/// The keys of the format itself.
pub(super) const RESULT_KEYS: &[&str] =
    &["format", "verdict", "reason", "horizon", "boundary", "timelines", "commands", "uses"];

/// The result document for `verdict`, which must be one for `problem`. Its `horizon` and `boundary` are
/// those of `problem`.
///
/// `sections`, such as `statistics` or `optimum`, follow the keys of the format, and never replace one.
pub fn write_result(problem: &Problem, verdict: &Verdict, sections: &[(&str, Value)]) -> String {
    let plan = if let Verdict::Plan(plan) = verdict { Some(FullPlan::from(plan.clone())) } else { None };
    write(problem, verdict, plan.as_ref(), sections)
}

/// [`write_result`], for a plan with any kind of use.
pub fn write_full_plan(problem: &Problem, plan: &FullPlan, sections: &[(&str, Value)]) -> String {
    write(problem, &Verdict::Plan(Plan::default()), Some(plan), sections)
}

/// [`write_full_plan`], for a plan of a request [without](Request::without) some goals. The document lists them.
pub fn write_plan_for(kept: &Request, plan: &FullPlan, sections: &[(&str, Value)]) -> String {
    let names = kept.dropped().iter().map(|goal| goal.name.as_str());
    let sections = sections.iter().filter(|(key, _)| *key != "dropped").cloned();
    write_full_plan(kept.problem(), plan, &Vec::from_iter([("dropped", names.collect())].into_iter().chain(sections)))
}

/// Only the kind of `verdict` is read, and its limit.
fn write(problem: &Problem, verdict: &Verdict, plan: Option<&FullPlan>, sections: &[(&str, Value)]) -> String {
    let plan = plan.map(|plan| Writer { problem, plan });
    let sections = sections.iter().filter(|(key, _)| !RESULT_KEYS.contains(key));
    layout::to_text(&document::Result {
        format: RESULT_FORMAT,
        verdict: verdict.name(),
        reason: if let Verdict::Unknown(limit) = verdict { Some(limit.to_string()) } else { None },
        horizon: Some(Exact(problem.horizon.clone())),
        boundary: Some(problem.boundary.name()),
        timelines: plan.map(|writer| problem.each_timeline().map(|(id, _)| writer.timeline(id)).collect()),
        commands: plan.map(Writer::commands),
        uses: plan.and_then(Writer::uses),
        sections: sections.map(|(key, section)| ((*key).to_owned(), section.clone())).collect::<Map<_, _>>(),
    })
}

/// Any JSON value, laid out as the documents are and safe to print on a terminal.
pub fn write_json(value: &Value) -> String {
    layout::to_text(value)
}

pub(super) fn command_name(side: Side) -> &'static str {
    if side == Side::Start { "start" } else { "end" }
}

#[derive(Clone, Copy)]
struct Writer<'a> {
    problem: &'a Problem,
    plan: &'a FullPlan,
}

impl Writer<'_> {
    fn value(self, id: TokenId) -> (String, Vec<Argument>) {
        let value = &self.problem[id.timeline][self.plan[id].value];
        (value.name.clone(), Argument::constants(self.problem, &value.parameters, &self.plan[id].arguments))
    }

    fn timeline(self, timeline: TimelineId) -> document::Timeline {
        let row = &self.plan.timelines[timeline.0];
        let windows = self.plan.windows(self.problem, timeline);
        let tokens = row.tokens.iter().zip(windows).enumerate().map(|(position, (token, windows))| {
            let (value, arguments) = self.value(TokenId { timeline, position });
            document::Token {
                value,
                arguments,
                start: Bounds::of(&windows.start),
                end: Bounds::of(&windows.end),
                commanded_start: token.commanded_start.clone().map(Exact),
                commanded_end: token.commanded_end.clone().map(Exact),
            }
        });
        document::Timeline {
            name: self.problem[timeline].name.clone(),
            start: Exact(row.start.clone()),
            tokens: tokens.collect(),
        }
    }

    fn commands(self) -> Vec<document::Command> {
        let commands = self.plan.commands(self.problem).into_iter().map(|command| {
            let (value, arguments) = self.value(command.token);
            document::Command {
                time: Exact(command.time),
                timeline: self.problem[command.token.timeline].name.clone(),
                value,
                arguments,
                command: command_name(command.side),
            }
        });
        commands.collect()
    }

    fn uses(self) -> Option<Vec<document::Use>> {
        let uses = self.plan.timed_uses().filter(|_| !self.problem.resources.is_empty())?;
        Some(uses.iter().map(|usage| self.usage(usage)).collect())
    }

    fn usage(self, usage: &TimedUse) -> document::Use {
        let (follows, fixed, [from, until]) = match usage.to_use().map(|plain| plain.span) {
            Some(Span::Follows(token)) => (Some(self.place(token)), None, [None, None]),
            Some(Span::Fixed(start, end)) => (None, Some([start, end].map(Exact)), [None, None]),
            None => (None, None, usage.span.each_ref().map(|moment| Some(self.moment(moment)))),
        };
        document::Use {
            resource: self.problem[usage.resource].name.clone(),
            effect: usage.effect.name(),
            amount: usage.amount,
            follows,
            fixed,
            from,
            until,
            owner: usage.owner.map(|owner| self.owner(owner)),
        }
    }

    fn moment(self, moment: &Moment) -> document::Moment {
        let offset = Exact(moment.offset.clone());
        let Some((token, side)) = moment.point else { return document::Moment::Fixed(offset) };
        document::Moment::Pinned(document::TokenPoint {
            timeline: self.problem[token.timeline].name.clone(),
            token: token.position,
            side: command_name(side),
            offset: (!moment.offset.is_zero()).then_some(offset),
        })
    }

    fn place(self, token: TokenId) -> document::TokenPlace {
        document::TokenPlace { timeline: self.problem[token.timeline].name.clone(), token: token.position }
    }

    fn owner(self, UseOwner { rule, trigger, alternative, pattern }: UseOwner) -> document::Owner {
        let (name, is_fact) = (self.problem.rule_name(rule), matches!(rule, RuleId::Fact(_)));
        document::Owner {
            fact: is_fact.then(|| name.to_owned()),
            synchronization: (!is_fact).then(|| name.to_owned()),
            trigger: trigger.map(|token| self.place(token)),
            alternative: (!is_fact).then_some(alternative),
            pattern: self.problem.alternatives(rule)[alternative].patterns[pattern].name.clone(),
        }
    }
}
