use std::hint::black_box;
use std::thread;
use std::time::Duration;

use strongline::smt::{Answer, Backend, Constant, Literal, Logic, Term, Variable};
use strongline::{
    Budget, Cancellation, EncodingOptions, Error, Halt, Limit, Margin, Planner, Solver, Strategy, ValueId, Verdict,
};

use crate::{satellite, z3};

/// A solver of a caller's own, which only the function that starts it defines.
struct Custom(fn(Logic, &Budget) -> Started);

type Started = Result<Box<dyn Backend>, Halt>;

impl Solver for Custom {
    fn name(&self) -> &str {
        "custom"
    }

    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt> {
        self.0(logic, budget)
    }
}

/// Says `unsat` to everything.
struct Naysayer(Vec<Literal>);

impl Backend for Naysayer {
    fn declare(&mut self, _: &Variable) -> Result<(), Halt> {
        Ok(())
    }

    fn assert(&mut self, _: &Term) -> Result<(), Halt> {
        Ok(())
    }

    fn push(&mut self) -> Result<(), Halt> {
        Ok(())
    }

    fn pop(&mut self) -> Result<(), Halt> {
        Ok(())
    }

    fn check(&mut self, assumptions: &[Literal]) -> Result<Answer, Halt> {
        self.0 = assumptions.to_vec();
        Ok(Answer::Unsat)
    }

    fn values(&mut self, _: &[Variable]) -> Result<Vec<Constant>, Halt> {
        Ok(Vec::new())
    }

    fn core(&mut self) -> Result<Vec<Literal>, Halt> {
        Ok(self.0.clone())
    }
}

fn monolithic() -> Strategy {
    Strategy::Monolithic(EncodingOptions::default())
}

#[test]
fn every_strategy_decides_the_satellite() {
    let solver = z3();
    for strategy in [Strategy::default(), monolithic(), Strategy::Incremental(EncodingOptions::default())] {
        let planner = Planner::new(&solver).strategy(strategy);
        let solution = planner.solve(&satellite(46)).unwrap();
        assert!(solution.support.is_some());
        assert!(!planner.validate(&satellite(45), solution.plan().unwrap()).unwrap().is_strong());
        let margin = planner.margin(&satellite(46), solution.plan().unwrap()).unwrap();
        assert!(matches!(margin, Margin::Bounded { value, attained: true, .. } if value.is_zero()));
        assert_eq!(planner.solve(&satellite(45)).unwrap().verdict, Verdict::NoPlan);
    }
}

#[test]
fn a_limit_is_a_verdict_and_no_error() {
    let (solver, cancellation) = (z3(), Cancellation::default());
    let planner = Planner::new(&solver).cancelled_by(&cancellation);
    let hurried = planner.clone().timeout(Duration::ZERO);
    assert_eq!(hurried.solve(&satellite(46)).unwrap().verdict, Verdict::Unknown(Limit::Time));
    let planner = planner.on_progress(move |_| cancellation.cancel());
    assert_eq!(planner.solve(&satellite(46)).unwrap().verdict, Verdict::Unknown(Limit::Interrupted));
}

#[test]
fn a_defective_problem_reaches_no_engine() {
    let mut problem = satellite(46);
    problem.timelines[0].values[0].next[0].to = ValueId(99);
    assert!(matches!(Planner::new(&z3()).solve(&problem), Err(Error::Defects(_))));
    let exported = strongline::export(&problem, &EncodingOptions::default(), &Budget::default());
    assert!(matches!(exported, Err(Error::Defects(_))));
}

#[test]
fn a_second_solver_exposes_a_false_no_plan() {
    let (liar, honest) = (Custom(|_, _| Ok(Box::new(Naysayer(Vec::new())))), z3());
    let planner = Planner::new(&liar).strategy(monolithic()).confirm_with(&honest);
    let error = planner.solve(&satellite(46)).unwrap_err();
    assert!(
        matches!(&error, Error::Disagreement { first, second, .. } if first == "custom" && second == "z3"),
        "{error}"
    );
    assert_eq!(planner.solve(&satellite(45)).unwrap().verdict, Verdict::NoPlan);
}

#[test]
fn a_no_plan_that_cannot_be_confirmed_is_unknown() {
    let (solver, slow) = (z3(), Custom(|_, _| Err(Limit::Time.into())));
    let planner = Planner::new(&solver).strategy(monolithic()).confirm_with(&slow);
    let solution = planner.solve(&satellite(45)).unwrap();
    assert_eq!(solution.verdict, Verdict::Unknown(Limit::Time));
    assert!(solution.proof.unwrap().confirmation.unwrap().refuted.is_err());
}

#[test]
fn a_backend_that_panics_is_an_error() {
    let solver = Custom(|_, _| panic!("on purpose"));
    let solved = Planner::new(&solver).strategy(monolithic()).solve(&satellite(46));
    assert_eq!(solved, Err(Error::Internal("a panic: on purpose".to_owned())));
}

#[test]
fn deep_work_needs_little_of_the_callers_stack() {
    fn descend(depth: usize) -> u8 {
        let frame = black_box([1; 4096]);
        if depth == 0 { 0 } else { descend(depth - 1) ^ black_box(&frame)[depth % 4096] }
    }
    let deep = Custom(|logic, budget| {
        black_box(descend(4096));
        z3().start(logic, budget)
    });
    let solve = move || Planner::new(&deep).solve(&satellite(46)).unwrap().plan().is_some();
    assert!(thread::Builder::new().stack_size(128 << 10).spawn(solve).unwrap().join().unwrap());
}

#[test]
fn times_too_fine_for_the_built_in_solver_need_no_smt_solver() {
    for (horizon, has_plan) in [("46.0000000000000000000001", true), ("45.9999999999999999999999", false)] {
        let problem = strongline::Problem { horizon: horizon.parse().unwrap(), ..satellite(46) };
        let solution = Planner::default().solve(&problem).unwrap();
        assert_eq!((solution.plan().is_some(), solution.verdict == Verdict::NoPlan), (has_plan, !has_plan));
    }
}

#[test]
fn a_plan_is_kept_when_the_time_limit_falls_in_polishing() {
    const LIMIT: Duration = Duration::from_secs(3);
    let (sender, receiver) = std::sync::mpsc::channel();
    let planner = Planner::default().timeout(LIMIT).on_progress(move |message| {
        if message.contains("tidying") {
            thread::sleep(LIMIT);
            sender.send(()).unwrap();
        }
    });
    assert!(planner.solve(&satellite(46)).unwrap().plan().is_some());
    assert!(receiver.try_recv().is_ok(), "the limit fell in polishing");
}
