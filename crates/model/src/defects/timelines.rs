//! Defects of timelines, values and observations.

use std::collections::HashSet;

use super::{Check, DefectKind, Part};
use crate::{Boundary, Neighbour, Number, Observation, Timeline, TimelineKind, Value, observed_ends};

impl<'a> Check<'a> {
    pub(super) fn timeline(&mut self, part: &Part, timeline: &'a Timeline) {
        let defects_before = self.defects.len();
        if timeline.values.is_empty() {
            self.report(part, DefectKind::NoValues);
        }
        if timeline.kind == TimelineKind::Overlapping && self.problem.boundary != Boundary::Inside {
            self.report(part, DefectKind::OverlappingNeedsInside);
        }
        let mut names = HashSet::new();
        for value in &timeline.values {
            let wording = format_args!("value `{}.{}`", timeline.name, value.name);
            let part = Part::new(&wording, &value.origin);
            self.name(&part, &value.name, &mut names);
            self.value(&part, timeline, value);
        }
        let observations = timeline.observations().unwrap_or_default();
        let wording = |position: usize| format!("observation {} of `{}`", position + 1, timeline.name);
        for (position, seen) in observations.iter().enumerate() {
            self.observation(&Part::new(&wording(position), &seen.origin), timeline, seen);
        }
        if self.defects.len() == defects_before
            && let Err(position) = observed_ends(timeline)
        {
            self.report(&Part::new(&wording(position), &observations[position].origin), DefectKind::NoOutcome);
        }
    }

    fn value(&mut self, part: &Part, timeline: &'a Timeline, value: &Value) {
        self.interval(part, &value.duration);
        if value.duration.low.as_ref().is_none_or(Number::is_negative) {
            self.report(part, DefectKind::NegativeDuration(value.duration.clone()));
        }
        for kind in &value.parameters {
            self.lookup(part, "parameter type", &self.problem.parameter_types, kind.0);
        }
        for transition in &value.next {
            let later = self.lookup(part, "value", &timeline.values, transition.to.0);
            self.constraints(part, &transition.constraints, |neighbour| match neighbour {
                Neighbour::Earlier => Some(value.parameters.len()),
                Neighbour::Later => later.map(|later| later.parameters.len()),
            });
        }
    }

    fn observation(&mut self, part: &Part, timeline: &'a Timeline, seen: &Observation) {
        self.interval(part, &seen.end);
        self.interval(part, &seen.duration);
        let Some(value) = self.lookup(part, "value", &timeline.values, seen.value.0) else { return };
        let (expected, found) = (value.parameters.len(), seen.arguments.len());
        if expected != found {
            self.report(part, DefectKind::ArgumentCount { expected, found });
        }
        for (kind, &argument) in value.parameters.iter().zip(&seen.arguments) {
            let bounds = self.problem.parameter_types.get(kind.0).map(|kind| kind.domain.bounds());
            if bounds.is_some_and(|(least, greatest)| !(least..=greatest).contains(&argument)) {
                self.report(part, DefectKind::ArgumentOutsideType(argument));
            }
        }
    }
}
