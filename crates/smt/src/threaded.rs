//! Makes a blocking backend honour its budget.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, LazyLock};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::{Answer, Backend, Budget, Cancellation, Constant, Halt, Literal, SolverFault, Term, Variable};

/// Each thread holds a clone while it works. Names would not tell them apart from the idle threads that a library
/// starts, which inherit theirs.
static AT_WORK: LazyLock<Arc<()>> = LazyLock::new(Arc::default);
/// Solver libraries recurse on the depth of a term. Only the pages in use cost memory.
const STACK_BYTES: usize = 256 << 20;
/// Calls without an answer cross to the thread in batches of this many.
const BATCH: usize = 256;
/// How long a wait may last before the budget is looked at again. A reply ends the wait at once.
const PATIENCE: Duration = Duration::from_millis(20);
/// How long a dropped backend gets to finish, so that it is rarely still at work when the program exits.
const TIME_TO_FINISH: Duration = Duration::from_millis(300);

/// A backend on a thread of its own. Every call returns once the budget ends, even if the inner one has not.
pub struct Threaded {
    solver: String,
    budget: Budget,
    dropped: Cancellation,
    batch: Vec<Request>,
    requests: Sender<Vec<Request>>,
    responses: Receiver<Result<Response, Halt>>,
    thread: Option<JoinHandle<()>>,
}

enum Request {
    Declare(Variable),
    Assert(Term),
    Push,
    Pop,
    Check(Vec<Literal>),
    Values(Vec<Variable>),
    Core,
}

enum Response {
    Answer(Answer),
    Values(Vec<Constant>),
    Core(Vec<Literal>),
}

impl Threaded {
    /// Calls `open` on a new thread. It gets a budget that also ends when the result is dropped, and the inner
    /// backend should stop with it as soon as it can. An error from `open` shows at the first check.
    pub fn start<B: Backend>(
        solver: &str,
        budget: &Budget,
        open: impl FnOnce(&Budget) -> Result<B, Halt> + Send + 'static,
    ) -> Result<Box<dyn Backend>, Halt> {
        let dropped = Cancellation::default();
        let inner_budget = budget.clone().cancelled_by(&dropped);
        let (requests, inbox) = mpsc::channel();
        let (outbox, responses) = mpsc::channel();
        let at_work = Arc::clone(&AT_WORK);
        let work = move || {
            let _at_work = at_work;
            let outcome =
                open(&inner_budget).and_then(|mut backend| serve(&mut backend, &inner_budget, &inbox, &outbox));
            if let Err(halt) = outcome {
                let _ = outbox.send(Err(halt));
            }
        };
        let spawned =
            thread::Builder::new().name("solver".to_owned()).stack_size(crate::stack_bytes(STACK_BYTES)).spawn(work);
        let thread = Some(spawned.map_err(|error| SolverFault::Missing(error.to_string()).of(solver))?);
        let (solver, budget) = (solver.to_owned(), budget.clone());
        Ok(Box::new(Self { solver, budget, dropped, batch: Vec::new(), requests, responses, thread }))
    }

    fn tell(&mut self, request: Request) -> Result<(), Halt> {
        self.budget.check()?;
        self.batch.push(request);
        if self.batch.len() >= BATCH {
            self.send();
        }
        Ok(())
    }

    fn send(&mut self) {
        // If the thread has ended, its reason waits among the responses.
        let _ = self.requests.send(std::mem::take(&mut self.batch));
    }

    fn ask<T>(&mut self, request: Request, pick: impl FnOnce(Response) -> Option<T>) -> Result<T, Halt> {
        self.tell(request)?;
        self.send();
        let response = loop {
            let received = self.responses.recv_timeout(PATIENCE);
            // An interrupted solver's last answer is not to be trusted.
            self.budget.check()?;
            match received {
                Ok(response) => break response?,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(SolverFault::Exited("its thread panicked".to_owned()).of(&self.solver));
                }
            }
        };
        pick(response).ok_or_else(|| Halt::Internal("a solver's thread answered another question".to_owned()))
    }
}

/// Whether the thread of any [`Threaded`] backend is still at work.
pub(crate) fn any_at_work() -> bool {
    Arc::strong_count(&AT_WORK) > 1
}

fn serve(
    backend: &mut impl Backend,
    budget: &Budget,
    inbox: &Receiver<Vec<Request>>,
    outbox: &Sender<Result<Response, Halt>>,
) -> Result<(), Halt> {
    let respond = |response| _ = outbox.send(Ok(response));
    for request in inbox.iter().flatten() {
        budget.check()?;
        match request {
            Request::Declare(variable) => backend.declare(&variable)?,
            Request::Assert(term) => backend.assert(&term)?,
            Request::Push => backend.push()?,
            Request::Pop => backend.pop()?,
            Request::Check(assumptions) => respond(Response::Answer(backend.check(&assumptions)?)),
            Request::Values(variables) => respond(Response::Values(backend.values(&variables)?)),
            Request::Core => respond(Response::Core(backend.core()?)),
        }
    }
    Ok(())
}

impl Backend for Threaded {
    fn declare(&mut self, variable: &Variable) -> Result<(), Halt> {
        self.tell(Request::Declare(variable.clone()))
    }

    fn assert(&mut self, term: &Term) -> Result<(), Halt> {
        self.tell(Request::Assert(term.clone()))
    }

    fn push(&mut self) -> Result<(), Halt> {
        self.tell(Request::Push)
    }

    fn pop(&mut self) -> Result<(), Halt> {
        self.tell(Request::Pop)
    }

    fn check(&mut self, assumptions: &[Literal]) -> Result<Answer, Halt> {
        let request = Request::Check(assumptions.to_vec());
        self.ask(request, |response| if let Response::Answer(answer) = response { Some(answer) } else { None })
    }

    fn values(&mut self, variables: &[Variable]) -> Result<Vec<Constant>, Halt> {
        let request = Request::Values(variables.to_vec());
        self.ask(request, |response| if let Response::Values(values) = response { Some(values) } else { None })
    }

    fn core(&mut self) -> Result<Vec<Literal>, Halt> {
        self.ask(Request::Core, |response| if let Response::Core(core) = response { Some(core) } else { None })
    }
}

impl Drop for Threaded {
    fn drop(&mut self) {
        self.dropped.cancel();
        self.requests = mpsc::channel().0;
        let ending = std::iter::repeat_with(|| self.responses.recv_timeout(TIME_TO_FINISH)).find_map(Result::err);
        if ending == Some(RecvTimeoutError::Disconnected) {
            // Only the thread's local storage is left to free, and a library must not do that while the program exits.
            let _ = self.thread.take().map(JoinHandle::join);
        }
    }
}
