//! Counting arguments, as sums of real variables that the solver checks by linear programming.
//!
//! Both follow from the order of a timeline's tokens, but a solver would need every permutation to see that. Neither
//! states its conclusion: whether the sum fits is left to the solver.

use std::collections::BTreeSet;

use itertools::{Itertools, izip};
use strongline_model::{Interval, Number, TimelineId, ValueId};
use strongline_smt::{Assignment, Halt, Linear, Term};

use crate::conditions::Conditions;
use crate::tokens::TokenId;

/// A solver tries every order of fewer tokens than this at once.
const FEWEST_TO_COUNT: usize = 4;

/// A premise, and what follows from it.
type Lemma = (Term, Term);

impl Conditions<'_> {
    /// Counts all the tokens of `timeline`, and those that each token leads to. Initial ones are left out, as the others
    /// may have to wait long after those.
    pub fn count_work(&mut self, timeline: TimelineId, members: &[(TokenId, ValueId)]) {
        let members = members.iter().copied().filter(|(id, _)| !self.tokens[*id].is_initial);
        let scopes = members.flat_map(|member| {
            let above = std::iter::successors(self.tokens[member.0].parent, |&id| self.tokens[id].parent);
            above.map(Some).chain([None]).map(move |scope| (scope, member))
        });
        for (_, group) in scopes.into_group_map().into_iter().sorted() {
            if group.len() >= FEWEST_TO_COUNT && self.progress.is_uncounted(&group, None) {
                self.count_group(timeline, &group);
            }
        }
    }

    /// From the first token of `group` to the last, there is time for them all, and for the least separation before each
    /// but the first.
    fn count_group(&mut self, timeline: TimelineId, group: &[(TokenId, ValueId)]) {
        let [from, until] = ["busy_from", "busy_until"].map(|name| self.session.real(name));
        let (mut firsts, mut lasts, mut total) = (Vec::new(), Vec::new(), Linear::default());
        for &(id, value) in group {
            let others = group.iter().filter(|(other, _)| *other != id).map(|(_, other)| *other).unique();
            let approach = others.filter_map(|other| self.separations.between(timeline, other, value)).min();
            let (approach, token) = (approach.unwrap_or_default(), &self.tokens[id]);
            firsts.push(&token.distinct & token.extent.start.late.at_most(&from + &approach));
            lasts.push(&token.distinct & until.at_most(&token.extent.end.late));
            let (work, least) = (self.session.real("work"), self.least_length(timeline, value) + approach);
            self.session.assert(work.at_least(0) & token.distinct.implies(work.at_least(least)));
            total = total + work;
        }
        let is_busy = Term::any(group.iter().map(|(id, _)| self.tokens[*id].distinct.clone()));
        self.require_if(&is_busy, Term::any(firsts) & Term::any(lasts));
        self.session.assert((until - from).at_least(total));
    }

    /// The pigeonhole principle, for each row on which tokens of `timeline` have witnesses.
    pub fn count_windows(
        &mut self,
        timeline: TimelineId,
        members: &[(TokenId, ValueId)],
        solution: &Assignment,
    ) -> Result<(), Halt> {
        let on_rows = self.tokens.iter().filter_map(|token| Some((token.value()?, token.parent?)));
        let on_rows = on_rows.filter(|((on, _), _)| *on != timeline && self.rows.contains_key(on));
        let (hosts, parents): (BTreeSet<_>, BTreeSet<_>) = on_rows.unzip();
        // A token that has its witness on one row may lie within the windows of another all the same.
        let guests = members.iter().copied().filter(|(id, _)| parents.contains(id)).collect_vec();
        for (on, value) in hosts {
            let slots = &self.rows[&on].slots;
            let is_host = |(own, holds): &(ValueId, Term)| *own == value && solution.holds(holds);
            let windows = slots.iter().filter(|slot| slot.values.iter().any(is_host));
            let windows =
                windows.map(|slot| [slot.extent.start.late.clone(), slot.extent.end.early.clone()]).collect_vec();
            if guests.len() >= FEWEST_TO_COUNT && self.progress.is_uncounted(&guests, Some((on, value, slots.len()))) {
                let lemmas = self.count_guests(timeline, &guests, &windows, solution);
                self.conclude(lemmas)?;
            }
        }
        Ok(())
    }

    /// Asserts each lemma, and also its bare conclusion where the solver proves its premise. A solver sees that the sums
    /// do not fit only once it holds them all at the same time.
    fn conclude(&mut self, mut lemmas: Vec<Lemma>) -> Result<(), Halt> {
        let all = lemmas.iter().map(|(premise, conclusion)| premise.implies(conclusion.clone())).collect_vec();
        while !lemmas.is_empty() {
            let premises = Term::all(lemmas.iter().map(|(premise, _)| premise.clone()));
            let Some(exception) = self.solution_with(!premises)? else { break };
            lemmas.retain(|(premise, _)| exception.holds(premise));
        }
        all.into_iter()
            .chain(lemmas.into_iter().map(|(_, conclusion)| conclusion))
            .for_each(|term| self.session.assert(term));
        Ok(())
    }

    /// Each guest that lies within some of `windows` has a whole share in one. The shares in a window are bounded by
    /// its length. `solution` only picks the bounds worth stating: the solver must show that the window is that short.
    fn count_guests(
        &mut self,
        timeline: TimelineId,
        guests: &[(TokenId, ValueId)],
        windows: &[[Linear; 2]],
        solution: &Assignment,
    ) -> Vec<Lemma> {
        let values = guests.iter().map(|(_, value)| *value).unique().collect_vec();
        let shortest = values.iter().map(|&value| self.least_length(timeline, value)).min().unwrap_or_default();
        let pairs = values.iter().cartesian_product(&values);
        let gap =
            pairs.filter_map(|(&from, &to)| self.separations.between(timeline, from, to)).min().unwrap_or_default();
        if !shortest.is_positive() || windows.is_empty() {
            return Vec::new();
        }
        let pitch = &shortest + &gap;
        let rooms = windows.iter().map(|[from, until]| until - from + &gap).collect_vec();
        let lengths = rooms.iter().map(|room| solution.number(room).max(Number::ZERO)).collect_vec();
        let capacities = lengths.iter().map(|length| (length / &pitch).floor()).collect_vec();
        let work: Number = guests.iter().map(|(_, value)| self.least_length(timeline, *value) + &gap).sum();
        // Sums that fit would only slow the solver down.
        if capacities.iter().cloned().sum::<Number>() >= Number::from(guests.len())
            && lengths.into_iter().sum::<Number>() >= work
        {
            return Vec::new();
        }
        let (mut lemmas, mut shares) = (Vec::new(), vec![Vec::new(); windows.len()]);
        for &(id, value) in guests {
            let (mut total, mut places) = (Linear::default(), Vec::new());
            for ([from, until], shares) in windows.iter().zip(&mut shares) {
                let (share, token) = (self.session.real("share"), &self.tokens[id]);
                let is_within = token.extent.start.late.at_least(from) & token.extent.end.late.at_most(until);
                let is_within = &token.distinct & is_within;
                self.session.assert(share.within(&Interval::new(0, 1)) & (&is_within | share.at_most(0)));
                places.push(is_within);
                total = total + &share;
                shares.push((share, self.least_length(timeline, value)));
            }
            lemmas.push((Term::any(places), total.at_least(1)));
        }
        for (room, most, shares) in izip!(rooms, capacities, shares) {
            let count: Linear = shares.iter().map(|(share, _)| share.clone()).sum();
            lemmas.push((room.below((&most + Number::ONE) * &pitch), count.at_most(most)));
            if !shares.iter().map(|(_, length)| length).all_equal() {
                let work: Linear = shares.iter().map(|(share, length)| share * &(length + &gap)).sum();
                lemmas.push((room.at_least(0), work.at_most(&room)));
            }
        }
        lemmas
    }

    fn least_length(&self, timeline: TimelineId, value: ValueId) -> Number {
        let (is_observed, value) = (self.problem[timeline].observations().is_some(), &self.problem[timeline][value]);
        if is_observed { value.duration.least() } else { self.outcomes.least_late_duration(value) }
    }
}
