//! Finds a model of a schedule, giving up its wishes one by one.

use itertools::Itertools;
use strongline_smt::{Assignment, Halt, Literal, Run, Session, Term};

use super::schedule::{Frontier, Schedule};
use crate::dive::{Dive, dive};

/// In conflicts.
const SHORT_DIVE: usize = 2_000;
const LONG_DIVE: usize = 10_000;

/// What stood in the way of a model.
#[derive(Default)]
pub struct Obstacles {
    pub frontier: Vec<Frontier>,
    /// No model has fixed witnesses, wherever the frontier is.
    pub witnesses_vary: bool,
}

impl Schedule<'_> {
    /// A model within the frontier, with the guess and fixed witnesses if they can be kept. With neither a model nor
    /// a frontier in the way, the relaxation itself has no model.
    pub fn solve(&mut self, guess: Term, run: &Run) -> Result<(Option<Assignment>, Obstacles), Halt> {
        let mut session = Session::start(run, self.context.task.logic())?;
        let mut guess = (!guess.is_true()).then(|| self.formula.switch("guess", guess));
        let mut fixed = self.fixed_witnesses().cloned();
        let mut obstacles = Obstacles::default();
        loop {
            let assumptions = self.frontier.iter().map(|(literal, _)| literal).chain(&fixed).chain(&guess).cloned();
            if let Some(model) = self.solve_assuming(assumptions.collect(), &mut session, run)? {
                return Ok((Some(model), obstacles));
            }
            let core = session.core()?;
            if guess.take_if(|guess| core.contains(guess)).is_some() {
                continue;
            }
            let in_core = self.frontier.iter().filter(|(literal, _)| core.contains(literal));
            obstacles.frontier =
                obstacles.frontier.into_iter().chain(in_core.map(|(_, each)| *each)).unique().collect();
            if fixed.take_if(|fixed| core.contains(fixed)).is_some() {
                let known = self.frontier.len();
                self.require_necessary_supply()?;
                obstacles.frontier.extend(self.frontier[known..].iter().map(|(_, each)| *each));
                obstacles.witnesses_vary = obstacles.frontier.is_empty();
                continue;
            }
            // A core need not be minimal.
            let is_refuted = core.is_empty() || self.solve_assuming(Vec::new(), &mut session, run)?.is_none();
            return Ok((None, if is_refuted { Obstacles::default() } else { obstacles }));
        }
    }

    /// Hands the solver more of the formula only while its models break the rest, and dives before each such step.
    fn solve_assuming(
        &mut self,
        assumptions: Vec<Literal>,
        session: &mut Session,
        run: &Run,
    ) -> Result<Option<Assignment>, Halt> {
        self.formula.load(session);
        let assumed = assumptions.iter().map(Term::from).collect_vec();
        let mut may_dive = true;
        loop {
            let Some(rough) = session.solve(&assumptions)? else { return Ok(None) };
            if self.separations.iter().all(|separation| rough.holds(separation)) {
                return Ok(Some(rough));
            }
            let is_last_step = self.varying_workloads.is_empty();
            if may_dive {
                let terms = assumed.iter().chain(self.formula.constraints()).chain(&self.separations);
                match dive(terms, &rough, if is_last_step { LONG_DIVE } else { SHORT_DIVE }, run)? {
                    Dive::Found(model) => return Ok(Some(model)),
                    Dive::OutOfConflicts => {}
                    Dive::Exhausted | Dive::Unsuited => may_dive = false,
                }
            }
            let held_back = if is_last_step { &mut self.separations } else { &mut self.varying_workloads };
            held_back.drain(..).for_each(|term| session.assert(term));
        }
    }
}
