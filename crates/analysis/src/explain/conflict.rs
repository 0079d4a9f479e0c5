//! Shrinks a problem that has no plan until every member is needed.

use std::collections::{BTreeSet, VecDeque};

use itertools::Itertools;
use strongline_model::{Problem, ResourceKind, RuleId};
use strongline_smt::Halt;

use super::members::{Granularity, Member, background, dropped_with, members, restricted};
use crate::analyst::Answer;
use crate::findings::is_initial;
use crate::optimize::Inquiry;
use crate::patience::Patience;
use crate::{Analyst, Doubt};

/// A group of this many members or fewer is tried one by one, as halving it would save no questions.
const FEW: usize = 4;

/// Demands that have no plan together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The demands, in the order of the problem. With none, the timelines and the background fail alone.
    pub members: Vec<Member>,
    /// The members that may not be needed. Without any one of the others, the rest have a plan.
    pub doubtful: Vec<Member>,
    /// Why some are doubtful. Absent exactly where the conflict is minimal.
    pub doubt: Option<Doubt>,
    /// The synchronizations that stayed throughout, as did given patterns and observations.
    pub background: Vec<RuleId>,
}

pub(super) struct ConflictSearch<'p> {
    problem: &'p Problem,
    /// These have no plan together.
    kept: Vec<Member>,
    needed: BTreeSet<Member>,
    /// The groups still to try dropping in this round.
    groups: VecDeque<Vec<Member>>,
    patience: Patience,
}

impl<'p> ConflictSearch<'p> {
    pub fn new(problem: &'p Problem, granularity: Granularity, patience: Patience) -> Self {
        let kept = members(problem, granularity);
        let mut search = Self { problem, kept, needed: BTreeSet::new(), groups: VecDeque::new(), patience };
        search.begin_round();
        search
    }

    pub fn conflict(&self) -> Conflict {
        let doubtful = self.doubtful().collect_vec();
        let doubt = (!doubtful.is_empty()).then(|| self.patience.doubt());
        Conflict { members: self.kept.clone(), doubtful, doubt, background: background(self.problem) }
    }

    fn doubtful(&self) -> impl DoubleEndedIterator<Item = Member> {
        self.kept.iter().copied().filter(|member| !self.needed.contains(member))
    }

    /// Later members go first, so that of several alike the earliest are the ones reported.
    fn begin_round(&mut self) {
        let ranked = self.doubtful().rev().into_group_map_by(|&member| rank(self.problem, member));
        self.groups.clear();
        for (_, group) in ranked.into_iter().sorted().rev() {
            self.split(group);
        }
    }

    fn split(&mut self, group: Vec<Member>) {
        let size = if group.len() <= FEW { 1 } else { group.len().div_ceil(2) };
        group.chunks(size).rev().for_each(|part| self.groups.push_front(part.to_vec()));
    }

    fn try_without(&mut self, group: Vec<Member>, analyst: &Analyst) -> Result<(), Halt> {
        let dropped = dropped_with(&group, self.problem);
        let goes = |member: Member| dropped.contains(&member);
        let rest = self.kept.iter().copied().filter(|&member| !goes(member)).collect_vec();
        let topic = format!("shrinking the conflict ({} left, {} needed)", self.kept.len(), self.needed.len());
        match (analyst.ask(&topic, &restricted(self.problem, &rest), self.patience.slice)?, group.as_slice()) {
            (Answer::NoPlan, _) => {
                self.kept = rest;
                // Less consumption can overfill a store, so a plan for a larger set shows nothing about this one.
                if can_overfill(self.problem) {
                    self.groups.extend(std::mem::take(&mut self.needed).into_iter().map(|member| vec![member]));
                }
            }
            (Answer::Plan(_), &[only]) => _ = self.needed.insert(only),
            (Answer::Open(limit), [_]) => self.patience.note(limit),
            (Answer::Plan(_) | Answer::Open(_), _) => self.split(group),
        }
        Ok(())
    }
}

impl Inquiry for ConflictSearch<'_> {
    fn advance(&mut self, analyst: &Analyst) -> Result<bool, Halt> {
        let Some(mut group) = self.groups.pop_front() else {
            self.begin_round();
            return Ok(!self.groups.is_empty() && self.patience.renew());
        };
        group.retain(|member| self.kept.contains(member));
        if !group.is_empty() {
            self.try_without(group, analyst)?;
        }
        Ok(true)
    }
}

/// Fewer goals make every later question easier. An open initial state makes them harder, so it is dropped last.
fn rank(problem: &Problem, member: Member) -> u8 {
    let patterns = match member {
        Member::Rule(RuleId::Fact(fact)) => &problem.facts[fact].statement.patterns[..],
        Member::Goal { fact, pattern } => &problem.facts[fact].statement.patterns[pattern..=pattern],
        Member::Relation { .. } => return 1,
        Member::Rule(RuleId::Synchronization(_)) => return 2,
    };
    if patterns.iter().all(is_initial) { 3 } else { 0 }
}

fn can_overfill(problem: &Problem) -> bool {
    problem.resources.iter().any(|resource| matches!(resource.kind, ResourceKind::Consumable { .. }))
}
