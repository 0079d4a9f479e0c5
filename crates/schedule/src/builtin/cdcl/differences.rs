//! Guarded difference constraints, propagated on bounds by Bellman and Ford's relaxation.
//!
//! At a fixed point the lower bounds meet every difference whose guard holds, so they are its earliest solution.
//! A cycle that gains on each lap would push its bounds up step by step. Instead each chain of pushes carries a
//! checkpoint, as in Brent's cycle finding (1980), and a chain that comes back to it is refuted by its guards alone.

use super::arcs::{Arc, ArcId, Arcs};
use super::trail::Event;
use super::tuning::FIRST_CHECKPOINT;
use super::{Conflict, Difference, Flag, Lit, Reason, Side, Trail};

/// The chain of pushes that ends at a side's newest event.
#[derive(Clone, Copy)]
struct Chain {
    length: u32,
    checkpoint: Side,
}

/// By side.
#[derive(Default)]
struct Chains(Vec<Chain>);

#[derive(Default)]
pub struct Differences {
    pub arcs: Arcs,
    chains: Chains,
    /// The differences that were added since the last propagation.
    fresh: Vec<ArcId>,
}

impl Differences {
    pub fn set_sides(&mut self, count: usize) {
        self.arcs.set_sides(count);
        self.chains.0.resize(count, Chain { length: 0, checkpoint: Side::ZERO });
    }

    pub fn add(&mut self, difference: Difference) {
        self.fresh.push(self.arcs.add(difference));
    }

    /// Propagates the events from `first` on, and the new arcs.
    pub fn propagate(&mut self, trail: &mut Trail, first: usize) -> Result<(), Conflict> {
        std::mem::take(&mut self.fresh).into_iter().try_for_each(|id| self.chains.begin(&self.arcs, trail, id))?;
        let (mut next, mut ordered_at) = (first, first);
        while let Some(&Event { side, .. }) = trail.events.get(next) {
            self.arcs.guarded_by(Flag::raising(side)).try_for_each(|id| self.chains.begin(&self.arcs, trail, id))?;
            if !self.arcs.leaving(side).is_empty() && trail.latest(side) == Some(next) {
                self.scan(trail, side, first)?;
            }
            next += 1;
            if next > ordered_at + 2 * trail.sides() {
                self.scan_in_order(trail, first, next)?;
                ordered_at = trail.events.len();
            }
        }
        Ok(())
    }

    /// Relaxes the arcs that leave `from`. No chain reaches back beyond the event `first`.
    fn scan(&mut self, trail: &mut Trail, from: Side, first: usize) -> Result<(), Conflict> {
        let is_push = |&event: &usize| event >= first && matches!(trail.events[event].reason, Reason::Arc(_));
        let chain = trail.latest(from).filter(is_push).map(|_| self.chains.0[from.index()]);
        let (bound, arcs) = (trail.lower(from), self.arcs.leaving(from));
        trail.steps += 2 * arcs.len() as u64;
        for arc in arcs {
            // `&` and `|` in place of `&&` and `||`: these tests are too even for the branch predictor.
            let reach = bound + arc.weight;
            let pushes = (reach > trail.lower(arc.to)) & trail.is_true(arc.guard);
            if pushes | ((reach > trail.upper(arc.to)) & !trail.is_false(arc.guard)) {
                self.chains.relax(&self.arcs, trail, arc.id, chain)?;
            }
        }
        Ok(())
    }

