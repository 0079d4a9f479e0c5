//! From a filled skeleton to a plan.
//!
//! Most often the skeleton's own times, ties and uses can stand, and only the tokens in the gaps need times. That takes
//! linear time. Where it fails, the sequences of values are kept, and all else is decided afresh.

use std::collections::{BTreeMap, HashSet};

use strongline_model::timing::{Pin, Timing};
use strongline_model::{
    Limit, Moment, Number, Plan, ResourceId, Side, Subject, Target, Tie, TimedUse, TimelineId, TimelinePlan, Token,
    TokenId, UseOwner,
};
use strongline_schedule::{Effort, Model, Outcome, Search};
use strongline_smt::{Assignment, Halt, Linear, Run, Term};

use super::demands::{Alternative, DemandId, Role};
use super::fill::{Entry, Sequences};
use super::tokens::{self, Identity, Tokens};
use crate::draft::{Claim, Draft, Firing};
use crate::formula::{Meter, whole};
use crate::rows::{Freedom, RowShape, Rows, Shape};
use crate::tuning::{CONFLICTS_AS_SCHEDULED, CONFLICTS_FOR_TIMING, MOST_TERMS_FOR_TIMING};

/// A plan that is strong with fixed witnesses, if one is found along any of `ways`.
pub fn complete(tokens: &Tokens, solution: &Assignment, ways: &[Sequences], run: &Run) -> Result<Option<Draft>, Halt> {
    for attempt in [Completion::as_scheduled, Completion::afresh] {
        for sequences in ways {
            match attempt(&Completion::new(tokens, solution, sequences), run) {
                Ok(None) | Err(Halt::Limit(Limit::FormulaSize { .. })) => {}
                ending => return ending,
            }
        }
    }
    Ok(None)
}

struct Completion<'a> {
    tokens: &'a Tokens<'a>,
    solution: &'a Assignment,
    sequences: &'a Sequences,
    /// Where each of the skeleton's own tokens stands.
    places: BTreeMap<DemandId, TokenId>,
}

impl<'a> Completion<'a> {
    fn new(tokens: &'a Tokens<'a>, solution: &'a Assignment, sequences: &'a Sequences) -> Self {
        let places = sequences.iter().flat_map(|(&timeline, entries)| {
            entries
                .iter()
                .enumerate()
                .filter_map(move |(position, (_, id))| Some(((*id)?, TokenId { timeline, position })))
        });
        Self { tokens, solution, sequences, places: places.collect() }
    }

    fn as_scheduled(&self, run: &Run) -> Result<Option<Draft>, Halt> {
        let (task, mut model) = (self.tokens.context.task, Model::default());
        let (mut plan, mut ends, mut arguments) = (Plan::empty(task.problem), HashSet::new(), HashSet::new());
        for (&timeline, entries) in self.sequences {
            plan.timelines[timeline.0] = self.timeline_plan(timeline, entries);
            for position in (0..entries.len()).filter(|&position| entries[position].1.is_none()) {
                arguments.insert(TokenId { timeline, position });
                if entries.get(position + 1).is_none_or(|(_, next)| next.is_none()) {
                    ends.insert(TokenId { timeline, position });
                }
            }
        }
        let Some(draft) = self.with_ties_and_uses(plan) else { return Ok(None) };
        let rows = Rows::of_draft(task, &draft, Freedom::Of { ends: &ends, arguments: &arguments }, &mut model);
        rows.require_fixed_witnesses(&mut model, &Meter::new(&run.budget))?;
        let outcome = Search::new(run, task.logic().integers).solve(
            &mut model,
            &[],
            Effort::conflicts(CONFLICTS_AS_SCHEDULED),
        )?;
        Ok(outcome.solution().map(|solution| rows.draft(&solution)))
    }

