//! The bounds of a resource, over any notion of "surely earlier".
//!
//! In one outcome the bounds are exact. Over windows they count against the plan whatever may have happened, and for
//! it only what surely has, so they suffice for every outcome.

use strongline_model::{Effect, Limit, Number, ResourceKind};
use strongline_schedule::Model;
use strongline_smt::{Assignment, Linear, Term};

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
        meter.add(2 * usages.len())?;
        let shares = usages.iter().enumerate().map(|(other, each)| {
            signed(model.share(weighs_on(usages, index, other, precedes), &each.amount), each.effect == usage.effect)
        });
        let pressure: Linear = shares.sum();
        bounds.push(usage.possibly.implies(pressure.at_most(room(kind, usage.effect))));
    }
    Ok(bounds)
}

/// Why the bound of the usage at `index` is broken in `outcome`: a condition that holds there, and implies it.
///
/// It need not say that the other usages which push towards the bound stay out, nor that those which relieve it come.
pub fn overload<Time>(
    kind: ResourceKind,
    usages: &[Usage<Time>],
    index: usize,
    precedes: Precedes<Time>,
    outcome: &Assignment,
) -> Term {
    let (usage, mut pressure) = (&usages[index], Linear::default());
    let mut causes = vec![usage.possibly.clone()];
    for (other, each) in usages.iter().enumerate() {
        let (weighs, is_towards) = (weighs_on(usages, index, other, precedes), each.effect == usage.effect);
        let does_weigh = outcome.holds(&weighs);
        if does_weigh {
            pressure = pressure + signed(each.amount.clone(), is_towards);
        }
        if does_weigh == is_towards {
            causes.push(if does_weigh { weighs } else { !weighs });
        }
    }
    Term::all(causes) & pressure.above(room(kind, usage.effect))
}

/// Whether the usage at `other` counts in the level at the instant of the one at `index`.
fn weighs_on<Time>(usages: &[Usage<Time>], index: usize, other: usize, precedes: Precedes<Time>) -> Term {
    let (now, each) = (usages[index].instant(), &usages[other]);
    if each.effect != usages[index].effect {
        return &each.surely & precedes(each.instant(), now, false);
    }
    let has_begun =
        if index == other { Term::constant(true) } else { &each.possibly & !precedes(now, each.instant(), true) };
    if each.effect == Effect::Requirement { has_begun & !precedes(&each.end, now, false) } else { has_begun }
}

fn signed(amount: Linear, is_towards: bool) -> Linear {
    if is_towards { amount } else { -amount }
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
