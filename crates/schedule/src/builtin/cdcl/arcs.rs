//! Differences as a graph on the sides.

use super::{Flag, Side, Trail};

/// Where `guard` holds, `to >= from + weight`.
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    pub guard: Flag,
    pub from: Side,
    pub to: Side,
    pub weight: i64,
}

/// A difference, or its mirror image, which says the same by leading from `-to` to `-from`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ArcId(u32);

impl ArcId {
    pub fn mirrored(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// An arc as seen from its `from`.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Arc {
    pub weight: i64,
    pub to: Side,
    pub guard: Flag,
    pub id: ArcId,
}

#[derive(Default)]
pub struct Arcs {
    /// Each with the one before it that has the same guard.
    differences: Vec<(Difference, Option<ArcId>)>,
    last_guarded: Vec<Option<ArcId>>,
    leaving: Vec<Vec<Arc>>,
}

impl Arcs {
    pub fn set_sides(&mut self, count: usize) {
        self.leaving.resize_with(count, Vec::new);
        self.last_guarded.resize(count, None);
    }

    pub fn add(&mut self, difference: Difference) -> ArcId {
        let (guard, id) = (difference.guard, ArcId(2 * self.differences.len() as u32));
        self.differences.push((difference, self.last_guarded[guard.side().index()].replace(id)));
        for id in [id, id.mirrored()] {
            let Difference { from, to, weight, .. } = self.get(id);
            self.leaving[from.index()].push(Arc { weight, to, guard, id });
        }
        id
    }

    pub fn get(&self, id: ArcId) -> Difference {
        let difference = self.differences[id.0 as usize / 2].0;
        if id.0 & 1 == 0 { difference } else { Difference { from: -difference.to, to: -difference.from, ..difference } }
    }

    /// The differences that `guard` switches on, without their mirror images.
    pub fn guarded_by(&self, guard: Flag) -> impl Iterator<Item = ArcId> {
        std::iter::successors(self.last_guarded[guard.side().index()], |id| self.differences[id.0 as usize / 2].1)
    }

    pub fn leaving(&self, side: Side) -> &[Arc] {
        &self.leaving[side.index()]
    }

    /// At a propagated root: drops differences that can no longer matter, or whose variables the trail has dropped.
    pub fn sweep(&mut self, trail: &mut Trail) {
        self.set_sides(trail.sides());
        self.last_guarded.fill(None);
        self.leaving.iter_mut().for_each(Vec::clear);
        trail.steps += 8 * self.differences.len() as u64;
        for (difference, _) in std::mem::take(&mut self.differences) {
            let Difference { guard, from, to, weight } = difference;
            let exists = [guard.side(), from, to].iter().all(|side| side.index() < trail.sides());
            if exists && !trail.is_false(guard) && trail.upper(from) + weight > trail.lower(to) {
                self.add(difference);
            }
        }
    }
}
