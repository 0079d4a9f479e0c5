//! Puts a token between two others of its timeline, in place of the fillers there.

use std::ops::Range;

use strongline_model::TimelineId;

use super::flaw::{Flaw, Resolver, Scope, Tactic};
use super::grid::Ticks;
use super::network::Conflict;
use super::partial::{Change, PartialPlan};
use super::token::{Link, Status, TokenId};

/// At the least effort: how many places to try that have room, and how many that would have to be widened.
const ROOMY_PLACES: usize = 6;
const NARROW_PLACES: usize = 3;
/// How many of a goal's last tokens to blame for a lack of places.
const TOKENS_BLAMED: usize = 64;

impl<'d> PartialPlan<'d> {
    pub fn places(&mut self, id: TokenId, tactic: Tactic) -> Vec<Resolver<'d>> {
        let (timeline, value) = self.value(id);
        let (row, length) = (&self.rows[timeline.0], self.domain.state(timeline, value).length());
        let latest_start = self.time(self[id].end.late) - length;
        let earliest = row.tokens.partition_point(|&other| self.time(self[other].end.late) <= latest_start);
        let from = match tactic.scope {
            Scope::Earliest => earliest,
            Scope::Recent(tokens) => earliest.max((row.cursor + 1).saturating_sub(tokens)).min(row.tokens.len()),
            Scope::Last => row.tokens.len(),
        };
        let (mut roomy, mut narrow) = (Vec::new(), Vec::new());
        let mut gap = self.gap_around(timeline, from);
        let first_gap = gap.clone();
        loop {
            match self.room_in(id, &gap) {
                Some(room) if room >= 0 => roomy.push(gap.clone()),
                _ => {}
            }
            let may_push = |next: &TokenId| tactic.displaces || *next >= self.progress.first_token;
            if narrow.len() < NARROW_PLACES * tactic.effort && row.tokens.get(gap.end).is_some_and(may_push) {
                narrow.extend(self.room_in(id, &gap).map(|_| gap.clone()));
            }
            if gap.end == row.tokens.len() {
                break;
            }
            let is_enough = roomy.len() + 1 >= ROOMY_PLACES * tactic.effort;
            gap = self.gap_around(timeline, if is_enough { row.tokens.len() } else { gap.end + 1 });
        }
        // A deadline, or the order of the values, may need the token before some that are earlier now.
        let before = |gap: &Range<usize>| Some(self.gap_around(timeline, gap.start.checked_sub(1)?));
        let earlier = std::iter::successors(before(&first_gap), before)
            .take_while(|gap| tactic.displaces || row.tokens[gap.end] >= self.progress.first_token)
            .filter(|gap| self.room_in(id, gap).is_some());
        narrow.extend(earlier.take(NARROW_PLACES * tactic.effort));
        self.network.steps +=
            (roomy.get(roomy.len().saturating_sub(2)).map_or(0, |gap| gap.end).saturating_sub(from)) as u64;
        let insert = |may_push| move |gap: Range<usize>| Resolver::Insert { first: gap.start, end: gap.end, may_push };
        roomy.into_iter().map(insert(false)).chain(narrow.into_iter().map(insert(true))).collect()
    }

    /// The run of fillers, which may be empty, that lies just before `position` or holds it.
    fn gap_around(&self, timeline: TimelineId, position: usize) -> Range<usize> {
        let row = &self.rows[timeline.0].tokens;
        let is_filler = |id: &&TokenId| self[**id].is_filler;
        let (before, after) = row.split_at(position);
        position - before.iter().rev().take_while(is_filler).count()
            ..position + after.iter().take_while(is_filler).count()
    }

    fn neighbours(&self, timeline: TimelineId, gap: &Range<usize>) -> (Option<TokenId>, Option<TokenId>) {
        let row = &self.rows[timeline.0].tokens;
        (gap.start.checked_sub(1).map(|position| row[position]), row.get(gap.end).copied())
    }

    /// At best, the time that `id` leaves to spare in `gap`. `None` if the transitions do not let it stand there.
    fn room_in(&self, id: TokenId, gap: &Range<usize>) -> Option<Ticks> {
        let (timeline, value) = self.value(id);
        let (automaton, (previous, next)) = (&self.domain.automata[timeline.0], self.neighbours(timeline, gap));
        let length = |id: TokenId| automaton.states[self.value(id).1.0].length();
        let mut end = self.time(self[id].end.late);
        if let Some(previous) = previous {
            let separation = automaton.separation(self.value(previous).1, value)?;
            end = end.max(self.time(self[previous].start.late) + length(previous) + separation + length(id));
        }
        let Some(next) = next else { return Some(Ticks::MAX) };
        let separation = automaton.separation(value, self.value(next).1)?;
        (self[next].link != Link::Glued).then(|| self.time(self[next].end.late) - length(next) - separation - end)
    }

    pub fn place(&mut self, id: TokenId, gap: Range<usize>, may_push: bool) -> Result<(), Conflict> {
        let (timeline, _) = self.value(id);
        let (previous, next) = self.neighbours(timeline, &gap);
        let next_end = next.map(|next| self.time(self[next].end.late));
        for position in gap.clone().rev() {
            let filler = self.rows[timeline.0].tokens.remove(position);
            self.trail.push(Change::Extracted(timeline, position, filler));
            self.unlink(self[filler].link);
            self.set_status(filler, Status::Removed);
        }
        match next {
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
        if let Some(previous) = previous {
            // It may have been stretched to meet what came next.
            self.network.lower(self[previous].end.late);
            self.separate(previous, id)?;
        }
        next.into_iter().try_for_each(|next| self.separate(id, next))?;
        self.insert(id, gap.start);
        self.post(Flaw::Gap(id));
        if !may_push && next.map(|next| self.time(self[next].end.late)) > next_end {
            self.network.explain(self[id].end.late);
            return Err(Conflict);
        }
        Ok(())
    }

    fn unlink(&mut self, link: Link) {
        debug_assert!(link != Link::Glued);
        if let Link::Closed(first, end) = link {
            self.network.remove(first, end);
        }
    }

    /// Leaves time for the quickest route between two tokens. That holds whatever comes between them later.
    fn separate(&mut self, first: TokenId, second: TokenId) -> Result<(), Conflict> {
        let ((timeline, from), (_, to)) = (self.value(first), self.value(second));
        let separation = self.domain.automata[timeline.0].separation(from, to).ok_or(Conflict)?;
        let (end, start) = (self[first].end, self[second].start);
        self.network.order(end.late.plus(separation), start.late)?;
        if start.is_certain() { Ok(()) } else { self.network.order(end.early, start.early) }
    }

    /// Blames what made a token this late, and the goal's other choices on its timeline.
    pub fn blame_timeline(&mut self, id: TokenId) {
        let (timeline, _) = self.value(id);
        self.network.explain(self[id].end.late);
        self.network.explain(self[id].start.late);
        let own = self.tokens[self.progress.first_token.0 as usize..].iter().rev().take(TOKENS_BLAMED);
        let alongside = own.filter(|token| token.value.is_some_and(|(on, _)| on == timeline));
        self.network.culprits.extend(alongside.map(|token| token.level));
        if !self.bounds(id).is_empty() {
            self.blame_arguments();
        }
    }
}
