//! Formulas over differences of times, stored once each, so that equal parts are shared and compare in one step.
//!
//! The only connective is conjunction, and negation is a bit in the reference. A node comes after its parts, and no
//! traversal recurses, so depth is no danger.

mod atom;
mod connective;
mod lowering;

use std::ops::Not;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use strongline_model::{Interval, Limit};
use strongline_smt::{Sort, Term, Variable};

pub(crate) use atom::{Atom, Bound};
pub(crate) use lowering::Lowering;

use crate::draft::{Draft, LEAF_SIZE};

/// A node of [`Formulas`], or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Formula(u32);

impl Formula {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn constant(truth: bool) -> Self {
        Self::FALSE.negated_if(truth)
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// The node without its negation.
    pub fn plain(self) -> Self {
        Self(self.0 & !1)
    }

    fn index(self) -> usize {
        (self.0 >> 1) as usize
    }
}

impl Not for Formula {
    type Output = Self;
    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// A place in the prefix of quantifiers: 0 for what is free, and higher further in.
pub(crate) type Level = u32;

/// A real variable, or the time 0. Inner ones sort last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Time {
    pub level: Level,
    index: u32,
}

impl Time {
    pub const ZERO: Self = Self { level: 0, index: 0 };
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Node {
    True,
    /// A condition on the plan alone, which elimination need not look into.
    Opaque(Term),
    Atom(Box<Atom>),
    /// Two or more parts, in order, none of them a conjunction.
    And(Box<[Formula]>),
}

/// The store. What it builds counts towards the size of its draft.
pub(crate) struct Formulas<'a> {
    pub draft: &'a mut Draft,
    nodes: IndexSet<Node, FxBuildHasher>,
    levels: Vec<Level>,
    /// Each time's variable, and the window that it is known to lie in.
    times: Vec<(Option<Variable>, Interval)>,
    innermost: Level,
}

impl<'a> Formulas<'a> {
    pub fn new(draft: &'a mut Draft) -> Self {
        let (nodes, times) = (IndexSet::from_iter([Node::True]), vec![(None, Interval::ZERO)]);
        Self { draft, nodes, levels: vec![0], times, innermost: 0 }
    }

    pub fn check(&self) -> Result<(), Limit> {
        self.draft.check()
    }

    /// A declared variable that the assertions keep within `window`.
    pub fn free_time(&mut self, variable: &Variable, window: Interval) -> Time {
        self.time(0, variable.clone(), window)
    }

    /// A variable inside all that were bound before it, which its quantifier will keep within `window`.
    pub fn bound_time(&mut self, hint: &str, window: Interval) -> Time {
        let variable = self.draft.variables.fresh(hint, Sort::Real);
        self.innermost += 1;
        self.time(self.innermost, variable, window)
    }

    fn time(&mut self, level: Level, variable: Variable, window: Interval) -> Time {
        self.times.push((Some(variable), window));
        Time { level, index: self.times.len() as u32 - 1 }
    }

    pub fn variable(&self, time: Time) -> Option<&Variable> {
        self.times[time.index as usize].0.as_ref()
    }

    pub fn window(&self, time: Time) -> &Interval {
        &self.times[time.index as usize].1
    }

    /// `term`, which must not mention a bound time.
    pub fn opaque(&mut self, term: &Term) -> Formula {
        match term.as_constant() {
            Some(truth) => Formula::constant(truth),
            None => self.intern(Node::Opaque(term.clone())),
        }
    }

    /// The top of `formula`, without its negation.
    pub fn node(&self, formula: Formula) -> &Node {
        &self.nodes[formula.index()]
    }

    /// The parts of the conjunction at the top of `formula`, whether or not that is negated.
    pub fn parts(&self, formula: Formula) -> &[Formula] {
        if let Node::And(parts) = self.node(formula) { parts } else { &[] }
    }

    /// Formulas that all hold exactly where `formula` does.
    pub fn conjuncts(&self, formula: Formula) -> Vec<Formula> {
        match self.node(formula) {
            Node::And(parts) if !formula.is_negated() => parts.to_vec(),
            _ => vec![formula],
        }
    }

    /// The level of the innermost time in `formula`.
    pub fn level(&self, formula: Formula) -> Level {
        self.levels[formula.index()]
    }

    /// The levels of the bound times in `formula`, with repeats.
    pub fn levels_within(&self, formula: Formula) -> Vec<Level> {
        let (mut levels, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![formula]);
        while let Some(next) = pending.pop() {
            if self.level(next) > 0 && seen.insert(next.plain()) {
                levels.extend(self.as_atom(next).into_iter().flat_map(|atom| [atom.left.level, atom.right.level]));
                pending.extend(self.parts(next));
            }
        }
        levels.retain(|&level| level > 0);
        levels
    }

    fn intern(&mut self, node: Node) -> Formula {
        let (index, is_new) = self.nodes.insert_full(node);
        if is_new {
            let (level, size) = match &self.nodes[index] {
                Node::True | Node::Opaque(_) => (0, LEAF_SIZE),
                Node::Atom(atom) => (atom.left.level, LEAF_SIZE),
                Node::And(parts) => {
                    (parts.iter().map(|&part| self.level(part)).max().unwrap_or(0), parts.len() as u64 + 1)
                }
            };
            self.levels.push(level);
            self.draft.size += size;
        }
        Formula((index as u32) << 1)
    }
}
