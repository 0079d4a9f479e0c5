//! Ties exclusive and given patterns to tokens, with no solver.
//!
//! A matching of the slots that need a token settles pigeonholes, and is usually the answer. A search with
//! conflict-directed backjumping starts from it, and handles alternatives, given tokens and relations between slots.

use std::collections::{BTreeSet, HashMap, VecDeque};

use crate::matcher::Binding;
use crate::scene::Scene;
use crate::world::{ItemId, Timely, World};

/// How a search for ties ended.
pub enum Tying {
    Found(Vec<Binding>),
    /// There are none. This duty is among those that cannot all be served.
    Impossible(usize),
    /// The steps ran out, at this duty.
    GaveUp(usize),
}

/// Whether a search may give up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Brief,
    Exhaustive,
}

/// Ties under which each duty that depends on them holds in all of `scenes`.
pub fn tie(world: &World, scenes: &[Scene], effort: Effort) -> Timely<Tying> {
    let frame = if matches!(scenes, [Scene::Surely]) { Scene::Surely } else { Scene::Possibly };
    let count = world.slots.len();
    let mut search = Search {
        world,
        scenes,
        candidates: Vec::with_capacity(count),
        needed: Vec::with_capacity(count),
        exempted: vec![Vec::new(); count],
        ties: vec![Binding::Free; count],
        matched: vec![None; count],
        matched_by: HashMap::new(),
        admitted: HashMap::new(),
    };
    for (index, duty) in world.duties.iter().enumerate().filter(|(_, duty)| !duty.assumed) {
        let needed = duty.options.len() == 1 && scenes.iter().any(|&scene| world.fires(duty, scene, &[]));
        for (_, items) in world.slot_candidates(duty, frame)? {
            search.candidates.push(items);
            search.needed.push(needed);
        }
        world.items[duty.trigger].givers.iter().for_each(|&slot| search.exempted[slot].push(index));
    }
    for slot in 0..count {
        if search.needed[slot] && !search.augment(slot)? {
            return Ok(Tying::Impossible(world.slots[slot].duty));
        }
    }
    search.backtrack(if effort == Effort::Brief { 2000 + 20 * count } else { usize::MAX })
}

struct Search<'a> {
    world: &'a World<'a>,
    scenes: &'a [Scene<'a>],
    candidates: Vec<&'a [ItemId]>,
    /// Whether each slot must have a token, whatever the others do.
    needed: Vec<bool>,
    /// For each given slot, the duties that it may lift.
    exempted: Vec<Vec<usize>>,
    ties: Vec<Binding>,
    matched: Vec<Option<ItemId>>,
    matched_by: HashMap<ItemId, usize>,
    admitted: HashMap<(usize, ItemId), bool>,
}

/// One slot's turn in the search.
#[derive(Default)]
struct Turn {
    tried: usize,
    /// The slots whose bindings ruled out those tried.
    conflicts: BTreeSet<usize>,
}

