//! What `docs/semantics.md` says of one outcome, clause by clause.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{
    Argument, Boundary, Constraint, Control, Effect, Interval, Moment, Neighbour, Number, Point, Problem, ResourceId,
    ResourceKind, RuleId, Side, Subject, Target, Tie, TimelineKind, TokenId, UseOwner,
};
use strongline_smt::{Linear, Term};

use super::choices::{Choices, Instance, Trigger};

/// A token, or a use over one of the spans that it may have.
#[derive(Clone, Default)]
struct Thing {
    start: Linear,
    end: Linear,
    arguments: Vec<Linear>,
}

/// A plan's choices, with a time for each end that the environment picks.
pub struct Meaning<'a> {
    problem: &'a Problem,
    choices: &'a Choices<'a>,
    tokens: BTreeMap<TokenId, Thing>,
}

impl<'a> Meaning<'a> {
    /// `uncertain_end` gets the start and the duration bounds of each token whose end is not commanded.
    pub fn new(choices: &'a Choices<'a>, mut uncertain_end: impl FnMut(&Linear, &Interval) -> Linear) -> Self {
        let mut ends = choices.starts.clone();
        let tokens = choices.tokens.iter().map(|(&id, token)| {
            let start = token.start.clone().unwrap_or_else(|| ends[id.timeline.0].clone());
            let end = token
                .end
                .clone()
                .unwrap_or_else(|| uncertain_end(&start, &choices.problem[id.timeline][token.value].duration));
            ends[id.timeline.0] = end.clone();
            (id, Thing { start, end, arguments: token.arguments.clone() })
        });
        Self { problem: choices.problem, choices, tokens: tokens.collect() }
    }

    /// That the environment has kept to the durations, the observations and the assumptions.
    pub fn is_outcome(&self) -> Term {
        self.keeps_durations() & self.rules(true)
    }

    /// That each token which a use follows only because of a rule counts here. If any durations allow that, the
    /// shortest do.
    pub fn follows_what_counts(&self) -> Term {
        let spans = self.choices.uses.iter().flat_map(|each| &each.spans);
        let counts = spans.map(|span| span.chosen.implies(Term::all(span.by_rule.iter().map(|&id| self.counts(id)))));
        self.keeps_durations() & Term::all(counts)
    }

    fn keeps_durations(&self) -> Term {
        let observed = self.tokens.iter().filter_map(|(id, token)| {
            let seen = &self.problem[id.timeline].observations()?[id.position];
            Some(token.end.within(&seen.end) & (&token.end - &token.start).within(&seen.duration))
        });
        self.durations(false) & Term::all(observed)
    }

    /// All that a strong plan must meet, but for the bounds of resources.
    pub fn requirements(&self) -> Term {
        let uses = (0..self.choices.uses.len()).flat_map(|index| self.things(Trigger::Use(index)));
        let in_order =
            uses.map(|(counts, Thing { start, end, .. })| counts.implies(start.at_least(0) & start.at_most(&end)));
        self.durations(true) & self.transitions() & self.horizon() & self.rules(false) & Term::all(in_order)
    }

    fn durations(&self, commanded: bool) -> Term {
        let chosen = self.choices.tokens.iter().filter(|(_, token)| token.end.is_some() == commanded);
        Term::all(chosen.map(|(id, token)| {
            (&self.tokens[id].end - &self.tokens[id].start).within(&self.problem[id.timeline][token.value].duration)
        }))
    }

    fn transitions(&self) -> Term {
        let pairs = self.choices.tokens.iter().tuple_windows().filter(|((earlier, _), (later, _))| {
            earlier.timeline == later.timeline && self.problem[later.timeline].kind == TimelineKind::Sequential
        });
        Term::all(pairs.map(|((id, earlier), (_, later))| {
            let timeline = &self.problem[id.timeline];
            let arguments = |side| if side == Neighbour::Earlier { &earlier.arguments } else { &later.arguments };
            let steps = timeline[earlier.value].next.iter().filter(|step| step.to == later.value);
            let start_fits = earlier.end.is_some() || timeline[later.value].start != Some(Control::Controllable);
            Term::constant(start_fits) & Term::any(steps.map(|step| constraints(&step.constraints, arguments)))
        }))
    }

