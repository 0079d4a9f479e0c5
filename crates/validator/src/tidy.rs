//! Turns an outcome that breaks a plan into one that is easier to read, and breaks it still.

use std::ops::Range;

use strongline_model::{Interval, Number};

use crate::clock::{Extreme, Pins, PointId, Times};
use crate::concern::Concern;
use crate::matcher::Ties;
use crate::world::{Timely, World};

/// The most outcomes to try. Each takes time in proportion to the plan.
const MOST_TRIALS: usize = 400;

/// `times`, with as many durations as possible at their bounds or else whole, such that `concern` still fails.
pub fn tidy(world: &World, concern: Concern, ties: &Ties, times: Times) -> Timely<Times> {
    let mut tidier = Tidier { world, concern, ties, times, trials: 0 };
    tidier.round(world.clock.points())?;
    let mut stretches = vec![world.clock.points()];
    while let Some(stretch) = stretches.pop().filter(|_| tidier.trials < MOST_TRIALS) {
        if stretch.clone().all(|point| tidier.is_extreme(point)) || tidier.stretch(stretch.clone())? {
            continue;
        }
        if stretch.len() == 1 {
            tidier.round(stretch)?;
        } else {
            let middle = stretch.start.midpoint(stretch.end);
            stretches.extend([middle..stretch.end, stretch.start..middle]);
        }
    }
    Ok(tidier.times)
}

struct Tidier<'a> {
    world: &'a World<'a>,
    concern: Concern,
    ties: &'a Ties,
    times: Times,
    trials: usize,
}

impl Tidier<'_> {
    fn is_extreme(&self, point: PointId) -> bool {
        self.world.clock.step(point).is_none_or(|step| {
            let duration = Some(&self.times[point] - &self.times[point - 1]);
            duration == step.low || duration == step.high
        })
    }

    /// Tries the durations of `points` all at one bound.
    fn stretch(&mut self, points: Range<PointId>) -> Timely<bool> {
        let horizon = &self.world.problem.horizon;
        self.try_each(
            points,
            &Extreme::BOTH.map(|extreme| move |_: &Number, allowed: &Interval| extreme.of(allowed, horizon)),
        )
    }

    /// Tries `points` at whole times.
    fn round(&mut self, points: Range<PointId>) -> Timely<bool> {
        let roundings = [Number::floor, Number::ceil].map(|round| move |time: &Number, _: &Interval| round(time));
        Ok(points.clone().all(|point| self.times[point].is_integer()) || self.try_each(points, &roundings)?)
    }

    /// Takes the first of `moves` of `points` that keeps the failure. Later points keep their durations or their times.
    fn try_each(&mut self, points: Range<PointId>, moves: &[impl Fn(&Number, &Interval) -> Number]) -> Timely<bool> {
        for (keep_durations, moved) in
            [true, false].into_iter().flat_map(|keep| moves.iter().map(move |each| (keep, each)))
        {
            self.world.budget.check()?;
            self.trials += 1;
            let old = &self.times;
            let times = self.world.clock.realize(&Pins::default(), |point, previous, allowed| match keep_durations {
                _ if points.contains(&point) => moved(&old[point], allowed),
                true => previous + &old[point] - &old[point - 1],
                false => old[point].clone(),
            });
            if let Ok(times) = times
                && self.world.flaw(self.concern, &times, self.ties)?.is_some()
                && self.world.broken_assumption(&times)?.is_none()
            {
                self.times = times;
                return Ok(true);
            }
        }
        Ok(false)
    }
}
