//! Flags for the order of two times, which are made ahead or when the search first needs them.

use rustc_hash::FxHashMap;

use super::{Branching, Cdcl, Difference, Flag, Lit, Role, Split, Stop, Trail, Value};

/// Both of `given` hold, and `before <= after`.
///
/// Its flag implies the difference. Any solution stays one if each flag takes the truth value of its order, so where
/// one of some orders must hold, one of their flags may be required to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Order {
    before: Value,
    after: Value,
    given: [Flag; 2],
}

impl Order {
    pub fn new(before: Value, after: Value, given: [Flag; 2]) -> Self {
        Self { before: before.plus(-after.offset), after: after.plus(-after.offset), given }
    }

    /// How much room the bounds leave for it. If that is negative, it cannot hold.
    pub fn slack(&self, trail: &Trail) -> i64 {
        if self.before.side == self.after.side {
            return -self.before.offset;
        }
        self.after.upper(trail) - self.before.lower(trail)
    }

    fn difference(&self, guard: Flag) -> Difference {
        Difference { guard, from: self.before.side, to: self.after.side, weight: self.before.offset }
    }
}

/// Where both of `given` hold, one of the orders does.
pub struct Pair {
    pub given: [Flag; 2],
    pub orders: [Option<Order>; 2],
    /// Whether the orders cannot both hold, so that one flag may do for the two.
    pub is_exclusive: bool,
}

pub type Orders = FxHashMap<Order, Flag>;

/// What the search knows that bears on how a violation is split.
pub struct Advice<'a> {
    pub(super) flags: &'a Orders,
    pub(super) branching: &'a Branching,
}

impl Advice<'_> {
    /// Whether a start may be split. Otherwise only orders may, which are few however fine the grid is.
    pub fn allows_times(&self) -> bool {
        self.branching.by_time
    }

    /// When the guide has `time`.
    pub fn guided(&self, time: Value) -> Option<i64> {
        Some(self.branching.guide.value(time.side)? + time.offset).filter(|_| time.side != super::Side::ZERO)
    }

    /// Whether `order` has a flag that is true.
    pub fn is_chosen(&self, order: &Order, trail: &Trail) -> bool {
        self.flags.get(order).is_some_and(|&flag| trail.is_true(flag))
    }

    /// The less, the sooner `start` should come.
    pub fn urgency(&self, start: Value, trail: &Trail) -> i64 {
        self.branching.guide.value(start.side).map_or(start.upper(trail), |value| value + start.offset)
    }

    /// The best of `orders` to decide. If none can be, `premises` gains the reasons.
    pub fn choose(
        &self,
        orders: impl Iterator<Item = Order>,
        trail: &mut Trail,
        premises: &mut Vec<Lit>,
    ) -> Option<Split> {
        let ranked = orders.filter_map(|order| {
            let strain = self.branching.guide.strain(order.difference(Flag::TRUE));
            let is_saved = self.flags.get(&order).is_some_and(|&flag| self.branching.was_true(flag));
            self.is_possible(&order, trail, premises).then(|| ((strain, !is_saved, -order.slack(trail)), order))
        });
        ranked.min_by_key(|(rank, _)| *rank).map(|(_, order)| Split::Order(order))
    }

    /// Whether `order` can be decided. If not, `premises` gains the reason.
    pub fn is_possible(&self, order: &Order, trail: &mut Trail, premises: &mut Vec<Lit>) -> bool {
        trail.steps += 10;
        match self.flags.get(order) {
            Some(&flag) if trail.is_false(flag) => premises.push((!flag).lit()),
            _ if order.slack(trail) >= 0 => return true,
            _ if order.before.side == order.after.side => {}
            _ => {
                let latest = order.after.upper(trail);
                premises.extend([order.after.at_most(latest), order.before.at_least(latest + 1)]);
            }
        }
        false
    }
}

impl Cdcl {
    /// The flag of `order`. A solution need not decide it.
    pub(super) fn order_flag(&mut self, order: Order) -> Flag {
        if let Some(&flag) = self.orders.get(&order) {
            return flag;
        }
        let flag = Flag::raising(self.variable(0, 1, Role::Order));
        self.orders.insert(order, flag);
        if self.trail.level() == 0 {
            self.add_difference(order.difference(flag));
            order.given.into_iter().for_each(|given| self.add_clause(&[!flag, given]));
        } else {
            self.constraints.differences.arcs.add(order.difference(flag));
        }
        flag
    }

    /// At the root: gives flags to the pairs that are due.
    pub(super) fn spell_out_pairs(&mut self) -> Result<(), Stop> {
        for pair in self.constraints.globals.due_pairs(self.pairs_left, &mut self.trail) {
            self.pairs_left -= 1;
            self.add_pair(pair);
            self.look_at_budget()?;
        }
        Ok(())
    }

    fn add_pair(&mut self, Pair { given, orders, is_exclusive }: Pair) {
        self.trail.steps += 100;
        if let ([Flag::TRUE, Flag::TRUE], [Some(first), Some(second)], true) = (given, orders, is_exclusive)
            && ![first, second].iter().any(|order| self.orders.contains_key(order))
        {
            let flag = self.order_flag(first);
            self.orders.insert(second, !flag);
            return self.add_difference(second.difference(!flag));
        }
        let flags = orders.into_iter().flatten().map(|order| self.order_flag(order));
        let clause: Vec<Flag> = flags.chain(given.map(|flag| !flag)).collect();
        self.add_clause(&clause);
    }
}
