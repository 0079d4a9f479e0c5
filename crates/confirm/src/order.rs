//! A timeline has one token at a time.

use itertools::Itertools;
use strongline_model::{TimelineId, TimelineKind, ValueId};
use strongline_smt::{Assignment, Halt, Term};

use crate::conditions::Conditions;
use crate::tokens::TokenId;

/// Up to this many tokens, one clash has all pairs posted, which saves rounds.
const MOST_FOR_ALL_PAIRS: usize = 100;

type Member = (TokenId, ValueId);

/// That one of two tokens comes before the other, if both are distinct.
struct Apart {
    pair: (TokenId, TokenId),
    clause: Term,
    is_broken: bool,
}

impl Conditions<'_> {
    /// Keeps apart the tokens that clash in `solution`. Choosing an order is what makes the formula hard, so all that
    /// needs no such choice comes first: that initial tokens are first, and the counting arguments.
    pub fn keep_order(&mut self, solution: &Assignment) -> Result<bool, Halt> {
        let ordered = self.problem.each_timeline().filter(|(_, timeline)| timeline.kind != TimelineKind::Overlapping);
        let timelines = ordered.map(|(id, _)| (id, self.tokens_on(id))).collect_vec();
        let clashes = timelines.iter().map(|(id, members)| self.clashes(*id, members, solution)).collect_vec();
        let is_initial = |Apart { pair, .. }: &Apart| self.tokens[pair.0].is_initial || self.tokens[pair.1].is_initial;
        let clashing = timelines.iter().zip(&clashes).filter(|(_, all)| !all.is_empty()).map(|(each, _)| each);
        let clashing = clashing.collect_vec();
        let (mut clauses, others): (Vec<_>, Vec<_>) = clashes.into_iter().flatten().partition(is_initial);
        if !clauses.iter().any(|clause| clause.is_broken) {
            let size = self.session.assertions().len();
            for (id, members) in clashing {
                self.count_work(*id, members);
                self.count_windows(*id, members, solution)?;
            }
            if self.session.assertions().len() > size {
                return Ok(true);
            }
            clauses.extend(others);
        }
        for Apart { pair, clause, .. } in &clauses {
            self.apart.insert(*pair);
            self.session.assert(clause.clone());
        }
        Ok(!clauses.is_empty())
    }

    /// The clauses to add, if `solution` breaks any.
    fn clashes(&mut self, timeline: TimelineId, members: &[Member], solution: &Assignment) -> Vec<Apart> {
        let (mut clauses, wants_all) = (Vec::new(), members.len() <= MOST_FOR_ALL_PAIRS);
        for (&one, &other) in members.iter().tuple_combinations() {
            let (pair, both) = ((one.0, other.0), &self.tokens[one.0].distinct & &self.tokens[other.0].distinct);
            if !self.apart.contains(&pair) && (wants_all || solution.holds(&both)) {
                let clause = both.implies(self.precedes(timeline, one, other) | self.precedes(timeline, other, one));
                let is_broken = !solution.holds(&clause);
                clauses.extend((is_broken || wants_all).then_some(Apart { pair, clause, is_broken }));
            }
        }
        if clauses.iter().any(|clause| clause.is_broken) { clauses } else { Vec::new() }
    }

    fn precedes(&mut self, timeline: TimelineId, first: Member, second: Member) -> Term {
        let Some(gap) = self.separations.between(timeline, first.1, second.1) else { return Term::constant(false) };
        let (end, start) = (&self.tokens[first.0].extent.end, &self.tokens[second.0].extent.start);
        (&end.late + gap).at_most(&start.late) & end.early.at_most(&start.early)
    }
}
