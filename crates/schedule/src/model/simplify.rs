//! Puts each constraint in its strongest form as it is posted, so that the way it was stated stops mattering.

use itertools::Itertools;
use strongline_model::Number;
use strongline_smt::{Linear, Term};

use super::{Constraint, Model};
use crate::{Activity, Change, Cumulative, Load, NoOverlap, Reservoir};

impl Model {
    /// Adds `constraint` wherever `condition` holds.
    pub(super) fn post(&mut self, constraint: Constraint, condition: &Term) {
        match constraint {
            Constraint::Formula(term) => self.push(condition.implies(term).into()),
            Constraint::NoOverlap(mut global) => {
                global.activities.iter_mut().for_each(|activity| self.admit(activity, condition));
                self.post_no_overlap(global);
            }
            Constraint::Cumulative(mut global) => {
                global.loads.iter_mut().for_each(|load| self.admit(&mut load.activity, condition));
                self.post_cumulative(global);
            }
            Constraint::Reservoir(mut global) => {
                // With no change towards it, the bound holds.
                global.towards.iter_mut().for_each(|change| change.present = condition & &change.present);
                self.post_reservoir(global);
            }
        }
    }

    fn admit(&mut self, activity: &mut Activity, condition: &Term) {
        activity.present = condition & &activity.present;
        self.push(activity.is_long_enough().into());
    }

    /// Where no pair has a choice of order, plain formulas say it all.
    fn post_no_overlap(&mut self, global: NoOverlap) {
        let possible = global.activities.iter().positions(|each| !each.present.is_false()).collect_vec();
        let pairs = possible.into_iter().tuple_combinations();
        if pairs.clone().any(|(a, b)| global.transition(a, b).is_some() && global.transition(b, a).is_some()) {
            return self.push(global.into());
        }
        for (a, b) in pairs {
            let [one, other] = [a, b].map(|index| !&global.activities[index].present);
            self.push(Term::any([one, other, global.precedes(a, b), global.precedes(b, a)]).into());
        }
    }

    /// Loads that take time, and of which no two fit together, cannot overlap. Where that is all of them, it is all
    /// that the constraint says.
    fn post_cumulative(&mut self, mut global: Cumulative) {
        global.loads.retain(|load| self.may_matter(&load.activity.present, &load.amount));
        if self.total_fits(global.loads.iter().map(|load| &load.amount), &global.capacity) {
            return;
        }
        let least = |load: &Load| self.range(&load.amount).least();
        let mut lasting: Vec<&Load> =
            global.loads.iter().filter(|load| load.activity.least_length.is_positive()).collect();
        lasting.sort_by_cached_key(|load| -least(load));
        let clashes = lasting.windows(2).take_while(|pair| least(pair[0]) + least(pair[1]) > global.capacity).count();
        lasting.truncate(clashes + 1);
        let is_unary = lasting.len() == global.loads.len();
        self.post_no_overlap(NoOverlap::new(lasting.iter().map(|load| load.activity.clone()).collect()));
        for load in global.loads.iter().filter(|load| load.activity.least_length.is_positive()) {
            if !self.total_fits([&load.amount], &global.capacity) {
                self.push(load.activity.present.implies(load.amount.at_most(&global.capacity)).into());
            }
        }
        if !is_unary {
            self.push(global.into());
        }
    }

    /// Where nothing makes room, the last instant is the worst, and the times do not matter.
    fn post_reservoir(&mut self, mut global: Reservoir) {
        let may_matter = |change: &Change| self.may_matter(&change.present, &change.amount);
        global.towards.retain(may_matter);
        global.away.retain(may_matter);
        if self.total_fits(global.towards.iter().map(|change| &change.amount), &global.room) {
            return;
        }
        let mut total = |changes: &[Change]| -> Linear {
            changes.iter().map(|change| self.share(change.present.clone(), &change.amount)).sum()
        };
        let balance = total(&global.towards) - total(&global.away);
        self.push(balance.at_most(&global.room).into());
        if !global.away.is_empty() {
            self.push(global.into());
        }
    }

    fn may_matter(&self, present: &Term, amount: &Linear) -> bool {
        !present.is_false() && self.range(amount).high.is_none_or(|high| high.is_positive())
    }

    fn total_fits<'a>(&self, amounts: impl IntoIterator<Item = &'a Linear>, limit: &Number) -> bool {
        let total: Option<Number> = amounts.into_iter().map(|amount| self.range(amount).high).sum();
        total.is_some_and(|total| total <= *limit)
    }
}
