//! Whether tokens can be found for the names of a statement.

use std::borrow::Cow;
use std::collections::HashMap;

use strongline_model::{Limit, Number, Point, Side, Subject, Target, Tie, TokenId, ValueId};
use strongline_smt::{Linear, Term};

use super::clock::Moment;
use super::requirements::Reading;
use super::spans::followed_timelines;
use crate::draft::{Claim, Firing};
use crate::formula::compare_arguments;
use crate::task::{Branch, Checks, Clause};

/// A token or use that may stand for a name.
#[derive(Clone)]
pub(super) struct Witness<'a> {
    /// It is in the plan, counts, and is tied to the name if it must be.
    available: Term,
    /// Its times and arguments. A token beyond the slots has none, and meets every relation.
    detail: Option<([Moment; 2], &'a [Linear])>,
}

impl<'a> Reading<'a> {
    /// Whether an alternative of a rule holds for `firing`, with the same witnesses in all outcomes of the clock.
    pub(super) fn statement(&self, rule: usize, firing: Firing, alternative: usize) -> Result<Term, Limit> {
        let clause = &self.rows.task.rules[rule].clauses[alternative];
        let trigger = match (firing, self.rows.task.rules[rule].trigger) {
            (Firing::Token(token), Some(Target::Value(_, value))) => self.token_witness(token, value, None),
            (Firing::Use(position), _) => Some(self.use_witness(position)),
            _ => None,
        };
        let count = clause.statement.patterns.len();
        let witnesses =
            (0..count).map(|pattern| self.witnesses(Claim { rule, firing, alternative, pattern })).collect();
        let mut search =
            Search { reading: self, clause, trigger, witnesses, chosen: vec![0; count], known: HashMap::new() };
        search.all_of(&clause.checks, &clause.branches)
    }

    fn witnesses(&self, claim: Claim) -> Cow<'_, [Witness<'a>]> {
        let (rows, pattern) = (self.rows, self.rows.task.pattern(claim));
        let beyond = |timeline| Witness { available: rows.overflows(timeline), detail: None };
        match pattern.target {
            _ if !rows.task.has_room_for(claim) => Cow::Borrowed(&[]),
            Target::Value(timeline, value) if pattern.tie == Tie::Ordinary => {
                Cow::Borrowed(self.ordinary[timeline.0][value.0].get_or_init(|| {
                    let tokens = rows.tokens_with(timeline, value);
                    let found = tokens.filter_map(|(token, _)| self.token_witness(token, value, None));
                    found.chain([beyond(timeline)]).filter(|witness| !witness.available.is_false()).collect()
                }))
            }
            Target::Value(timeline, value) => {
                let ties = rows.choices.ties.get(&claim).into_iter().flatten();
                let found = ties.filter_map(|(token, tied)| self.token_witness(*token, value, Some(tied)));
                found.chain([beyond(timeline)]).collect()
            }
            Target::Use(..) => {
                let followed = followed_timelines(rows.task, claim).into_iter().map(beyond);
                let uses = rows.choices.uses_for.get(&claim).into_iter().flatten();
                uses.map(|&position| self.use_witness(position)).chain(followed).collect()
            }
        }
    }

    fn token_witness(&self, token: TokenId, value: ValueId, tied: Option<&Term>) -> Option<Witness<'a>> {
        let candidate = self.rows.slot(token).candidate(value)?;
        let available = tied.unwrap_or(&candidate.holds) & self.rows.surely_counts(self.clock, token, true);
        Some(Witness { available, detail: Some((self.rows.span(token), &candidate.arguments)) })
    }

    fn use_witness(&self, position: usize) -> Witness<'a> {
        let slot = &self.rows.choices.uses[position];
        let detail = (self.rows.use_span(&slot.span), std::slice::from_ref(&slot.amount));
        Witness { available: slot.present.clone(), detail: Some(detail) }
    }
}

struct Search<'s, 'a> {
    reading: &'s Reading<'a>,
    clause: &'a Clause<'a>,
    trigger: Option<Witness<'a>>,
    witnesses: Vec<Cow<'s, [Witness<'a>]>>,
    /// By pattern: a position among its witnesses.
    chosen: Vec<usize>,
    /// By pattern and the choices in its context.
    known: HashMap<(usize, Vec<usize>), Term>,
}

impl<'a> Search<'_, 'a> {
    fn all_of(&mut self, checks: &Checks, branches: &[Branch]) -> Result<Term, Limit> {
        let gaps = checks.gaps.iter().map(|&gap| {
            let gap = &self.clause.gaps[gap];
            self.within(gap.later, gap.earlier, &gap.limit).unwrap_or_else(|| Term::constant(true))
        });
        let constraints = checks.constraints.iter().map(|&constraint| self.constraint(constraint));
        let mut parts = vec![Term::all(constraints.chain(gaps))];
        for branch in branches {
            if parts.last().is_some_and(Term::is_false) {
                break;
            }
            parts.push(self.some_witness(branch)?);
        }
        Ok(Term::all(parts))
    }

    fn some_witness(&mut self, branch: &Branch) -> Result<Term, Limit> {
        let key = (branch.pattern, branch.context.iter().map(|&above| self.chosen[above]).collect());
        if let Some(term) = self.known.get(&key) {
            return Ok(term.clone());
        }
        let mut cases: Vec<Term> = Vec::new();
        for position in 0..self.witnesses[branch.pattern].len() {
            self.reading.meter.step()?;
            let available = self.witnesses[branch.pattern][position].available.clone();
            if cases.last().is_some_and(Term::is_true) {
                break;
            }
            if !available.is_false() {
                self.chosen[branch.pattern] = position;
                cases.push(available & self.all_of(&branch.checks, &branch.children)?);
            }
        }
        Ok(self.known.entry(key).or_insert(Term::any(cases)).clone())
    }

    fn detail(&self, subject: Subject) -> Option<&([Moment; 2], &'a [Linear])> {
        match subject {
            Subject::Trigger => self.trigger.as_ref()?.detail.as_ref(),
            Subject::Pattern(pattern) => self.witnesses[pattern][self.chosen[pattern]].detail.as_ref(),
        }
    }

    fn within(&self, later: Option<Point>, earlier: Option<Point>, limit: &Number) -> Option<Term> {
        let origin = Moment::Fixed(Linear::default());
        let moment = |point: Option<Point>| match point {
            None => Some(&origin),
            Some(point) => Some(&self.detail(point.of)?.0[usize::from(point.side == Side::End)]),
        };
        Some(self.reading.rows.within(self.reading.clock, moment(later)?, moment(earlier)?, limit))
    }

    fn constraint(&self, index: usize) -> Term {
        let constraint = &self.clause.statement.constraints[index];
        if constraint.terms.iter().any(|(_, argument)| self.detail(argument.of).is_none()) {
            return Term::constant(true);
        }
        compare_arguments(constraint, |argument| {
            self.detail(argument.of).map(|(_, arguments)| arguments[argument.position].clone()).unwrap_or_default()
        })
    }
}
