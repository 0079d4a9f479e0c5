//! One pass over the goals that leaves out each optional fact that does not fit.

use std::collections::HashMap;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use strongline_model::Limit;
use strongline_smt::Budget;

use super::domain::Domain;
use super::goals::Goal;
use super::insertion::Builder;
use super::pace::Pace;
use super::tactic::Policy;
use super::tuning::{DECISIONS_IN_A_GREEDY_PASS, LONGEST_OPEN_TAIL, MOST_TOKENS};
use crate::draft::Draft;
use crate::task::Task;

/// The facts that were left out, in order, and a plan for the others. `tiers` has one entry for each fact: `None` if
/// it is required. Those come first, and then each tier by earliest deadline.
pub fn select(
    task: &Task,
    tiers: &[Option<usize>],
    seed: u64,
    budget: &Budget,
) -> Result<Option<(Vec<usize>, Draft)>, Limit> {
    let Some(domain) = Domain::new(task) else { return Ok(None) };
    let (mut random, mut pace) = (ChaCha8Rng::seed_from_u64(seed), Pace::new(budget));
    let policy = if seed == 0 { Policy::PLAIN } else { Policy::draw(&mut random) };
    let mut builder = Builder::new(&domain, random);
    builder.most_decisions = DECISIONS_IN_A_GREEDY_PASS;
    let mut dropped = Vec::new();
    for Bundle { optional_fact, goals, .. } in bundles(builder.plan.goals(), tiers) {
        let mark = builder.plan.mark();
        for goal in goals {
            if !builder.meet(goal, policy, 1, &mut pace)? {
                let Some(fact) = optional_fact else { return Ok(None) };
                builder.plan.undo(&mark);
                dropped.push(fact);
                break;
            }
        }
    }
    dropped.sort_unstable();
    for _ in 0..=task.most_tokens().map_or(LONGEST_OPEN_TAIL, |most| most.min(MOST_TOKENS)) {
        let Some(goal) = builder.plan.unfinished() else { return Ok(Some((dropped, builder.plan.draft()))) };
        if !builder.meet(goal, policy, 1, &mut pace)? {
            break;
        }
    }
    Ok(None)
}

/// Goals that stand or fall together.
struct Bundle {
    optional_fact: Option<usize>,
    goals: Vec<Goal>,
    /// Given goals stay at the front, as they say which tokens fire no rule.
    rank: (bool, Option<usize>),
}

fn bundles((goals, given): (Vec<Goal>, usize), tiers: &[Option<usize>]) -> Vec<Bundle> {
    let (mut bundles, mut places) = (Vec::<Bundle>::new(), HashMap::new());
    for (position, goal) in goals.into_iter().enumerate() {
        let optional_fact = if let Goal::Fact { rule, .. } = goal { tiers[rule].map(|_| rule) } else { None };
        let place = optional_fact.map_or(bundles.len(), |fact| *places.entry(fact).or_insert(bundles.len()));
        if place == bundles.len() {
            let rank = (position >= given, optional_fact.and_then(|fact| tiers[fact]));
            bundles.push(Bundle { optional_fact, goals: Vec::new(), rank });
        }
        bundles[place].goals.push(goal);
    }
    bundles.sort_by_key(|bundle| bundle.rank);
    bundles
}
