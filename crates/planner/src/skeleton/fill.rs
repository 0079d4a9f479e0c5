//! Fills the gaps of a scheduled skeleton, which gives each timeline a sequence of values.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{Limit, Number, TimelineId, ValueId};
use strongline_smt::Assignment;

use super::Context;
use super::demands::DemandId;
use super::route::{Journey, Route, Stop};
use super::tokens::Tokens;
use crate::formula::{Meter, whole};
use crate::tuning::SHORT_TAIL;

/// Ways to fill a skeleton.
pub struct Filling {
    /// The one with the fewest tokens first, and then the one that fits the scheduled times.
    pub sequences: Vec<Sequences>,
    pub holes: Vec<Hole>,
}

/// The tokens of each planned timeline.
pub type Sequences = BTreeMap<TimelineId, Vec<Entry>>;

/// A value, with the demand that it meets if it is one of the skeleton's own tokens.
pub type Entry = (ValueId, Option<DemandId>);

/// A place between two tokens of the skeleton, or at an end of a timeline.
pub struct Hole {
    pub timeline: TimelineId,
    pub after: Option<DemandId>,
    pub before: Option<DemandId>,
    /// Values that fire no rule fit it.
    pub is_easy: bool,
}

struct Scheduled {
    id: DemandId,
    stop: Stop,
    latest: (Number, Number),
    earliest_end: Number,
}

impl Scheduled {
    fn entry(&self) -> Entry {
        (self.stop.0, Some(self.id))
    }
}

pub fn fill(tokens: &Tokens, solution: &Assignment, meter: &Meter) -> Result<Filling, Limit> {
    let mut filler =
        Filler { context: tokens.context, horizon: solution.number(&tokens.horizon), holes: Vec::new(), meter };
    let mut ways = [Some(Sequences::new()), Some(Sequences::new())];
    for (timeline, members) in tokens.by_timeline() {
        let scheduled = members.into_iter().filter(|&id| solution.holds(&tokens[id].distinct)).filter_map(|id| {
            let (extent, (_, value)) = (&tokens[id].extent, tokens.demands[id].value()?);
            Some(Scheduled {
                id,
                stop: (value, extent.arguments.iter().map(|argument| Some(whole(argument, solution))).collect()),
                latest: (solution.number(&extent.start.latest), solution.number(&extent.end.latest)),
                earliest_end: solution.number(&extent.end.earliest),
            })
        });
        // Tokens of no length at one instant stand in the order of the transitions.
        let rank = |token: &Scheduled| tokens.context.moves[timeline.0].rank(token.stop.0);
        let scheduled = scheduled.sorted_by(|a, b| (&a.latest, rank(a)).cmp(&(&b.latest, rank(b)))).collect_vec();
        let filled = if tokens.context.is_sequenced(timeline) {
            filler.fill_timeline(timeline, &scheduled)?
        } else {
            [(); 2].map(|()| Some(scheduled.iter().map(Scheduled::entry).collect()))
        };
        for (way, entries) in ways.iter_mut().zip(filled) {
            match (way.as_mut(), entries) {
                (Some(way), Some(entries)) => drop(way.insert(timeline, entries)),
                _ => *way = None,
            }
        }
    }
    Ok(Filling { sequences: ways.into_iter().flatten().dedup().collect(), holes: filler.holes })
}

struct Filler<'a> {
    context: &'a Context<'a>,
    horizon: Number,
    holes: Vec<Hole>,
    meter: &'a Meter<'a>,
}

impl Filler<'_> {
    fn fill_timeline(
        &mut self,
        timeline: TimelineId,
        scheduled: &[Scheduled],
    ) -> Result<[Option<Vec<Entry>>; 2], Limit> {
        let mut ways = [Some(Vec::new()), Some(Vec::new())];
        let ends = [None].into_iter().chain(scheduled.iter().map(Some)).chain([None]);
        for (after, before) in ends.tuple_windows() {
            let is_hole = !self.context.task.is_inside() || after.is_some() && before.is_some();
            let routes =
                if is_hole { self.routes(timeline, after, before)? } else { [Some(Vec::new()), Some(Vec::new())] };
            for (way, route) in ways.iter_mut().zip(routes) {
                *way = way.take().zip(route).map(|(mut entries, route)| {
                    entries.extend(route.into_iter().map(|value| (value, None)).chain(before.map(Scheduled::entry)));
                    entries
                });
            }
        }
        Ok(ways)
    }

    /// The shortest route through one hole, and the one that fits it.
    fn routes(
        &mut self,
        timeline: TimelineId,
        after: Option<&Scheduled>,
        before: Option<&Scheduled>,
    ) -> Result<[Option<Vec<ValueId>>; 2], Limit> {
        let length = match before {
            Some(before) => &before.latest.0 - after.map_or(&Number::ZERO, |after| &after.latest.1),
            None => &self.horizon - after.map_or(&Number::ZERO, |after| &after.earliest_end),
        };
        let (from, to) = (after.map(|token| &token.stop), before.map(|token| &token.stop));
        let route = |length| Journey { timeline, from, to, length }.route(self.context, self.meter);
        let values = |route: Option<Route>| route.map(|route| route.values);
        let fitted = route(Some(length))?;
        let is_easy = fitted.as_ref().is_some_and(|route| !route.fires_rules);
        let fitted = values(fitted);
        let shortest = match (after, before) {
            // Only the tokens between two others can count on those to stretch.
            (Some(_), Some(_)) => None,
            (Some(last), None) if self.context.task.problem[timeline][last.stop.0].duration.high.is_some() => {
                // A tail that could cover the whole horizon leaves the tokens before it free to come early.
                let roomy = route(Some(self.horizon.clone()))?.filter(|route| !route.fires_rules);
                values(roomy).filter(|values| values.len() <= SHORT_TAIL).or(fitted.clone())
            }
            _ => fitted.clone(),
        };
        let shortest = if shortest.is_some() { shortest } else { values(route(None)?) };
        let [after, before] = [after, before].map(|token| token.map(|token| token.id));
        self.holes.push(Hole { timeline, after, before, is_easy });
        Ok([shortest.clone(), fitted.or(shortest)])
    }
}
