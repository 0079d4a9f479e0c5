//! The common suite, through each adapter.

use std::path::PathBuf;

use strongline_adapters::{EasySmt, Rsmt2};
use strongline_process::{ProcessSolver, Profile};
use strongline_smt::{Logic, Run, Session, Solver, conformance};

/// Ends the checks that the suite abandons, which an adapter cannot do.
const SOLVER_LIMIT: &str = "-t:8000";

fn z3() -> PathBuf {
    ProcessSolver::find(Profile::Z3).unwrap().program().to_owned()
}

fn easy(program: PathBuf) -> EasySmt {
    EasySmt::new("z3", move |_| {
        easy_smt::ContextBuilder::new().solver(&program).solver_args(["-in", SOLVER_LIMIT]).build()
    })
}

fn rsmt(program: PathBuf) -> Rsmt2 {
    Rsmt2::new("z3", move |_| {
        let mut configuration = rsmt2::SmtConf::z3(program.to_string_lossy());
        configuration.option(SOLVER_LIMIT);
        configuration.spawn(())
    })
}

#[test]
fn easy_smt_conforms() {
    conformance::check(&easy(z3())).unwrap();
}

#[test]
fn rsmt2_conforms() {
    conformance::check(&rsmt(z3())).unwrap();
}

#[test]
fn a_missing_program_is_an_error_that_names_the_solver() {
    let missing = PathBuf::from("/no/such/solver");
    for solver in [&easy(missing.clone()) as &dyn Solver, &rsmt(missing)] {
        let outcome = Session::start(&Run::new(solver), Logic::default()).and_then(|mut session| session.solve(&[]));
        assert!(outcome.unwrap_err().to_string().starts_with("z3 could not be started: "));
    }
}
