//! Arguments and amounts as whole-number variables, kept bounds-consistent with their linear constraints.

use strongline_model::{Comparison, Constraint};

use super::network::{Conflict, Level};
use super::tuning::MOST_REVISIONS;

/// The least and the greatest value left.
pub type Bounds = (i64, i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ArgumentId(u32);

impl ArgumentId {
    /// The variable that was added `count` after this one.
    pub fn plus(self, count: usize) -> Self {
        Self(self.0 + count as u32)
    }
}

/// A linear constraint over positions in a list of bounds.
#[derive(Clone)]
pub struct Sum {
    terms: Vec<(i128, usize)>,
    comparison: Comparison,
    constant: i128,
}

impl Sum {
    pub fn new<Owner: Copy>(constraint: &Constraint<Owner>, place: impl Fn(Owner, usize) -> usize) -> Self {
        let mut terms: Vec<(i128, usize)> = Vec::new();
        for &(factor, argument) in &constraint.terms {
            let place = place(argument.of, argument.position);
            match terms.iter_mut().find(|(_, other)| *other == place) {
                Some((sum, _)) => *sum += i128::from(factor),
                None => terms.push((factor.into(), place)),
            }
        }
        terms.retain(|&(factor, _)| factor != 0);
        Self { terms, comparison: constraint.comparison, constant: constraint.constant.into() }
    }

    /// Narrows `bounds`, and shows `narrowed` each place with what it was. `None` if no values are left, or if a sum
    /// overflows.
    pub fn narrow(&self, bounds: &mut [Bounds], narrowed: &mut impl FnMut(usize, Bounds)) -> Option<()> {
        match self.comparison {
            Comparison::AtMost => self.at_most(1, self.constant, bounds, narrowed),
            Comparison::Less => self.at_most(1, self.constant - 1, bounds, narrowed),
            Comparison::AtLeast => self.at_most(-1, -self.constant, bounds, narrowed),
            Comparison::Greater => self.at_most(-1, -self.constant - 1, bounds, narrowed),
            Comparison::Equal => {
                self.at_most(1, self.constant, bounds, narrowed)?;
                self.at_most(-1, -self.constant, bounds, narrowed)
            }
            Comparison::NotEqual if self.least(1, bounds)? == self.constant && self.open_terms(bounds) <= 1 => {
                self.at_most(-1, -self.constant - 1, bounds, narrowed)
            }
            Comparison::NotEqual if self.least(-1, bounds)? == -self.constant && self.open_terms(bounds) <= 1 => {
                self.at_most(1, self.constant - 1, bounds, narrowed)
            }
            Comparison::NotEqual => Some(()),
        }
    }

    fn open_terms(&self, bounds: &[Bounds]) -> usize {
        self.terms.iter().filter(|&&(_, place)| bounds[place].0 < bounds[place].1).count()
    }

    fn least(&self, sign: i128, bounds: &[Bounds]) -> Option<i128> {
        self.terms.iter().try_fold(0i128, |sum, &(factor, place)| {
            let (factor, (low, high)) = (sign * factor, bounds[place]);
            sum.checked_add(factor.checked_mul(if factor > 0 { low } else { high }.into())?)
        })
    }

    fn at_most(
        &self,
        sign: i128,
        limit: i128,
        bounds: &mut [Bounds],
        narrowed: &mut impl FnMut(usize, Bounds),
    ) -> Option<()> {
        let slack = limit.checked_sub(self.least(sign, bounds)?).filter(|slack| *slack >= 0)?;
        for &(factor, place) in &self.terms {
            let (low, high) = bounds[place];
            let width = slack / factor.abs();
            if width < i128::from(high) - i128::from(low) {
                narrowed(place, (low, high));
                bounds[place] = match sign * factor > 0 {
                    true => (low, i64::try_from(i128::from(low) + width).ok()?),
                    false => (i64::try_from(i128::from(high) - width).ok()?, high),
                };
            }
        }
        Some(())
    }
}

/// A state to go back to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    variables: u32,
    sums: u32,
    trail: u32,
    levels: u32,
}

#[derive(Default)]
pub struct Arguments {
    bounds: Vec<Bounds>,
    /// The constraints that may yet narrow something.
    sums: Vec<Sum>,
    watchers: Vec<Vec<usize>>,
    trail: Vec<(usize, Bounds)>,
    /// The levels at which anything was narrowed or constrained, in order.
    levels: Vec<Level>,
}

impl Arguments {
    /// A variable for each of `domains`. Returns the first.
    pub fn add(&mut self, domains: &[Bounds]) -> ArgumentId {
        let first = self.next();
        self.bounds.extend(domains);
        self.watchers.resize(self.bounds.len(), Vec::new());
        first
    }

    pub fn next(&self) -> ArgumentId {
        ArgumentId(self.bounds.len() as u32)
    }

    pub fn bounds(&self, first: ArgumentId, count: usize) -> &[Bounds] {
        &self.bounds[first.0 as usize..][..count]
    }

