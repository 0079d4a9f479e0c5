//! Guarded difference constraints, propagated on bounds by Bellman and Ford's relaxation.
//!
//! At a fixed point the lower bounds meet every difference whose guard holds, so they are its earliest solution.
//! A cycle that gains on each lap would push its bounds up step by step. Instead each chain of pushes carries a
//! checkpoint, as in Brent's cycle finding (1980), and a chain that comes back to it is refuted by its guards alone.

use super::tuning::FIRST_CHECKPOINT;
use super::{Conflict, Flag, Lit, Reason, Side, Trail};

/// Where `guard` holds, `to >= from + weight`.
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    pub guard: Flag,
    pub from: Side,
    pub to: Side,
    pub weight: i64,
}

/// A difference as seen from its `from`. Each has a mirror image, which leads from `-to` to `-from`.
#[derive(Clone, Copy)]
struct Arc {
    weight: i64,
    to: Side,
    guard: Flag,
}

/// The chain of pushes that ends at a side's newest event.
#[derive(Clone, Copy)]
struct Chain {
    length: u32,
    checkpoint: Side,
}

#[derive(Default)]
pub struct Differences {
    all: Vec<Difference>,
    leaving: Vec<Vec<Arc>>,
    /// For each flag, where its arcs are in `leaving`. Each is followed by its mirror image.
    guarded: Vec<Vec<(Side, u32)>>,
    chains: Vec<Chain>,
    /// The arcs that were added since the last propagation.
    fresh: Vec<(Side, u32)>,
}

impl Differences {
    pub fn set_sides(&mut self, count: usize) {
        self.leaving.resize_with(count, Vec::new);
        self.guarded.resize_with(count, Vec::new);
        self.chains.resize(count, Chain { length: 0, checkpoint: Side::ZERO });
    }

    pub fn add(&mut self, difference: Difference) {
        let places = self.attach(difference);
        self.fresh.extend(places);
    }

    /// Adds a difference whose guard is open, and does not look for now whether it has room.
    pub fn attach(&mut self, difference: Difference) -> [(Side, u32); 2] {
        let Difference { guard, from, to, weight } = difference;
        self.all.push(difference);
        let places = [(from, to), (-to, -from)].map(|(from, to)| {
            self.leaving[from.index()].push(Arc { weight, to, guard });
            (from, self.leaving[from.index()].len() as u32 - 1)
        });
        if guard != Flag::TRUE {
            self.guarded[guard.side().index()].extend(places);
        }
        places
    }

    /// The arc at `place` among those that leave `from`.
    pub fn arc(&self, from: Side, place: u32) -> Difference {
        let Arc { weight, to, guard } = self.leaving[from.index()][place as usize];
        Difference { guard, from, to, weight }
    }

    /// The differences that `guard` switches on.
    pub fn guarded_by(&self, guard: Flag) -> impl Iterator<Item = Difference> {
        self.guarded[guard.side().index()].iter().step_by(2).map(|&(from, place)| self.arc(from, place))
    }

