//! A resource profile: a step function of time, as a treap of its steps (Seidel and Aragon, 1996).
//!
//! Each subtree knows its total and its extreme running totals, so every change and query takes logarithmic time.

use super::grid::Ticks;

pub type Amount = i128;

#[derive(Default)]
pub struct Profile {
    root: Tree,
}

type Tree = Option<Box<Step>>;

struct Step {
    time: Ticks,
    change: Amount,
    total: Amount,
    /// Of the running totals within the subtree.
    highest: Amount,
    lowest: Amount,
    children: [Tree; 2],
}

fn total(tree: &Tree) -> Amount {
    tree.as_ref().map_or(0, |step| step.total)
}

impl Step {
    /// A hash of the time (SplitMix64), so that the shape is the same on every run.
    fn priority(&self) -> u64 {
        let mixed = (self.time as u64).wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB)
    }

    fn refreshed(mut self: Box<Self>) -> Tree {
        let here = total(&self.children[0]) + self.change;
        (self.total, self.highest, self.lowest) = (here + total(&self.children[1]), here, here);
        for (child, before) in self.children.iter().zip([0, here]) {
            if let Some(child) = child {
                self.highest = self.highest.max(before + child.highest);
                self.lowest = self.lowest.min(before + child.lowest);
            }
        }
        Some(self)
    }
}

fn join(earlier: Tree, later: Tree) -> Tree {
    match (earlier, later) {
        (None, tree) | (tree, None) => tree,
        (Some(mut earlier), Some(later)) if earlier.priority() > later.priority() => {
            earlier.children[1] = join(earlier.children[1].take(), Some(later));
            earlier.refreshed()
        }
        (earlier, Some(mut later)) => {
            later.children[0] = join(earlier, later.children[0].take());
            later.refreshed()
        }
    }
}

fn with_change(tree: Tree, time: Ticks, change: Amount) -> Tree {
    let Some(mut step) = tree else {
        return Box::new(Step { time, change, total: 0, highest: 0, lowest: 0, children: [None, None] }).refreshed();
    };
    if time == step.time {
        step.change += change;
        return if step.change == 0 {
            join(step.children[0].take(), step.children[1].take())
        } else {
            step.refreshed()
        };
    }
    let side = usize::from(time > step.time);
    match with_change(step.children[side].take(), time, change) {
        Some(mut child) if child.priority() > step.priority() => {
            step.children[side] = child.children[1 - side].take();
            child.children[1 - side] = step.refreshed();
            child.refreshed()
        }
        child => {
            step.children[side] = child;
            step.refreshed()
        }
    }
}

/// The first step after `from` to a level that is `wanted`, which must be true of all high levels or of all low ones.
fn first_step(tree: &Tree, before: Amount, from: Ticks, wanted: &impl Fn(Amount) -> bool) -> Option<Ticks> {
    let step = tree.as_ref().filter(|step| wanted(before + step.highest) || wanted(before + step.lowest))?;
    let here = before + total(&step.children[0]) + step.change;
    let earlier = || first_step(&step.children[0], before, from, wanted).or_else(|| wanted(here).then_some(step.time));
    (step.time > from).then(earlier).flatten().or_else(|| first_step(&step.children[1], here, from, wanted))
}

impl Profile {
    /// Changes the level from `time` on.
    pub fn add(&mut self, time: Ticks, change: Amount) {
        if change != 0 {
            self.root = with_change(self.root.take(), time, change);
        }
    }

    pub fn level(&self, time: Ticks) -> Amount {
        self.level_and_peak(time).0
    }

    /// The highest level from `time` on.
    pub fn peak(&self, time: Ticks) -> Amount {
        self.level_and_peak(time).1
    }

    fn level_and_peak(&self, time: Ticks) -> (Amount, Amount) {
        let (mut tree, mut level, mut peak) = (&self.root, 0, Amount::MIN);
        while let Some(step) = tree {
            let here = level + total(&step.children[0]) + step.change;
            if step.time <= time {
                (tree, level) = (&step.children[1], here);
            } else {
                peak = peak.max(here + step.children[1].as_ref().map_or(0, |later| later.highest.max(0)));
                tree = &step.children[0];
            }
        }
        (level, peak.max(level))
    }

    /// The first time from `from` on at which the level is above `limit`.
    pub fn first_above(&self, from: Ticks, limit: Amount) -> Option<Ticks> {
        self.first(from, &|level| level > limit)
    }

    /// The first time from `from` on at which the level is `limit` or less.
    pub fn first_within(&self, from: Ticks, limit: Amount) -> Option<Ticks> {
        self.first(from, &|level| level <= limit)
    }

    fn first(&self, from: Ticks, wanted: &impl Fn(Amount) -> bool) -> Option<Ticks> {
        if wanted(self.level(from)) { Some(from) } else { first_step(&self.root, 0, from, wanted) }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn agrees_with_a_table_of_levels() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let (mut profile, mut levels) = (Profile::default(), [0; 40]);
        for _ in 0..3000 {
            let (time, change) = (random.random_range(0..40), random.random_range(-2..=2));
            profile.add(time as Ticks, change);
            levels[time..].iter_mut().for_each(|level| *level += change);
            let (from, limit) = (random.random_range(0..40), levels[random.random_range(0..40)]);
            let first = |above| (from..40).find(|&at| (levels[at] > limit) == above).map(|at| at as Ticks);
            assert_eq!(profile.level(from as Ticks), levels[from]);
            assert_eq!(Some(profile.peak(from as Ticks)), levels[from..].iter().copied().max());
            assert_eq!(profile.first_above(from as Ticks, limit), first(true));
            assert_eq!(profile.first_within(from as Ticks, limit), first(false));
        }
    }
}
