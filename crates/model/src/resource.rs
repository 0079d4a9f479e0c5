//! Renewable and consumable resources.

use crate::Origin;

/// A position in [`Problem::resources`](crate::Problem::resources).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ResourceId(pub usize);

/// Something of which there is only so much, counted in whole units.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resource {
    /// The name in the user's model.
    pub name: String,
    /// Its kind and bounds.
    pub kind: ResourceKind,
    /// Where it was declared.
    pub origin: Option<Origin>,
}

impl Resource {
    /// The largest amount that the plan may pick for a use that states none.
    pub fn range(&self) -> i64 {
        match self.kind {
            ResourceKind::Renewable { capacity } => capacity,
            ResourceKind::Consumable { min, max, .. } => max.saturating_sub(min),
        }
    }
}

/// The kind and bounds of a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResourceKind {
    /// Held for a time, and then given back.
    Renewable {
        /// The most that may be held at once.
        capacity: i64,
    },
    /// Has a level, which consumptions lower and productions raise.
    Consumable {
        /// The lowest level allowed.
        min: i64,
        /// The highest level allowed.
        max: i64,
        /// The level before any use.
        initial: i64,
    },
}

/// What a use does to its resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Effect {
    /// Holds an amount of a renewable resource over `[start, end)`.
    Requirement,
    /// Lowers the level of a consumable resource at its start.
    Consumption,
    /// Raises the level of a consumable resource at its end.
    Production,
}

impl Effect {
    /// Every effect.
    pub const ALL: [Self; 3] = [Self::Requirement, Self::Consumption, Self::Production];

    /// The name in JSON and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Requirement => "requirement",
            Self::Consumption => "consumption",
            Self::Production => "production",
        }
    }
}
