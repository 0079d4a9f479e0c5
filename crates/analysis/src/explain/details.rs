//! What there is to say of one conflict: the conditions that matter, and then the findings that are causes.

use std::time::Duration;

use strongline_model::{Problem, RuleId};
use strongline_smt::Halt;

use super::conditions::ConditionSearch;
use super::conflict::ConflictSearch;
use super::members::{Member, restricted};
use crate::findings::Trial;
use crate::optimize::Inquiry;
use crate::{Analyst, Finding};

pub(super) struct Details<'p> {
    problem: &'p Problem,
    pub members: Vec<Member>,
    pub conditions: ConditionSearch,
    /// Of the whole members at first, and of their conditions once those are known.
    trial: Trial,
    is_narrowing: bool,
    slice: Option<Duration>,
}

impl<'p> Details<'p> {
    pub fn new(problem: &'p Problem, conflict: &ConflictSearch, slice: Option<Duration>) -> Self {
        let members = conflict.members().to_vec();
        let whole = restricted(conflict.subject(), &members);
        let is_whole = |name: &str| {
            members.iter().any(
                |member| matches!(member, Member::Rule(rule @ RuleId::Fact(_)) if problem.rule_name(*rule) == name),
            )
        };
        let trial = Trial::new(problem, whole.clone());
        let conditions = ConditionSearch::new(whole, |fact| !is_whole(fact), conflict.may_overfill());
        Self { problem, members, conditions, trial, is_narrowing: true, slice }
    }

    pub fn findings(&self) -> Vec<Finding> {
        self.trial.causes()
    }
}

impl Inquiry for Details<'_> {
    fn advance(&mut self, analyst: &Analyst) -> Result<bool, Halt> {
        if !self.is_narrowing {
            return self.trial.advance(analyst, self.slice);
        }
        self.is_narrowing = self.conditions.advance(analyst, self.slice)?;
        if !self.is_narrowing {
            self.trial = Trial::new(self.problem, self.conditions.core());
        }
        Ok(true)
    }
}
