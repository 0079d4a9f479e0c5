//! Tokens that facts put on one timeline at the same time, or closer than its transitions allow.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use strongline_model::{Number, Pattern, Problem, Target, Tie, Timeline, TimelineKind, ValueId};

use super::Linter;
use super::rules::limits;

/// With more given tokens on a timeline than this, only the first are held against its transitions.
const MOST_GIVEN: usize = 64;

/// What a pattern of a fact demands of its token's times.
struct Claim<'a> {
    fact: &'a str,
    pattern: &'a Pattern,
    latest_start: Number,
    earliest_end: Number,
}

impl<'a> Claim<'a> {
    fn of(problem: &Problem, fact: &'a str, pattern: &'a Pattern) -> Option<Self> {
        let [start, end, duration] = limits(problem, pattern.target);
        let (start, end) = (start.intersection(&pattern.start), end.intersection(&pattern.end));
        let duration = duration.intersection(&pattern.duration);
        let (start, end) = (start.intersection(&end.minus(&duration)), end.intersection(&start.plus(&duration)));
        // A pattern that can never hold has a warning of its own.
        let is_possible = ![&start, &end, &duration].iter().any(|window| window.is_empty());
        is_possible.then_some(Self { fact, pattern, latest_start: start.high?, earliest_end: end.least() })
    }

    /// Whether they need two tokens, of which neither can come first.
    fn clashes_with(&self, other: &Self) -> bool {
        let are_two = self.pattern.target != other.pattern.target || (self.is_tied() && other.is_tied());
        are_two && self.earliest_end > other.latest_start && other.earliest_end > self.latest_start
    }

    fn is_tied(&self) -> bool {
        self.pattern.tie != Tie::Ordinary
    }

    /// Its label, with its fact where that is not the other's.
    fn name_beside(&self, other: &Self) -> String {
        let label = &self.pattern.name;
        if self.fact == other.fact { format!("`{label}`") } else { format!("`{label}` of the fact `{}`", self.fact) }
    }
}

impl Linter<'_> {
    pub(super) fn clashes(&mut self) {
        let problem = self.problem;
        let mut claims: Vec<Vec<Claim>> = problem.timelines.iter().map(|_| Vec::new()).collect();
        for fact in &problem.facts {
            for pattern in &fact.statement.patterns {
                if let Target::Value(timeline, _) = pattern.target
                    && problem[timeline].kind != TimelineKind::Overlapping
                {
                    claims[timeline.0].extend(Claim::of(problem, &fact.name, pattern));
                }
            }
        }
        for (timeline, mut claims) in problem.timelines.iter().zip(claims) {
            claims.sort_by(|one, other| one.latest_start.cmp(&other.latest_start));
            for (first, second) in clashing_pairs(&claims) {
                let (one, other) = (first.name_beside(second), second.name_beside(first));
                let message = format!(
                    "{one} and {other} clash: both need `{}` at the same time, so there is no plan",
                    timeline.name
                );
                let help = "a timeline has one token at a time; remove one of the two, or change its windows";
                self.warn(second.pattern.origin.as_ref(), message, help);
            }
            if timeline.kind == TimelineKind::Sequential {
                self.unjoined(timeline, &claims);
            }
        }
    }

    /// Given tokens that could follow each other, but for the values that must come between.
    fn unjoined(&mut self, timeline: &Timeline, claims: &[Claim]) {
        let given = claims.iter().filter(|claim| claim.pattern.tie == Tie::Given).filter_map(|claim| {
            if let Target::Value(_, value) = claim.pattern.target { Some((claim, value)) } else { None }
        });
        let given = given.take(MOST_GIVEN).collect_vec();
        if given.len() < 2 {
            return;
        }
        let gaps: BTreeMap<_, _> =
            given.iter().map(|each| each.1).unique().map(|from| (from, gaps(timeline, from))).collect();
        let precedes = |(first, from): (&Claim, ValueId), (second, to): (&Claim, ValueId)| {
            gaps[&from].get(&to).is_some_and(|gap| &first.earliest_end + gap <= second.latest_start)
        };
        for (&one, &other) in given.iter().tuple_combinations() {
            if !one.0.clashes_with(other.0) && !precedes(one, other) && !precedes(other, one) {
                let (first, second) = (one.0.name_beside(other.0), other.0.name_beside(one.0));
                let message = format!(
                    "{first} and {second} clash: no transitions of `{}` lead from one to the other in time, so there is no plan",
                    timeline.name
                );
                self.warn(other.0.pattern.origin.as_ref(), message, "add a transition, or move the two apart");
            }
        }
    }
}

/// The least time from the end of a token with `from` to the start of each value that can come later. By Dijkstra.
fn gaps(timeline: &Timeline, from: ValueId) -> BTreeMap<ValueId, Number> {
    let (mut gaps, mut ends) = (BTreeMap::new(), BTreeSet::from([(Number::ZERO, from)]));
    while let Some((end, value)) = ends.pop_first() {
        for step in timeline.successors(value) {
            gaps.entry(step.to).or_insert_with(|| {
                ends.insert((&end + timeline[step.to].duration.least(), step.to));
                end.clone()
            });
        }
    }
    gaps
}

/// Holds each claim against the earlier one that must last longest, and the tied one that must, among those that start
/// before it can end. That finds a clash, if there is one among tied patterns, without trying every pair.
fn clashing_pairs<'c, 'a>(claims: &'c [Claim<'a>]) -> Vec<(&'c Claim<'a>, &'c Claim<'a>)> {
    // For each prefix of the claims.
    let mut longest: Vec<[Option<&Claim>; 2]> = vec![[None; 2]];
    let mut pairs = Vec::new();
    for (index, claim) in claims.iter().enumerate() {
        let rivals = longest[claims[..index].partition_point(|earlier| earlier.latest_start < claim.earliest_end)];
        pairs.extend(rivals.into_iter().flatten().find(|rival| rival.clashes_with(claim)).zip(Some(claim)));
        let longer =
            |old: Option<&'c Claim<'a>>| old.filter(|old| old.earliest_end >= claim.earliest_end).or(Some(claim));
        let [any, tied] = longest[index];
        longest.push([longer(any), if claim.is_tied() { longer(tied) } else { tied }]);
    }
    pairs
}
