//! What the transitions of a sequential timeline allow: which values can occur, and how uncertain their times are.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::{Boundary, Number, Problem, Side, Target, Timeline, TimelineId, ValueId};

use super::{Finding, is_initial, sure_duration};

/// How much a time varies over the outcomes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Spread {
    Within(Number),
    Unbounded,
}

impl Spread {
    fn of(width: Option<Number>) -> Self {
        width.map_or(Self::Unbounded, Self::Within)
    }

    fn bound(&self) -> Option<Number> {
        if let Self::Within(width) = self { Some(width.clone()) } else { None }
    }
}

pub(super) struct Graph<'p> {
    problem: &'p Problem,
    pub id: TimelineId,
    pub timeline: &'p Timeline,
    /// The value of the first token, where that is known to start at 0.
    pub opening: Option<ValueId>,
    /// For each value that can be arrived at: the least spread of its start, and the value before it that gives that.
    arrivals: BTreeMap<ValueId, (Spread, Option<ValueId>)>,
}

impl<'p> Graph<'p> {
    pub fn new(problem: &'p Problem, id: TimelineId) -> Self {
        let opening = opening(problem, id);
        let mut graph = Self { problem, id, timeline: &problem[id], opening, arrivals: BTreeMap::new() };
        let mut changed: Vec<ValueId> = graph.first_values().collect();
        graph.arrivals.extend(changed.iter().map(|&value| (value, (Spread::Within(Number::ZERO), None))));
        while let Some(from) = changed.pop() {
            let Some(spread) = graph.end_spread(from) else { continue };
            for step in problem[id].successors(from) {
                if graph.arrivals.get(&step.to).is_none_or(|(known, _)| spread < *known) {
                    graph.arrivals.insert(step.to, (spread.clone(), Some(from)));
                    changed.push(step.to);
                }
            }
        }
        graph
    }

    pub fn first_values(&self) -> impl Iterator<Item = ValueId> + use<> {
        let opening = self.opening;
        (0..self.timeline.values.len()).map(ValueId).filter(move |&value| opening.is_none_or(|only| only == value))
    }

    /// How much one end of any token of `value` varies at the least, if that is bounded.
    pub fn spread(&self, value: ValueId, side: Side) -> Option<Number> {
        match side {
            Side::Start => self.arrivals.get(&value)?.0.bound(),
            Side::End => self.end_spread(value)?.bound(),
        }
    }

    /// Absent where no plan can use `value`.
    fn end_spread(&self, value: ValueId) -> Option<Spread> {
        let (start, width) = (&self.arrivals.get(&value)?.0, self.timeline[value].duration.width());
        if self.timeline[value].is_uncontrollable() {
            return Some(Spread::of(start.bound().zip(width).map(|(start, width)| start + width)));
        }
        (*start != Spread::Unbounded && *start <= Spread::of(width)).then_some(Spread::Within(Number::ZERO))
    }

    pub fn findings(&self, mentioned: &BTreeSet<Target>) -> Vec<Finding> {
        let values = || self.timeline.each_value().map(|(value, _)| value);
        let wanted: Vec<ValueId> = values().filter(|&value| mentioned.contains(&self.target(value))).collect();
        let lost: Vec<ValueId> = wanted.iter().copied().filter(|value| !self.arrivals.contains_key(value)).collect();
        let runs_out = self.runs_out();
        // An obstacle that the conflict does not name matters where it cuts the timeline short.
        let matters = |value: &ValueId| wanted.contains(value) || !lost.is_empty() || runs_out.is_some();
        let mut findings: Vec<Finding> = values().filter(matters).filter_map(|value| self.obstacle(value)).collect();
        for value in lost.into_iter().filter(|&value| self.obstacle(value).is_none()) {
            let opening = self.opening.map(|opening| self.target(opening));
            findings.extend(opening.map(|opening| Finding::Unreachable { value: self.target(value), opening }));
        }
        let is_endless = |&value: &ValueId| super::worst_duration(&self.timeline[value]).is_none();
        let endless = wanted.into_iter().filter(is_endless).filter(|_| self.problem.boundary != Boundary::StartsBefore);
        findings.extend(endless.map(|value| Finding::MayNeverEnd(self.target(value))));
        findings.extend(runs_out);
        findings
    }

    /// Why no plan can use `value`, though it follows a value that one can.
    fn obstacle(&self, value: ValueId) -> Option<Finding> {
        let target = self.target(value);
        if let Some((spread, after)) = self.arrivals.get(&value) {
            let after = self.target(after.filter(|_| self.end_spread(value).is_none())?);
            return Some(Finding::Rigid { value: target, spread: spread.bound(), after });
        }
        let leads_here = |&from: &ValueId| self.timeline[from].next.iter().any(|step| step.to == value);
        let after = self.arrivals.keys().copied().filter(|&from| self.end_spread(from).is_some()).find(leads_here)?;
        Some(Finding::StartNotCommanded { value: target, after: self.target(after) })
    }

    /// The longest path by sure durations, if it falls short of the horizon.
    pub fn runs_out(&self) -> Option<Finding> {
        if self.problem.boundary == Boundary::Inside {
            return None;
        }
        let mut starts: BTreeMap<ValueId, Number> = self.first_values().map(|value| (value, Number::ZERO)).collect();
        let mut reach = Number::ZERO;
        // Paths still grow after one pass for each value only along a cycle that takes time.
        for _ in 0..=self.timeline.values.len() {
            let before = starts.clone();
            for (&value, start) in before.iter().filter(|(value, _)| self.end_spread(**value).is_some()) {
                let end = start + sure_duration(&self.timeline[value])?;
                for step in self.timeline.successors(value) {
                    let known = starts.entry(step.to).or_default();
                    *known = end.clone().max(known.clone());
                }
                reach = Some(reach.max(end)).filter(|reach| *reach < self.problem.horizon)?;
            }
            if starts == before {
                return Some(Finding::RunsOut { timeline: self.id, reach });
            }
        }
        None
    }

    pub fn target(&self, value: ValueId) -> Target {
        Target::Value(self.id, value)
    }
}

/// The value that a fact puts at time 0, where no token can come before it, or the only value there is.
fn opening(problem: &Problem, id: TimelineId) -> Option<ValueId> {
    let values = &problem[id].values;
    if values.len() == 1 && problem.boundary != Boundary::Inside {
        return Some(ValueId(0));
    }
    let initial = problem.facts.iter().flat_map(|fact| &fact.statement.patterns).filter(|pattern| is_initial(pattern));
    let (_, value) = initial.filter_map(|pattern| super::on_timeline(pattern.target)).find(|(on, _)| *on == id)?;
    values.iter().all(|value| value.duration.least().is_positive()).then_some(value)
}
