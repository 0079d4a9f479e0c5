//! The bounds of a resource, over any notion of "surely earlier".
//!
//! In one outcome the bounds are exact. Over windows they count against the plan whatever may have happened, and for
//! it only what surely has, so they suffice for every outcome.

use strongline_model::{Effect, Limit, Number, ResourceKind};
use strongline_schedule::Model;
use strongline_smt::{Linear, Term};

use crate::formula::Meter;

/// A use of the resource.
pub struct Usage<Time> {
    pub effect: Effect,
    pub amount: Linear,
    pub start: Time,
    pub end: Time,
    /// It takes effect in some outcome.
    pub possibly: Term,
    /// It takes effect in every outcome.
    pub surely: Term,
}

impl<Time> Usage<Time> {
    /// When it moves the level towards a bound.
    pub fn instant(&self) -> &Time {
        if self.effect == Effect::Production { &self.end } else { &self.start }
    }
}

/// Whether the first time is surely before the second: strictly so, if the flag is set.
pub type Precedes<'a, Time> = &'a dyn Fn(&Time, &Time, bool) -> Term;

/// For each usage, that the bound which it pushes towards holds at its instant.
pub fn bounds_hold<Time>(
    kind: ResourceKind,
    usages: &[Usage<Time>],
    precedes: Precedes<Time>,
    model: &mut Model,
    meter: &Meter,
) -> Result<Vec<Term>, Limit> {
    let mut bounds = Vec::new();
    for (index, usage) in usages.iter().enumerate() {
        let now = usage.instant();
        let mut pressure = Linear::default();
        for (other_index, other) in usages.iter().enumerate() {
            meter.step()?;
            if other.effect != usage.effect {
                let relieves = &other.surely & precedes(other.instant(), now, false);
                pressure = pressure - model.share(relieves, &other.amount);
                continue;
            }
            let mut presses = if index == other_index {
                Term::constant(true)
            } else {
                &other.possibly & !precedes(now, other.instant(), true)
            };
            if other.effect == Effect::Requirement {
                presses = presses & !precedes(&other.end, now, false);
            }
            pressure = pressure + model.share(presses, &other.amount);
        }
        bounds.push(usage.possibly.implies(pressure.at_most(room(kind, usage.effect))));
    }
    Ok(bounds)
}

/// How far uses with `effect` can move the level before it meets a bound.
pub fn room(kind: ResourceKind, effect: Effect) -> Number {
    match kind {
        ResourceKind::Renewable { capacity } => capacity.into(),
        ResourceKind::Consumable { max, initial, .. } if effect == Effect::Production => {
            Number::from(max) - Number::from(initial)
        }
        ResourceKind::Consumable { min, initial, .. } => Number::from(initial) - Number::from(min),
    }
}
