//! What a driver implements, and how it fails.

use strongline_model::Limit;

use crate::{Budget, Constant, Term, Variable};

/// Starts backends. A run may start several, each on the thread that uses it.
pub trait Solver: Send + Sync {
    /// The name for messages.
    fn name(&self) -> &str;

    /// A backend with nothing asserted. Every call on it must return soon after `budget` ends, with that limit:
    /// the budget is both its deadline and its interrupt.
    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt>;

    /// The dialogues that [`Self::start`] has held to find out what the solver can do, since this was last called.
    /// Each is SMT-LIB 2 as it was sent, with the replies as comments.
    fn take_probes(&self) -> Vec<String> {
        Vec::new()
    }

    /// Whether this is Strongline's own solver, which a scheduling model reaches without formulas, and so without a
    /// backend. A wrapper that must see every formula does not pass this on.
    fn is_built_in(&self) -> bool {
        false
    }
}

/// One live solver. After an error it is only dropped.
pub trait Backend {
    /// Makes `variable` known until the current scope is popped.
    fn declare(&mut self, variable: &Variable) -> Result<(), Halt>;

    /// Adds `term` to the current scope.
    fn assert(&mut self, term: &Term) -> Result<(), Halt>;

    /// Opens a scope.
    fn push(&mut self) -> Result<(), Halt>;

    /// Forgets the newest scope.
    fn pop(&mut self) -> Result<(), Halt>;

    /// Decides the assertions together with `assumptions`. `unknown` is [`Limit::SolverGaveUp`].
    fn check(&mut self, assumptions: &[Literal]) -> Result<Answer, Halt>;

    /// Right after [`Answer::Sat`]: a value for each of `variables`, in their order.
    fn values(&mut self, variables: &[Variable]) -> Result<Vec<Constant>, Halt>;

    /// Right after [`Answer::Unsat`]: assumptions that suffice for it. All of them is a valid answer.
    fn core(&mut self) -> Result<Vec<Literal>, Halt>;
}

/// What the formulas of one backend will need, beyond quantifier-free linear real arithmetic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Logic {
    /// Whole-number variables.
    pub integers: bool,
    /// Quantifiers.
    pub quantifiers: bool,
}

impl Logic {
    /// The SMT-LIB name.
    pub fn name(self) -> &'static str {
        match (self.quantifiers, self.integers) {
            (false, false) => "QF_LRA",
            (false, true) => "QF_LIRA",
            (true, false) => "LRA",
            (true, true) => "ALL",
        }
    }
}

/// Whether the assertions can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// They can.
    Sat,
    /// They cannot.
    Unsat,
}

/// A Boolean variable or its negation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    /// The variable.
    pub variable: Variable,
    /// False for the negation.
    pub positive: bool,
}

impl From<&Variable> for Literal {
    fn from(variable: &Variable) -> Self {
        Self { variable: variable.clone(), positive: true }
    }
}

/// Why work stopped without an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    /// A limit was reached. The verdict is `unknown`.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// The solver is missing or failed.
    #[error(transparent)]
    Solver(#[from] SolverError),
    /// One of Strongline's own checks failed.
    #[error("internal check failed: {0}")]
    Internal(String),
}

/// A failure of a named solver.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{solver} {fault}")]
pub struct SolverError {
    /// The solver's name.
    pub solver: String,
    /// What went wrong.
    pub fault: SolverFault,
}

/// What went wrong with a solver. Each message follows the solver's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolverFault {
    /// It could not be found or started.
    #[error("could not be started: {0}")]
    Missing(String),
    /// It lacks something that the run needs.
    #[error("does not support {0}")]
    Unsupported(String),
    /// It ended before it had answered.
    #[error("stopped before it answered: {0}")]
    Exited(String),
    /// It replied with an error.
    #[error("reported an error: {0}")]
    Reported(String),
    /// Its reply made no sense.
    #[error("gave a reply that cannot be understood: {0}")]
    Garbled(String),
    /// It said `sat`, with values that break an assertion.
    #[error("answered sat with a false model")]
    FalseModel,
    /// It gave no reply to a trivial formula in this time.
    #[error(
        "gave no reply to a trivial formula in {} s; it must answer each command as it arrives, and may be buffering \
         its output or waiting for the end of its input",
        .0.as_secs()
    )]
    Silent(std::time::Duration),
}

impl Halt {
    /// The limit that `solver` reached by answering `unknown`, with its own reason if that says anything.
    pub fn gave_up(solver: &str, reason: Option<&str>) -> Self {
        let reason = reason.filter(|reason| !["", "unknown"].contains(reason)).unwrap_or("it gave no reason");
        Limit::SolverGaveUp { solver: solver.to_owned(), reason: SolverFault::excerpt(reason) }.into()
    }
}

impl SolverFault {
    /// This fault as a failure of `solver`.
    pub fn of(self, solver: &str) -> Halt {
        SolverError { solver: solver.to_owned(), fault: self }.into()
    }

    /// A solver's own words, made fit for a message: one short line with no control characters.
    pub fn excerpt(text: &str) -> String {
        const LONGEST: usize = 300;
        let words = text.split(|each: char| each.is_whitespace() || each.is_control()).filter(|word| !word.is_empty());
        let mut characters = words.flat_map(|word| " ".chars().chain(word.chars())).skip(1);
        let kept: String = characters.by_ref().take(LONGEST).collect();
        if characters.next().is_some() { kept + "..." } else { kept }
    }
}
