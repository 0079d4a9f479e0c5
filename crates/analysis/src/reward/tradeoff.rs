//! Why the best plan drops a goal, and what keeping it would cost.

use std::collections::HashSet;

use strongline_model::{Number, OptionalGoal, Request};
use strongline_smt::Halt;

use super::Selection;
use super::goals::members;
use super::search::Search;
use crate::{Analyst, Optimum, Standing};

/// The best plan, and why it drops what it does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tradeoffs {
    /// The best plan that was found.
    pub selection: Selection,
    /// One for each goal that it drops, in order, as far as the limits allowed. None unless the plan is proven best.
    pub goals: Vec<Tradeoff>,
}

/// Why one goal is dropped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tradeoff {
    /// The goal.
    pub goal: OptionalGoal,
    /// Kept goals beside which it has no plan. Empty if the required facts are enough for that.
    pub conflict: Vec<OptionalGoal>,
    /// How much less the best plan that keeps it earns.
    pub cost: Cost,
    /// The kept goals that this other plan drops.
    pub displaced: Vec<OptionalGoal>,
}

/// The reward that is lost by keeping a goal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cost {
    /// This much.
    Exactly(Number),
    /// No more than this. A limit stopped the search for a cheaper way.
    AtMost(Number),
    /// No plan keeps the goal.
    Impossible,
    /// A limit was reached before any plan kept it.
    Unknown,
}

impl Tradeoffs {
    /// `selection`, with nothing explained yet.
    pub fn of(selection: Selection) -> Self {
        Self { selection, goals: Vec::new() }
    }
}

impl Analyst<'_> {
    /// Finds the plan with the greatest reward, and then looks at each goal that it drops. At a limit, gives what it
    /// has. `observer` sees that after each step.
    pub fn explain_drops(&self, request: &Request, observer: &mut dyn FnMut(&Tradeoffs)) -> Result<Tradeoffs, Halt> {
        let selection = self.maximize_reward(request, &mut |so_far| observer(&Tradeoffs::of(so_far.clone())))?;
        let mut tradeoffs = Tradeoffs::of(selection);
        match self.weigh_each(request, &mut tradeoffs, observer) {
            Ok(()) | Err(Halt::Limit(_)) => Ok(tradeoffs),
            Err(halt) => Err(halt),
        }
    }

    fn weigh_each(
        &self,
        request: &Request,
        tradeoffs: &mut Tradeoffs,
        observer: &mut dyn FnMut(&Tradeoffs),
    ) -> Result<(), Halt> {
        if tradeoffs.selection.optimum.best().is_none_or(|best| best.standing != Standing::Attained) {
            return Ok(());
        }
        let (goals, best) = (request.optional_goals(), tradeoffs.selection.kept.total_reward());
        let keeps = |selection: &Selection| -> Vec<bool> {
            let names: HashSet<_> = selection.kept.optional_goals().iter().map(|goal| &goal.name).collect();
            goals.iter().map(|goal| names.contains(&goal.name)).collect()
        };
        let (kept, mut unobserved) = (keeps(&tradeoffs.selection), |_: &Selection| {});
        let mut search = Search::new(self, request, &mut unobserved)?;
        for (position, goal) in goals.iter().enumerate().filter(|(position, _)| !kept[*position]) {
            // These earn more than the best plan, so they have none.
            let mut wanted = kept.clone();
            wanted[position] = true;
            let core = search.core(&wanted, Some(position))?;
            let conflict = members(&kept).filter(|other| core.contains(other) || search.goals.may_help[*other]);

            let keeping = self.maximize_reward(&request.requiring(goal), &mut |_| {})?;
            let loss = &best - (keeping.kept.total_reward() + &goal.reward);
            let cost = match &keeping.optimum {
                Optimum::Plan(other) if other.standing == Standing::Attained => Cost::Exactly(loss),
                Optimum::Plan(_) => Cost::AtMost(loss),
                Optimum::NoPlan => Cost::Impossible,
                Optimum::Unknown { .. } => Cost::Unknown,
            };
            let still_kept = keeps(&keeping);
            tradeoffs.goals.push(Tradeoff {
                goal: goal.clone(),
                conflict: conflict.map(|other| goals[other].clone()).collect(),
                cost,
                displaced: members(&kept)
                    .filter(|&other| !still_kept[other])
                    .map(|other| goals[other].clone())
                    .collect(),
            });
            observer(tradeoffs);
        }
        Ok(())
    }
}
