//! A driver that only carries text.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::Duration;

use rsmt2::SmtRes;
use strongline_smt::smtlib::{Channel, Dialect, Dialogue};
use strongline_smt::{Backend, Budget, Halt, Logic, Solver, SolverFault, Threaded};

type Open<Parser> = dyn Fn(&Budget) -> SmtRes<rsmt2::Solver<Parser>> + Send + Sync;

/// A solver that makes an [`rsmt2::Solver`] for each backend.
///
/// ```
/// use strongline_adapters::Rsmt2;
/// use strongline_smt::{Logic, Run, Session};
///
/// let solver = Rsmt2::new("z3", |budget| {
///     let mut configuration = rsmt2::SmtConf::z3("z3");
///     if let Some(left) = budget.remaining() {
///         configuration.option(format!("-T:{}", left.as_secs() + 2));
///     }
///     configuration.spawn(())
/// });
/// let mut session = Session::start(&Run::new(&solver), Logic::default())?;
/// let time = session.real("time");
/// session.assert(time.above(3));
/// assert!(session.solve(&[])?.is_some());
/// # Ok::<(), strongline_smt::Halt>(())
/// ```
pub struct Rsmt2<Parser = ()> {
    name: String,
    open: Arc<Open<Parser>>,
}

impl<Parser> Rsmt2<Parser> {
    /// A solver called `name`. `open` must give an incremental solver with no logic set.
    pub fn new(
        name: impl Into<String>,
        open: impl Fn(&Budget) -> SmtRes<rsmt2::Solver<Parser>> + Send + Sync + 'static,
    ) -> Self {
        Self { name: name.into(), open: Arc::new(open) }
    }
}

impl<Parser: 'static> Solver for Rsmt2<Parser> {
    fn name(&self) -> &str {
        &self.name
    }

    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt> {
        let (name, open) = (self.name.clone(), Arc::clone(&self.open));
        Threaded::start(&self.name, budget, move |budget| {
            let solver = open(budget).map_err(|error| SolverFault::Missing(error.to_string()).of(&name))?;
            let mut dialect = Dialect::standard(logic.name());
            // Nobody reads while this channel writes, so a `success` for each command would fill the pipe.
            dialect.acknowledged = false;
            Ok(Dialogue::new(Text(solver), &name, dialect, budget))
        })
    }
}

/// An `rsmt2::Solver` reads and writes like a stream. Its typed calls would refuse assumptions for cvc5.
struct Text<Parser>(rsmt2::Solver<Parser>);

impl<Parser> Channel for Text<Parser> {
    fn send(&mut self, commands: String) {
        // Writing fails only if the solver has ended, and then its output says more.
        let _ = self.0.write_all(commands.as_bytes()).and_then(|()| self.0.flush());
    }

    fn receive(&mut self, _: Duration) -> Result<Vec<u8>, SolverFault> {
        let mut buffer = [0; 1 << 13];
        match self.0.read(&mut buffer) {
            Ok(0) => Err(SolverFault::Exited("it closed its output".to_owned())),
            Ok(length) => Ok(buffer[..length].to_vec()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(Vec::new()),
            Err(error) => Err(SolverFault::Exited(error.to_string())),
        }
    }
}
