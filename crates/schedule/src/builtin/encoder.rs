//! One solver on one grid, with the variables and scopes of the formulas that it has been given.

use rustc_hash::{FxHashMap, FxHashSet};
use strongline_model::{Limit, Number};
use strongline_smt::{Budget, Constant, Literal, Sort, Variable};

use super::atoms::small;
use super::cdcl::{Cdcl, Checkpoint, Flag, Outcome, Side, Stop};
use super::extent::Extent;
use super::formulas::{Definition, Meaning};
use super::grid::Grid;
use crate::Effort;

/// Why an encoder cannot go on. After one it is only dropped.
pub enum Fault {
    /// It must begin again on this grid.
    Regrid(Grid),
    /// A number does not fit, on this grid.
    TooLarge,
    Unsupported(&'static str),
    Limit(Limit),
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Limit(limit) => Self::Limit(limit),
            Stop::WideSums => Self::Unsupported("sums of whole numbers whose wide ranges it would try one by one"),
        }
    }
}

/// What is asserted in a scope holds under its guard, which each check assumes.
struct Scope {
    guard: Flag,
    checkpoint: Checkpoint,
    extent: Extent,
    times: usize,
}

pub struct Encoder {
    pub solver: Cdcl,
    pub grid: Grid,
    pub extent: Extent,
    pub definitions: FxHashMap<Meaning, Definition>,
    /// The shared terms that are known to be asserted, with their truth values.
    pub required: FxHashSet<(usize, bool)>,
    /// Whether a strict comparison of times may have to hold.
    pub has_strict: bool,

    /// By the index of a variable. One is made when it is first mentioned.
    sides: Vec<Option<Side>>,
    times: Vec<Side>,
    scopes: Vec<Scope>,
}

impl Encoder {
    pub fn new(grid: Grid, budget: &Budget) -> Self {
        Self {
            solver: Cdcl::new(budget),
            grid,
            extent: Extent::default(),
            definitions: FxHashMap::default(),
            required: FxHashSet::default(),
            has_strict: false,

            sides: Vec::new(),
            times: Vec::new(),
            scopes: Vec::new(),
        }
    }

    fn side(&self, variable: &Variable) -> Option<Side> {
        self.sides.get(variable.index()).copied().flatten()
    }

    fn bind(&mut self, variable: &Variable, side: Side) -> Side {
        if self.sides.len() <= variable.index() {
            self.sides.resize(variable.index() + 1, None);
        }
        *self.sides[variable.index()].insert(side)
    }

    pub fn boolean(&mut self, variable: &Variable) -> Flag {
        Flag::raising(self.side(variable).unwrap_or_else(|| {
            let flag = self.solver.boolean();
            self.bind(variable, flag.side())
        }))
    }

    pub fn number(&mut self, variable: &Variable) -> Side {
        self.side(variable).unwrap_or_else(|| {
            let side = self.solver.number();
            self.extent.note_number(side);
            self.times.extend((variable.sort() == Sort::Real).then_some(side));
            self.bind(variable, side)
        })
    }

    /// A length of time, in ticks.
    pub fn ticks(&self, time: &Number) -> Result<i64, Fault> {
        small(&self.grid.measure(time).map_err(Fault::Regrid)?)
    }

    /// Fails if the grid is too coarse for the times that there are now.
    pub fn check_grid(&self) -> Result<(), Fault> {
        if self.has_strict { self.grid.separates(self.times.len()).map_err(Fault::Regrid) } else { Ok(()) }
    }

    pub fn scope_guard(&self) -> Flag {
        self.scopes.last().map_or(Flag::TRUE, |scope| scope.guard)
    }

    pub fn scope_checkpoint(&self) -> Checkpoint {
        self.scopes.last().map_or(Checkpoint::default(), |scope| scope.checkpoint)
    }

    pub fn push(&mut self) {
        let checkpoint = self.solver.checkpoint();
        let guard = self.solver.boolean();
        self.scopes.push(Scope { guard, checkpoint, extent: self.extent.clone(), times: self.times.len() });
    }

    pub fn pop(&mut self) -> Result<(), Fault> {
        let Scope { checkpoint, extent, times, .. } = self.scopes.pop().expect("the caller pairs pops with pushes");
        self.solver.restore(checkpoint)?;
        self.definitions.retain(|_, definition| !checkpoint.precedes(definition.flag));
        self.required.clear();
        for side in &mut self.sides {
            side.take_if(|side| checkpoint.precedes(Flag::raising(*side)));
        }
        self.extent = extent;
        self.times.truncate(times);
        Ok(())
    }

    /// Makes the search try `value` first. A value that does not fit is passed over.
    pub fn hint(&mut self, variable: &Variable, value: &Constant) {
        let whole = match value {
            Constant::Boolean(truth) => Ok(i64::from(*truth)),
            Constant::Number(time) if variable.sort() == Sort::Real => small(&self.grid.approximate(time)),
            Constant::Number(number) => small(number),
        };
        if let (Some(side), Ok(whole)) = (self.side(variable), whole) {
            self.solver.hint(side, whole);
        }
    }

    /// Decides what is asserted. The places in a refutation are those of `assumptions`.
    pub fn solve(&mut self, assumptions: &[Literal], effort: Effort) -> Result<Outcome, Fault> {
        self.check_grid()?;
        let mut flags: Vec<Flag> = self.scopes.iter().map(|scope| scope.guard).collect();
        flags.extend(assumptions.iter().map(|literal| self.boolean(&literal.variable).negated_if(!literal.positive)));
        match self.solver.solve(&flags, effort)? {
            Outcome::Refuted(places) => {
                self.extent.check()?;
                Ok(Outcome::Refuted(places.iter().filter_map(|place| place.checked_sub(self.scopes.len())).collect()))
            }
            outcome => Ok(outcome),
        }
    }

    /// Right after a solution was found: its values. A variable that nothing mentions is false or 0.
    pub fn values(&self, variables: &[Variable]) -> Vec<Constant> {
        let times = self.grid.times(&self.times.iter().map(|&side| self.solver.value(side)).collect::<Vec<_>>());
        let value = |variable: &Variable| match (variable.sort(), self.side(variable)) {
            (Sort::Boolean, side) => Constant::Boolean(side.is_some_and(|side| self.solver.value(side) == 1)),
            (_, None) => Constant::Number(Number::ZERO),
            (Sort::Integer, Some(side)) => Constant::Number(self.solver.value(side).into()),
            (Sort::Real, Some(side)) => {
                Constant::Number(times[self.times.partition_point(|&time| time < side)].clone())
            }
        };
        variables.iter().map(value).collect()
    }
}
