//! What follows from a plan's tokens: their windows, and the commands.

use crate::{Control, Interval, Number, Observation, Plan, Problem, Side, Timeline, TimelineId, TokenId};

/// Windows that enclose a token's start and end in all outcomes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenWindows {
    /// When it may start.
    pub start: Interval,
    /// When it may end.
    pub end: Interval,
}

/// An order to start or end a token at a fixed time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    /// When.
    pub time: Number,
    /// The token.
    pub token: TokenId,
    /// Whether it starts or ends.
    pub side: Side,
}

impl Observation {
    /// How long this token of `timeline` may last, by its own window and its value's.
    pub fn allowed_duration(&self, timeline: &Timeline) -> Interval {
        self.duration.intersection(&timeline[self.value].duration).intersection(&Interval::NON_NEGATIVE)
    }
}

/// The exact window of each end of an observed timeline, or the position of the first token that allows no outcome.
pub fn observed_ends(timeline: &Timeline) -> Result<Vec<Interval>, usize> {
    let observations = timeline.observations().unwrap_or_default();
    let mut ends: Vec<Interval> = Vec::with_capacity(observations.len());
    for (position, seen) in observations.iter().enumerate() {
        let duration = seen.allowed_duration(timeline);
        let end = ends.last().unwrap_or(&Interval::ZERO).plus(&duration).intersection(&seen.end);
        if duration.is_empty() || end.is_empty() {
            return Err(position);
        }
        ends.push(end);
    }
    for position in (1..ends.len()).rev() {
        let start = ends[position].minus(&observations[position].allowed_duration(timeline));
        ends[position - 1] = ends[position - 1].intersection(&start);
    }
    Ok(ends)
}

impl Plan {
    /// The windows of each token of `timeline`, as the durations alone imply them.
    pub fn windows(&self, problem: &Problem, timeline: TimelineId) -> Vec<TokenWindows> {
        let (row, timeline) = (&self.timelines[timeline.0], &problem[timeline]);
        let observed = observed_ends(timeline).unwrap_or_default();
        let mut previous_end = Interval::exactly(row.start.clone());
        let windows = row.tokens.iter().enumerate().map(|(position, token)| {
            let start = token.commanded_start.clone().map_or_else(|| previous_end.clone(), Interval::exactly);
            let known = observed.get(position).cloned().or_else(|| token.commanded_end.clone().map(Interval::exactly));
            previous_end = known.unwrap_or_else(|| start.plus(&timeline[token.value].duration));
            TokenWindows { start, end: previous_end.clone() }
        });
        windows.collect()
    }

    /// The [windows](Self::windows) of all tokens, by timeline and position.
    pub fn all_windows(&self, problem: &Problem) -> Vec<Vec<TokenWindows>> {
        problem.each_timeline().map(|(id, _)| self.windows(problem, id)).collect()
    }

    /// The commands in time order, and in token order within a timeline.
    pub fn commands(&self, problem: &Problem) -> Vec<Command> {
        let mut commands = Vec::new();
        for (id, timeline) in problem.each_timeline().filter(|(_, timeline)| timeline.observations().is_none()) {
            let row = &self.timelines[id.0];
            let mut previous_end = Some(&row.start);
            for (position, token) in row.tokens.iter().enumerate() {
                let takes_start = timeline[token.value].start != Some(Control::Uncontrollable);
                let start = token.commanded_start.as_ref().or(previous_end).filter(|_| takes_start);
                previous_end = token.commanded_end.as_ref();
                for (time, side) in [(start, Side::Start), (previous_end, Side::End)] {
                    let token = TokenId { timeline: id, position };
                    commands.extend(time.map(|time| Command { time: time.clone(), token, side }));
                }
            }
        }
        commands.sort_by(|a, b| a.time.cmp(&b.time));
        commands
    }
}