    /// Propagates the events from `first` on, and the new arcs.
    pub fn propagate(&mut self, trail: &mut Trail, first: usize) -> Result<(), Conflict> {
        for (from, place) in std::mem::take(&mut self.fresh) {
            self.relax(trail, from, place, None)?;
        }
        let (mut next, mut ordered_at) = (first, first);
        while let Some(event) = trail.events.get(next) {
            let side = event.side;
            for index in 0..self.guarded[side.index()].len() {
                let (from, place) = self.guarded[side.index()][index];
                self.relax(trail, from, place, None)?;
            }
            if trail.latest(side) == Some(next) {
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
        let (bound, count) = (trail.lower(from), self.leaving[from.index()].len());
        trail.steps += count as u64;
        let is_push = |&event: &usize| event >= first && matches!(trail.events[event].reason, Reason::Arc(..));
        let chain = trail.latest(from).filter(is_push).map(|_| self.chains[from.index()]);
        for place in 0..count {
            let arc = self.leaving[from.index()][place];
            let reach = bound + arc.weight;
            // Arithmetic in place of `&&` and `||`: these tests are too even for the branch predictor.
            let pushes = (reach > trail.lower(arc.to)) & trail.is_true(arc.guard);
            if pushes | ((reach > trail.upper(arc.to)) & !trail.is_false(arc.guard)) {
                self.relax(trail, from, place as u32, chain)?;
            }
        }
        Ok(())
    }

    /// `chain` is the one that ends at `from`, if this push is to go on from it.
    fn relax(&mut self, trail: &mut Trail, from: Side, place: u32, chain: Option<Chain>) -> Result<(), Conflict> {
        let Arc { weight, to, guard } = self.leaving[from.index()][place as usize];
        let reach = trail.lower(from) + weight;
        if reach <= trail.lower(to) {
            return Ok(());
        }
        if !trail.is_true(guard) {
            let is_blocked = reach > trail.upper(to);
            return if is_blocked { trail.set((!guard).lit(), Reason::BlockedArc(from, place)) } else { Ok(()) };
        }
        let Chain { length, checkpoint } = chain.unwrap_or(Chain { length: 0, checkpoint: from });
        if to == checkpoint {
            return Err(self.cycle(trail, from, place));
        }
        let moves = length >= FIRST_CHECKPOINT && length.is_power_of_two();
        self.chains[to.index()] = Chain { length: length + 1, checkpoint: if moves { to } else { checkpoint } };
        trail.set(to.at_least(reach.min(trail.upper(to) + 1)), Reason::Arc(from, place))
    }

    /// The conflict of the cycle that this arc closes. Each push was tight and the last one gains, so the cycle does.
    fn cycle(&self, trail: &mut Trail, from: Side, place: u32) -> Conflict {
        let mut arc = self.arc(from, place);
        let (goal, mut gain, mut moment) = (arc.to, arc.weight, trail.events.len());
        let mut guards = vec![arc.guard.lit()];
        while arc.from != goal {
            moment = trail.latest_before(arc.from, moment).expect("a chain is made of events");
            let Reason::Arc(from, place) = trail.events[moment].reason else { unreachable!("a chain has only pushes") };
            arc = self.arc(from, place);
            guards.push(arc.guard.lit());
            gain += arc.weight;
        }
        debug_assert!(gain > 0);
        trail.refute(&guards)
    }

    /// One pass in topological order over the arcs that are tight or broken (Goldberg and Radzik, 1993).
    /// A queue alone takes quadratic time on a long chain that it meets from the wrong end.
    fn scan_in_order(&mut self, trail: &mut Trail, first: usize, next: usize) -> Result<(), Conflict> {
        let mut seen = vec![false; trail.sides()];
        let (mut finished, mut stack) = (Vec::new(), Vec::new());
        for event in &trail.events[next..] {
            if !std::mem::replace(&mut seen[event.side.index()], true) {
                stack.push((event.side, self.leaving[event.side.index()].iter()));
            }
            while let Some((from, arcs)) = stack.last_mut() {
                let is_tight = |arc: &Arc| trail.lower(*from) + arc.weight >= trail.lower(arc.to);
                match arcs.find(|arc| !seen[arc.to.index()] && trail.is_true(arc.guard) && is_tight(arc)) {
                    Some(arc) => {
                        seen[arc.to.index()] = true;
                        stack.push((arc.to, self.leaving[arc.to.index()].iter()));
                    }
                    None => finished.extend(stack.pop().map(|(side, _)| side)),
                }
            }
        }
        finished.into_iter().rev().try_for_each(|side| self.scan(trail, side, first))
    }

    /// Why an arc pushed `lit`.
    pub fn explain_push(&self, from: Side, place: u32, lit: Lit, premises: &mut Vec<Lit>) {
        let arc = self.arc(from, place);
        premises.extend([arc.guard.lit(), from.at_least(lit.bound - arc.weight)]);
    }

    /// Why an arc had no room at the event `moment`. The newer of its two bounds is weakened as far as it can be.
    pub fn explain_block(&self, from: Side, place: u32, trail: &Trail, moment: usize, premises: &mut Vec<Lit>) {
        let arc = self.arc(from, place);
        let [newer, older] = [from, -arc.to];
        let most = 1 - arc.weight - trail.root_lower(newer);
        let bound = trail.lower_before(older, moment).min(most);
        premises.extend([older.at_least(bound), newer.at_least(1 - arc.weight - bound)]);
    }

    /// At a propagated root: drops differences that can no longer matter, or whose variables the trail has dropped.
    pub fn sweep(&mut self, trail: &mut Trail) {
        debug_assert!(self.fresh.is_empty());
        self.set_sides(trail.sides());
        self.leaving.iter_mut().for_each(Vec::clear);
        self.guarded.iter_mut().for_each(Vec::clear);
        trail.steps += 8 * self.all.len() as u64;
        for difference in std::mem::take(&mut self.all) {
            let Difference { guard, from, to, weight } = difference;
            let exists = [guard.side(), from, to].iter().all(|side| side.index() < trail.sides());
            if exists && !trail.is_false(guard) && trail.upper(from) + weight > trail.lower(to) {
                self.attach(difference);
            }
        }
    }
}
