//! The backend. The `z3` crate keeps one context for each thread, so each backend gets a thread.

use std::collections::HashMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use strongline_smt::{
    Answer, Backend, Budget, Constant, Halt, Literal, Logic, Solver, SolverFault, Term, Threaded, Variable,
};
use z3::ast::Bool;
use z3::{Params, SatResult};

use crate::translation::{Translation, value};

const NAME: &str = "z3";
/// How often the budget is looked at while Z3 works.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// The Z3 library that this program is linked with.
#[derive(Clone, Copy, Debug, Default)]
pub struct EmbeddedZ3;

impl EmbeddedZ3 {
    /// The library's version, such as `5.5.0`.
    pub fn version(&self) -> String {
        let full = z3::full_version();
        let number = full.split_whitespace().find(|word| word.contains('.')).unwrap_or(full);
        number.split('.').take(3).collect::<Vec<_>>().join(".")
    }
}

impl Solver for EmbeddedZ3 {
    fn name(&self) -> &str {
        NAME
    }

    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt> {
        Threaded::start(NAME, budget, move |budget| Ok(Driver::new(logic, budget)))
    }
}

struct Driver {
    solver: z3::Solver,
    translation: Translation,
    budget: Budget,
    assumed: Vec<(Bool, Literal)>,
}

impl Driver {
    fn new(logic: Logic, budget: &Budget) -> Self {
        let solver = z3::Solver::new_for_logic(logic.name()).unwrap_or_default();
        let mut parameters = Params::new();
        // Ctrl-C belongs to the program, and Z3 would take it over during each check.
        parameters.set_bool("ctrl_c", false);
        if logic.quantifiers {
            // After a push, Z3 would keep to an engine that cannot decide quantifiers.
            parameters.set_u32("solver2_timeout", 1);
            parameters.set_u32("solver2_unknown", 2);
        }
        solver.set_params(&parameters);
        Self { solver, translation: Translation::default(), budget: budget.clone(), assumed: Vec::new() }
    }

    /// Does `work`, interrupting Z3 if the budget ends. The result is then unreliable, so it is dropped.
    fn watched<T>(&self, work: impl FnOnce() -> T) -> Result<T, Halt> {
        let (handle, budget) = (self.solver.get_context().handle(), &self.budget);
        let result = thread::scope(|scope| {
            let (_working, finished) = mpsc::channel::<()>();
            let watch = move || {
                while finished.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    if budget.check().is_err() {
                        handle.interrupt();
                    }
                }
            };
            thread::Builder::new().spawn_scoped(scope, watch).map(|_| work())
        });
        budget.check()?;
        result.map_err(|error| SolverFault::Missing(error.to_string()).of(NAME))
    }
}

impl Backend for Driver {
    fn declare(&mut self, _: &Variable) -> Result<(), Halt> {
        // Z3 knows a constant from its first use.
        Ok(())
    }

    fn assert(&mut self, term: &Term) -> Result<(), Halt> {
        self.solver.assert(self.translation.term(term)?);
        Ok(())
    }

    fn push(&mut self) -> Result<(), Halt> {
        self.translation.push();
        // A push makes Z3 take in the assertions so far, which can be slow.
        self.watched(|| self.solver.push())
    }

    fn pop(&mut self) -> Result<(), Halt> {
        self.translation.pop();
        self.solver.pop(1);
        Ok(())
    }

    fn check(&mut self, assumptions: &[Literal]) -> Result<Answer, Halt> {
        let translate = |literal| self.translation.term(&Term::from(literal));
        let assumed: Vec<Bool> = assumptions.iter().map(translate).collect::<Result<_, _>>()?;
        let result = self.watched(|| self.solver.check_assumptions(&assumed))?;
        self.assumed = assumed.into_iter().zip(assumptions.iter().cloned()).collect();
        match result {
            SatResult::Sat => Ok(Answer::Sat),
            SatResult::Unsat => Ok(Answer::Unsat),
            SatResult::Unknown => Err(Halt::gave_up(NAME, self.solver.get_reason_unknown().as_deref())),
        }
    }

    fn values(&mut self, variables: &[Variable]) -> Result<Vec<Constant>, Halt> {
        let model = self.solver.get_model().ok_or_else(|| SolverFault::Reported("no model".to_owned()).of(NAME))?;
        let read = |variable| value(&model, &self.translation.variable(variable)).map_err(|fault| fault.of(NAME));
        variables.iter().map(read).collect()
    }

    fn core(&mut self) -> Result<Vec<Literal>, Halt> {
        let literals: HashMap<&Bool, &Literal> = self.assumed.iter().map(|(own, literal)| (own, literal)).collect();
        let literal = |member: &Bool| match literals.get(member) {
            Some(&literal) => Ok(literal.clone()),
            None => Err(SolverFault::Garbled(format!("{member} is in the core, but was not assumed")).of(NAME)),
        };
        self.solver.get_unsat_core().iter().map(literal).collect()
    }
}
