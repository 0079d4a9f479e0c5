//! Fills the gaps of a scheduled skeleton, which gives each timeline a sequence of values.

use itertools::Itertools;
use strongline_model::{Number, ResourceId, TimelineId, TokenId, ValueId};
use strongline_smt::Assignment;

use super::demands::DemandId;
use super::route::{Journey, Stop};
use super::schedule::Schedule;
use crate::formula::whole;
use crate::rows::{RowShape, Shape};

/// In tokens.
const SHORT_TAIL: usize = 4;

/// Ways to fill a skeleton.
pub struct Filling {
    /// The one with the fewest tokens first, and then the one that fits the scheduled times.
    pub sequences: Vec<Sequences>,
    pub holes: Vec<Hole>,
}

/// The values of every timeline.
#[derive(PartialEq, Eq)]
pub struct Sequences {
    pub shape: Shape,
    /// The skeleton's own tokens, and when it has them start and end in the longest outcome.
    pub scheduled: Vec<(TokenId, (Number, Number))>,
}

/// Values in order, with the scheduled times of those that the skeleton has.
type Sequence = Vec<(ValueId, Option<(Number, Number)>)>;

/// A place between two tokens of the skeleton, or at an end of a timeline.
pub struct Hole {
    pub timeline: TimelineId,
    pub after: Option<DemandId>,
    pub before: Option<DemandId>,
    /// Values that fire no rule fit it.
    pub is_easy: bool,
}

struct Placed {
    id: DemandId,
    stop: Stop,
    latest: (Number, Number),
    earliest_end: Number,
}

impl Placed {
    fn entry(&self) -> (ValueId, Option<(Number, Number)>) {
        (self.stop.0, Some(self.latest.clone()))
    }
}

impl Sequences {
    fn new(rows: &[Sequence], productions: Vec<usize>) -> Self {
        let scheduled = rows.iter().enumerate().flat_map(|(timeline, row)| {
            let id = move |position| TokenId { timeline: TimelineId(timeline), position };
            row.iter().enumerate().filter_map(move |(position, (_, times))| Some((id(position), times.clone()?)))
        });
        let shape_of = |row: &Sequence| RowShape {
            slots: row.iter().map(|(value, _)| vec![*value]).collect(),
            may_overflow: false,
        };
        let shape = Shape { rows: rows.iter().map(shape_of).collect(), productions, open_ended: false };
        Self { shape, scheduled: scheduled.collect() }
    }
}

impl Schedule<'_> {
    pub fn fill(&self, model: &Assignment) -> Filling {
        let problem = self.context.task.problem;
        let mut holes = Vec::new();
        let mut sequences: [Vec<Option<Sequence>>; 2] = Default::default();
        for (id, _) in problem.each_timeline() {
            let placed = self.placed(id, model);
            let filled = if self.context.is_sequenced(id) {
                self.fill_timeline(id, &placed, &model.number(&self.horizon), &mut holes)
            } else {
                [(); 2].map(|()| Some(placed.iter().map(Placed::entry).collect()))
            };
            sequences.iter_mut().zip(filled).for_each(|(all, one)| all.push(one));
        }
        let added = |resource| {
            self.demands
                .added_productions(ResourceId(resource))
                .into_iter()
                .filter(|&id| model.holds(&self.placements[id].needed))
                .count()
        };
        let productions = (0..problem.resources.len()).map(added).collect_vec();
        let complete = sequences.into_iter().filter_map(|rows| rows.into_iter().collect::<Option<Vec<_>>>());
        Filling { sequences: complete.map(|rows| Sequences::new(&rows, productions.clone())).dedup().collect(), holes }
    }

    /// The skeleton's tokens on `timeline`, in order.
    fn placed(&self, timeline: TimelineId, model: &Assignment) -> Vec<Placed> {
        let placed = self.demands.all.iter().zip(&self.placements).enumerate().filter_map(|(id, (demand, token))| {
            let (_, value) = demand.value().filter(|(on, _)| *on == timeline && model.holds(&token.distinct))?;
            Some(Placed {
                id,
                stop: (value, token.arguments.iter().map(|argument| Some(whole(argument, model))).collect()),
                latest: (model.number(&token.start.latest), model.number(&token.end.latest)),
                earliest_end: model.number(&token.end.earliest),
            })
        });
        placed.sorted_by(|one, other| one.latest.cmp(&other.latest)).collect()
    }

    fn fill_timeline(
        &self,
        timeline: TimelineId,
        placed: &[Placed],
        horizon: &Number,
        holes: &mut Vec<Hole>,
    ) -> [Option<Sequence>; 2] {
        let mut sequences = [Some(Vec::new()), Some(Vec::new())];
        let ends = [None].into_iter().chain(placed.iter().map(Some)).chain([None]);
        for (after, before) in ends.tuple_windows() {
            let mut routes = [Some(Vec::new()), Some(Vec::new())];
            if !self.context.task.is_inside() || after.is_some() && before.is_some() {
                let length = match before {
                    Some(before) => &before.latest.0 - after.map_or(&Number::ZERO, |after| &after.latest.1),
                    None => horizon - after.map_or(&Number::ZERO, |after| &after.earliest_end),
                };
                let (from, to) = (after.map(|token| &token.stop), before.map(|token| &token.stop));
                let route = |length| Journey { timeline, from, to, length }.route(self.context);
                let fitted = route(Some(length));
                let is_easy = fitted.as_ref().is_some_and(|route| !route.fires_rules);
                let fitted = fitted.map(|route| route.values);
                let shortest = match (after, before) {
                    // Only the tokens between two others can count on those to stretch.
                    (Some(_), Some(_)) => None,
                    (Some(last), None) if self.context.task.problem[timeline][last.stop.0].duration.high.is_some() => {
                        // A tail that could cover the whole horizon leaves the tokens before it free to come early.
                        let roomy = route(Some(horizon.clone())).filter(|route| !route.fires_rules);
                        roomy.map(|route| route.values).filter(|values| values.len() <= SHORT_TAIL).or(fitted.clone())
                    }
                    _ => fitted.clone(),
                };
                let shortest = shortest.or_else(|| Some(route(None)?.values));
                routes = [shortest.clone(), fitted.or(shortest)];
                holes.push(Hole {
                    timeline,
                    after: after.map(|token| token.id),
                    before: before.map(|token| token.id),
                    is_easy,
                });
            }
            for (sequence, route) in sequences.iter_mut().zip(routes) {
                *sequence = sequence.take().zip(route).map(|(mut values, route)| {
                    values.extend(route.into_iter().map(|value| (value, None)).chain(before.map(Placed::entry)));
                    values
                });
            }
        }
        sequences
    }
}
