//! What a conflict can be made of, and the problem that is left with only some of it.

use std::collections::BTreeSet;

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use strongline_model::{
    Effect, Fact, Origin, Pattern, Problem, Relation, RuleId, Statement, Subject, Synchronization, Target, Tie,
};

use crate::sifting::{Part, sifted};

/// The name that the DDL reader gives to the fact that holds all the tokens of a problem.
const DDL_FACT: &str = "problem";

/// What a conflict is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Granularity {
    /// Whole facts and synchronizations, as suits JSON.
    #[default]
    Rules,
    /// Synchronizations, and the single goals and relations of each fact that has several, as suits DDL.
    Parts,
}

/// A demand that can be dropped from a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Member {
    /// A pattern of a fact. Its relations and constraints go with it, and so does what it is pinned to if it is a use.
    Goal {
        /// A position in [`Problem::facts`].
        fact: usize,
        /// A position in its patterns.
        pattern: usize,
    },
    /// A relation of a fact.
    Relation {
        /// A position in [`Problem::facts`].
        fact: usize,
        /// A position in its relations.
        relation: usize,
    },
    /// A whole synchronization, or a whole fact but for its background.
    Rule(RuleId),
}

impl Member {
    /// Its name in the user's model. A relation has none, and is called after what it says: `a before b`.
    pub fn name(self, problem: &Problem) -> String {
        match self {
            Self::Rule(rule) => problem.rule_name(rule).to_owned(),
            Self::Goal { fact, pattern } => problem.facts[fact].statement.patterns[pattern].name.clone(),
            Self::Relation { fact, relation } => {
                let statement = &problem.facts[fact].statement;
                let Relation { from, kind, to, .. } = statement.relations[relation];
                let name = |subject| position(subject).map_or("self", |index| &statement.patterns[index].name);
                format!("{} {} {}", name(from), kind.name(), name(to))
            }
        }
    }

    /// `fact`, `synchronization`, `goal` or `relation`.
    pub fn kind(self) -> &'static str {
        match self {
            Self::Rule(RuleId::Fact(_)) => "fact",
            Self::Rule(RuleId::Synchronization(_)) => "synchronization",
            Self::Goal { .. } => "goal",
            Self::Relation { .. } => "relation",
        }
    }

    /// Where it was declared.
    pub fn origin(self, problem: &Problem) -> Option<&Origin> {
        match self {
            Self::Rule(rule) => problem.rule_origin(rule),
            Self::Goal { fact, pattern } => problem.facts[fact].statement.patterns[pattern].origin.as_ref(),
            Self::Relation { fact, relation } => problem.facts[fact].statement.relations[relation].origin.as_ref(),
        }
    }
}

/// `group`, and the relations that cannot stay once it is dropped.
pub(super) fn dropped_with(group: &[Member], problem: &Problem) -> BTreeSet<Member> {
    let mut dropped: BTreeSet<Member> = group.iter().copied().collect();
    let facts =
        group.iter().filter_map(|member| if let Member::Goal { fact, .. } = member { Some(*fact) } else { None });
    for fact in facts.unique() {
        let statement = &problem.facts[fact].statement;
        let leaders = Bonds::of(statement).leaders;
        for (relation, &Relation { from, to, .. }) in statement.relations.iter().enumerate() {
            let mut goals = [from, to].into_iter().filter_map(|end| leaders[position(end)?]);
            if goals.any(|pattern| dropped.contains(&Member::Goal { fact, pattern })) {
                dropped.insert(Member::Relation { fact, relation });
            }
        }
    }
    dropped
}

/// Everything in `problem` that can be part of a conflict, in the order of the problem.
pub fn members(problem: &Problem, granularity: Granularity) -> Vec<Member> {
    let mut members = Vec::new();
    for (fact, Fact { name, statement, .. }) in problem.facts.iter().enumerate() {
        let Bonds { leaders, pinning } = Bonds::of(statement);
        let goals = (0..statement.patterns.len()).filter(|&pattern| leaders[pattern] == Some(pattern));
        let goals = goals.map(|pattern| Member::Goal { fact, pattern });
        let relations = pinning.iter().positions(|pins| !pins);
        let relations = relations.map(|relation| Member::Relation { fact, relation });
        let parts: Vec<Member> = goals.chain(relations).collect();
        if granularity == Granularity::Parts && (parts.len() > 1 || name == DDL_FACT) {
            members.extend(parts);
        } else if !parts.is_empty() {
            members.push(Member::Rule(RuleId::Fact(fact)));
        }
    }
    let required = problem.synchronizations.iter().enumerate().filter(|(_, rule)| !is_background(rule));
    members.extend(required.map(|(index, _)| Member::Rule(RuleId::Synchronization(index))));
    members
}

