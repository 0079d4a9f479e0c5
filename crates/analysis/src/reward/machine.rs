//! The greatest reward of the jobs that one machine can finish in time, or a little more.
//!
//! Each release is moved back until releases are in the order of deadlines. That order is then best (Kise, Ibaraki and
//! Mine, 1978), and a table of the least time for each reward finds the best jobs (Lawler and Moore, 1969). With one
//! deadline for all, this is the knapsack problem.

use itertools::Itertools;
use strongline_model::{Limit, Number};
use strongline_planner::Job;
use strongline_smt::Budget;

/// The rows of a table are thinned so that all together have about this many entries.
const MOST_ENTRIES: usize = 2_000_000;
const SHORTEST_ROW: usize = 64;

/// Jobs whose windows overlap in a chain, by deadline.
pub struct Machine {
    jobs: Vec<Job>,
}

#[derive(Clone)]
struct Entry {
    end: Number,
    reward: Number,
    /// The last goal taken, as a position in the list of takings.
    last: Option<usize>,
}

impl Machine {
    /// The stretches of one timeline that have no bearing on each other.
    pub fn split(mut jobs: Vec<Job>) -> Vec<Self> {
        jobs.sort_by(|one, other| one.deadline.cmp(&other.deadline));
        for later in (1..jobs.len()).rev() {
            jobs[later - 1].release = (&jobs[later - 1].release).min(&jobs[later].release).clone();
        }
        jobs.chunk_by(|earlier, later| later.release < earlier.deadline)
            .map(|jobs| Self { jobs: jobs.to_vec() })
            .collect()
    }

    pub fn goals(&self) -> impl Iterator<Item = usize> {
        self.jobs.iter().filter_map(|job| job.goal)
    }

    /// Goals that earn no less than any that fit and agree with `fixed`. `None` if none do.
    pub fn best(
        &self,
        rewards: &[Number],
        fixed: &[Option<bool>],
        budget: &Budget,
    ) -> Result<Option<Vec<usize>>, Limit> {
        let longest_row = (MOST_ENTRIES / self.jobs.len()).max(SHORTEST_ROW);
        let mut takings: Vec<(usize, Option<usize>)> = Vec::new();
        // Both the ends and the rewards rise along a row.
        let mut row = vec![Entry { end: self.jobs[0].release.clone(), reward: Number::ZERO, last: None }];
        for job in &self.jobs {
            budget.check()?;
            let is_kept = job.goal.map_or(Some(true), |goal| fixed[goal]);
            if is_kept == Some(false) {
                continue;
            }
            let reward = job.goal.map_or(Number::ZERO, |goal| rewards[goal].clone());
            row.iter_mut()
                .take_while(|entry| entry.end < job.release)
                .for_each(|entry| entry.end = job.release.clone());
            let with = row.iter().map(|entry| Entry {
                end: &entry.end + &job.length,
                reward: &entry.reward + &reward,
                ..*entry
            });
            let with = with.take_while(|entry| entry.end <= job.deadline).map(|entry| (entry, job.goal));
            let without = row.iter().filter(|_| is_kept.is_none()).map(|entry| (entry.clone(), None));
            let mut next: Vec<Entry> = Vec::new();
            for (mut entry, taken) in without.merge_by(with, |one, other| one.0.end <= other.0.end) {
                if next.last().is_none_or(|last| last.reward < entry.reward) {
                    next.pop_if(|last| last.end == entry.end);
                    if let Some(goal) = taken {
                        takings.push((goal, entry.last.replace(takings.len())));
                    }
                    next.push(entry);
                }
            }
            if next.len() > longest_row {
                // The greater reward of each two at the earlier time: that can only raise the bound.
                let pairs =
                    next.chunks(2).map(|pair| Entry { end: pair[0].end.clone(), ..pair[pair.len() - 1].clone() });
                next = pairs.collect();
            }
            row = next;
        }
        let taken =
            |entry: &Entry| std::iter::successors(entry.last, |&at| takings[at].1).map(|at| takings[at].0).collect();
        Ok(row.last().map(taken))
    }
}
