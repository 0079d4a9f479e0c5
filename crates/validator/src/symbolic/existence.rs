//! That a part has witnesses, as a formula whose size is the sum of their candidates and not the product.

use strongline_model::{Number, Side};
use strongline_smt::{Linear, Session, Sort, Term};

use crate::world::{Check, Part};

/// The times and arguments of an item, or of whichever item serves a name.
#[derive(Clone)]
pub struct Party {
    pub start: Linear,
    pub end: Linear,
    pub arguments: Vec<Linear>,
}

impl Party {
    pub fn time(&self, side: Side) -> &Linear {
        match side {
            Side::Start => &self.start,
            Side::End => &self.end,
        }
    }

    fn equals(&self, other: &Self) -> Term {
        let arguments = self.arguments.iter().zip(&other.arguments).map(|(own, other)| own.equals(other));
        Term::all([self.start.equals(&other.start), self.end.equals(&other.end)].into_iter().chain(arguments))
    }
}

/// A party that may serve a name, where the term holds. The term says that it counts.
pub type Offer = (Term, Party);

/// A party that is one of `offers`, and the term that makes it so.
pub fn one_of(session: &mut Session, mut offers: Vec<Offer>, arguments: Sort) -> Option<Offer> {
    offers.retain(|(guard, _)| !guard.is_false());
    if offers.len() < 2 {
        return offers.pop();
    }
    let party = Party {
        start: session.real("start"),
        end: session.real("end"),
        arguments: offers[0].1.arguments.iter().map(|_| Linear::from(&session.fresh("argument", arguments))).collect(),
    };
    Some((Term::any(offers.into_iter().map(|(guard, offer)| guard & party.equals(&offer))), party))
}

/// A term that can be made true exactly if some offer for each name meets `part`. It must not be negated.
pub fn witnessed(session: &mut Session, part: &Part, offers: Vec<Vec<Offer>>, arguments: Sort) -> Term {
    let chosen: Option<Vec<Offer>> = offers.into_iter().map(|offers| one_of(session, offers, arguments)).collect();
    let Some(chosen) = chosen else { return Term::constant(false) };
    let checks = part.checks.iter().map(|check| match check {
        Check::Gap { later, earlier, most } => {
            (chosen[later.0].1.time(later.1) - chosen[earlier.0].1.time(earlier.1)).at_most(most)
        }
        Check::Counts(_) => Term::constant(true),
        Check::Arguments(constraint) => {
            let terms = constraint.terms.iter();
            let sum: Linear =
                terms.map(|(factor, at)| &chosen[at.of].1.arguments[at.position] * &Number::from(*factor)).sum();
            sum.compared(constraint.comparison, constraint.constant)
        }
    });
    Term::all(chosen.iter().map(|(guard, _)| guard.clone()).chain(checks))
}

/// `amount` where `condition` holds, and else 0.
pub fn share(session: &mut Session, condition: &Term, amount: &Linear, sort: Sort) -> Linear {
    if let Some(truth) = condition.as_constant() {
        return if truth { amount.clone() } else { Linear::default() };
    }
    let share = Linear::from(&session.fresh("share", sort));
    session.assert(condition.implies(share.equals(amount)) & (condition | share.equals(0)));
    if let Some(amount) = amount.as_constant() {
        // Implied, but it lets the solver bound a sum before it has decided every condition.
        session.assert(share.at_least(amount.min(&Number::ZERO)) & share.at_most(amount.max(&Number::ZERO)));
    }
    share
}
