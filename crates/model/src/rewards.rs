//! Optional goals, and the request that is left without some of them.

use std::collections::{BTreeSet, HashSet};

use crate::{Defect, DefectKind, Fact, Number, Origin, Pattern, Problem, Relation, Request, Statement, Subject};

/// The fact that the tokens of a PDL problem make together. Its patterns go by their own names.
const MAIN_FACT: &str = "problem";
/// So that sums stay short, all rewards together may come to 2 to this power of their common unit.
const REWARD_BITS: u32 = 100;

/// A fact, or one pattern of a fact, that a plan may drop.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptionalGoal {
    /// The fact's name. A pattern's is `fact.pattern`, or just its own in the fact called `problem`.
    pub name: String,
    /// What keeping it earns. Positive.
    pub reward: Number,
    /// A position in [`Problem::facts`].
    pub fact: usize,
    /// A position in the fact's patterns, unless the whole fact is optional. A pattern that is dropped takes with it
    /// the relations and constraints that name it.
    pub pattern: Option<usize>,
    /// Where it was declared.
    pub origin: Option<Origin>,
}

impl OptionalGoal {
    fn place(&self) -> (usize, Option<usize>) {
        (self.fact, self.pattern)
    }
}

impl Fact {
    /// What results call the pattern at `position`, if it is optional.
    pub fn goal_name(&self, position: usize) -> String {
        let label = &self.statement.patterns[position].name;
        if self.name == MAIN_FACT { label.clone() } else { format!("{}.{label}", self.name) }
    }
}

impl Request {
    /// This request, with the fact at position `fact` optional.
    #[must_use]
    pub fn with_reward(self, fact: usize, reward: impl Into<Number>) -> Self {
        let (name, origin) = self.problem.facts.get(fact).map(|fact| (fact.name.clone(), fact.origin.clone())).unzip();
        let (name, origin) = (name.unwrap_or_default(), origin.flatten());
        self.with_goal(OptionalGoal { name, reward: reward.into(), fact, pattern: None, origin })
    }

    /// This request, with one pattern of a required fact optional.
    #[must_use]
    pub fn with_pattern_reward(self, fact: usize, pattern: usize, reward: impl Into<Number>) -> Self {
        let owner = self.problem.facts.get(fact).filter(|owner| pattern < owner.statement.patterns.len());
        let name = owner.map(|owner| owner.goal_name(pattern)).unwrap_or_default();
        let origin = owner.and_then(|owner| owner.statement.patterns[pattern].origin.clone());
        self.with_goal(OptionalGoal { name, reward: reward.into(), fact, pattern: Some(pattern), origin })
    }

    fn with_goal(mut self, goal: OptionalGoal) -> Self {
        match self.optional_goals.binary_search_by_key(&goal.place(), OptionalGoal::place) {
            Ok(position) => self.optional_goals[position] = goal,
            Err(position) => self.optional_goals.insert(position, goal),
        }
        self
    }

    /// This request, with one of its own optional goals required.
    #[must_use]
    pub fn requiring(&self, goal: &OptionalGoal) -> Self {
        let mut stricter = self.clone();
        stricter.optional_goals.retain(|own| own.place() != goal.place());
        stricter
    }

    /// What a plan may drop, in the order of the problem.
    pub fn optional_goals(&self) -> &[OptionalGoal] {
        &self.optional_goals
    }

    /// The reward of a fact, or of one of its patterns.
    pub fn reward_of(&self, fact: usize, pattern: Option<usize>) -> Option<&Number> {
        let position = self.optional_goals.binary_search_by_key(&(fact, pattern), OptionalGoal::place).ok()?;
        Some(&self.optional_goals[position].reward)
    }

    /// What a plan earns if it keeps all the optional goals.
    pub fn total_reward(&self) -> Number {
        self.optional_goals.iter().fold(Number::ZERO, |total, goal| total + &goal.reward)
    }

    /// The patterns that go if `goal`, which must be one of its own, is dropped.
    pub fn patterns_of(&self, goal: &OptionalGoal) -> &[Pattern] {
        let patterns = &self.problem.facts[goal.fact].statement.patterns;
        goal.pattern.map_or(patterns, |pattern| &patterns[pattern..=pattern])
    }

    /// The goals that [`without`](Self::without) has taken out, with the positions that they had.
    pub fn dropped(&self) -> &[OptionalGoal] {
        &self.dropped
    }

    /// Whether any goal is optional, or has been dropped.
    pub fn has_rewards(&self) -> bool {
        !(self.optional_goals.is_empty() && self.dropped.is_empty())
    }

