//! Has the solver prove that one token serves a pattern in all outcomes.
//!
//! Suppose that no two tokens of a timeline can both meet a pattern's windows, and its relations to tokens that are
//! themselves pinned. The outcomes that each token serves are then disjoint closed sets. Finitely many of those cannot
//! share out the connected set between the early and the late outcome, so one token serves throughout.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::{Point, Problem, RuleId, Side, Statement, Subject, Target, Tie, TimelineKind};
use strongline_smt::{Halt, Linear, Logic, Run, Session};

use crate::rules::within_windows;
use crate::separations::Separations;

pub struct Pinning<'p> {
    problem: &'p Problem,
    run: &'p Run<'p>,
    /// In any outcome.
    separations: Separations<'p>,
    session: Option<Session>,
    known: BTreeMap<RuleId, BTreeSet<Subject>>,
}

impl<'p> Pinning<'p> {
    pub fn new(problem: &'p Problem, run: &'p Run<'p>) -> Self {
        let separations = Separations::new(problem, |value| value.duration.least());
        Self { problem, run, separations, session: None, known: BTreeMap::new() }
    }

    /// The names of `rule` that stand for the same token of a timeline in all outcomes. With several alternatives there
    /// are none, as another may hold in other outcomes.
    pub fn subjects(&mut self, rule: RuleId) -> Result<BTreeSet<Subject>, Halt> {
        let (problem, is_on_value) = (self.problem, |target| matches!(target, Target::Value(..)));
        let ([statement], true) = (problem.alternatives(rule), problem.trigger(rule).is_none_or(is_on_value)) else {
            return Ok(BTreeSet::new());
        };
        if let Some(known) = self.known.get(&rule) {
            return Ok(known.clone());
        }
        let mut pinned = BTreeSet::from([Subject::Trigger]);
        loop {
            let known = pinned.len();
            for (index, pattern) in statement.patterns.iter().enumerate().filter(|(_, each)| is_on_value(each.target)) {
                if !pinned.contains(&Subject::Pattern(index))
                    && (pattern.tie != Tie::Ordinary || !self.can_two_serve(rule, statement, index, &pinned)?)
                {
                    pinned.insert(Subject::Pattern(index));
                }
            }
            if pinned.len() == known {
                return Ok(self.known.entry(rule).or_insert(pinned).clone());
            }
        }
    }

    fn can_two_serve(
        &mut self,
        rule: RuleId,
        statement: &Statement,
        index: usize,
        pinned: &BTreeSet<Subject>,
    ) -> Result<bool, Halt> {
        let (problem, own, pattern) = (self.problem, Subject::Pattern(index), &statement.patterns[index]);
        let Target::Value(timeline, value) = pattern.target else { return Ok(true) };
        if problem[timeline].kind == TimelineKind::Overlapping {
            return Ok(true);
        }
        let occurs_once = problem[timeline]
            .observations()
            .is_some_and(|all| all.iter().filter(|seen| seen.value == value).count() < 2);
        let Some(separation) = self.separations.between(timeline, value, value).filter(|_| !occurs_once) else {
            return Ok(false);
        };
        let session = match &mut self.session {
            Some(session) => session,
            absent => absent.insert(Session::start(self.run, Logic::default())?),
        };
        session.push()?;
        let mut others = BTreeMap::new();
        let [first, second] = [(); 2].map(|()| token(problem, Some(pattern.target), session));
        session.assert((&first[1] + separation).at_most(&second[0]));
        for candidate in [first, second] {
            session.assert(within_windows(pattern, &candidate[0], &candidate[1]));
            for difference in statement.relations.iter().flat_map(|relation| relation.differences()) {
                let points = [difference.later, difference.earlier];
                if points.iter().all(|point| point.of != own)
                    || points.iter().any(|point| point.of != own && !pinned.contains(&point.of))
                {
                    continue;
                }
                let [later, earlier] = points.map(|Point { of, side }| {
                    let target = match of {
                        Subject::Trigger => problem.trigger(rule),
                        Subject::Pattern(other) => Some(statement.patterns[other].target),
                    };
                    let times = if of == own {
                        &candidate
                    } else {
                        others.entry(of).or_insert_with(|| token(problem, target, session))
                    };
                    times[usize::from(side == Side::End)].clone()
                });
                // A point's distance from itself says nothing of which token it is.
                if later != earlier {
                    session.assert((later - earlier).within(&difference.bounds));
                }
            }
        }
        let can_serve = session.solve(&[])?.is_some();
        session.pop().map(|()| can_serve)
    }
}

/// The start and the end of any token of `target`, in any outcome.
fn token(problem: &Problem, target: Option<Target>, session: &mut Session) -> [Linear; 2] {
    let [start, end] = ["start", "end"].map(|name| session.real(name));
    session.assert(start.at_least(0));
    if let Some(Target::Value(timeline, value)) = target {
        session.assert((&end - &start).within(&problem[timeline][value].duration));
    }
    [start, end]
}
