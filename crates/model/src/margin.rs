//! Problems with more uncertainty than was stated.

use crate::{Number, Problem};

impl Problem {
    /// This problem with each uncontrollable duration `[l, u]` outside the observed timelines turned into
    /// `[max(0, l - margin), u + margin]`. `margin` is not negative.
    pub fn widened(&self, margin: &Number) -> Self {
        let mut widened = self.clone();
        let planned = widened.timelines.iter_mut().filter(|timeline| timeline.observations().is_none());
        for value in planned.flat_map(|timeline| &mut timeline.values).filter(|value| value.is_uncontrollable()) {
            value.duration.low = Some((value.duration.least() - margin).max(Number::ZERO));
            value.duration.high = value.duration.high.take().map(|high| high + margin);
        }
        widened
    }
}
