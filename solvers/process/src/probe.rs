//! Finds out by trial what an unknown solver can do.

use strongline_smt::smtlib::{Assuming, Dialect};
use strongline_smt::{
    Answer, Backend, Halt, Linear, Literal, Logic, Quantifier, SolverError, SolverFault, Sort, Term, Variables,
};

/// A way to talk to a solver.
#[derive(Clone, Debug)]
pub(crate) struct Manner {
    pub(crate) dialect: Dialect,
    /// False if each check needs a new process.
    pub(crate) incremental: bool,
}

/// The best manner in which the solver passes a small trial. A solver may exit on a command that it does not know,
/// so each trial has its own backend. A standard solver needs only one.
pub(crate) fn probe(
    solver: &str,
    logic: Logic,
    start: impl Fn(&Manner) -> Result<Box<dyn Backend>, Halt>,
) -> Result<Manner, Halt> {
    let attempt = |manner: Manner| trial(solver, logic, &mut *start(&manner)?).map(|()| manner);
    let fallback = |outcome: Result<Manner, Halt>, manner| match outcome {
        Err(Halt::Solver(first)) if may_mend(&first) => {
            tracing::debug!("{first}; trying {manner:?}");
            attempt(manner)
        }
        settled => settled,
    };
    let in_logic = |name| {
        let best = attempt(Manner { dialect: Dialect::standard(name), incremental: true });
        lesser_manners(name).fold(best, fallback)
    };
    let other_names: &[_] = match (logic.quantifiers, logic.integers) {
        (false, true) => &["QF_UFLIRA", "ALL"],
        (true, true) => &["AUFLIRA"],
        (_, false) => &[],
    };
    other_names.iter().fold(in_logic(logic.name()), |outcome, name| match outcome {
        Err(Halt::Solver(first)) if may_mend(&first) => in_logic(name).map_err(|halt| match halt {
            Halt::Solver(_) => first.into(),
            other => other,
        }),
        settled => settled,
    })
}

/// Whether another manner or logic may do better. Waiting for a silent solver in each would take minutes.
pub(crate) fn may_mend(error: &SolverError) -> bool {
    !matches!(error.fault, SolverFault::Silent(_))
}

fn lesser_manners(logic: &'static str) -> impl Iterator<Item = Manner> {
    let choices = [
        (Assuming::Constants, true, true),
        (Assuming::Legacy, true, true),
        (Assuming::Constants, false, true),
        (Assuming::Legacy, false, true),
        (Assuming::Scoped, false, true),
        (Assuming::Scoped, false, false),
    ];
    choices.into_iter().map(move |(assuming, cores, incremental)| {
        let mut dialect = Dialect::standard(logic);
        (dialect.assuming, dialect.cores) = (assuming, cores);
        Manner { dialect, incremental }
    })
}

/// Uses each command that a run needs, on formulas whose answers are plain.
fn trial(solver: &str, logic: Logic, backend: &mut dyn Backend) -> Result<(), Halt> {
    let expect = |answer, expected| match answer {
        _ if answer == expected => Ok(()),
        Answer::Sat => Err(SolverFault::FalseModel.of(solver)),
        Answer::Unsat => Err(SolverFault::Garbled("unsat, for a formula that plainly holds".to_owned()).of(solver)),
    };
    let mut variables = Variables::default();
    let mut declared = vec![variables.fresh("switch", Sort::Boolean), variables.fresh("time", Sort::Real)];
    declared.extend(logic.integers.then(|| variables.fresh("count", Sort::Integer)));
    declared.iter().try_for_each(|variable| backend.declare(variable))?;
    declared[1..].iter().try_for_each(|number| backend.assert(&Linear::from(number).above(0)))?;
    let (switch, time) = (Literal { variable: declared[0].clone(), positive: false }, Linear::from(&declared[1]));
    if logic.quantifiers {
        let bound = variables.fresh("other", Sort::Real);
        let body = Linear::from(&bound).above(0) | time.above(&bound);
        backend.assert(&Term::quantified(Quantifier::ForAll, vec![bound], body))?;
    }
    backend.push()?;
    backend.assert(&Term::from(&switch).implies(time.below(0)))?;
    expect(backend.check(std::slice::from_ref(&switch))?, Answer::Unsat)?;
    if backend.core()?.is_empty() {
        return Err(SolverFault::Garbled("an empty core, where an assumption is needed".to_owned()).of(solver));
    }
    backend.pop()?;
    // A part that is held twice goes by `define-fun`.
    let shared = time.above(1) | Term::from(&switch);
    backend.assert(&(&shared & time.below(2)))?;
    expect(backend.check(&[])?, Answer::Sat)?;
    expect(backend.check(&[switch])?, Answer::Sat)?;
    backend.values(&declared).map(drop)
}
