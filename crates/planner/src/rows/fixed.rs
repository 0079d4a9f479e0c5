//! The rows of a given plan.

use std::collections::HashSet;

use strongline_model::{Interval, Number, Side, Subject, Target, TimedUse, TimelineId, TokenId};
use strongline_schedule::{Effort, Model, Search};
use strongline_smt::{Halt, Linear, Run, Term};

use super::choices::{Choices, UseSlot};
use super::layout::{Candidate, Row, Rows};
use super::requirements::Reading;
use super::spans::{UseSpan, UseTime, keep_within};
use crate::draft::{Claim, Draft, Firing};
use crate::formula::Meter;
use crate::task::Task;

/// What may change in a plan whose values and ties stay. The model's hints have it all as it was.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Freedom<'a> {
    /// Nothing: every term is a constant.
    None,
    /// The commanded ends of some tokens, and the arguments of some.
    Of { ends: &'a HashSet<TokenId>, arguments: &'a HashSet<TokenId> },
    /// All times.
    Times,
    /// All times, arguments and amounts.
    Numbers,
}

impl Freedom<'_> {
    /// That of the end of `token`, and that of its arguments.
    fn of_token(self, token: TokenId) -> [Self; 2] {
        let Self::Of { ends, arguments } = self else { return [self; 2] };
        [ends, arguments].map(|free| if free.contains(&token) { Self::Numbers } else { Self::None })
    }

    fn has_times(self) -> bool {
        matches!(self, Self::Times | Self::Numbers)
    }

    fn time(self, time: &Number, model: &mut Model) -> Linear {
        let unknown = if self.has_times() { model.time("time", &Interval::NON_NEGATIVE) } else { time.into() };
        model.hint(&unknown, time);
        unknown
    }

    fn whole(self, number: i64, bounds: (i64, i64), model: &mut Model) -> Linear {
        let unknown = if self == Self::Numbers { model.integer("whole", bounds) } else { number.into() };
        model.hint(&unknown, &number.into());
        unknown
    }
}

impl<'t> Rows<'t> {
    /// Rows with the values and ties of `draft`. `model` gains its transitions.
    pub fn of_draft(task: &'t Task<'t>, draft: &Draft, freedom: Freedom, model: &mut Model) -> Self {
        let horizon = if freedom.has_times() { task.horizon(model) } else { (&draft.horizon).into() };
        model.hint(&horizon, &draft.horizon);
        let rows = task.problem.each_timeline().map(|(id, _)| match task.known(id) {
            Some(known) => Row::known(task, id, known),
            None => planned_row(task, draft, id, freedom, model),
        });
        let rows = rows.collect();
        let mut choices = Choices::default();
        for (&claim, &token) in &draft.ties {
            choices.add_tie(task, claim, token, Term::constant(true));
        }
        for each in &draft.uses {
            let slot = use_slot(task, draft, each, &horizon, freedom, model);
            if let Some(claim) = slot.owner {
                choices.commitments.insert((claim.rule, claim.firing, claim.alternative), Term::constant(true));
            }
            choices.add_use(task, slot);
        }
        Self { task, horizon, rows, choices }
    }
}

/// Whether the assumed synchronizations leave `draft` any outcome.
pub fn has_outcome(task: &Task, draft: &Draft, run: &Run) -> Result<bool, Halt> {
    if !task.problem.has_assumptions() {
        return Ok(true);
    }
    let mut model = Model::default();
    let rows = Rows::of_draft(task, draft, Freedom::None, &mut model);
    let outcome = rows.any_outcome(&mut model);
    model.require(Reading::new(&rows, &outcome, &Meter::new(&run.budget)).assumptions()?);
    let outcome = Search::new(run, task.logic().integers).solve(&mut model, &[], Effort::UNLIMITED)?;
    Ok(outcome.solution().is_some())
}

fn planned_row(task: &Task, draft: &Draft, id: TimelineId, freedom: Freedom, model: &mut Model) -> Row {
    let (timeline, planned) = (&task.problem[id], &draft.plan.timelines[id.0]);
    let starts_late = task.is_inside() && !task.is_overlapping(id);
    let mut row =
        Row::empty(timeline, if starts_late { freedom.time(&planned.start, model) } else { Linear::default() });
    for (position, token) in planned.tokens.iter().enumerate() {
        let [of_end, of_arguments] = freedom.of_token(TokenId { timeline: id, position });
        let arguments = (token.arguments.iter().zip(&timeline[token.value].parameters))
            .map(|(&argument, &kind)| of_arguments.whole(argument, task.problem[kind].domain.bounds(), model))
            .collect();
        let candidate = Candidate { value: token.value, holds: Term::constant(true), arguments };
        let start = token.commanded_start.as_ref().map(|time| freedom.time(time, model));
        let end = token.commanded_end.as_ref().map(|time| of_end.time(time, model));
        row.push(task, id, vec![candidate], start, end, model);
    }
    row
}

fn use_slot(
    task: &Task,
    draft: &Draft,
    each: &TimedUse,
    horizon: &Linear,
    freedom: Freedom,
    model: &mut Model,
) -> UseSlot {
    let owner = each.owner.map(|owner| Claim {
        rule: task.rules.partition_point(|rule| rule.id < owner.rule),
        firing: owner.trigger.map_or(Firing::Always, Firing::Token),
        alternative: owner.alternative,
        pattern: owner.pattern,
    });
    let amounts = task.amounts(each.resource, owner.and_then(|claim| task.pattern(claim).amount));
    let times = each.span.each_ref().map(|moment| match moment.as_fixed() {
        Some(time) => UseTime::Fixed(freedom.time(time, model)),
        None => UseTime::Pinned(moment.clone()),
    });
    let by_rule = Side::BOTH.into_iter().zip(&each.span).filter_map(|(side, moment)| {
        let (token, at) = moment.point?;
        let tokens =
            task.known(token.timeline).map_or(&draft.plan.timelines[token.timeline.0].tokens, |known| &known.tokens);
        let own = (Target::Value(token.timeline, tokens[token.position].value), at, &moment.offset);
        let is_trigger = each.owner.is_some_and(|owner| owner.trigger == Some(token));
        let mut pins = task.timings.of(each.resource, each.owner).pins(side);
        let is_named = pins.any(|pin| {
            pin.name.is_some_and(|name| name != Subject::Trigger || is_trigger)
                && (pin.value, pin.side, &pin.offset) == own
        });
        (!is_named).then_some(token)
    });
    let span = UseSpan { times, by_rule: by_rule.collect() };
    keep_within(span.fixed_times(), horizon, model);
    let amount = freedom.whole(each.amount, amounts, model);
    UseSlot { resource: each.resource, effect: each.effect, present: Term::constant(true), amount, span, owner }
}
