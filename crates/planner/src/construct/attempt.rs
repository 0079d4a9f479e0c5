//! One attempt at one goal: depth-first search over flaws, with conflict-directed backjumping (Prosser, 1993).
//!
//! The blame for a conflict is a good guess and no more, so a failed attempt proves nothing.

use std::collections::BTreeSet;

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use strongline_model::Limit;

use super::flaw::{Flaw, Posted, Resolver, Trigger};
use super::grid::Ticks;
use super::network::Level;
use super::pace::Pace;
use super::partial::{Mark, PartialPlan};
use super::tactic::Tactic;
use super::tuning::{CONFLICTS, LOOK_AHEAD, STEPS_PER_WORK, WORK_PER_DECISION};

struct Decision<'d> {
    posted: Posted,
    /// Those left to try, the next one last.
    resolvers: Vec<Resolver<'d>>,
    has_tried_detours: bool,
    mark: Mark,
    culprits: BTreeSet<Level>,
}

pub struct Attempt<'a, 'd> {
    pub plan: &'a mut PartialPlan<'d>,
    pub tactic: Tactic,
    /// How often a decision takes some other resolver first.
    pub noise: Option<(&'a mut ChaCha8Rng, f64)>,
    /// At the least effort.
    pub most_decisions: usize,
    pub pace: &'a mut Pace<'d>,
}

impl<'d> Attempt<'_, 'd> {
    /// Whether every flaw was mended. If not, the plan is fit only to be undone.
    pub fn run(mut self) -> Result<bool, Limit> {
        self.plan.network.heeds_guards = !self.tactic.displaces;
        self.plan.merging = self.tactic.merging;
        let base = self.plan.network.base_level;
        let (mut decisions, mut conflicts, mut deepest) = (Vec::<Decision>::new(), 0, 0);
        while let Some(decision) = self.next_decision() {
            decisions.push(decision);
            deepest = deepest.max(decisions.len());
            loop {
                self.pace.spend(WORK_PER_DECISION + std::mem::take(&mut self.plan.network.steps) / STEPS_PER_WORK)?;
                let Some(decision) = decisions.last_mut() else { return Ok(false) };
                if conflicts > (CONFLICTS + deepest) * self.tactic.effort
                    || deepest > self.most_decisions * self.tactic.effort
                {
                    return Ok(false);
                }
                self.plan.undo(&decision.mark);
                self.plan.network.culprits.clear();
                let level = decision.mark.level + 1;
                let resolver = self.next_resolver(decision);
                if let Some(resolver) = &resolver {
                    self.plan.network.level = level;
                    if self.plan.apply(decision.posted.flaw, resolver).is_ok() {
                        break;
                    }
                    conflicts += 1;
                } else {
                    self.plan.blame(decision.posted);
                }
                decision
                    .culprits
                    .extend(self.plan.network.culprits.iter().filter(|&&each| base < each && each < level));
                if resolver.is_none() {
                    let mut culprits = std::mem::take(&mut decision.culprits);
                    decisions.truncate(culprits.pop_last().map_or(0, |latest| (latest - base) as usize));
                    decisions.last_mut().into_iter().for_each(|latest| latest.culprits.append(&mut culprits));
                }
            }
        }
        Ok(true)
    }

    fn next_decision(&mut self) -> Option<Decision<'d>> {
        loop {
            let posted = self.plan.next_flaw()?;
            let mut resolvers = self.plan.resolvers(posted.flaw, self.tactic);
            if let (Flaw::Witness { token, trigger, may_merge: false }, 2..) = (posted.flaw, resolvers.len()) {
                // There is a choice, which is better made in its turn.
                let level = std::mem::replace(&mut self.plan.network.level, posted.level);
                self.plan.post(Flaw::Witness { token, trigger, may_merge: true });
                self.plan.network.level = level;
                continue;
            }
            let mark = self.plan.mark();
            self.rank(posted.flaw, &mut resolvers, &mark);
            if let Some((noise, chance)) = self.noise.as_mut().filter(|_| resolvers.len() > 1)
                && noise.random_bool(*chance)
            {
                let other = noise.random_range(1..resolvers.len());
                resolvers[..=other].rotate_right(1);
            }
            resolvers.reverse();
            return Some(Decision { posted, resolvers, has_tried_detours: false, mark, culprits: BTreeSet::new() });
        }
    }

    fn next_resolver(&mut self, decision: &mut Decision<'d>) -> Option<Resolver<'d>> {
        if let (Flaw::Gap(id), true) = (decision.posted.flaw, decision.resolvers.is_empty())
            && !std::mem::replace(&mut decision.has_tried_detours, true)
        {
            decision.resolvers.extend(self.plan.detours(id, self.tactic).into_iter().rev());
        }
        decision.resolvers.pop()
    }

    /// Sorts a choice among alternatives, or among routes that fire rules, by how soon each would be done.
    fn rank(&mut self, flaw: Flaw, resolvers: &mut [Resolver<'d>], mark: &Mark) {
        let is_rival = |resolver: &&Resolver| match (&resolvers[0], resolver) {
            (Resolver::Route(first, _), Resolver::Route(routes, _)) => {
                std::rc::Rc::ptr_eq(first, routes) && first[0].rules > 0
            }
            (_, resolver) => matches!(resolver, Resolver::Alternative(_)),
        };
        let rivals = resolvers.iter().take_while(is_rival).count();
        if rivals > 1 {
            resolvers[..rivals].sort_by_cached_key(|resolver| {
                let end = self.look_ahead(flaw, resolver, mark);
                self.plan.undo(mark);
                (end.is_none(), end)
            });
        }
    }

    /// What `resolver` would cost, if each new flaw took its first resolver that fits.
    fn look_ahead(&mut self, flaw: Flaw, resolver: &Resolver<'d>, mark: &Mark) -> Option<(Ticks, Ticks)> {
        let plan = &mut *self.plan;
        plan.network.level = mark.level + 1;
        plan.apply(flaw, resolver).ok()?;
        let trigger = if let Flaw::Firing { trigger: Trigger::Token(id), .. } = flaw { Some(id) } else { None };
        let follows = |posted: &Posted| {
            posted.level > mark.level || matches!(posted.flaw, Flaw::Place(id) if Some(id) == trigger)
        };
        for _ in 0..LOOK_AHEAD {
            let Some(Posted { flaw, .. }) = plan.take_urgent(follows) else { break };
            let before = plan.mark();
            plan.resolvers(flaw, self.tactic).iter().find(|resolver| {
                plan.undo(&before);
                plan.apply(flaw, resolver).is_ok()
            })?;
        }
        Some(plan.cost_since(mark, trigger, self.tactic.aim))
    }
}
