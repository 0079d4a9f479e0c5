//! Scopes and repeated checks for a solver that has neither.

use strongline_smt::{Answer, Backend, Constant, Halt, Literal, Term, Variable};

/// Gives the whole formula to a new backend at each check.
pub(crate) struct Restarting<Start> {
    start: Start,
    declared: Vec<Variable>,
    asserted: Vec<Term>,
    scopes: Vec<(usize, usize)>,
    assumed: Vec<Literal>,
    latest: Option<Box<dyn Backend>>,
}

impl<Start> Restarting<Start> {
    pub(crate) fn new(start: Start) -> Self {
        Self { start, declared: vec![], asserted: vec![], scopes: vec![], assumed: vec![], latest: None }
    }
}

impl<Start: Fn() -> Result<Box<dyn Backend>, Halt>> Backend for Restarting<Start> {
    fn declare(&mut self, variable: &Variable) -> Result<(), Halt> {
        self.declared.push(variable.clone());
        Ok(())
    }

    fn assert(&mut self, term: &Term) -> Result<(), Halt> {
        self.asserted.push(term.clone());
        Ok(())
    }

    fn push(&mut self) -> Result<(), Halt> {
        self.scopes.push((self.declared.len(), self.asserted.len()));
        Ok(())
    }

    fn pop(&mut self) -> Result<(), Halt> {
        let (declared, asserted) = self.scopes.pop().ok_or_else(|| Halt::Internal("pop without a push".to_owned()))?;
        self.declared.truncate(declared);
        self.asserted.truncate(asserted);
        Ok(())
    }

    fn check(&mut self, assumptions: &[Literal]) -> Result<Answer, Halt> {
        self.latest = None;
        self.assumed = assumptions.to_vec();
        let backend = self.latest.insert((self.start)()?);
        self.declared.iter().try_for_each(|variable| backend.declare(variable))?;
        self.asserted.iter().try_for_each(|term| backend.assert(term))?;
        assumptions.iter().try_for_each(|literal| backend.assert(&literal.into()))?;
        backend.check(&[])
    }

    fn values(&mut self, variables: &[Variable]) -> Result<Vec<Constant>, Halt> {
        self.latest.as_mut().ok_or_else(|| Halt::Internal("values before a check".to_owned()))?.values(variables)
    }

    fn core(&mut self) -> Result<Vec<Literal>, Halt> {
        Ok(self.assumed.clone())
    }
}
