//! What follows about sets of optional goals from the request alone. A set says, by goal, whether it is kept.

use std::cmp::Reverse;

use itertools::Itertools;
use strongline_model::{Effect, Number, OptionalGoal, Pattern, Request, Statement, Target, Tie};

use super::bound::Nogood;

pub struct Goals<'r> {
    pub request: &'r Request,
    pub rewards: Vec<Number>,
    /// By goal: whether keeping it may give a plan to a set that has none.
    pub may_help: Vec<bool>,
    /// Goals that differ only in name and reward, the greatest reward first.
    classes: Vec<Vec<usize>>,
}

impl<'r> Goals<'r> {
    pub fn new(request: &'r Request) -> Self {
        let (problem, goals) = (request.problem(), request.optional_goals());
        let rewards = goals.iter().map(|goal| goal.reward.clone()).collect_vec();
        let statements = problem.rules().flat_map(|rule| problem.alternatives(rule));
        let targets = statements.flat_map(|each| &each.patterns).map(|pattern| pattern.target);
        let triggers = problem.rules().filter_map(|rule| problem.trigger(rule));
        let uses = targets.chain(triggers).filter(|target| matches!(target, Target::Use(..))).unique().collect_vec();
        let has_assumptions = problem.has_assumptions();
        // A given token is spared its rules, and a change of a level can make room for one in the other direction.
        let helps = |pattern: &Pattern| match pattern.target {
            Target::Value(..) => pattern.tie == Tie::Given,
            Target::Use(_, effect) if has_assumptions || effect == Effect::Production => true,
            Target::Use(resource, _) => uses.contains(&Target::Use(resource, Effect::Production)),
        };
        // A use may follow a pattern of its fact, and must have fixed times without it.
        let may_anchor = |goal: &OptionalGoal| goal.pattern.is_some() && problem.facts[goal.fact].statement.has_uses();
        let may_help = goals.iter().map(|goal| may_anchor(goal) || request.patterns_of(goal).iter().any(helps));

        let facts = (0..goals.len()).filter(|&goal| goals[goal].pattern.is_none());
        let facts = facts.sorted_by_key(|&goal| Reverse(&rewards[goal]));
        let classes = facts.into_group_map_by(|&goal| meaning(&problem.facts[goals[goal].fact].statement));
        let classes = classes.into_values().filter(|class| class.len() > 1).sorted().collect();
        Self { request, may_help: may_help.collect(), rewards, classes }
    }

    pub fn len(&self) -> usize {
        self.rewards.len()
    }

    pub fn reward(&self, kept: &[bool]) -> Number {
        members(kept).map(|goal| self.rewards[goal].clone()).sum()
    }

    /// The request without the goals that `kept` drops.
    pub fn request_for(&self, kept: &[bool]) -> Request {
        let goals = self.request.optional_goals().iter().zip(kept);
        self.request.without(goals.filter(|(_, is_kept)| !**is_kept).map(|(goal, _)| goal))
    }

    /// The set that keeps as many of each class as `kept`, but the first. It has a plan exactly if `kept` has.
    pub fn canonical(&self, kept: &[bool]) -> Vec<bool> {
        let mut canonical = kept.to_vec();
        for class in &self.classes {
            let count = class.iter().filter(|&&goal| kept[goal]).count();
            class.iter().enumerate().for_each(|(place, &goal)| canonical[goal] = place < count);
        }
        canonical
    }

    /// They rule out every set that is not [canonical](Self::canonical).
    pub fn symmetries(&self) -> impl Iterator<Item = Nogood> {
        let pairs = self.classes.iter().flat_map(|class| class.iter().tuple_windows());
        pairs.map(|(&first, &second)| vec![(first, false), (second, true)])
    }

    /// Whether a plan for `whole` shows that `part` has one.
    pub fn covers(&self, whole: &[bool], part: &[bool]) -> bool {
        (0..self.len()).all(|goal| whole[goal] == part[goal] || whole[goal] && !self.may_help[goal])
    }

    /// What is ruled out if `kept` has no plan.
    pub fn nogood(&self, kept: &[bool]) -> Nogood {
        kept.iter().copied().enumerate().filter(|&(goal, is_kept)| is_kept || self.may_help[goal]).collect()
    }
}

pub fn members(kept: &[bool]) -> impl Iterator<Item = usize> {
    kept.iter().positions(|&is_kept| is_kept)
}

/// Equal for statements that differ only in labels and places.
fn meaning(statement: &Statement) -> impl Eq + std::hash::Hash + use<> {
    let patterns = statement.patterns.iter().cloned();
    let patterns = patterns.map(|Pattern { name: _, origin: _, target, amount, start, end, duration, tie }| {
        (target, amount, [start, end, duration], tie)
    });
    let relations = statement.relations.iter().map(|each| (each.from, each.kind, each.to, each.bounds.clone()));
    (patterns.collect_vec(), relations.collect_vec(), statement.constraints.clone())
}
