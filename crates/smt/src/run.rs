//! What every engine is handed: a solver, a budget, and somewhere to report.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use strongline_model::Proof;

use crate::{Budget, Solver};

/// The surroundings of one piece of work.
#[derive(Clone)]
pub struct Run<'a> {
    /// Starts backends.
    pub solver: &'a dyn Solver,
    /// When to stop.
    pub budget: Budget,
    /// Takes progress and statistics.
    pub monitor: Monitor,
}

impl<'a> Run<'a> {
    /// A run on `solver`, with no limit and no listener.
    pub fn new(solver: &'a dyn Solver) -> Self {
        Self { solver, budget: Budget::default(), monitor: Monitor::default() }
    }

    /// This run under another budget.
    pub fn with_budget(&self, budget: Budget) -> Self {
        Self { budget, ..self.clone() }
    }

    /// What the first decision under this run's monitor rests on.
    pub fn proof(&self) -> Proof {
        Proof::new(self.monitor.first_decider().unwrap_or("search"), self.solver.name())
    }
}

/// The time spent on one kind of work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Phase {
    /// How often it was entered.
    pub calls: u64,
    /// The time within it, summed over threads.
    pub time: Duration,
}

/// Where a run's time went.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Time by kind of work. One phase may run within another.
    pub phases: BTreeMap<String, Phase>,
    /// Sizes and tallies.
    pub counts: BTreeMap<String, u64>,
}

/// What the name of an engine follows in [`Statistics::counts`].
const DECIDED_BY: &str = "decided by: ";

impl Statistics {
    /// The engines that decided anything, in the order of their names.
    pub fn deciding_engines(&self) -> impl Iterator<Item = &str> {
        self.counts.keys().filter_map(|name| name.strip_prefix(DECIDED_BY))
    }
}

type Listener = dyn Fn(&str) + Send + Sync;

/// Passes on progress, and collects [`Statistics`]. Clones share both.
#[derive(Clone, Default)]
pub struct Monitor {
    listener: Option<Arc<Listener>>,
    statistics: Arc<Mutex<Statistics>>,
    first_decider: Arc<OnceLock<String>>,
}

impl Monitor {
    /// A monitor that hands each line of progress to `listener`.
    pub fn new(listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..Self::default() }
    }

    /// A monitor for one part of the work, whose lines of progress begin with `topic`. It shares the statistics.
    pub fn about(&self, topic: &str) -> Self {
        let prefixed = |listener: Arc<Listener>| -> Arc<Listener> {
            let topic = topic.to_owned();
            Arc::new(move |message| listener(&format!("{topic}: {message}")))
        };
        Self { listener: self.listener.clone().map(prefixed), ..self.clone() }
    }

    /// Says, in a few words, what the run is doing now.
    pub fn progress(&self, message: &str) {
        tracing::debug!("{message}");
        if let Some(listener) = &self.listener {
            listener(message);
        }
    }

    /// Does `work`, and books its time under `phase`.
    pub fn timed<T>(&self, phase: &str, work: impl FnOnce() -> T) -> T {
        let began = Instant::now();
        let result = work();
        let mut statistics = self.lock();
        let entry = statistics.phases.entry(phase.to_owned()).or_default();
        entry.calls += 1;
        entry.time += began.elapsed();
        result
    }

    /// Adds `amount` to the tally called `name`.
    pub fn count(&self, name: &str, amount: usize) {
        *self.lock().counts.entry(name.to_owned()).or_default() += amount as u64;
    }

    /// Notes that `engine` has decided a question.
    pub fn decided_by(&self, engine: &str) {
        self.count(&format!("{DECIDED_BY}{engine}"), 1);
        self.first_decider.get_or_init(|| engine.to_owned());
    }

    /// This monitor, with no [first decider](Self::first_decider) yet. It shares all else.
    pub fn for_new_question(&self) -> Self {
        Self { first_decider: Arc::default(), ..self.clone() }
    }

    /// The first engine to have decided anything under this monitor.
    pub fn first_decider(&self) -> Option<&str> {
        self.first_decider.get().map(String::as_str)
    }

    /// What has been collected so far.
    pub fn statistics(&self) -> Statistics {
        self.lock().clone()
    }

    fn lock(&self) -> MutexGuard<'_, Statistics> {
        self.statistics.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
