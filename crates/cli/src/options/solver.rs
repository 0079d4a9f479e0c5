//! Which solver runs.

use std::fmt;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use strongline::solvers::{ProcessSolver, Profile};
use strongline::{Halt, Solver, SolverFault};

use crate::ending::Failure;

/// With no flag, the first of these that is found. They are in order of measured speed.
pub const PREFERENCE: [SolverName; 4] = [SolverName::Yices, SolverName::Z3, SolverName::Cvc5, SolverName::Mathsat];

/// A well-known solver. A bare name means the embedded one where this build has it, and else the executable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum SolverName {
    Z3,
    Cvc5,
    Yices,
    Mathsat,
    Z3Pipe,
    Z3Embedded,
    Cvc5Pipe,
    Cvc5Embedded,
}

impl SolverName {
    pub fn profile(self) -> Profile {
        match self {
            Self::Z3 | Self::Z3Pipe | Self::Z3Embedded => Profile::Z3,
            Self::Cvc5 | Self::Cvc5Pipe | Self::Cvc5Embedded => Profile::Cvc5,
            Self::Yices => Profile::Yices,
            Self::Mathsat => Profile::MathSat,
        }
    }

    /// The solver within this executable, if it is built in and this name allows it.
    pub fn embedded(self) -> Option<Box<dyn Solver>> {
        match self {
            #[cfg(feature = "z3")]
            Self::Z3 | Self::Z3Embedded => Some(Box::new(strongline::solvers::EmbeddedZ3)),
            #[cfg(feature = "cvc5")]
            Self::Cvc5 | Self::Cvc5Embedded => Some(Box::new(strongline::solvers::EmbeddedCvc5)),
            _ => None,
        }
    }

    pub fn open(self) -> Result<Box<dyn Solver>, Halt> {
        match self.embedded() {
            Some(solver) => Ok(solver),
            None if self.must_be_embedded() => {
                let name = self.profile().name();
                let cause =
                    format!("this build does not embed it; build with the `{name}` feature, or use `{name}-pipe`");
                Err(SolverFault::Missing(cause).of(name))
            }
            None => Ok(Box::new(ProcessSolver::find(self.profile())?)),
        }
    }

    fn must_be_embedded(self) -> bool {
        matches!(self, Self::Z3Embedded | Self::Cvc5Embedded)
    }
}

impl fmt::Display for SolverName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| out.pad(value.get_name()))
    }
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Solver")]
pub struct SolverOptions {
    /// The SMT solver; z3 and cvc5 are embedded where this build has them [default: see `strongline solvers`]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    solver: Option<SolverName>,
    /// The executable of --solver
    #[arg(long, value_name = "FILE", requires = "solver")]
    solver_path: Option<PathBuf>,
    /// Any other solver that reads SMT-LIB 2 on its standard input
    #[arg(long, value_name = "PROGRAM ARGS", value_parser = ProcessSolver::command_line, conflicts_with_all = ["solver", "solver_path"])]
    solver_command: Option<ProcessSolver>,
}

impl SolverOptions {
    /// The solver that the flags name, or else the first one found that `suits`, or else the first one found.
    pub fn open(&self, suits: impl Fn(Profile) -> bool) -> Result<Box<dyn Solver>, Failure> {
        match (self.solver, &self.solver_path, &self.solver_command) {
            (_, _, Some(solver)) => Ok(Box::new(solver.clone())),
            (Some(name), Some(_), _) if name.must_be_embedded() => {
                Err(Failure::Usage(format!("{name} has no executable, so --solver-path does not go with it")))
            }
            (Some(name), Some(path), _) => Ok(Box::new(ProcessSolver::at(name.profile(), path))),
            (Some(name), None, _) => Ok(name.open()?),
            (None, ..) => {
                let (suited, others): (Vec<_>, Vec<_>) = PREFERENCE.into_iter().partition(|name| suits(name.profile()));
                suited.into_iter().chain(others).find_map(|name| name.open().ok()).ok_or_else(no_solver)
            }
        }
    }
}

pub fn no_solver() -> Failure {
    Failure::Fault(format!("no SMT solver was found; {}", Profile::Z3.remedy()))
}
