//! Every use that a plan might have, and a first guess at those that it has.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};

use strongline_model::{
    Effect, Number, Plan, Problem, ResourceId, RuleId, Span, Subject, Target, Tie, TokenId, Use, UseOwner,
};
use strongline_smt::Budget;

use super::production_rules;
use crate::scene::Scene;
use crate::world::{FIRST_PATTERN, ItemId, Source, Timely, Usage, World};

/// The most productions at fixed times that are tried for one resource.
const MOST_FIXED_PRODUCTIONS: usize = 8;

/// What is open about one use.
pub struct Draft {
    pub free_amount: bool,
    /// The tokens of which it follows one. Absent if the plan fixes its times.
    pub followed: Option<Vec<ItemId>>,
}

/// The uses that a plan might have.
pub struct Drafts<'a> {
    /// The plan with all of them.
    pub world: World<'a>,
    /// One for each use of `world`.
    pub drafts: Vec<Draft>,
    /// Whether a plan that is strong with any uses is so with some of these.
    pub exhaustive: bool,
}

impl<'a> Drafts<'a> {
    pub fn new(problem: &'a Problem, plan: &'a Plan, budget: &'a Budget) -> Timely<Self> {
        let bare = World::new(problem, plan, Vec::new(), Usage::Open, budget)?;
        let mut uses = owned_uses(&bare);
        let resources = (0..problem.resources.len()).map(ResourceId);
        let replenished: Vec<_> = resources.filter(|&id| production_rules(problem, id).next().is_some()).collect();
        let mut exhaustive = true;
        for resource in replenished {
            exhaustive &= add_productions(&bare, resource, &mut uses);
        }
        let world = World::new(problem, plan, uses, Usage::Open, budget)?;
        let mut followed = followed_tokens(&world)?;
        exhaustive &= follow_by_rules(&world, &mut followed);
        let draft = |(index, each): (usize, &Use)| match (each.owner, &each.span) {
            (Some(owner), _) => Draft {
                free_amount: problem.alternatives(owner.rule)[owner.alternative].patterns[owner.pattern]
                    .amount
                    .is_none(),
                followed: followed.remove(&world.use_item(index)),
            },
            (None, Span::Follows(token)) => Draft { free_amount: true, followed: Some(vec![world.token_item(*token)]) },
            (None, Span::Fixed(..)) => Draft { free_amount: true, followed: None },
        };
        let drafts = world.uses.iter().enumerate().map(draft).collect();
        Ok(Self { world, drafts, exhaustive })
    }

    /// Uses for each firing that needs some, with no production added, and whether the plan has no other choice.
    pub fn guess(&self) -> (Vec<Use>, bool) {
        let world = &self.world;
        let mut forced = self.exhaustive;
        let mut firings: BTreeMap<(RuleId, Option<TokenId>), BTreeMap<usize, Vec<usize>>> = BTreeMap::new();
        for (index, each) in world.uses.iter().enumerate() {
            let Some(owner) = each.owner else {
                forced = false;
                continue;
            };
            firings.entry((owner.rule, owner.trigger)).or_default().entry(owner.alternative).or_default().push(index);
        }
        let mut candidates = vec![0; world.slots.len()];
        world.items.iter().flat_map(|item| &item.givers).for_each(|&slot| candidates[slot] += 1);
        let mut uses = Vec::new();
        for ((rule, trigger), alternatives) in firings {
            let givers = trigger.map_or(&[][..], |token| &world.items[world.token_item(token)].givers);
            if givers.iter().any(|&slot| candidates[slot] == 1) {
                continue;
            }
            forced &= givers.is_empty() && world.problem.alternatives(rule).len() == 1;
            forced &= alternatives.values().flatten().all(|&index| self.drafts[index].is_forced());
            let filled =
                |indices: &Vec<usize>| indices.iter().map(|&index| self.fill(index)).collect::<Option<Vec<_>>>();
            uses.extend(alternatives.values().find_map(filled).unwrap_or_default());
        }
        (uses, forced)
    }

    /// Whether these are all the choices, and none is of a time.
    pub fn are_finite(&self) -> bool {
        self.exhaustive && self.drafts.iter().all(|draft| draft.followed.is_some())
    }

    /// The use at `index`, following the first token that it can.
    fn fill(&self, index: usize) -> Option<Use> {
        let each = self.world.uses[index].clone();
        let Some(tokens) = &self.drafts[index].followed else { return Some(each) };
        Some(Use { span: Span::Follows(self.world.token_of(*tokens.first()?)?), ..each })
    }
}

impl Draft {
    fn is_forced(&self) -> bool {
        !self.free_amount && self.followed.as_ref().is_some_and(|tokens| tokens.len() <= 1)
    }
}

