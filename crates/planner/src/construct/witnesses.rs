//! Finds a token for a pattern: one that the plan has, or a new one.

use itertools::Itertools;
use strongline_model::{Side, Target};

use super::flaw::{Flaw, Resolver, Trigger};
use super::network::Conflict;
use super::partial::{PartialPlan, Shelf};
use super::tactic::{Merging, Tactic};
use super::token::{Status, TokenId};
use super::tuning::{MERGES_TRIED, TOKENS_SCANNED};

impl<'d> PartialPlan<'d> {
    pub fn witnesses(&mut self, id: TokenId, tactic: Tactic) -> Vec<Resolver<'d>> {
        let is_known = self.domain.task.known(self.value(id).0).is_some();
        let candidates = if is_known {
            self.windows(id).take(MERGES_TRIED * tactic.effort).collect()
        } else {
            self.planned_candidates(id, tactic)
        };
        let is_sparing = tactic.merging == Merging::Sparing;
        let preferred = candidates.iter().take_while(|&&other| !is_sparing || self.is_there_for(id, other)).count();
        let mut ways = candidates.into_iter().map(Resolver::Merge).collect_vec();
        if !is_known {
            ways.insert(preferred, Resolver::NewToken);
        }
        ways
    }

    /// Whether `other` could serve `id` as things stand, without growing.
    fn is_there_for(&self, id: TokenId, other: TokenId) -> bool {
        let needed = self.time(self[id].end.late);
        self[other].status == Status::Placed
            && (self.time(self[other].start.late)..=self.time(self[other].end.late)).contains(&needed)
    }

    /// Whether `other` could be the token of `id`, by all but their times.
    fn could_serve(&self, id: TokenId, other: TokenId) -> bool {
        let (wanted, found) = (&self[id], &self[other]);
        let mut arguments = self.bounds(id).iter().zip(self.bounds(other));
        found.value == wanted.value
            && matches!(found.status, Status::Floating | Status::Placed)
            && !(found.escapes || wanted.is_tied && found.is_tied || wanted.is_given && found.has_fired)
            && arguments.all(|(one, other)| one.0 <= other.1 && other.0 <= one.1)
    }

    /// The tokens with the value of `id`, and those of earlier goals with its arguments, if it has settled ones.
    fn shelved(&self, id: TokenId) -> [&[TokenId]; 2] {
        let ((timeline, value), bounds) = (self.value(id), self.bounds(id));
        let is_ground = !bounds.is_empty() && bounds.iter().all(|(low, high)| low == high);
        let ground = is_ground.then(|| Shelf::Ground(timeline, value, bounds.into()));
        [Some(Shelf::Value(timeline, value)), ground]
            .map(|shelf| shelf.and_then(|shelf| self.shelves.get(&shelf)).map_or(&[][..], Vec::as_slice))
    }

    /// The tokens of a known timeline that could serve `id` and are not too early for it, in order.
    fn windows(&self, id: TokenId) -> impl Iterator<Item = TokenId> {
        let [all, ground] = self.shelved(id);
        let tokens = if ground.is_empty() { all } else { ground };
        let is_early = |other: TokenId, side| {
            let (own, other) = (self[id].point(side), self[other].point(side));
            self.time(other.early) < self.time(own.early) || self.time(other.late) < self.time(own.late)
        };
        let first = tokens.partition_point(|&other| is_early(other, Side::Start) || is_early(other, Side::End));
        tokens[first..].iter().copied().filter(move |&other| self.could_serve(id, other))
    }

    /// Moves each stand-in for a known token on to the first that could serve it. So a window is chosen late, once
    /// the rest is settled, and yet what lies in it waits for it from the first.
    pub fn wait_for_windows(&mut self) -> Result<(), Conflict> {
        let mut moved = true;
        while std::mem::take(&mut moved) {
            for index in 0..self.agenda.len() {
                let Flaw::Witness { token, .. } = self.agenda[index].flaw else { continue };
                if self.domain.task.known(self.value(token).0).is_none() {
                    continue;
                }
                self.network.steps += 8;
                let (window, start) = (self.windows(token).next(), self[token].start);
                let opening = window.map(|window| self[window].start);
                if opening.is_none_or(|opening| self.time(opening.late) > self.time(start.late)) {
                    self.network.culprits.push(self.agenda[index].level);
                    self.network.explain(self[token].end.early);
                    let opening = opening.ok_or(Conflict)?;
                    self.network.order(opening.late, start.late)?;
                    moved = true;
                }
            }
        }
        Ok(())
    }

    fn planned_candidates(&mut self, id: TokenId, tactic: Tactic) -> Vec<TokenId> {
        let (timeline, most) = (self.value(id).0, TOKENS_SCANNED * tactic.effort);
        let (row, needed) = (&self.rows[timeline.0].tokens, self.time(self[id].end.late));
        let near = row.partition_point(|&other| self.time(self[other].end.late) < needed);
        let near = &row[near.saturating_sub(most / 2)..row.len().min(near + most)];
        let ends = self
            .shelved(id)
            .into_iter()
            .flat_map(|shelf| shelf.iter().rev().take(most).chain(shelf.iter().take(most / 4)));
        let mut found = near.iter().chain(ends).copied().filter(|&other| self.could_serve(id, other)).collect_vec();
        self.network.steps += (near.len() + found.len()) as u64;
        // Those that are there at the time come first, then the last few that would have to grow, then the later ones.
        let misfit = |other: TokenId| {
            let (start, end) = (self.time(self[other].start.late), self.time(self[other].end.late));
            match self[other].status {
                Status::Floating => (0, 0),
                _ if end < needed => (1, needed - end),
                _ if start > needed => (2, start),
                _ => (0, start),
            }
        };
        found.sort_by_key(|&other| (misfit(other), other));
        found.dedup();
        let mut growing = 0;
        found.retain(|&other| {
            growing += usize::from(misfit(other).0 == 1);
            misfit(other).0 != 1 || growing <= 2 * tactic.effort
        });
        found.truncate(MERGES_TRIED * tactic.effort);
        found
    }

    pub fn merge(&mut self, id: TokenId, other: TokenId) -> Result<(), Conflict> {
        let wanted = self[id];
        for position in 0..self.bounds(id).len() {
            let (one, other) = (wanted.arguments.plus(position), self[other].arguments.plus(position));
            self.constrain(|arguments, level| arguments.equate(one, other, level))?;
        }
        self.update(other, |token| {
            (token.is_tied, token.is_given) = (token.is_tied || wanted.is_tied, token.is_given || wanted.is_given);
            token.needs += 1;
        });
        self.redirect(id, other)
    }

    /// Requires of `other` all that was required of the stand-in `id`, whose own variables drop out of the network.
    pub fn redirect(&mut self, id: TokenId, other: TokenId) -> Result<(), Conflict> {
        self.isolate(id);
        self.set_status(id, Status::Merged(other));
        (0..self.mentions[id.0 as usize].len()).try_for_each(|index| self.require(self.mentions[id.0 as usize][index]))
    }

    /// Makes a stand-in a token of its own. `chosen` is the rule and the alternative that it is added for.
    pub fn adopt(&mut self, id: TokenId, chosen: Option<(usize, usize)>) -> Result<(), Conflict> {
        let (timeline, value) = self.value(id);
        self.shelve(Shelf::Value(timeline, value), id);
        if self.domain.is_sequence(timeline) {
            self.set_status(id, Status::Floating);
            self.post(Flaw::Place(id));
        } else {
            self.insert(id, self.rows[timeline.0].tokens.len());
        }
        if !self[id].is_given {
            self.fire(Trigger::Token(id), Target::Value(timeline, value), chosen);
        }
        Ok(())
    }
}
