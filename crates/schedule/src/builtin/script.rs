//! Everything that the solver has been told, kept so that it can begin again on a finer grid.

use strongline_smt::{Budget, Constant, Halt, Literal, SolverFault, Variable};

use super::NAME;
use super::cdcl::Outcome;
use super::encoder::{Encoder, Fault};
use super::grid::Grid;
use crate::{Constraint, Effort};

pub enum Statement {
    Require(Constraint),
    Push,
}

pub struct Script {
    statements: Vec<Statement>,
    /// How many statements the encoder has. The rest wait for the next check.
    encoded: usize,
    encoder: Encoder,
    /// Whether statements that the grid was chosen for may be gone.
    has_popped: bool,
    budget: Budget,
}

impl Script {
    pub fn new(budget: &Budget) -> Self {
        let encoder = Encoder::new(Grid::default(), budget);
        Self { statements: Vec::new(), encoded: 0, encoder, has_popped: false, budget: budget.clone() }
    }

    pub fn add(&mut self, statement: Statement) {
        self.statements.push(statement);
    }

    pub fn pop(&mut self) -> Result<(), Halt> {
        let push = self.statements.iter().rposition(|statement| matches!(statement, Statement::Push));
        let push = push.ok_or_else(|| Halt::Internal("pop without a push".to_owned()))?;
        self.statements.truncate(push);
        if self.encoded <= push {
            return Ok(());
        }
        (self.encoded, self.has_popped) = (push, true);
        self.encoder.pop().or_else(|fault| self.recover(fault))
    }

    /// Decides the statements. The places in a refutation are those of `assumptions`.
    pub fn solve(
        &mut self,
        assumptions: &[Literal],
        hints: &[(&Variable, &Constant)],
        effort: Effort,
    ) -> Result<Outcome, Halt> {
        loop {
            let outcome = self.encode().and_then(|()| {
                hints.iter().for_each(|(variable, value)| self.encoder.hint(variable, value));
                self.encoder.solve(assumptions, effort)
            });
            match outcome {
                Ok(outcome) => return Ok(outcome),
                Err(fault) => self.recover(fault)?,
            }
        }
    }

    /// Right after a solution was found: its values.
    pub fn values(&self, variables: &[Variable]) -> Vec<Constant> {
        self.encoder.values(variables)
    }

    fn encode(&mut self) -> Result<(), Fault> {
        for statement in &self.statements[self.encoded..] {
            match statement {
                Statement::Require(constraint) => self.encoder.post(constraint)?,
                Statement::Push => self.encoder.push(),
            }
        }
        self.encoded = self.statements.len();
        Ok(())
    }

    fn recover(&mut self, fault: Fault) -> Result<(), Halt> {
        let unsupported = |what: &str| Err(SolverFault::Unsupported(what.to_owned()).of(NAME));
        let grid = match fault {
            Fault::Regrid(grid) => grid,
            Fault::TooLarge if std::mem::take(&mut self.has_popped) => Grid::default(),
            Fault::TooLarge => return unsupported("numbers that need more than 58 bits over their common denominator"),
            Fault::Unsupported(what) => return unsupported(what),
            Fault::Limit(limit) => return Err(limit.into()),
        };
        (self.encoder, self.encoded) = (Encoder::new(grid, &self.budget), 0);
        Ok(self.budget.check()?)
    }
}
