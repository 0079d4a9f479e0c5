//! Single formulas, each with a trap for a driver's translation.

use strongline_model::Number;

use super::{Outcome, expect, require};
use crate::{Halt, Linear, Logic, Quantifier, Run, Session, SolverError, SolverFault, Sort, Term};

const MIXED: Logic = Logic { integers: true, quantifiers: false };

pub(super) fn trivial_formulas(run: &Run) -> Outcome {
    let mut session = Session::start(run, Logic::default())?;
    expect(true, session.solve(&[]), "no assertions")?;
    session.boolean("unused");
    session.real("unused");
    expect(true, session.solve(&[]), "unused variables")?;
    session.assert(Term::constant(false));
    expect(false, session.solve(&[]), "false")
}

pub(super) fn exact_numbers(run: &Run) -> Outcome {
    for logic in [Logic::default(), MIXED] {
        let mut session = Session::start(run, logic)?;
        let mut wanted = Vec::new();
        for text in ["0", "7", "-7", "1/3", "-1/3", "-0.125", "1e30", "-1e-30", "123456789012345678901234567891/7"] {
            let (variable, number) = (session.real("x"), text.parse::<Number>()?);
            session.assert(variable.equals(&number));
            wanted.push((variable, number));
        }
        let weighted = session.real("weighted");
        session.assert((&weighted * &"-2/3".parse()?).equals(&wanted[1].0 + &wanted[3].0));
        wanted.push((weighted, Number::from(-11)));
        let model = session.solve(&[])?.ok_or("answered unsat for plain equations")?;
        require(wanted.iter().all(|(variable, number)| model.number(variable) == *number), "a value is wrong")?;
    }
    Ok(())
}

pub(super) fn strict_bounds(run: &Run) -> Outcome {
    let mut session = Session::start(run, Logic::default())?;
    let (early, late) = (session.real("early"), session.real("late"));
    session.assert(early.below(&late) & (&late - &early).below("1e-25".parse::<Number>()?) & early.above(-5));
    expect(true, session.solve(&[]), "a narrow open interval")?;
    session.assert(late.at_most(-5));
    expect(false, session.solve(&[]), "an empty open interval")
}

pub(super) fn whole_numbers(run: &Run) -> Outcome {
    let mut session = Session::start(run, MIXED)?;
    let (count, time) = (session.integer("count", -9, 9), session.real("time"));
    let large = Linear::from(&session.fresh("large", Sort::Integer));
    session.assert(large.equals("-1e25".parse::<Number>()?));
    session.assert(time.above(0) & time.below(1));
    session.assert((&count * &"1/2".parse()?).below("-5/4".parse::<Number>()?) & count.above(-4));
    let model = session.solve(&[])?.ok_or("answered unsat for -4 < count < -5/2")?;
    require(model.number(&count) == Number::from(-3), "a whole value is wrong")?;
    session.assert(!count.equals(-3));
    expect(false, session.solve(&[]), "a range with no whole number")
}

pub(super) fn awkward_names(run: &Run) -> Outcome {
    let mut session = Session::start(run, Logic::default())?;
    for hint in ["and", "", "12", "a b", "|", ") (assert false", "\"", "größe", "shared.0", "error"] {
        let variable = session.boolean(hint);
        session.assert(variable);
    }
    expect(true, session.solve(&[]), "variables with awkward names")
}

/// A graph whose tree would have 2^60 leaves. It holds only if `seed` does.
fn doubling(session: &mut Session, seed: Term) -> Term {
    (0..60).fold(seed, |below, _| {
        let choice = session.boolean("choice");
        (&below & &choice) | (!(!&below | &choice))
    })
}

pub(super) fn shared_terms(run: &Run) -> Outcome {
    let mut session = Session::start(run, Logic::default())?;
    let time = session.real("time");
    let top = doubling(&mut session, time.above(1));
    for _ in 0..2 {
        session.push()?;
        session.assert(top.clone());
        expect(true, session.solve(&[]), "a term with shared parts")?;
        session.pop()?;
    }
    session.assert(top & time.at_most(1));
    expect(false, session.solve(&[]), "a term with shared parts, after a pop")
}

pub(super) fn quantifiers(run: &Run) -> Outcome {
    let mut session = match Session::start(run, Logic { integers: false, quantifiers: true }) {
        Err(Halt::Solver(SolverError { fault: SolverFault::Unsupported(_), .. })) => return Ok(()),
        started => started?,
    };
    let command = session.real("command");
    let bound = session.variables().fresh("duration", Sort::Real);
    let duration = Linear::from(&bound);
    let possible = duration.at_least(2) & duration.at_most(5);
    let body = possible.implies(command.at_least(&duration)) & possible.implies(command.at_most(&duration + 4));
    session.assert(Term::quantified(Quantifier::ForAll, vec![bound], body));
    let model = session.solve(&[])?.ok_or("answered unsat for a quantified formula that holds")?;
    require(model.holds(&(command.at_least(5) & command.at_most(6))), "the value breaks a quantified assertion")?;
    let bound = session.variables().fresh("gap", Sort::Real);
    let body = Linear::from(&bound).above(6) & command.at_least(&bound);
    session.assert(Term::quantified(Quantifier::Exists, vec![bound], body));
    expect(false, session.solve(&[]), "quantified formulas that contradict each other")
}
