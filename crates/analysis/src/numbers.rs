//! The grid that a problem's numbers lie on, and simple fractions.

use strongline_model::{Interval, Number, Problem};

/// Every time, duration and bound that `problem` states.
pub(crate) fn constants(problem: &Problem) -> impl Iterator<Item = &Number> {
    let mut intervals: Vec<&Interval> = Vec::new();
    for timeline in &problem.timelines {
        let observations = timeline.observations().unwrap_or_default();
        intervals.extend(timeline.values.iter().map(|value| &value.duration));
        intervals.extend(observations.iter().flat_map(|seen| [&seen.end, &seen.duration]));
    }
    for statement in problem.rules().flat_map(|rule| problem.alternatives(rule)) {
        intervals.extend(statement.patterns.iter().flat_map(|each| [&each.start, &each.end, &each.duration]));
        intervals.extend(statement.relations.iter().flat_map(|relation| &relation.bounds));
    }
    intervals.into_iter().flat_map(|interval| interval.low.iter().chain(&interval.high)).chain([&problem.horizon])
}

/// The largest `1/D` of which all of `numbers` are multiples.
pub(crate) fn unit<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Number {
    Number::ONE / numbers.into_iter().fold(Number::ONE, |scale, each| (each * &scale).denominator() * scale)
}

/// A simple number in the middle third of `[low, high]`.
pub(crate) fn middling(low: &Number, high: &Number) -> Number {
    let third = (high - low) / Number::from(3);
    Number::simplest_between(low + &third, high - &third)
}

/// How near a plan is brought to an optimum that none attains: a power of ten, at most a hundredth of `scale`.
pub(crate) fn nearness(scale: &Number) -> Number {
    let mut power = Number::ONE;
    while power > *scale {
        power = power / Number::from(10);
    }
    power / Number::from(100)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        text.parse().unwrap()
    }

    #[test]
    fn finds_the_common_unit() {
        assert_eq!(unit(&["0.25", "1/6", "40"].map(number)), number("1/12"));
    }
}
