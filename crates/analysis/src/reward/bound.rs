//! The best set of goals that nothing known rules out. Its reward bounds that of every plan.
//!
//! Goals that share no machine and no nogood are chosen apart, each part by branch and bound.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use strongline_model::{Limit, Number};
use strongline_smt::Budget;

use super::machine::Machine;

/// Goals, each with whether it is kept, of which a best plan differs from at least one.
pub type Nogood = Vec<(usize, bool)>;

pub struct Bound {
    rewards: Vec<Number>,
    machines: Vec<Machine>,
    nogoods: Vec<Nogood>,
    /// By goal: whether the last best set keeps it.
    latest: Option<Vec<bool>>,
}

#[derive(Default)]
struct Part<'a> {
    goals: Vec<usize>,
    machines: Vec<&'a Machine>,
    nogoods: Vec<&'a Nogood>,
}

impl Bound {
    pub fn new(rewards: Vec<Number>, mut machines: Vec<Machine>, nogoods: Vec<Nogood>) -> Self {
        machines.retain(|machine| machine.goals().next().is_some());
        Self { rewards, machines, nogoods, latest: None }
    }

    pub fn forbid(&mut self, nogood: Nogood) {
        self.nogoods.push(nogood);
    }

    /// Whether some nogood rules `kept` out.
    pub fn forbids(&self, kept: &[bool]) -> bool {
        self.nogoods.iter().any(|nogood| is_met(nogood, kept))
    }

    /// By goal: whether the best set keeps it. `None` if every set is ruled out.
    pub fn best(&mut self, budget: &Budget) -> Result<Option<Vec<bool>>, Limit> {
        if self.nogoods.iter().any(Vec::is_empty) {
            return Ok(None);
        }
        let count = self.rewards.len();
        let mut kept = self.latest.clone().unwrap_or_else(|| vec![true; count]);
        let (mut fixed, mut relaxed) = (vec![None; count], vec![true; count]);
        for part in self.parts() {
            // Nogoods are only ever added, so a best choice that none rules out is still best.
            if self.latest.is_some() && !part.nogoods.iter().any(|nogood| is_met(nogood, &kept)) {
                continue;
            }
            let (rewards, fixed, relaxed) = (&self.rewards[..], &mut fixed[..], &mut relaxed[..]);
            let mut search = Branching { part: &part, rewards, budget, fixed, trail: Vec::new(), relaxed, best: None };
            search.explore()?;
            let Some((_, choices)) = search.best else { return Ok(None) };
            part.goals.iter().zip(choices).for_each(|(&goal, is_kept)| kept[goal] = is_kept);
        }
        self.latest = Some(kept.clone());
        Ok(Some(kept))
    }

    fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        let mut sets = UnionFind::new(self.rewards.len());
        let on_machines = self.machines.iter().flat_map(|machine| machine.goals().tuple_windows());
        let in_nogoods = self.nogoods.iter().flat_map(|nogood| nogood.iter().map(|&(goal, _)| goal).tuple_windows());
        for (one, other) in on_machines.chain(in_nogoods) {
            sets.union(one, other);
        }
        let labels = sets.into_labeling();
        let mut parts: Vec<Part> = labels.iter().map(|_| Part::default()).collect();
        labels.iter().enumerate().for_each(|(goal, &label)| parts[label].goals.push(goal));
        for machine in &self.machines {
            machine.goals().take(1).for_each(|goal| parts[labels[goal]].machines.push(machine));
        }
        self.nogoods.iter().for_each(|nogood| parts[labels[nogood[0].0]].nogoods.push(nogood));
        parts.into_iter().filter(|part| !part.goals.is_empty())
    }
}

fn is_met(nogood: &Nogood, kept: &[bool]) -> bool {
    nogood.iter().all(|&(goal, is_kept)| kept[goal] == is_kept)
}

struct Branching<'a> {
    part: &'a Part<'a>,
    rewards: &'a [Number],
    budget: &'a Budget,
    /// By goal: what this branch has decided. `trail` has those goals in order.
    fixed: &'a mut [Option<bool>],
    trail: Vec<usize>,
    /// By goal: the best choice in this branch, were there no nogoods.
    relaxed: &'a mut [bool],
    /// The reward, and a choice for each goal of the part.
    best: Option<(Number, Vec<bool>)>,
}

