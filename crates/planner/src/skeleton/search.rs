//! Schedules the skeleton, tries to fill it, and grows it where that fails.

use itertools::Itertools;
use strongline_model::{Limit, ResourceId, Side};
use strongline_smt::{Halt, Run, Term};

use super::demands::{Demands, Role};
use super::fill::{Hole, Sequences};
use super::schedule::{Frontier, Schedule};
use super::solve::Obstacles;
use super::{Context, can_prove};
use crate::dive::{Dive, dive, probe};
use crate::draft::Draft;
use crate::formula::{Formula, Meter};
use crate::polish;
use crate::rows::{self, Rows};
use crate::task::Task;

/// Rules are spelled out unasked up to this many demands, beyond those of the facts.
const EAGER_DEMANDS: usize = 600;
/// A skeleton that still has no answer after this many rounds is unlikely to find one.
const MOST_ROUNDS: usize = 24;
/// Once witnesses are known to vary, the skeleton will find no plan. It gets this many rounds to find a proof.
const MOST_ROUNDS_FOR_A_PROOF: usize = 3;
const CONFLICTS_FOR_A_TRY: usize = 50;
const CONFLICTS_FOR_TIMING: usize = 100_000;

pub enum Conclusion {
    Plan(Draft),
    NoPlan,
    /// The exhaustive search must decide.
    Undecided,
}

/// What one round found.
enum Round {
    Concluded(Conclusion),
    /// The holes are those of a skeleton that could not be filled.
    Grow(Obstacles, Vec<Hole>),
}

pub fn search(task: &Task, run: &Run) -> Result<Conclusion, Halt> {
    Ok(match grow_until_concluded(task, run)? {
        Conclusion::NoPlan if !can_prove(task) => Conclusion::Undecided,
        // The plan needs no assumption, but may leave them no outcome.
        Conclusion::Plan(draft) if !rows::has_outcome(task, &draft, run)? => Conclusion::Undecided,
        conclusion => conclusion,
    })
}

fn grow_until_concluded(task: &Task, run: &Run) -> Result<Conclusion, Halt> {
    let context = Context::new(task);
    let mut demands = Demands::new(&context);
    let mut enough = 8 * demands.all.len() + EAGER_DEMANDS;
    let most_demands = task.most_tokens().map_or(usize::MAX, |tokens| tokens.saturating_mul(3)).min(4 * enough);
    demands.grow(enough);
    for resource in (0..task.problem.resources.len()).map(ResourceId) {
        demands.allow_productions(resource, demands.productions_wanted(resource));
    }

    let mut rounds_for_a_proof = 0;
    for _ in 0..MOST_ROUNDS {
        demands.grow(enough);
        let size = demands.all.len();
        run.monitor.progress(&format!("scheduling the {size} tokens that the goals may demand"));
        run.monitor.count("skeleton: rounds", 1);
        let (Obstacles { frontier, witnesses_vary }, holes) = match round(&context, &demands, run) {
            Ok(Round::Concluded(conclusion)) => return Ok(conclusion),
            Ok(Round::Grow(obstacles, holes)) => (obstacles, holes),
            Err(Halt::Limit(Limit::FormulaSize { .. })) => break,
            Err(halt) => return Err(halt),
        };
        let is_stuck = !mend(&mut demands, &holes) && frontier.is_empty();
        rounds_for_a_proof += usize::from(witnesses_vary);
        if is_stuck || size > most_demands || rounds_for_a_proof >= MOST_ROUNDS_FOR_A_PROOF {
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
    let guess = schedule.match_windows();
    schedule.formula.require(Term::constant(guess.is_some()));
    let guess = guess.unwrap_or_else(|| Term::constant(true));
    let (model, obstacles) = run.monitor.timed("skeleton: schedule", || schedule.solve(guess, run))?;
    let Some(model) = model else {
        return Ok(if obstacles.frontier.is_empty() {
            Round::Concluded(Conclusion::NoPlan)
        } else {
            Round::Grow(obstacles, Vec::new())
        });
    };
    let filling = schedule.fill(&model);
    for sequences in &filling.sequences {
        if let Some(draft) = run.monitor.timed("skeleton: fill", || time(context.task, sequences, run))? {
            return Ok(Round::Concluded(Conclusion::Plan(polish::polish(context.task, draft, run)?)));
        }
    }
    Ok(Round::Grow(obstacles, filling.holes))
}

/// Times for fixed sequences of values. Where they are not found at once, the skeleton's own are the next guess.
fn time(task: &Task, sequences: &Sequences, run: &Run) -> Result<Option<Draft>, Halt> {
    let (mut formula, meter) = (Formula::default(), Meter::new(&run.budget));
    let rows = Rows::new(task, &sequences.shape, &mut formula, &meter)?;
    rows.require_fixed_witnesses(&mut formula, &meter)?;
    let planned = sequences.scheduled.iter().filter(|(token, _)| task.known(token.timeline).is_none());
    let as_scheduled = planned.map(|(token, (start, end))| rows.covers(*token, start, end)).collect_vec();
    for guess in [&[][..], &as_scheduled] {
        match dive(formula.constraints().iter().chain(guess), formula.seed(), CONFLICTS_FOR_A_TRY, run)? {
            Dive::Found(model) => return Ok(Some(rows.draft(&model))),
            Dive::Exhausted if guess.is_empty() => return Ok(None),
            Dive::OutOfConflicts => {}
            Dive::Exhausted | Dive::Unsuited => break,
        }
    }
    Ok(probe(task, &formula, &[], CONFLICTS_FOR_TIMING, run)?.map(|model| rows.draft(&model)))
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