    fn horizon(&self) -> Term {
        let horizon = &self.problem.horizon;
        Term::all(self.problem.each_timeline().filter(|(_, timeline)| timeline.observations().is_none()).map(
            |(id, _)| {
                let ends = self.tokens.iter().filter(|(token, _)| token.timeline == id).map(|(_, token)| &token.end);
                let mut times = std::iter::once(&self.choices.starts[id.0]).chain(ends);
                match self.problem.boundary {
                    Boundary::Inside => Term::all(times.map(|time| time.at_most(horizon))),
                    _ => Term::all(times.next_back().map(|last| last.at_least(horizon))),
                }
            },
        ))
    }

    fn counts(&self, token: TokenId) -> Term {
        match self.problem.boundary {
            Boundary::EndsBy => self.tokens[&token].end.at_most(&self.problem.horizon),
            Boundary::StartsBefore => self.tokens[&token].start.below(&self.problem.horizon),
            Boundary::Inside => Term::constant(true),
        }
    }

    /// Each thing that `trigger` may be, and where it is that and counts.
    fn things(&self, trigger: Trigger) -> Vec<(Term, Thing)> {
        let choice = match trigger {
            Trigger::Nothing => return vec![(Term::constant(true), Thing::default())],
            Trigger::Token(token) => return vec![(self.counts(token), self.tokens[&token].clone())],
            Trigger::Use(index) => &self.choices.uses[index],
        };
        let counts = Term::all(choice.owner.and_then(|owner| owner.trigger).map(|token| self.counts(token)));
        let spans = choice.spans.iter().map(|span| {
            let [start, end] = [0, 1].map(|side| match &span.moments[side] {
                Moment { point: Some((token, Side::Start)), offset, .. } => &self.tokens[token].start + offset,
                Moment { point: Some((token, Side::End)), offset, .. } => &self.tokens[token].end + offset,
                _ => choice.fixed[side].clone(),
            });
            (&span.chosen & &counts, Thing { start, end, arguments: vec![choice.amount.clone()] })
        });
        spans.collect()
    }

    fn rules(&self, assumed: bool) -> Term {
        let mut all = Vec::new();
        for rule in self.problem.rules().filter(|&rule| self.problem.is_assumed(rule) == assumed) {
            for trigger in self.choices.triggers(rule) {
                let exempt = Term::constant(!assumed) & self.choices.is_given(trigger);
                for (counts, thing) in self.things(trigger) {
                    all.push((counts & !&exempt).implies(self.some_alternative(rule, trigger, &thing)));
                }
            }
        }
        Term::all(all)
    }

    fn some_alternative(&self, rule: RuleId, trigger: Trigger, thing: &Thing) -> Term {
        let instances = (0..self.problem.alternatives(rule).len()).map(|alternative| (rule, trigger, alternative));
        let commitment = |instance: Instance| self.choices.commitments.get(&instance).cloned();
        let uncommitted = !Term::any(instances.clone().filter_map(commitment));
        Term::any(
            instances
                .map(|instance| commitment(instance).unwrap_or(uncommitted.clone()) & self.statement(instance, thing)),
        )
    }