/// A use for each use pattern of each firing, with the least amount and no length.
fn owned_uses(world: &World) -> Vec<Use> {
    let mut uses = Vec::new();
    for rule in world.problem.rules() {
        for trigger in world.triggers(rule).into_iter().map(|item| world.token_of(item)) {
            for (alternative, statement) in world.problem.alternatives(rule).iter().enumerate() {
                for (pattern, declared) in statement.patterns.iter().enumerate() {
                    let Target::Use(resource, effect) = declared.target else { continue };
                    let owner = Some(UseOwner { rule, trigger, alternative, pattern });
                    uses.push(Use { resource, effect, amount: declared.amount.unwrap_or(0), span: no_time(), owner });
                }
            }
        }
    }
    uses
}

fn no_time() -> Span {
    Span::Fixed(Number::ZERO, Number::ZERO)
}

/// Adds the productions to try for `resource`, and says whether no others could help.
fn add_productions(world: &World, resource: ResourceId, uses: &mut Vec<Use>) -> bool {
    let problem = world.problem;
    let anchors = problem.anchors_of_trigger(Target::Use(resource, Effect::Production));
    let tokens = anchors.iter().flat_map(|&target| followable(world, target)).filter_map(|item| world.token_of(item));
    let mut spans: Vec<Span> = tokens.map(Span::Follows).collect();
    if production_rules(problem, resource)
        .all(|rule| rule.alternatives.iter().any(|each| each.trigger_anchor().is_none()))
    {
        let consumptions = uses.iter().filter(|each| each.resource == resource && each.effect == Effect::Consumption);
        spans.extend(consumptions.take(MOST_FIXED_PRODUCTIONS).map(|_| no_time()));
    }
    uses.extend(spans.into_iter().map(|span| Use {
        resource,
        effect: Effect::Production,
        amount: 0,
        span,
        owner: None,
    }));
    equals_own_token(world, Target::Use(resource, Effect::Production))
}

/// The tokens of `target` that a use with no anchor of its own may follow.
fn followable(world: &World, target: Target) -> impl Iterator<Item = ItemId> {
    world.row(target).items.iter().copied().filter(|&item| world.counts(Scene::Possibly, item))
}

/// Whether a rule makes each such use equal a token of its own, which it may then as well follow.
fn equals_own_token(world: &World, used: Target) -> bool {
    world.problem.synchronizations.iter().any(|rule| match &rule.alternatives[..] {
        [only] if rule.trigger == used => {
            only.trigger_anchor().is_some_and(|to| to.tie != Tie::Ordinary || world.row(to.target).items.is_empty())
        }
        _ => false,
    })
}

/// Lets each use with no anchor of its own follow the tokens that its rules may make it equal, if there are any.
/// Says whether no other choice could help.
fn follow_by_rules(world: &World, followed: &mut HashMap<ItemId, Vec<ItemId>>) -> bool {
    let mut exhaustive = true;
    for (index, each) in world.uses.iter().enumerate() {
        let (Some(owner), Entry::Vacant(entry)) = (each.owner, followed.entry(world.use_item(index))) else { continue };
        let statement = &world.problem.alternatives(owner.rule)[owner.alternative];
        let anchors = world.problem.anchors_by_rules(statement, owner.pattern).into_iter();
        let tokens: Vec<ItemId> = anchors.flat_map(|target| followable(world, target)).collect();
        if !tokens.is_empty() {
            let pattern = &statement.patterns[owner.pattern];
            exhaustive &= pattern.tie != Tie::Given && equals_own_token(world, pattern.target);
            entry.insert(tokens);
        }
    }
    exhaustive
}

/// For each owned use that has an anchor, the tokens that might serve that anchor.
fn followed_tokens(world: &World) -> Timely<HashMap<ItemId, Vec<ItemId>>> {
    let mut followed = HashMap::new();
    for (duty, task) in world.duties.iter().flat_map(|duty| duty.options.iter().flatten().map(move |task| (duty, task)))
    {
        let (statement, patterns) =
            (&world.problem.alternatives(duty.rule)[task.alternative], &world.parts[task.part].patterns);
        for (&pattern, (_, source)) in patterns.iter().zip(&task.sources) {
            let Source::Use(item) = *source else { continue };
            let tokens = match statement.anchor(Subject::Pattern(pattern), world.problem.trigger(duty.rule)) {
                None => continue,
                Some(Subject::Trigger) => vec![duty.trigger],
                Some(Subject::Pattern(anchor)) => {
                    let domains = world.matcher(task, Scene::Possibly, &[]).narrowed()?;
                    let name = patterns.iter().position(|&each| each == anchor).map(|index| FIRST_PATTERN + index);
                    domains.zip(name).map(|(domains, name)| domains[name].to_vec()).unwrap_or_default()
                }
            };
            followed.insert(item, tokens);
        }
    }
    Ok(followed)
}
