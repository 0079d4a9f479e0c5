//! Every use that a plan might have, and a first guess at those that it has.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use strongline_model::timing::{Pin, Placement, Timing, Timings};
use strongline_model::{
    Effect, Moment, Number, Plan, Problem, ResourceId, RuleId, Subject, Target, Tie, TimedUse, TokenId, UseOwner,
};
use strongline_smt::Budget;

use super::{Followable, production_rules};
use crate::scene::Scene;
use crate::world::{FIRST_PATTERN, ItemId, Source, Timely, Usage, World};

/// The most productions at fixed times that are tried for one resource.
const MOST_FIXED_PRODUCTIONS: usize = 8;

/// What is open about one use.
pub struct Draft<'a> {
    pub free_amount: bool,
    /// It has one of these, and the plan fixes what that leaves open.
    pub placements: Vec<Placement<'a>>,
}

/// The uses that a plan might have.
pub struct Drafts<'a> {
    /// The plan with all of them.
    pub world: World<'a>,
    /// One for each use of `world`.
    pub drafts: Vec<Draft<'a>>,
    /// Whether a plan that is strong with any uses is so with some of these.
    pub exhaustive: bool,
}

impl<'a> Drafts<'a> {
    /// `stated` is `problem` before any widening.
    pub fn new(
        problem: &'a Problem,
        stated: &Problem,
        plan: &'a Plan,
        timings: &'a Timings,
        budget: &'a Budget,
    ) -> Timely<Self> {
        let bare = World::new(problem, plan, Vec::new(), Usage::Open, budget)?;
        let (followable, mut uses) = (Followable::new(stated, plan), owned_uses(&bare));
        let by_rule = |pin: &Pin| {
            let tokens = bare.row(pin.value).items.iter().filter_map(|&item| bare.token_of(item));
            tokens.filter(|&token| followable.contains(token)).collect()
        };
        let (mut added, mut exhaustive) = (Vec::new(), true);
        let resources = (0..problem.resources.len()).map(ResourceId);
        for resource in resources.filter(|&id| production_rules(problem, id).next().is_some()) {
            let placements = productions(&bare, resource, timings, &uses, by_rule);
            uses.extend(placements.iter().map(|_| TimedUse::new(resource, Effect::Production, 0, no_time(), None)));
            added.extend(placements.into_iter().map(|each| Draft { free_amount: true, placements: vec![each] }));
            exhaustive &= equals_own_token(&bare, Target::Use(resource, Effect::Production));
        }
        let world = World::new(problem, plan, uses, Usage::Open, budget)?;
        let (witnesses, mut drafts) = (Witnesses::new(&world)?, Vec::new());
        for (index, (each, owner)) in world.uses.iter().map_while(|each| Some((each, each.owner?))).enumerate() {
            budget.check()?;
            let pattern = &problem.alternatives(owner.rule)[owner.alternative].patterns[owner.pattern];
            let tokens = |pin: &Pin| match pin.name {
                None => by_rule(pin),
                Some(Subject::Trigger) => Vec::from_iter(owner.trigger),
                Some(Subject::Pattern(name)) => witnesses.of(&world, index, name),
            };
            let timings = timings.of(each.resource, each.owner).timings().iter();
            let mut placements: Vec<_> = timings.flat_map(|timing| timing.placements(tokens)).collect();
            let is_whole = |each: &Placement| each.timing.is_whole_token();
            if placements.len() > 1 && pattern.tie != Tie::Given && equals_own_token(&world, pattern.target) {
                let follows_by_rule =
                    |each: &Placement| is_whole(each) && each.followed().all(|(_, pin)| pin.name.is_none());
                if placements.iter().any(follows_by_rule) {
                    placements.retain(is_whole);
                }
            }
            drafts.push(Draft { free_amount: pattern.amount.is_none(), placements });
        }
        drafts.append(&mut added);
        Ok(Self { world, drafts, exhaustive })
    }

    /// Uses for each firing that needs some, with no production added, and whether the plan has no other choice.
    pub fn guess(&self) -> (Vec<TimedUse>, bool) {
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
        self.exhaustive && self.drafts.iter().all(|draft| !draft.has_fixed_times())
    }

