//! The variables of each demand, and what holds of one token alone.

use std::collections::BTreeMap;

use strongline_model::{Boundary, Interval, Limit, Number, ResourceId, Side, Target, Tie, TimelineId, Value, ValueId};
use strongline_smt::{Linear, Literal, Sort, Term};

use super::Context;
use super::demands::{DemandId, Demands, Role, Witnesses};
use super::moves::{is_usable, longest_length};
use crate::formula::{Formula, Meter};
use crate::task::{Known, Task};

/// A time in the shortest outcome and in the longest.
#[derive(Clone)]
pub struct Time {
    pub earliest: Linear,
    pub latest: Linear,
}

impl Time {
    fn certain(time: Linear) -> Self {
        Self { earliest: time.clone(), latest: time }
    }

    fn uncertain(formula: &mut Formula) -> Self {
        let time = Self { earliest: formula.real("earliest"), latest: formula.real("latest") };
        formula.require(time.earliest.at_most(&time.latest));
        time
    }

    pub fn equals(&self, other: &Self) -> Term {
        let is_certain = self.earliest == self.latest && other.earliest == other.latest;
        let same_latest = self.latest.equals(&other.latest);
        if is_certain { same_latest } else { same_latest & self.earliest.equals(&other.earliest) }
    }
}

/// The token or use that meets a demand.
pub struct Placement {
    pub start: Time,
    pub end: Time,
    pub arguments: Vec<Linear>,
    /// The plan has it.
    pub needed: Term,
    /// It is needed, and is not the token of an earlier demand.
    pub distinct: Term,
}

impl Placement {
    pub fn time(&self, side: Side) -> &Time {
        if side == Side::Start { &self.start } else { &self.end }
    }

    fn coincides_with(&self, other: &Self) -> Term {
        let arguments = self.arguments.iter().zip(&other.arguments).map(|(own, other)| own.equals(other));
        Term::all(arguments.chain([self.start.equals(&other.start), self.end.equals(&other.end)]))
    }
}

/// One firing of one rule.
pub struct Firing<'t> {
    pub trigger: Option<DemandId>,
    pub witnesses: &'t Witnesses,
    /// By alternative: it is the one that holds in the longest outcome.
    pub taken: Vec<Term>,
}