impl Branching<'_> {
    fn explore(&mut self) -> Result<(), Limit> {
        let depth = self.trail.len();
        while self.propagate()? && self.may_improve(&self.reward_less_nogoods()) && self.relax()? {
            let kept = self.part.goals.iter().filter(|&&goal| self.relaxed[goal]);
            let reward = kept.map(|&goal| self.rewards[goal].clone()).sum();
            if !self.may_improve(&reward) {
                break;
            }
            let met = self.part.nogoods.iter().filter(|nogood| is_met(nogood, self.relaxed));
            let open = met.map(|nogood| nogood.iter().filter(|(goal, _)| self.fixed[*goal].is_none()).collect_vec());
            let shortest = open.min_by_key(Vec::len).unwrap_or_default();
            let Some(&(goal, is_kept)) = shortest.into_iter().min_by_key(|(goal, _)| &self.rewards[*goal]) else {
                self.best = Some((reward, self.part.goals.iter().map(|&goal| self.relaxed[goal]).collect()));
                break;
            };
            let before = self.trail.len();
            self.fix(goal, !is_kept);
            self.explore()?;
            self.undo(before);
            self.fix(goal, is_kept);
        }
        self.undo(depth);
        Ok(())
    }

    fn may_improve(&self, bound: &Number) -> bool {
        self.best.as_ref().is_none_or(|(best, _)| bound > best)
    }

    fn fix(&mut self, goal: usize, is_kept: bool) {
        self.fixed[goal] = Some(is_kept);
        self.trail.push(goal);
    }

    fn undo(&mut self, depth: usize) {
        self.trail.drain(depth..).for_each(|goal| self.fixed[goal] = None);
    }

    /// Unit propagation. False if the decisions meet a nogood.
    fn propagate(&mut self) -> Result<bool, Limit> {
        loop {
            self.budget.check()?;
            let before = self.trail.len();
            for nogood in &self.part.nogoods {
                let unmet = nogood.iter().copied().filter(|&(goal, is_kept)| self.fixed[goal] != Some(is_kept));
                match unmet.at_most_one().ok() {
                    Some(None) => return Ok(false),
                    Some(Some((goal, is_kept))) if self.fixed[goal].is_none() => self.fix(goal, !is_kept),
                    _ => {}
                }
            }
            if self.trail.len() == before {
                return Ok(true);
            }
        }
    }

    /// A bound that ignores the machines. Each nogood that only a drop can avoid costs at least its cheapest goal, and
    /// what it costs is taken off all of its goals, so that nothing is counted twice.
    fn reward_less_nogoods(&self) -> Number {
        let goals = &self.part.goals;
        let worth =
            |&goal: &usize| if self.fixed[goal] == Some(false) { Number::ZERO } else { self.rewards[goal].clone() };
        let mut left = goals.iter().map(worth).collect_vec();
        let mut bound: Number = left.iter().cloned().sum();
        let needs_a_drop =
            |nogood: &&&Nogood| nogood.iter().all(|&(goal, is_kept)| self.fixed[goal].unwrap_or(true) == is_kept);
        for nogood in self.part.nogoods.iter().filter(needs_a_drop) {
            let open = nogood.iter().filter(|(goal, _)| self.fixed[*goal].is_none());
            let open = open.map(|(goal, _)| goals.partition_point(|other| other < goal)).collect_vec();
            let cost = open.iter().map(|&at| &left[at]).min().cloned().unwrap_or_default();
            open.into_iter().for_each(|at| left[at] -= &cost);
            bound -= &cost;
        }
        bound
    }

    /// False if the goals that must be kept do not fit their machines.
    fn relax(&mut self) -> Result<bool, Limit> {
        self.part.goals.iter().for_each(|&goal| self.relaxed[goal] = self.fixed[goal].unwrap_or(true));
        for machine in &self.part.machines {
            let Some(taken) = machine.best(self.rewards, self.fixed, self.budget)? else { return Ok(false) };
            machine.goals().for_each(|goal| self.relaxed[goal] = false);
            taken.into_iter().for_each(|goal| self.relaxed[goal] = true);
        }
        Ok(true)
    }
}