    /// This request without some of its own optional goals. All else stays, but facts and patterns move up.
    ///
    /// A plan that drops those goals is a plan for the result.
    #[must_use]
    pub fn without<'g>(&self, dropped: impl IntoIterator<Item = &'g OptionalGoal>) -> Self {
        let gone: BTreeSet<_> = dropped.into_iter().map(OptionalGoal::place).collect();
        let mut left = self.clone();
        left.optional_goals.clear();
        let mut goals = self.optional_goals.iter().peekable();
        for (index, mut fact) in std::mem::take(&mut left.problem.facts).into_iter().enumerate() {
            let (mut is_whole, mut lost) = (true, Vec::new());
            while let Some(goal) = goals.next_if(|goal| goal.fact == index) {
                if gone.contains(&goal.place()) {
                    left.dropped.push(goal.clone());
                    lost.extend(goal.pattern);
                    is_whole = false;
                } else {
                    let (fact, pattern) = (left.problem.facts.len(), goal.pattern.map(|pattern| pattern - lost.len()));
                    left.optional_goals.push(OptionalGoal { fact, pattern, ..goal.clone() });
                }
            }
            if !lost.is_empty() {
                fact.statement = fact.statement.without_patterns(&lost);
            }
            let Statement { patterns, constraints, .. } = &fact.statement;
            if is_whole || !(lost.is_empty() || patterns.is_empty() && constraints.is_empty()) {
                left.problem.facts.push(fact);
            }
        }
        left
    }

    pub(crate) fn reward_defects(&self) -> Vec<Defect> {
        let required = self.problem.facts.iter().enumerate().filter(|(fact, _)| self.reward_of(*fact, None).is_none());
        let required: HashSet<&str> = required.map(|(_, fact)| fact.name.as_str()).collect();
        let (mut names, mut defects) = (HashSet::new(), Vec::new());
        let (most, mut parts, mut total) = (power_of_two(REWARD_BITS), Number::ONE, Number::ZERO);
        for goal in &self.optional_goals {
            (parts, total) = ((&goal.reward * &parts).denominator() * parts, total + goal.reward.abs());
            let is_too_fine = &total * &parts > most;
            let kind = match missing(&self.problem, goal) {
                Some(kind) => kind,
                None if is_too_fine => DefectKind::RewardsTooFine,
                None if !goal.reward.is_positive() => DefectKind::RewardNotPositive(goal.reward.clone()),
                None if goal.pattern.is_some() && self.reward_of(goal.fact, None).is_some() => DefectKind::NestedReward,
                None if required.contains(&*goal.name) || !names.insert(&goal.name) => {
                    DefectKind::RepeatedName(goal.name.clone())
                }
                None => continue,
            };
            defects.push(Defect { kind, part: format!("optional goal `{}`", goal.name), origin: goal.origin.clone() });
            if is_too_fine {
                break;
            }
        }
        defects
    }
}

fn power_of_two(exponent: u32) -> Number {
    (0..exponent).fold(Number::ONE, |power, _| &power + &power)
}

fn missing(problem: &Problem, goal: &OptionalGoal) -> Option<DefectKind> {
    let Some(fact) = problem.facts.get(goal.fact) else {
        return Some(DefectKind::NoSuch { list: "fact", position: goal.fact });
    };
    let position = goal.pattern.filter(|&pattern| pattern >= fact.statement.patterns.len())?;
    Some(DefectKind::NoSuch { list: "pattern", position })
}

impl Statement {
    /// What is left without the patterns at the positions `lost`, which are in order, and all that names them.
    fn without_patterns(self, lost: &[usize]) -> Self {
        let moved = |subject| match subject {
            Subject::Pattern(index) => lost.binary_search(&index).err().map(|before| Subject::Pattern(index - before)),
            Subject::Trigger => Some(subject),
        };
        let patterns = self.patterns.into_iter().enumerate().filter(|(index, _)| lost.binary_search(index).is_err());
        let relations = self
            .relations
            .into_iter()
            .filter_map(|relation| Some(Relation { from: moved(relation.from)?, to: moved(relation.to)?, ..relation }));
        let constraints = self.constraints.into_iter().filter_map(|mut constraint| {
            for (_, argument) in &mut constraint.terms {
                argument.of = moved(argument.of)?;
            }
            Some(constraint)
        });
        Self {
            patterns: patterns.map(|(_, pattern)| pattern).collect(),
            relations: relations.collect(),
            constraints: constraints.collect(),
            origin: self.origin,
        }
    }
}