    /// The use at `index`, in its first placement.
    fn fill(&self, index: usize) -> Option<TimedUse> {
        let mut each = self.world.uses[index].clone();
        let moments = self.drafts[index].placements.first()?.moments();
        each.span = moments.map(|moment| moment.unwrap_or(Moment::fixed(Number::ZERO)));
        Some(each)
    }
}

impl Draft<'_> {
    pub fn has_fixed_times(&self) -> bool {
        self.placements.iter().any(|each| each.tokens.contains(&None))
    }

    fn is_forced(&self) -> bool {
        !self.free_amount && !self.has_fixed_times() && self.placements.len() <= 1
    }
}

/// A use for each use pattern of each firing, with the least amount and no length.
fn owned_uses(world: &World) -> Vec<TimedUse> {
    let mut uses = Vec::new();
    for rule in world.problem.rules() {
        for trigger in world.triggers(rule).into_iter().map(|item| world.token_of(item)) {
            for (alternative, statement) in world.problem.alternatives(rule).iter().enumerate() {
                for (pattern, declared) in statement.patterns.iter().enumerate() {
                    let Target::Use(resource, effect) = declared.target else { continue };
                    let owner = Some(UseOwner { rule, trigger, alternative, pattern });
                    uses.push(TimedUse::new(resource, effect, declared.amount.unwrap_or(0), no_time(), owner));
                }
            }
        }
    }
    uses
}

fn no_time() -> [Moment; 2] {
    [Number::ZERO; 2].map(Moment::fixed)
}

/// A placement for each production of `resource` that is worth a try, beside `uses`.
fn productions<'t>(
    world: &World,
    resource: ResourceId,
    timings: &'t Timings,
    uses: &[TimedUse],
    tokens: impl Fn(&Pin) -> Vec<TokenId>,
) -> Vec<Placement<'t>> {
    let may_be_fixed = production_rules(world.problem, resource)
        .all(|rule| rule.alternatives.iter().any(|each| each.trigger_anchor().is_none()));
    let consumptions = uses.iter().filter(|each| each.resource == resource && each.effect == Effect::Consumption);
    let fixed = if may_be_fixed { consumptions.take(MOST_FIXED_PRODUCTIONS).count() } else { 0 };
    let placements = |timing: &'t Timing| timing.placements(&tokens).repeat(if timing.is_fixed() { fixed } else { 1 });
    timings.of(resource, None).timings().iter().flat_map(placements).collect()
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

/// For each owned use, what might serve the patterns that relations join it to.
struct Witnesses<'w>(HashMap<ItemId, (&'w [usize], Domains<'w>)>);

/// By name of a part: the items that might serve it.
type Domains<'w> = Rc<[&'w [ItemId]]>;

impl<'w> Witnesses<'w> {
    fn new(world: &'w World) -> Timely<Self> {
        let mut all = HashMap::new();
        for task in world.duties.iter().flat_map(|duty| duty.options.iter().flatten()) {
            let uses = task.sources.iter().filter_map(|&(_, source)| match source {
                Source::Use(item) => Some(item),
                Source::Any | Source::Slot(_) => None,
            });
            let uses: Vec<ItemId> = uses.collect();
            if !uses.is_empty() {
                let domains: Rc<[_]> = world.matcher(task, Scene::Possibly, &[]).narrowed()?.unwrap_or_default().into();
                all.extend(
                    uses.into_iter().map(|item| (item, (&world.parts[task.part].patterns[..], domains.clone()))),
                );
            }
        }
        Ok(Self(all))
    }

    /// The tokens that might serve the pattern `name`, beside the use at `index`.
    fn of(&self, world: &World, index: usize, name: usize) -> Vec<TokenId> {
        let (patterns, domains) = &self.0[&world.use_item(index)];
        let items = patterns.iter().position(|&each| each == name).and_then(|at| domains.get(FIRST_PATTERN + at));
        items.into_iter().copied().flatten().filter_map(|&item| world.token_of(item)).collect()
    }
}
