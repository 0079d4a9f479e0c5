//! Plain evaluation of a plan on some outcomes, with no solver.

use std::collections::BTreeMap;

use strongline_model::timing::Timings;
use strongline_model::{FullPlan, Limit, Number, Outcome, Plan, Problem, TimedUse, TokenId, Use};
use strongline_smt::Budget;

use crate::clock::{Pins, Times};
use crate::matcher::Binding;
use crate::sampling::Sampler;
use crate::scene::Scene;
use crate::support::tied_tokens;
use crate::ties::{Effort, Tying, tie};
use crate::uses::Drafts;
use crate::world::{Timely, Usage, World};
use crate::{Flaw, TiedToken, check_full_shape};

/// Which outcomes to try.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scenario {
    /// Each uncertain token in turn is as short as it can be.
    Shortest,
    /// Each uncertain token in turn is as long as it can be. One with no upper bound ends past the horizon.
    Longest,
    /// Random outcomes, which are the same for the same seed.
    Random {
        /// The seed.
        seed: u64,
        /// How many.
        count: usize,
    },
    /// These tokens last so long, and the other uncertain ones are as short as they can be.
    Durations(BTreeMap<TokenId, Number>),
}

/// How a plan fared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Simulation {
    /// One for each outcome, in the order of the scenarios.
    pub trials: Vec<Trial>,
    /// The ties, which are the same in all trials that hold.
    pub ties: Vec<TiedToken>,
    /// The uses of resources, as the plan lists them or as they were worked out.
    pub timed_uses: Vec<TimedUse>,
    /// The same. One whose times no [`Span`](strongline_model::Span) can give is fixed at its earliest.
    pub uses: Vec<Use>,
}

/// A plan in one outcome.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trial {
    /// The outcome.
    pub outcome: Outcome,
    /// What breaks in it, if anything.
    pub flaw: Option<Flaw>,
}

/// Why a plan could not be simulated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SimulationError {
    /// The plan does not fit the problem. The text names the place and the cause.
    #[error("{0}")]
    Malformed(String),
    /// The times or durations given are not an outcome. The text names the place and the cause.
    #[error("{0}")]
    NotAnOutcome(String),
    /// No outcome that meets this assumed synchronization was found.
    #[error("found no outcome that meets the assumed synchronization {0}")]
    NoOutcomeFound(String),
    /// The plan lists no uses of resources, and it would take a solver to work them out.
    #[error("the plan must list its uses of resources, as they cannot be worked out without a solver")]
    UnlistedUses,
    /// The budget ran out.
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// Runs `plan` in the outcomes of `scenarios`.
///
/// One choice of ties must serve in them all. A trial has [`Flaw::Ties`] if no ties serve both in it and in the
/// trials before it that hold. A plan that passes may still fail in other outcomes.
pub fn simulate(
    problem: &Problem,
    plan: &Plan,
    scenarios: &[Scenario],
    budget: &Budget,
) -> Result<Simulation, SimulationError> {
    simulate_full(problem, &plan.clone().into(), scenarios, budget)
}

/// [`simulate`], for a plan with any kind of use.
pub fn simulate_full(
    problem: &Problem,
    plan: &FullPlan,
    scenarios: &[Scenario],
    budget: &Budget,
) -> Result<Simulation, SimulationError> {
    let mut simulator = Simulator::new(problem, plan, budget)?;
    let mut outcomes = Vec::new();
    for scenario in scenarios {
        outcomes.extend(Sampler::new(&simulator.world).sample(scenario)?);
    }
    let mut trials = Vec::new();
    for (index, times) in outcomes.iter().enumerate() {
        let flaw = simulator.trial(&outcomes[..=index])?;
        trials.push(Trial { outcome: simulator.world.outcome(times), flaw });
    }
    let ties = tied_tokens(&simulator.world, &simulator.ties.unwrap_or_default());
    Ok(Simulation { trials, ties, uses: simulator.world.plain_uses(None), timed_uses: simulator.world.uses })
}

/// What breaks `plan` in `outcome`, if anything, under the ties that suit this outcome best.
pub fn evaluate(
    problem: &Problem,
    plan: &Plan,
    outcome: &Outcome,
    budget: &Budget,
) -> Result<Option<Flaw>, SimulationError> {
    evaluate_full(problem, &plan.clone().into(), outcome, budget)
}