    /// Each command is where the skeleton starts the next token, or else where it ends this one. The rest are left at 0.
    fn timeline_plan(&self, timeline: TimelineId, entries: &[Entry]) -> TimelinePlan {
        let (task, at) = (self.tokens.context.task, |time: &Linear| self.solution.number(time));
        let extent = |position: usize| Some(&self.tokens[entries.get(position)?.1?].extent);
        let start = |position| extent(position).map(|extent| at(&extent.start.latest));
        let is_overlapping = task.is_overlapping(timeline);
        let tokens = entries.iter().enumerate().map(|(position, &(id, _))| {
            let (value, own) = (&task.problem[timeline][id], extent(position));
            let end = start(position + 1).filter(|_| !is_overlapping).or_else(|| own.map(|own| at(&own.end.latest)));
            // A last token may have to reach a horizon that the relaxation does not hold it to.
            let is_last = position + 1 == entries.len() && !task.is_inside();
            let floor = if is_last { at(&self.tokens.horizon) } else { Number::ZERO };
            Token {
                value: id,
                arguments: match own {
                    Some(own) => own.arguments.iter().map(|argument| whole(argument, self.solution)).collect(),
                    None => value.parameters.iter().map(|&kind| task.problem[kind].domain.bounds().0).collect(),
                },
                commanded_start: start(position).filter(|_| is_overlapping),
                commanded_end: (!value.is_uncontrollable()).then(|| end.into_iter().fold(floor, Number::max)),
            }
        });
        let first = start(0).filter(|_| task.is_inside() && !is_overlapping);
        TimelinePlan { start: first.unwrap_or(Number::ZERO), tokens: tokens.collect() }
    }

    /// The token that meets a demand, if it is needed.
    fn token(&self, id: DemandId) -> Option<TokenId> {
        if let (Role::Known(position), Some((timeline, _))) =
            (self.tokens.demands[id].role, self.tokens.demands[id].value())
        {
            return Some(TokenId { timeline, position });
        }
        match self.tokens[id].identities.iter().find(|(is_it, _)| self.solution.holds(is_it)) {
            Some(&(_, Identity::Known(timeline, position))) => Some(TokenId { timeline, position }),
            Some((_, Identity::Planned(twin))) => self.places.get(twin).copied(),
            None => self.places.get(&id).copied(),
        }
    }