impl Search<'_> {
    fn holds(&self, duty: usize) -> Timely<bool> {
        for &scene in self.scenes {
            if !self.world.holds(&self.world.duties[duty], scene, &self.ties)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// False only if `item` cannot serve `slot`. In a large statement it would cost too much to look closely.
    fn admits(&mut self, slot: usize, item: ItemId) -> Timely<bool> {
        const MOST_SLOTS_TO_LOOK_AT: usize = 32;
        let duty = self.world.slots[slot].duty;
        if !self.world.may_tie(slot, item) {
            return Ok(false);
        }
        if self.candidates[slot].len() == 1 || self.world.duties[duty].slots.len() > MOST_SLOTS_TO_LOOK_AT {
            return Ok(true);
        }
        if let Some(&known) = self.admitted.get(&(slot, item)) {
            return Ok(known);
        }
        self.ties[slot] = Binding::To(item);
        let admitted = self.holds(duty)?;
        self.ties[slot] = Binding::Free;
        self.admitted.insert((slot, item), admitted);
        Ok(admitted)
    }

    /// Adds `first` to the matching along a shortest augmenting path, if there is one.
    fn augment(&mut self, first: usize) -> Timely<bool> {
        let mut reached_from: HashMap<ItemId, usize> = HashMap::new();
        let mut waiting = VecDeque::from([first]);
        while let Some(slot) = waiting.pop_front() {
            self.world.budget.check()?;
            let candidates = self.candidates[slot];
            for &item in candidates {
                if !self.matched_by.contains_key(&item) && self.admits(slot, item)? {
                    let mut next = Some((slot, item));
                    while let Some((slot, item)) = next {
                        self.matched_by.insert(item, slot);
                        next = self.matched[slot].replace(item).map(|freed| (reached_from[&freed], freed));
                    }
                    return Ok(true);
                }
            }
            for &item in candidates {
                if let Some(&holder) = self.matched_by.get(&item)
                    && !reached_from.contains_key(&item)
                    && self.admits(slot, item)?
                {
                    reached_from.insert(item, slot);
                    waiting.push_back(holder);
                }
            }
        }
        Ok(false)
    }

    /// For each duty, whether the matching serves it.
    fn served_by_matching(&mut self) -> Timely<Vec<bool>> {
        self.ties = self.matched.iter().map(|item| item.map_or(Binding::Free, Binding::To)).collect();
        let duties = self.world.duties.iter().enumerate();
        let served = duties.map(|(index, duty)| {
            Ok(duty.slots.clone().next().is_some_and(|slot| self.needed[slot]) && self.holds(index)?)
        });
        let served = served.collect();
        self.ties.fill(Binding::Free);
        served
    }

    /// The binding to try for `slot` at its turn's step `tried`: the matching's, none, and then the tokens that the
    /// matching leaves free before those that it does not. `Free` marks a step to skip.
    fn proposal(&self, slot: usize, tried: usize) -> Option<Binding> {
        let items = self.candidates[slot];
        let offer = |item: ItemId, wanted: bool| {
            let fresh = Some(item) != self.matched[slot] && self.world.may_tie(slot, item);
            if wanted && fresh { Binding::To(item) } else { Binding::Free }
        };
        match tried.checked_sub(2) {
            None if tried == 0 => Some(self.matched[slot].map_or(Binding::Free, Binding::To)),
            None => Some(if self.needed[slot] { Binding::Free } else { Binding::Untied }),
            Some(index) => match items.get(index) {
                Some(&item) => Some(offer(item, !self.matched_by.contains_key(&item))),
                None => items.get(index - items.len()).map(|&item| offer(item, self.matched_by.contains_key(&item))),
            },
        }
    }

    /// A duty that the binding of `slot` breaks.
    fn broken_by(&self, slot: usize, served: &[bool]) -> Timely<Option<usize>> {
        let own = self.world.slots[slot].duty;
        let follows = |slot: usize| self.matched[slot].map(Binding::To) == Some(self.ties[slot]);
        let known = served[own] && (self.world.duties[own].slots.start..=slot).all(follows);
        for &duty in std::iter::once(&own).filter(|_| !known).chain(&self.exempted[slot]) {
            if !self.holds(duty)? {
                return Ok(Some(duty));
            }
        }
        Ok(None)
    }

    /// Binds the slots in order. Those of facts, and so the given ones, come first.
    fn backtrack(mut self, mut steps: usize) -> Timely<Tying> {
        let served = self.served_by_matching()?;
        let mut holders: HashMap<ItemId, usize> = HashMap::new();
        let mut turns: Vec<Turn> = Vec::new();
        let mut turn = Turn::default();
        // The duty that failed deepest in the search is the likeliest culprit.
        let mut culprit = (0, self.world.slots.first().map_or(0, |slot| slot.duty));
        while turns.len() < self.ties.len() {
            let slot = turns.len();
            let proposal = self.proposal(slot, turn.tried);
            turn.tried += 1;
            match proposal {
                Some(Binding::Free) => {}
                Some(Binding::To(item)) if holders.contains_key(&item) => drop(turn.conflicts.insert(holders[&item])),
                Some(binding) => {
                    self.world.budget.check()?;
                    let Some(left) = steps.checked_sub(1) else { return Ok(Tying::GaveUp(culprit.1)) };
                    steps = left;
                    self.ties[slot] = binding;
                    if let Some(broken) = self.broken_by(slot, &served)? {
                        self.ties[slot] = Binding::Free;
                        culprit = if slot >= culprit.0 { (slot, broken) } else { culprit };
                        let duty = &self.world.duties[broken];
                        let causes = duty.slots.clone().chain(self.world.items[duty.trigger].givers.iter().copied());
                        turn.conflicts.extend(causes.filter(|&cause| cause < slot));
                    } else {
                        holders.extend(binding.item().map(|item| (item, slot)));
                        turns.push(std::mem::take(&mut turn));
                    }
                }
                None => {
                    culprit = if slot > culprit.0 { (slot, self.world.slots[slot].duty) } else { culprit };
                    let Some(cause) = turn.conflicts.pop_last() else { return Ok(Tying::Impossible(culprit.1)) };
                    for binding in &mut self.ties[cause..slot] {
                        std::mem::replace(binding, Binding::Free).item().map(|item| holders.remove(&item));
                    }
                    turns.truncate(cause + 1);
                    let mut exhausted = std::mem::replace(&mut turn, turns.pop().unwrap_or_default());
                    turn.conflicts.append(&mut exhausted.conflicts);
                }
            }
        }
        Ok(Tying::Found(self.ties))
    }
}
