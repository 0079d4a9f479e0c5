//! Random dialogues, with every answer and core compared with plain enumeration.

use strongline_model::Number;

use super::{Outcome, expect, require};
use crate::{Assignment, Constant, Linear, Literal, Logic, Run, Session, Sign, Sort, Term, Variable};

/// The values that a number may take. Reals are held to them too, so that enumeration is exact.
const VALUES: [i64; 3] = [-1, 0, 2];

pub(super) fn against_enumeration(run: &Run) -> Outcome {
    let mut session = Session::start(run, Logic { integers: true, quantifiers: false })?;
    let mut draw = Draw {
        state: 1,
        switches: (0..3).map(|_| session.fresh("switch", Sort::Boolean)).collect(),
        numbers: [Sort::Integer, Sort::Real].map(|sort| [session.fresh("x", sort), session.fresh("y", sort)]),
    };
    for number in draw.numbers.as_flattened() {
        session.assert(Term::any(VALUES.map(|value| Linear::from(number).equals(value))));
    }
    let assignments = draw.assignments();
    for round in 0..60 {
        session.push()?;
        (0..=round % 3).for_each(|_| session.assert(draw.term(3)));
        let formula = Term::all(session.assertions().iter().cloned());
        let can_hold = |assumed: &[Literal]| {
            let whole = &formula & Term::all(assumed.iter().map(Term::from));
            assignments.iter().any(|assignment| assignment.holds(&whole))
        };
        let assumed: Vec<Literal> = (0..round % 4).map(|_| draw.literal()).collect();
        expect(can_hold(&assumed), session.solve(&assumed), &format!("random formula {round}"))?;
        if !can_hold(&assumed) {
            require(!can_hold(&session.core()?), &format!("the core of random formula {round} does not suffice"))?;
        }
        session.pop()?;
    }
    Ok(())
}

/// A fixed sequence of terms. The generator is our own so that the sequence never changes.
struct Draw {
    state: u64,
    switches: Vec<Variable>,
    numbers: [[Variable; 2]; 2],
}

impl Draw {
    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % limit
    }

    fn literal(&mut self) -> Literal {
        let place = self.below(self.switches.len());
        Literal { variable: self.switches[place].clone(), positive: self.below(2) == 0 }
    }

    fn factor(&mut self) -> Number {
        let (above, below) = [(1, 1), (-1, 1), (1, 1), (-1, 1), (0, 1), (2, 1), (-1, 3), (3, 2)][self.below(8)];
        Number::from(above) / Number::from(below)
    }

    fn term(&mut self, depth: usize) -> Term {
        match self.below(if depth == 0 { 2 } else { 7 }) {
            0 => Term::from(&self.literal()),
            1 => {
                let pair = self.numbers[self.below(2)].clone();
                let sum: Linear = pair.iter().map(|variable| &Linear::from(variable) * &self.factor()).sum();
                Term::compare(sum + self.factor(), [Sign::Negative, Sign::NotPositive, Sign::Zero][self.below(3)])
            }
            2 => !self.term(depth - 1),
            3 => self.term(depth - 1).iff(&self.term(depth - 1)),
            4 => self.term(depth - 1) & self.term(depth - 1),
            _ => self.term(depth - 1) | self.term(depth - 1),
        }
    }

    fn assignments(&self) -> Vec<Assignment> {
        let truths = [false, true].map(Constant::Boolean);
        let numbers = VALUES.map(|value| Constant::Number(value.into()));
        let variables = self.switches.iter().chain(self.numbers.as_flattened());
        variables.fold(vec![Assignment::default()], |partial, variable| {
            let values: &[Constant] = if variable.sort() == Sort::Boolean { &truths } else { &numbers };
            let mut extended = Vec::new();
            for value in values {
                extended.extend(partial.iter().cloned().map(|mut assignment| {
                    assignment.set(variable, value.clone());
                    assignment
                }));
            }
            extended
        })
    }
}
