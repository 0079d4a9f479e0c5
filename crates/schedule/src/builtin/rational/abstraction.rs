//! Formulas with a flag in place of each difference, on the built-in solver.

use rustc_hash::FxHashMap;
use strongline_model::Number;
use strongline_smt::{
    Assignment, Budget, Halt, Linear, Literal, Node, Sign, SolverFault, Sort, Term, Variable, Variables,
};

use super::NAME;
use super::network::Bound;
use crate::builtin::atoms::multiple_of_difference;
use crate::builtin::cdcl::Outcome;
use crate::builtin::script::{Script, Statement};
use crate::{Effort, Implicant};

/// Bounds are rounded up to this fraction of a unit. One larger than the second number is left to the exact check.
const TICKS_PER_UNIT: i64 = 1 << 8;
const LARGEST_BOUND: i64 = 1 << 22;

pub struct Abstraction {
    script: Script,
    variables: Variables,
    /// The script's variable for each of the caller's.
    renamed: FxHashMap<Variable, Variable>,
    /// By the identity of a term, which the caller's assertions keep alive.
    translated: FxHashMap<usize, Term>,
    /// Of a bound and its negation, only one has a flag.
    flags: FxHashMap<Bound, Variable>,
    meanings: FxHashMap<Variable, Bound>,
    assertions: Vec<Term>,
}

/// Values for all but the times. Any times within the bounds complete them to a solution.
pub struct Candidate {
    pub others: Assignment,
    pub bounds: Vec<Bound>,
}

impl Abstraction {
    pub fn new(budget: &Budget) -> Self {
        Self {
            script: Script::new(budget),
            variables: Variables::default(),
            renamed: FxHashMap::default(),
            translated: FxHashMap::default(),
            flags: FxHashMap::default(),
            meanings: FxHashMap::default(),
            assertions: Vec::new(),
        }
    }

    pub fn assertion_count(&self) -> usize {
        self.assertions.len()
    }

    pub fn assert(&mut self, term: &Term) -> Result<(), Halt> {
        let term = self.translate(term)?;
        self.require(term.clone());
        self.assertions.push(term);
        Ok(())
    }

