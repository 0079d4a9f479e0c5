//! Comparisons as differences and sums on the grid.

use strongline_model::Number;
use strongline_smt::{Linear, Sort, Variable};

use super::cdcl::{Difference, Flag, LARGEST_FACTOR, Side, gcd};
use super::encoder::{Encoder, Fault};
use super::extent::LARGEST;

/// A comparison of whole numbers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Atom {
    /// `to >= from + weight`
    Difference { from: Side, to: Side, weight: i64 },
    /// The terms, whose factors are positive, add up to at most the limit.
    Sum(Vec<(Side, i64)>, i128),
}

impl Atom {
    pub fn negated(&self) -> Self {
        match *self {
            Self::Difference { from, to, weight } => Self::Difference { from: to, to: from, weight: 1 - weight },
            Self::Sum(ref terms, limit) => {
                Self::Sum(terms.iter().map(|&(side, factor)| (-side, factor)).collect(), -1 - limit)
            }
        }
    }

    /// Of an atom and its negation, this holds for just one.
    pub fn is_canonical(&self) -> bool {
        match self {
            Self::Difference { from, to, .. } => from < to,
            Self::Sum(terms, _) => !terms[0].0.is_negative(),
        }
    }
}

/// `number`, which is whole, if the solver can hold it.
pub fn small(number: &Number) -> Result<i64, Fault> {
    number.to_i64().filter(|number| (-LARGEST..=LARGEST).contains(number)).ok_or(Fault::TooLarge)
}

/// The factor of `sum`, the time that it multiplies, and any that is subtracted from that. Else what is unsupported.
pub fn multiple_of_difference(sum: &Linear) -> Result<(&Number, &Variable, Option<&Variable>), &'static str> {
    let is_real = |variable: &Variable| variable.sort() == Sort::Real;
    match sum.terms() {
        [(variable, factor)] => Ok((factor, variable, None)),
        [(first, factor), (second, other)] if *factor == -other && is_real(first) && is_real(second) => {
            Ok((factor, first, Some(second)))
        }
        _ => Err("a comparison of times that is not a difference of two"),
    }
}

impl Encoder {
    /// `sum <= 0`, or `sum >= 0` if it is `reversed`, or either of them strictly.
    pub fn atom(&mut self, sum: &Linear, reversed: bool, strict: bool) -> Result<Atom, Fault> {
        if sum.is_whole() {
            return self.whole_atom(sum, reversed, strict);
        }
        let (factor, added, subtracted) = multiple_of_difference(sum).map_err(Fault::Unsupported)?;
        let (added, subtracted) = (self.number(added), subtracted.map_or(Side::ZERO, |each| self.number(each)));
        self.has_strict |= strict;
        self.check_grid()?;
        let offset = self.ticks(&(sum.constant() / factor))?;
        let (from, to, weight) =
            if factor.is_negative() == reversed { (added, subtracted, offset) } else { (subtracted, added, -offset) };
        Ok(Atom::Difference { from, to, weight: weight + i64::from(strict) })
    }

    fn whole_atom(&mut self, sum: &Linear, reversed: bool, strict: bool) -> Result<Atom, Fault> {
        let sum = sum.without_fractions();
        let sign = if reversed { -1 } else { 1 };
        let mut terms = Vec::with_capacity(sum.terms().len());
        for (variable, factor) in sum.terms() {
            let (side, factor) = (self.number(variable), sign * small(factor)?);
            terms.push(if factor < 0 { (-side, -factor) } else { (side, factor) });
        }
        let divisor = terms.iter().fold(0, |divisor, &(_, factor)| gcd(divisor, factor.into())) as i64;
        terms.iter_mut().for_each(|(_, factor)| *factor /= divisor);
        let limit = (-sign * small(sum.constant())? - i64::from(strict)).div_euclid(divisor);
        let difference = |from, to| Ok(Atom::Difference { from, to, weight: -limit });
        match terms[..] {
            [(side, _)] if side.is_negative() => difference(Side::ZERO, -side),
            [(side, _)] => difference(side, Side::ZERO),
            [(first, 1), (second, 1)] if !first.is_negative() && second.is_negative() => difference(first, -second),
            [(first, 1), (second, 1)] if first.is_negative() && !second.is_negative() => difference(second, -first),
            _ if terms.iter().any(|&(_, factor)| factor > LARGEST_FACTOR) => Err(Fault::TooLarge),
            _ => Ok(Atom::Sum(terms, limit.into())),
        }
    }

    /// Requires `atom` wherever `guard` holds.
    pub fn enforce(&mut self, guard: Flag, atom: Atom) {
        match atom {
            Atom::Difference { from, to, weight } => {
                self.extent.note_difference(from, to, weight);
                if guard == self.scope_guard() {
                    self.extent.state(from, to, weight);
                }
                self.solver.add_difference(Difference { guard, from, to, weight });
            }
            Atom::Sum(terms, limit) => {
                terms.iter().for_each(|&(side, _)| self.extent.note_summed(side));
                self.solver.add_sum(guard, terms, limit);
            }
        }
    }
}
