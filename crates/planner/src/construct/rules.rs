//! Spells out a rule as it fires, and finds a token for each of its patterns.

use itertools::Itertools;
use strongline_model::{Effect, Pattern, Point, Side, Statement, Subject, Target, Tie};

use super::flaw::{Flaw, Resolver, Scope, Tactic, Trigger};
use super::network::Conflict;
use super::partial::{PartialPlan, Shelf, Tying};
use super::token::{Difference, Status, TokenId};
use super::uses::Owner;

/// At the least effort: how many tokens to look at in each list, and how many to try.
const TOKENS_SCANNED: usize = 24;
const MERGES_TRIED: usize = 5;

impl<'d> PartialPlan<'d> {
    /// Puts the rules of a token or a use on the agenda.
    pub fn fire(&mut self, trigger: Trigger, target: Target, chosen: Option<(usize, usize)>) {
        for &rule in self.domain.task.required_of(target).iter().rev() {
            let only = chosen.filter(|&(of, _)| of == rule).map(|(_, alternative)| alternative);
            self.post(Flaw::Firing { rule, trigger, only });
        }
        if let Trigger::Token(id) = trigger {
            self.update(id, |token| token.has_fired = true);
        }
    }

    pub fn alternatives(&self, rule: usize, trigger: Trigger, only: Option<usize>) -> Vec<Resolver<'d>> {
        let all =
            (0..self.domain.task.rules[rule].clauses.len()).filter(|&index| only.is_none_or(|only| only == index));
        let all = all.map(Resolver::Alternative);
        match trigger {
            Trigger::Token(id) if self[id].escapes => vec![Resolver::Escape],
            Trigger::Token(id) if !self.domain.task.is_inside() && only.is_none() => {
                let time = |point| self.domain.grid.number(self.time(point));
                let (start, end) = (time(self[id].start.early), time(self[id].end.early));
                match self.domain.boundary().counts(&start, &end, &self.domain.task.problem.horizon) {
                    true => all.chain([Resolver::Escape]).collect(),
                    false => vec![Resolver::Escape],
                }
            }
            _ => all.collect(),
        }
    }

    /// Demands what one alternative of a rule names, and requires its relations.
    pub fn take(&mut self, rule: usize, trigger: Trigger, alternative: usize) -> Result<(), Conflict> {
        let domain = self.domain;
        let clause = &domain.task.rules[rule].clauses[alternative];
        let statement = clause.statement;
        let own = match trigger {
            Trigger::Fact => None,
            Trigger::Token(id) => Some((id, self[id].arguments)),
            Trigger::Use(id) => Some((self[id].span, self[id].amount)),
        };
        let mut named = vec![None; statement.patterns.len()];
        for (index, pattern) in statement.patterns.iter().enumerate() {
            let Target::Value(timeline, value) = pattern.target else { continue };
            let token = self.demand(timeline, value)?;
            self.require_counting(token)?;
            if pattern.tie != Tie::Ordinary {
                self.update(token, |token| (token.is_tied, token.is_given) = (true, pattern.tie == Tie::Given));
                self.ties.push(Tying { rule, trigger, alternative, pattern: index, token });
            }
            named[index] = Some((token, self[token].arguments));
        }
        let name =
            |named: &[Option<_>], subject| if let Subject::Pattern(index) = subject { named[index] } else { own };
        for (index, pattern) in statement.patterns.iter().enumerate() {
            let Target::Use(resource, effect) = pattern.target else { continue };
            let subject = Subject::Pattern(index);
            // Uses that are equal share a span, whether or not it is a token's.
            let anchor = statement.anchor(subject, domain.task.rules[rule].trigger);
            let shared = anchor.into_iter().chain(statement.equal_to(subject)).find_map(|each| name(&named, each));
            let span = match shared {
                Some((span, _)) => span,
                None => self.demand_span(None, domain.task.problem.anchors_by_rules(statement, index).is_empty())?,
            };
            if let (Trigger::Token(id), false) = (trigger, effect == Effect::Requirement) {
                // A level cannot rely on a change that may not take place.
                self.require_counting(id)?;
            }
            let owner = Some(Owner { rule, trigger, alternative, pattern: index });
            let id = self.add_use(resource, effect, span, owner, domain.task.amounts(resource, pattern.amount));
            if pattern.tie != Tie::Given {
                self.fire(Trigger::Use(id), pattern.target, None);
            }
            named[index] = Some((span, self[id].amount));
        }
        let name = |subject| name(&named, subject).expect("a statement names only its patterns and its trigger");
        if let (Trigger::Use(id), Some(anchor)) = (trigger, statement.anchor(Subject::Trigger, None)) {
            self.anchor_span(self.resolve(self[id].span), name(anchor).0)?;
        }
        for constraint in &statement.constraints {
            self.constrain(|arguments, level| arguments.require(constraint, |subject| name(subject).1, level))?;
        }
        for (gap, &limit) in clause.gaps.iter().zip(&domain.limits[rule][alternative]) {
            let point = |point: Option<Point>| point.map(|point| (name(point.of).0, point.side));
            self.require(Difference { later: point(gap.later), earlier: point(gap.earlier), limit })?;
        }
        self.post_witnesses(statement, trigger, |index| name(Subject::Pattern(index)).0);
        Ok(())
    }

    fn post_witnesses(&mut self, statement: &Statement, trigger: Trigger, token: impl Fn(usize) -> TokenId) {
        let is_token = |(_, pattern): &(usize, &Pattern)| matches!(pattern.target, Target::Value(..));
        for (index, _) in statement.patterns.iter().enumerate().rev().filter(is_token) {
            self.post(Flaw::Witness { token: token(index), trigger, may_merge: false });
        }
    }

    /// Lets a use whose times are still open follow the token that a rule makes it equal.
    fn anchor_span(&mut self, span: TokenId, anchor: TokenId) -> Result<(), Conflict> {
        let is_open = self[span].value.is_none() && self[span].status == Status::Demanded;
        if is_open && !self[span].start.is_certain() { self.redirect(span, anchor) } else { Ok(()) }
    }

    pub fn witnesses(&mut self, id: TokenId, tactic: Tactic) -> Vec<Resolver<'d>> {
        let is_known = self.domain.task.known(self.value(id).0).is_some();
        let candidates = if is_known { self.known_candidates(id, tactic) } else { self.planned_candidates(id, tactic) };
        candidates.into_iter().map(Resolver::Merge).chain((!is_known).then_some(Resolver::NewToken)).collect()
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

    fn known_candidates(&mut self, id: TokenId, tactic: Tactic) -> Vec<TokenId> {
        let [all, ground] = self.shelved(id);
        let tokens = if ground.is_empty() { all } else { ground };
        let is_early =
            |other: TokenId, side| self.time(self[other].point(side).late) < self.time(self[id].point(side).late);
        let earliest = tokens.partition_point(|&other| is_early(other, Side::Start) || is_early(other, Side::End));
        let cursor = self.rows[self.value(id).0.0].cursor;
        let recent = tokens.partition_point(|&other| self[other].known < Some(cursor as u32));
        let first = match tactic.scope {
            Scope::Earliest => earliest,
            Scope::Recent(tokens) => earliest.max(recent.saturating_sub(tokens / 4)),
            Scope::Last => earliest.max(recent),
        };
        let serving = tokens[first..].iter().copied().filter(|&other| self.could_serve(id, other));
        let found = serving.take(TOKENS_SCANNED * tactic.effort).collect_vec();
        self.network.steps += found.len() as u64;
        found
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
            token.is_filler = false;
        });
        self.redirect(id, other)
    }

    /// Requires of `other` all that was required of the stand-in `id`, whose own variables drop out of the network.
    fn redirect(&mut self, id: TokenId, other: TokenId) -> Result<(), Conflict> {
        let token = self[id];
        [token.start.early, token.start.late, token.end.early, token.end.late]
            .into_iter()
            .for_each(|instant| self.network.isolate(instant));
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
