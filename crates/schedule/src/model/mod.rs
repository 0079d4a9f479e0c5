//! Variables, and the constraints on them.

mod constraint;
mod logic;
mod simplify;

use strongline_model::{Interval, Number};
use strongline_smt::{Assignment, Constant, Linear, Literal, Sign, Sort, Term, Variable, Variables};

pub use constraint::{Constraint, Source};

/// A scheduling problem, apart from any solver. It only ever grows, so a solver can keep what it has learnt.
#[derive(Clone, Default)]
pub struct Model {
    variables: Variables,
    declared: Vec<Variable>,
    /// By the index of a variable.
    ranges: Vec<Interval>,
    constraints: Vec<(Constraint, Source)>,
    definitions: Vec<(Variable, Term)>,
    hints: Assignment,
    source: Source,
    is_contradictory: bool,
}

/// A switch for constraints that not every plan need meet. No formula can mention it, so a search that does not make
/// the guess is free of all that it [supposes](Model::suppose).
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Guess(pub(crate) Literal);

impl Model {
    /// An empty model whose variables differ from all that `earlier` has now, and which knows their ranges.
    pub fn after(earlier: &Self) -> Self {
        Self { variables: earlier.variables.clone(), ranges: earlier.ranges.clone(), ..Self::default() }
    }

    /// Its variables, in the order of creation.
    pub fn declared(&self) -> &[Variable] {
        &self.declared
    }

    /// Its constraints, in the order of posting. One that is supposed has the literal of its guess worked in.
    pub fn constraints(&self) -> &[(Constraint, Source)] {
        &self.constraints
    }

    /// The constraints that are formulas.
    pub fn formulas(&self) -> impl Iterator<Item = &Term> + Clone {
        self.constraints.iter().filter_map(|(each, _)| each.as_formula())
    }

    /// Values for a solver to try first.
    pub fn hints(&self) -> &Assignment {
        &self.hints
    }

    /// Hints that `unknown`, if it is a variable plus a constant, is `value`.
    pub fn hint(&mut self, unknown: &Linear, value: &Number) {
        if let [(variable, _)] = unknown.terms() {
            self.hints.set(variable, Constant::Number(value - unknown.constant()));
        }
    }

    /// Replaces all hints.
    pub fn set_hints(&mut self, hints: Assignment) {
        self.hints = hints;
    }

    /// Whether a required constraint is plainly false.
    pub fn is_contradictory(&self) -> bool {
        self.is_contradictory
    }

    /// A new variable with no bounds.
    pub fn fresh(&mut self, name: &str, sort: Sort) -> Variable {
        let variable = self.auxiliary(name, sort);
        self.declared.push(variable.clone());
        variable
    }

    /// A variable for a lowering's own use. It differs from all of the model's, and is not one of them.
    pub(crate) fn auxiliary(&mut self, name: &str, sort: Sort) -> Variable {
        self.variables.fresh(name, sort)
    }

    /// A new Boolean variable.
    pub fn boolean(&mut self, name: &str) -> Term {
        Term::from(&self.fresh(name, Sort::Boolean))
    }

    /// A new time within `range`.
    pub fn time(&mut self, name: &str, range: &Interval) -> Linear {
        self.bounded(name, Sort::Real, range)
    }

    /// A new whole number from `low` to `high`.
    pub fn integer(&mut self, name: &str, (low, high): (i64, i64)) -> Linear {
        self.bounded(name, Sort::Integer, &Interval::new(low, high))
    }

    fn bounded(&mut self, name: &str, sort: Sort, range: &Interval) -> Linear {
        range.single().map_or_else(|| Linear::from(&self.variable_within(name, sort, range)), Linear::from)
    }

    fn variable_within(&mut self, name: &str, sort: Sort, range: &Interval) -> Variable {
        let variable = self.fresh(name, sort);
        self.ranges.resize(variable.index(), Interval::ALL);
        self.ranges.push(range.clone());
        self.require(Linear::from(&variable).within(range));
        variable
    }

    /// The values that `sum` can take, by the ranges that its variables were made with. The model has those ranges as
    /// formulas too.
    pub fn range(&self, sum: &Linear) -> Interval {
        sum.terms().iter().fold(Interval::exactly(sum.constant().clone()), |total, (variable, factor)| {
            let own = self.ranges.get(variable.index()).unwrap_or(&Interval::ALL);
            let [low, high] = [&own.low, &own.high].map(|bound| bound.as_ref().map(|bound| bound * factor));
            total.plus(&if factor.is_negative() { Interval { low: high, high: low } } else { Interval { low, high } })
        })
    }

    /// `first <= second`, as a constant where their ranges settle it.
    pub fn at_most(&self, first: &Linear, second: &Linear) -> Term {
        let lead = first - second;
        match self.range(&lead) {
            Interval { high: Some(high), .. } if !high.is_positive() => Term::constant(true),
            Interval { low: Some(low), .. } if low.is_positive() => Term::constant(false),
            _ => Term::compare(lead, Sign::NotPositive),
        }
    }

    /// Names what the constraints from here on come from.
    pub fn attribute_to(&mut self, source: Source) {
        self.source = source;
    }

    /// Adds a constraint that a proof may use.
    pub fn require(&mut self, constraint: impl Into<Constraint>) {
        self.post(constraint.into(), &Term::constant(true));
    }

    /// A new guess, which supposes nothing yet.
    pub fn guess(&mut self, name: &str) -> Guess {
        Guess(Literal::from(&self.fresh(name, Sort::Boolean)))
    }

    /// Adds a constraint that holds only while `guess` is made.
    pub fn suppose(&mut self, guess: &Guess, constraint: impl Into<Constraint>) {
        self.post(constraint.into(), &Term::from(&guess.0));
    }

    /// A new guess that supposes `constraint`.
    pub fn guess_that(&mut self, name: &str, constraint: impl Into<Constraint>) -> Guess {
        let guess = self.guess(name);
        self.suppose(&guess, constraint);
        guess
    }

    /// Promises never to make `guess` again, so that a solver can forget what it supposes.
    pub fn retract(&mut self, guess: Guess) {
        self.require(!Term::from(&guess.0));
    }

    fn push(&mut self, constraint: Constraint) {
        if !constraint.as_formula().is_some_and(Term::is_true) {
            self.is_contradictory |= constraint.as_formula().is_some_and(Term::is_false);
            self.constraints.push((constraint, self.source));
        }
    }

    /// The source of a constraint that `solution` breaks, if there is one.
    pub fn broken_by(&self, solution: &Assignment) -> Option<Source> {
        // As one term, the formulas have their shared parts read once.
        let formulas_hold = solution.holds(&Term::all(self.formulas().cloned()));
        let mut suspects = self.constraints.iter().filter(|(each, _)| !formulas_hold || each.as_formula().is_none());
        suspects.find(|(each, _)| !each.holds(solution)).map(|(_, source)| *source)
    }
}

/// The variable added and the one subtracted, if `sum` has no others.
pub fn as_difference(sum: &Linear) -> Option<(Option<&Variable>, Option<&Variable>)> {
    let with_factor = |factor: Number| sum.terms().iter().find(|(_, own)| *own == factor).map(|(variable, _)| variable);
    let (added, subtracted) = (with_factor(Number::ONE), with_factor(-Number::ONE));
    (added.iter().chain(&subtracted).count() == sum.terms().len()).then_some((added, subtracted))
}
