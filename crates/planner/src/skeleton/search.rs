//! Schedules the skeleton, tries to fill it, and grows it where that fails.

use itertools::Itertools;
use strongline_model::{Limit, ResourceId, Side};
use strongline_smt::{Assignment, Halt, Run, Session, Term};

use super::Context;
use super::demands::{Demands, Role};
use super::fill::Hole;
use super::schedule::{Frontier, Schedule};
use crate::draft::Draft;
use crate::formula::{Formula, Meter};
use crate::polish;
use crate::rows::{Rows, Shape};
use crate::task::Task;

/// Rules are spelled out unasked up to this many demands, beyond those of the facts.
const EAGER_DEMANDS: usize = 600;
/// A skeleton that still has no answer after this many rounds is unlikely to find one.
const MOST_ROUNDS: usize = 24;

pub enum Conclusion {
    Plan(Draft),
    NoPlan,
    /// The exhaustive search must decide.
    Undecided,
}

impl Conclusion {
    pub fn or_else(self, exhaustive: impl FnOnce() -> Result<Option<Draft>, Halt>) -> Result<Option<Draft>, Halt> {
        match self {
            Self::Plan(draft) => Ok(Some(draft)),
            Self::NoPlan => Ok(None),
            Self::Undecided => exhaustive(),
        }
    }
}

/// What one round found.
enum Round {
    Concluded(Conclusion),
    /// What to spell out: the frontier that stood in the way, and the holes of a skeleton that could not be filled.
    Grow(Vec<Frontier>, Vec<Hole>),
}

pub fn search(task: &Task, run: &Run) -> Result<Conclusion, Halt> {
    let context = Context::new(task);
    let mut demands = Demands::new(&context);
    let mut enough = 8 * demands.all.len() + EAGER_DEMANDS;
    let most_demands = task.most_tokens().map_or(usize::MAX, |tokens| tokens.saturating_mul(3)).min(4 * enough);
    demands.grow(enough);
    for resource in (0..task.problem.resources.len()).map(ResourceId) {
        demands.allow_productions(resource, demands.productions_wanted(resource));
    }

    for _ in 0..MOST_ROUNDS {
        demands.grow(enough);
        let size = demands.all.len();
        run.monitor.progress(&format!("scheduling the {size} tokens that the goals may demand"));
        run.monitor.count("skeleton: rounds", 1);
        let (frontier, holes) = match round(&context, &demands, run) {
            Ok(Round::Concluded(conclusion)) => return Ok(conclusion),
            Ok(Round::Grow(frontier, holes)) => (frontier, holes),
            Err(Halt::Limit(Limit::FormulaSize { .. })) => break,
            Err(halt) => return Err(halt),
        };
        let is_stuck = !mend(&mut demands, &holes) && frontier.is_empty();
        if is_stuck || size > most_demands {
            break;
        }
        for each in frontier {
            match each {
                Frontier::Rules(id) => demands.spell_out_rules(id),
                Frontier::Productions(resource) => {
                    demands.allow_productions(resource, demands.added_productions(resource).len().max(1));
                }
            }
        }
        enough = enough.max(demands.all.len() + size / 4);
    }
    Ok(Conclusion::Undecided)
}

fn round(context: &Context, demands: &Demands, run: &Run) -> Result<Round, Halt> {
    let meter = Meter::new(&run.budget);
    let mut schedule = run.monitor.timed("skeleton: encode", || Schedule::new(context, demands, &meter))?;
    let Some(guess) = schedule.match_windows().filter(|_| !schedule.formula.is_refuted()) else {
        return Ok(Round::Concluded(Conclusion::NoPlan));
    };
    let (model, frontier) = run.monitor.timed("skeleton: schedule", || relax_until_met(&mut schedule, guess, run))?;
    let Some(model) = model else {
        return Ok(if frontier.is_empty() {
            Round::Concluded(Conclusion::NoPlan)
        } else {
            Round::Grow(frontier, Vec::new())
        });
    };
    let filling = schedule.fill(&model);
    for shape in &filling.shapes {
        if let Some(draft) = run.monitor.timed("skeleton: fill", || time(context.task, shape, run))? {
            return Ok(Round::Concluded(Conclusion::Plan(polish::polish(context.task, draft, run)?)));
        }
    }
    Ok(Round::Grow(frontier, filling.holes))
}

