//! Decides exactly whether rows of one shape hold a strong plan.

use strongline_model::{ResourceId, TimelineId};
use strongline_schedule::{Constraint, Effort, Guess, Model, Outcome, Search};
use strongline_smt::{Assignment, Halt, Run, Term};

use super::clock::Clock;
use super::layout::{Rows, Shape};
use super::refine::Verifier;
use super::requirements::Reading;
use crate::draft::Draft;
use crate::formula::Meter;
use crate::polish;
use crate::task::Task;
use crate::tuning::CANDIDATES_FOR_A_SHORTER_PLAN;

pub enum Finding {
    Plan(Draft),
    /// Every strong plan has more than the shape allows of one of these. With none, there is no strong plan.
    Short(Vec<Shortage>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shortage {
    Tokens(TimelineId),
    Productions(ResourceId),
}

impl Shortage {
    /// Whether the horizon puts an end to it.
    pub fn is_bounded(self, task: &Task) -> bool {
        matches!(self, Self::Tokens(timeline) if task.has_token_bound(timeline))
    }
}

pub fn decide(task: &Task, shape: &Shape, run: &Run) -> Result<Finding, Halt> {
    let (mut model, meter) = (Model::default(), Meter::new(&run.budget));
    let rows = Rows::new(task, shape, &mut model, &meter)?;
    let tokens = task.planned().filter_map(|id| Some((Shortage::Tokens(id), rows.rows[id.0].overflow.as_ref()?)));
    let productions = rows.choices.overflows.iter().map(|(id, overflow)| (Shortage::Productions(*id), overflow));
    let limits = tokens
        .chain(productions)
        .map(|(shortage, overflow)| (shortage, model.guess_that("fits", !Term::from(overflow))));
    let limits: Vec<(Shortage, Guess)> = limits.collect();
    let within_limits: Vec<Guess> = limits.iter().map(|(_, guess)| guess.clone()).collect();
    let search = Search::new(run, task.logic().integers);
    let mut attempt = Attempt { rows: &rows, model, meter, search, verifier: None, run };

    attempt.require_one_outcome()?;
    let mut core = match attempt.solve(&within_limits)? {
        Err(core) => core,
        Ok(_) => {
            if let Some(draft) = attempt.with_fixed_witnesses(&within_limits)? {
                return Ok(Finding::Plan(draft));
            }
            match attempt.refine(&within_limits)? {
                Ok(solution) => return Ok(Finding::Plan(rows.draft(&attempt.shortened(solution, within_limits)?))),
                Err(core) => core,
            }
        }
    };
    // A core need not be minimal, and growing what has no bound would never end in a proof.
    let (bounded, unbounded): (Vec<_>, Vec<_>) = limits.iter().partition(|(shortage, _)| shortage.is_bounded(task));
    if unbounded.iter().any(|(_, guess)| core.contains(guess)) {
        let bounded: Vec<Guess> = bounded.into_iter().map(|(_, guess)| guess.clone()).collect();
        core = attempt.refine(&bounded)?.err().unwrap_or(core);
    }
    Ok(Finding::Short(limits.into_iter().filter(|(_, guess)| core.contains(guess)).map(|(each, _)| each).collect()))
}

struct Attempt<'a> {
    rows: &'a Rows<'a>,
    model: Model,
    meter: Meter<'a>,
    search: Search<'a>,
    verifier: Option<Verifier<'a>>,
    run: &'a Run<'a>,
}

/// A solution, or the guesses that rule out all. With no guess among them, the model is refuted.
type Decided = Result<Assignment, Vec<Guess>>;

impl Attempt<'_> {
    fn solve(&mut self, guesses: &[Guess]) -> Result<Decided, Halt> {
        match self
            .run
            .monitor
            .timed("rows: solve", || self.search.solve(&mut self.model, guesses, Effort::UNLIMITED))?
        {
            Outcome::Solution(solution) => Ok(Ok(solution)),
            Outcome::Core(core) => Ok(Err(core)),
            Outcome::Refuted(_) => Ok(Err(Vec::new())),
            outcome => Err(Halt::Internal(format!("a search with no limit gave {outcome:?}"))),
        }
    }

    fn require_on(&mut self, clock: &Clock) -> Result<(), Halt> {
        let reading = Reading::new(self.rows, clock, &self.meter);
        reading.require(&mut self.model)?;
        self.model.require(reading.assumptions()?);
        Ok(())
    }

