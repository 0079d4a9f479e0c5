//! The paper's `M_G`: how many tokens of a timeline can matter.

use strongline_model::{Limit, Number, Problem, Timeline, TimelineId, TimelineKind, ValueId};
use strongline_smt::Budget;

/// A time for each value, absent where it cannot be reached.
type Times = Vec<Option<Number>>;

/// The most tokens of `timeline` that can start by the horizon, along its transitions at least durations, or
/// `u64::MAX` if there are more. For an observed timeline, the number listed.
///
/// There is no bound on an overlapping timeline, or where a cycle of values can take no time.
/// The work grows with the logarithm of the horizon.
pub fn token_bound(problem: &Problem, timeline: TimelineId, budget: &Budget) -> Result<Option<u64>, Limit> {
    bound_from(problem, &problem[timeline], |_| true, budget)
}

/// The same, for the sequences whose first value meets `may_be_first`.
pub(crate) fn bound_from(
    problem: &Problem,
    timeline: &Timeline,
    may_be_first: impl Fn(ValueId) -> bool,
    budget: &Budget,
) -> Result<Option<u64>, Limit> {
    match &timeline.kind {
        TimelineKind::Observed(observations) => Ok(Some(observations.len() as u64)),
        TimelineKind::Overlapping => Ok(None),
        TimelineKind::Sequential if has_instant_cycle(timeline) => Ok(None),
        TimelineKind::Sequential => {
            let starts = timeline.each_value().map(|(value, _)| may_be_first(value).then_some(Number::ZERO));
            Paths { timeline, horizon: &problem.horizon, budget }.longest(starts.collect()).map(Some)
        }
    }
}

/// Peels off the values that take time or that nothing instantaneous leads to. Only cycles, and what follows, remain.
fn has_instant_cycle(timeline: &Timeline) -> bool {
    let is_instant = |value: ValueId| timeline[value].duration.least().is_zero();
    let steps = |from| timeline.successors(from).map(|step| step.to).filter(|&to| is_instant(to));
    let instants: Vec<ValueId> = timeline.each_value().map(|(id, _)| id).filter(|&id| is_instant(id)).collect();
    let mut incoming = vec![0usize; timeline.values.len()];
    instants.iter().flat_map(|&from| steps(from)).for_each(|to| incoming[to.0] += 1);
    let mut free: Vec<ValueId> = instants.iter().copied().filter(|value| incoming[value.0] == 0).collect();
    let mut remaining = instants.len();
    while let Some(from) = free.pop() {
        remaining -= 1;
        for to in steps(from) {
            incoming[to.0] -= 1;
            if incoming[to.0] == 0 {
                free.push(to);
            }
        }
    }
    remaining > 0
}

struct Paths<'a> {
    timeline: &'a Timeline,
    horizon: &'a Number,
    budget: &'a Budget,
}

impl Paths<'_> {
    /// Takes single steps for as long as that is cheaper than squaring a matrix, and leaps from there.
    fn longest(&self, mut starts: Times) -> Result<u64, Limit> {
        let values = self.timeline.values.len();
        let mut tokens = u64::from(is_reached(&starts));
        for _ in 0..values.saturating_mul(values) {
            self.budget.check()?;
            starts = self.step(&starts);
            if !is_reached(&starts) {
                return Ok(tokens);
            }
            tokens += 1;
        }
        Ok(tokens.saturating_add(self.steps_left(starts)?))
    }

    /// `leaps[k][from][to]` is the least time of `2^k` steps.
    fn steps_left(&self, mut starts: Times) -> Result<u64, Limit> {
        let values = self.timeline.values.len();
        let alone = |from| (0..values).map(|value| (value == from).then_some(Number::ZERO)).collect();
        let mut leap: Vec<Times> = (0..values).map(|from| self.step(&alone(from))).collect();
        let mut leaps = Vec::new();
        while leaps.len() < u64::BITS as usize && is_reached(&self.leap(&starts, &leap)?) {
            let doubled = leap.iter().map(|row| self.leap(row, &leap)).collect::<Result<_, _>>()?;
            leaps.push(std::mem::replace(&mut leap, doubled));
        }
        let mut steps = 0;
        for (power, leap) in leaps.iter().enumerate().rev() {
            let later = self.leap(&starts, leap)?;
            if is_reached(&later) {
                starts = later;
                steps += 1 << power;
            }
        }
        Ok(steps)
    }

    fn step(&self, starts: &Times) -> Times {
        let mut next = vec![None; starts.len()];
        for ((from, value), start) in self.timeline.each_value().zip(starts) {
            let Some(start) = start else { continue };
            for step in self.timeline.successors(from) {
                self.lower(&mut next[step.to.0], start + value.duration.least());
            }
        }
        next
    }

    fn leap(&self, starts: &Times, leap: &[Times]) -> Result<Times, Limit> {
        self.budget.check()?;
        let mut next = vec![None; starts.len()];
        for (start, row) in starts.iter().zip(leap) {
            for (earliest, length) in next.iter_mut().zip(row) {
                if let (Some(start), Some(length)) = (start, length) {
                    self.lower(earliest, start + length);
                }
            }
        }
        Ok(next)
    }

    fn lower(&self, earliest: &mut Option<Number>, time: Number) {
        if time <= *earliest.as_ref().unwrap_or(self.horizon) {
            *earliest = Some(time);
        }
    }
}

fn is_reached(starts: &Times) -> bool {
    starts.iter().any(Option::is_some)
}
