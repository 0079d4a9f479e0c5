//! Formulas as clauses. A part gets a flag that implies it, and implies its negation when false only if the formula
//! needs that too (Plaisted and Greenbaum, 1986).

use strongline_smt::{Linear, Node, Sign, Term};

use super::atoms::Atom;
use super::cdcl::Flag;
use super::encoder::{Encoder, Fault};

/// What a flag stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// The term with this identity, which the statements keep alive.
    Term(usize),
    Atom(Atom),
}

/// A flag, and whether its being false, and its being true, have their consequences yet.
#[derive(Clone, Copy)]
pub struct Definition {
    pub flag: Flag,
    is_enforced: [bool; 2],
}

/// A term without its negations, and the truth value that it must have.
#[derive(Clone, Copy)]
struct Goal<'t> {
    term: &'t Term,
    truth: bool,
    is_shared: bool,
}

impl<'t> Goal<'t> {
    fn new(term: &'t Term, truth: bool) -> Self {
        match term.node() {
            Node::Not(inner) => {
                let goal = Self::new(inner, !truth);
                Self { is_shared: goal.is_shared || term.is_shared(), ..goal }
            }
            _ => Self { term, truth, is_shared: term.is_shared() },
        }
    }

    fn parts(self) -> impl Iterator<Item = Goal<'t>> {
        self.term.operands().iter().map(move |part| Goal::new(part, self.truth))
    }

    fn is_conjunction(self) -> bool {
        matches!((self.term.node(), self.truth), (Node::And(_), true) | (Node::Or(_), false))
    }

    fn is_disjunction(self) -> bool {
        Self { truth: !self.truth, ..self }.is_conjunction()
    }

    fn is_variable(self) -> bool {
        matches!(self.term.node(), Node::Variable(_))
    }
}

impl Encoder {
    /// Requires `term` in the current scope.
    pub fn assert(&mut self, term: &Term) -> Result<(), Fault> {
        self.require(self.scope_guard(), Goal::new(term, true), true)
    }

    /// A flag that holds exactly where `term` does.
    pub fn equivalent(&mut self, term: &Term) -> Result<Flag, Fault> {
        debug_assert_eq!(self.scope_guard(), Flag::TRUE);
        self.implying(Goal::new(term, false))?;
        self.implying(Goal::new(term, true))
    }

    /// Requires `goal` wherever `guard` holds. If it is `direct`, comparisons take the guard for their own. Otherwise
    /// they get flags, which all their occurrences share.
    fn require(&mut self, guard: Flag, goal: Goal, direct: bool) -> Result<(), Fault> {
        self.solver.look_at_budget()?;
        let is_outermost = guard == self.scope_guard();
        match goal.term.node() {
            Node::Compare(sum, sign) if direct && (goal.truth || *sign != Sign::Zero) => {
                for atom in self.atoms(sum, *sign, goal.truth)?.into_iter().flatten() {
                    self.enforce(guard, atom);
                }
            }
            Node::Compare(sum, Sign::Zero) if goal.truth => {
                for atom in self.atoms(sum, Sign::Zero, true)?.into_iter().flatten() {
                    let flag = self.implying_atom(atom);
                    self.solver.add_clause(&[!guard, flag]);
                }
            }
            _ if goal.is_conjunction() => {
                for part in goal.parts() {
                    if !part.is_shared || part.term.operands().is_empty() {
                        self.require(guard, part, direct)?;
                    } else if !is_outermost {
                        let flag = self.implying(part)?;
                        self.solver.add_clause(&[!guard, flag]);
                    } else if self.required.insert((part.term.identity(), part.truth)) {
                        self.require(guard, part, direct)?;
                    }
                }
            }
            _ => {
                if let (Flag::TRUE, Some((condition, rest))) = (guard, as_implication(goal)) {
                    let condition = !self.implying(condition)?;
                    return self.require(condition, rest, true);
                }
                let mut clause = vec![!guard];
                self.gather(Goal { is_shared: false, ..goal }, &mut clause)?;
                self.solver.add_clause(&clause);
            }
        }
        Ok(())
    }