    /// The first relaxation: the plan works in the longest outcome or, where that may be assumed away, in some.
    fn require_one_outcome(&mut self) -> Result<(), Halt> {
        if self.rows.task.problem.has_assumptions() {
            let outcome = self.rows.any_outcome(&mut self.model);
            return self.require_on(&outcome);
        }
        let timing = Reading::new(self.rows, &Clock::Every, &self.meter).timing();
        timing.into_iter().for_each(|part| self.model.require(part));
        self.require_on(&self.rows.longest_outcome())
    }

    /// Most plans need no assumption and no witness that varies, and those take one call to find. A resource whose uses
    /// may move together would take a formula for each pair of them, so it is left to the verifier.
    fn with_fixed_witnesses(&mut self, guesses: &[Guess]) -> Result<Option<Draft>, Halt> {
        let (fixed, reading) = (self.model.guess("fixed"), Reading::new(self.rows, &Clock::Every, &self.meter));
        let (formulas, (globals, unchecked)) = (reading.formulas()?, reading.resource_globals()?);
        formulas.into_iter().map(Constraint::from).chain(globals).for_each(|part| self.model.suppose(&fixed, part));
        let guesses = [guesses, std::slice::from_ref(&fixed)].concat();
        let decided = if unchecked.is_empty() { self.solve(&guesses)? } else { self.refine(&guesses)? };
        if let Ok(solution) = decided {
            return Ok(Some(self.rows.draft(&solution)));
        }
        self.model.retract(fixed);
        if !self.rows.task.problem.has_assumptions() {
            self.require_on(&self.rows.shortest_outcome())?;
        }
        Ok(None)
    }

    /// Proposes candidates until one is strong. Each blocking clause excludes one of finitely many cases.
    fn refine(&mut self, guesses: &[Guess]) -> Result<Decided, Halt> {
        loop {
            if let Some(decided) = self.try_candidate(guesses)? {
                return Ok(decided);
            }
        }
    }

    /// `None` if the candidate was not strong, and is now blocked.
    fn try_candidate(&mut self, guesses: &[Guess]) -> Result<Option<Decided>, Halt> {
        let solution = match self.solve(guesses)? {
            Ok(solution) => solution,
            core => return Ok(Some(core)),
        };
        self.run.monitor.count("rows: candidates", 1);
        let verifier = match &mut self.verifier {
            Some(verifier) => verifier,
            absent => absent.insert(Verifier::new(self.rows, &self.model, self.run)?),
        };
        let clauses = self.run.monitor.timed("rows: verify", || verifier.blocking_clauses(&solution))?;
        if clauses.is_empty() {
            return Ok(Some(Ok(solution)));
        }
        clauses.into_iter().for_each(|clause| self.model.require(clause));
        Ok(None)
    }

    /// A strong plan with no more tokens than `solution` on any row, and fewer tokens and earlier commands where those
    /// are quickly found. A limit leaves it as it is by then.
    fn shortened(&mut self, mut solution: Assignment, guesses: Vec<Guess>) -> Result<Assignment, Halt> {
        match self.shorten(&mut solution, guesses) {
            Ok(()) | Err(Halt::Limit(_)) => Ok(solution),
            Err(halt) => Err(halt),
        }
    }

    fn shorten(&mut self, solution: &mut Assignment, guesses: Vec<Guess>) -> Result<(), Halt> {
        let (rows, mut candidates) = (self.rows, 0..CANDIDATES_FOR_A_SHORTER_PLAN);
        let length = |id: TimelineId, solution: &Assignment| {
            rows.rows[id.0].slots.iter().take_while(|slot| solution.holds(&slot.used)).count()
        };
        for id in rows.task.planned() {
            while let Some(shorter) = length(id, solution).checked_sub(1).filter(|_| candidates.next().is_some()) {
                let first_unused = rows.task.planned().filter_map(|other| {
                    rows.rows[other.0].slots.get(if other == id { shorter } else { length(other, solution) })
                });
                let guess = self.model.guess_that("shorter", Term::all(first_unused.map(|slot| !&slot.used)));
                match self.try_candidate(&[&guesses[..], &[guess]].concat())? {
                    Some(Ok(found)) => *solution = found,
                    Some(Err(_)) => break,
                    None => {}
                }
            }
        }
        let earlier = polish::earliest(&self.model, solution, &rows.commanded_times());
        if let Some(verifier) = &mut self.verifier
            && verifier.blocking_clauses(&earlier)?.is_empty()
        {
            *solution = earlier;
        }
        Ok(())
    }
}
