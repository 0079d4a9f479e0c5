//! Rules, written out once for each trigger.

use std::collections::HashMap;
use std::ops::Range;

use strongline_model::{RuleId, Target, Tie, TokenId, UseOwner};

use super::{FIRST_PATTERN, ItemId, NOBODY, Part, Timely, Usage, World};
use crate::Member;
use crate::scene::Scene;

/// What a rule asks of one trigger. Where only one alternative applies, each of its parts is a duty of its own.
pub struct Duty {
    pub rule: RuleId,
    pub trigger: ItemId,
    pub assumed: bool,
    /// All the tasks of one of these must be met.
    pub options: Vec<Vec<Task>>,
    pub slots: Range<usize>,
}

/// A part of an alternative, for one trigger.
pub struct Task {
    pub alternative: usize,
    pub part: usize,
    pub trigger: ItemId,
    /// For each pattern of the part, its target and what may serve it.
    pub sources: Vec<(Target, Source)>,
}

/// What may serve a pattern.
#[derive(Clone, Copy)]
pub enum Source {
    /// Any token of its value.
    Any,
    /// The token tied to this slot.
    Slot(usize),
    /// Its own use.
    Use(ItemId),
}

/// An exclusive or given pattern for one trigger, which the plan may tie to a token.
pub struct Slot {
    pub duty: usize,
    pub alternative: usize,
    pub pattern: usize,
    pub given: bool,
}

/// The item of each owned use.
type Owned = HashMap<(RuleId, Option<TokenId>, usize, usize), ItemId>;

impl World<'_> {
    pub(super) fn add_duties(&mut self) -> Timely<()> {
        let key = |owner: UseOwner| (owner.rule, owner.trigger, owner.alternative, owner.pattern);
        let uses = self.uses.iter().enumerate();
        let owned: Owned = uses.filter_map(|(index, each)| Some((key(each.owner?), self.use_item(index)))).collect();
        for rule in self.problem.rules() {
            let triggers = self.triggers(rule);
            let mut parts = Vec::new();
            for statement in self.problem.alternatives(rule).iter().filter(|_| !triggers.is_empty()) {
                let first = self.parts.len();
                self.parts.extend(Part::split(statement, self.problem.trigger(rule)));
                parts.push(first..self.parts.len());
            }
            for trigger in triggers {
                self.budget.check()?;
                self.add_firing(rule, trigger, &parts, &owned);
            }
        }
        self.mark_givers()
    }

    /// What may fire `rule`.
    pub fn triggers(&self, rule: RuleId) -> Vec<ItemId> {
        let Some(target) = self.problem.trigger(rule) else { return vec![NOBODY] };
        let fires = |item: &ItemId| self.counts(Scene::Possibly, *item) && !self.is_given_use(*item);
        self.row(target).items.iter().copied().filter(fires).collect()
    }

    fn is_given_use(&self, item: ItemId) -> bool {
        let Some(Member::Use(index)) = self.items[item].member else { return false };
        self.uses[index].owner.is_some_and(|owner| {
            self.problem.alternatives(owner.rule)[owner.alternative].patterns[owner.pattern].tie == Tie::Given
        })
    }

    fn add_firing(&mut self, rule: RuleId, trigger: ItemId, parts: &[Range<usize>], owned: &Owned) {
        let alternatives = self.applicable(rule, trigger, owned);
        let tasks_of = |&alternative: &usize| parts[alternative].clone().map(move |part| (alternative, part));
        if let [only] = &alternatives[..] {
            tasks_of(only).for_each(|task| self.add_duty(rule, trigger, &[vec![task]], owned));
        } else {
            let options: Vec<_> = alternatives.iter().map(|each| tasks_of(each).collect()).collect();
            self.add_duty(rule, trigger, &options, owned);
        }
    }

    /// The alternative that the plan commits to, or else those without uses. While uses are open, both kinds.
    fn applicable(&self, rule: RuleId, trigger: ItemId, owned: &Owned) -> Vec<usize> {
        let (mut committed, mut plain) = (Vec::new(), Vec::new());
        for (alternative, statement) in self.problem.alternatives(rule).iter().enumerate() {
            match statement.patterns.iter().position(|pattern| matches!(pattern.target, Target::Use(..))) {
                None => plain.push(alternative),
                Some(first) if owned.contains_key(&(rule, self.token_of(trigger), alternative, first)) => {
                    committed.push(alternative);
                }
                Some(_) => {}
            }
        }
        if committed.is_empty() || self.usage == Usage::Open {
            committed.extend(plain);
        }
        committed
    }

    fn add_duty(&mut self, rule: RuleId, trigger: ItemId, options: &[Vec<(usize, usize)>], owned: &Owned) {
        let first_slot = self.slots.len();
        let mut task = |&(alternative, part): &(usize, usize)| {
            let sources = (0..self.parts[part].patterns.len())
                .map(|index| self.source(rule, trigger, alternative, self.parts[part].patterns[index], owned));
            Task { alternative, part, trigger, sources: sources.collect() }
        };
        let options = options.iter().map(|tasks| tasks.iter().map(&mut task).collect()).collect();
        let assumed = self.problem.is_assumed(rule);
        self.duties.push(Duty { rule, trigger, assumed, options, slots: first_slot..self.slots.len() });
    }

    fn source(
        &mut self,
        rule: RuleId,
        trigger: ItemId,
        alternative: usize,
        pattern: usize,
        owned: &Owned,
    ) -> (Target, Source) {
        let declared = &self.problem.alternatives(rule)[alternative].patterns[pattern];
        let source = match owned.get(&(rule, self.token_of(trigger), alternative, pattern)) {
            Some(&item) => Source::Use(item),
            None if declared.tie == Tie::Ordinary || self.problem.is_assumed(rule) => Source::Any,
            None => {
                let given = declared.tie == Tie::Given;
                self.slots.push(Slot { duty: self.duties.len(), alternative, pattern, given });
                Source::Slot(self.slots.len() - 1)
            }
        };
        (declared.target, source)
    }

    fn mark_givers(&mut self) -> Timely<()> {
        let mut marks = Vec::new();
        for duty in self.duties.iter().filter(|duty| self.slots[duty.slots.clone()].iter().any(|slot| slot.given)) {
            for (slot, items) in self.slot_candidates(duty, Scene::Possibly)? {
                let able = items.iter().filter(|&&item| self.slots[slot].given && self.may_tie(slot, item));
                marks.extend(able.map(|&item| (item, slot)));
            }
        }
        marks.into_iter().for_each(|(item, slot)| self.items[item].givers.push(slot));
        Ok(())
    }

    /// Each slot of `duty` in order, with a list that has every token that could serve it in `scene`.
    pub fn slot_candidates(&self, duty: &Duty, scene: Scene) -> Timely<Vec<(usize, &[ItemId])>> {
        let mut candidates = Vec::new();
        for task in duty.options.iter().flatten().filter(|_| !duty.slots.is_empty()) {
            let domains = self.matcher(task, scene, &[]).narrowed()?;
            for (index, (_, source)) in task.sources.iter().enumerate() {
                if let Source::Slot(slot) = source {
                    candidates.push((*slot, domains.as_ref().map_or(&[][..], |all| all[FIRST_PATTERN + index])));
                }
            }
        }
        Ok(candidates)
    }

    /// A given token fires no rule, so it cannot own uses.
    pub fn may_tie(&self, slot: usize, item: ItemId) -> bool {
        !(self.slots[slot].given && self.items[item].owns_uses)
    }
}
