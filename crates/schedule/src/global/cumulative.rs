//! Activities that share a renewable resource.

use strongline_model::Number;
use strongline_smt::{Assignment, Linear};

use super::{Activity, stays_within};

/// At every instant, the present loads that cover it add up to no more than the capacity.
///
/// A load covers `[start, end)`, so one of no length holds nothing, whatever its amount.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cumulative {
    /// What holds the resource.
    pub loads: Vec<Load>,
    /// A whole number, not negative.
    pub capacity: Number,
}

/// An activity, and how much of a resource it holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Load {
    /// When it does.
    pub activity: Activity,
    /// A sum of bounded whole numbers, whose range has no negative member.
    pub amount: Linear,
}

impl Load {
    /// `activity` holds `amount`.
    pub fn new(activity: Activity, amount: Linear) -> Self {
        debug_assert!(amount.is_whole());
        Self { activity, amount }
    }
}

impl Cumulative {
    /// `loads` share `capacity`.
    pub fn new(loads: Vec<Load>, capacity: Number) -> Self {
        debug_assert!(capacity.is_integer() && !capacity.is_negative());
        Self { loads, capacity }
    }

    /// Whether `solution` meets this constraint.
    pub fn holds(&self, solution: &Assignment) -> bool {
        let steps = self.loads.iter().filter_map(|load| {
            let (start, end) = load.activity.span(solution).filter(|(start, end)| start < end)?;
            let amount = solution.number(&load.amount);
            Some([(end, -&amount), (start, amount)])
        });
        stays_within(steps.flatten().collect(), &self.capacity)
    }
}
