//! Runs the engines side by side, until one of them decides.

use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use strongline_smt::{Cancellation, Halt, Run, SolverError, SolverFault, stack_bytes};

use crate::draft::Draft;
use crate::polish::polish;
use crate::skeleton::{self, Conclusion};
use crate::task::Task;
use crate::turns::{Call, Turns};
use crate::{Options, construct, rows};

/// Most problems are settled by then, and need no second thread.
const HEAD_START: Duration = Duration::from_millis(200);
/// Statements are read by recursion over their names.
const STACK_BYTES: usize = 64 << 20;

#[derive(Clone, Copy)]
enum Engine {
    Constructive { seed: u64 },
    Relaxation,
    Exhaustive,
}

impl Engine {
    fn name(self) -> &'static str {
        match self {
            Self::Constructive { .. } => "constructive search",
            Self::Relaxation => "relaxation",
            Self::Exhaustive => "exhaustive search",
        }
    }

    /// How many turns the others get for each of its own.
    fn stride(self) -> u64 {
        match self {
            Self::Constructive { seed: 0 } | Self::Relaxation => 1,
            Self::Exhaustive => 5,
            Self::Constructive { .. } => 8,
        }
    }

    fn search(self, task: &Task, options: &Options, run: &Run) -> Result<Conclusion, Halt> {
        run.monitor.timed(self.name(), || match self {
            Self::Constructive { seed } => Ok(match construct::search(task, seed, run)? {
                // The plan needs no assumption, but may leave them no outcome.
                Some(draft) if rows::has_outcome(task, &draft, run)? => Conclusion::Plan(draft),
                _ => Conclusion::Undecided,
            }),
            Self::Relaxation => skeleton::search(task, run),
            Self::Exhaustive => {
                Ok(rows::search(task, options.token_limit, run)?.map_or(Conclusion::NoPlan, Conclusion::Plan))
            }
        })
    }
}

/// A solver that the user names gets every question, so only the built-in one has the constructive search beside it.
fn engines(options: &Options, run: &Run) -> Vec<Engine> {
    if !options.pruning {
        return vec![Engine::Exhaustive];
    }
    let mut engines = vec![Engine::Relaxation, Engine::Exhaustive];
    if run.solver.is_built_in() {
        engines.insert(0, Engine::Constructive { seed: 0 });
        engines
            .extend((1..).take(options.jobs.saturating_sub(engines.len())).map(|seed| Engine::Constructive { seed }));
    }
    engines
}

/// A strong plan, or `None` with a proof that there is none.
pub fn search(task: &Task, options: &Options, run: &Run) -> Result<Option<Draft>, Halt> {
    let engines = engines(options, run);
    let turns = Arc::new(Turns::new(engines.iter().map(|engine| engine.stride())));
    let race = Race { task, options, run, turns, over: Cancellation::default(), endings: Mutex::default() };
    let began = Instant::now();
    thread::scope(|scope| {
        loop {
            let is_early = options.jobs > 1 && began.elapsed() < HEAD_START;
            if !is_early {
                race.turns.widen(options.jobs);
            }
            match race.turns.next_call(if is_early {
                HEAD_START.saturating_sub(began.elapsed())
            } else {
                Duration::MAX
            }) {
                Call::Start(seat) => {
                    let (race, engine) = (&race, engines[seat]);
                    let builder = thread::Builder::new().stack_size(stack_bytes(STACK_BYTES));
                    if let Err(cause) = builder.spawn_scoped(scope, move || race.run(seat, engine)) {
                        tracing::warn!("no thread for the {}: {cause}", engine.name());
                        race.end(engine, Err(strongline_model::Limit::Memory.into()));
                        race.turns.leave(seat);
                    }
                }
                Call::Idle => {}
                Call::Finish => break,
            }
        }
    });
    race.verdict()?.map(|draft| polish(task, draft, run)).transpose()
}

struct Race<'a> {
    task: &'a Task<'a>,
    options: &'a Options,
    run: &'a Run<'a>,
    turns: Arc<Turns>,
    over: Cancellation,
    /// In the order in which they came.
    endings: Mutex<Vec<(Engine, Result<Conclusion, Halt>)>>,
}

/// Gives up an engine's turn however it ends. After a panic, the race is over.
struct Leaving<'a>(&'a Race<'a>, usize);

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop();
        }
        self.0.turns.leave(self.1);
    }
}

impl Race<'_> {
    fn run(&self, seat: usize, engine: Engine) {
        let (_leaving, turns) = (Leaving(self, seat), self.turns.clone());
        let budget = self.run.budget.clone().cancelled_by(&self.over).metered_by(move |work| turns.spend(seat, work));
        self.end(engine, engine.search(self.task, self.options, &self.run.with_budget(budget)));
    }

    fn end(&self, engine: Engine, ending: Result<Conclusion, Halt>) {
        let is_final = self.is_final(&ending);
        self.endings.lock().unwrap_or_else(PoisonError::into_inner).push((engine, ending));
        if is_final || self.run.budget.check().is_err() {
            self.stop();
        }
    }

    /// Whether the other engines have nothing to add. They may do without what the built-in solver cannot.
    fn is_final(&self, ending: &Result<Conclusion, Halt>) -> bool {
        match ending {
            Ok(Conclusion::Undecided) | Err(Halt::Limit(_)) => false,
            Err(Halt::Solver(SolverError { fault: SolverFault::Unsupported(_), .. })) => !self.run.solver.is_built_in(),
            Ok(_) | Err(_) => true,
        }
    }

    fn stop(&self) {
        self.over.cancel();
        self.turns.close();
    }

    fn verdict(&self) -> Result<Option<Draft>, Halt> {
        let endings = std::mem::take(&mut *self.endings.lock().unwrap_or_else(PoisonError::into_inner));
        let telling = endings.into_iter().min_by_key(|(engine, ending)| {
            (!self.is_final(ending), !matches!(ending, Err(Halt::Solver(_))), !matches!(engine, Engine::Exhaustive))
        });
        let (engine, found) = match telling {
            Some((engine, Ok(Conclusion::Plan(draft)))) => (engine, Some(draft)),
            Some((engine, Ok(Conclusion::NoPlan))) => (engine, None),
            Some((_, Err(halt @ (Halt::Solver(_) | Halt::Internal(_))))) => return Err(halt),
            undecided => {
                self.run.budget.check()?;
                let halt = undecided.and_then(|(_, ending)| ending.err());
                return Err(halt.unwrap_or_else(|| Halt::Internal("the exhaustive search did not run".to_owned())));
            }
        };
        self.run.monitor.decided_by(engine.name());
        Ok(found)
    }
}
