//! Replaces the atoms on the innermost time of a formula, and rebuilds what lies above them.

use rustc_hash::FxHashMap;
use strongline_model::Limit;

use super::Case;
use crate::formula::{Atom, Formula, Formulas, Level};

/// `formula`, simplified for where `case` applies to the time at `level`.
pub(super) fn assuming(formulas: &mut Formulas, formula: Formula, level: Level, case: &Case) -> Result<Formula, Limit> {
    let mut rewrite = Rewrite::new(level, |formulas: &mut Formulas, atom: Atom| {
        match atom.bound.decided_by(&case.window.minus(formulas.window(atom.right))) {
            Some(truth) => Formula::constant(truth),
            None => formulas.unpruned_atom(atom.left, atom.right, atom.bound),
        }
    });
    for fact in case.implied.iter().chain([&case.condition]).filter(|fact| fact.plain() != Formula::TRUE) {
        rewrite.rewritten.insert(fact.plain(), Formula::constant(!fact.is_negated()));
    }
    rewrite.apply(formulas, formula)
}

/// One replacement of atoms, which remembers the nodes that it has been through.
pub(super) struct Rewrite<Replace> {
    level: Level,
    replace: Replace,
    rewritten: FxHashMap<Formula, Formula>,
}

impl<Replace: Fn(&mut Formulas, Atom) -> Formula> Rewrite<Replace> {
    pub fn new(level: Level, replace: Replace) -> Self {
        Self { level, replace, rewritten: FxHashMap::default() }
    }

    pub fn apply(&mut self, formulas: &mut Formulas, root: Formula) -> Result<Formula, Limit> {
        let mut pending = vec![root];
        let mut parts = Vec::new();
        while let Some(&formula) = pending.last() {
            if self.at_once(formulas, formula).is_some() {
                pending.pop();
                continue;
            }
            // Atoms go first, as one that is false saves the work on all the other parts.
            let waiting = pending.len();
            parts.clear();
            for index in 0..formulas.parts(formula).len() {
                let part = formulas.parts(formula)[index];
                match self.at_once(formulas, part) {
                    Some(Formula::FALSE) => {
                        parts = vec![Formula::FALSE];
                        pending.truncate(waiting);
                        break;
                    }
                    Some(part) => parts.push(part),
                    None => pending.push(part),
                }
            }
            if pending.len() == waiting {
                formulas.check()?;
                self.rewritten.insert(formula.plain(), formulas.and(parts.iter().copied()));
            }
        }
        Ok(self.at_once(formulas, root).unwrap_or(root))
    }

    /// The result for `formula`, unless that waits for its parts.
    fn at_once(&mut self, formulas: &mut Formulas, formula: Formula) -> Option<Formula> {
        if let Some(result) = self.rewritten.get(&formula.plain()) {
            return Some(result.negated_if(formula.is_negated()));
        }
        if formulas.level(formula) < self.level {
            return Some(formula);
        }
        let atom = formulas.as_atom(formula)?.clone();
        let result = (self.replace)(formulas, atom);
        self.rewritten.insert(formula.plain(), result);
        Some(result.negated_if(formula.is_negated()))
    }
}
