//! Deadlines and cancellation.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use strongline_model::Limit;

/// Stops a run from another thread. Clones share one switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<OnceLock<Limit>>);

impl Cancellation {
    /// Interrupts the run.
    pub fn cancel(&self) {
        self.cancel_with(Limit::Interrupted);
    }

    /// Stops the run, which reports `limit` as the reason. The first reason given stands.
    pub fn cancel_with(&self, limit: Limit) {
        self.0.get_or_init(|| limit);
    }
}

/// When work must stop. The default never does.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    cancellations: Vec<Cancellation>,
}

impl Budget {
    /// This budget, ending no later than `deadline`.
    pub fn until(mut self, deadline: Instant) -> Self {
        self.deadline = Some(self.deadline.map_or(deadline, |own| own.min(deadline)));
        self
    }

    /// This budget, ending no later than `time` from now.
    pub fn within(self, time: Duration) -> Self {
        match Instant::now().checked_add(time) {
            Some(deadline) => self.until(deadline),
            None => self,
        }
    }

    /// This budget, ending also when `cancellation` is used.
    pub fn cancelled_by(mut self, cancellation: &Cancellation) -> Self {
        self.cancellations.push(cancellation.clone());
        self
    }

    /// The time left, if there is a deadline.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Fails with the reason once work must stop. Cheap enough for inner loops.
    pub fn check(&self) -> Result<(), Limit> {
        if let Some(limit) = self.cancellations.iter().find_map(|cancellation| cancellation.0.get()) {
            return Err(limit.clone());
        }
        if self.remaining() == Some(Duration::ZERO) { Err(Limit::Time) } else { Ok(()) }
    }
}
