//! Chooses ties, and the uses that a plan leaves open, so that the plan holds in some sample outcomes.

use std::collections::BTreeMap;

use strongline_model::timing::Placement;
use strongline_model::{Moment, Number, RuleId, TimedUse, TokenId};
use strongline_smt::{Assignment, Halt, Linear, Logic, Run, Session, Sort, Term};

use super::existence::{Offer, Party, one_of, share, witnessed};
use crate::Member;
use crate::ledger::Ledger;
use crate::matcher::Binding;
use crate::scene::Scene;
use crate::uses::Draft;
use crate::world::{Duty, FIRST_PATTERN, ItemId, Source, Task, Timely, Usage, World};

/// A session whose models are the choices that no sample has ruled out.
pub struct Chooser<'a> {
    world: &'a World<'a>,
    session: Session,
    /// The sort of arguments: whole only where amounts are to be chosen, or the solver adds up nothing else.
    sort: Sort,
    /// For each slot, whether it is tied to each of its candidates.
    claims: Vec<BTreeMap<ItemId, Term>>,
    /// For each firing, whether the plan commits to each alternative that has uses.
    commitments: BTreeMap<(RuleId, Option<TokenId>), BTreeMap<usize, Term>>,
    /// One for each use, if they are open.
    choices: Vec<Choice<'a>>,
}

struct Choice<'a> {
    present: Term,
    amount: Linear,
    placements: Vec<(Term, Placement<'a>)>,
    /// The start and the end, where they follow no token.
    fixed: [Linear; 2],
}

