//! Exact elimination of quantifiers over times, by the Loos–Weispfenning method.
//!
//! It knows nothing of timelines. Each bound time ranges over a [`Domain`] that depends only on free variables and on
//! times further out, and is never empty. So a time that a formula does not mention costs nothing, and whatever is
//! known of the outer times may simplify the result for an inner one.

mod rewrite;
mod test_point;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use strongline_model::{Interval, Limit};

use crate::formula::{Formula, Formulas, Level, Time};

/// Below this depth a quantifier is not moved further in, which bounds the stack.
const DEEPEST_SCOPE: usize = 100;

/// What one bound time ranges over.
pub(crate) struct Domain {
    pub time: Time,
    /// Exactly one applies, wherever the assertions hold.
    pub cases: Vec<Case>,
}

/// A range that a time has under some choice of the free variables.
pub(crate) struct Case {
    /// When it applies. It has no bound time.
    pub condition: Formula,
    /// What else holds then.
    pub implied: Vec<Formula>,
    /// A conjunction of bounds on the time, which can always be met.
    pub range: Formula,
    /// Encloses the range, and lies within the window of the time.
    pub window: Interval,
}

/// The domain of each bound time, from the outermost in.
pub(crate) struct Prefix(pub Vec<Domain>);

impl Prefix {
    pub fn domain(&self, level: Level) -> &Domain {
        &self.0[level as usize - 1]
    }

    /// The bound times that `formula` depends on: its own, and those in their domains.
    pub fn support(&self, formulas: &Formulas, formula: Formula) -> BTreeSet<Level> {
        let (mut support, mut pending) = (BTreeSet::new(), formulas.levels_within(formula));
        while let Some(level) = pending.pop() {
            if support.insert(level) {
                pending.extend(self.domain(level).cases.iter().flat_map(|case| formulas.levels_within(case.range)));
            }
        }
        support
    }
}

/// Eliminates the times of one prefix, and remembers its results.
pub(crate) struct Eliminator<'a> {
    prefix: &'a Prefix,
    /// Whether a quantifier is distributed over the parts of a disjunction.
    distribute: bool,
    known: FxHashMap<(Formula, Scope), Formula>,
}

/// What the innermost time of a formula ranges over.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Scope {
    Domain,
    Range(Formula),
}

impl<'a> Eliminator<'a> {
    pub fn new(prefix: &'a Prefix, distribute: bool) -> Self {
        Self { prefix, distribute, known: FxHashMap::default() }
    }

    /// A formula with no bound time, which holds where `formula` does for some times within their domains.
    pub fn exists(&mut self, formulas: &mut Formulas, mut formula: Formula) -> Result<Formula, Limit> {
        while let level @ 1.. = formulas.level(formula) {
            formula = self.eliminate(formulas, formula, level, Scope::Domain, 0)?;
        }
        Ok(formula)
    }

    /// Moves the quantifier at `level` as far into `formula` as it will go, and eliminates it there.
    fn eliminate(
        &mut self,
        formulas: &mut Formulas,
        formula: Formula,
        level: Level,
        scope: Scope,
        depth: usize,
    ) -> Result<Formula, Limit> {
        if formulas.level(formula) < level {
            return Ok(formula);
        }
        if let Some(&result) = self.known.get(&(formula, scope)) {
            return Ok(result);
        }
        formulas.check()?;
        let (inner, mut outer): (Vec<Formula>, Vec<Formula>) =
            formulas.parts(formula).iter().partition(|&&part| formulas.level(part) == level);
        let is_disjunction = formula.is_negated() && !inner.is_empty();
        let result = if depth < DEEPEST_SCOPE && is_disjunction && self.distribute {
            for part in inner {
                outer.push(!self.eliminate(formulas, !part, level, scope, depth + 1)?);
            }
            !formulas.and(outer)
        } else if depth < DEEPEST_SCOPE && !is_disjunction && !outer.is_empty() {
            let inner = formulas.and(inner);
            outer.push(self.eliminate(formulas, inner, level, scope, depth + 1)?);
            formulas.and(outer)
        } else if let Scope::Range(range) = scope {
            let bounded = formulas.and([range, formula]);
            test_point::eliminate(formulas, bounded, level)?
        } else {
            self.by_cases(formulas, formula, level, depth)?
        };
        self.known.insert((formula, scope), result);
        Ok(result)
    }

    fn by_cases(
        &mut self,
        formulas: &mut Formulas,
        formula: Formula,
        level: Level,
        depth: usize,
    ) -> Result<Formula, Limit> {
        let mut conditions: IndexMap<Formula, Vec<Formula>, FxBuildHasher> = IndexMap::default();
        for case in &self.prefix.domain(level).cases {
            let narrowed = rewrite::assuming(formulas, formula, level, case)?;
            let result = self.eliminate(formulas, narrowed, level, Scope::Range(case.range), depth + 1)?;
            conditions.entry(result).or_default().push(case.condition);
        }
        let is_unanimous = conditions.len() == 1;
        let mut disjuncts = Vec::new();
        for (result, conditions) in conditions {
            let condition = if is_unanimous { Formula::TRUE } else { formulas.or(conditions) };
            disjuncts.push(formulas.and([condition, result]));
        }
        Ok(formulas.or(disjuncts))
    }
}