    fn taken(&self, firing: &tokens::Firing<'a>) -> Option<&'a Alternative> {
        Some(&firing.expansion.alternatives[firing.taken.iter().position(|taken| self.solution.holds(taken))?])
    }

    fn with_ties_and_uses(&self, plan: Plan) -> Option<Draft> {
        let (tokens, task) = (self.tokens, self.tokens.context.task);
        let (mut ties, mut uses) = (BTreeMap::new(), Vec::new());
        // By demand: its position among the uses.
        let mut positions = BTreeMap::new();
        for id in (0..task.problem.resources.len()).flat_map(|id| tokens.demands.added_productions(ResourceId(id))) {
            if self.solution.holds(&tokens[id].needed) {
                positions.insert(id, uses.len());
                uses.push(self.one_use(id, (None, &[]), None)?);
            }
        }
        for (own, alternative) in tokens.firings.iter().filter_map(|firing| Some((firing, self.taken(firing)?))) {
            let (firing, trigger) = match own.trigger {
                None => (Firing::Always, None),
                Some(id) if positions.contains_key(&id) => (Firing::Use(positions[&id]), None),
                Some(id) => self.token(id).map(|token| (Firing::Token(token), Some(token)))?,
            };
            for (pattern, &id) in alternative.witnesses.iter().enumerate() {
                let claim = Claim { rule: own.expansion.rule, firing, alternative: alternative.index, pattern };
                if let Target::Use(..) = task.pattern(claim).target {
                    let owner =
                        UseOwner { rule: task.rules[claim.rule].id, trigger, alternative: claim.alternative, pattern };
                    positions.insert(id, uses.len());
                    uses.push(self.one_use(id, (own.trigger, &alternative.witnesses), Some(owner))?);
                } else if task.pattern(claim).tie != Tie::Ordinary {
                    ties.insert(claim, self.token(id)?);
                }
            }
        }
        Some(Draft { plan, uses, horizon: self.solution.number(&tokens.horizon), ties })
    }

    /// A use has the first of its timings whose points the skeleton puts it at. `names` has the trigger and the
    /// witnesses of its statement.
    fn one_use(
        &self,
        id: DemandId,
        names: (Option<DemandId>, &[DemandId]),
        owner: Option<UseOwner>,
    ) -> Option<TimedUse> {
        let (tokens, extent) = (self.tokens, &self.tokens[id].extent);
        let Target::Use(resource, effect) = tokens.demands[id].target else { return None };
        let time = |id: DemandId, side| self.solution.number(&tokens[id].extent.time(side).latest);
        let by_rules =
            || tokens.firings_of(id).filter_map(|firing| self.taken(firing)).flat_map(|each| &each.witnesses);
        let followed = |pins: &[(Side, &Pin)]| match pins[0].1.name {
            Some(Subject::Trigger) => names.0,
            Some(Subject::Pattern(index)) => Some(names.1[index]),
            None => by_rules().copied().find(|&witness| {
                pins.iter().all(|&(side, pin)| {
                    tokens.demands[witness].target == pin.value
                        && time(witness, pin.side) + &pin.offset == time(id, side)
                })
            }),
        };
        let span = |timing: &Timing| {
            let pins = Side::BOTH.into_iter().zip(&timing.pins).filter_map(|(side, pin)| Some((side, pin.as_ref()?)));
            let pins: Vec<_> = pins.collect();
            let [start, end] = Side::BOTH.map(|side| {
                let Some(pin) = &timing.pins[side as usize] else { return Some(Moment::fixed(time(id, side))) };
                let demand = if timing.is_one_token { followed(&pins) } else { followed(&[(side, pin)]) };
                Some(Moment::after(self.token(demand?)?, pin.side, pin.offset.clone()))
            });
            Some([start?, end?])
        };
        let span = tokens.context.task.timings.of(resource, owner).timings().iter().find_map(span)?;
        Some(TimedUse::new(resource, effect, whole(&extent.arguments[0], self.solution), span, owner))
    }

    /// The skeleton's times are only the first guess.
    fn afresh(&self, run: &Run) -> Result<Option<Draft>, Halt> {
        let (tokens, task) = (self.tokens, self.tokens.context.task);
        let (mut model, meter) = (Model::default(), Meter::up_to(MOST_TERMS_FOR_TIMING, &run.budget));
        let row = |id| RowShape {
            slots: self.sequences.get(&id).into_iter().flatten().map(|&(value, _)| vec![value]).collect(),
            may_overflow: false,
        };
        let added = |resource| {
            let productions = tokens.demands.added_productions(ResourceId(resource));
            productions.into_iter().filter(|&id| self.solution.holds(&tokens[id].needed)).count()
        };
        let shape = Shape {
            rows: task.problem.each_timeline().map(|(id, _)| row(id)).collect(),
            productions: (0..task.problem.resources.len()).map(added).collect(),
            open_ended: false,
        };
        let rows = Rows::new(task, &shape, &mut model, &meter)?;
        rows.require_fixed_witnesses(&mut model, &meter)?;
        let covered = self.places.iter().map(|(&id, &token)| {
            let [start, end] =
                [&tokens[id].extent.start, &tokens[id].extent.end].map(|time| self.solution.number(&time.latest));
            rows.covers(token, &start, &end)
        });
        let as_scheduled = model.guess_that("as_scheduled", Term::all(covered));
        let mut search = Search::new(run, task.logic().integers);
        let outcome = match search.solve(&mut model, &[as_scheduled], Effort::conflicts(CONFLICTS_AS_SCHEDULED))? {
            settled @ (Outcome::Solution(_) | Outcome::Refuted(_)) => settled,
            _ => search.solve(&mut model, &[], Effort::conflicts(CONFLICTS_FOR_TIMING))?,
        };
        Ok(outcome.solution().map(|solution| rows.draft(&solution)))
    }
}
