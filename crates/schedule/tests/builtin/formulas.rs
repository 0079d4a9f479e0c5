//! Random dialogues, with every answer and core compared with Z3's. A session checks each model itself.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_model::Number;
use strongline_process::{ProcessSolver, Profile};
use strongline_schedule::{BuiltIn, Rational};
use strongline_smt::{Linear, Literal, Logic, Run, Session, Sign, Solver, Sort, Term, Variable, Variables};

struct Draw {
    random: ChaCha8Rng,
    switches: Vec<Variable>,
    times: Vec<Variable>,
    counts: Vec<Variable>,
    /// What the constants of sums are multiplied by.
    scale: i64,
    /// What the constants of differences may be off by.
    nudge: Number,
    earlier: Vec<Term>,
}

impl Draw {
    fn literal(&mut self) -> Literal {
        Literal { variable: self.switches.choose(&mut self.random).unwrap().clone(), positive: self.random.random() }
    }

    fn number(&mut self, most: i64, denominators: &[i64]) -> Number {
        Number::from(self.random.random_range(-most..=most))
            / Number::from(*denominators.choose(&mut self.random).unwrap())
    }

    fn atom(&mut self) -> Term {
        let sum = if self.random.random_ratio(2, 3) {
            let [first, second] = [(); 2].map(|()| Linear::from(self.times.choose(&mut self.random).unwrap()));
            let difference = if self.random.random_ratio(1, 5) { first } else { first - second };
            let nudge = if self.nudge.is_zero() { Number::ZERO } else { self.number(1, &[1]) * &self.nudge };
            &(difference + self.number(3, &[1, 1, 1, 1, 2, 3]) + nudge) * &self.number(2, &[1, 7])
        } else {
            let mut sum = Linear::from(self.number(6, &[1, 2]) * Number::from(self.scale)) + self.number(1, &[1]);
            for _ in 0..self.random.random_range(1..=3) {
                let factor = self.number(if self.scale == 1 { 3 } else { 1 }, &[1]);
                sum = sum + &Linear::from(self.counts.choose(&mut self.random).unwrap()) * &factor;
            }
            sum
        };
        Term::compare(sum, *[Sign::Negative, Sign::NotPositive, Sign::Zero].choose(&mut self.random).unwrap())
    }

    fn term(&mut self, depth: usize) -> Term {
        let term = match self.random.random_range(0..if depth == 0 { 4 } else { 11 }) {
            0 => Term::from(&self.literal()),
            1 if !self.earlier.is_empty() => self.earlier.choose(&mut self.random).unwrap().clone(),
            1..4 => self.atom(),
            4 => !self.term(depth - 1),
            5 => self.term(depth - 1).iff(&self.term(depth - 1)),
            6 => self.term(depth - 1) & self.term(depth - 1),
            7 => Term::from(&self.literal()).implies(self.term(depth - 1)),
            _ => self.term(depth - 1) | self.term(depth - 1) | self.term(0),
        };
        if self.random.random_ratio(1, 8) {
            self.earlier.push(term.clone());
        }
        term
    }
}

/// Returns how many dialogues ended with a refusal.
fn agrees_with_z3(solver: &dyn Solver, seeds: u64, scale: i64, nudge: Number) -> u64 {
    let z3 = ProcessSolver::find(Profile::Z3).unwrap();
    let logic = Logic { integers: true, quantifiers: false };
    let (mut peer, mut tally) = (Session::start(&Run::new(&z3), logic).unwrap(), [0; 3]);
    let mut refused = 0;
    for seed in 0..seeds {
        let mut own = Session::start(&Run::new(solver), logic).unwrap();
        let mut variables = Variables::default();
        let mut fresh = |count: u64, sort| (0..count).map(|_| variables.fresh("x", sort)).collect::<Vec<_>>();
        let (switches, times, counts) =
            (fresh(5, Sort::Boolean), fresh(2 + seed % 7, Sort::Real), fresh(4, Sort::Integer));
        let mut draw = Draw {
            random: ChaCha8Rng::seed_from_u64(seed),
            switches,
            times,
            counts,
            scale,
            nudge: nudge.clone(),
            earlier: Vec::new(),
        };
        peer.push().unwrap();
        for session in [&mut own, &mut peer] {
            draw.switches.iter().chain(&draw.times).chain(&draw.counts).for_each(|variable| session.declare(variable));
            for count in draw.counts.iter().map(Linear::from) {
                session.assert(count.at_least(-2 * scale) & count.at_most(5 * scale));
            }
        }
        let mut depth = 0;
        for round in 0..30 {
            if draw.random.random_ratio(1, 3) {
                [&mut own, &mut peer].into_iter().for_each(|session| session.push().unwrap());
                depth += 1;
            }
            for _ in 0..2 {
                let term = draw.term(1 + round % 3) | draw.term(1);
                [&mut own, &mut peer].into_iter().for_each(|session| session.assert(term.clone()));
            }
            let assumed: Vec<Literal> = (0..round % 4).map(|_| draw.literal()).collect();
            let found = match own.solve(&assumed) {
                Err(halt) if halt.to_string().contains("wide ranges") => {
                    refused += 1;
                    break;
                }
                found => found.unwrap_or_else(|halt| panic!("seed {seed}, round {round}: {halt}")),
            };
            let core = if found.is_some() { None } else { Some(own.core().unwrap()) };
            if let Some(core) = &core {
                assert!(peer.solve(core).unwrap().is_none(), "seed {seed}, round {round}");
            }
            tally[core.as_ref().map_or(0, |core| 1 + usize::from(core.is_empty()))] += 1;
            if core.is_some_and(|core| core.is_empty()) || draw.random.random_ratio(1, 8) {
                if depth == 0 {
                    continue;
                }
                [&mut own, &mut peer].into_iter().for_each(|session| session.pop().unwrap());
                depth -= 1;
            }
        }
        (0..=depth).for_each(|_| peer.pop().unwrap());
    }
    assert!(tally.iter().all(|&count| count > seeds), "{tally:?}");
    refused
}

#[test]
fn differences_and_small_sums_are_decided_as_z3_does() {
    assert_eq!(agrees_with_z3(&BuiltIn::new(), 150, 1, Number::ZERO), 0);
}

#[test]
fn sums_over_wide_ranges_are_decided_as_z3_does() {
    assert!(agrees_with_z3(&BuiltIn::new(), 60, 10_000_000_000_000, Number::ZERO) <= 3);
}

#[test]
fn differences_of_any_size_and_precision_are_decided_as_z3_does() {
    for nudge in ["0.0000000000000000000000001", "1000000000000000000000000"] {
        assert_eq!(agrees_with_z3(&Rational::default(), 100, 1, nudge.parse().unwrap()), 0);
    }
}
