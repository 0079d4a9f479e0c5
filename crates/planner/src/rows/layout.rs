//! The slots of each row, and the window of each end.

use strongline_model::{
    Boundary, Interval, Limit, Neighbour, Number, Problem, Timeline, TimelineId, TokenId, Value, ValueId,
};
use strongline_schedule::Model;
use strongline_smt::{Linear, Literal, Sort, Term};

use super::choices::Choices;
use crate::formula::{Meter, arguments, compare_arguments};
use crate::task::{Known, Task};

/// What the slots leave open.
#[derive(Clone, PartialEq, Eq)]
pub struct Shape {
    /// By timeline. Ignored where the tokens are known.
    pub rows: Vec<RowShape>,
    /// By resource: how many productions the plan may add in one place.
    pub productions: Vec<usize>,
    /// Whether the plan may leave the last slots of a row empty, or add more productions than the shape has.
    pub open_ended: bool,
}

/// What the slots of one row leave open.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct RowShape {
    /// The values that each slot may take.
    pub slots: Vec<Vec<ValueId>>,
    /// Whether a plan could have more tokens than there are slots.
    pub may_overflow: bool,
}

/// A plan whose parts are terms.
pub struct Rows<'t> {
    pub task: &'t Task<'t>,
    pub horizon: Linear,
    pub rows: Vec<Row>,
    pub(super) choices: Choices,
}

pub struct Row {
    pub(super) start: Linear,
    pub(super) slots: Vec<Slot>,
    /// By value: the slots that may take it.
    pub(super) positions: Vec<Vec<usize>>,
    /// There are more tokens than slots. They may then serve any pattern, so that the model is a relaxation.
    pub(super) overflow: Option<Literal>,
}

pub(super) struct Slot {
    pub candidates: Vec<Candidate>,
    pub used: Term,
    pub uncontrollable: Term,
    /// Present on an overlapping timeline.
    pub commanded_start: Option<Linear>,
    /// Present if some candidate has a controllable end.
    pub commanded_end: Option<Linear>,
    pub end: Window,
    /// The same before any widening, where that matters.
    pub stated_end: Option<Window>,
}

/// A value that a slot may take.
pub(super) struct Candidate {
    pub value: ValueId,
    pub holds: Term,
    pub arguments: Vec<Linear>,
}

/// A time in the outcome where all durations are shortest, and in the one where all are longest.
#[derive(Clone)]
pub(super) struct Window {
    pub earliest: Linear,
    pub latest: Linear,
    /// There is no longest outcome, and `latest` is merely a late one.
    pub unbounded: Term,
}

impl Window {
    pub fn at(time: &Linear) -> Self {
        Self { earliest: time.clone(), latest: time.clone(), unbounded: Term::constant(false) }
    }
}

impl Slot {
    pub fn candidate(&self, value: ValueId) -> Option<&Candidate> {
        self.candidates.iter().find(|candidate| candidate.value == value)
    }
}

impl<'t> Rows<'t> {
    /// Rows of the given shape. `model` gains what makes them a plan, but nothing that depends on the outcome.
    pub fn new(task: &'t Task<'t>, shape: &Shape, model: &mut Model, meter: &Meter) -> Result<Self, Limit> {
        let horizon = task.horizon(model);
        let mut rows = Vec::new();
        for ((id, _), row_shape) in task.problem.each_timeline().zip(&shape.rows) {
            rows.push(match task.known(id) {
                Some(known) => Row::known(task, id, known),
                None => Row::open(task, id, row_shape, shape.open_ended, &horizon, model, meter)?,
            });
        }
        let mut rows = Self { task, horizon, rows, choices: Choices::default() };
        rows.choices = Choices::open(&rows, shape, model, meter)?;
        Ok(rows)
    }

    pub(super) fn slot(&self, token: TokenId) -> &Slot {
        &self.rows[token.timeline.0].slots[token.position]
    }

    /// Each slot that may take `value`.
    pub(super) fn tokens_with(
        &self,
        timeline: TimelineId,
        value: ValueId,
    ) -> impl Iterator<Item = (TokenId, &Candidate)> {
        self.rows[timeline.0].positions[value.0].iter().filter_map(move |&position| {
            let token = TokenId { timeline, position };
            Some((token, self.slot(token).candidate(value)?))
        })
    }

