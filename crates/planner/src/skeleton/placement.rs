//! Gives each demand its variables, and posts what holds of one token alone: whether it is needed, how long it lasts,
//! which other token it may be, and which alternatives it takes.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{Interval, Limit, Number, Side, Target, Tie, TimelineId, ValueId};
use strongline_schedule::Source;
use strongline_smt::{Linear, Term};

use super::demands::{Demand, DemandId, Demands, Expansion, Role};
use super::moves::longest_length;
use super::relaxation::{Frontier, Relaxation};
use super::tokens::{Extent, Firing, Identity, Neighbours, Placement, Time, Tokens};
use crate::formula::Meter;
use crate::task::{Known, Task};

pub fn place<'t>(demands: &'t Demands<'t>, relaxation: &mut Relaxation, meter: &Meter) -> Result<Tokens<'t>, Limit> {
    let context = demands.context;
    let horizon = context.task.horizon(&mut relaxation.model);
    let tokens = Tokens { context, demands, horizon, placements: Vec::new(), firings: Vec::new() };
    let mut placer = Placer { tokens, relaxation, reasons: vec![Vec::new(); demands.len()], claims: BTreeMap::new() };
    demands.facts.iter().for_each(|fact| placer.fire(None, fact, &Term::constant(true)));
    let openings = demands.openings.values().map(|all| (all, placer.need_one_of(all, &Term::constant(true))));
    let openings = openings.collect_vec();
    for id in demands.optional.iter().unique() {
        let added = placer.relaxation.model.boolean("added");
        placer.reasons[id.0].push(added);
    }
    for (id, demand) in demands.each() {
        meter.add(8 + 4 * (demand.twins.len() + demand.candidates.len()))?;
        placer.place(id, demand);
    }

    let Placer { tokens, relaxation: Relaxation { model, .. }, reasons, claims } = placer;
    for (&id, picked) in openings.into_iter().flat_map(|(all, picks)| all.iter().zip(picks)) {
        model.require(picked.implies(tokens[id].extent.start.latest.at_most(0)));
    }
    for ((id, _), reasons) in demands.each().zip(reasons).filter(|((_, each), _)| each.is_unique && !each.is_sure) {
        model.require(tokens[id].needed.iff(&Term::any(reasons)));
    }
    claims.into_values().for_each(|claims| model.at_most_one(&claims.into_iter().map(|(tied, _)| tied).collect_vec()));
    Ok(tokens)
}

struct Placer<'t, 'r> {
    tokens: Tokens<'t>,
    relaxation: &'r mut Relaxation,
    /// By demand: the conditions under which it is needed.
    reasons: Vec<Vec<Term>>,
    /// The exclusive patterns that may be tied to each token.
    claims: BTreeMap<Identity, Vec<(Term, Tie)>>,
}

