//! A conversation with one backend, which trusts no model until it has checked it.

use strongline_model::Number;

use crate::{
    Answer, Assignment, Backend, Budget, Constant, Halt, Linear, Literal, Logic, Monitor, Run, SolverFault, Sort, Term,
    Variable, Variables,
};

const WORK_PER_CHECK: u64 = 50;

/// Builds a formula and decides it. Declarations and assertions cannot fail: they wait until the next check.
pub struct Session {
    backend: Box<dyn Backend>,
    solver: String,
    budget: Budget,
    monitor: Monitor,
    variables: Variables,
    declared: Vec<Variable>,
    asserted: Vec<Term>,
    sent: Mark,
    scopes: Vec<Mark>,
    assumed: Vec<Literal>,
}

/// How many declarations and assertions there were at some moment.
#[derive(Clone, Copy, Default)]
struct Mark {
    declared: usize,
    asserted: usize,
}

impl Session {
    /// Starts a backend of the run's solver.
    pub fn start(run: &Run, logic: Logic) -> Result<Self, Halt> {
        run.budget.check()?;
        Ok(Self {
            backend: run.monitor.timed("solver: start", || run.solver.start(logic, &run.budget))?,
            solver: run.solver.name().to_owned(),
            budget: run.budget.clone(),
            monitor: run.monitor.clone(),
            variables: Variables::default(),
            declared: Vec::new(),
            asserted: Vec::new(),
            sent: Mark::default(),
            scopes: Vec::new(),
            assumed: Vec::new(),
        })
    }

    /// The source of this session's variables, for ones that are bound or declared later.
    pub fn variables(&mut self) -> &mut Variables {
        &mut self.variables
    }

    /// Declares a variable that came from [`Self::variables`].
    pub fn declare(&mut self, variable: &Variable) {
        self.declared.push(variable.clone());
    }

    /// A new, declared variable.
    pub fn fresh(&mut self, hint: &str, sort: Sort) -> Variable {
        let variable = self.variables.fresh(hint, sort);
        self.declare(&variable);
        variable
    }

    /// A new Boolean variable, as a term.
    pub fn boolean(&mut self, hint: &str) -> Term {
        Term::from(&self.fresh(hint, Sort::Boolean))
    }

    /// A new real variable, as a sum.
    pub fn real(&mut self, hint: &str) -> Linear {
        Linear::from(&self.fresh(hint, Sort::Real))
    }

    /// A new whole-number variable from `low` to `high`, as a sum.
    pub fn integer(&mut self, hint: &str, low: i64, high: i64) -> Linear {
        let integer = Linear::from(&self.fresh(hint, Sort::Integer));
        self.assert(integer.at_least(low) & integer.at_most(high));
        integer
    }

    /// Requires `term` until the current scope is popped.
    pub fn assert(&mut self, term: Term) {
        if !term.is_true() {
            self.asserted.push(term);
        }
    }

    /// A new literal that requires `term` wherever it is assumed.
    pub fn switch(&mut self, hint: &str, term: Term) -> Literal {
        let variable = self.fresh(hint, Sort::Boolean);
        self.assert(Term::from(&variable).implies(term));
        Literal::from(&variable)
    }

    /// Everything that is asserted now.
    pub fn assertions(&self) -> &[Term] {
        &self.asserted
    }

    /// Opens a scope.
    pub fn push(&mut self) -> Result<(), Halt> {
        self.send()?;
        self.scopes.push(self.sent);
        self.backend.push()
    }

    /// Forgets what was declared and asserted since the matching [`Self::push`].
    pub fn pop(&mut self) -> Result<(), Halt> {
        self.sent = self.scopes.pop().ok_or_else(|| Halt::Internal("pop without a push".to_owned()))?;
        self.declared.truncate(self.sent.declared);
        self.asserted.truncate(self.sent.asserted);
        self.backend.pop()
    }

    /// Values that meet the assertions and `assumptions`, or `None` if there are none.
    pub fn solve(&mut self, assumptions: &[Literal]) -> Result<Option<Assignment>, Halt> {
        self.send()?;
        // A backend need not count its work, so each check is booked by the size of the formula.
        self.budget.spend(WORK_PER_CHECK + self.asserted.len() as u64)?;
        self.assumed = assumptions.to_vec();
        match self.monitor.timed("solver: check", || self.backend.check(assumptions))? {
            Answer::Sat => self.monitor.clone().timed("solver: values", || self.checked_model()).map(Some),
            Answer::Unsat => Ok(None),
        }
    }

    /// Right after [`Self::solve`] found no values: assumptions that suffice for that.
    pub fn core(&mut self) -> Result<Vec<Literal>, Halt> {
        if self.assumed.is_empty() {
            return Ok(Vec::new());
        }
        let core = self.backend.core()?;
        self.assumed.sort();
        match core.iter().find(|literal| self.assumed.binary_search(literal).is_err()) {
            Some(stray) => {
                Err(SolverFault::Garbled(format!("{:?} is in the core, but was not assumed", stray.variable))
                    .of(&self.solver))
            }
            None => Ok(core),
        }
    }

    fn send(&mut self) -> Result<(), Halt> {
        self.budget.check()?;
        let (declared, asserted) = (&self.declared[self.sent.declared..], &self.asserted[self.sent.asserted..]);
        self.monitor.count("variables", declared.len());
        self.monitor.count("assertions", asserted.len());
        self.monitor.timed("solver: assert", || {
            declared.iter().try_for_each(|variable| self.backend.declare(variable))?;
            asserted.iter().try_for_each(|term| {
                self.budget.check()?;
                self.backend.assert(term)
            })
        })?;
        self.sent = Mark { declared: self.declared.len(), asserted: self.asserted.len() };
        Ok(())
    }

    fn checked_model(&mut self) -> Result<Assignment, Halt> {
        let values = if self.declared.is_empty() { Vec::new() } else { self.backend.values(&self.declared)? };
        let mut well_sorted = values.len() == self.declared.len();
        let mut model = Assignment::default();
        for (variable, value) in self.declared.iter().zip(values) {
            well_sorted &= match &value {
                Constant::Boolean(_) => variable.sort() == Sort::Boolean,
                Constant::Number(number) => fits(number, variable.sort()),
            };
            model.set(variable, value);
        }
        let assumed: Vec<Term> = self.assumed.iter().map(Term::from).collect();
        if !well_sorted || model.breaks(self.asserted.iter().chain(&assumed)) {
            return Err(SolverFault::FalseModel.of(&self.solver));
        }
        Ok(model)
    }
}

fn fits(number: &Number, sort: Sort) -> bool {
    sort == Sort::Real || sort == Sort::Integer && number.is_integer()
}
