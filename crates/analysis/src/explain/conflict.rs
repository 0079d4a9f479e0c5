//! Shrinks a problem that has no plan until every member is needed.

use std::collections::{BTreeSet, VecDeque};

use itertools::Itertools;
use strongline_model::{Problem, ResourceKind, RuleId, Tie};
use strongline_smt::Halt;

use super::conditions::ConditionSearch;
use super::members::{Granularity, Member, background, dropped_with, is_production, members, restricted, stands_alone};
use crate::analyst::Answer;
use crate::findings::is_initial;
use crate::optimize::Inquiry;
use crate::patience::Patience;
use crate::{Analyst, Doubt};

/// A group of this many members or fewer is tried one by one, as halving it would save no questions.
const FEW: usize = 4;
/// A ceiling is lifted by this many times its store's range.
const HEADROOM: i64 = 1000;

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
    /// The problem with just the members and the background, less each condition and given token that it can lose and
    /// still have no plan. Its facts, synchronizations and patterns keep their names.
    pub core: Problem,
    /// Whether every condition of `core` has been tried.
    pub is_core_minimal: bool,
    /// The given tokens of `core`, each as a [`Member::Goal`].
    pub given: Vec<Member>,
    /// Whether a plan for all members but one overfills a store, since what would have drained it is gone too.
    pub rest_may_overfill: bool,
}

impl Conflict {
    /// The members. Where none of them is a goal, the given tokens that matter are what clashes, and come first.
    pub fn culprits(&self) -> Vec<Member> {
        let is_goal = |member: &Member| matches!(member, Member::Goal { .. } | Member::Rule(RuleId::Fact(_)));
        let given = self.given.iter().filter(|_| !self.members.iter().any(is_goal));
        given.chain(&self.members).copied().collect()
    }

    /// The name of a member, or of a given token. One that is all that its fact says goes by that fact's name.
    pub fn name(&self, problem: &Problem, member: Member) -> String {
        match member {
            Member::Goal { fact, .. } if self.given.contains(&member) && stands_alone(&problem.facts[fact]) => {
                problem.facts[fact].name.clone()
            }
            member => member.name(problem),
        }
    }
}

/// What to make of the upper bounds of stores that facts or rules fill. Dropping a goal may leave one undrained, and
/// the rest would then fail for a reason that the problem does not have.
enum Ceilings {
    Untried,
    /// Nothing must be produced.
    Harmless,
    /// The problem may fail because of them.
    Kept,
    /// It has no plan even with them out of reach, as here.
    Lifted(Box<Problem>),
}

pub(super) struct ConflictSearch<'p> {
    problem: &'p Problem,
    /// These have no plan together.
    kept: Vec<Member>,
    needed: BTreeSet<Member>,
    /// The groups still to try dropping in this round.
    groups: VecDeque<Vec<Member>>,
    rounds: usize,
    ceilings: Ceilings,
    /// The members that are needed only with the ceilings lifted.
    overfilling: BTreeSet<Member>,
    patience: Patience,
}

impl<'p> ConflictSearch<'p> {
    pub fn new(problem: &'p Problem, granularity: Granularity, patience: Patience) -> Self {
        let kept = members(problem, granularity);
        let mut patterns = problem.rules().flat_map(|rule| problem.alternatives(rule)).flat_map(|each| &each.patterns);
        let ceilings =
            if patterns.any(|each| is_production(each.target)) { Ceilings::Untried } else { Ceilings::Harmless };
        let (needed, overfilling, groups) = Default::default();
        let mut search = Self { problem, kept, needed, groups, rounds: 0, ceilings, overfilling, patience };
        search.begin_round();
        search
    }

    pub fn members(&self) -> &[Member] {
        &self.kept
    }

    /// The problem that the questions are about.
    pub fn subject(&self) -> &Problem {
        if let Ceilings::Lifted(lifted) = &self.ceilings { lifted } else { self.problem }
    }

    pub fn may_overfill(&self) -> bool {
        matches!(self.ceilings, Ceilings::Untried | Ceilings::Kept)
    }

    /// Whether each member has been tried at least once.
    pub fn has_made_a_round(&self) -> bool {
        self.rounds > 0
    }

    pub fn conflict(&self, conditions: &ConditionSearch) -> Conflict {
        let doubtful = self.doubtful().collect_vec();
        let doubt = (!doubtful.is_empty()).then(|| self.patience.doubt());
        let core = Problem { resources: self.problem.resources.clone(), ..conditions.core() };
        let left: BTreeSet<_> = given(&core).map(|(names, _)| names).collect();
        Conflict {
            members: self.kept.clone(),
            doubtful,
            doubt,
            background: background(self.problem),
            is_core_minimal: conditions.is_complete(),
            given: given(self.problem).filter(|(names, _)| left.contains(names)).map(|(_, member)| member).collect(),
            rest_may_overfill: self.kept.iter().any(|member| self.overfilling.contains(member)),
            core,
        }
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
        match (analyst.ask(&topic, &restricted(self.subject(), &rest), self.patience.slice)?, group.as_slice()) {
            (Answer::NoPlan, _) => {
                self.kept = rest;
                // Less consumption can overfill a store, so a plan for a larger set shows nothing about this one.
                if can_overfill(self.problem) {
                    self.groups.extend(std::mem::take(&mut self.needed).into_iter().map(|member| vec![member]));
                }
            }
            (Answer::Plan(found), &[only]) => {
                self.needed.insert(only);
                self.overfilling.remove(&only);
                if let Ceilings::Lifted(_) = self.ceilings
                    && analyst.certify(&restricted(self.problem, &rest), found.plan)?.is_none()
                {
                    self.overfilling.insert(only);
                }
            }
            (Answer::Open(limit), [_]) => self.patience.note(limit),
            (Answer::Plan(_) | Answer::Open(_), _) => self.split(group),
        }
        Ok(())
    }
}

impl Inquiry for ConflictSearch<'_> {
    fn advance(&mut self, analyst: &Analyst) -> Result<bool, Halt> {
        if let Ceilings::Untried = self.ceilings {
            let lifted = lifted(self.problem);
            self.ceilings = match analyst.ask("letting stores overfill", &lifted, self.patience.slice)? {
                Answer::NoPlan => Ceilings::Lifted(Box::new(lifted)),
                Answer::Plan(_) | Answer::Open(_) => Ceilings::Kept,
            };
        }
        let Some(mut group) = self.groups.pop_front() else {
            self.rounds += 1;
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

fn lifted(problem: &Problem) -> Problem {
    let mut lifted = problem.clone();
    for resource in &mut lifted.resources {
        let headroom = resource.range().max(1).saturating_mul(HEADROOM);
        if let ResourceKind::Consumable { max, .. } = &mut resource.kind {
            *max = max.checked_add(headroom).unwrap_or(*max);
        }
    }
    lifted
}

/// Each given token, with the names of its fact and of its pattern.
fn given(problem: &Problem) -> impl Iterator<Item = ([&str; 2], Member)> {
    problem.facts.iter().enumerate().flat_map(|(fact, owner)| {
        let given = owner.statement.patterns.iter().enumerate().filter(|(_, each)| each.tie == Tie::Given);
        given.map(move |(pattern, each)| ([&*owner.name, &*each.name], Member::Goal { fact, pattern }))
    })
}
