//! Spells out a rule as it fires.

use std::collections::BTreeMap;

use strongline_model::timing::Timing;
use strongline_model::{Effect, Point, Side, Subject, Target, Tie};

use super::flaw::{Flaw, Resolver, Trigger};
use super::network::Conflict;
use super::partial::{PartialPlan, Tying};
use super::retraction::Dependent;
use super::token::{Difference, Status, TokenId};
use super::uses::Owner;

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
        let (part, own) = match trigger {
            Trigger::Fact(part) => (part, None),
            Trigger::Token(id) => (0, Some((id, self[id].arguments))),
            Trigger::Use(id) => (0, Some((self[id].span, self[id].amount))),
        };
        let part = &domain.parts[rule][alternative][part];
        let patterns = || part.patterns.iter().map(|&index| (index, &statement.patterns[index]));
        let mut named = BTreeMap::from_iter(own.map(|own| (Subject::Trigger, own)));
        // The agenda takes the last first.
        for (index, pattern) in patterns().rev() {
            let Target::Value(timeline, value) = pattern.target else { continue };
            let token = self.demand(timeline, value)?;
            self.require_counting(token)?;
            if pattern.tie != Tie::Ordinary {
                self.update(token, |token| (token.is_tied, token.is_given) = (true, pattern.tie == Tie::Given));
                self.ties.push(Tying { rule, trigger, alternative, pattern: index, token });
            }
            self.pin(token);
            self.add_dependent(trigger, Dependent::Witness { token, is_tied: pattern.tie != Tie::Ordinary });
            self.post(Flaw::Witness { token, trigger, may_merge: false });
            named.insert(Subject::Pattern(index), (token, self[token].arguments));
        }
        for (index, pattern) in patterns() {
            let Target::Use(resource, effect) = pattern.target else { continue };
            let subject = Subject::Pattern(index);
            // Uses that are equal share a span, whether or not it is a token's.
            let timing = &domain.task.timings.of_pattern(domain.task.rules[rule].id, alternative, index).timings()[0];
            let anchor = timing.pins[0].as_ref().filter(|_| timing.is_whole_token()).and_then(|pin| pin.name);
            let shared =
                anchor.into_iter().chain(statement.equal_to(subject)).find_map(|each| named.get(&each).copied());
            let span = match shared {
                Some((span, _)) => span,
                None if !domain.task.problem.anchors_by_rules(statement, index).is_empty() => {
                    self.demand_span(None, false)?
                }
                None => self.pinned_span(timing, |name| named[&name].0)?,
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
            self.add_dependent(trigger, Dependent::Use(id));
            named.insert(subject, (span, self[id].amount));
        }
        let name = |subject| named[&subject];
        if let (Trigger::Use(id), Some(anchor)) = (trigger, statement.anchor(Subject::Trigger, None)) {
            self.anchor_span(self.resolve(self[id].span), name(anchor).0)?;
        }
        for constraint in part.constraints.iter().map(|&index| &statement.constraints[index]) {
            self.constrain(|arguments, level| arguments.require(constraint, |subject| name(subject).1, level))?;
        }
        for (gap, limit) in part.gaps.iter().map(|&gap| (&clause.gaps[gap], domain.limits[rule][alternative][gap])) {
            let point = |point: Option<Point>| point.map(|point| (name(point.of).0, point.side));
            self.require(Difference { later: point(gap.later), earlier: point(gap.earlier), limit })?;
        }
        Ok(())
    }

    /// A span that follows the points which the use's own statement names, and is fixed on any other side.
    fn pinned_span(&mut self, timing: &Timing, token: impl Fn(Subject) -> TokenId) -> Result<TokenId, Conflict> {
        let span = self.demand_span(None, true)?;
        for (side, pin) in timing.pins.iter().enumerate() {
            let Some((pin, name)) = pin.as_ref().and_then(|pin| Some((pin, pin.name?))) else { continue };
            let offset = self.domain.grid.exactly(&pin.offset).ok_or(Conflict)?;
            self.pins[span.0 as usize][side] = Some(((token(name), pin.side), offset));
        }
        if self.pins[span.0 as usize] != [None; 2] {
            self.require(Difference { later: None, earlier: Some((span, Side::Start)), limit: 0 })?;
            self.require(Difference::in_order((span, Side::Start), (span, Side::End)))?;
        }
        Ok(span)
    }

    /// Lets a use whose times are still open follow the token that a rule makes it equal.
    fn anchor_span(&mut self, span: TokenId, anchor: TokenId) -> Result<(), Conflict> {
        let is_open = self[span].value.is_none() && self[span].status == Status::Demanded;
        if is_open && !self[span].start.is_certain() { self.redirect(span, anchor) } else { Ok(()) }
    }
}
