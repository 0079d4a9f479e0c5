//! The bounds of resources, as requirements. A load can only break a bound at an instant where some use changes it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use strongline_model::{Effect, Limit, Number, Problem, ResourceId, ResourceKind};
use strongline_smt::{Linear, Sort};

use super::point::{Extent, Granted, Point};
use super::uses::PossibleUse;
use crate::draft::LEAF_SIZE;
use crate::formula::{Bound, Formula, Formulas, Lowering};

/// One conjunct for each instant at which a use could break a bound.
pub(super) fn requirements(
    problem: &Problem,
    uses: &[PossibleUse],
    formulas: &mut Formulas,
    lowering: &mut Lowering,
) -> Result<Vec<Formula>, Limit> {
    let mut requirements = Vec::new();
    for (index, resource) in problem.resources.iter().enumerate() {
        let uses: Vec<&PossibleUse> = uses.iter().filter(|each| each.resource == ResourceId(index)).collect();
        for possible in &uses {
            let room = room(resource.kind, possible.effect);
            for (takes_effect, extent) in possible.effects(formulas) {
                let instant = if possible.effect == Effect::Production { &extent.end } else { &extent.start };
                let mut load = Load { excess: Linear::from(-&room), varying: Vec::new(), range: resource.range() };
                for other in &uses {
                    formulas.check()?;
                    let counts = counts_at(other, instant, formulas);
                    let opposes = other.effect != possible.effect;
                    load.add(counts, &other.amount, opposes, formulas, lowering)?;
                }
                let fits = load.fits(formulas)?;
                requirements.push(formulas.implies(takes_effect, fits));
            }
        }
    }
    Ok(requirements)
}

/// How far uses with `effect` may outweigh the others.
fn room(kind: ResourceKind, effect: Effect) -> Number {
    match kind {
        ResourceKind::Renewable { capacity } => capacity.into(),
        ResourceKind::Consumable { max, initial, .. } if effect == Effect::Production => {
            Number::from(max) - Number::from(initial)
        }
        ResourceKind::Consumable { min, initial, .. } => Number::from(initial) - Number::from(min),
    }
}

/// Whether the amount of `possible` is part of the load at `instant`.
fn counts_at(possible: &PossibleUse, instant: &Point, formulas: &mut Formulas) -> Formula {
    let placements = possible.effects(formulas).into_iter().map(|(takes_effect, Extent { start, end, .. })| {
        let [has_started, has_ended] = [start, end]
            .map(|point| point.exceeds_by(instant, Bound::at_most(Number::ZERO), Granted::AllDurations, formulas));
        match possible.effect {
            Effect::Requirement => formulas.and([takes_effect, has_started, !has_ended]),
            Effect::Consumption => formulas.and([takes_effect, has_started]),
            Effect::Production => formulas.and([takes_effect, has_ended]),
        }
    });
    let placements: Vec<Formula> = placements.collect();
    formulas.or(placements)
}

/// A sum that must not be positive.
struct Load {
    /// The part that is the same in all outcomes.
    excess: Linear,
    /// Amounts, none of them negative, that are added in the outcomes where their condition holds.
    varying: Vec<(Formula, Linear)>,
    /// The most that an amount can be, if the plan picks it.
    range: i64,
}

impl Load {
    /// Adds `amount` where `counts` holds, or takes it away if it `opposes` the load.
    fn add(
        &mut self,
        counts: Formula,
        amount: &Linear,
        opposes: bool,
        formulas: &mut Formulas,
        lowering: &mut Lowering,
    ) -> Result<(), Limit> {
        let sign = Number::from(if opposes { -1 } else { 1 });
        let excess = std::mem::take(&mut self.excess);
        self.excess = if counts == Formula::FALSE {
            excess
        } else if counts == Formula::TRUE {
            excess + amount * &sign
        } else if formulas.level(counts) == 0 {
            let counts = lowering.term(formulas, counts)?;
            let share = Linear::from(&formulas.draft.fresh("Share", Sort::Integer));
            formulas.draft.assert(counts.implies(share.equals(amount)) & (counts | share.equals(0)));
            formulas.draft.assert(share.at_least(0) & share.at_most(amount));
            excess + &share * &sign
        } else {
            // To take an amount away where a condition holds is to take it away always, and add it back elsewhere.
            self.varying.push((counts.negated_if(opposes), amount.clone()));
            if opposes { excess - amount } else { excess }
        };
        Ok(())
    }

    /// A decision diagram over the varying conditions, with a node for each sum that the earlier ones can reach.
    fn fits(&self, formulas: &mut Formulas) -> Result<Formula, Limit> {
        let mut layers = vec![BTreeSet::from([Linear::default()])];
        for (index, (_, amount)) in self.varying.iter().enumerate() {
            let open = layers[index].iter().filter(|sum| self.decided(sum, index).is_none());
            let layer: BTreeSet<Linear> = open.flat_map(|sum| [sum.clone(), sum + amount]).collect();
            let terms = |sum: &Linear| (sum.terms().len() + self.excess.terms().len() + 1) as u64;
            formulas.draft.size += layer.iter().map(terms).sum::<u64>() * LEAF_SIZE / 2;
            formulas.check()?;
            layers.push(layer);
        }
        let mut later: FxHashMap<Linear, Formula> = FxHashMap::default();
        for (index, layer) in layers.into_iter().enumerate().rev() {
            let mut nodes = FxHashMap::default();
            for sum in layer {
                formulas.check()?;
                let node = match (self.decided(&sum, index), self.varying.get(index)) {
                    (Some(truth), _) => Formula::constant(truth),
                    (None, None) => formulas.opaque(&(&self.excess + &sum).at_most(0)),
                    (None, Some((counts, amount))) => {
                        let with = formulas.implies(*counts, later[&(&sum + amount)]);
                        formulas.and([with, later[&sum]])
                    }
                };
                nodes.insert(sum, node);
            }
            later = nodes;
        }
        Ok(later[&Linear::default()])
    }

    /// Whether the load fits, if `sum` settles that whatever the varying amounts from `index` on add.
    fn decided(&self, sum: &Linear, index: usize) -> Option<bool> {
        let so_far = (&self.excess + sum).as_constant()?.clone();
        let most = |amount: &Linear| amount.as_constant().cloned().unwrap_or_else(|| self.range.into());
        let rest: Number = self.varying[index..].iter().map(|(_, amount)| most(amount)).sum();
        if so_far.is_positive() { Some(false) } else { (!(so_far + rest).is_positive()).then_some(true) }
    }
}
