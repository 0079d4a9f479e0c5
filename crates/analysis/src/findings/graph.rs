//! What the transitions of a sequential timeline allow: which values can occur, and how uncertain their times are.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use strongline_model::{Boundary, Control, Number, Problem, Side, Target, Timeline, TimelineId, ValueId};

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
    /// For each value that can be arrived at: the least spread of its start.
    arrivals: BTreeMap<ValueId, Spread>,
}

impl<'p> Graph<'p> {
    pub fn new(problem: &'p Problem, id: TimelineId) -> Self {
        let opening = opening(problem, id);
        let mut graph = Self { problem, id, timeline: &problem[id], opening, arrivals: BTreeMap::new() };
        let mut changed: Vec<ValueId> = graph.first_values().collect();
        graph.arrivals.extend(changed.iter().map(|&value| (value, Spread::Within(Number::ZERO))));
        while let Some(from) = changed.pop() {
            let Some(spread) = graph.end_spread(from) else { continue };
            for step in problem[id].successors(from) {
                if graph.arrivals.get(&step.to).is_none_or(|known| spread < *known) {
                    graph.arrivals.insert(step.to, spread.clone());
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
            Side::Start => self.arrivals.get(&value)?.bound(),
            Side::End => self.end_spread(value)?.bound(),
        }
    }

    /// Absent where no plan can use `value`.
    fn end_spread(&self, value: ValueId) -> Option<Spread> {
        let (start, width) = (self.arrivals.get(&value)?, self.timeline[value].duration.width());
        if self.timeline[value].is_uncontrollable() {
            return Some(Spread::of(start.bound().zip(width).map(|(start, width)| start + width)));
        }
        (*start != Spread::Unbounded && *start <= Spread::of(width)).then_some(Spread::Within(Number::ZERO))
    }

    pub fn findings(&self, mentioned: &BTreeSet<Target>) -> Vec<Finding> {
        let values = || self.timeline.each_value().map(|(value, _)| value);
        let steps = values().flat_map(|from| self.timeline[from].next.iter().map(move |step| (from, step.to)));
        let mut findings: Vec<Finding> = steps.unique().filter_map(|(from, to)| self.obstacle(from, to)).collect();
        let is_blocked =
            |to| self.arrivals.keys().any(|&from| self.leads(from, to) && self.obstacle(from, to).is_some());
        let is_lost = |&value: &ValueId| !self.reaches(value) && !is_blocked(value);
        for value in values().filter(|&value| mentioned.contains(&self.target(value))).filter(is_lost) {
            let opening = self.opening.map(|opening| self.target(opening));
            findings.extend(opening.map(|opening| Finding::Unreachable { value: self.target(value), opening }));
        }
        let is_endless = |&value: &ValueId| super::worst_duration(&self.timeline[value]).is_none();
        let endless = values().filter(is_endless).filter(|_| self.problem.boundary != Boundary::StartsBefore);
        findings.extend(endless.map(|value| Finding::MayNeverEnd(self.target(value))));
        findings.extend(self.runs_out());
        findings
    }

    pub fn reaches(&self, value: ValueId) -> bool {
        self.arrivals.contains_key(&value)
    }

    fn leads(&self, from: ValueId, to: ValueId) -> bool {
        self.timeline[from].next.iter().any(|step| step.to == to)
    }

    /// Why no plan can take a transition.
    fn obstacle(&self, from: ValueId, to: ValueId) -> Option<Finding> {
        let (earlier, later, value, after) =
            (&self.timeline[from], &self.timeline[to], self.target(to), self.target(from));
        if !earlier.is_uncontrollable() {
            return None;
        } else if later.start == Some(Control::Controllable) {
            return Some(Finding::StartNotCommanded { value, after });
        }
        // Behind another obstacle, a value still has its own uncertainty.
        let spread = self.end_spread(from).unwrap_or_else(|| Spread::of(earlier.duration.width()));
        let absorbs = spread != Spread::Unbounded && spread <= Spread::of(later.duration.width());
        (!later.is_uncontrollable() && !absorbs).then(|| Finding::Rigid { value, spread: spread.bound(), after })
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
