//! From stored formulas to the terms that a solver takes.

use rustc_hash::FxHashMap;
use strongline_model::Limit;
use strongline_smt::{Linear, Quantifier, Sort, Term, Variable};

use super::{Atom, Formula, Formulas, Node, Time};

/// A deeper term gets a variable as its name, as solvers recurse over terms.
const DEEPEST: usize = 200;

/// Turns formulas into terms in negation normal form, keeping what they share.
#[derive(Default)]
pub(crate) struct Lowering {
    /// Each term with its depth.
    lowered: FxHashMap<Formula, (Term, usize)>,
    names: Vec<Variable>,
    definitions: Vec<Term>,
}

impl Lowering {
    /// The term for `formula`, which has no bound time.
    pub fn term(&mut self, formulas: &mut Formulas, formula: Formula) -> Result<Term, Limit> {
        let term = self.lower(formulas, formula)?;
        self.names.drain(..).for_each(|name| formulas.draft.declare(&name));
        self.definitions.drain(..).for_each(|definition| formulas.draft.assert(definition));
        Ok(term)
    }

    /// The term which says that `premises` imply `conclusion` for all values of `times`.
    pub fn for_all(
        formulas: &mut Formulas,
        times: &[Time],
        premises: &[Formula],
        conclusion: Formula,
    ) -> Result<Term, Limit> {
        let mut lowering = Self::default();
        let premises = premises.iter().map(|&premise| lowering.lower(formulas, premise));
        let premises = premises.collect::<Result<Vec<_>, _>>()?;
        let conclusion = lowering.lower(formulas, conclusion)?;
        // No other quantifier shares these terms, so they count again.
        formulas.draft.size += lowering.lowered.keys().map(|&part| formulas.parts(part).len() as u64 + 1).sum::<u64>();
        let bound = times.iter().filter_map(|&time| formulas.variable(time).cloned()).chain(lowering.names).collect();
        let body = Term::all(premises.into_iter().chain(lowering.definitions)).implies(conclusion);
        Ok(Term::quantified(Quantifier::ForAll, bound, body))
    }

    fn lower(&mut self, formulas: &mut Formulas, root: Formula) -> Result<Term, Limit> {
        let mut pending = vec![(root, false)];
        while let Some((formula, has_parts_ready)) = pending.pop() {
            if self.lowered.contains_key(&formula) {
                continue;
            }
            if has_parts_ready {
                formulas.check()?;
                let built = self.build(formulas, formula);
                let built = self.named_if_deep(formulas, built);
                self.lowered.insert(formula, built);
            } else {
                pending.push((formula, true));
                let parts = formulas.parts(formula).iter();
                pending.extend(parts.map(|part| (part.negated_if(formula.is_negated()), false)));
            }
        }
        Ok(self.lowered[&root].0.clone())
    }

    fn build(&self, formulas: &Formulas, formula: Formula) -> (Term, usize) {
        let negated = formula.is_negated();
        match formulas.node(formula) {
            Node::True => (Term::constant(!negated), 0),
            Node::Opaque(term) => (if negated { !term } else { term.clone() }, 0),
            Node::Atom(atom) => (comparison(formulas, atom, negated), 0),
            Node::And(parts) => {
                let parts = parts.iter().map(|part| &self.lowered[&part.negated_if(negated)]);
                let depth = parts.clone().map(|(_, depth)| depth + 1).max().unwrap_or(0);
                let terms = parts.map(|(term, _)| term.clone());
                (if negated { Term::any(terms) } else { Term::all(terms) }, depth)
            }
        }
    }

    fn named_if_deep(&mut self, formulas: &mut Formulas, (term, depth): (Term, usize)) -> (Term, usize) {
        if depth < DEEPEST {
            return (term, depth);
        }
        let variable = formulas.draft.variables.fresh("Part", Sort::Boolean);
        let name = Term::from(&variable);
        self.names.push(variable);
        self.definitions.push(name.iff(&term));
        (name, 0)
    }
}

fn comparison(formulas: &Formulas, atom: &Atom, negated: bool) -> Term {
    let sum = |time| formulas.variable(time).map(Linear::from).unwrap_or_default();
    let (difference, limit) = (sum(atom.left) - sum(atom.right), &atom.bound.limit);
    match (negated, atom.bound.inclusive) {
        (false, true) => difference.at_most(limit),
        (false, false) => difference.below(limit),
        (true, true) => difference.above(limit),
        (true, false) => difference.at_least(limit),
    }
}
