//! Deadlines, cancellation, and the counting of work.

use std::fmt;
use std::panic::RefUnwindSafe;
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
    meter: Option<WorkMeter>,
}

#[derive(Clone)]
struct WorkMeter(Arc<dyn Fn(u64) + Send + Sync + RefUnwindSafe>);

impl fmt::Debug for WorkMeter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("WorkMeter")
    }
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

    /// This budget, with its deadline put off until `time` from now if it would come sooner.
    pub fn lasting_at_least(mut self, time: Duration) -> Self {
        self.deadline = self.deadline.and_then(|deadline| Some(deadline.max(Instant::now().checked_add(time)?)));
        self
    }

    /// This budget, ending also when `cancellation` is used.
    pub fn cancelled_by(mut self, cancellation: &Cancellation) -> Self {
        self.cancellations.push(cancellation.clone());
        self
    }

    /// This budget, telling `meter` of all work that is [spent](Self::spend), in place of any meter set before.
    pub fn metered_by(self, meter: impl Fn(u64) + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self { meter: Some(WorkMeter(Arc::new(meter))), ..self }
    }

    /// Books `work`, and then [checks](Self::check). The call may block while other engines take their turns.
    ///
    /// Work is a count of steps, scaled so that one is about a microsecond. It must not come from a clock, or the
    /// turns would differ from run to run.
    pub fn spend(&self, work: u64) -> Result<(), Limit> {
        if let Some(WorkMeter(meter)) = &self.meter {
            meter(work);
        }
        self.check()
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