    /// The first variable from `first` on that has more than one value left.
    pub fn first_open(&self, first: ArgumentId) -> Option<ArgumentId> {
        self.bounds[first.0 as usize..].iter().position(|(low, high)| low < high).map(|count| first.plus(count))
    }

    /// Whether every value within its bounds will do.
    pub fn is_free(&self, id: ArgumentId) -> bool {
        self.watchers[id.0 as usize].is_empty()
    }

    /// Requires `constraint`, given the first argument of each owner.
    pub fn require<Owner: Copy>(
        &mut self,
        constraint: &Constraint<Owner>,
        first: impl Fn(Owner) -> ArgumentId,
        level: Level,
    ) -> Result<(), Conflict> {
        self.post(Sum::new(constraint, |owner, position| first(owner).0 as usize + position), level)
    }

    pub fn equate(&mut self, one: ArgumentId, other: ArgumentId, level: Level) -> Result<(), Conflict> {
        let terms = vec![(1, one.0 as usize), (-1, other.0 as usize)];
        self.post(Sum { terms, comparison: Comparison::Equal, constant: 0 }, level)
    }

    pub fn restrict(&mut self, id: ArgumentId, (low, high): Bounds, level: Level) -> Result<(), Conflict> {
        for (comparison, constant) in [(Comparison::AtLeast, low), (Comparison::AtMost, high)] {
            self.post(Sum { terms: vec![(1, id.0 as usize)], comparison, constant: constant.into() }, level)?;
        }
        Ok(())
    }

    fn post(&mut self, sum: Sum, level: Level) -> Result<(), Conflict> {
        if self.levels.last() != Some(&level) {
            self.levels.push(level);
        }
        let mut visited = self.trail.len();
        let trail = &mut self.trail;
        sum.narrow(&mut self.bounds, &mut |place, old| trail.push((place, old))).ok_or(Conflict)?;
        let is_entailed = match (sum.open_terms(&self.bounds), sum.comparison) {
            (_, Comparison::Equal) => sum.terms.len() == 1 && sum.terms[0].0.abs() == 1,
            (open, comparison) => open <= usize::from(comparison != Comparison::NotEqual),
        };
        if !is_entailed {
            sum.terms.iter().for_each(|&(_, place)| self.watchers[place].push(self.sums.len()));
            self.sums.push(sum);
        }
        let last = visited + MOST_REVISIONS;
        while let Some(&(place, _)) = self.trail.get(visited) {
            if visited > last {
                return Err(Conflict);
            }
            for &watcher in &self.watchers[place] {
                let trail = &mut self.trail;
                self.sums[watcher]
                    .narrow(&mut self.bounds, &mut |place, old| trail.push((place, old)))
                    .ok_or(Conflict)?;
            }
            visited += 1;
        }
        Ok(())
    }

    /// The levels above `base` that had a say in any argument.
    pub fn culprits(&self, base: Level) -> impl Iterator<Item = Level> {
        self.levels.iter().rev().copied().take_while(move |&level| level > base)
    }

    pub fn mark(&self) -> Mark {
        let [variables, sums, trail, levels] =
            [self.bounds.len(), self.sums.len(), self.trail.len(), self.levels.len()].map(|count| count as u32);
        Mark { variables, sums, trail, levels }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.trail.drain(mark.trail as usize..).rev().for_each(|(place, old)| self.bounds[place] = old);
        for sum in self.sums.drain(mark.sums as usize..) {
            sum.terms.iter().for_each(|&(_, place)| _ = self.watchers[place].pop());
        }
        self.bounds.truncate(mark.variables as usize);
        self.watchers.truncate(mark.variables as usize);
        self.levels.truncate(mark.levels as usize);
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;
    use strongline_model::Argument;

    use super::*;

    #[test]
    fn accepts_exactly_the_values_that_meet_the_constraints() {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
        let mut accepted = 0;
        for seed in 0..400 {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let constraints = [(); 2].map(|()| Constraint {
                terms: (0..random.random_range(1..=3))
                    .map(|_| (random.random_range(-2..=2), Argument { of: (), position: random.random_range(0..3) }))
                    .collect(),
                comparison: [Equal, NotEqual, Less, AtMost, Greater, AtLeast][random.random_range(0..6)],
                constant: random.random_range(-3..=3),
            });
            let mut store = Arguments::default();
            let first = store.add(&[(-1, 2); 3]);
            let posted = constraints.iter().all(|each| store.require(each, |()| first, 0).is_ok());
            let mark = store.mark();
            for (a, b, c) in itertools::iproduct!(-1..=2, -1..=2, -1..=2) {
                let values = [a, b, c];
                let fits =
                    posted && (0..3).all(|at| store.restrict(first.plus(at), (values[at], values[at]), 0).is_ok());
                store.undo(mark);
                assert_eq!(fits, constraints.iter().all(|each| each.holds(|of| values[of.position])), "{seed}");
                accepted += usize::from(fits);
            }
        }
        assert!(accepted > 1000);
    }
}
