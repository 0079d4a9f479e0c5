//! Rewards as both readers find them, until the problem is whole.

use std::collections::{BTreeMap, HashMap};

use strongline_model::{Fact, Number, Origin, Problem, Request, Statement, Subject};

use crate::reporter::Reporter;

/// By the name of the fact, and the label of the pattern unless the whole fact is optional.
#[derive(Default)]
pub(crate) struct Rewards(HashMap<String, BTreeMap<Option<String>, Number>>);

/// `number`, if it can be a reward.
pub(crate) fn positive(number: Number, origin: &Origin, reporter: &mut Reporter) -> Option<Number> {
    if !number.is_positive() {
        reporter
            .error(origin, format!("a reward must be positive, and this is {number}"))
            .help("a goal with no reward is required; to leave a goal out, remove it");
    }
    number.is_positive().then_some(number)
}

impl Rewards {
    pub fn add(&mut self, fact: &str, label: Option<&str>, reward: Number) {
        self.0.entry(fact.to_owned()).or_default().insert(label.map(str::to_owned), reward);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Makes a fact of each optional pattern of `facts[0]` that nothing joins to another. That means the same, and
    /// JSON can then say it with a reward on a fact.
    pub fn lift(&mut self, facts: &mut Vec<Fact>) {
        let Some(main) = facts.first() else { return };
        let Some(rewards) = self.0.get_mut(&main.name) else { return };
        let (statement, name) = (&main.statement, main.name.clone());
        let mut is_lifted: Vec<bool> = (statement.patterns.iter())
            .map(|pattern| pattern.name != name && rewards.contains_key(&Some(pattern.name.clone())))
            .collect();
        let related = statement.relations.iter().map(|relation| vec![relation.from, relation.to]);
        let compared = statement.constraints.iter().map(|each| each.terms.iter().map(|term| term.1.of).collect());
        for joined in related.chain(compared).filter(|joined| joined.iter().any(|each| *each != joined[0])) {
            joined.into_iter().filter_map(position).for_each(|pattern| is_lifted[pattern] = false);
        }
        let Fact { statement, origin, .. } = facts.remove(0);
        let mut parts = split(statement, &is_lifted).into_iter();
        let rest = parts.next().filter(|rest| !(rest.patterns.is_empty() && rest.constraints.is_empty()));
        let lifted: Vec<Fact> = parts
            .map(|statement| {
                let (name, origin) = (statement.patterns[0].name.clone(), statement.patterns[0].origin.clone());
                Fact { name, statement: Statement { origin: origin.clone(), ..statement }, origin }
            })
            .collect();
        let moved: Vec<_> = lifted.iter().filter_map(|fact| rewards.remove(&Some(fact.name.clone()))).collect();
        lifted.iter().zip(moved).for_each(|(fact, reward)| self.add(&fact.name, None, reward));
        facts.splice(0..0, rest.map(|statement| Fact { name, statement, origin }).into_iter().chain(lifted));
    }

    pub fn into_request(self, problem: Problem) -> Request {
        let mut places = Vec::new();
        for (index, fact) in problem.facts.iter().enumerate() {
            let Some(rewards) = self.0.get(&fact.name) else { continue };
            let patterns = fact.statement.patterns.iter().enumerate();
            let labels = patterns.map(|(position, pattern)| (Some(position), Some(pattern.name.clone())));
            for (pattern, label) in [(None, None)].into_iter().chain(labels) {
                places.extend(rewards.get(&label).map(|reward| (index, pattern, reward.clone())));
            }
        }
        places.into_iter().fold(Request::new(problem), |request, (fact, pattern, reward)| match pattern {
            Some(pattern) => request.with_pattern_reward(fact, pattern, reward),
            None => request.with_reward(fact, reward),
        })
    }
}

fn position(subject: Subject) -> Option<usize> {
    if let Subject::Pattern(position) = subject { Some(position) } else { None }
}

/// What stays of `statement`, and then one statement for each pattern that is lifted.
fn split(statement: Statement, is_lifted: &[bool]) -> Vec<Statement> {
    let mut parts = vec![Statement { origin: statement.origin, ..Statement::default() }];
    let mut places = Vec::new();
    for (pattern, &is_lifted) in statement.patterns.into_iter().zip(is_lifted) {
        parts.extend(is_lifted.then(Statement::default));
        let part = if is_lifted { parts.len() - 1 } else { 0 };
        places.push((part, Subject::Pattern(parts[part].patterns.len())));
        parts[part].patterns.push(pattern);
    }
    let part_of = |subjects: &mut dyn Iterator<Item = &mut Subject>| {
        subjects.fold(0, |_, subject| {
            let (part, moved) = position(*subject).map_or((0, *subject), |position| places[position]);
            *subject = moved;
            part
        })
    };
    for mut relation in statement.relations {
        let part = part_of(&mut [&mut relation.from, &mut relation.to].into_iter());
        parts[part].relations.push(relation);
    }
    for mut constraint in statement.constraints {
        let part = part_of(&mut constraint.terms.iter_mut().map(|(_, argument)| &mut argument.of));
        parts[part].constraints.push(constraint);
    }
    parts
}
