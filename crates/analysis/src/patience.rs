//! How long to wait for one answer, so that a hard question does not keep out the easy ones behind it.

use std::time::Duration;

use strongline_model::Limit;

use crate::Doubt;

const LEAST_SLICE: Duration = Duration::from_secs(1);
const GROWTH: u32 = 3;

/// The time for each question of one round, and why a question stayed open.
#[derive(Clone, Debug)]
pub(crate) struct Patience {
    pub slice: Option<Duration>,
    ran_out: bool,
    doubt: Doubt,
}

impl Patience {
    /// Waits for every answer, unless `sliced`.
    pub fn new(sliced: bool) -> Self {
        Self { slice: sliced.then_some(LEAST_SLICE), ran_out: false, doubt: Limit::Interrupted.into() }
    }

    /// Slices that suit questions like one that took `time`.
    pub fn after(time: Duration) -> Self {
        Self { slice: Some(LEAST_SLICE.max(time.saturating_mul(GROWTH))), ..Self::new(true) }
    }

    pub fn note(&mut self, doubt: impl Into<Doubt>) {
        self.doubt = doubt.into();
        self.ran_out |= self.doubt == Doubt::Limit(Limit::Time);
    }

    /// Begins a round with longer slices, if a question of this one ran out of time.
    pub fn renew(&mut self) -> bool {
        self.slice = self.slice.map(|slice| slice.saturating_mul(GROWTH));
        std::mem::take(&mut self.ran_out) && self.slice.is_some()
    }

    /// Why the last open question stayed so.
    pub fn doubt(&self) -> Doubt {
        self.doubt.clone()
    }
}