/// A model within the frontier, with the guess and fixed witnesses if they can be kept, and the part of the frontier
/// that stood in the way. With neither a model nor such a part, the relaxation itself has no model.
fn relax_until_met(
    schedule: &mut Schedule,
    guess: Term,
    run: &Run,
) -> Result<(Option<Assignment>, Vec<Frontier>), Halt> {
    let mut session = Session::start(run, schedule.context.task.logic())?;
    let mut guess = (!guess.is_true()).then(|| schedule.formula.switch("guess", guess));
    let mut fixed = schedule.fixed_witnesses().cloned();
    let mut in_the_way = Vec::new();
    loop {
        schedule.formula.load(&mut session);
        let assumptions = schedule.frontier.iter().map(|(literal, _)| literal).chain(&fixed).chain(&guess).cloned();
        if let Some(model) = session.solve(&assumptions.collect_vec())? {
            return Ok((Some(model), in_the_way));
        }
        let core = session.core()?;
        if guess.take_if(|guess| core.contains(guess)).is_some() {
            continue;
        }
        in_the_way
            .extend(schedule.frontier.iter().filter(|(literal, _)| core.contains(literal)).map(|(_, each)| *each));
        if fixed.take_if(|fixed| core.contains(fixed)).is_some() {
            let known = schedule.frontier.len();
            schedule.require_necessary_supply()?;
            in_the_way.extend(schedule.frontier[known..].iter().map(|(_, each)| *each));
            continue;
        }
        // A core need not be minimal.
        let is_refuted = core.is_empty() || session.solve(&[])?.is_none();
        return Ok((None, if is_refuted { Vec::new() } else { in_the_way.into_iter().unique().collect() }));
    }
}

/// Times for fixed sequences of values.
fn time(task: &Task, shape: &Shape, run: &Run) -> Result<Option<Draft>, Halt> {
    let (mut formula, meter) = (Formula::default(), Meter::new(&run.budget));
    let rows = Rows::new(task, shape, &mut formula, &meter)?;
    rows.require_fixed_witnesses(&mut formula, &meter)?;
    if formula.is_refuted() {
        return Ok(None);
    }
    let mut session = Session::start(run, task.logic())?;
    formula.load(&mut session);
    Ok(session.solve(&[])?.map(|model| rows.draft(&model)))
}

/// Spells out a neighbour at each hard hole or, with none, at every hole. Returns whether that added anything.
fn mend(demands: &mut Demands, holes: &[Hole]) -> bool {
    let mut mended = false;
    for is_easy in [false, true] {
        // All are chosen before any is spelled out, which would make its like look closed.
        let open = holes.iter().filter(|hole| hole.is_easy == is_easy).filter_map(|hole| {
            let sides =
                [hole.before.map(|id| (id, Side::Start)), hole.after.map(|id| (id, Side::End))].into_iter().flatten();
            let is_closed = sides.clone().any(|(id, side)| demands.all[id].neighbours_at(side).is_some());
            (!is_closed).then(|| (hole.timeline, sides.min_by_key(|&(id, side)| demands.adjoining(id, side).len())))
        });
        for (timeline, choice) in open.collect_vec() {
            mended = true;
            let Some((id, side)) = choice else {
                demands.spell_out_opening(timeline);
                continue;
            };
            // The next schedule would meet the same trouble at another token with this value.
            let alike = demands
                .all
                .iter()
                .positions(|other| other.target == demands.all[id].target && other.role == Role::Witness);
            alike.chain([id]).collect_vec().into_iter().for_each(|each| demands.spell_out_neighbours(each, side));
        }
        if mended {
            break;
        }
    }
    mended
}
