//! The backend: an SMT-LIB dialogue with the library's own parser, on a thread of its own.

use std::time::Duration;

use strongline_smt::smtlib::{Channel, Dialect, Dialogue};
use strongline_smt::{Backend, Budget, Halt, Logic, Solver, SolverFault, Threaded};

use crate::library::Instance;

const NAME: &str = "cvc5";

/// The cvc5 library that this program is linked with.
#[derive(Clone, Copy, Debug, Default)]
pub struct EmbeddedCvc5;

impl EmbeddedCvc5 {
    /// The library's version, such as `1.4.2`.
    pub fn version(&self) -> String {
        let full = Instance::new(&Budget::default()).map(|instance| instance.version()).unwrap_or_default();
        full.split('-').next().unwrap_or_default().to_owned()
    }
}

impl Solver for EmbeddedCvc5 {
    fn name(&self) -> &str {
        NAME
    }

    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt> {
        Threaded::start(NAME, budget, move |budget| {
            let instance = Instance::new(budget).map_err(|fault| fault.of(NAME))?;
            let mut dialect = Dialect::standard(logic.name());
            dialect.acknowledged = false;
            Ok(Dialogue::new(Direct { instance, output: Ok(Vec::new()) }, NAME, dialect, budget))
        })
    }
}

/// Runs commands as they are sent.
struct Direct {
    instance: Instance,
    output: Result<Vec<u8>, SolverFault>,
}

impl Channel for Direct {
    fn send(&mut self, commands: String) {
        if let Ok(output) = &mut self.output
            && let Err(fault) = self.instance.run(commands, output)
        {
            self.output = Err(fault);
        }
    }

    fn receive(&mut self, _: Duration) -> Result<Vec<u8>, SolverFault> {
        let output = self.output.as_mut().map(std::mem::take).map_err(|fault| fault.clone())?;
        if output.is_empty() { Err(SolverFault::Garbled("a reply is missing".to_owned())) } else { Ok(output) }
    }
}