impl<'a> Chooser<'a> {
    /// `drafts` has one entry for each use of `world` if those are open, and is empty otherwise.
    pub fn new(world: &'a World<'a>, drafts: &[Draft<'a>], run: &Run) -> Result<Self, Halt> {
        let integers = run.solver.is_built_in() || drafts.iter().any(|draft| draft.free_amount);
        let mut chooser = Self {
            world,
            session: Session::start(run, Logic { integers, quantifiers: false })?,
            sort: if integers { Sort::Integer } else { Sort::Real },
            claims: Vec::new(),
            commitments: BTreeMap::new(),
            choices: Vec::new(),
        };
        chooser.add_claims()?;
        for (each, draft) in world.uses.iter().zip(drafts) {
            chooser.add_choice(each, draft);
        }
        for alternatives in chooser.commitments.values() {
            at_most_one(&mut chooser.session, alternatives.values());
        }
        Ok(chooser)
    }

    fn add_claims(&mut self) -> Timely<()> {
        let mut by_item: BTreeMap<ItemId, Vec<Term>> = BTreeMap::new();
        for duty in &self.world.duties {
            for (slot, items) in self.world.slot_candidates(duty, Scene::Possibly)? {
                let able = items.iter().filter(|&&item| self.world.may_tie(slot, item));
                let claims: BTreeMap<_, _> = able.map(|&item| (item, self.session.boolean("tie"))).collect();
                at_most_one(&mut self.session, claims.values());
                claims.iter().for_each(|(item, claim)| by_item.entry(*item).or_default().push(claim.clone()));
                self.claims.push(claims);
            }
        }
        by_item.values().for_each(|claims| at_most_one(&mut self.session, claims));
        Ok(())
    }

    fn add_choice(&mut self, each: &TimedUse, draft: &Draft<'a>) {
        let present = match each.owner {
            None => self.session.boolean("added"),
            Some(owner) => {
                let alternatives = self.commitments.entry((owner.rule, owner.trigger)).or_default();
                alternatives.entry(owner.alternative).or_insert_with(|| self.session.boolean("commits")).clone()
            }
        };
        if let Some(trigger) = each.owner.and_then(|owner| owner.trigger) {
            self.session.assert(present.implies(!self.given(self.world.token_item(trigger))));
        }
        let amount = match draft.free_amount {
            true => self.session.integer("amount", 0, self.world.problem[each.resource].range().max(0)),
            false => each.amount.into(),
        };
        let placements: Vec<_> = match draft.placements[..] {
            [only] => vec![(Term::constant(true), only)],
            _ => draft.placements.iter().map(|&each| (self.session.boolean("follows"), each)).collect(),
        };
        let chosen = || placements.iter().map(|(chosen, _)| chosen);
        at_most_one(&mut self.session, chosen());
        self.session.assert(if placements.is_empty() { !&present } else { Term::any(chosen().cloned()) });
        let mut fixed = <[Linear; 2]>::default();
        if draft.has_fixed_times() {
            let (start, end) = (self.session.real("start"), self.session.real("end"));
            self.session.assert(start.at_least(0) & start.at_most(&end) & end.at_most(&self.world.problem.horizon));
            fixed = [start, end];
        }
        self.choices.push(Choice { present, amount, placements, fixed });
    }

    fn given(&self, item: ItemId) -> Term {
        Term::any(self.world.items[item].givers.iter().filter_map(|&slot| self.claims[slot].get(&item).cloned()))
    }

    /// Requires the plan to hold at `times`, of which only the tokens' are read while uses are open.
    pub fn add_sample(&mut self, times: &[Number]) -> Timely<()> {
        let world = self.world;
        let sample: Vec<Offer> = (0..world.items.len()).map(|item| self.offer(item, times)).collect();
        for duty in world.duties.iter().filter(|duty| !duty.assumed) {
            let depends = !duty.slots.is_empty() || !world.items[duty.trigger].givers.is_empty();
            if depends || self.concerns_uses(duty) {
                self.require(duty, &sample)?;
            }
        }
        for ledger in world.ledgers.iter().filter(|_| world.usage == Usage::Open) {
            self.bound(ledger, &sample)?;
        }
        Ok(())
    }

    fn concerns_uses(&self, duty: &Duty) -> bool {
        let fired_by_use = matches!(self.world.items[duty.trigger].member, Some(Member::Use(_)));
        self.world.usage == Usage::Open
            && (fired_by_use || self.commitments.contains_key(&(duty.rule, self.world.token_of(duty.trigger))))
    }

    /// Whether `id` counts at `times`, with its times and arguments there.
    fn offer(&mut self, id: ItemId, times: &[Number]) -> Offer {
        let (world, item) = (self.world, &self.world.items[id]);
        let counts = Term::constant(world.counts(Scene::At(times), id));
        let (Some(Member::Use(index)), Usage::Open) = (item.member, world.usage) else {
            let arguments = item.arguments.iter().map(|&argument| argument.into()).collect();
            return (counts, Party { start: (&times[item.start]).into(), end: (&times[item.end]).into(), arguments });
        };
        let choice = &self.choices[index];
        let offers = choice.placements.iter().map(|(chosen, placement)| {
            let moments = placement.moments();
            let [start, end] = [0, 1].map(|side| match &moments[side] {
                Some(Moment { point: Some((token, side)), offset, .. }) => {
                    (&times[world.items[world.token_item(*token)].point(*side)] + offset).into()
                }
                _ => choice.fixed[side].clone(),
            });
            (chosen.clone(), Party { start, end, arguments: Vec::new() })
        });
        let (start, end) = match one_of(&mut self.session, offers.collect(), self.sort) {
            Some((follows, party)) => {
                self.session.assert(follows);
                (party.start, party.end)
            }
            None => Default::default(),
        };
        (counts & &choice.present, Party { start, end, arguments: vec![choice.amount.clone()] })
    }

    fn require(&mut self, duty: &Duty, sample: &[Offer]) -> Timely<()> {
        if sample[duty.trigger].0.is_false() {
            return Ok(());
        }
        let firing = (duty.rule, self.world.token_of(duty.trigger));
        let commitments = self.commitments.get(&firing).cloned().unwrap_or_default();
        let mut options = vec![!&sample[duty.trigger].0, self.given(duty.trigger)];
        for tasks in &duty.options {
            let applies = commitments.get(&tasks[0].alternative).cloned();
            let applies = applies.unwrap_or_else(|| !Term::any(commitments.values().cloned()));
            let parts: Timely<Vec<Term>> = tasks.iter().map(|task| self.served(task, sample)).collect();
            options.push(applies & Term::all(parts?));
        }
        self.session.assert(Term::any(options));
        Ok(())
    }

    fn served(&mut self, task: &Task, sample: &[Offer]) -> Timely<Term> {
        let Some(domains) = self.world.matcher(task, Scene::Possibly, &[]).narrowed()? else {
            return Ok(Term::constant(false));
        };
        let guard = |name: usize, item: ItemId| match name.checked_sub(FIRST_PATTERN).map(|index| task.sources[index].1)
        {
            None | Some(Source::Use(_)) => Term::constant(true),
            Some(Source::Any) => sample[item].0.clone(),
            Some(Source::Slot(slot)) => Term::any(self.claims[slot].get(&item).cloned()) & &sample[item].0,
        };
        let offers = domains.iter().enumerate().map(|(name, items)| {
            items.iter().map(|&item| (guard(name, item), sample[item].1.clone())).collect::<Vec<Offer>>()
        });
        let offers = offers.collect();
        Ok(witnessed(&mut self.session, &self.world.parts[task.part], offers, self.sort))
    }

    fn bound(&mut self, ledger: &Ledger, sample: &[Offer]) -> Timely<()> {
        let range = self.world.problem[ledger.resource].range();
        for instant in &ledger.changes {
            self.world.budget.check()?;
            let now = sample[instant.item].1.time(instant.side);
            let mut level = Linear::from(ledger.initial);
            for change in &ledger.changes {
                let (counts, party) = &sample[change.item];
                let done = counts & party.time(change.side).at_most(now);
                let amount = share(&mut self.session, &done, &party.arguments[0], range, self.sort);
                level = if change.adds { level + amount } else { level - amount };
            }
            self.session.assert(level.within(&ledger.bounds));
        }
        Ok(())
    }

    /// Ties that serve in every sample.
    pub fn ties(&mut self) -> Result<Option<Vec<Binding>>, Halt> {
        let Some(model) = self.session.solve(&[])? else { return Ok(None) };
        let binding = |claims: &BTreeMap<ItemId, Term>| {
            claims.iter().find(|(_, claim)| model.holds(claim)).map_or(Binding::Untied, |(&item, _)| Binding::To(item))
        };
        Ok(Some(self.claims.iter().map(binding).collect()))
    }

    /// Uses with which some ties serve in every sample.
    pub fn uses(&mut self) -> Result<Option<Vec<TimedUse>>, Halt> {
        let Some(model) = self.session.solve(&[])? else { return Ok(None) };
        let chosen = self.world.uses.iter().zip(&self.choices).filter(|(_, choice)| model.holds(&choice.present));
        let uses = chosen.filter_map(|(each, choice)| self.read_use(each, choice, &model));
        Ok(Some(uses.filter(|each| each.owner.is_some() || each.amount != 0).collect()))
    }

    fn read_use(&self, each: &TimedUse, choice: &Choice, model: &Assignment) -> Option<TimedUse> {
        let mut moments = choice.placements.iter().find(|(chosen, _)| model.holds(chosen))?.1.moments();
        let span = [0, 1].map(|side| moments[side].take().unwrap_or(Moment::fixed(model.number(&choice.fixed[side]))));
        Some(TimedUse::new(each.resource, each.effect, model.number(&choice.amount).to_i64()?, span, each.owner))
    }
}

/// The sequential encoding, which is linear in size.
fn at_most_one<'t>(session: &mut Session, terms: impl IntoIterator<Item = &'t Term>) {
    let mut terms = terms.into_iter().peekable();
    let Some(mut earlier) = terms.next().cloned() else { return };
    while let Some(term) = terms.next() {
        session.assert(!(&earlier & term));
        if terms.peek().is_some() {
            let so_far = session.boolean("some");
            session.assert((&earlier | term).implies(so_far.clone()));
            earlier = so_far;
        }
    }
}
