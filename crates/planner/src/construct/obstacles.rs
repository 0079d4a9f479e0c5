//! The places in the list of goals that the search has yet to get past, and how far to back off from each.
//!
//! Backing off far from one obstacle may lead back over an earlier one. That gets a count of its own, or each failure
//! there would back off as far again, and the search would slide to the start.

use super::tuning::{NEAREST_OBSTACLE, SETBACKS_PER_DOUBLING};

struct Obstacle {
    /// The most goals that were met before it.
    position: usize,
    setbacks: u32,
}

impl Obstacle {
    fn reach(&self) -> usize {
        2usize.saturating_pow(1 + self.setbacks / SETBACKS_PER_DOUBLING)
    }
}

/// The furthest comes first.
#[derive(Default)]
pub struct Obstacles(Vec<Obstacle>);

impl Obstacles {
    pub fn note_goals_met(&mut self, count: usize) {
        self.0.retain(|obstacle| obstacle.position >= count);
    }

    /// Notes a failure after `position` goals, and gives the most goals to take back for it.
    pub fn note_failure(&mut self, position: usize) -> usize {
        let is_new = |nearest: &Obstacle| position + NEAREST_OBSTACLE.max(nearest.reach() / 4) < nearest.position;
        match self.0.last_mut().filter(|nearest| !is_new(nearest)) {
            Some(nearest) => nearest.setbacks += 1,
            None => self.0.push(Obstacle { position, setbacks: 0 }),
        }
        // One that proves as hard as the next is part of it.
        while let [.., next, nearest] = &mut self.0[..]
            && nearest.reach() >= next.reach()
        {
            next.setbacks += 1;
            self.0.pop();
        }
        self.0.last().expect("a failure leaves an obstacle").reach()
    }
}
