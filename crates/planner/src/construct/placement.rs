//! Puts a token between two others of its timeline, in place of the fillers there.

use std::ops::Range;

use itertools::Itertools;
use strongline_model::TimelineId;

use super::flaw::{Flaw, Resolver};
use super::grid::Ticks;
use super::network::Conflict;
use super::partial::PartialPlan;
use super::routes::Wanted;
use super::tactic::{Aim, Scope, Tactic};
use super::token::{Link, TokenId};
use super::tuning::{NARROW_PLACES, PLACES_COMPARED, ROOMY_PLACES, TOKENS_BLAMED};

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
        let may_push = |gap: &Range<usize>| {
            row.tokens.get(gap.end).is_some_and(|&next| tactic.displaces || next >= self.progress.first_token)
        };
        let is_thrifty = tactic.aim != Aim::EarliestEnd;
        let most_narrow = if is_thrifty { PLACES_COMPARED } else { NARROW_PLACES * tactic.effort };
        let (mut roomy, mut narrow, mut scanned) = (Vec::new(), Vec::new(), 0);
        let first_gap = self.gap_around(timeline, from);
        let mut gap = first_gap.clone();
        loop {
            let room = self.room_in(id, &gap);
            roomy.extend(room.filter(|&room| room >= 0).map(|_| gap.clone()));
            narrow.extend(room.filter(|_| narrow.len() < most_narrow && may_push(&gap)).map(|_| gap.clone()));
            if gap.end == row.tokens.len() {
                break;
            }
            let is_enough = roomy.len() + 1 >= ROOMY_PLACES * tactic.effort;
            (gap, scanned) =
                (self.gap_around(timeline, if is_enough { row.tokens.len() } else { gap.end + 1 }), scanned + 1);
        }
        // A deadline, or the order of the values, may need the token before some that are earlier now.
        let before = |gap: &Range<usize>| Some(self.gap_around(timeline, gap.start.checked_sub(1)?));
        let earlier = std::iter::successors(before(&first_gap), before).take_while(may_push);
        let earlier =
            earlier.filter(|gap| self.room_in(id, gap).is_some()).take(NARROW_PLACES * tactic.effort).collect_vec();
        self.network.steps += 4 * scanned;

        let tagged = |gaps: Vec<Range<usize>>, may_push| gaps.into_iter().map(move |gap| (gap, may_push));
        let mut places = tagged(roomy, false).chain(tagged(narrow, true)).collect_vec();
        if is_thrifty {
            places.sort_by_cached_key(|(gap, may_push)| {
                (self.detour(id, gap).unwrap_or(Ticks::MAX), gap.start, !may_push)
            });
            places.dedup_by_key(|(gap, _)| gap.start);
        }
        let insert = |(gap, may_push): (Range<usize>, _)| Resolver::Insert { first: gap.start, end: gap.end, may_push };
        places.into_iter().chain(tagged(earlier, true)).map(insert).collect()
    }

    pub fn neighbours(&self, timeline: TimelineId, gap: &Range<usize>) -> (Option<TokenId>, Option<TokenId>) {
        (self.before(timeline, gap.start), self.rows[timeline.0].tokens.get(gap.end).copied())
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

    /// How much longer the way across `gap` gets with `id` in it.
    fn detour(&mut self, id: TokenId, gap: &Range<usize>) -> Option<Ticks> {
        let (previous, next) = self.neighbours(self.value(id).0, gap);
        let mut between = |first: Option<_>, second: Option<_>| {
            first.zip(second).map_or(Some(0), |(first, second)| self.separation(first, second))
        };
        Some(between(previous, Some(id))? + between(Some(id), next)? - between(previous, next)?)
    }

    /// The least time between two tokens, in the longest outcome, as far as their arguments are known.
    fn separation(&mut self, first: TokenId, second: TokenId) -> Option<Ticks> {
        let ((timeline, from), (_, to)) = (self.value(first), self.value(second));
        let automaton = &self.domain.automata[timeline.0];
        let least = automaton.separation(from, to)?;
        if !automaton.has_constraints {
            return Some(least);
        }
        self.routes_between(Some(first), second, Wanted::Quickest).first().map(|route| route.shortest)
    }

    pub fn place(&mut self, id: TokenId, gap: Range<usize>, may_push: bool) -> Result<(), Conflict> {
        let (timeline, _) = self.value(id);
        let (previous, next) = self.neighbours(timeline, &gap);
        let next_end = next.map(|next| self.time(self[next].end.late));
        // Else it could go with a filler that has demanded it.
        self.pin(id);
        self.clear(timeline, gap.clone());
        self.update(id, |token| token.needs -= 1);
        if self[id].is_filler() {
            return Err(Conflict);
        }
        previous.into_iter().try_for_each(|previous| self.separate(previous, id))?;
        next.into_iter().try_for_each(|next| self.separate(id, next))?;
        self.insert(id, gap.start);
        self.post(Flaw::Gap(id));
        if !may_push && next.map(|next| self.time(self[next].end.late)) > next_end {
            self.network.explain(self[id].end.late);
            return Err(Conflict);
        }
        Ok(())
    }

    /// Leaves time for the quickest route between two tokens. That holds whatever comes between them later.
    pub fn separate(&mut self, first: TokenId, second: TokenId) -> Result<(), Conflict> {
        let separation = self.separation(first, second).ok_or(Conflict)?;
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
