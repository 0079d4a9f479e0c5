//! Finds items for the names of one task, by propagation and search.
//!
//! The tokens of a value come in order, so a bound on a difference cuts a name's candidates at one place, which
//! bisection finds. A name's candidates thus stay one stretch of its row, and other checks trim that at both ends.

use std::collections::BTreeSet;

use strongline_model::{Number, Side};

use crate::scene::Scene;
use crate::world::{Check, FIRST_PATTERN, ItemId, NOBODY, Part, Source, Task, Timely, World};

/// What a slot is tied to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    /// Not yet decided: any token may serve.
    Free,
    Untied,
    To(ItemId),
}

impl Binding {
    pub fn item(self) -> Option<ItemId> {
        if let Self::To(item) = self { Some(item) } else { None }
    }
}

/// A binding for each slot. Slots past the end are free.
pub type Ties = [Binding];

/// The search for one task.
#[derive(Clone)]
pub struct Matcher<'a, 's> {
    world: &'a World<'a>,
    part: &'a Part,
    scene: Scene<'s>,
    domains: Vec<&'a [ItemId]>,
    ordered: Vec<[bool; 2]>,
    /// How often each name took part in a dead end. Such names are decided first.
    blame: Vec<usize>,
    trail: Vec<(usize, &'a [ItemId])>,
    pending: BTreeSet<usize>,
}

impl World<'_> {
    pub fn matcher<'s>(&self, task: &Task, scene: Scene<'s>, ties: &Ties) -> Matcher<'_, 's> {
        let mut domains = vec![self.only(NOBODY), self.only(task.trigger)];
        let mut ordered = vec![[true; 2]; FIRST_PATTERN];
        for &(target, source) in &task.sources {
            let row = self.row(target);
            ordered.push(row.ordered);
            domains.push(match source {
                Source::Any => &row.items,
                Source::Use(item) => self.only(item),
                Source::Slot(slot) => match ties.get(slot) {
                    None | Some(Binding::Free) => &row.items,
                    Some(Binding::Untied) => &[],
                    Some(Binding::To(item)) => self.only(*item),
                },
            });
        }
        let part = &self.parts[task.part];
        let (blame, pending) = (vec![1; domains.len()], (0..part.checks.len()).collect());
        Matcher { world: self, part, scene, domains, ordered, blame, trail: Vec::new(), pending }
    }

    /// Whether `check` holds in `scene` of the items that `found` gives for its names.
    pub fn passes(&self, check: &Check, scene: Scene, found: impl Fn(usize) -> ItemId) -> bool {
        let item = |name: usize| &self.items[found(name)];
        match check {
            Check::Gap { later, earlier, most } => {
                self.at_most(scene, item(later.0).point(later.1), item(earlier.0).point(earlier.1), most)
            }
            Check::Counts(name) => self.counts(scene, found(*name)),
            Check::Arguments(constraint) => {
                let open = constraint.terms.iter().any(|(_, at)| item(at.of).arguments.is_empty());
                open || constraint.holds(|at| item(at.of).arguments[at.position])
            }
        }
    }
}

