//! Collects what a strong plan rests on.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::{RuleId, Target};

use crate::matcher::Ties;
use crate::scene::Scene;
use crate::world::{Duty, FIRST_PATTERN, ItemId, Task, World};
use crate::{Escape, Firing, Member, Support, TiedToken, Witnesses};

/// For each alternative relied on, what serves each of its patterns.
type Served = BTreeMap<usize, Vec<BTreeSet<Member>>>;

/// The witnesses found so far, by rule and trigger.
#[derive(Default)]
pub struct Testimony(BTreeMap<(RuleId, Option<Member>), Served>);

impl Testimony {
    /// Records that `duty` may fire.
    pub fn fire(&mut self, world: &World, duty: &Duty) -> &mut Served {
        self.0.entry((duty.rule, world.items[duty.trigger].member)).or_default()
    }

    /// Records that the plan relies on the alternative of `task`.
    pub fn rely_on(&mut self, world: &World, duty: &Duty, task: &Task) -> &mut Vec<BTreeSet<Member>> {
        let patterns = world.problem.alternatives(duty.rule)[task.alternative].patterns.len();
        self.fire(world, duty).entry(task.alternative).or_insert_with(|| vec![BTreeSet::new(); patterns])
    }

    /// Records that `item` may serve `name`.
    pub fn add(&mut self, world: &World, duty: &Duty, task: &Task, name: usize, item: ItemId) {
        let pattern = world.parts[task.part].patterns[name - FIRST_PATTERN];
        self.rely_on(world, duty, task)[pattern].extend(world.items[item].member);
    }

    pub fn into_support(self, world: &World, ties: &Ties) -> Support {
        let firings = self.0.into_iter().map(|((rule, trigger), served)| {
            let whole = served.into_iter().filter(|(_, patterns)| patterns.iter().all(|found| !found.is_empty()));
            let alternatives = whole.map(|(alternative, patterns)| Witnesses {
                alternative,
                patterns: patterns.into_iter().map(Vec::from_iter).collect(),
            });
            Firing { rule, trigger, alternatives: alternatives.collect() }
        });
        Support {
            firings: firings.collect(),
            ties: tied_tokens(world, ties),
            uses: world.plain_uses(None),
            timed_uses: world.uses.clone(),
            escapes: escapes(world, ties),
        }
    }
}

pub fn tied_tokens(world: &World, ties: &Ties) -> Vec<TiedToken> {
    let tied = world.slots.iter().zip(ties).filter_map(|(slot, binding)| {
        let (duty, token) = (&world.duties[slot.duty], world.token_of(binding.item()?)?);
        let trigger = world.items[duty.trigger].member;
        Some(TiedToken { rule: duty.rule, trigger, alternative: slot.alternative, pattern: slot.pattern, token })
    });
    tied.collect()
}

fn escapes(world: &World, ties: &Ties) -> Vec<Escape> {
    let given: BTreeSet<ItemId> =
        world.slots.iter().zip(ties).filter(|(slot, _)| slot.given).filter_map(|(_, binding)| binding.item()).collect();
    let mut escapes = Vec::new();
    for rule in world.problem.rules().filter(|&rule| !world.problem.is_assumed(rule)) {
        let Some(target @ Target::Value(..)) = world.problem.trigger(rule) else { continue };
        for &item in world.row(target).items.iter().filter(|item| !given.contains(item)) {
            if let (false, Some(token)) = (world.counts(Scene::Surely, item), world.token_of(item)) {
                escapes.push(Escape { token, rule, always: !world.counts(Scene::Possibly, item) });
            }
        }
    }
    escapes.sort_by_key(|escape| (escape.token, escape.rule));
    escapes
}
