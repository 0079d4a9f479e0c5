//! What takes over where the built-in solver refuses a problem.

use strongline_schedule::Rational;
use strongline_smt::{Run, Solver, SolverError, SolverFault};

use crate::Error;

/// Does `work`. If the built-in solver refuses it, `smt` is next, and where that is missing the slow rational solver.
pub fn with_fallback<T>(
    run: &Run,
    smt: Option<&dyn Solver>,
    mut work: impl FnMut(&Run) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut failure = match work(run) {
        Err(Error::Solver(error)) if is_refusal(&error) && run.solver.is_built_in() => error,
        result => return result,
    };
    tracing::warn!("{failure}, so another solver takes over");
    if let Some(solver) = smt {
        failure = match work(&Run { solver, ..run.clone() }) {
            Err(Error::Solver(SolverError { solver, fault: SolverFault::Missing(cause) })) => {
                SolverError { solver, fault: SolverFault::Missing(format!("{cause}. One is needed because {failure}")) }
            }
            result => return result,
        };
    }
    match work(&Run { solver: &Rational::default(), ..run.clone() }) {
        Err(Error::Solver(error)) if is_refusal(&error) => Err(Error::Solver(failure)),
        result => result,
    }
}

fn is_refusal(error: &SolverError) -> bool {
    matches!(error.fault, SolverFault::Unsupported(_))
}
