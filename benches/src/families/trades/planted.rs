//! The plan that a problem is drawn around.

use std::collections::HashMap;

use strongline::{
    Effect, Number, Plan, Problem, ResourceId, RuleId, Span, Target, TimelineId, TimelineKind, Token, TokenId, Use,
    UseOwner, ValueId,
};

/// The tokens of each timeline, by name, with their times in the longest outcome.
#[derive(Debug, Default)]
pub(in crate::families) struct Planted(HashMap<String, Vec<Step>>);

/// One token, and the choices that go with it.
#[derive(Debug, Default)]
pub(super) struct Step {
    value: &'static str,
    arguments: Vec<i64>,
    start: i64,
    end: i64,
    /// The alternative of its rule whose uses it has.
    pub(super) alternative: usize,
    /// The amount of those of its uses that state none.
    pub(super) amount: Option<i64>,
    /// A production that the plan adds, and that follows it: the resource and the amount.
    pub(super) production: Option<(String, i64)>,
}

impl Planted {
    /// When the last token of a sequential timeline ends, at the latest.
    pub(super) fn free(&self, timeline: &str) -> i64 {
        self.0.get(timeline).and_then(|steps| steps.last()).map_or(0, |step| step.end)
    }

    /// When the last token of all ends, at the latest.
    pub(super) fn makespan(&self) -> i64 {
        self.0.values().flatten().fold(0, |latest, step| latest.max(step.end))
    }

    /// The position of the timeline that is free first.
    pub(super) fn first_free(&self, timelines: &[String]) -> usize {
        (0..timelines.len()).min_by_key(|&index| self.free(&timelines[index])).expect("there is a timeline")
    }

    /// Adds a token to an overlapping timeline.
    pub(super) fn place(
        &mut self,
        timeline: &str,
        value: &'static str,
        arguments: &[i64],
        (start, end): (i64, i64),
    ) -> &mut Step {
        assert!(start <= end, "{timeline}.{value} would end before it starts");
        let step = Step { value, arguments: arguments.to_vec(), start, end, ..Step::default() };
        self.0.entry(timeline.to_owned()).or_default().push_mut(step)
    }

    /// Appends a token that ends at `end`.
    pub(super) fn until(&mut self, timeline: &str, value: &'static str, arguments: &[i64], end: i64) -> &mut Step {
        self.place(timeline, value, arguments, (self.free(timeline), end))
    }

    /// Appends a token that lasts `longest` at most.
    pub(super) fn lasting(
        &mut self,
        timeline: &str,
        value: &'static str,
        arguments: &[i64],
        longest: i64,
    ) -> &mut Step {
        self.until(timeline, value, arguments, self.free(timeline) + longest)
    }

    /// The plan for `problem`. A rule's uses follow its trigger, and a fact's lie at the start of their windows.
    pub(in crate::families) fn plan(&self, problem: &Problem) -> Plan {
        let mut plan = Plan::empty(problem);
        let mut uses = Vec::new();
        for (index, timeline) in problem.timelines.iter().enumerate() {
            for (position, step) in self.0.get(&timeline.name).into_iter().flatten().enumerate() {
                let value = timeline.values.iter().position(|value| value.name == step.value);
                let value = ValueId(value.expect("the generator declares its values"));
                plan.timelines[index].tokens.push(Token {
                    value,
                    arguments: step.arguments.clone(),
                    commanded_start: (timeline.kind == TimelineKind::Overlapping).then(|| Number::from(step.start)),
                    commanded_end: (!timeline[value].is_uncontrollable()).then(|| Number::from(step.end)),
                });
                uses.extend(step.uses(problem, TokenId { timeline: TimelineId(index), position }, value));
            }
        }
        for rule in problem.rules().filter(|rule| matches!(rule, RuleId::Fact(_))) {
            uses.extend(demanded(problem, rule, None));
        }
        Plan { uses: Some(uses), ..plan }
    }
}

impl Step {
    fn uses(&self, problem: &Problem, id: TokenId, value: ValueId) -> Vec<Use> {
        let fired = problem.rules().filter(|rule| problem.trigger(*rule) == Some(Target::Value(id.timeline, value)));
        let added = self.production.iter().map(|(name, amount)| {
            let resource = problem.resources.iter().position(|resource| resource.name == *name);
            let resource = ResourceId(resource.expect("the generator declares its resources"));
            Use { resource, effect: Effect::Production, amount: *amount, span: Span::Follows(id), owner: None }
        });
        fired.flat_map(|rule| demanded(problem, rule, Some((id, self)))).chain(added).collect()
    }
}

fn demanded(problem: &Problem, rule: RuleId, trigger: Option<(TokenId, &Step)>) -> Vec<Use> {
    let alternative = trigger.map_or(0, |(_, step)| step.alternative);
    let patterns = problem.alternatives(rule)[alternative].patterns.iter().enumerate();
    let uses = patterns.filter_map(|(index, pattern)| {
        let Target::Use(resource, effect) = pattern.target else { return None };
        let amount = pattern.amount.or_else(|| trigger?.1.amount).expect("the generator picks the open amounts");
        let fixed = || Span::Fixed(pattern.start.least(), pattern.end.least());
        let span = trigger.map_or_else(fixed, |(id, _)| Span::Follows(id));
        let owner = UseOwner { rule, trigger: trigger.map(|(id, _)| id), alternative, pattern: index };
        Some(Use { resource, effect, amount, span, owner: Some(owner) })
    });
    uses.collect()
}
