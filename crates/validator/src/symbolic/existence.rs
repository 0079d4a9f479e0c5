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
        arguments: (0..offers[0].1.arguments.len())
            .map(|position| argument(session, &offers, position, arguments))
            .collect(),
    };
    Some((Term::any(offers.into_iter().map(|(guard, offer)| guard & party.equals(&offer))), party))
}

/// A variable for one argument of whichever offer is taken. The built-in solver needs its bounds.
fn argument(session: &mut Session, offers: &[Offer], position: usize, sort: Sort) -> Linear {
    let argument = Linear::from(&session.fresh("argument", sort));
    let offered: Option<Vec<_>> = offers.iter().map(|(_, offer)| offer.arguments[position].as_constant()).collect();
    if let Some((least, most)) = offered.as_ref().and_then(|all| all.iter().min().zip(all.iter().max())) {
        session.assert(argument.at_least(*least) & argument.at_most(*most));
    }
    argument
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

/// `amount` where `condition` holds, and else 0. One that is no constant lies from 0 to `range`.
pub fn share(session: &mut Session, condition: &Term, amount: &Linear, range: i64, sort: Sort) -> Linear {
    if let Some(truth) = condition.as_constant() {
        return if truth { amount.clone() } else { Linear::default() };
    }
    let share = Linear::from(&session.fresh("share", sort));
    session.assert(condition.implies(share.equals(amount)) & (condition | share.equals(0)));
    // Implied, but it lets the solver bound a sum before it has decided every condition.
    let furthest = amount.as_constant().cloned().unwrap_or(range.into());
    session.assert(share.at_least((&furthest).min(&Number::ZERO)) & share.at_most((&furthest).max(&Number::ZERO)));
    share
}
