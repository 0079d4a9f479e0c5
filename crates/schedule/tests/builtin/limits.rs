//! The edges of what the built-in solver takes: it is exact within them, and says so beyond them.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use strongline_model::Number;
use strongline_schedule::BuiltIn;
use strongline_smt::{Budget, Halt, Linear, Logic, Run, Session, SolverFault, Sort, conformance};

const WIDE: i64 = 100_000_000_000_000;

/// A session, and the work that it has booked.
fn metered() -> (Session, Arc<AtomicU64>) {
    let work = Arc::new(AtomicU64::new(0));
    let meter = Arc::clone(&work);
    let budget = Budget::default().metered_by(move |work| _ = meter.fetch_add(work, Ordering::Relaxed));
    let logic = Logic { integers: true, quantifiers: false };
    (Session::start(&Run::new(&BuiltIn::default()).with_budget(budget), logic).unwrap(), work)
}

fn refusal(session: &mut Session) -> String {
    match session.solve(&[]) {
        Err(Halt::Solver(error)) if matches!(error.fault, SolverFault::Unsupported(_)) => error.to_string(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn conforms_but_for_what_it_refuses() {
    let failures = conformance::check(&BuiltIn::default()).unwrap_err().0;
    assert!(failures.iter().all(|failure| failure.cause.contains("does not support")), "{failures:?}");
    let checks: Vec<_> = failures.iter().map(|failure| failure.check).collect();
    assert_eq!(checks, ["exact numbers", "strict bounds", "whole numbers", "random formulas"]);
}

#[test]
fn strict_differences_fit_into_any_gap() {
    let (mut session, _) = metered();
    let mut last = Linear::default();
    for _ in 0..300 {
        let next = session.real("time");
        session.assert(next.above(&last) & next.below("1/1000".parse::<Number>().unwrap()));
        assert!(session.solve(&[]).unwrap().is_some());
        last = next;
    }
}

#[test]
fn times_are_as_early_as_they_can_be_and_near_0_without_a_bound() {
    let (mut session, _) = metered();
    let [first, second, free, negative] = [(); 4].map(|()| session.real("time"));
    session.assert(first.at_least(3) & second.at_least(&first + 4) & free.at_most(9) & negative.at_most(-2));
    let model = session.solve(&[]).unwrap().unwrap();
    assert_eq!([first, second, free, negative].map(|time| model.number(&time)), [3, 7, 0, -2].map(Number::from));
}

#[test]
fn bounds_do_not_creep_around_a_cycle() {
    for length in [2, 5, 40, 1000] {
        let (mut session, work) = metered();
        let times: Vec<_> = (0..length).map(|_| session.real("time")).collect();
        times.windows(2).for_each(|pair| session.assert(pair[0].at_most(&pair[1])));
        let closed = session.switch("closed", times[length - 1].below(&times[0]));
        assert!(session.solve(&[closed]).unwrap().is_none());
        assert!(work.load(Ordering::Relaxed) < 10_000);
    }
    let (mut session, work) = metered();
    let [made, used, lost] = [(); 3].map(|()| session.integer("amount", 0, WIDE));
    session.assert((&used + &lost).at_most(&made) & made.below(&used));
    assert!(session.solve(&[]).unwrap().is_none());
    assert!(work.load(Ordering::Relaxed) < 10_000);
}

#[test]
fn a_long_chain_takes_linear_work() {
    let (mut session, work) = metered();
    let times: Vec<_> = (0..20_000).map(|_| session.real("time")).collect();
    times.iter().for_each(|time| session.assert(time.at_least(0) & time.at_most(1_000_000)));
    times.windows(2).for_each(|pair| session.assert(pair[1].at_least(&pair[0] + 1)));
    assert!(session.solve(&[]).unwrap().is_some());
    assert!(work.load(Ordering::Relaxed) < 200_000);
}

#[test]
fn denominators_of_popped_scopes_do_not_pile_up() {
    let (mut session, _) = metered();
    let time = session.real("time");
    for denominator in 1000..1040 {
        session.push().unwrap();
        session.assert(time.equals(Number::from(denominator + 1) / Number::from(denominator)));
        assert!(session.solve(&[]).unwrap().is_some());
        session.pop().unwrap();
    }
}

#[test]
fn what_it_cannot_decide_is_refused_with_the_reason() {
    let (mut session, _) = metered();
    let sum = session.real("time") + session.real("time");
    session.assert(sum.at_most(1));
    assert_eq!(
        refusal(&mut session),
        "built-in does not support a comparison of times that is not a difference of two"
    );

    // Each of the last two has a solution, but only beyond the solver's range.
    let (mut session, _) = metered();
    let times: Vec<_> = (0..40).map(|_| session.real("time")).collect();
    times.windows(2).for_each(|pair| session.assert(pair[1].at_least(&pair[0] + 1000 * WIDE)));
    assert!(refusal(&mut session).contains("58 bits"));

    let (mut session, _) = metered();
    let counts = [(); 4].map(|()| Linear::from(&session.fresh("count", Sort::Integer)));
    session.assert(counts[0].at_least(1));
    counts.windows(2).for_each(|pair| session.assert(pair[1].at_least(&pair[0] * &Number::from(1_000_000_000))));
    assert!(refusal(&mut session).contains("no bounds"));
}
