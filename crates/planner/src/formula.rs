//! A formula under construction, apart from any solver.

use std::cell::Cell;

use strongline_model::{Argument, Constraint, Limit, Number, Problem, Value};
use strongline_smt::{Assignment, Budget, Constant, Linear, Literal, Session, Sort, Term, Variable, Variables};

/// Variables, and the constraints on them.
#[derive(Default)]
pub struct Formula {
    variables: Variables,
    declared: Vec<Variable>,
    constraints: Vec<Term>,
    definitions: Vec<(Variable, Term)>,
    seed: Assignment,
    refuted: bool,
    loaded: (usize, usize),
}

impl Formula {
    /// An empty formula whose variables differ from all that `variables` has handed out.
    pub fn after(variables: &Variables) -> Self {
        Self { variables: variables.clone(), ..Self::default() }
    }

    /// Makes later variables differ from all that `variables` has handed out.
    pub fn continue_after(&mut self, variables: &Variables) {
        self.variables = variables.clone();
    }

    pub fn variables(&self) -> &Variables {
        &self.variables
    }

    pub fn declared(&self) -> &[Variable] {
        &self.declared
    }

    pub fn constraints(&self) -> &[Term] {
        &self.constraints
    }

    /// The variables that other variables determine, each with the constraint that does so.
    pub fn definitions(&self) -> &[(Variable, Term)] {
        &self.definitions
    }

    /// The values that seeded variables began with, and the shares that follow from them.
    pub fn seed(&self) -> &Assignment {
        &self.seed
    }

    /// Whether a constraint is plainly false.
    pub fn is_refuted(&self) -> bool {
        self.refuted
    }

    pub fn fresh(&mut self, hint: &str, sort: Sort) -> Variable {
        let variable = self.variables.fresh(hint, sort);
        self.declared.push(variable.clone());
        variable
    }

    pub fn boolean(&mut self, hint: &str) -> Term {
        Term::from(&self.fresh(hint, Sort::Boolean))
    }

    pub fn real(&mut self, hint: &str) -> Linear {
        Linear::from(&self.fresh(hint, Sort::Real))
    }

    /// A whole number within `bounds`.
    pub fn integer(&mut self, hint: &str, (low, high): (i64, i64)) -> Linear {
        if low == high {
            return low.into();
        }
        let integer = Linear::from(&self.fresh(hint, Sort::Integer));
        self.require(integer.at_least(low) & integer.at_most(high));
        integer
    }

    /// An argument for each parameter of `value`.
    pub fn arguments(&mut self, problem: &Problem, value: &Value) -> Vec<Linear> {
        value.parameters.iter().map(|&kind| self.integer("argument", problem[kind].domain.bounds())).collect()
    }

    /// Notes that `unknown`, if it is a variable, begins as `value`.
    pub fn seed_with(&mut self, unknown: &Linear, value: Number) {
        if let [(variable, _)] = unknown.terms() {
            self.seed.set(variable, Constant::Number(value));
        }
    }

    /// The whole number `amount` where `condition` holds, and 0 elsewhere.
    pub fn share(&mut self, condition: Term, amount: &Linear) -> Linear {
        if let Some(truth) = condition.as_constant() {
            return if truth { amount.clone() } else { Linear::default() };
        }
        let variable = self.fresh("share", Sort::Integer);
        let share = Linear::from(&variable);
        let seeded = if self.seed.holds(&condition) { self.seed.number(amount) } else { Number::ZERO };
        self.seed_with(&share, seeded);
        self.define(variable, condition.implies(share.equals(amount)) & (condition | share.equals(0)));
        // Implied by the definition, and lets the solver bound a sum before it has split on every condition.
        self.require(share.at_least(0) & share.at_most(amount));
        share
    }

    /// Requires `definition`, which some value of `variable` meets whatever the earlier variables are.
    pub fn define(&mut self, variable: Variable, definition: Term) {
        self.require(definition.clone());
        self.definitions.push((variable, definition));
    }

    pub fn require(&mut self, term: Term) {
        self.refuted |= term.is_false();
        if !term.is_true() {
            self.constraints.push(term);
        }
    }

