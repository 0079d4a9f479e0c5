//! The paper's two algorithms, and the formula as text.

use strongline_model::{Decision, FullPlan, Problem};
use strongline_smt::{Budget, Halt, Run, Session, smtlib};

use crate::Options;
use crate::encoding::Encoding;

/// Decides the formula with every token that can matter, in one call to the solver.
///
/// Where a token limit falls short of that and no plan is found, it stops with
/// [`Limit::Tokens`](strongline_model::Limit::Tokens) or [`Limit::Productions`](strongline_model::Limit::Productions).
pub fn monolithic(problem: &Problem, options: &Options, run: &Run) -> Result<Decision, Halt> {
    monolithic_full(problem, options, run).map(decision)
}

/// [`monolithic`], with every use in the plan. `None` proves that there is no plan.
pub fn monolithic_full(problem: &Problem, options: &Options, run: &Run) -> Result<Option<FullPlan>, Halt> {
    let mut encoding = Encoding::new(problem, options, &run.budget)?;
    let mut session = Session::start(run, encoding.logic())?;
    encoding.grow_to(u64::MAX)?;
    conclude(attempt(&mut encoding, &mut session, run)?, &encoding)
}

/// Decides the formula with more and more tokens on one live solver, and stops at the first plan.
///
/// Its last formula is that of [`monolithic`], so the two reach the same verdict.
pub fn incremental(problem: &Problem, options: &Options, run: &Run) -> Result<Decision, Halt> {
    incremental_full(problem, options, run).map(decision)
}

/// [`incremental`], with every use in the plan. `None` proves that there is no plan.
pub fn incremental_full(problem: &Problem, options: &Options, run: &Run) -> Result<Option<FullPlan>, Halt> {
    let mut encoding = Encoding::new(problem, options, &run.budget)?;
    let mut session = Session::start(run, encoding.logic())?;
    let mut tokens = 1;
    loop {
        // What the slots themselves must meet holds for any number of them, so it stays outside the scope.
        encoding.grow_to(tokens)?;
        encoding.draft.hand_to(&mut session);
        let lasting_size = encoding.draft.size;
        session.push()?;
        let plan = attempt(&mut encoding, &mut session, run)?;
        if plan.is_some() || encoding.is_full() {
            return conclude(plan, &encoding);
        }
        session.pop()?;
        encoding.draft.size = lasting_size;
        tokens += (tokens / 4).max(1);
    }
}

/// The formula of [`monolithic`] as an SMT-LIB 2 script. Its opening comment says what `unsat` would prove.
pub fn export(problem: &Problem, options: &Options, budget: &Budget) -> Result<String, Halt> {
    let mut encoding = Encoding::new(problem, options, budget)?;
    encoding.grow_to(u64::MAX)?;
    encoding.require_strong_plan()?;
    let mut heading = smtlib::Script::default();
    heading.comment(problem.name.as_deref().unwrap_or_default());
    heading.comment("sat: a strong plan exists");
    heading.comment(&match encoding.shortfall() {
        Some(limit) => format!("unsat: {limit}"),
        None => "unsat: no strong plan exists".to_owned(),
    });
    Ok(heading.take() + &smtlib::script(encoding.logic(), &encoding.draft.declared, &encoding.draft.asserted))
}

/// A plan that fits the slots so far, if there is one.
fn attempt(encoding: &mut Encoding, session: &mut Session, run: &Run) -> Result<Option<FullPlan>, Halt> {
    let tokens = encoding.longest_row();
    run.monitor.progress(&format!("encoding up to {tokens} tokens on a timeline"));
    let uses = run.monitor.timed("encoder: formula", || encoding.require_strong_plan())?;
    run.monitor.count("encoder: formulas", 1);
    run.monitor.count("encoder: terms", usize::try_from(encoding.draft.size).unwrap_or(usize::MAX));
    encoding.draft.hand_to(session);
    run.monitor.progress(&format!("solving with up to {tokens} tokens on a timeline"));
    session.solve(&[])?.map(|model| encoding.read_plan(&uses, &model)).transpose()
}

fn conclude(plan: Option<FullPlan>, encoding: &Encoding) -> Result<Option<FullPlan>, Halt> {
    match (plan, encoding.shortfall()) {
        (None, Some(limit)) => Err(limit.into()),
        (plan, _) => Ok(plan),
    }
}

fn decision(plan: Option<FullPlan>) -> Decision {
    plan.map_or(Decision::NoPlan, |plan| Decision::Plan(plan.into_plan()))
}