    /// One pass in topological order over the arcs that are tight or broken (Goldberg and Radzik, 1993).
    /// A queue alone takes quadratic time on a long chain that it meets from the wrong end.
    fn scan_in_order(&mut self, trail: &mut Trail, first: usize, next: usize) -> Result<(), Conflict> {
        let mut seen = vec![false; trail.sides()];
        let (mut finished, mut stack) = (Vec::new(), Vec::new());
        for event in &trail.events[next..] {
            if !std::mem::replace(&mut seen[event.side.index()], true) {
                stack.push((event.side, self.arcs.leaving(event.side).iter()));
            }
            while let Some((from, arcs)) = stack.last_mut() {
                let is_tight = |arc: &Arc| trail.lower(*from) + arc.weight >= trail.lower(arc.to);
                match arcs.find(|arc| !seen[arc.to.index()] && trail.is_true(arc.guard) && is_tight(arc)) {
                    Some(arc) => {
                        seen[arc.to.index()] = true;
                        stack.push((arc.to, self.arcs.leaving(arc.to).iter()));
                    }
                    None => finished.extend(stack.pop().map(|(side, _)| side)),
                }
            }
        }
        finished.into_iter().rev().try_for_each(|side| self.scan(trail, side, first))
    }

    /// Why an arc pushed `lit`.
    pub fn explain_push(&self, id: ArcId, lit: Lit, premises: &mut Vec<Lit>) {
        let arc = self.arcs.get(id);
        premises.extend([arc.guard.lit(), arc.from.at_least(lit.bound - arc.weight)]);
    }

    /// Why an arc had no room at the event `moment`. The bound of its `from`, which rose last, is weakened most.
    pub fn explain_block(&self, id: ArcId, trail: &Trail, moment: usize, premises: &mut Vec<Lit>) {
        let arc = self.arcs.get(id);
        let bound = trail.lower_before(-arc.to, moment).min(1 - arc.weight - trail.root_lower(arc.from));
        premises.extend([(-arc.to).at_least(bound), arc.from.at_least(1 - arc.weight - bound)]);
    }
}

impl Chains {
    /// Relaxes a difference in both directions, each as the start of a chain.
    fn begin(&mut self, arcs: &Arcs, trail: &mut Trail, id: ArcId) -> Result<(), Conflict> {
        trail.steps += 6;
        self.relax(arcs, trail, id, None)?;
        self.relax(arcs, trail, id.mirrored(), None)
    }

    /// `chain` is the one that ends at the arc's `from`, if this push is to go on from it.
    #[inline]
    fn relax(&mut self, arcs: &Arcs, trail: &mut Trail, id: ArcId, chain: Option<Chain>) -> Result<(), Conflict> {
        let Difference { guard, from, to, weight } = arcs.get(id);
        let reach = trail.lower(from) + weight;
        if reach <= trail.lower(to) {
            return Ok(());
        }
        if !trail.is_true(guard) {
            return if reach > trail.upper(to) { trail.set((!guard).lit(), Reason::BlockedArc(id)) } else { Ok(()) };
        }
        let Chain { length, checkpoint } = chain.unwrap_or(Chain { length: 0, checkpoint: from });
        if to == checkpoint {
            return Err(Self::cycle(arcs, trail, id));
        }
        let moves = length >= FIRST_CHECKPOINT && length.is_power_of_two();
        self.0[to.index()] = Chain { length: length + 1, checkpoint: if moves { to } else { checkpoint } };
        trail.set(to.at_least(reach.min(trail.upper(to) + 1)), Reason::Arc(id))
    }

    /// The conflict of the cycle that this arc closes. Each push was tight and the last one gains, so the cycle does.
    fn cycle(arcs: &Arcs, trail: &mut Trail, id: ArcId) -> Conflict {
        let mut arc = arcs.get(id);
        let (goal, mut gain, mut moment) = (arc.to, arc.weight, trail.events.len());
        let mut guards = vec![arc.guard.lit()];
        while arc.from != goal {
            moment = trail.latest_before(arc.from, moment).expect("a chain is made of events");
            let Reason::Arc(id) = trail.events[moment].reason else { unreachable!("a chain has only pushes") };
            arc = arcs.get(id);
            guards.push(arc.guard.lit());
            gain += arc.weight;
        }
        debug_assert!(gain > 0);
        trail.refute(&guards)
    }
}