    /// Adds to `clause` flags of which each implies `goal`, and one can hold wherever it does.
    fn gather(&mut self, goal: Goal, clause: &mut Vec<Flag>) -> Result<(), Fault> {
        match goal.term.node() {
            Node::Compare(sum, Sign::Zero) if !goal.truth => {
                for atom in self.atoms(sum, Sign::Zero, false)?.into_iter().flatten() {
                    clause.push(self.implying_atom(atom));
                }
            }
            _ if goal.is_disjunction() && !goal.is_shared => {
                goal.parts().try_for_each(|part| self.gather(part, clause))?;
            }
            _ => clause.push(self.implying(goal)?),
        }
        Ok(())
    }

    /// The one atom that gives a comparison the value `truth`. An equation has two: both hold, or else either does.
    fn atoms(&mut self, sum: &Linear, sign: Sign, truth: bool) -> Result<[Option<Atom>; 2], Fault> {
        Ok(match sign {
            Sign::Zero => [Some(self.atom(sum, false, !truth)?), Some(self.atom(sum, true, !truth)?)],
            _ => [Some(self.atom(sum, !truth, (sign == Sign::Negative) == truth)?), None],
        })
    }

    /// A flag that implies `goal`, and can hold wherever it does.
    fn implying(&mut self, goal: Goal) -> Result<Flag, Fault> {
        match goal.term.node() {
            Node::Constant(truth) => Ok(Flag::TRUE.negated_if(*truth != goal.truth)),
            Node::Variable(variable) => Ok(self.boolean(variable).negated_if(!goal.truth)),
            Node::Quantified(..) => Err(Fault::Unsupported("quantifiers")),
            Node::Compare(sum, sign @ (Sign::Negative | Sign::NotPositive)) => {
                let atom = self.atom(sum, !goal.truth, (*sign == Sign::Negative) == goal.truth)?;
                Ok(self.implying_atom(atom))
            }
            _ => {
                let (flag, is_new) = self.define(Meaning::Term(goal.term.identity()), goal.truth);
                if is_new {
                    self.require(flag, goal, false)?;
                }
                Ok(flag)
            }
        }
    }

    fn implying_atom(&mut self, atom: Atom) -> Flag {
        let truth = atom.is_canonical();
        let (flag, is_new) = self.define(Meaning::Atom(if truth { atom.clone() } else { atom.negated() }), truth);
        if is_new {
            self.enforce(flag, atom);
        }
        flag
    }

    /// The flag for `meaning` having the value `truth`, and whether the caller must give it its consequences.
    /// A flag of an outer scope gets no new ones, since they could not be taken back.
    fn define(&mut self, meaning: Meaning, truth: bool) -> (Flag, bool) {
        let (scope, solver) = (self.scope_checkpoint(), &mut self.solver);
        let mut fresh = || Definition { flag: solver.boolean(), is_enforced: [false; 2] };
        let definition = self.definitions.entry(meaning).or_insert_with(&mut fresh);
        if !definition.is_enforced[usize::from(truth)] && !scope.precedes(definition.flag) {
            *definition = fresh();
        }
        let is_new = !std::mem::replace(&mut definition.is_enforced[usize::from(truth)], true);
        (definition.flag.negated_if(!truth), is_new)
    }
}

/// The variable and the other part of a disjunction of two, if that part is a comparison or has no other use.
fn as_implication(goal: Goal) -> Option<(Goal, Goal)> {
    let [first, second] = goal.term.operands() else { return None };
    let [first, second] = [first, second].map(|part| Goal::new(part, goal.truth));
    let (variable, rest) = if first.is_variable() { (first, second) } else { (second, first) };
    (variable.is_variable() && (!rest.is_shared || rest.term.operands().is_empty())).then_some((variable, rest))
}