    /// A literal that requires `term` wherever it is assumed.
    pub fn switch(&mut self, hint: &str, term: Term) -> Literal {
        let literal = Literal::from(&self.fresh(hint, Sort::Boolean));
        self.require(Term::from(&literal).implies(term));
        literal
    }

    /// One term for each of `count` options, at least one of which holds exactly where `condition` does.
    pub fn options(&mut self, hint: &str, condition: &Term, count: usize) -> Vec<Term> {
        if count == 1 {
            return vec![condition.clone()];
        }
        let options: Vec<Term> = (0..count).map(|_| self.boolean(hint)).collect();
        self.require(condition.iff(&Term::any(options.iter().cloned())));
        options
    }

    /// Requires that no two of `terms` hold, with the ladder encoding.
    pub fn at_most_one(&mut self, terms: &[Term]) {
        const LONGEST_RUNG: usize = 4;
        let mut earlier: Vec<Term> = Vec::new();
        for term in terms.iter().filter(|term| !term.is_false()) {
            if earlier.len() == LONGEST_RUNG {
                let rung = self.boolean("earlier");
                self.require(Term::any(earlier).implies(rung.clone()));
                earlier = vec![rung];
            }
            for other in &earlier {
                self.require(!term | !other);
            }
            earlier.push(term.clone());
        }
    }

    /// Hands `session` what has been added since the last call.
    pub fn load(&mut self, session: &mut Session) {
        self.declared[self.loaded.0..].iter().for_each(|variable| session.declare(variable));
        // Beside a constraint that is plainly false, the others would only cost the solver time to read.
        let telling = self.constraints[self.loaded.1..].iter().filter(|term| !self.refuted || term.is_false());
        telling.for_each(|term| session.assert(term.clone()));
        self.loaded = (self.declared.len(), self.constraints.len());
        *session.variables() = self.variables.clone();
    }
}

/// `constraint`, given what each argument is.
pub fn compare_arguments<Owner: Copy>(
    constraint: &Constraint<Owner>,
    argument: impl Fn(Argument<Owner>) -> Linear,
) -> Term {
    let sum: Linear = constraint.terms.iter().map(|&(factor, of)| &argument(of) * &factor.into()).sum();
    sum.compared(constraint.comparison, constraint.constant)
}

/// The variable added and the one subtracted, if `sum` has no others.
pub fn as_difference(sum: &Linear) -> Option<(Option<&Variable>, Option<&Variable>)> {
    let with_factor = |factor: Number| sum.terms().iter().find(|(_, own)| *own == factor).map(|(variable, _)| variable);
    let (added, subtracted) = (with_factor(Number::ONE), with_factor(-Number::ONE));
    (added.iter().chain(&subtracted).count() == sum.terms().len()).then_some((added, subtracted))
}

/// `variable` has the value that `model` gives it.
pub fn pinned(variable: &Variable, model: &Assignment) -> Term {
    match model.get(variable) {
        Some(Constant::Number(number)) => Linear::from(variable).equals(number),
        Some(Constant::Boolean(truth)) => Term::from(&Literal { variable: variable.clone(), positive: *truth }),
        None => Term::constant(true),
    }
}

/// The value of a whole number. The session has checked that the model keeps it within its bounds, which are `i64`.
pub fn whole(unknown: &Linear, model: &Assignment) -> i64 {
    model.number(unknown).to_i64().unwrap_or_default()
}

/// Stops the building of a formula that outlasts the budget, or would outgrow memory.
pub struct Meter<'a> {
    budget: &'a Budget,
    steps: Cell<u64>,
}

impl<'a> Meter<'a> {
    const MOST_STEPS: u64 = 4_000_000;

    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, steps: Cell::new(0) }
    }

    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Counts one more term.
    pub fn step(&self) -> Result<(), Limit> {
        let size = self.steps.get() + 1;
        self.steps.set(size);
        if size > Self::MOST_STEPS {
            return Err(Limit::FormulaSize { size, limit: Self::MOST_STEPS });
        }
        if size.is_multiple_of(256) { self.budget.check() } else { Ok(()) }
    }
}
