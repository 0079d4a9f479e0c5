//! Notes which solvers owe an answer, so that a time-out can name the one that hangs.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use strongline::smt::{Answer, Backend, Constant, Literal, Logic, Term, Variable};
use strongline::{Budget, Halt, Solver};

/// The solvers of a run.
#[derive(Default)]
pub(super) struct Attendance(Mutex<Vec<Arc<OpenCalls>>>);

impl Attendance {
    /// `solver`, with its calls counted. `budget` is that of the whole run.
    pub(super) fn watch(&self, solver: Box<dyn Solver>, budget: &Budget) -> Box<dyn Solver> {
        let calls = Arc::new(OpenCalls { solver: solver.name().to_owned(), count: 0.into(), budget: budget.clone() });
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(calls.clone());
        Box::new(Watched { inner: solver, calls })
    }

    /// A solver that was within a call when the run's budget ended.
    pub(super) fn silent_solver(&self) -> Option<String> {
        let solvers = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        solvers.iter().find(|calls| calls.count.load(Ordering::Relaxed) > 0).map(|calls| calls.solver.clone())
    }
}

struct OpenCalls {
    solver: String,
    count: AtomicUsize,
    budget: Budget,
}

impl OpenCalls {
    fn during<T>(&self, call: impl FnOnce() -> Result<T, Halt>) -> Result<T, Halt> {
        self.count.fetch_add(1, Ordering::Relaxed);
        let result = call();
        if result.is_ok() || self.budget.check().is_ok() {
            self.count.fetch_sub(1, Ordering::Relaxed);
        }
        result
    }
}

struct Watched<T> {
    inner: T,
    calls: Arc<OpenCalls>,
}

impl Solver for Watched<Box<dyn Solver>> {
    fn name(&self) -> &str {
        self.inner.name()
    }

    fn take_probes(&self) -> Vec<String> {
        self.inner.take_probes()
    }

    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt> {
        let inner = self.calls.during(|| self.inner.start(logic, budget))?;
        Ok(Box::new(Watched { inner, calls: self.calls.clone() }))
    }
}

impl Backend for Watched<Box<dyn Backend>> {
    fn declare(&mut self, variable: &Variable) -> Result<(), Halt> {
        self.calls.during(|| self.inner.declare(variable))
    }

    fn assert(&mut self, term: &Term) -> Result<(), Halt> {
        self.calls.during(|| self.inner.assert(term))
    }

    fn push(&mut self) -> Result<(), Halt> {
        self.calls.during(|| self.inner.push())
    }

    fn pop(&mut self) -> Result<(), Halt> {
        self.calls.during(|| self.inner.pop())
    }

    fn check(&mut self, assumptions: &[Literal]) -> Result<Answer, Halt> {
        self.calls.during(|| self.inner.check(assumptions))
    }

    fn values(&mut self, variables: &[Variable]) -> Result<Vec<Constant>, Halt> {
        self.calls.during(|| self.inner.values(variables))
    }

    fn core(&mut self) -> Result<Vec<Literal>, Halt> {
        self.calls.during(|| self.inner.core())
    }
}
