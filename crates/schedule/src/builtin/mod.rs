//! The built-in solver.
//!
//! A [`Script`] keeps what has been asserted. Its encoder puts times on a grid of whole numbers, and turns formulas
//! into the clauses, differences and sums that [`cdcl`] decides.

mod atoms;
mod cdcl;
mod encoder;
mod extent;
mod formulas;
mod globals;
mod grid;
mod native;
mod rational;
mod script;

use strongline_smt::{Answer, Backend, Budget, Constant, Halt, Literal, Logic, Solver, SolverFault, Term, Variable};

use crate::Effort;
use cdcl::Outcome;
pub(crate) use native::Native;
pub use rational::Rational;
use script::{Script, Statement};

const NAME: &str = "built-in";

/// The solver that needs nothing installed.
///
/// It decides Boolean formulas over differences of real variables, and over sums of bounded whole numbers, exactly.
/// For anything else, and for numbers beyond 58 bits, it fails with [`SolverFault::Unsupported`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct BuiltIn;

impl BuiltIn {
    /// The solver. It holds nothing, and needs no set-up.
    pub const fn new() -> Self {
        Self
    }
}

impl Solver for BuiltIn {
    fn name(&self) -> &str {
        NAME
    }

    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt> {
        if logic.quantifiers {
            return Err(SolverFault::Unsupported("quantifiers".to_owned()).of(NAME));
        }
        Ok(Box::new(BuiltInBackend { script: Script::new(budget), core: Vec::new() }))
    }

    fn is_built_in(&self) -> bool {
        true
    }
}

struct BuiltInBackend {
    script: Script,
    core: Vec<Literal>,
}

impl Backend for BuiltInBackend {
    /// The encoder makes a variable when it first meets it.
    fn declare(&mut self, _: &Variable) -> Result<(), Halt> {
        Ok(())
    }

    fn assert(&mut self, term: &Term) -> Result<(), Halt> {
        self.script.add(Statement::Require(term.clone().into()));
        Ok(())
    }

    fn push(&mut self) -> Result<(), Halt> {
        self.script.add(Statement::Push);
        Ok(())
    }

    fn pop(&mut self) -> Result<(), Halt> {
        self.script.pop()
    }

    fn check(&mut self, assumptions: &[Literal]) -> Result<Answer, Halt> {
        let places = match self.script.solve(assumptions, &[], Effort::UNLIMITED)? {
            Outcome::Satisfied => return Ok(Answer::Sat),
            Outcome::Refuted(places) => places,
            Outcome::OutOfConflicts => unreachable!("there was no limit on conflicts"),
        };
        self.core = places.into_iter().map(|place| assumptions[place].clone()).collect();
        Ok(Answer::Unsat)
    }

    fn values(&mut self, variables: &[Variable]) -> Result<Vec<Constant>, Halt> {
        Ok(self.script.values(variables))
    }

    fn core(&mut self) -> Result<Vec<Literal>, Halt> {
        Ok(self.core.clone())
    }
}
