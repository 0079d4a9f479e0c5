//! Counts tasks, where their energy is too coarse a measure.
//!
//! If at most `lanes` tasks run at once, they can be dealt into that many sequences. In a window, each sequence holds
//! no more tasks than the shortest of them fits into it whole. The rule is tried on the longest tasks, for each number
//! of them, in the window that they span.

use super::task::Task;
use crate::builtin::cdcl::{Conflict, Propagator, Side, Trail};

pub struct HeadCount {
    /// From the longest.
    tasks: Vec<Task>,
    lanes: i64,
}

impl HeadCount {
    /// Each task has a positive length.
    pub fn new(mut tasks: Vec<Task>, lanes: usize) -> Self {
        tasks.sort_by_key(|task| -task.length);
        Self { tasks, lanes: lanes as i64 }
    }
}

impl Propagator for HeadCount {
    fn variables(&self) -> Vec<Side> {
        self.tasks.iter().flat_map(Task::variables).collect()
    }

    fn is_redundant(&self) -> bool {
        true
    }

    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        trail.steps += 6 * self.tasks.len() as u64;
        let present = || self.tasks.iter().filter(|task| trail.is_true(task.present));
        let (mut begin, mut end) = (i64::MAX, i64::MIN);
        for (earlier, shortest) in present().enumerate() {
            (begin, end) = (begin.min(shortest.start.lower(trail)), end.max(shortest.end.upper(trail)));
            let needed = (earlier as i64 / self.lanes + 1).saturating_mul(shortest.length);
            if end - begin < needed {
                let within = |task: &Task| [task.present.lit(), task.start.at_least(begin), task.end.at_most(end)];
                let premises: Vec<_> = present().take(earlier + 1).flat_map(within).collect();
                return Err(trail.refute(&premises));
            }
        }
        Ok(())
    }
}
