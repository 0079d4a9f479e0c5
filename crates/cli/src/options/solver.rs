//! Which solver runs.

use std::fmt;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use strongline::smt::{Backend, Logic};
use strongline::solvers::{BuiltIn, ProcessSolver, Profile};
use strongline::{Budget, Halt, Solver, SolverFault};

use crate::ending::Failure;

/// Where an SMT solver is needed and none is named, the first of these that is found. They are in order of speed.
pub const PREFERENCE: [SolverName; 4] = [SolverName::Yices, SolverName::Z3, SolverName::Cvc5, SolverName::Mathsat];

/// A well-known solver. A bare name means the embedded one where this build has it, and else the executable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum SolverName {
    BuiltIn,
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
    /// How its executable is run, if it has one.
    pub fn profile(self) -> Option<Profile> {
        match self {
            Self::Z3 | Self::Z3Pipe => Some(Profile::Z3),
            Self::Cvc5 | Self::Cvc5Pipe => Some(Profile::Cvc5),
            Self::Yices => Some(Profile::Yices),
            Self::Mathsat => Some(Profile::MathSat),
            Self::BuiltIn | Self::Z3Embedded | Self::Cvc5Embedded => None,
        }
    }

    /// The solver within this executable, if it is built in and this name allows it.
    pub fn embedded(self) -> Option<Box<dyn Solver>> {
        match self {
            Self::BuiltIn => Some(Box::new(BuiltIn::new())),
            #[cfg(feature = "z3")]
            Self::Z3 | Self::Z3Embedded => Some(Box::new(strongline::solvers::EmbeddedZ3)),
            #[cfg(feature = "cvc5")]
            Self::Cvc5 | Self::Cvc5Embedded => Some(Box::new(strongline::solvers::EmbeddedCvc5)),
            _ => None,
        }
    }

    pub fn open(self) -> Result<Box<dyn Solver>, Halt> {
        match (self.embedded(), self.profile()) {
            (Some(solver), _) => Ok(solver),
            (None, Some(profile)) => Ok(Box::new(ProcessSolver::find(profile)?)),
            (None, None) => {
                let name = self.to_string().replace("-embedded", "");
                let cause =
                    format!("this build does not embed it; build with the `{name}` feature, or use `{name}-pipe`");
                Err(SolverFault::Missing(cause).of(&name))
            }
        }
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
    /// The solver; z3 and cvc5 are embedded where this build has them [default: built-in]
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
    /// The solver that the flags name, if they name any.
    pub fn named(&self) -> Result<Option<Box<dyn Solver>>, Failure> {
        Ok(Some(match (self.solver, &self.solver_path, &self.solver_command) {
            (_, _, Some(solver)) => Box::new(solver.clone()),
            (Some(name), Some(path), _) => {
                let refusal =
                    || Failure::Usage(format!("{name} has no executable, so --solver-path does not go with it"));
                Box::new(ProcessSolver::at(name.profile().ok_or_else(refusal)?, path))
            }
            (Some(name), None, _) => name.open()?,
            (None, ..) => return Ok(None),
        }))
    }
}

/// The first SMT solver found that `suits`, or else the first one found.
pub fn first_found(suits: impl Fn(Profile) -> bool) -> Option<Box<dyn Solver>> {
    let (suited, others): (Vec<_>, Vec<_>) =
        PREFERENCE.into_iter().partition(|name| name.profile().is_some_and(&suits));
    suited.into_iter().chain(others).find_map(|name| name.open().ok())
}

/// Whichever SMT solver is found, once one is needed.
pub struct AnySmtSolver;

impl Solver for AnySmtSolver {
    fn name(&self) -> &str {
        "an SMT solver"
    }

    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt> {
        let missing = || SolverFault::Missing(format!("none was found; {}", Profile::Z3.remedy())).of(self.name());
        first_found(|profile| profile.takes_quantifiers() || !logic.quantifiers)
            .ok_or_else(missing)?
            .start(logic, budget)
    }
}