    /// Every way in which the plan may have more than there are slots for.
    pub(super) fn overflow_literals(&self) -> impl Iterator<Item = &Literal> {
        let productions = self.choices.overflows.iter().map(|(_, overflow)| overflow);
        self.rows.iter().filter_map(|row| row.overflow.as_ref()).chain(productions)
    }

    pub(super) fn overflows(&self, timeline: TimelineId) -> Term {
        self.rows[timeline.0].overflow.as_ref().map_or(Term::constant(false), Term::from)
    }
}

impl Row {
    pub(super) fn empty(timeline: &Timeline, start: Linear) -> Self {
        Self { start, slots: Vec::new(), positions: vec![Vec::new(); timeline.values.len()], overflow: None }
    }

    pub(super) fn known(task: &Task, id: TimelineId, known: &Known) -> Self {
        let timeline = &task.problem[id];
        let (stated, mut stated_end) = (task.stated.filter(|_| timeline.observations().is_none()), Number::ZERO);
        let mut row = Self::empty(timeline, Linear::default());
        let is_bounded = known.ends.iter().all(|end| end.high.is_some());
        for (position, (token, end)) in known.tokens.iter().zip(&known.ends).enumerate() {
            let arguments = token.arguments.iter().map(|&argument| argument.into()).collect();
            let latest = end.high.clone().filter(|_| is_bounded).unwrap_or_else(|| end.least());
            row.positions[token.value.0].push(position);
            row.slots.push(Slot {
                candidates: vec![Candidate { value: token.value, holds: Term::constant(true), arguments }],
                used: Term::constant(true),
                uncontrollable: Term::constant(true),
                commanded_start: None,
                commanded_end: None,
                stated_end: stated.map(|stated| {
                    stated_end += &stated[id][token.value].duration.least();
                    Window::at(&(&stated_end).into())
                }),
                end: Window {
                    earliest: end.least().into(),
                    latest: latest.into(),
                    unbounded: Term::constant(!is_bounded),
                },
            });
        }
        row
    }

    fn open(
        task: &Task,
        id: TimelineId,
        shape: &RowShape,
        open_ended: bool,
        horizon: &Linear,
        model: &mut Model,
        meter: &Meter,
    ) -> Result<Self, Limit> {
        let timeline = &task.problem[id];
        let starts_late = task.is_inside() && !task.is_overlapping(id);
        let mut row = Self::empty(
            timeline,
            if starts_late { model.time("start", &Interval::NON_NEGATIVE) } else { Linear::default() },
        );
        for values in &shape.slots {
            let mut candidates = Vec::new();
            for &value in values {
                meter.step()?;
                let holds = if open_ended { model.boolean(&timeline[value].name) } else { Term::constant(true) };
                candidates.push(Candidate {
                    value,
                    holds,
                    arguments: arguments(task.problem, &timeline[value], model),
                });
            }
            let commanded_start = task.is_overlapping(id).then(|| model.time("start", &Interval::NON_NEGATIVE));
            let commanded_end = values
                .iter()
                .any(|&value| !timeline[value].is_uncontrollable())
                .then(|| model.time("end", &Interval::NON_NEGATIVE));
            row.push(task, id, candidates, commanded_start, commanded_end, model);
        }
        if shape.may_overflow {
            row.overflow = Some(Literal::from(&model.fresh("overflow", Sort::Boolean)));
        }
        if open_ended {
            row.require_no_spare_slots(task, id, horizon, model);
        }
        Ok(row)
    }

