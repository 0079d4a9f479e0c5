//! A formula as clauses over switches, some of which turn on an edge between two points.

use std::collections::{BTreeMap, HashMap};
use std::ops::Not;

use strongline_model::Number;
use strongline_smt::{Assignment, Constant, Linear, Node, Sign, Sort, Term, Variable};

/// The point that is always 0.
pub const ORIGIN: usize = 0;
/// No delay is larger, so that sums along any path fit in an `i64`.
const LARGEST_DELAY: i64 = 1 << 40;
/// A strict comparison of times keeps them this fraction of the finest unit apart.
const STEPS_IN_A_UNIT: i64 = 64;

/// A switch, on or off.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Setting(u32);

impl Setting {
    pub fn new(switch: usize, on: bool) -> Self {
        Self(2 * switch as u32 + u32::from(on))
    }

    pub fn switch(self) -> usize {
        self.index() / 2
    }

    pub fn is_on(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Setting {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// `to >= from + delay`
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub delay: i64,
}

/// What a switch stands for. All but a variable occur only as on, and say nothing when off.
pub enum Meaning {
    Variable(Variable),
    Edge(Edge),
    Part,
}

#[derive(Default)]
pub struct Clauses {
    pub clauses: Vec<Vec<Setting>>,
    pub switches: Vec<Meaning>,
    /// The variable of each point after the origin.
    pub points: Vec<Variable>,
    /// Times are multiplied by this to make them whole.
    scale: Number,
}

#[derive(Default)]
struct Translation {
    result: Clauses,
    /// By variable: its switch or its point.
    places: HashMap<usize, usize>,
    /// By the identity and polarity of a term.
    parts: HashMap<(usize, bool), Setting>,
    /// By points, delay and strictness. Delays are made whole once all are known.
    edges: BTreeMap<(usize, usize, Number, bool), usize>,
}

impl Clauses {
    /// `None` if the numbers are too large or too fine.
    pub fn new<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Option<Self> {
        let mut translation = Translation::default();
        terms.into_iter().for_each(|term| translation.require(Vec::new(), term, true));
        let Translation { mut result, edges, .. } = translation;
        let unit = edges.keys().fold(Number::ONE, |unit, (_, _, delay, _)| (delay * &unit).denominator() * unit);
        result.scale = unit * Number::from(STEPS_IN_A_UNIT);
        for ((from, to, delay, strict), switch) in edges {
            let is_whole = result.points[from.max(to) - 1].sort() == Sort::Integer;
            let scaled = if is_whole { delay } else { delay * &result.scale };
            let delay = scaled.to_i64().filter(|delay| (-LARGEST_DELAY..LARGEST_DELAY).contains(delay))?;
            result.switches[switch] = Meaning::Edge(Edge { from, to, delay: delay + i64::from(strict) });
        }
        Some(result)
    }

    pub fn assignment(&self, is_on: impl Fn(usize) -> bool, value: impl Fn(usize) -> i64) -> Assignment {
        let mut assignment = Assignment::default();
        for (switch, meaning) in self.switches.iter().enumerate() {
            if let Meaning::Variable(variable) = meaning {
                assignment.set(variable, Constant::Boolean(is_on(switch)));
            }
        }
        for (variable, point) in self.points.iter().zip(1..) {
            let scaled = Number::from(value(point));
            let number = if variable.sort() == Sort::Integer { scaled } else { scaled / &self.scale };
            assignment.set(variable, Constant::Number(number));
        }
        assignment
    }
}

impl Translation {
    /// Adds clauses that say: one of `unless`, or `term` has the value `truth`.
    fn require(&mut self, mut unless: Vec<Setting>, term: &Term, truth: bool) {
        match term.node() {
            Node::Not(inner) => self.require(unless, inner, !truth),
            Node::And(parts) | Node::Or(parts) if truth == matches!(term.node(), Node::And(_)) => {
                parts.iter().for_each(|part| self.require(unless.clone(), part, truth));
            }
            Node::Compare(sum, Sign::Zero) if truth => {
                for side in [sum.clone(), -sum.clone()] {
                    let edge = self.edge(&side, false);
                    self.result.clauses.push(unless.iter().copied().chain([edge]).collect());
                }
            }
            Node::Constant(value) if *value == truth => {}
            _ => {
                self.add_options(&mut unless, term, truth);
                self.result.clauses.push(unless);
            }
        }
    }

    /// Adds to `clause` settings that each give `term` the value `truth`.
    fn add_options(&mut self, clause: &mut Vec<Setting>, term: &Term, truth: bool) {
        match (term.node(), truth) {
            (Node::Constant(_) | Node::Quantified(..), _) => {}
            (Node::Not(inner), _) => self.add_options(clause, inner, !truth),
            (Node::Variable(variable), _) => {
                let switches = &mut self.result.switches;
                let switch = *self.places.entry(variable.index()).or_insert_with(|| {
                    switches.push(Meaning::Variable(variable.clone()));
                    switches.len() - 1
                });
                clause.push(Setting::new(switch, truth));
            }
            (Node::Compare(sum, Sign::Zero), false) => {
                clause.extend([self.edge(sum, true), self.edge(&-sum.clone(), true)])
            }
            (Node::Compare(sum, sign @ (Sign::Negative | Sign::NotPositive)), _) => {
                let is_strict = (*sign == Sign::Negative) == truth;
                clause.push(if truth { self.edge(sum, is_strict) } else { self.edge(&-sum.clone(), is_strict) });
            }
            (Node::Or(parts), true) | (Node::And(parts), false)
                if !term.is_shared() || parts.len() <= 2 && clause.len() < 8 =>
            {
                parts.iter().for_each(|part| self.add_options(clause, part, truth));
            }
            _ => clause.push(self.part(term, truth)),
        }
    }

    fn part(&mut self, term: &Term, truth: bool) -> Setting {
        if let Some(&part) = self.parts.get(&(term.identity(), truth)) {
            return part;
        }
        let part = self.switch();
        self.parts.insert((term.identity(), truth), part);
        match (term.node(), truth) {
            (Node::Or(options), true) | (Node::And(options), false) => {
                let mut clause = vec![!part];
                options.iter().for_each(|option| self.add_options(&mut clause, option, truth));
                self.result.clauses.push(clause);
            }
            _ => self.require(vec![!part], term, truth),
        }
        part
    }

    /// A switch for `sum <= 0`, or `sum < 0`. It does nothing if `sum` is not a difference.
    fn edge(&mut self, sum: &Linear, is_strict: bool) -> Setting {
        let Some((from, to)) = crate::formula::as_difference(sum) else { return self.switch() };
        let key = (self.point(from), self.point(to), sum.constant().clone(), is_strict);
        if let Some(&switch) = self.edges.get(&key) {
            return Setting::new(switch, true);
        }
        let edge = self.switch();
        self.edges.insert(key, edge.switch());
        edge
    }

    fn point(&mut self, variable: Option<&Variable>) -> usize {
        let (Some(variable), points) = (variable, &mut self.result.points) else { return ORIGIN };
        *self.places.entry(variable.index()).or_insert_with(|| {
            points.push(variable.clone());
            points.len()
        })
    }

    fn switch(&mut self) -> Setting {
        self.result.switches.push(Meaning::Part);
        Setting::new(self.result.switches.len() - 1, true)
    }
}
