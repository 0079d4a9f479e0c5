//! What a running command is handed.

use std::sync::{Mutex, PoisonError};

use strongline::{Budget, Limit, Monitor, Planner, Solver};

use super::attendance::Attendance;
use super::console::Console;
use crate::ending::Reply;
use crate::options::AnySmtSolver;

type Fallback = Box<dyn FnOnce(&Limit) -> Reply + Send>;

/// The surroundings of a command, shared with its watchdog.
pub struct Context {
    /// Ends at the time limit, at the memory limit, and on Ctrl-C.
    pub budget: Budget,
    pub monitor: Monitor,
    pub console: Console,
    attendance: Attendance,
    fallback: Mutex<Option<Fallback>>,
}

impl Context {
    pub(super) fn new(budget: Budget, console: Console) -> Self {
        let listener = console.clone();
        let monitor = Monitor::new(move |message| listener.set_progress(message));
        Self { budget, monitor, console, attendance: Attendance::default(), fallback: Mutex::default() }
    }

    /// Sets the reply to give if the command ends at a limit, or does not return in time after one.
    /// A command may set it again whenever it knows more. It must be quick to make.
    pub fn if_stopped(&self, reply: impl FnOnce(&Limit) -> Reply + Send + 'static) {
        *self.fallback.lock().unwrap_or_else(PoisonError::into_inner) = Some(Box::new(reply));
    }

    /// The library's front door, under this run's limits. With no `solver`, an SMT solver backs up the built-in one.
    pub fn planner<'a>(&self, solver: Option<&'a dyn Solver>) -> Planner<'a> {
        let planner = solver.map_or_else(|| Planner::default().fall_back_on(&AnySmtSolver), Planner::new);
        planner.budget(self.budget.clone()).monitor(self.monitor.clone())
    }

    /// `solver`, such that a time-out names it if it is what the run is waiting for.
    pub fn watch(&self, solver: Box<dyn Solver>) -> Box<dyn Solver> {
        if solver.is_built_in() { solver } else { self.attendance.watch(solver, &self.budget) }
    }

    /// `limit`, with the solver's name where it belongs.
    pub(super) fn explain(&self, limit: Limit) -> Limit {
        match (&limit, self.attendance.silent_solver()) {
            (Limit::Time, Some(solver)) => Limit::TimeInSolver { solver },
            _ => limit,
        }
    }

    pub(super) fn fallback(&self, limit: &Limit) -> Option<Reply> {
        let reply = self.fallback.lock().unwrap_or_else(PoisonError::into_inner).take()?;
        Some(reply(limit))
    }
}
