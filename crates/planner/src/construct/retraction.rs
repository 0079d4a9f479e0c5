//! Takes tokens that nothing needs out of the plan, with all that their rules brought in.

use std::ops::Range;

use strongline_model::TimelineId;

use super::flaw::{Flaw, Trigger};
use super::network::Conflict;
use super::partial::{Change, PartialPlan};
use super::token::{Link, Status, TokenId};
use super::uses::{Use, UseId};

/// Something that a token's rules demand.
#[derive(Clone, Copy)]
pub enum Dependent {
    Witness { token: TokenId, is_tied: bool },
    Use(UseId),
}

impl PartialPlan<'_> {
    /// The token that `trigger` stands or falls with.
    pub fn root(&self, trigger: Trigger) -> Option<TokenId> {
        match trigger {
            Trigger::Fact(_) => None,
            Trigger::Token(id) => Some(id),
            Trigger::Use(id) => self.root(self[id].owner?.trigger),
        }
    }

    pub fn add_dependent(&mut self, trigger: Trigger, dependent: Dependent) {
        if let Some(root) = self.root(trigger) {
            self.dependents[root.0 as usize].push(dependent);
            self.trail.push(Change::Depended(root));
        }
    }

    /// The run of fillers, which may be empty, that lies just before `position` or holds it.
    pub fn gap_around(&self, timeline: TimelineId, position: usize) -> Range<usize> {
        let is_filler = |id: &&TokenId| self[**id].is_filler();
        let (before, after) = self.rows[timeline.0].tokens.split_at(position);
        position - before.iter().rev().take_while(is_filler).count()
            ..position + after.iter().take_while(is_filler).count()
    }

    /// Removes a run of fillers, and leaves the gap open.
    pub fn clear(&mut self, timeline: TimelineId, gap: Range<usize>) {
        let fillers: Vec<TokenId> = gap.clone().rev().map(|position| self.extract(timeline, position)).collect();
        match self.rows[timeline.0].tokens.get(gap.start).copied() {
            Some(next) if self[next].link != Link::Open => {
                self.unlink(self[next].link);
                self.update(next, |token| token.link = Link::Open);
                self.post(Flaw::Gap(next));
            }
            Some(_) => {}
            None => {
                self.unlink(self.rows[timeline.0].tail);
                self.set_tail(timeline, Link::Open);
            }
        }
        fillers.into_iter().for_each(|filler| self.retract(filler));
        if let Some(previous) = self.before(timeline, gap.start) {
            // It may have been stretched to meet what came next.
            self.network.lower(self[previous].end.late);
        }
    }

    /// Removes a token that has lost its purpose, unless it has found another or is gone.
    pub fn discard(&mut self, id: TokenId) -> Result<(), Conflict> {
        let (timeline, _) = self.value(id);
        if self[id].status != Status::Placed || !self[id].is_filler() {
            return Ok(());
        }
        let row = &self.rows[timeline.0].tokens;
        if !self.domain.is_sequence(timeline) {
            self.extract(timeline, row.iter().rposition(|&other| other == id).expect("a placed token is on its row"));
            self.retract(id);
            return Ok(());
        }
        let gap = self.gap_around(timeline, self.position(id));
        let (previous, next) = self.neighbours(timeline, &gap);
        if next.is_some_and(|next| self[next].link == Link::Glued) {
            return Ok(());
        }
        self.clear(timeline, gap);
        previous.zip(next).map_or(Ok(()), |(previous, next)| self.separate(previous, next))
    }

    fn extract(&mut self, timeline: TimelineId, position: usize) -> TokenId {
        let id = self.rows[timeline.0].tokens.remove(position);
        self.trail.push(Change::Extracted(timeline, position, id));
        id
    }

    fn unlink(&mut self, link: Link) {
        debug_assert!(link != Link::Glued);
        if let Link::Closed(first, end) = link {
            self.network.remove(first, end);
        }
    }

    /// Drops a token that is on no row from the network and the agenda, and lets go of what it demanded.
    fn retract(&mut self, id: TokenId) {
        self.isolate(id);
        self.set_status(id, Status::Removed);
        for index in 0..self.dependents[id.0 as usize].len() {
            match self.dependents[id.0 as usize][index] {
                Dependent::Use(each) => self.update_use(each, Use { is_retracted: true, booked: None, ..self[each] }),
                Dependent::Witness { token, is_tied } => self.release(self.resolve(token), is_tied),
            }
        }
        while let Some(index) = self.agenda.iter().rposition(|posted| self.is_void(posted.flaw)) {
            self.take_flaw(index);
        }
    }

    fn release(&mut self, id: TokenId, is_tied: bool) {
        self.update(id, |token| (token.needs, token.is_tied) = (token.needs - 1, token.is_tied && !is_tied));
        match self[id].status {
            _ if !self[id].is_filler() => {}
            Status::Placed => self.post(Flaw::Orphan(id)),
            Status::Demanded | Status::Floating => self.retract(id),
            Status::Merged(_) | Status::Removed => unreachable!("a witness is resolved, and stays while it is needed"),
        }
    }

    fn is_void(&self, flaw: Flaw) -> bool {
        match flaw {
            Flaw::Witness { token, .. } | Flaw::Place(token) | Flaw::Gap(token) => {
                self[token].status == Status::Removed
            }
            Flaw::Firing { trigger, .. } => self.is_retracted(trigger),
            Flaw::Amount(id) | Flaw::Hold(id) => self[id].is_retracted,
            _ => false,
        }
    }

    pub fn is_retracted(&self, trigger: Trigger) -> bool {
        self.root(trigger).is_some_and(|root| self[root].status == Status::Removed)
    }

    /// Takes the variables of a token out of the network.
    pub fn isolate(&mut self, id: TokenId) {
        let (start, end) = (self[id].start, self[id].end);
        let mut variables = [start.early, start.late, end.early, end.late].map(|instant| instant.variable).to_vec();
        variables.dedup();
        variables.into_iter().for_each(|variable| self.network.isolate(variable));
    }
}
