//! The Loos–Weispfenning step: a formula that holds somewhere holds at one of finitely many points.
//!
//! Sweep the time upwards. Either the formula holds from the very beginning, or there is a first point where it comes
//! to hold, and one of its lower bounds comes to hold at that same point. Sweeping downwards is the mirror image.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use strongline_model::Limit;

use super::rewrite::Rewrite;
use crate::formula::{Atom, Bound, Formula, Formulas, Level};

/// A formula that holds where `formula` does for some value of the time at `level`, which is its innermost.
pub(super) fn eliminate(formulas: &mut Formulas, formula: Formula, level: Level) -> Result<Formula, Limit> {
    if formulas.level(formula) < level {
        return Ok(formula);
    }
    if let Some(pin) = pinning_bound(formulas, formula, level) {
        return at_edge_of(formulas, pin, level).apply(formulas, formula);
    }
    let cone = Cone::of(formulas, formula, level);
    let upwards = cone.lower_bounds.len() <= cone.upper_bounds.len();
    let mut at_infinity = Rewrite::new(level, |_: &mut Formulas, _| Formula::constant(upwards));
    let mut disjuncts = vec![at_infinity.apply(formulas, formula)?];
    for &bound in if upwards { &cone.lower_bounds } else { &cone.upper_bounds } {
        disjuncts.push(cone.coming_to_hold_with(formulas, bound)?);
    }
    Ok(formulas.or(disjuncts))
}

/// One half of an equation on the time that `formula` demands, which leaves a single point to try.
fn pinning_bound(formulas: &mut Formulas, formula: Formula, level: Level) -> Option<Formula> {
    let conjuncts = formulas.conjuncts(formula);
    let bounds = |negated: bool| {
        let of_sign = conjuncts.iter().filter(move |part| part.is_negated() == negated);
        of_sign.filter_map(|&part| Some((part, formulas.as_atom(part).filter(|atom| atom.left.level == level)?)))
    };
    let pins = |upper: &Atom, lower: &Atom| {
        upper.right == lower.right
            && upper.bound.limit == lower.bound.limit
            && upper.bound.inclusive
            && !lower.bound.inclusive
    };
    bounds(false).find(|(_, upper)| bounds(true).any(|(_, lower)| pins(upper, lower))).map(|(part, _)| part)
}

/// Substitutes for the time the outermost point that meets `bound`. For a strict bound, that lies infinitesimally
/// inside its limit.
fn at_edge_of(
    formulas: &Formulas,
    bound: Formula,
    level: Level,
) -> Rewrite<impl Fn(&mut Formulas, Atom) -> Formula + use<>> {
    let edge = formulas.as_atom(bound).cloned();
    Rewrite::new(level, move |formulas: &mut Formulas, atom: Atom| {
        let Some(edge) = &edge else { return Formula::FALSE };
        let inclusive = match (bound.is_negated(), edge.bound.inclusive) {
            (true, true) => false,
            (false, false) => true,
            _ => atom.bound.inclusive,
        };
        formulas.atom(edge.right, atom.right, Bound { limit: atom.bound.limit - &edge.bound.limit, inclusive })
    })
}

/// The part of a formula that mentions its innermost time, with negations pushed down to the atoms.
struct Cone {
    root: Formula,
    level: Level,
    parents: FxHashMap<Formula, Vec<Formula>>,
    lower_bounds: Vec<Formula>,
    upper_bounds: Vec<Formula>,
}

impl Cone {
    fn of(formulas: &Formulas, root: Formula, level: Level) -> Self {
        let (lower_bounds, upper_bounds) = (Vec::new(), Vec::new());
        let mut cone = Self { root, level, parents: FxHashMap::default(), lower_bounds, upper_bounds };
        let mut pending = vec![root];
        while let Some(formula) = pending.pop() {
            if formulas.as_atom(formula).is_some() {
                if formula.is_negated() { &mut cone.lower_bounds } else { &mut cone.upper_bounds }.push(formula);
            }
            for part in operands(formulas, formula).filter(|&part| formulas.level(part) == level) {
                let parents = cone.parents.entry(part).or_default();
                if parents.is_empty() {
                    pending.push(part);
                }
                parents.push(formula);
            }
        }
        cone
    }

    /// The root at the edge of `bound`, condensed: a disjunction that comes to hold because `bound` does can do so
    /// only through a part that contains it, so its other parts are left out.
    fn coming_to_hold_with(&self, formulas: &mut Formulas, bound: Formula) -> Result<Formula, Limit> {
        let mut substitution = at_edge_of(formulas, bound, self.level);
        for conjunct in formulas.conjuncts(self.root) {
            if formulas.as_atom(conjunct).is_some() && substitution.apply(formulas, conjunct)? == Formula::FALSE {
                return Ok(Formula::FALSE);
            }
        }
        let mut condensed = FxHashMap::from_iter([(bound, Formula::TRUE)]);
        let mut pending: BTreeSet<Formula> = self.parents_of(bound).collect();
        // Parts are older than their parents, so they come first.
        while let Some(formula) = pending.pop_first() {
            formulas.check()?;
            let parts: Vec<Formula> = operands(formulas, formula).collect();
            let containing: Vec<Formula> = parts.iter().filter_map(|part| condensed.get(part).copied()).collect();
            let result = match containing[..] {
                _ if formula.is_negated() => formulas.or(containing),
                [only] => {
                    let others = parts.iter().filter(|part| !condensed.contains_key(part));
                    let others = others.map(|&part| substitution.apply(formulas, part));
                    let others = others.collect::<Result<Vec<_>, _>>()?;
                    formulas.and(others.into_iter().chain([only]))
                }
                _ => substitution.apply(formulas, formula)?,
            };
            if result != Formula::FALSE {
                condensed.insert(formula, result);
                pending.extend(self.parents_of(formula));
            }
        }
        Ok(condensed.get(&self.root).copied().unwrap_or(Formula::FALSE))
    }

    fn parents_of(&self, formula: Formula) -> impl Iterator<Item = Formula> {
        self.parents.get(&formula).into_iter().flatten().copied()
    }
}

/// The conjuncts of a conjunction, or the disjuncts of a negated one.
fn operands<'a>(formulas: &'a Formulas, formula: Formula) -> impl Iterator<Item = Formula> + 'a {
    formulas.parts(formula).iter().map(move |part| part.negated_if(formula.is_negated()))
}