impl<'t> Placer<'t, '_> {
    fn place(&mut self, id: DemandId, demand: &'t Demand) {
        let (task, model) = (self.tokens.context.task, &mut self.relaxation.model);
        model.attribute_to(match demand.target {
            Target::Value(timeline, _) => Source::Timeline(timeline),
            Target::Use(resource, _) => Source::Resource(resource),
        });
        let needed = match demand.role {
            _ if demand.is_sure => Term::constant(true),
            Role::Known(_) => Term::constant(true),
            // Later demands may give it reasons too.
            _ if demand.is_unique => model.boolean("needed"),
            _ => Term::any(self.reasons[id.0].iter().cloned()),
        };
        let (extent, identities) = match demand.value().map(|(on, value)| (on, value, task.known(on))) {
            None => (self.use_extent(demand), Vec::new()),
            Some((timeline, _, Some(known))) => self.pick_known(demand, timeline, known, &needed),
            Some((timeline, value, None)) => {
                let extent = self.token_extent(demand, timeline, value, &needed);
                let identities = self.coincide(demand, &extent, &needed);
                (extent, identities)
            }
        };
        if demand.tie != Tie::Ordinary {
            for (is_it, identity) in &identities {
                self.claims.entry(*identity).or_default().push((is_it.clone(), demand.tie));
            }
        }
        let distinct = &needed & !Term::any(identities.iter().map(|(is_it, _)| is_it.clone()));
        let mut placement = Placement { extent, needed, distinct, identities, neighbours: [None, None] };
        let fires = self.fires(demand, &placement);
        match &demand.rules {
            Some(rules) => rules.iter().for_each(|expansion| self.fire(Some(id), expansion, &fires)),
            None => self.relaxation.stop_at(Frontier::Rules(id), !fires),
        }
        placement.neighbours = [Side::Start, Side::End].map(|side| {
            let options = demand.neighbours_at(side)?;
            let outermost = self.relaxation.model.boolean("outermost");
            let picks = self.need_one_of(options, &(&placement.distinct & !&outermost));
            Some(Neighbours { outermost, picks })
        });
        self.tokens.placements.push(placement);
    }

    fn arguments(&mut self, demand: &Demand) -> Vec<Linear> {
        demand.bounds.arguments.iter().map(|&range| self.relaxation.model.integer("argument", range)).collect()
    }

    /// The end of the only token that can come just before one with `value`, if every plan has that token.
    fn sure_start(&self, timeline: TimelineId, value: ValueId) -> Option<Time> {
        let (context, demands) = (self.tokens.context, self.tokens.demands);
        let &[before] = context.moves[timeline.0].predecessors(value) else { return None };
        // That token is on no cycle, so it cannot come after this one. So this one is not the first.
        let before = demands.of(Target::Value(timeline, before)).first()?;
        let placement = self.tokens.placements.get(before.0).filter(|_| demands[*before].is_unique)?;
        placement.needed.is_true().then(|| placement.extent.end.clone())
    }

    fn token_extent(&mut self, demand: &Demand, timeline: TimelineId, id: ValueId, needed: &Term) -> Extent {
        let (context, bounds) = (self.tokens.context, &demand.bounds);
        let (value, shared) = (&context.task.problem[timeline][id], self.sure_start(timeline, id));
        // A token that is not needed must put no demand on a variable that it shares.
        let condition = if shared.is_some() { needed.clone() } else { Term::constant(true) };
        let model = &mut self.relaxation.model;
        let start = match shared {
            Some(start) => start,
            None if context.task.is_overlapping(timeline) || context.moves[timeline.0].has_certain_start(id) => {
                Time::certain(model.time("start", &bounds.start))
            }
            None => Time::uncertain(&bounds.start, model),
        };
        let end = match value.duration.single() {
            _ if value.is_uncontrollable() => Time {
                earliest: &start.earliest + value.duration.least(),
                latest: &start.latest + longest_length(value),
            },
            Some(length) if start.is_certain() => Time::certain(&start.latest + length),
            _ => {
                let end = model.time("end", &bounds.end);
                model.require(condition.implies(model.at_most(&(&start.latest + value.duration.least()), &end)));
                if let Some(high) = &value.duration.high {
                    model.require(condition.implies(model.at_most(&end, &(&start.earliest + high))));
                }
                Time::certain(end)
            }
        };
        if context.task.is_inside() {
            model.require(needed.implies(model.at_most(&end.latest, &self.tokens.horizon)));
        }
        Extent { start, end, arguments: self.arguments(demand) }
    }

    /// Unless it has those of a token, its relations settle its times.
    fn use_extent(&mut self, demand: &Demand) -> Extent {
        let (arguments, model) = (self.arguments(demand), &mut self.relaxation.model);
        let is_fixed = match demand.role {
            Role::Follower(anchor) => return Extent { arguments, ..self.tokens[anchor].extent.clone() },
            Role::Use { is_fixed } => is_fixed,
            _ => [false; 2],
        };
        let [start, end] = Side::BOTH.map(|side| match is_fixed[side as usize] {
            true => Time::certain(model.time("use", demand.bounds.window(side))),
            false => Time::uncertain(demand.bounds.window(side), model),
        });
        model.require(start.latest.at_most(&end.latest));
        if !start.is_certain() || !end.is_certain() {
            model.require(start.earliest.at_most(&end.earliest));
        }
        Extent { start, end, arguments }
    }

    /// A demand on a known timeline is one of its tokens.
    fn pick_known(
        &mut self,
        demand: &Demand,
        timeline: TimelineId,
        known: &Known,
        needed: &Term,
    ) -> (Extent, Vec<(Term, Identity)>) {
        let task = self.tokens.context.task;
        let extent = match (demand.role, demand.candidates.as_slice()) {
            (Role::Known(position), _) | (_, &[position]) => known_extent(task, known, position),
            _ => {
                let model = &mut self.relaxation.model;
                let [start, end] =
                    [Side::Start, Side::End].map(|side| Time::uncertain(demand.bounds.window(side), model));
                Extent { start, end, arguments: self.arguments(demand) }
            }
        };
        if matches!(demand.role, Role::Known(_)) {
            return (extent, Vec::new());
        }
        let model = &mut self.relaxation.model;
        let picks = model.options("pick", needed, demand.candidates.len());
        let identities = demand.candidates.iter().zip(picks).map(|(&position, picked)| {
            model.require(picked.implies(extent.equals(&known_extent(task, known, position))));
            (picked, Identity::Known(timeline, position))
        });
        let identities = identities.collect();
        (extent, identities)
    }

    /// Lets a demand be the token of an earlier one.
    fn coincide(&mut self, demand: &Demand, extent: &Extent, needed: &Term) -> Vec<(Term, Identity)> {
        let Relaxation { model, apart, .. } = &mut *self.relaxation;
        let identities = demand.twins.iter().filter_map(|&twin| {
            let other = &self.tokens[twin];
            let can_be = Term::all([needed.clone(), other.distinct.clone(), extent.equals(&other.extent)]);
            let same = (!can_be.is_false()).then(|| model.boolean("same"))?;
            model.require(same.implies(can_be));
            apart.note(demand.target, same.clone());
            Some((same, Identity::Planned(twin)))
        });
        identities.collect()
    }

    /// Whether a demand fires its rules. One that counts in the longest outcome counts in all.
    fn fires(&mut self, demand: &Demand, placement: &Placement) -> Term {
        let (Extent { start, end, .. }, model) = (&placement.extent, &mut self.relaxation.model);
        let Some((timeline, _)) = demand.value() else { return placement.needed.clone() };
        let mut counts = self.tokens.counts(&start.latest, &end.latest, model);
        let may_count = self.tokens.counts(&start.earliest, &end.earliest, model);
        if demand.counts {
            model.require(placement.needed.implies(counts));
            counts = Term::constant(true);
        } else if may_count != counts && demand.rules.as_ref().is_none_or(|rules| !rules.is_empty()) {
            // With fixed witnesses, a token that counts in some outcomes meets its rules in all.
            let fires = model.boolean("fires");
            model.require(counts.implies(fires.clone()) & fires.implies(may_count.clone()));
            self.relaxation.suppose_fixed(may_count.implies(fires.clone()));
            counts = fires;
        }
        let claims = match demand.role {
            Role::Known(position) => self.claims.get(&Identity::Known(timeline, position)),
            _ => None,
        };
        let given = claims.into_iter().flatten().filter(|(_, tie)| *tie == Tie::Given).map(|(tied, _)| tied.clone());
        Term::all([placement.distinct.clone(), counts, !Term::any(given)])
    }

    fn fire(&mut self, trigger: Option<DemandId>, expansion: &'t Expansion, fires: &Term) {
        let (rule, model) = (&self.tokens.context.task.rules[expansion.rule], &mut self.relaxation.model);
        let taken = model.options("alternative", fires, expansion.alternatives.len());
        model.at_most_one(&taken);
        for (alternative, taken) in expansion.alternatives.iter().zip(&taken) {
            for (&id, pattern) in alternative.witnesses.iter().zip(&rule.clauses[alternative.index].statement.patterns)
            {
                self.reasons[id.0].push(taken.clone());
                if pattern.tie != Tie::Ordinary && self.tokens.demands[id].is_unique {
                    self.claims.entry(Identity::Planned(id)).or_default().push((taken.clone(), pattern.tie));
                }
            }
        }
        self.tokens.firings.push(Firing { trigger, expansion, taken });
    }

    fn need_one_of(&mut self, options: &[DemandId], condition: &Term) -> Vec<Term> {
        let picks = self.relaxation.model.options("neighbour", condition, options.len());
        self.relaxation.model.at_most_one(&picks);
        options.iter().zip(&picks).for_each(|(option, picked)| self.reasons[option.0].push(picked.clone()));
        picks
    }
}

fn known_extent(task: &Task, known: &Known, position: usize) -> Extent {
    let time = |window: &Interval, latest: Number| Time { earliest: window.least().into(), latest: latest.into() };
    let (latest_start, latest_end) = known.latest(position, &task.past_horizon());
    Extent {
        start: time(&known.start(position), latest_start),
        end: time(&known.ends[position], latest_end),
        arguments: known.tokens[position].arguments.iter().map(|&argument| argument.into()).collect(),
    }
}
