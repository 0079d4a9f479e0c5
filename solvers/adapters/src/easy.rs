//! A driver that implements each method of [`Backend`].

use std::io;
use std::sync::Arc;

use easy_smt::Context;
use strongline_smt::smtlib::{Reply, Script};
use strongline_smt::{
    Answer, Backend, Budget, Constant, Halt, Literal, Logic, Solver, SolverFault, Term, Threaded, Variable,
};

type Open = dyn Fn(&Budget) -> io::Result<Context> + Send + Sync;

/// A solver that makes an [`easy_smt::Context`] for each backend.
///
/// ```
/// use strongline_adapters::EasySmt;
/// use strongline_smt::{Logic, Run, Session};
///
/// let solver = EasySmt::new("z3", |budget| {
///     let limit = budget.remaining().map(|left| format!("-T:{}", left.as_secs() + 2));
///     easy_smt::ContextBuilder::new().solver("z3").solver_args(["-in".to_owned()].into_iter().chain(limit)).build()
/// });
/// let mut session = Session::start(&Run::new(&solver), Logic::default())?;
/// let time = session.real("time");
/// session.assert(time.above(3));
/// assert!(session.solve(&[])?.is_some());
/// # Ok::<(), strongline_smt::Halt>(())
/// ```
#[derive(Clone)]
pub struct EasySmt {
    name: String,
    open: Arc<Open>,
}

impl EasySmt {
    /// A solver called `name`. `open` must give a context with a running solver and no logic set.
    pub fn new(name: impl Into<String>, open: impl Fn(&Budget) -> io::Result<Context> + Send + Sync + 'static) -> Self {
        Self { name: name.into(), open: Arc::new(open) }
    }
}

impl Solver for EasySmt {
    fn name(&self) -> &str {
        &self.name
    }

    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt> {
        let Self { name, open } = self.clone();
        Threaded::start(&self.name, budget, move |budget| {
            let context = open(budget).map_err(|error| SolverFault::Missing(error.to_string()).of(&name))?;
            let mut driver = Driver { name, context, script: Script::default(), assumed: Vec::new() };
            driver.tell(|script| script.command("(set-option :produce-unsat-assumptions true)"))?;
            driver.tell(|script| script.set_logic(logic.name()))?;
            Ok(driver)
        })
    }
}

struct Driver {
    name: String,
    context: Context,
    /// Spells the commands, and remembers the shared terms that it has defined.
    script: Script,
    assumed: Vec<Literal>,
}

impl Driver {
    /// Sends commands that are each answered with `success`.
    fn tell(&mut self, write: impl FnOnce(&mut Script)) -> Result<(), Halt> {
        write(&mut self.script);
        self.script.take().lines().try_for_each(|command| match self.exchange(command) {
            Ok(reply) if reply.is("success") => Ok(()),
            Ok(reply) => Err(reply.instead_of("success").of(&self.name)),
            Err(fault) => Err(fault.of(&self.name)),
        })
    }

    /// Sends one command, and reads its answer.
    fn ask<T>(
        &mut self,
        write: impl FnOnce(&mut Script),
        read: impl FnOnce(Reply) -> Result<T, SolverFault>,
    ) -> Result<T, Halt> {
        write(&mut self.script);
        let command = self.script.take();
        self.exchange(command.trim_end()).and_then(read).map_err(|fault| fault.of(&self.name))
    }

    /// Uses the raw calls, because the typed `get_value` panics on an error reply, and Yices refuses the typed `push`.
    fn exchange(&mut self, command: &str) -> Result<Reply, SolverFault> {
        let reply = self.context.raw_send(self.context.atom(command)).and_then(|()| self.context.raw_recv());
        let reply = reply.map_err(|error| SolverFault::Exited(error.to_string()))?;
        self.context.display(reply).to_string().parse()
    }
}

impl Backend for Driver {
    fn declare(&mut self, variable: &Variable) -> Result<(), Halt> {
        self.tell(|script| script.declare(variable))
    }

    fn assert(&mut self, term: &Term) -> Result<(), Halt> {
        self.tell(|script| script.assert(term))
    }

    fn push(&mut self) -> Result<(), Halt> {
        self.tell(Script::push)
    }

    fn pop(&mut self) -> Result<(), Halt> {
        self.tell(Script::pop)
    }

    fn check(&mut self, assumptions: &[Literal]) -> Result<Answer, Halt> {
        self.assumed = assumptions.to_vec();
        let answer = self.ask(|script| script.check(assumptions), |reply| reply.answer())?;
        answer.ok_or_else(|| Halt::gave_up(&self.name, None))
    }

    fn values(&mut self, variables: &[Variable]) -> Result<Vec<Constant>, Halt> {
        self.ask(|script| script.get_values(variables), |reply| reply.values(variables))
    }

    fn core(&mut self) -> Result<Vec<Literal>, Halt> {
        let assumed = self.assumed.clone();
        self.ask(Script::get_core, |reply| reply.core(&assumed))
    }
}