/// `problem` with only `kept` of its [members], and all its background.
pub fn restricted(problem: &Problem, kept: &[Member]) -> Problem {
    let kept: BTreeSet<Member> = kept.iter().copied().collect();
    let facts = problem.facts.iter().enumerate().map(|(index, fact)| {
        let is_whole = kept.contains(&Member::Rule(RuleId::Fact(index)));
        let statement = if is_whole { fact.statement.clone() } else { remainder(&fact.statement, index, &kept) };
        Fact { name: fact.name.clone(), statement, origin: fact.origin.clone() }
    });
    let stays = |index, rule| is_background(rule) || kept.contains(&Member::Rule(RuleId::Synchronization(index)));
    let rules = problem.synchronizations.iter().enumerate().filter(|&(index, rule)| stays(index, rule));
    Problem {
        facts: facts
            .filter(|Fact { statement, .. }| statement.patterns.len() + statement.constraints.len() > 0)
            .collect(),
        synchronizations: rules.map(|(_, rule)| rule.clone()).collect(),
        ..problem.clone()
    }
}

/// Whether `fact` has one token, and a name of the user's.
pub(super) fn stands_alone(fact: &Fact) -> bool {
    fact.statement.patterns.len() == 1 && fact.name != DDL_FACT
}

/// The synchronizations that stay whatever is dropped.
pub(super) fn background(problem: &Problem) -> Vec<RuleId> {
    let rules = problem.synchronizations.iter().enumerate().filter(|(_, rule)| is_background(rule));
    rules.map(|(index, _)| RuleId::Synchronization(index)).collect()
}

fn remainder(statement: &Statement, fact: usize, kept: &BTreeSet<Member>) -> Statement {
    let Bonds { leaders, pinning } = Bonds::of(statement);
    sifted(statement, |part| match part {
        Part::Pattern(index) => leaders[index].is_none_or(|pattern| kept.contains(&Member::Goal { fact, pattern })),
        Part::Relation(relation) => pinning[relation] || kept.contains(&Member::Relation { fact, relation }),
        Part::Constraint(_) => true,
    })
}

/// What stands or falls together in a fact. A use without what it is pinned to would need fixed times, which is more
/// to ask and not less. So they stand together, under the first use.
struct Bonds {
    /// By pattern: the goal with which it stays or goes, or none if it always stays.
    leaders: Vec<Option<usize>>,
    /// By relation: whether it pins a use.
    pinning: Vec<bool>,
}

impl Bonds {
    fn of(statement: &Statement) -> Self {
        let (patterns, pinning) = (&statement.patterns, statement.pinning_relations());
        let mut joined = UnionFind::new(patterns.len());
        for (relation, _) in statement.relations.iter().zip(&pinning).filter(|(_, pins)| **pins) {
            position(relation.from)
                .zip(position(relation.to))
                .into_iter()
                .for_each(|(from, to)| _ = joined.union(from, to));
        }
        let (groups, mut leading) = (joined.into_labeling(), vec![(None, false); patterns.len()]);
        for (index, pattern) in patterns.iter().enumerate().filter(|(_, each)| matches!(each.target, Target::Use(..))) {
            let (first, stays) = &mut leading[groups[index]];
            (*first, *stays) = (first.or(Some(index)), *stays || is_given(pattern));
        }
        let leaders = patterns.iter().enumerate().map(|(index, pattern)| {
            let (first, stays) = leading[groups[index]];
            (!stays && !is_given(pattern)).then(|| first.unwrap_or(index))
        });
        Self { leaders: leaders.collect(), pinning }
    }
}

fn position(subject: Subject) -> Option<usize> {
    if let Subject::Pattern(index) = subject { Some(index) } else { None }
}

pub(super) fn is_production(target: Target) -> bool {
    matches!(target, Target::Use(_, Effect::Production))
}

/// Whether a pattern of a fact gives the plan something, so that dropping it can destroy a plan.
fn is_given(pattern: &Pattern) -> bool {
    pattern.tie == Tie::Given || is_production(pattern.target)
}

/// The same for a synchronization: it is assumed, permits productions, brings one about, or lets a use follow a token.
fn is_background(rule: &Synchronization) -> bool {
    let mut patterns = rule.alternatives.iter().flat_map(|statement| &statement.patterns);
    rule.assumed
        || rule.pins_its_trigger()
        || is_production(rule.trigger)
        || patterns.any(|pattern| is_production(pattern.target))
}
