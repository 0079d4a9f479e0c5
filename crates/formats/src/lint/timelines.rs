//! Slips in values, transitions and observations.

use itertools::Itertools;
use strongline_model::{
    Boundary, Control, Interval, Problem, Target, Timeline, TimelineId, TimelineKind, Value, ValueId, observed_ends,
};

use super::Linter;

impl Linter<'_> {
    pub(super) fn timelines(&mut self, is_wanted: impl Fn(TimelineId) -> bool) {
        let all = self.problem.each_timeline().zip(first_values(self.problem));
        for ((_, timeline), first) in all.filter(|((id, _), _)| is_wanted(*id)) {
            if timeline.observations().is_some() {
                self.late_observation(timeline);
                continue;
            }
            timeline.values.iter().for_each(|value| self.duration(timeline, value));
            if timeline.kind == TimelineKind::Sequential {
                self.unreachable_values(timeline, first);
                self.branching(timeline);
                timeline.each_value().for_each(|(id, _)| self.after_uncertain_end(timeline, id));
            }
        }
    }

    fn late_observation(&mut self, timeline: &Timeline) {
        let (horizon, ends) = (&self.problem.horizon, observed_ends(timeline).unwrap_or_default());
        let starts = [Interval::ZERO].into_iter().chain(ends);
        let late =
            timeline.observations().unwrap_or_default().iter().zip(starts).find(|(_, start)| start.least() > *horizon);
        if let Some((seen, start)) = late {
            let value = &timeline[seen.value].name;
            let message = format!(
                "`{}.{value}` is observed from {} on, past the horizon of {horizon}",
                timeline.name,
                start.least()
            );
            self.warn(seen.origin.as_ref(), message, "lengthen the horizon, if the plan should be able to use it");
        }
    }

    fn duration(&mut self, timeline: &Timeline, value: &Value) {
        let horizon = &self.problem.horizon;
        let may_outlast = value.is_uncontrollable() && value.duration.high.as_ref().is_none_or(|most| most > horizon);
        let fault = match self.problem.boundary {
            Boundary::Inside | Boundary::EndsBy if value.duration.least() > *horizon => "always lasts",
            Boundary::Inside if may_outlast && !self.has_assumptions => "may last",
            _ => return,
        };
        let effect =
            if self.problem.boundary == Boundary::Inside { "no strong plan has it" } else { "its tokens never count" };
        let message =
            format!("`{}.{}` {fault} longer than the horizon of {horizon}, so {effect}", timeline.name, value.name);
        self.warn(value.origin.as_ref(), message, "shorten its duration, or lengthen the horizon");
    }

    /// With no known `first` value any may come first, so only one that is cut off both ways stands out.
    fn unreachable_values(&mut self, timeline: &Timeline, first: Option<ValueId>) {
        if first.is_none() && timeline.values.iter().all(|value| value.next.is_empty()) {
            return;
        }
        let mut reached = vec![false; timeline.values.len()];
        let mut pending: Vec<ValueId> = match first {
            Some(first) => vec![first],
            None => timeline.each_value().filter(|(_, value)| !value.next.is_empty()).map(|(id, _)| id).collect(),
        };
        while let Some(value) = pending.pop() {
            if !std::mem::replace(&mut reached[value.0], true) {
                pending.extend(timeline.successors(value).map(|step| step.to));
            }
        }
        for (value, _) in timeline.values.iter().zip(reached).filter(|(_, reached)| !reached) {
            let message = match first {
                Some(first) => format!(
                    "`{}.{}` cannot be reached from `{}`, the first value",
                    timeline.name, value.name, timeline[first].name
                ),
                None => format!("`{}.{}` is cut off: no transition leads to it or from it", timeline.name, value.name),
            };
            self.warn(value.origin.as_ref(), message, "add a transition to it, or remove it");
        }
    }

    fn branching(&mut self, timeline: &Timeline) {
        let branches = |(id, _): &(ValueId, &Value)| !timeline.successors(*id).map(|step| step.to).all_equal();
        if timeline.values.iter().all(Value::is_uncontrollable)
            && let Some((_, value)) = timeline.each_value().find(branches)
        {
            let message = format!(
                "every end on `{}` is uncontrollable, but the plan still picks what follows `{}`",
                timeline.name, value.name
            );
            self.warn(
                value.origin.as_ref(),
                message,
                "only durations are uncertain; if the environment picks the values, observe the timeline",
            );
        }
    }

    fn after_uncertain_end(&mut self, timeline: &Timeline, id: ValueId) {
        let earlier = &timeline[id];
        for later in earlier
            .next
            .iter()
            .filter(|_| earlier.is_uncontrollable())
            .map(|step| step.to)
            .unique()
            .map(|to| &timeline[to])
        {
            let slack = later.duration.width().filter(|_| !later.is_uncontrollable() && !self.has_assumptions);
            let (fault, help) = if later.start == Some(Control::Controllable) {
                ("its start is marked controllable".to_owned(), "remove the transition, or the mark")
            } else if slack.is_some_and(|slack| earlier.duration.width().is_none_or(|spread| spread > slack)) {
                let fault = format!(
                    "with a commanded end, its duration {} cannot absorb an uncertain {}",
                    later.duration, earlier.duration
                );
                (fault, "widen its duration, make its end uncontrollable, or put a flexible value between the two")
            } else {
                continue;
            };
            let message = format!("`{}.{}` can never follow `{}`: {fault}", timeline.name, later.name, earlier.name);
            self.warn(later.origin.as_ref(), message, help);
        }
    }
}

/// For each timeline, the value that a fact puts at time 0, where no token of no length can come before it.
fn first_values(problem: &Problem) -> Vec<Option<ValueId>> {
    let mut first = vec![None; problem.timelines.len()];
    for pattern in problem.facts.iter().flat_map(|fact| &fact.statement.patterns) {
        if let Target::Value(timeline, value) = pattern.target
            && pattern.start.high.as_ref().is_some_and(|latest| latest.is_zero())
        {
            first[timeline.0] = Some(value);
        }
    }
    let takes_time = |timeline: &Timeline| timeline.values.iter().all(|value| value.duration.least().is_positive());
    first.into_iter().zip(&problem.timelines).map(|(first, timeline)| first.filter(|_| takes_time(timeline))).collect()
}