/// The skeleton as a formula. With no literal assumed, every strong plan gives it a model.
pub struct Schedule<'t> {
    pub context: &'t Context<'t>,
    pub demands: &'t Demands<'t>,
    pub meter: &'t Meter<'t>,
    pub formula: Formula,
    /// Keep the tokens of each timeline apart. They belong to the formula, but are most of its size and its
    /// difficulty, so the solver first tries without them.
    pub separations: Vec<Term>,
    /// Workload bounds over tokens that a plan may or may not need. They follow from the separations.
    pub varying_workloads: Vec<Term>,
    pub horizon: Linear,
    pub placements: Vec<Placement>,
    pub firings: Vec<Firing<'t>>,
    /// Assumed, it asks for the same witnesses in all outcomes even where others might do.
    fixed_witnesses: Option<Literal>,
    /// Assumed, each forbids what the demands do not yet spell out.
    pub frontier: Vec<(Literal, Frontier)>,
    /// By demand: the conditions under which it is needed, as the demands above it add them.
    pub(super) reasons: Vec<Vec<Term>>,
    /// By known token, or by the demand that stands for a planned one: the exclusive patterns that may be tied to it.
    claims: BTreeMap<Claimed, Vec<(Term, Tie)>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Frontier {
    Rules(DemandId),
    Productions(ResourceId),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claimed {
    Known(TimelineId, usize),
    Planned(DemandId),
}

impl<'t> Schedule<'t> {
    pub fn new(context: &'t Context<'t>, demands: &'t Demands<'t>, meter: &'t Meter<'t>) -> Result<Self, Limit> {
        let mut formula = Formula::default();
        let mut schedule = Self {
            context,
            demands,
            meter,
            horizon: context.task.horizon(&mut formula),
            formula,
            separations: Vec::new(),
            varying_workloads: Vec::new(),
            placements: Vec::new(),
            firings: Vec::new(),
            fixed_witnesses: None,
            frontier: Vec::new(),
            reasons: vec![Vec::new(); demands.all.len()],
            claims: BTreeMap::new(),
        };
        demands.facts.iter().for_each(|fact| schedule.fire(None, fact, &Term::constant(true)));
        demands.openings.values().for_each(|options| schedule.need_one_of(options, &Term::constant(true)));
        for id in 0..demands.all.len() {
            schedule.place(id)?;
        }
        for claims in std::mem::take(&mut schedule.claims).into_values() {
            schedule.formula.at_most_one(&claims.into_iter().map(|(tied, _)| tied).collect::<Vec<_>>());
        }
        schedule.require_relations()?;
        schedule.require_order()?;
        schedule.require_workloads();
        schedule.require_supply()?;
        Ok(schedule)
    }

    /// The literal that asks for fixed witnesses, if anything depends on it.
    pub fn fixed_witnesses(&self) -> Option<&Literal> {
        self.fixed_witnesses.as_ref()
    }

    pub(super) fn witnesses_are_fixed(&mut self) -> Term {
        let formula = &mut self.formula;
        Term::from(&*self.fixed_witnesses.get_or_insert_with(|| Literal::from(&formula.fresh("fixed", Sort::Boolean))))
    }

    fn place(&mut self, id: DemandId) -> Result<(), Limit> {
        let (task, demand) = (self.context.task, &self.demands.all[id]);
        let needed = match demand.role {
            Role::Known(_) => Term::constant(true),
            Role::Optional => self.formula.boolean("added"),
            _ => Term::any(self.reasons[id].iter().cloned()),
        };
        let mut placement = match demand.target {
            Target::Use(..) => self.place_use(needed),
            Target::Value(timeline, value) => match (task.known(timeline), demand.role) {
                (Some(known), Role::Known(position)) => known_token(task, known, position),
                (Some(known), _) => self.pick_known(id, (timeline, value), known, needed)?,
                (None, _) => self.place_token(timeline, value, needed),
            },
        };
        if demand.value().is_some_and(|(timeline, _)| task.known(timeline).is_none()) {
            placement.distinct = self.coincide(id, &placement)?;
        }
        let fires = self.fires(id, &placement);
        match &demand.rules {
            Some(rules) => rules.iter().for_each(|witnesses| self.fire(Some(id), witnesses, &fires)),
            None => self.frontier.push((self.formula.switch("unexplored", !fires), Frontier::Rules(id))),
        }
        for side in [Side::Start, Side::End] {
            if let Some(options) = demand.neighbours_at(side) {
                let outermost = self.outermost(id, &placement, side);
                self.need_one_of(options, &(&placement.distinct & !outermost));
            }
        }
        self.placements.push(placement);
        Ok(())
    }

    fn place_token(&mut self, timeline: TimelineId, id: ValueId, needed: Term) -> Placement {
        let (task, formula) = (self.context.task, &mut self.formula);
        let value: &Value = &task.problem[timeline][id];
        let is_certain = task.is_overlapping(timeline) || self.context.moves[timeline.0].has_certain_start(id);
        let start = if is_certain { Time::certain(formula.real("start")) } else { Time::uncertain(formula) };
        let end = if value.is_uncontrollable() {
            Time { earliest: &start.earliest + value.duration.least(), latest: &start.latest + longest_length(value) }
        } else {
            let end = formula.real("end");
            formula.require(end.at_least(&start.latest + value.duration.least()));
            value.duration.high.iter().for_each(|high| formula.require(end.at_most(&start.earliest + high)));
            Time::certain(end)
        };
        formula.require(needed.implies(Term::constant(is_usable(value)) & start.earliest.at_least(0)));
        Placement { start, end, arguments: formula.arguments(task.problem, value), distinct: needed.clone(), needed }
    }

    /// Its relations settle its times, and its pattern its amount.
    fn place_use(&mut self, needed: Term) -> Placement {
        let (start, end) = (Time::uncertain(&mut self.formula), Time::uncertain(&mut self.formula));
        self.formula.require(
            start.earliest.at_least(0) & start.earliest.at_most(&end.earliest) & start.latest.at_most(&end.latest),
        );
        let amounts = self.amounts_of(self.placements.len());
        Placement {
            start,
            end,
            arguments: vec![self.formula.integer("amount", amounts)],
            distinct: needed.clone(),
            needed,
        }
    }

    /// A demand on a known timeline is one of its tokens.
    fn pick_known(
        &mut self,
        id: DemandId,
        (timeline, value): (TimelineId, ValueId),
        known: &Known,
        needed: Term,
    ) -> Result<Placement, Limit> {
        let positions = self.known_candidates(id);
        let (task, tie) = (self.context.task, self.demands.all[id].tie);
        let mut placement = match positions.as_slice() {
            &[only] => known_token(task, known, only),
            _ => Placement {
                start: Time::uncertain(&mut self.formula),
                end: Time::uncertain(&mut self.formula),
                arguments: self.formula.arguments(task.problem, &task.problem[timeline][value]),
                needed: needed.clone(),
                distinct: needed.clone(),
            },
        };
        let picks = self.formula.options("pick", &needed, positions.len());
        for (position, picked) in positions.into_iter().zip(picks) {
            self.meter.step()?;
            self.formula.require(picked.implies(placement.coincides_with(&known_token(task, known, position))));
            if tie != Tie::Ordinary {
                self.claims.entry(Claimed::Known(timeline, position)).or_default().push((picked, tie));
            }
        }
        (placement.needed, placement.distinct) = (needed, Term::constant(false));
        Ok(placement)
    }

    /// Lets a demand be the token of an earlier one, and returns whether it is a token of its own.
    fn coincide(&mut self, id: DemandId, placement: &Placement) -> Result<Term, Limit> {
        let demand = &self.demands.all[id];
        let is_exclusive = demand.tie != Tie::Ordinary;
        let mut same_as = Vec::new();
        for (earlier, other) in
            self.demands.all[..id].iter().enumerate().filter(|(_, other)| other.target == demand.target)
        {
            self.meter.step()?;
            if is_exclusive && other.tie != Tie::Ordinary || self.placements[earlier].distinct.is_false() {
                continue;
            }
            let (same, other) = (self.formula.boolean("same"), &self.placements[earlier]);
            self.formula.require(same.implies(
                Term::all([&placement.needed, &other.distinct].map(Term::from)) & placement.coincides_with(other),
            ));
            if is_exclusive {
                self.claims.entry(Claimed::Planned(earlier)).or_default().push((same.clone(), demand.tie));
            }
            same_as.push(same);
        }
        Ok(&placement.needed & !Term::any(same_as))
    }

    /// Whether a demand fires its rules. A witness counts in the longest outcome, and so in all.
    fn fires(&mut self, id: DemandId, placement: &Placement) -> Term {
        let demand = &self.demands.all[id];
        let Some((timeline, _)) = demand.value() else { return placement.needed.clone() };
        let counts = self.counts(&placement.start.latest, &placement.end.latest);
        let must_count = matches!(demand.role, Role::Witness | Role::Initial | Role::Optional);
        if must_count || self.context.task.is_inside() && self.context.task.known(timeline).is_none() {
            let fits = if self.context.task.is_inside() && self.context.task.known(timeline).is_none() {
                placement.end.latest.at_most(&self.horizon)
            } else {
                counts
            };
            self.formula.require(placement.needed.implies(fits));
            return placement.distinct.clone();
        }
        let may_count = self.counts(&placement.start.earliest, &placement.end.earliest);
        let has_rules = demand.rules.as_ref().is_none_or(|rules| !rules.is_empty());
        let counts =
            if may_count == counts || !has_rules { counts } else { counts | self.witnesses_are_fixed() & may_count };
        let claims = match demand.role {
            Role::Known(position) => self.claims.get(&Claimed::Known(timeline, position)),
            _ => None,
        };
        let given = claims.into_iter().flatten().filter(|(_, tie)| *tie == Tie::Given).map(|(tied, _)| tied.clone());
        Term::all([placement.distinct.clone(), counts, !Term::any(given)])
    }

    fn counts(&self, start: &Linear, end: &Linear) -> Term {
        match self.context.task.problem.boundary {
            Boundary::EndsBy => end.at_most(&self.horizon),
            Boundary::StartsBefore => start.below(&self.horizon),
            Boundary::Inside => Term::constant(true),
        }
    }

    fn fire(&mut self, trigger: Option<DemandId>, witnesses: &'t Witnesses, fires: &Term) {
        let taken = self.formula.options("alternative", fires, witnesses.alternatives.len());
        self.formula.at_most_one(&taken);
        for (demands, taken) in witnesses.alternatives.iter().zip(&taken) {
            demands.iter().for_each(|&demand| self.reasons[demand].push(taken.clone()));
        }
        self.firings.push(Firing { trigger, witnesses, taken });
    }

    fn need_one_of(&mut self, options: &[DemandId], condition: &Term) {
        let picks = self.formula.options("neighbour", condition, options.len());
        self.formula.at_most_one(&picks);
        options.iter().zip(picks).for_each(|(&option, picked)| self.reasons[option].push(picked));
    }
}

fn known_token(task: &Task, known: &Known, position: usize) -> Placement {
    let time = |window: &Interval, latest: Number| Time { earliest: window.least().into(), latest: latest.into() };
    let (latest_start, latest_end) = known.latest(position, &task.past_horizon());
    Placement {
        start: time(&known.start(position), latest_start),
        end: time(&known.ends[position], latest_end),
        arguments: known.tokens[position].arguments.iter().map(|&argument| argument.into()).collect(),
        needed: Term::constant(true),
        distinct: Term::constant(true),
    }
}