    /// Tells the solver that these bounds cannot all hold.
    pub fn forbid<'b>(&mut self, bounds: impl Iterator<Item = &'b Bound>) {
        let together = Term::all(bounds.map(|bound| self.flag(bound.clone())));
        self.require(!together);
    }

    /// A candidate, or assumptions under which there is none.
    pub fn solve(&mut self, assumptions: &[Literal]) -> Result<Result<Candidate, Vec<Literal>>, Halt> {
        let rename = |literal: &Literal| Literal { variable: self.rename(&literal.variable), ..*literal };
        let renamed: Vec<Literal> = assumptions.iter().map(rename).collect();
        match self.script.solve(&renamed, &[], Effort::UNLIMITED)? {
            Outcome::Satisfied => Ok(Ok(self.candidate())),
            Outcome::Refuted(places) => Ok(Err(places.into_iter().map(|place| assumptions[place].clone()).collect())),
            Outcome::OutOfConflicts => unreachable!("there was no limit on conflicts"),
        }
    }

    fn candidate(&self) -> Candidate {
        let (outer, mut inner): (Vec<Variable>, Vec<Variable>) = self
            .renamed
            .iter()
            .filter(|(each, _)| each.sort() != Sort::Real)
            .map(|(a, b)| (a.clone(), b.clone()))
            .unzip();
        inner.extend(self.meanings.keys().cloned());
        let (values, [mut others, mut all]) = (self.script.values(&inner), <[Assignment; 2]>::default());
        outer.iter().zip(&values).for_each(|(variable, value)| others.set(variable, value.clone()));
        inner.iter().zip(values).for_each(|(variable, value)| all.set(variable, value));
        Candidate { others, bounds: self.implicant(&all) }
    }

    /// Bounds that are enough to give the assertions their truth in `solution`.
    fn implicant(&self, solution: &Assignment) -> Vec<Bound> {
        let mut implicant = Implicant::new(solution);
        self.assertions.iter().for_each(|term| implicant.explain(term));
        let meaning = |term: &Term| if let Node::Variable(flag) = term.node() { self.meanings.get(flag) } else { None };
        let bound = |literal: &Term| meaning(literal).cloned().or_else(|| meaning(&!literal).map(Bound::negated));
        implicant.literals.iter().filter_map(bound).collect()
    }

    fn require(&mut self, term: Term) {
        self.script.add(Statement::Require(term.into()));
    }

    fn rename(&mut self, variable: &Variable) -> Variable {
        self.renamed.entry(variable.clone()).or_insert_with(|| self.variables.fresh("x", variable.sort())).clone()
    }

    fn translate(&mut self, term: &Term) -> Result<Term, Halt> {
        if let Some(known) = self.translated.get(&term.identity()) {
            return Ok(known.clone());
        }
        let parts = term.operands().iter().map(|part| self.translate(part)).collect::<Result<Vec<_>, _>>()?;
        let translated = match term.node() {
            Node::Constant(_) => term.clone(),
            Node::Variable(variable) => Term::from(&self.rename(variable)),
            Node::Not(_) => !&parts[0],
            Node::And(_) => Term::all(parts),
            Node::Or(_) => Term::any(parts),
            Node::Compare(sum, sign) if sum.is_whole() => {
                let terms = sum.terms().iter().map(|(variable, factor)| &Linear::from(&self.rename(variable)) * factor);
                Term::compare(terms.sum::<Linear>() + sum.constant(), *sign)
            }
            Node::Compare(sum, Sign::Zero) => self.flag(bound(sum, false)?) & !self.flag(bound(sum, true)?),
            Node::Compare(sum, sign) => self.flag(bound(sum, *sign == Sign::Negative)?),
            Node::Quantified(..) => return Err(SolverFault::Unsupported("quantifiers".to_owned()).of(NAME)),
        };
        self.translated.insert(term.identity(), translated.clone());
        Ok(translated)
    }

    fn flag(&mut self, bound: Bound) -> Term {
        if bound.later < bound.earlier {
            return !self.flag(bound.negated());
        }
        if let Some(flag) = self.flags.get(&bound) {
            return flag.into();
        }
        let flag = self.variables.fresh("bound", Sort::Boolean);
        let term = Term::from(&flag);
        for (condition, implied) in [(!&term, bound.negated()), (term.clone(), bound.clone())] {
            let rounded = self.rounded(&implied);
            self.require(condition.implies(rounded));
        }
        self.flags.insert(bound.clone(), flag.clone());
        self.meanings.insert(flag, bound);
        term
    }

    /// A comparison with small numbers that follows from `bound`.
    fn rounded(&mut self, bound: &Bound) -> Term {
        if bound.most.abs() > LARGEST_BOUND.into() {
            return Term::constant(true);
        }
        let [later, earlier] = [&bound.later, &bound.earlier]
            .map(|variable| variable.as_ref().map(|variable| Linear::from(&self.rename(variable))).unwrap_or_default());
        let most = (&bound.most * Number::from(TICKS_PER_UNIT)).ceil() / Number::from(TICKS_PER_UNIT);
        if bound.is_strict { (later - earlier).below(most) } else { (later - earlier).at_most(most) }
    }
}

/// That `sum` is at most 0, or below it.
fn bound(sum: &Linear, is_strict: bool) -> Result<Bound, Halt> {
    let (factor, added, subtracted) =
        multiple_of_difference(sum).map_err(|what| SolverFault::Unsupported(what.to_owned()).of(NAME))?;
    let (added, subtracted) = (Some(added.clone()), subtracted.cloned());
    let (later, earlier) = if factor.is_positive() { (added, subtracted) } else { (subtracted, added) };
    Ok(Bound { later, earlier, most: -(sum.constant() / factor.abs()), is_strict })
}