    /// What may serve the pattern at `index`, and where it may.
    fn candidates(&self, instance @ (rule, trigger, alternative): Instance, index: usize) -> Vec<(Term, Thing)> {
        let pattern = &self.problem.alternatives(rule)[alternative].patterns[index];
        if let Target::Use(..) = pattern.target {
            let trigger = if let Trigger::Token(token) = trigger { Some(token) } else { None };
            let owner = Some(UseOwner { rule, trigger, alternative, pattern: index });
            return self
                .choices
                .uses
                .iter()
                .positions(|each| each.owner == owner)
                .flat_map(|own| self.things(Trigger::Use(own)))
                .collect();
        }
        let tied = |token| {
            if pattern.tie == Tie::Ordinary {
                Term::constant(true)
            } else {
                self.choices.ties[&(instance, index, token)].clone()
            }
        };
        let tokens = self.choices.tokens_of(pattern.target).into_iter();
        tokens.map(|token| (self.counts(token) & tied(token), self.tokens[&token].clone())).collect()
    }

    /// Some combination of candidates meets the patterns, the relations and the constraints.
    fn statement(&self, instance: Instance, trigger: &Thing) -> Term {
        let statement = &self.problem.alternatives(instance.0)[instance.2];
        let candidates = (0..statement.patterns.len()).map(|index| self.candidates(instance, index));
        Term::any(candidates.multi_cartesian_product().map(|found| {
            let thing = |subject| if let Subject::Pattern(index) = subject { &found[index].1 } else { trigger };
            let time =
                |point: Point| if point.side == Side::Start { &thing(point.of).start } else { &thing(point.of).end };
            let patterns =
                statement.patterns.iter().zip(&found).map(|(pattern, (serves, Thing { start, end, .. }))| {
                    serves
                        & start.within(&pattern.start)
                        & end.within(&pattern.end)
                        & (end - start).within(&pattern.duration)
                });
            let differences = statement.relations.iter().flat_map(|relation| relation.differences());
            let relations = differences.map(|each| (time(each.later) - time(each.earlier)).within(&each.bounds));
            Term::all(patterns.chain(relations))
                & constraints(&statement.constraints, |subject| &thing(subject).arguments)
        }))
    }

    /// The times at which a level may change.
    pub fn instants(&self) -> Vec<Linear> {
        let things = (0..self.choices.uses.len()).flat_map(|index| self.things(Trigger::Use(index)));
        things.flat_map(|(_, thing)| [thing.start, thing.end]).unique().collect()
    }

    /// What defines each use's share of its resource at `now`, in a `fresh` variable, and that the shares fit.
    pub fn levels(&self, now: &Linear, fresh: &mut impl FnMut() -> Linear) -> (Term, Term) {
        let (mut defined, mut bounded) = (Vec::new(), Vec::new());
        for (id, resource) in self.problem.resources.iter().enumerate() {
            let mut total = Linear::default();
            for (index, choice) in
                self.choices.uses.iter().enumerate().filter(|(_, each)| each.resource == ResourceId(id))
            {
                let acts =
                    Term::any(self.things(Trigger::Use(index)).into_iter().map(
                        |(counts, thing)| match choice.effect {
                            Effect::Requirement => counts & thing.start.at_most(now) & now.below(&thing.end),
                            Effect::Consumption => counts & thing.start.at_most(now),
                            Effect::Production => counts & thing.end.at_most(now),
                        },
                    ));
                let share = fresh();
                defined.push(acts.implies(share.equals(&choice.amount)) & (&acts | share.equals(0)));
                total = if choice.effect == Effect::Consumption { total - share } else { total + share };
            }
            bounded.push(match resource.kind {
                ResourceKind::Renewable { capacity } => total.at_most(capacity),
                ResourceKind::Consumable { min, max, initial } => (total + initial).within(&Interval::new(min, max)),
            });
        }
        (Term::all(defined), Term::all(bounded))
    }
}

fn constraints<'a, Owner: Copy>(all: &[Constraint<Owner>], arguments: impl Fn(Owner) -> &'a Vec<Linear>) -> Term {
    Term::all(all.iter().map(|constraint| {
        let term = |&(factor, at): &(i64, Argument<Owner>)| &arguments(at.of)[at.position] * &Number::from(factor);
        constraint.terms.iter().map(term).sum::<Linear>().compared(constraint.comparison, constraint.constant)
    }))
}
