//! Keeps the constant `false` from a solver, so that an `unsat` of that solver's is always its own work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use strongline_smt::{Answer, Backend, Budget, Constant, Halt, Literal, Logic, Solver, Term, Variable};

/// A solver that is not asked while `false` is asserted. The screen answers in its place.
pub struct Screen<'a> {
    solver: &'a dyn Solver,
    has_answered_last: Arc<AtomicBool>,
}

impl<'a> Screen<'a> {
    pub fn new(solver: &'a dyn Solver) -> Self {
        Self { solver, has_answered_last: Arc::default() }
    }

    /// Whether the last answer came from the screen.
    pub fn has_answered_last(&self) -> bool {
        self.has_answered_last.load(Ordering::Relaxed)
    }
}

impl Solver for Screen<'_> {
    fn name(&self) -> &str {
        self.solver.name()
    }

    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt> {
        let (backend, has_answered_last) = (self.solver.start(logic, budget)?, self.has_answered_last.clone());
        Ok(Box::new(Screened { backend, depth: 0, false_from: None, has_answered_last }))
    }

    fn is_built_in(&self) -> bool {
        self.solver.is_built_in()
    }
}

struct Screened {
    backend: Box<dyn Backend>,
    /// How many scopes are open.
    depth: usize,
    /// The depth of the outermost scope that asserts `false`.
    false_from: Option<usize>,
    has_answered_last: Arc<AtomicBool>,
}

impl Backend for Screened {
    fn declare(&mut self, variable: &Variable) -> Result<(), Halt> {
        self.backend.declare(variable)
    }

    fn assert(&mut self, term: &Term) -> Result<(), Halt> {
        if !term.is_false() {
            return self.backend.assert(term);
        }
        self.false_from.get_or_insert(self.depth);
        Ok(())
    }

    fn push(&mut self) -> Result<(), Halt> {
        self.depth += 1;
        self.backend.push()
    }

    fn pop(&mut self) -> Result<(), Halt> {
        self.false_from.take_if(|depth| *depth == self.depth);
        self.depth -= 1;
        self.backend.pop()
    }

    fn check(&mut self, assumptions: &[Literal]) -> Result<Answer, Halt> {
        self.has_answered_last.store(self.false_from.is_some(), Ordering::Relaxed);
        if self.false_from.is_some() { Ok(Answer::Unsat) } else { self.backend.check(assumptions) }
    }

    fn values(&mut self, variables: &[Variable]) -> Result<Vec<Constant>, Halt> {
        self.backend.values(variables)
    }

    fn core(&mut self) -> Result<Vec<Literal>, Halt> {
        if self.false_from.is_some() { Ok(Vec::new()) } else { self.backend.core() }
    }
}