impl<'a> Matcher<'a, '_> {
    /// For each name, a list that has every item that could serve it. `None` if nothing can.
    pub fn narrowed(mut self) -> Timely<Option<Vec<&'a [ItemId]>>> {
        Ok(self.start()?.then_some(self.domains))
    }

    /// Leaves `name` only `items`, which are a stretch of its candidates.
    pub fn restrict(&mut self, name: usize, items: &'a [ItemId]) {
        if items.len() < self.domains[name].len() {
            self.trail.push((name, std::mem::replace(&mut self.domains[name], items)));
            self.pending.extend(&self.part.checks_on[name]);
        }
    }

    /// An item for each name, such that every check holds.
    pub fn find(mut self) -> Timely<Option<Vec<ItemId>>> {
        let mut decisions: Vec<(usize, usize)> = Vec::new();
        let mut consistent = self.start()?;
        loop {
            if consistent {
                let Some(name) = self.next_name() else {
                    return Ok(Some(self.domains.iter().map(|items| items[0]).collect()));
                };
                decisions.push((name, self.trail.len()));
                self.restrict(name, &self.domains[name][..1]);
            } else {
                let Some((name, mark)) = decisions.pop() else { return Ok(None) };
                for (undone, items) in self.trail.drain(mark..).rev() {
                    self.domains[undone] = items;
                }
                self.pending.clear();
                self.restrict(name, &self.domains[name][1..]);
            }
            consistent = self.propagate()?;
        }
    }

    fn next_name(&self) -> Option<usize> {
        let undecided = (0..self.domains.len()).filter(|&name| self.domains[name].len() > 1);
        let weigh = |name: usize, other: usize| self.domains[name].len().saturating_mul(self.blame[other]);
        undecided.min_by(|&one, &other| weigh(one, other).cmp(&weigh(other, one)))
    }

    fn start(&mut self) -> Timely<bool> {
        Ok(self.domains.iter().all(|items| !items.is_empty()) && self.propagate()?)
    }

    fn propagate(&mut self) -> Timely<bool> {
        const REVISIONS_PER_LOOK_AT_THE_BUDGET: usize = 256;
        let mut revisions = 0;
        while let Some(check) = self.pending.pop_first() {
            if revisions % REVISIONS_PER_LOOK_AT_THE_BUDGET == 0 {
                self.world.budget.check()?;
            }
            revisions += 1;
            if !self.revise(check) {
                self.part.names_of[check].iter().for_each(|&name| self.blame[name] += 1);
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Drops candidates that `check` rules out, and says whether any are left.
    fn revise(&mut self, index: usize) -> bool {
        let (world, scene, check) = (self.world, self.scene, &self.part.checks[index]);
        let mut undecided = self.part.names_of[index].iter().filter(|&&name| self.domains[name].len() > 1);
        match (check, undecided.next(), undecided.next()) {
            (_, None, _) => world.passes(check, scene, |name| self.domains[name][0]),
            (Check::Gap { later, earlier, most }, ..) if later.0 != earlier.0 => {
                self.revise_gap(*later, *earlier, most)
            }
            (_, Some(&open), None) => {
                let with =
                    |item| world.passes(check, scene, |name| if name == open { item } else { self.domains[name][0] });
                self.keep(open, trimmed(self.domains[open], with))
            }
            _ => true,
        }
    }

    fn revise_gap(&mut self, later: (usize, Side), earlier: (usize, Side), most: &Number) -> bool {
        let (world, scene) = (self.world, self.scene);
        let holds = |late: ItemId, early: ItemId| {
            world.at_most(scene, world.items[late].point(later.1), world.items[early].point(earlier.1), most)
        };
        if let (true, Some(&best)) = (self.is_ordered(earlier), self.domains[earlier.0].last()) {
            let items = self.domains[later.0];
            let kept = match self.is_ordered(later) {
                true => &items[..items.partition_point(|&item| holds(item, best))],
                false => trimmed(items, |item| holds(item, best)),
            };
            if !self.keep(later.0, kept) {
                return false;
            }
        }
        if !self.is_ordered(later) {
            return true;
        }
        let (best, items) = (self.domains[later.0][0], self.domains[earlier.0]);
        let kept = match self.is_ordered(earlier) {
            true => &items[items.partition_point(|&item| !holds(best, item))..],
            false => trimmed(items, |item| holds(best, item)),
        };
        self.keep(earlier.0, kept)
    }

    fn is_ordered(&self, (name, side): (usize, Side)) -> bool {
        self.domains[name].len() == 1 || self.ordered[name][usize::from(side == Side::End)]
    }

    fn keep(&mut self, name: usize, items: &'a [ItemId]) -> bool {
        self.restrict(name, items);
        !items.is_empty()
    }
}

/// `items` from the first that fits to the last that does.
fn trimmed(items: &[ItemId], fits: impl Fn(ItemId) -> bool) -> &[ItemId] {
    let Some(first) = items.iter().position(|&item| fits(item)) else { return &[] };
    let further = items[first + 1..].iter().rposition(|&item| fits(item)).map_or(0, |index| index + 1);
    &items[first..=first + further]
}
