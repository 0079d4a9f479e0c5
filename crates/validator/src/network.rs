//! A simple temporal network over a plan's points, kept as the exact window of each.

use std::collections::VecDeque;

use strongline_model::{Interval, Number};
use strongline_smt::Budget;

use crate::clock::{Clock, Pins, PointId, Times, clamp};
use crate::world::Timely;

/// `later - earlier <= most`
#[derive(Clone)]
pub struct Bound {
    pub later: PointId,
    pub earlier: PointId,
    pub most: Number,
}

/// Bounds that can all be met.
#[derive(Clone)]
pub struct Network<'a> {
    budget: &'a Budget,
    windows: Vec<Interval>,
    /// For each point, the bounds on it.
    bounds: Vec<Vec<Bound>>,
}

impl<'a> Network<'a> {
    /// The network of `clock` with the durations of `pins`, unless those cannot be met.
    pub fn new(clock: &Clock, pins: &Pins, budget: &'a Budget) -> Timely<Option<Self>> {
        let windows: Vec<_> = clock.points().map(|point| clock.window(point).clone()).collect();
        let mut network = Self { budget, bounds: vec![Vec::new(); windows.len()], windows };
        let mut bounds = Vec::new();
        for (point, step) in clock.points().filter_map(|point| Some((point, clock.step(point)?))) {
            let step = pins.durations.get(&point).map_or_else(|| step.clone(), |pin| Interval::exactly(pin.clone()));
            bounds.push(Bound { later: point - 1, earlier: point, most: -step.least() });
            bounds.extend(step.high.map(|most| Bound { later: point, earlier: point - 1, most }));
        }
        for (point, (base, offset)) in clock.points().filter_map(|point| Some((point, clock.shift(point)?))) {
            bounds.push(Bound { later: point, earlier: *base, most: offset.clone() });
            bounds.push(Bound { later: *base, earlier: point, most: -offset });
        }
        Ok(network.add(bounds)?.then_some(network))
    }

    /// Adds `bounds` if they can be met, and says whether they could.
    pub fn add(&mut self, bounds: Vec<Bound>) -> Timely<bool> {
        let before = self.windows.clone();
        let mut touched = Vec::new();
        for bound in bounds {
            for point in [bound.later, bound.earlier] {
                self.bounds[point].push(bound.clone());
                touched.push(point);
            }
        }
        let met = self.propagate(touched.iter().copied().collect())?;
        if !met {
            self.windows = before;
            touched.into_iter().for_each(|point| drop(self.bounds[point].pop()));
        }
        Ok(met)
    }

    /// Bellman-Ford from both sides. Only a cycle that cannot be met keeps a point changing for long.
    fn propagate(&mut self, mut waiting: VecDeque<PointId>) -> Timely<bool> {
        let mut passes = 0;
        while !waiting.is_empty() {
            self.budget.check()?;
            passes += 1;
            if passes > self.windows.len() + 1 {
                return Ok(false);
            }
            let mut changed = Vec::new();
            for bound in waiting.drain(..).flat_map(|point| &self.bounds[point]) {
                let most = Interval::at_most(bound.most.clone());
                let limits = [
                    (bound.later, self.windows[bound.earlier].plus(&most)),
                    (bound.earlier, self.windows[bound.later].minus(&most)),
                ];
                for (point, limit) in limits {
                    if !limit.encloses(&self.windows[point]) {
                        self.windows[point] = self.windows[point].intersection(&limit);
                        if self.windows[point].is_empty() {
                            return Ok(false);
                        }
                        changed.push(point);
                    }
                }
            }
            changed.sort_unstable();
            changed.dedup();
            waiting.extend(changed);
        }
        Ok(true)
    }

    /// Fixes each point in turn at what `pick` takes from its window.
    pub fn realize(&self, mut pick: impl FnMut(&Interval) -> Number) -> Timely<Times> {
        let mut network = self.clone();
        for point in 0..network.windows.len() {
            let window = &network.windows[point];
            if window.single().is_none() {
                network.windows[point] = Interval::exactly(clamp(pick(window), window));
                network.propagate(VecDeque::from([point]))?;
            }
        }
        Ok(network.windows.into_iter().map(|window| window.low.unwrap_or_default()).collect())
    }
}
