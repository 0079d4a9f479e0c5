//! The earliest times that keep the choices of a solution.

use std::collections::{BTreeMap, VecDeque};

use strongline_model::Number;
use strongline_schedule::{Implicant, Model, as_difference};
use strongline_smt::{Assignment, Constant, Linear, Sign, Sort, Variable};

/// The place of time 0 among the points.
const ORIGIN: usize = 0;

/// A solution of `model` that makes the same choices as `solution`, with every time as early as those allow, and each of
/// `commanded` a whole number where it can be.
pub fn earliest(model: &Model, solution: &Assignment, commanded: &[Linear]) -> Assignment {
    let network = Network::new(model, solution);
    let mut step = Number::ONE;
    let exact = loop {
        if let Some(times) = network.raised(network.floors.clone(), &step, &vec![false; network.floors.len()]) {
            break times;
        }
        // The solution itself has room for any step up to its least slack.
        if network.least_slack.as_ref().is_none_or(|slack| step <= *slack) {
            return solution.clone();
        }
        step = step / Number::from(2);
    };
    let commanded = commanded.iter().filter_map(|time| network.places.get(&time.terms().first()?.0).copied());
    let times = network.rounded(exact, &step, commanded.collect());
    let mut result = solution.clone();
    for (variable, &place) in &network.places {
        result.set(variable, Constant::Number(times[place].clone()));
    }
    debug_assert_eq!(model.broken_by(&result), None);
    result
}

/// `to >= from + delay`, or `>` if it is strict.
struct Edge {
    to: usize,
    delay: Number,
    strict: bool,
}

/// The differences between real variables that a solution relies on.
struct Network {
    places: BTreeMap<Variable, usize>,
    edges: Vec<Vec<Edge>>,
    /// Where each point starts from: 0, or the solution's value if that is less.
    floors: Vec<Number>,
    least_slack: Option<Number>,
}

impl Network {
    fn new(model: &Model, solution: &Assignment) -> Self {
        let mut implicant = Implicant::new(solution);
        for (constraint, _) in model.constraints() {
            match constraint.as_formula() {
                Some(term) => implicant.explain(term),
                None => constraint.partial_order(solution).iter().for_each(|term| implicant.explain(term)),
            }
        }
        let reals = model.declared().iter().filter(|variable| variable.sort() == Sort::Real);
        let places: BTreeMap<Variable, usize> = reals.cloned().zip(1..).collect();
        let floors = places.keys().map(|variable| solution.number(&variable.into()).min(Number::ZERO));
        let floors: Vec<Number> = [Number::ZERO].into_iter().chain(floors).collect();
        let mut network =
            Self { edges: floors.iter().map(|_| Vec::new()).collect(), places, floors, least_slack: None };
        for (sum, sign) in implicant.comparisons {
            if sum.terms().iter().all(|(variable, _)| variable.sort() == Sort::Real) {
                network.add(&sum, sign, solution);
            }
        }
        network
    }

    fn add(&mut self, sum: &Linear, sign: Sign, solution: &Assignment) {
        let Some((from, to)) = as_difference(sum) else {
            // Not a difference, so its variables stay where they are.
            for (variable, _) in sum.terms() {
                self.add(&(Linear::from(variable) - solution.number(&variable.into())), Sign::Zero, solution);
            }
            return;
        };
        let [from, to] = [from, to].map(|variable| variable.map_or(ORIGIN, |variable| self.places[variable]));
        self.edges[from].push(Edge { to, delay: sum.constant().clone(), strict: sign == Sign::Negative });
        match sign {
            Sign::Zero => self.edges[to].push(Edge { to: from, delay: -sum.constant(), strict: false }),
            Sign::Negative => {
                self.least_slack = self.least_slack.take().into_iter().chain([-solution.number(sum)]).min()
            }
            Sign::NotPositive => {}
        }
    }

    /// The least solution at or above `times`, by Bellman-Ford. Strict edges take an extra `step`.
    fn raised(&self, mut times: Vec<Number>, step: &Number, whole: &[bool]) -> Option<Vec<Number>> {
        for (time, _) in times.iter_mut().zip(whole).filter(|(_, whole)| **whole) {
            *time = time.ceil();
        }
        let count = times.len();
        let (mut waiting, mut is_waiting): (VecDeque<usize>, _) = ((0..count).collect(), vec![true; count]);
        let mut path_lengths = vec![0; count];
        while let Some(from) = waiting.pop_front() {
            is_waiting[from] = false;
            for edge in &self.edges[from] {
                let least = if edge.strict { &times[from] + &edge.delay + step } else { &times[from] + &edge.delay };
                if least <= times[edge.to] {
                    continue;
                }
                path_lengths[edge.to] = path_lengths[from] + 1;
                if edge.to == ORIGIN || path_lengths[edge.to] > 2 * count {
                    return None;
                }
                times[edge.to] = if whole[edge.to] { least.ceil() } else { least };
                if !std::mem::replace(&mut is_waiting[edge.to], true) {
                    waiting.push_back(edge.to);
                }
            }
        }
        Some(times)
    }

    /// Makes all of `commanded` whole or, failing that, as many as a pass in time order can.
    fn rounded(&self, mut times: Vec<Number>, step: &Number, mut commanded: Vec<usize>) -> Vec<Number> {
        let mut whole = vec![false; times.len()];
        commanded.iter().for_each(|&place| whole[place] = true);
        if let Some(rounded) = self.raised(times.clone(), step, &whole) {
            return rounded;
        }
        whole.iter_mut().zip(&times).for_each(|(whole, time)| *whole &= time.is_integer());
        commanded.retain(|&place| !whole[place]);
        commanded.sort_by(|&a, &b| times[a].cmp(&times[b]));
        for place in commanded {
            whole[place] = true;
            match self.raised(times.clone(), step, &whole) {
                Some(rounded) => times = rounded,
                None => whole[place] = false,
            }
        }
        times
    }
}
