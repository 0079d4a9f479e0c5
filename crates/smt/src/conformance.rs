//! The checks that every driver must pass. Call [`check`] from a test of your own driver.

mod arithmetic;
mod budgets;
mod incremental;
mod random;

use std::fmt;
use std::time::Duration;

use crate::threaded::any_at_work;
use crate::{Budget, Halt, Run, Solver};

/// One check that a driver did not pass.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// What was checked.
    pub check: &'static str,
    /// What went wrong.
    pub cause: String,
}

/// Every check that a driver did not pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failures(pub Vec<Failure>);

impl fmt::Display for Failures {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|failure| writeln!(out, "{}: {}", failure.check, failure.cause))
    }
}

impl std::error::Error for Failures {}

type Outcome = Result<(), Box<dyn std::error::Error>>;
type Check = fn(&Run) -> Outcome;

const CHECKS: &[(&str, Check)] = &[
    ("trivial formulas", arithmetic::trivial_formulas),
    ("exact numbers", arithmetic::exact_numbers),
    ("strict bounds", arithmetic::strict_bounds),
    ("whole numbers", arithmetic::whole_numbers),
    ("awkward names", arithmetic::awkward_names),
    ("shared terms", arithmetic::shared_terms),
    ("quantifiers", arithmetic::quantifiers),
    ("scopes", incremental::scopes),
    ("assumptions and cores", incremental::assumptions_and_cores),
    ("many assertions", incremental::many_assertions),
    ("independent backends", incremental::independent_backends),
    ("random formulas", random::against_enumeration),
    ("deadline", budgets::deadline),
    ("cancellation", budgets::cancellation),
];

/// Runs every check on `solver`, which takes a few seconds. It may refuse quantifiers with
/// [`SolverFault::Unsupported`](crate::SolverFault::Unsupported), and nothing else.
pub fn check(solver: &dyn Solver) -> Result<(), Failures> {
    let failure = |&(check, work): &(&'static str, Check)| {
        let run = Run::new(solver).with_budget(Budget::default().within(Duration::from_secs(120)));
        work(&run).err().map(|cause| Failure { check, cause: cause.to_string() })
    };
    let failures: Vec<_> = CHECKS.iter().filter_map(failure).collect();
    if failures.is_empty() { Ok(()) } else { Err(Failures(failures)) }
}

/// Whether every thread of a [`Threaded`](crate::Threaded) backend in this process ends within ten seconds.
/// After [`check`], this shows that an abandoned search really stops.
pub fn solver_threads_end() -> bool {
    (0..1000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        !any_at_work()
    })
}

fn require(condition: bool, complaint: &str) -> Outcome {
    if condition { Ok(()) } else { Err(complaint.into()) }
}

/// A session checks each model itself, so only the answer is left to compare.
fn expect<T>(satisfiable: bool, found: Result<Option<T>, Halt>, formula: &str) -> Outcome {
    let wrong = if satisfiable { "unsat" } else { "sat" };
    require(found?.is_some() == satisfiable, &format!("answered {wrong} for {formula}"))
}
