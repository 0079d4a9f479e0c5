//! Decides exactly whether rows of one shape hold a strong plan.

use strongline_model::{ResourceId, TimelineId};
use strongline_smt::{Assignment, Halt, Literal, Run, Session, Term};

use super::clock::Clock;
use super::layout::{Rows, Shape};
use super::refine::Adversary;
use super::requirements::Reading;
use crate::draft::Draft;
use crate::formula::{Formula, Meter};
use crate::polish;
use crate::task::Task;

/// How many candidates to try for each token that might be spared.
const CANDIDATES_FOR_A_SHORTER_PLAN: usize = 20;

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
    let (mut formula, meter) = (Formula::default(), Meter::new(&run.budget));
    let rows = Rows::new(task, shape, &mut formula, &meter)?;
    let tokens = task.planned().filter_map(|id| Some((Shortage::Tokens(id), rows.rows[id.0].overflow.as_ref()?)));
    let productions = rows.choices.overflows.iter().map(|(id, overflow)| (Shortage::Productions(*id), overflow));
    let limits: Vec<(Shortage, Literal)> = tokens
        .chain(productions)
        .map(|(shortage, each)| (shortage, Literal { positive: false, ..each.clone() }))
        .collect();
    let within_limits: Vec<Literal> = limits.iter().map(|(_, literal)| literal.clone()).collect();
    let session = Session::start(run, task.logic())?;
    let mut attempt = Attempt { rows: &rows, formula, meter, session, adversary: None, run };

    attempt.require_one_outcome()?;
    if attempt.solve(&within_limits)?.is_some() {
        if let Some(draft) = attempt.with_fixed_witnesses(&within_limits)? {
            return Ok(Finding::Plan(polish::polish(task, draft, run)?));
        }
        if let Refined::Strong(model) = attempt.refine(&within_limits, usize::MAX)? {
            return Ok(Finding::Plan(rows.draft(&attempt.shortened(model, within_limits)?)));
        }
    }
    let mut core = attempt.session.core()?;
    // A core need not be minimal, and growing what has no bound would never end in a proof.
    let (bounded, unbounded): (Vec<_>, Vec<_>) = limits.iter().partition(|(shortage, _)| shortage.is_bounded(task));
    if unbounded.iter().any(|(_, literal)| core.contains(literal)) {
        let bounded: Vec<Literal> = bounded.into_iter().map(|(_, literal)| literal.clone()).collect();
        if matches!(attempt.refine(&bounded, usize::MAX)?, Refined::Impossible) {
            core = attempt.session.core()?;
        }
    }
    Ok(Finding::Short(limits.into_iter().filter(|(_, literal)| core.contains(literal)).map(|(each, _)| each).collect()))
}

struct Attempt<'a> {
    rows: &'a Rows<'a>,
    formula: Formula,
    meter: Meter<'a>,
    session: Session,
    adversary: Option<Adversary>,
    run: &'a Run<'a>,
}

enum Refined {
    Strong(Assignment),
    /// The session has the core.
    Impossible,
    OutOfCandidates,
}

impl Attempt<'_> {
    fn solve(&mut self, assumptions: &[Literal]) -> Result<Option<Assignment>, Halt> {
        self.formula.load(&mut self.session);
        self.session.solve(assumptions)
    }

    fn require_on(&mut self, clock: &Clock) -> Result<(), Halt> {
        let reading = Reading::new(self.rows, clock, &self.meter);
        let parts = reading.requirements(&mut self.formula)?;
        parts.into_iter().chain([reading.assumptions()?]).for_each(|part| self.formula.require(part));
        Ok(())
    }

    /// The first relaxation: the plan works in the longest outcome or, where that may be assumed away, in some.
    fn require_one_outcome(&mut self) -> Result<(), Halt> {
        if self.rows.task.problem.has_assumptions() {
            let outcome = self.rows.any_outcome(&mut self.formula);
            return self.require_on(&outcome);
        }
        let timing = Reading::new(self.rows, &Clock::Every, &self.meter).timing();
        timing.into_iter().for_each(|part| self.formula.require(part));
        self.require_on(&self.rows.longest_outcome())
    }

    /// Most plans need no witness that varies, and those take one call to find.
    fn with_fixed_witnesses(&mut self, assumptions: &[Literal]) -> Result<Option<Draft>, Halt> {
        if self.rows.task.problem.has_assumptions() {
            return Ok(None);
        }
        let mut fixed = Formula::after(self.formula.variables());
        self.rows.require_fixed_witnesses(&mut fixed, &self.meter)?;
        self.session.push()?;
        fixed.load(&mut self.session);
        let model = self.session.solve(assumptions)?;
        self.session.pop()?;
        self.formula.continue_after(fixed.variables());
        if model.is_none() {
            self.require_on(&self.rows.shortest_outcome())?;
        }
        Ok(model.map(|model| self.rows.draft(&model)))
    }

    /// Proposes candidates until one survives the adversary. Each lesson excludes one of finitely many cases.
    fn refine(&mut self, assumptions: &[Literal], most_candidates: usize) -> Result<Refined, Halt> {
        for _ in 0..most_candidates {
            let Some(model) = self.solve(assumptions)? else { return Ok(Refined::Impossible) };
            self.run.monitor.count("rows: candidates", 1);
            let candidate = polish::earliest(&self.formula, &model, &self.rows.commanded_times());
            let adversary = match &mut self.adversary {
                Some(adversary) => adversary,
                absent => absent.insert(Adversary::new(self.rows, &self.formula, self.run)?),
            };
            let lessons = adversary.lessons(&candidate)?;
            if lessons.is_empty() {
                return Ok(Refined::Strong(candidate));
            }
            lessons.into_iter().for_each(|lesson| self.formula.require(lesson));
        }
        Ok(Refined::OutOfCandidates)
    }

    /// A strong plan with no more tokens than `model` on any row, and fewer where that is quickly found.
    fn shortened(&mut self, mut model: Assignment, mut assumptions: Vec<Literal>) -> Result<Assignment, Halt> {
        let rows = self.rows;
        let length = |id: TimelineId, model: &Assignment| {
            rows.rows[id.0].slots.iter().take_while(|slot| model.holds(&slot.used)).count()
        };
        for id in rows.task.planned() {
            while let Some(shorter) = length(id, &model).checked_sub(1) {
                let first_unused = rows.task.planned().filter_map(|other| {
                    rows.rows[other.0].slots.get(if other == id { shorter } else { length(other, &model) })
                });
                assumptions.push(self.formula.switch("shorter", Term::all(first_unused.map(|slot| !&slot.used))));
                let refined = self.refine(&assumptions, CANDIDATES_FOR_A_SHORTER_PLAN);
                assumptions.pop();
                match refined {
                    Ok(Refined::Strong(found)) => model = found,
                    Ok(Refined::Impossible | Refined::OutOfCandidates) => break,
                    Err(Halt::Limit(_)) => return Ok(model),
                    Err(halt) => return Err(halt),
                }
            }
        }
        Ok(model)
    }
}
