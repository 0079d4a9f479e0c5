//! Differences with numbers of any size, by the lazy approach to SMT (de Moura, Rueß and Sorea, 2002).
//!
//! The built-in solver gets a flag for each difference, with its bound rounded outwards. That only weakens the formula,
//! so a refutation stands. The differences that a solution relies on are then solved exactly. If they have a cycle that
//! no times can meet, the solver is told so, and asked again.

mod abstraction;
mod network;

use strongline_smt::{
    Answer, Assignment, Backend, Budget, Constant, Halt, Literal, Logic, Solver, SolverFault, Sort, Term, Variable,
};

use abstraction::Abstraction;

const NAME: &str = "built-in rational";

/// Decides what [`BuiltIn`](super::BuiltIn) does, with times of any size and precision. It is much slower.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Rational;

impl Solver for Rational {
    fn name(&self) -> &str {
        NAME
    }

    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt> {
        if logic.quantifiers {
            return Err(SolverFault::Unsupported("quantifiers".to_owned()).of(NAME));
        }
        Ok(Box::new(RationalBackend {
            assertions: Vec::new(),
            scopes: Vec::new(),
            abstraction: Abstraction::new(budget),
            solution: Assignment::default(),
            core: Vec::new(),
            budget: budget.clone(),
        }))
    }
}

struct RationalBackend {
    assertions: Vec<Term>,
    /// How many assertions there were when each scope was opened.
    scopes: Vec<usize>,
    /// Of the first assertions. The rest wait for the next check.
    abstraction: Abstraction,
    solution: Assignment,
    core: Vec<Literal>,
    budget: Budget,
}

impl Backend for RationalBackend {
    fn declare(&mut self, _: &Variable) -> Result<(), Halt> {
        Ok(())
    }

    fn assert(&mut self, term: &Term) -> Result<(), Halt> {
        self.assertions.push(term.clone());
        Ok(())
    }

    fn push(&mut self) -> Result<(), Halt> {
        self.scopes.push(self.assertions.len());
        Ok(())
    }

    fn pop(&mut self) -> Result<(), Halt> {
        let kept = self.scopes.pop().ok_or_else(|| Halt::Internal("pop without a push".to_owned()))?;
        self.assertions.truncate(kept);
        if self.abstraction.assertion_count() > kept {
            self.abstraction = Abstraction::new(&self.budget);
        }
        Ok(())
    }

    fn check(&mut self, assumptions: &[Literal]) -> Result<Answer, Halt> {
        for term in &self.assertions[self.abstraction.assertion_count()..] {
            self.abstraction.assert(term)?;
        }
        loop {
            let candidate = match self.abstraction.solve(assumptions)? {
                Ok(candidate) => candidate,
                Err(core) => {
                    self.core = core;
                    return Ok(Answer::Unsat);
                }
            };
            match network::solve(&candidate.bounds, &self.budget)? {
                Ok(times) => {
                    self.solution = candidate.others;
                    times.into_iter().for_each(|(variable, time)| self.solution.set(variable, Constant::Number(time)));
                    return Ok(Answer::Sat);
                }
                Err(cycle) => self.abstraction.forbid(cycle.into_iter().map(|place| &candidate.bounds[place])),
            }
        }
    }

    /// A variable that nothing relies on is false or 0.
    fn values(&mut self, variables: &[Variable]) -> Result<Vec<Constant>, Halt> {
        let value = |variable: &Variable| match (self.solution.get(variable), variable.sort()) {
            (Some(value), _) => value.clone(),
            (None, Sort::Boolean) => Constant::Boolean(false),
            (None, _) => Constant::Number(0.into()),
        };
        Ok(variables.iter().map(value).collect())
    }

    fn core(&mut self) -> Result<Vec<Literal>, Halt> {
        Ok(self.core.clone())
    }
}
