//! What the rules require between a demand and its witnesses.

use strongline_model::{Limit, Point, Subject, Target};
use strongline_schedule::Source;
use strongline_smt::Term;

use super::demands::{Alternative, DemandId, Role};
use super::relaxation::Relaxation;
use super::tokens::{Extent, Firing, Time, Tokens};
use crate::formula::{Meter, compare_arguments};
use crate::task::{Clause, Gap, Rule};

pub fn post(tokens: &Tokens, relaxation: &mut Relaxation, meter: &Meter) -> Result<(), Limit> {
    for firing in &tokens.firings {
        let rule = &tokens.context.task.rules[firing.expansion.rule];
        relaxation.model.attribute_to(Source::Rule(rule.id));
        for (alternative, taken) in firing.expansion.alternatives.iter().zip(&firing.taken) {
            let clause = &rule.clauses[alternative.index];
            meter.add(1 + clause.gaps.len() + clause.statement.constraints.len())?;
            Instance { tokens, firing, rule, clause, alternative, taken }.post(relaxation);
        }
    }
    Ok(())
}

/// One alternative of one firing.
struct Instance<'a> {
    tokens: &'a Tokens<'a>,
    firing: &'a Firing<'a>,
    rule: &'a Rule<'a>,
    clause: &'a Clause<'a>,
    alternative: &'a Alternative,
    taken: &'a Term,
}

impl Instance<'_> {
    fn extent(&self, subject: Subject) -> &Extent {
        let id: DemandId = match subject {
            Subject::Pattern(pattern) => self.alternative.witnesses[pattern],
            Subject::Trigger => self.firing.trigger.expect("only a rule with a trigger can name it"),
        };
        &self.tokens[id].extent
    }

    fn post(&self, relaxation: &mut Relaxation) {
        let (tokens, model) = (self.tokens, &mut relaxation.model);
        for &id in &self.alternative.witnesses {
            let (demand, Extent { start, end, .. }) = (&tokens.demands[id], &tokens[id].extent);
            if let Role::Use { is_fixed } = demand.role {
                if let Some((last, _)) = [start, end].into_iter().zip(is_fixed).rfind(|(_, is_fixed)| *is_fixed) {
                    model.require(self.taken.implies(model.at_most(&last.latest, &tokens.horizon)));
                }
            } else if !demand.counts {
                model.require(self.taken.implies(tokens.counts(&start.latest, &end.latest, model)));
            }
        }
        if self.firing.trigger.is_some() {
            let Extent { start, end, .. } = self.extent(Subject::Trigger);
            let length = tokens.context.trigger_length(self.firing.expansion.rule, self.alternative.index);
            if length.is_positive() {
                model.require(self.taken.implies(model.at_most(&(&start.latest + length), &end.latest)));
            }
        }
        for constraint in &self.clause.statement.constraints {
            let holds = compare_arguments(constraint, |of| self.extent(of.of).arguments[of.position].clone());
            model.require(self.taken.implies(holds));
        }
        self.clause.gaps.iter().for_each(|gap| self.post_gap(gap, relaxation));
    }

    /// A relation holds in the longest outcome. Between stable patterns it holds in all, and elsewhere that is a guess.
    fn post_gap(&self, gap: &Gap, relaxation: &mut Relaxation) {
        let (origin, model) = (Time::default(), &mut relaxation.model);
        let time = |point: Option<Point>| point.map_or(&origin, |point| self.extent(point.of).time(point.side));
        let (later, earlier) = (time(gap.later), time(gap.earlier));
        model.require(self.taken.implies(model.at_most(&later.latest, &(&earlier.latest + &gap.limit))));
        if earlier.is_certain() {
            return;
        }
        let compared = if self.may_correlate(gap) { &later.earliest } else { &later.latest };
        let in_all = self.taken.implies(model.at_most(compared, &(&earlier.earliest + &gap.limit)));
        if in_all.is_true() {
            return;
        }
        let stability = self.tokens.context.stability(self.firing.expansion.rule, self.alternative.index);
        if gap.subjects().all(|subject| stability.covers(subject)) {
            model.require(in_all);
        } else {
            relaxation.suppose_fixed(in_all);
        }
    }

    /// Whether the two points may move together. A use may follow a token of any timeline.
    fn may_correlate(&self, gap: &Gap) -> bool {
        let target = |point: Option<Point>| self.rule.target(self.clause, point?.of);
        match (target(gap.later), target(gap.earlier)) {
            (Some(Target::Value(one, _)), Some(Target::Value(other, _))) => one == other,
            (Some(_), Some(_)) => true,
            _ => false,
        }
    }
}
