//! A check that would run for hours must end with its budget.

use std::thread;
use std::time::{Duration, Instant};

use strongline_model::Limit;

use super::{Outcome, require};
use crate::{Cancellation, Halt, Logic, Run, Session, Term};

const ALLOWED: Duration = Duration::from_millis(400);
/// Far more than a driver needs, so that a busy machine does not fail it.
const GRACE: Duration = Duration::from_secs(5);

pub(super) fn deadline(run: &Run) -> Outcome {
    ends_with(&run.with_budget(run.budget.clone().within(ALLOWED)), Limit::Time)
}

pub(super) fn cancellation(run: &Run) -> Outcome {
    let cancellation = Cancellation::default();
    let run = run.with_budget(run.budget.clone().cancelled_by(&cancellation));
    thread::scope(|scope| {
        scope.spawn(|| {
            thread::sleep(ALLOWED);
            cancellation.cancel();
        });
        ends_with(&run, Limit::Interrupted)
    })
}

fn ends_with(run: &Run, limit: Limit) -> Outcome {
    let began = Instant::now();
    match crowded_schedule(run) {
        Err(Halt::Limit(reached)) if reached == limit => require(began.elapsed() < ALLOWED + GRACE, "it stopped late"),
        Err(halt) => Err(format!("expected \"{limit}\", but got \"{halt}\"").into()),
        Ok(()) => Err("it answered a formula that is out of any solver's reach".into()),
    }
}

/// Tasks that just fail to fit on one machine. A solver refutes each order on its own.
fn crowded_schedule(run: &Run) -> Result<(), Halt> {
    const TASKS: i64 = 24;
    let mut session = Session::start(run, Logic::default())?;
    let starts: Vec<_> = (0..TASKS).map(|_| session.real("start")).collect();
    for (place, start) in starts.iter().enumerate() {
        session.assert(start.at_least(0) & start.below(TASKS - 1));
        session.assert(Term::all(
            starts[..place].iter().map(|other| start.at_least(other + 1) | other.at_least(start + 1)),
        ));
    }
    session.solve(&[]).map(drop)
}
