//! The rows of a given plan.

use strongline_model::{Number, Span, TimelineId, Use};
use strongline_smt::{Halt, Linear, Run, Session, Term};

use super::choices::{Choices, UseSlot, UseSpan};
use super::layout::{Candidate, Row, Rows};
use super::requirements::Reading;
use crate::draft::{Claim, Draft, Firing};
use crate::formula::{Formula, Meter};
use crate::task::Task;

/// What may change in a plan whose values and ties stay.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Freedom {
    /// Nothing: every term is a constant.
    None,
    /// Times, arguments and amounts, which the formula's seed has as they were.
    Numbers,
}

impl Freedom {
    fn time(self, time: &Number, formula: &mut Formula) -> Linear {
        let unknown = if self == Self::None { time.into() } else { formula.real("time") };
        formula.seed_with(&unknown, time.clone());
        unknown
    }

    fn whole(self, number: i64, bounds: (i64, i64), formula: &mut Formula) -> Linear {
        let unknown = if self == Self::None { number.into() } else { formula.integer("whole", bounds) };
        formula.seed_with(&unknown, number.into());
        unknown
    }
}

impl<'t> Rows<'t> {
    /// Rows with the values and ties of `draft`. `formula` gains its transitions.
    pub fn of_draft(task: &'t Task<'t>, draft: &Draft, freedom: Freedom, formula: &mut Formula) -> Self {
        let horizon = if freedom == Freedom::None { (&draft.horizon).into() } else { task.horizon(formula) };
        formula.seed_with(&horizon, draft.horizon.clone());
        let rows = task.problem.each_timeline().map(|(id, timeline)| match task.known(id) {
            Some(known) => Row::known(timeline, known),
            None => planned_row(task, draft, id, freedom, formula),
        });
        let rows = rows.collect();
        let mut choices = Choices::default();
        for (&claim, &token) in &draft.ties {
            choices.add_tie(task, claim, token, Term::constant(true));
        }
        for each in draft.uses() {
            let slot = use_slot(task, each, &horizon, freedom, formula);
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
    let mut formula = Formula::default();
    let rows = Rows::of_draft(task, draft, Freedom::None, &mut formula);
    let outcome = rows.any_outcome(&mut formula);
    formula.require(Reading::new(&rows, &outcome, &Meter::new(&run.budget)).assumptions()?);
    let mut session = Session::start(run, task.logic())?;
    formula.load(&mut session);
    Ok(session.solve(&[])?.is_some())
}

fn planned_row(task: &Task, draft: &Draft, id: TimelineId, freedom: Freedom, formula: &mut Formula) -> Row {
    let (timeline, planned) = (&task.problem[id], &draft.plan.timelines[id.0]);
    let starts_late = task.is_inside() && !task.is_overlapping(id);
    let mut row =
        Row::empty(timeline, if starts_late { freedom.time(&planned.start, formula) } else { Linear::default() });
    for token in &planned.tokens {
        let arguments = (token.arguments.iter().zip(&timeline[token.value].parameters))
            .map(|(&argument, &kind)| freedom.whole(argument, task.problem[kind].domain.bounds(), formula))
            .collect();
        let candidate = Candidate { value: token.value, holds: Term::constant(true), arguments };
        let start = token.commanded_start.as_ref().map(|time| freedom.time(time, formula));
        let end = token.commanded_end.as_ref().map(|time| freedom.time(time, formula));
        row.push(task, id, vec![candidate], start, end, formula);
    }
    row
}

fn use_slot(task: &Task, each: &Use, horizon: &Linear, freedom: Freedom, formula: &mut Formula) -> UseSlot {
    let owner = each.owner.map(|owner| Claim {
        rule: task.rules.partition_point(|rule| rule.id < owner.rule),
        firing: owner.trigger.map_or(Firing::Always, Firing::Token),
        alternative: owner.alternative,
        pattern: owner.pattern,
    });
    let amounts = task.amounts(each.resource, owner.and_then(|claim| task.pattern(claim).amount));
    let span = match &each.span {
        Span::Follows(token) => UseSpan::Follows(*token),
        Span::Fixed(start, end) => {
            UseSpan::fixed(freedom.time(start, formula), freedom.time(end, formula), horizon, formula)
        }
    };
    let amount = freedom.whole(each.amount, amounts, formula);
    UseSlot { resource: each.resource, effect: each.effect, present: Term::constant(true), amount, span, owner }
}
