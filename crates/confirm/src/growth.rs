//! Which conditions to add next. Every strong plan meets them all, so this only decides how soon an answer comes.

use std::collections::BTreeSet;

use itertools::Itertools;
use strongline_model::{Limit, TimelineId, ValueId};
use strongline_smt::{Assignment, Halt};

use crate::conditions::Conditions;
use crate::tokens::TokenId;

/// Tokens are ordered only once no more are asked for, or after this many rounds.
const ROUNDS_BEFORE_ORDER: usize = 24;
/// Each of these rounds adds the neighbours of every token.
const MOST_ROUNDS_OF_NEIGHBOURS: usize = 12;
/// There is no such round beyond this many tokens, as ordering those would take the time that another formula could use.
const MOST_TOKENS_FOR_NEIGHBOURS: usize = 80;
const MOST_ROUNDS: usize = 400;
const MOST_ASSERTIONS: usize = 500_000;

/// A value of a row, and how many slots the row has.
type Host = (TimelineId, ValueId, usize);

#[derive(Default)]
pub struct Progress {
    rounds: usize,
    rounds_of_neighbours: usize,
    /// The groups that have been counted, each with its host where windows were.
    counted: BTreeSet<(Vec<TokenId>, Option<Host>)>,
}

impl Progress {
    pub fn has_counted(&self) -> bool {
        !self.counted.is_empty()
    }

    /// Whether a count is new. It is then taken to be made.
    pub fn is_uncounted(&mut self, group: &[(TokenId, ValueId)], host: Option<Host>) -> bool {
        self.counted.insert((group.iter().map(|(id, _)| *id).collect(), host))
    }
}

impl Conditions<'_> {
    /// Adds conditions that `solution` may break. False if there are none, or it is time to give up.
    pub fn grow(&mut self, solution: &Assignment) -> Result<bool, Halt> {
        self.check_size()?;
        self.run.monitor.progress(&format!("stating the conditions on {} tokens", self.tokens.len()));
        self.run.monitor.count("confirmation: rounds", 1);
        self.progress.rounds += 1;
        if self.progress.rounds > MOST_ROUNDS {
            return Ok(false);
        }
        let is_late = self.progress.rounds > ROUNDS_BEFORE_ORDER;
        if is_late && (self.keep_order(solution)? | self.keep_resources(solution)) {
            return Ok(true);
        }
        let firing = self.tokens.iter().positions(|token| !token.has_rules_posted && solution.holds(&token.fires));
        let firing = firing.collect_vec();
        // Each step reads `solution` only for what it knows, so the first that adds tokens ends the round.
        if self.add_causes(solution) || !firing.is_empty() {
            return firing.into_iter().try_for_each(|id| self.post_rules(id)).map(|()| true);
        }
        if self.add_firing_slots(solution) || self.lengthen_short_rows(solution) || self.lengthen_rows_ahead()? {
            return Ok(true);
        }
        if !is_late && (self.keep_order(solution)? | self.keep_resources(solution)) {
            return Ok(true);
        }
        self.progress.rounds_of_neighbours += 1;
        let may_go_on = self.progress.rounds_of_neighbours <= MOST_ROUNDS_OF_NEIGHBOURS
            && self.tokens.len() <= MOST_TOKENS_FOR_NEIGHBOURS;
        Ok(may_go_on && (self.close_gaps(solution) | self.lengthen_rows_to_horizon(solution)))
    }

    pub fn check_size(&self) -> Result<(), Limit> {
        let size = self.session.assertions().len();
        if size > MOST_ASSERTIONS {
            return Err(Limit::FormulaSize { size: size as u64, limit: MOST_ASSERTIONS as u64 });
        }
        self.run.budget.check()
    }
}
