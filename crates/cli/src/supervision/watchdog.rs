//! Keeps a command to its limits, whatever it is doing.

use std::io;
use std::process;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use strongline::{Budget, Cancellation, Limit};
use strongline_compare::Memory;

use super::console::Console;
use super::context::Context;
use crate::ending::{Exit, Failure, Reply};
use crate::options::LimitOptions;

/// How often limits are looked at.
const TICK: Duration = Duration::from_millis(10);
/// How long a command has, after a limit or Ctrl-C, to return what it has found.
const GRACE: Duration = Duration::from_millis(400);
/// The same past the memory limit, where waiting costs more memory.
const MEMORY_GRACE: Duration = Duration::from_millis(100);
/// How long a run goes on before progress is shown.
const QUIET: Duration = Duration::from_millis(500);

/// Warns if a limit on memory would do nothing here.
pub fn check_memory_limit(console: &Console) {
    if Memory::of_process_tree(process::id()).is_none() {
        console.warn("--memory cannot be enforced: this system shows a process's memory neither in /proc nor by `ps`");
    }
}

pub(super) struct Watchdog {
    began: Instant,
    limits: LimitOptions,
    cancellation: Cancellation,
    interrupted: Arc<AtomicBool>,
    released: Arc<AtomicBool>,
}

impl Watchdog {
    /// Starts the clock, and takes over the signals.
    pub(super) fn start(limits: LimitOptions) -> io::Result<Self> {
        let (interrupted, released) = (Arc::<AtomicBool>::default(), Arc::<AtomicBool>::default());
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_conditional_shutdown(signal, Exit::Unknown as i32, released.clone())?;
            signal_hook::flag::register(signal, interrupted.clone())?;
        }
        // A file that outgrows its quota then fails to be written, where it would end the process.
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        let watchdog =
            Self { began: Instant::now(), limits, cancellation: Cancellation::default(), interrupted, released };
        watchdog.look();
        Ok(watchdog)
    }

    pub(super) fn budget(&self) -> Budget {
        let budget = Budget::default().cancelled_by(&self.cancellation);
        match self.limits.timeout.and_then(|timeout| self.began.checked_add(timeout)) {
            Some(deadline) => budget.until(deadline),
            None => budget,
        }
    }

    /// What the command sends, or the limit that it did not heed.
    pub(super) fn wait(&self, command: &Receiver<Result<Reply, Failure>>, context: &Context) -> Result<Reply, Failure> {
        let limit = loop {
            match command.recv_timeout(TICK) {
                // Ctrl-C reaches the solver too, whose death is then not its fault.
                Ok(Err(Failure::Fault(_))) if self.interrupted.load(Ordering::Relaxed) => break Limit::Interrupted,
                Ok(ending) => return ending,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Failure::Fault("internal check failed: the command panicked".to_owned()));
                }
                Err(RecvTimeoutError::Timeout) => self.look(),
            }
            if let Err(limit) = context.budget.check() {
                break limit;
            }
            if self.began.elapsed() > QUIET {
                context.console.draw_progress();
            }
        };
        match command.recv_timeout(if limit == Limit::Memory { MEMORY_GRACE } else { GRACE }) {
            Ok(Err(Failure::Fault(_))) if limit == Limit::Interrupted => Err(limit.into()),
            Ok(ending) => ending,
            Err(_) => Err(limit.into()),
        }
    }

    /// From now on, Ctrl-C ends the process on the spot.
    pub(super) fn release(&self) {
        self.released.store(true, Ordering::Relaxed);
    }

    fn look(&self) {
        if self.interrupted.load(Ordering::Relaxed) {
            self.cancellation.cancel();
        }
        let is_past = |limit| Memory::of_process_tree(process::id()).is_some_and(|memory| memory.resident > limit);
        if self.limits.memory.is_some_and(is_past) {
            self.cancellation.cancel_with(Limit::Memory);
        }
    }
}