    /// Adds a slot, which must follow on from the one before.
    pub(super) fn push(
        &mut self,
        task: &Task,
        id: TimelineId,
        candidates: Vec<Candidate>,
        commanded_start: Option<Linear>,
        commanded_end: Option<Linear>,
        model: &mut Model,
    ) {
        let timeline = &task.problem[id];
        let holds: Vec<Term> = candidates.iter().map(|candidate| candidate.holds.clone()).collect();
        model.at_most_one(&holds);
        let start = match (&commanded_start, self.slots.last()) {
            (Some(start), _) => Window::at(start),
            (None, None) => Window::at(&self.start),
            (None, Some(previous)) => {
                for candidate in &candidates {
                    model.require(candidate.holds.implies(follows(timeline, previous, candidate)));
                }
                previous.end.clone()
            }
        };
        let (uncertain, commanded): (Vec<&Candidate>, Vec<&Candidate>) =
            candidates.iter().partition(|candidate| timeline[candidate.value].is_uncontrollable());
        let any_of = |group: &[&Candidate]| Term::any(group.iter().map(|candidate| candidate.holds.clone()));
        let mut end_in = |problem: &Problem, start: &Window| {
            let mut ends: Vec<(Term, Window)> = (uncertain.iter())
                .map(|candidate| (candidate.holds.clone(), uncertain_end(task, start, &problem[id][candidate.value])))
                .collect();
            ends.extend(commanded_end.iter().map(|end| (any_of(&commanded), Window::at(end))));
            one_of(ends, model)
        };
        let previous = self.slots.last().filter(|_| commanded_start.is_none());
        let stated_start = previous.and_then(|previous| previous.stated_end.as_ref()).unwrap_or(&start);
        let (end, stated_end) = (end_in(task.problem, &start), task.stated.map(|stated| end_in(stated, stated_start)));
        let uncontrollable = any_of(&uncertain);
        candidates.iter().for_each(|candidate| self.positions[candidate.value.0].push(self.slots.len()));
        self.slots.push(Slot {
            candidates,
            used: Term::any(holds),
            uncontrollable,
            commanded_start,
            commanded_end,
            end,
            stated_end,
        });
    }

    /// Slots fill from the first. Tokens that can never count are left out, and overlapping ones are in order of start.
    fn require_no_spare_slots(&self, task: &Task, id: TimelineId, horizon: &Linear, model: &mut Model) {
        let timeline = &task.problem[id];
        let counts_at_horizon = task.problem.boundary != Boundary::StartsBefore
            && timeline.values.iter().any(|value| value.duration.least().is_zero());
        for (position, slot) in self.slots.iter().enumerate() {
            let next = self.slots.get(position + 1);
            let goes_on = match (next, &self.overflow) {
                (Some(next), _) => next.used.clone(),
                (None, Some(overflow)) => overflow.into(),
                (None, None) => continue,
            };
            let room = match (&slot.commanded_start, next.and_then(|next| next.commanded_start.as_ref())) {
                (Some(start), Some(next_start)) => start.at_most(next_start),
                (Some(_), None) => Term::constant(true),
                (None, _) if counts_at_horizon => slot.end.earliest.at_most(horizon),
                (None, _) => slot.end.earliest.below(horizon),
            };
            model.require(goes_on.implies(&slot.used & room));
        }
    }
}

fn follows(timeline: &Timeline, previous: &Slot, later: &Candidate) -> Term {
    Term::any(previous.candidates.iter().flat_map(|earlier| {
        timeline.successors(earlier.value).filter(|step| step.to == later.value).map(move |step| {
            let constraints = step.constraints.iter().map(|constraint| {
                compare_arguments(constraint, |argument| match argument.of {
                    Neighbour::Earlier => earlier.arguments[argument.position].clone(),
                    Neighbour::Later => later.arguments[argument.position].clone(),
                })
            });
            &earlier.holds & Term::all(constraints)
        })
    }))
}

fn uncertain_end(task: &Task, start: &Window, value: &Value) -> Window {
    let shortest = value.duration.least();
    let past_horizon = || &shortest + task.past_horizon();
    Window {
        latest: &start.latest + value.duration.high.clone().unwrap_or_else(past_horizon),
        earliest: &start.earliest + shortest,
        unbounded: &start.unbounded | Term::constant(value.duration.high.is_none()),
    }
}

/// The window of whichever case holds.
fn one_of(mut cases: Vec<(Term, Window)>, model: &mut Model) -> Window {
    if cases.len() == 1 {
        return cases.remove(0).1;
    }
    let (earliest, latest) =
        (model.time("earliest", &Interval::NON_NEGATIVE), model.time("latest", &Interval::NON_NEGATIVE));
    for (holds, window) in &cases {
        model.require(holds.implies(earliest.equals(&window.earliest) & latest.equals(&window.latest)));
    }
    Window { earliest, latest, unbounded: Term::any(cases.into_iter().map(|(holds, window)| holds & window.unbounded)) }
}