/// [`evaluate`], for a plan with any kind of use.
pub fn evaluate_full(
    problem: &Problem,
    plan: &FullPlan,
    outcome: &Outcome,
    budget: &Budget,
) -> Result<Option<Flaw>, SimulationError> {
    let mut simulator = Simulator::new(problem, plan, budget)?;
    let times = times_of(&simulator.world, outcome)?;
    simulator.trial(&[times])
}

struct Simulator<'a> {
    world: World<'a>,
    /// Whether the plan could have other uses than those of `world`.
    guessed: bool,
    /// Ties that serve in all the trials that have held.
    ties: Option<Vec<Binding>>,
    held: Vec<usize>,
}

impl<'a> Simulator<'a> {
    fn new(problem: &'a Problem, plan: &'a FullPlan, budget: &'a Budget) -> Result<Self, SimulationError> {
        check_full_shape(problem, plan).map_err(SimulationError::Malformed)?;
        let (uses, forced) = match plan.timed_uses() {
            Some(uses) => (uses.to_vec(), true),
            None => Drafts::new(problem, problem, plan, &Timings::new(problem), budget)?.guess(),
        };
        let world = World::new(problem, plan, uses, Usage::Settled, budget)?;
        let ties =
            if let Tying::Found(ties) = tie(&world, &[Scene::Surely], Effort::Brief)? { Some(ties) } else { None };
        Ok(Self { world, guessed: !forced, ties, held: Vec::new() })
    }

    /// The flaw in the last of `outcomes`. The others have been tried.
    fn trial(&mut self, outcomes: &[Times]) -> Result<Option<Flaw>, SimulationError> {
        let flaw = self.flaw(outcomes)?;
        match &flaw {
            None => self.held.push(outcomes.len() - 1),
            Some(flaw) if self.guessed && flaw.depends_on_uses(self.world.problem) => {
                return Err(SimulationError::UnlistedUses);
            }
            Some(_) => {}
        }
        Ok(flaw)
    }

    fn flaw(&mut self, outcomes: &[Times]) -> Timely<Option<Flaw>> {
        let (world, times) = (&self.world, &outcomes[outcomes.len() - 1]);
        world.budget.check()?;
        if let Some(flaw) = world.transition_flaw() {
            return Ok(Some(flaw));
        }
        if let Some(ties) = &self.ties
            && world.first_flaw(world.concerns(), times, ties)?.is_none()
        {
            return Ok(None);
        }
        if let Some((_, flaw)) = world.first_flaw(world.concerns(), times, &[])? {
            return Ok(Some(flaw));
        }
        let earlier = self.held.iter().map(|&index| &outcomes[index]);
        let scenes: Vec<Scene> = std::iter::once(times).chain(earlier).map(|times| Scene::At(times)).collect();
        match tie(world, &scenes, Effort::Exhaustive)? {
            Tying::Found(ties) => self.ties = Some(ties),
            Tying::Impossible(duty) | Tying::GaveUp(duty) => return Ok(Some(world.ties_flaw(duty))),
        }
        Ok(None)
    }
}

/// The time of each point in `outcome`, if that is an outcome of the plan.
fn times_of(world: &World, outcome: &Outcome) -> Result<Times, SimulationError> {
    let refuse = SimulationError::NotAnOutcome;
    if !outcome.times.iter().map(Vec::len).eq(world.plan.timelines.iter().map(|row| row.tokens.len())) {
        return Err(refuse("the outcome does not have one start and one end for each token of the plan".to_owned()));
    }
    let mut wanted = vec![Number::ZERO; world.clock.points().len()];
    world.plan.each_token().for_each(|(token, _)| wanted[world.points_of(token).1] = outcome[token].1.clone());
    let times = world.clock.realize(&Pins::default(), |point, _, _| wanted[point].clone());
    let times = times.map_err(|_| refuse("the durations allow no outcome".to_owned()))?;
    let possible = world.outcome(&times);
    if let Some((token, _)) = world.plan.each_token().find(|(token, _)| possible[*token] != outcome[*token]) {
        let (name, (start, end)) = (crate::wording::token_name(world.problem, world.plan, token), &outcome[token]);
        return Err(refuse(format!("{name} cannot run from {start} to {end}")));
    }
    match world.broken_assumption(&times)? {
        Some(duty) => Err(refuse(format!("the assumed synchronization {} fails", world.problem.rule_name(duty.rule)))),
        None => Ok(times),
    }
}
