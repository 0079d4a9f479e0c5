//! The skeleton as a scheduling model, and the search for a solution that gives up its guesses one by one.

use itertools::Itertools;
use strongline_model::{Limit, ResourceId};
use strongline_schedule::{Constraint, Effort, Guess, Model, Outcome, Refutation, Search};
use strongline_smt::{Assignment, Halt, Term};

use super::apart::Apart;
use super::demands::{DemandId, Demands};
use super::order::{Sequence, break_symmetry};
use super::supply::Supply;
use super::tokens::Tokens;
use super::{placement, relations};
use crate::formula::Meter;

/// With no guess made, every strong plan gives the model a solution.
#[derive(Default)]
pub struct Relaxation {
    pub model: Model,
    /// Asks for the same witnesses in all outcomes even where others might do, and for resources to last in all.
    fixed_witnesses: Option<Guess>,
    /// Puts tokens in the windows that a matching has found for them.
    matching: Option<Guess>,
    pub apart: Apart,
    /// Each forbids what the demands do not yet spell out.
    frontier: Vec<(Guess, Frontier)>,
}

/// A place where the demands could grow.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Frontier {
    Rules(DemandId),
    Productions(ResourceId),
}

pub enum Answer {
    Refuted(Refutation),
    /// A solution within the frontier, if there is one, and what stood in the way of a better one.
    Open(Option<Assignment>, Obstacles),
}

#[derive(Default)]
pub struct Obstacles {
    pub frontier: Vec<Frontier>,
    /// No solution has fixed witnesses, wherever the frontier is.
    pub witnesses_vary: bool,
}

impl Relaxation {
    pub fn new<'t>(demands: &'t Demands<'t>, meter: &Meter) -> Result<(Self, Tokens<'t>), Limit> {
        let mut relaxation = Self::default();
        let tokens = placement::place(demands, &mut relaxation, meter)?;
        relations::post(&tokens, &mut relaxation, meter)?;
        break_symmetry(&tokens, &mut relaxation.model);
        let mut matched = Vec::new();
        for sequence in Sequence::all(&tokens) {
            sequence.post(&mut relaxation.model, meter)?;
            sequence.post_workloads(&mut relaxation.model, meter)?;
            match sequence.match_windows(meter)? {
                Some(guess) => matched.push(guess),
                None => relaxation.model.require(Term::constant(false)),
            }
        }
        let matched = Some(Term::all(matched)).filter(|matched| !matched.is_true());
        relaxation.matching = matched.map(|matched| relaxation.model.guess_that("matched", matched));
        Supply::all(&tokens).try_for_each(|supply| supply.post_sufficient(&mut relaxation, meter))?;
        Ok((relaxation, tokens))
    }

    /// Adds a constraint that a plan with fixed witnesses meets.
    pub fn suppose_fixed(&mut self, constraint: impl Into<Constraint>) {
        let guess = self.fixed_witnesses.get_or_insert_with(|| self.model.guess("fixed"));
        self.model.suppose(guess, constraint);
    }

    /// Notes that a plan which needs nothing beyond `frontier` meets `term`.
    pub fn stop_at(&mut self, frontier: Frontier, term: Term) {
        if !term.is_true() {
            self.frontier.push((self.model.guess_that("frontier", term), frontier));
        }
    }

    /// The guesses that have not been given up.
    pub fn guesses(&self) -> Vec<Guess> {
        self.frontier
            .iter()
            .map(|(guess, _)| guess)
            .chain(&self.fixed_witnesses)
            .chain(&self.matching)
            .cloned()
            .collect()
    }

    /// A solution within the frontier, with the matching and fixed witnesses if they can be kept.
    pub fn solve(&mut self, tokens: &Tokens, search: &mut Search) -> Result<Answer, Halt> {
        let mut obstacles = Obstacles::default();
        loop {
            let guesses = self.guesses();
            let core = match self.apart.solve(&mut self.model, &guesses, search)? {
                Outcome::Refuted(refutation) => return Ok(Answer::Refuted(refutation)),
                Outcome::Core(core) => core,
                outcome => return Ok(Answer::Open(outcome.solution(), obstacles)),
            };
            if let Some(matching) = self.matching.take_if(|guess| core.contains(guess)) {
                self.model.retract(matching);
                continue;
            }
            let in_core = self.frontier.iter().filter(|(guess, _)| core.contains(guess)).map(|(_, each)| *each);
            obstacles.frontier = obstacles.frontier.into_iter().chain(in_core).unique().collect();
            if let Some(fixed) = self.fixed_witnesses.take_if(|guess| core.contains(guess)) {
                self.model.retract(fixed);
                let known = self.frontier.len();
                Supply::all(tokens).for_each(|supply| supply.post_necessary(self));
                obstacles.frontier.extend(self.frontier[known..].iter().map(|(_, each)| *each));
                obstacles.witnesses_vary = obstacles.frontier.is_empty();
                continue;
            }
            // A core need not be minimal.
            return Ok(match search.solve(&mut self.model, &[], Effort::UNLIMITED)? {
                Outcome::Refuted(refutation) => Answer::Refuted(refutation),
                _ => Answer::Open(None, obstacles),
            });
        }
    }
}
