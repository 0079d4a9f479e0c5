//! Runs the two engines, in turn or side by side.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use strongline_smt::{Cancellation, Halt, Run};

use crate::draft::Draft;
use crate::skeleton::{self, Conclusion};
use crate::task::Task;
use crate::{Options, rows};

/// Most problems are settled by then, and need no second solver.
const HEAD_START: Duration = Duration::from_millis(500);
/// Statements are read by recursion over their names.
const STACK_BYTES: usize = 256 << 20;

/// A strong plan, or `None` with a proof that there is none.
pub fn search(task: &Task, options: &Options, run: &Run) -> Result<Option<Draft>, Halt> {
    let exhaustive = |run: &Run| run.monitor.timed("rows", || rows::search(task, options.token_limit, run));
    let by_skeleton = |run: &Run| run.monitor.timed("skeleton", || skeleton::search(task, run));
    if !options.pruning {
        return exhaustive(run);
    }
    if options.jobs < 2 {
        return by_skeleton(run)?.or_else(|| exhaustive(run));
    }

    let settled = Cancellation::default();
    let run = &run.with_budget(run.budget.clone().cancelled_by(&settled));
    let (skeleton_running, skeleton_stopped) = mpsc::channel::<()>();
    thread::scope(|scope| {
        let settled = &settled;
        let second = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
            // Nothing is ever sent: this wakes on the time-out, or when the sender is dropped.
            let _ = skeleton_stopped.recv_timeout(HEAD_START);
            exhaustive(run).inspect(|_| settled.cancel())
        });
        let Ok(second) = second else { return by_skeleton(run)?.or_else(|| exhaustive(run)) };
        let first = by_skeleton(run);
        if !matches!(first, Ok(Conclusion::Undecided) | Err(Halt::Limit(_))) {
            settled.cancel();
        }
        drop(skeleton_running);
        let second = second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        match first {
            Ok(conclusion) => conclusion.or_else(|| second),
            Err(Halt::Limit(_)) if second.is_ok() => second,
            Err(halt) => Err(halt),
        }
    })
}
