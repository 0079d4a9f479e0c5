//! What a lowering of the model implements.

use strongline_smt::{Assignment, Halt, Literal, Run};

use crate::builtin::Native;
use crate::smt::Smt;
use crate::{Effort, Model};

/// One live solver of one model.
pub(crate) trait Engine {
    /// Decides `model` under `assumptions`. Each call has the same model, perhaps with more variables and constraints
    /// at the end, and with other hints. It is mutable only for [`Model::auxiliary`]. All long work must be
    /// [spent](strongline_smt::Budget::spend).
    fn solve(&mut self, model: &mut Model, assumptions: &[Literal], effort: Effort) -> Result<Reply, Halt>;
}

/// What an engine found.
pub(crate) enum Reply {
    /// A value for each declared variable. The caller checks them.
    Solution(Assignment),
    /// Assumptions that cannot all hold. The fewer, the better.
    Core(Vec<Literal>),
    /// The limit on conflicts was reached.
    OutOfConflicts,
}

/// The engine for the solver of `run`.
pub(crate) fn start(run: &Run, has_integers: bool) -> Result<Box<dyn Engine>, Halt> {
    if run.solver.is_built_in() {
        return Ok(Box::new(Native::new(&run.budget)));
    }
    Ok(Box::new(Smt::start(run, has_integers)?))
}
