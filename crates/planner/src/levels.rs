//! The bounds of a resource, over any notion of "surely earlier".
//!
//! In one outcome the bounds are exact. Over windows they count against the plan whatever may have happened, and for
//! it only what surely has, so they suffice for every outcome.

use strongline_model::{Effect, Limit, ResourceKind};
use strongline_smt::{Linear, Term};

use crate::formula::{Formula, Meter};

/// A use of the resource.
pub struct Load<Time> {
    pub effect: Effect,
    pub amount: Linear,
    pub start: Time,
    pub end: Time,
    /// It takes effect in some outcome.
    pub possibly: Term,
    /// It takes effect in every outcome.
    pub surely: Term,
}

impl<Time> Load<Time> {
    /// When it moves the level towards a bound.
    pub fn instant(&self) -> &Time {
        if self.effect == Effect::Production { &self.end } else { &self.start }
    }
}

/// Whether the first time is surely before the second: strictly so, if the flag is set.
pub type Precedes<'a, Time> = &'a dyn Fn(&Time, &Time, bool) -> Term;

/// For each load, that the bound which it pushes towards holds at its instant.
pub fn bounds_hold<Time>(
    kind: ResourceKind,
    loads: &[Load<Time>],
    precedes: Precedes<Time>,
    formula: &mut Formula,
    meter: &Meter,
) -> Result<Vec<Term>, Limit> {
    let mut bounds = Vec::new();
    for (index, load) in loads.iter().enumerate() {
        let now = load.instant();
        let mut pressure = Linear::default();
        for (other_index, other) in loads.iter().enumerate() {
            meter.step()?;
            if other.effect != load.effect {
                let relieves = &other.surely & precedes(other.instant(), now, false);
                pressure = pressure - formula.share(relieves, &other.amount);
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
            pressure = pressure + formula.share(presses, &other.amount);
        }
        bounds.push(load.possibly.implies(pressure.at_most(room(kind, load.effect))));
    }
    Ok(bounds)
}

/// How far uses with `effect` can move the level before it meets a bound.
pub fn room(kind: ResourceKind, effect: Effect) -> Linear {
    match kind {
        ResourceKind::Renewable { capacity } => capacity.into(),
        ResourceKind::Consumable { max, initial, .. } if effect == Effect::Production => Linear::from(max) - initial,
        ResourceKind::Consumable { min, initial, .. } => Linear::from(initial) - min,
    }
}
