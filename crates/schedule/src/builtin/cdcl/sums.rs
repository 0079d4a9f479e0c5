//! Guarded linear inequalities, propagated on bounds.
//!
//! No term can be larger than the limit less the least values of the other terms. That is all the propagation.

use std::collections::BTreeMap;

use super::arcs::Arcs;
use super::tuning::LONGEST_ELIMINATION;
use super::{Conflict, Flag, Lit, Reason, Side, Trail};

/// No factor is larger, so that sums of products fit in 128 bits.
pub const LARGEST_FACTOR: i64 = 1 << 44;

/// Where `guard` holds, the terms add up to at most `limit`. Factors are positive, and no variable occurs twice.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sum {
    pub guard: Flag,
    pub terms: Vec<(Side, i64)>,
    pub limit: i128,
}

impl Sum {
    /// The room that is left when each side has the value `value`.
    fn slack(&self, value: impl Fn(Side) -> i64) -> i128 {
        self.limit - self.terms.iter().map(|&(side, factor)| i128::from(factor) * i128::from(value(side))).sum::<i128>()
    }

    /// `number` is this sum's, for the reasons.
    pub fn propagate(&self, number: u32, trail: &mut Trail) -> Result<(), Conflict> {
        if trail.is_false(self.guard) {
            return Ok(());
        }
        trail.steps += 4 + 3 * self.terms.len() as u64;
        let slack = self.slack(|side| trail.lower(side));
        if slack < 0 {
            return trail.set((!self.guard).lit(), Reason::Sum(number));
        }
        if trail.is_true(self.guard) {
            for &(side, factor) in &self.terms {
                if i128::from(trail.upper(side) - trail.lower(side)) * i128::from(factor) > slack {
                    let most = trail.lower(side) + (slack / i128::from(factor)) as i64;
                    trail.set(side.at_most(most), Reason::Sum(number))?;
                }
            }
        }
        Ok(())
    }

    /// Why `lit` followed at the event `moment`. What the bounds exceed the limit by is used to weaken them.
    pub fn explain(&self, lit: Lit, trail: &Trail, moment: usize, premises: &mut Vec<Lit>) {
        let denied = !lit;
        let value = |side| if side == denied.side { denied.bound } else { trail.lower_before(side, moment) };
        if denied != self.guard.lit() {
            premises.push(self.guard.lit());
        }
        let mut spare = -1 - self.slack(value);
        debug_assert!(spare >= 0);
        for &(side, factor) in self.terms.iter().filter(|&&(side, _)| side != denied.side) {
            let bound = value(side);
            let eased = i128::from(bound - trail.root_lower(side)).min(spare / i128::from(factor));
            spare -= eased * i128::from(factor);
            premises.push(side.at_least(bound - eased as i64));
        }
    }

    /// A variable that must rise or be held, if the lower bounds of the variables break this sum.
    pub fn culprit(&self, trail: &Trail) -> Option<Side> {
        let value = |side: Side| if side.is_negative() { trail.upper(side) } else { trail.lower(side) };
        if !trail.is_true(self.guard) || self.slack(value) >= 0 {
            return None;
        }
        let found = self.terms.iter().find(|&&(side, _)| side.is_negative() && !trail.is_fixed(side));
        Some(found.expect("propagation refutes a sum that its least terms break").0.positive())
    }

    /// The nonnegative combination of two sums in which `side`, a term of this one, cancels. It is rounded as whole
    /// numbers allow, and has this sum's guard. `None` if its numbers are too large.
    fn eliminate(&self, side: Side, other: &Sum) -> Option<Sum> {
        let factor = |sum: &Sum, side| sum.terms.iter().find(|term| term.0 == side).map(|term| i128::from(term.1));
        let scales = [factor(other, -side)?, factor(self, side)?];
        let mut factors = BTreeMap::<Side, i128>::new();
        for (sum, scale) in [self, other].into_iter().zip(scales) {
            for &(side, factor) in &sum.terms {
                let signed = if side.is_negative() { -factor } else { factor };
                *factors.entry(side.positive()).or_insert(0) += scale * i128::from(signed);
            }
        }
        let divisor = factors.values().fold(0, |divisor, factor| gcd(divisor, factor.abs())).max(1);
        let terms = factors.into_iter().filter(|&(_, factor)| factor != 0).map(|(side, factor)| {
            let size = i64::try_from(factor.abs() / divisor).ok().filter(|&size| size <= LARGEST_FACTOR)?;
            Some((if factor < 0 { -side } else { side }, size))
        });
        let limit = self.limit.checked_mul(scales[0])?.checked_add(other.limit.checked_mul(scales[1])?)?;
        let limit = Some(limit.div_euclid(divisor)).filter(|limit| limit.unsigned_abs() < 1 << 120)?;
        Some(Sum { guard: self.guard, terms: terms.collect::<Option<_>>()?, limit })
    }
}

pub fn gcd(first: i128, second: i128) -> i128 {
    if second == 0 { first } else { gcd(second, first % second) }
}

/// Cuts short bounds that creep around a cycle of sums: adds up the constraints behind the newest bounds, as in
/// Fourier and Motzkin's elimination, until the bounds break the total. The total follows from the guards.
pub fn refute_creep(start: &Sum, sums: &[Sum], arcs: &Arcs, trail: &mut Trail) -> Result<(), Conflict> {
    if !trail.is_true(start.guard) {
        return Ok(());
    }
    let (mut total, mut premises, mut moment) = (start.clone(), Vec::new(), trail.events.len());
    for _ in 0..LONGEST_ELIMINATION {
        trail.steps += 50 * total.terms.len() as u64;
        let is_derived = |&event: &usize| matches!(trail.events[event].reason, Reason::Sum(_) | Reason::Arc(..));
        let events = total.terms.iter().filter_map(|&(side, _)| trail.latest_before(side, moment));
        let Some(newest) = events.filter(is_derived).max() else { break };
        let other = match trail.events[newest].reason {
            Reason::Sum(number) => sums[number as usize].clone(),
            Reason::Arc(id) => {
                let arc = arcs.get(id);
                Sum { guard: arc.guard, terms: vec![(arc.from, 1), (-arc.to, 1)], limit: (-arc.weight).into() }
            }
            _ => unreachable!("only sums and arcs were looked for"),
        };
        let Some(next) = total.eliminate(trail.events[newest].side, &other) else { break };
        premises.push(other.guard.lit());
        (total, moment) = (next, newest);
        if total.slack(|side| trail.lower(side)) < 0 {
            premises.push(total.guard.lit());
            total.explain((!total.guard).lit(), trail, trail.events.len(), &mut premises);
            return Err(trail.refute(&premises));
        }
    }
    Ok(())
}
