//! Scopes, assumptions, and long or parallel dialogues.

use super::{Outcome, expect, require};
use crate::{Halt, Literal, Logic, Run, Session, Sort, Term};

pub(super) fn scopes(run: &Run) -> Outcome {
    let mut session = Session::start(run, Logic::default())?;
    let time = session.real("time");
    session.assert(time.at_least(0));
    let local = session.variables().fresh("local", Sort::Real);
    for _ in 0..2 {
        session.push()?;
        session.declare(&local);
        session.assert(time.below(&local));
        session.push()?;
        session.assert(time.below(0));
        expect(false, session.solve(&[]), "a contradiction in a scope")?;
        session.push()?;
        expect(false, session.solve(&[]), "a scope within a contradiction")?;
        session.pop()?;
        session.pop()?;
        expect(true, session.solve(&[]), "the outer scope")?;
        session.pop()?;
    }
    session.assert(time.below(0));
    expect(false, session.solve(&[]), "an assertion from before the scopes")
}

pub(super) fn assumptions_and_cores(run: &Run) -> Outcome {
    let mut session = Session::start(run, Logic::default())?;
    let time = session.real("time");
    let (late, harmless) = (session.switch("late", time.above(5)), session.switch("harmless", time.above(0)));
    let early = Literal { variable: session.fresh("relaxed", Sort::Boolean), positive: false };
    session.assert(Term::from(&early).implies(time.below(3)));

    expect(false, session.solve(&[harmless.clone(), late.clone(), early.clone()]), "conflicting assumptions")?;
    let core = session.core()?;
    require(core.contains(&late) && core.contains(&early), "the core lacks an assumption that is needed")?;
    expect(true, session.solve(&[early.clone(), harmless.clone(), harmless.clone()]), "a repeated assumption")?;
    expect(true, session.solve(&[]), "no assumptions, after some")?;

    let opposite = Literal { positive: false, ..late.clone() };
    expect(false, session.solve(&[late.clone(), opposite.clone()]), "an assumption and its negation")?;
    let core = session.core()?;
    require(core.contains(&late) && core.contains(&opposite), "the core lacks an assumption or its negation")?;

    session.assert(time.below(&time + -1));
    expect(false, session.solve(&[harmless]), "a contradiction that needs no assumption")?;
    Ok(session.core().map(drop)?)
}

/// More text, both ways, than a pipe holds.
pub(super) fn many_assertions(run: &Run) -> Outcome {
    let mut session = Session::start(run, Logic::default())?;
    let steps: Vec<Term> = (0..10_000).map(|_| session.boolean("step")).collect();
    steps.windows(2).for_each(|pair| session.assert(pair[0].implies(pair[1].clone())));
    let first = session.switch("first", steps[0].clone());
    expect(true, session.solve(std::slice::from_ref(&first)), "a long chain")?;
    session.assert(!&steps[steps.len() - 1]);
    expect(false, session.solve(&[first]), "a long chain that is broken")
}

pub(super) fn independent_backends(run: &Run) -> Outcome {
    let pinned = |value: i64| -> Result<Session, Halt> {
        let mut session = Session::start(run, Logic::default())?;
        let time = session.real("time");
        session.assert(time.equals(value));
        session.solve(&[])?;
        Ok(session)
    };
    let (mut first, mut second) = (pinned(1)?, pinned(2)?);
    let elsewhere = std::thread::scope(|scope| scope.spawn(|| pinned(3)?.solve(&[])).join());
    expect(true, elsewhere.map_err(|_| "panicked on another thread")?, "a backend on another thread")?;
    expect(true, second.solve(&[]), "the second of two backends")?;
    drop(second);
    expect(true, first.solve(&[]), "a backend that outlives another")
}
