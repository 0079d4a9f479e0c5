//! From a problem's tokens to the gapless list of an observed timeline.

use strongline_model::{Control, Interval, Number, Observation, Timeline, TimelineId, TimelineKind, Value, ValueId};

use crate::Severity;
use crate::reporter::Reporter;

/// The value of a stretch that no observation covers.
const GAP: &str = "(unobserved)";

/// An observation as the problem writes it, with a start window of its own.
pub(super) struct Sighting {
    pub timeline: TimelineId,
    pub start: Interval,
    pub observation: Observation,
}

/// Takes the tokens of a `listed` timeline as they stand.
pub(super) fn list(timeline: &mut Timeline, sightings: Vec<Sighting>, reporter: &mut Reporter) {
    let mut observations: Vec<Observation> = Vec::new();
    for Sighting { start, observation, .. } in sightings {
        let mut time_zero = Interval::ZERO;
        let previous_end = observations.last_mut().map_or(&mut time_zero, |previous| &mut previous.end);
        *previous_end = previous_end.intersection(&start);
        if previous_end.is_empty() {
            let message = "this token cannot start where the one before it ends, or at 0 if it is the first";
            reporter
                .report(Severity::Error, observation.origin.as_ref(), message)
                .help("a listed timeline has no gaps");
        }
        observations.push(observation);
    }
    timeline.kind = TimelineKind::Observed(observations);
}

/// Sorts the facts of a timeline, and parts them with gaps where their windows differ.
///
/// An open end is closed at the `horizon` of the file even under a `new_horizon`: a forecast does not change with the
/// time allowed for the plan, and a plan found for a shorter horizon must stay valid when read back.
pub(super) fn arrange(
    timeline: &mut Timeline,
    mut sightings: Vec<Sighting>,
    horizon: &Number,
    new_horizon: Option<&Number>,
    reporter: &mut Reporter,
) {
    sightings.sort_by_key(|sighting| (sighting.observation.end.least(), sighting.start.least()));
    let gap = ValueId(timeline.values.len());
    let (mut observations, mut previous_end) = (Vec::new(), Interval::ZERO);
    // Generators write the horizon, or more, where a person would write `+INF`.
    let is_unbounded = |window: &Interval| window.high.as_ref().is_none_or(|high| high >= horizon);
    let says_nothing = |window: &Interval| is_unbounded(window) && window.least() <= Number::ONE;
    for Sighting { start, observation, .. } in sightings {
        let start = start.intersection(&Interval::NON_NEGATIVE);
        if start != previous_end {
            let origin = observation.origin.clone();
            observations.push(Observation {
                value: gap,
                arguments: Vec::new(),
                end: start,
                duration: Interval::ALL,
                origin,
            });
        }
        previous_end = observation.end.intersection(&Interval::NON_NEGATIVE);
        if previous_end.high.is_none() && new_horizon.is_some_and(|new| new > horizon) {
            let message = format!("this observation still ends by {horizon}, the horizon of the domain");
            reporter
                .report(Severity::Warning, observation.origin.as_ref(), message)
                .help("to extend it, change TEMPORAL_MODULE");
        }
        let latest = previous_end.high.clone().unwrap_or_else(|| previous_end.least().max(horizon.clone()));
        let duration = if says_nothing(&observation.duration) {
            &timeline[observation.value].duration
        } else {
            &observation.duration
        }
        .clone();
        observations.push(Observation { end: Interval::new(previous_end.least(), latest), duration, ..observation });
    }
    if let Some(last) = observations.last_mut().filter(|last| is_unbounded(&last.duration)) {
        if previous_end.high.is_none() {
            (last.end.low, last.duration.high) = (last.end.high.clone(), None);
        } else if says_nothing(&previous_end) {
            let message =
                format!("this observation may end at any time in {previous_end}, so no plan can count on it to last");
            reporter
                .report(Severity::Warning, last.origin.as_ref(), message)
                .help("if it lasts until the horizon, let its end range go up to `+INF`");
        }
    }
    timeline.values.push(gap_value(timeline));
    for value in &mut timeline.values {
        // Each observation now carries its own duration, which may lie outside the value's.
        (value.duration, value.end, value.next) = (Interval::NON_NEGATIVE, Control::Uncontrollable, Vec::new());
    }
    timeline.kind = TimelineKind::Observed(observations);
}

fn gap_value(timeline: &Timeline) -> Value {
    Value {
        name: GAP.to_owned(),
        parameters: Vec::new(),
        duration: Interval::NON_NEGATIVE,
        start: None,
        end: Control::Uncontrollable,
        next: Vec::new(),
        origin: timeline.origin.clone(),
    }
}
