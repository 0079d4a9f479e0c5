//! The three ways to read a bound on time: in all outcomes, in some, or in one.

use strongline_model::{Boundary, Interval, Number};

use crate::clock::{ORIGIN, PointId};
use crate::world::{ItemId, World};

/// Where a claim about times is to hold. The first two look past assumptions, which only remove outcomes.
#[derive(Clone, Copy)]
pub enum Scene<'a> {
    /// In every outcome.
    Surely,
    /// In some outcome, which may differ from claim to claim.
    Possibly,
    /// At these times.
    At(&'a [Number]),
}

impl Scene<'_> {
    /// The scene in which a claim must fail for its negation to hold in this one.
    pub fn dual(self) -> Self {
        match self {
            Self::Surely => Self::Possibly,
            Self::Possibly => Self::Surely,
            Self::At(_) => self,
        }
    }
}

impl World<'_> {
    /// Whether `later - earlier <= most`.
    pub fn at_most(&self, scene: Scene, later: PointId, earlier: PointId, most: &Number) -> bool {
        match scene {
            Scene::Surely => self.clock.most(later, earlier).is_some_and(|gap| gap <= *most),
            Scene::Possibly => self.clock.most(earlier, later).is_none_or(|gap| -gap <= *most),
            Scene::At(times) => &times[later] - &times[earlier] <= *most,
        }
    }

    /// Whether `first` is no later than `second`.
    pub fn by(&self, scene: Scene, first: PointId, second: PointId) -> bool {
        self.at_most(scene, first, second, &Number::ZERO)
    }

    /// Whether `later - earlier` lies within `bounds`.
    pub fn within(&self, scene: Scene, later: PointId, earlier: PointId, bounds: &Interval) -> bool {
        bounds.high.as_ref().is_none_or(|high| self.at_most(scene, later, earlier, high))
            && bounds.low.as_ref().is_none_or(|low| self.at_most(scene, earlier, later, &-low))
    }

    /// Whether a token counts, or a use takes effect.
    pub fn counts(&self, scene: Scene, item: ItemId) -> bool {
        let Some(token) = self.items[item].counts_with.map(|token| &self.items[token]) else { return true };
        let horizon = &self.problem.horizon;
        match self.problem.boundary {
            Boundary::Inside => true,
            Boundary::EndsBy => self.at_most(scene, token.end, ORIGIN, horizon),
            Boundary::StartsBefore => !self.at_most(scene.dual(), ORIGIN, token.start, &-horizon),
        }
    }
}
