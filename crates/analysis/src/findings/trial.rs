//! Keeps the findings that are causes of a failure.
//!
//! Some prove by themselves that there is no plan. Any other is a cause only if the conflict has a plan once it is
//! [relieved](super::relief) of what the finding speaks of. Several obstacles on one route must go together, so those are
//! relieved all at once, and then put back one by one.

use std::collections::{BTreeSet, VecDeque};
use std::time::Duration;

use itertools::Itertools;
use strongline_model::Problem;
use strongline_smt::Halt;

use super::relief::{is_met_by, is_obstacle, relieved, without_steps};
use super::{Finding, candidates};
use crate::Analyst;
use crate::analyst::{Answer, Found};

/// More findings than this would not be read.
const MOST_TO_TRY: usize = 16;
/// How many different sets of obstacles to look for, of which any one is enough to relieve.
const MOST_SETS: usize = 4;

pub(crate) struct Trial {
    conflict: Problem,
    candidates: Vec<Finding>,
    /// These three hold positions in `candidates`.
    causes: BTreeSet<usize>,
    singles: VecDeque<usize>,
    obstacles: Vec<usize>,
    sets: usize,
}

impl Trial {
    /// `conflict` is `problem` with fewer conditions, and has no plan.
    pub fn new(problem: &Problem, conflict: Problem) -> Self {
        let candidates = candidates(problem, &conflict);
        let (causes, others): (Vec<_>, Vec<_>) = (0..candidates.len()).partition(|&index| is_proof(&candidates[index]));
        let (obstacles, singles): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|&index| is_obstacle(&candidates[index]));
        let singles = singles.into_iter().take(MOST_TO_TRY).collect();
        Self { conflict, candidates, causes: causes.into_iter().collect(), singles, obstacles, sets: 0 }
    }

    /// Those known so far.
    pub fn causes(&self) -> Vec<Finding> {
        self.causes.iter().map(|&index| self.candidates[index].clone()).collect()
    }

    /// Tries one finding, or one set of obstacles. False if none is left.
    pub fn advance(&mut self, analyst: &Analyst, slice: Option<Duration>) -> Result<bool, Halt> {
        let plan = |problem: &Problem| {
            let answer = analyst.ask("finding the causes", problem, slice)?;
            Ok::<_, Halt>(if let Answer::Plan(found) = answer { Some(found) } else { None })
        };
        if let Some(index) = self.singles.pop_front() {
            self.causes.extend(plan(&self.relieved(&[index]))?.map(|_| index));
            return Ok(true);
        }
        if self.obstacles.is_empty() || self.sets == MOST_SETS {
            return Ok(false);
        }
        let Some(found) = plan(&self.relieved(&self.obstacles))? else { return Ok(false) };
        let mut set = self.met_by(&found);
        for index in set.clone().into_iter().rev() {
            let rest = set.iter().copied().filter(|&other| other != index).collect_vec();
            if !rest.is_empty() && plan(&self.relieved(&rest))?.is_some() {
                set = rest;
            }
        }
        // A rigid value is relieved by letting it last longer, which may also mend something else.
        let relieved = self.relieved(&set);
        if !set.is_empty() && plan(&relieved)?.is_some() {
            for &index in &set {
                let avoiding = without_steps(&relieved, &self.candidates[index], &self.candidates);
                if avoiding.map(|problem| plan(&problem)).transpose()?.flatten().is_none() {
                    self.causes.insert(index);
                }
            }
        }
        self.obstacles.retain(|index| !set.contains(index));
        self.sets += 1;
        Ok(!set.is_empty())
    }

    fn relieved(&self, indices: &[usize]) -> Problem {
        indices.iter().fold(self.conflict.clone(), |problem, &index| relieved(problem, &self.candidates[index]))
    }

    fn met_by(&self, found: &Found) -> Vec<usize> {
        let obstacles = self.obstacles.iter().copied();
        obstacles.filter(|&index| is_met_by(&self.candidates[index], &found.plan)).take(MOST_TO_TRY).collect()
    }
}

fn is_proof(finding: &Finding) -> bool {
    match finding {
        Finding::RunsOut { .. } | Finding::Workload { .. } => true,
        Finding::Occurrences { fit: Some(fit), .. } => fit.is_short(),
        _ => false,
    }
}
