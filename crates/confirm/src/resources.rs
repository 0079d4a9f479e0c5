//! What the resources allow in the late outcome. A plan may have more uses than these, so only a bound that no further
//! use can mend is stated.

use itertools::Itertools;
use strongline_model::{Effect, Problem, ResourceId, ResourceKind, Target};
use strongline_smt::{Assignment, Linear, Term};

use crate::conditions::Conditions;
use crate::tokens::TokenId;

impl Conditions<'_> {
    /// Posts the bounds that `solution` breaks.
    pub fn keep_resources(&mut self, solution: &Assignment) -> bool {
        let resources = self.problem.resources.iter().enumerate().map(|(index, each)| (ResourceId(index), each.kind));
        let broken = resources.filter(|&(id, kind)| match kind {
            ResourceKind::Renewable { capacity } => self.keep_capacity(id, capacity, solution),
            ResourceKind::Consumable { min, max, initial } => {
                let floor = self.keep_level(id, [Effect::Consumption, Effect::Production], [min, initial], solution);
                floor | self.keep_level(id, [Effect::Production, Effect::Consumption], [initial, max], solution)
            }
        });
        broken.count() > 0
    }

    fn uses(&self, resource: ResourceId, effect: Effect) -> Vec<TokenId> {
        self.tokens.iter().positions(|token| token.target == Target::Use(resource, effect)).collect()
    }

    /// Pairs come first, as they need no sum.
    fn keep_capacity(&mut self, resource: ResourceId, capacity: i64, solution: &Assignment) -> bool {
        let uses = self.uses(resource, Effect::Requirement);
        let held = |at: TokenId| uses.iter().map(|&id| (self.covers(id, at), id)).collect_vec();
        let overloads =
            uses.iter().map(|&at| held(at)).filter(|held| self.total(held, solution).above(capacity).is_true());
        let overloads = overloads.collect_vec();
        let pairs = uses.iter().copied().tuple_combinations().filter(|pair| !self.apart.contains(pair));
        let pairs: Vec<(TokenId, TokenId)> = pairs.filter(|_| !overloads.is_empty()).collect();
        for &(one, other) in &pairs {
            let clash =
                self.covers(one, one) & self.covers(other, one) | self.covers(one, other) & self.covers(other, other);
            self.require_if(&clash, (self.amount(one) + self.amount(other)).at_most(capacity));
            self.apart.insert((one, other));
        }
        for held in overloads.iter().filter(|_| pairs.is_empty()) {
            self.limit_total(held, capacity.into());
        }
        !overloads.is_empty()
    }

    /// With no `opposite` use in any plan, all those with `effect` must fit between two levels.
    fn keep_level(
        &mut self,
        resource: ResourceId,
        [effect, opposite]: [Effect; 2],
        [low, high]: [i64; 2],
        solution: &Assignment,
    ) -> bool {
        let uses = self.uses(resource, effect).into_iter().map(|id| (self.tokens[id].needed.clone(), id)).collect_vec();
        let room = Linear::from(high) - low;
        let is_broken = !is_mentioned(self.problem, Target::Use(resource, opposite))
            && self.total(&uses, solution).above(&room).is_true();
        if is_broken {
            self.limit_total(&uses, room);
        }
        is_broken
    }

    /// Whether the use `id` holds its amount when the use `at` starts.
    fn covers(&self, id: TokenId, at: TokenId) -> Term {
        let (own, time) = (&self.tokens[id], &self.tokens[at].extent.start.late);
        &own.needed & own.extent.start.late.at_most(time) & time.below(&own.extent.end.late)
    }

    fn amount(&self, id: TokenId) -> &Linear {
        &self.tokens[id].extent.arguments[0]
    }

    /// In `solution`, the amounts of the uses whose conditions hold.
    fn total(&self, uses: &[(Term, TokenId)], solution: &Assignment) -> Linear {
        let present = uses.iter().filter(|(condition, _)| solution.holds(condition));
        present.map(|(_, id)| Linear::from(solution.number(self.amount(*id)))).sum()
    }

    fn limit_total(&mut self, uses: &[(Term, TokenId)], limit: Linear) {
        let mut total = Linear::default();
        for (condition, id) in uses {
            let share = self.session.integer("share", 0, i64::MAX);
            self.require_if(condition, share.at_least(self.amount(*id)));
            total = total + share;
        }
        self.session.assert(total.at_most(limit));
    }
}

fn is_mentioned(problem: &Problem, target: Target) -> bool {
    let mut patterns = problem.rules().flat_map(|rule| problem.alternatives(rule)).flat_map(|each| &each.patterns);
    patterns.any(|pattern| pattern.target == target)
        || problem.synchronizations.iter().any(|rule| rule.trigger == target)
}
