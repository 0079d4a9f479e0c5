//! Statements with only some of their conditions.

use strongline_model::{Problem, Relation, RuleId, Statement, Subject, Target};

/// One condition of a statement, by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    Pattern(usize),
    Relation(usize),
    Constraint(usize),
}

/// The parts of `statement` that `keeps` accepts. A pattern that goes takes its relations and constraints with it.
pub(crate) fn sifted(statement: &Statement, keeps: impl Fn(Part) -> bool) -> Statement {
    let mut left = Statement { origin: statement.origin.clone(), ..Statement::default() };
    let mut places = Vec::new();
    for (index, pattern) in statement.patterns.iter().enumerate() {
        let stays = keeps(Part::Pattern(index));
        places.push(stays.then_some(Subject::Pattern(left.patterns.len())));
        left.patterns.extend(stays.then(|| pattern.clone()));
    }
    let moved = |subject| if let Subject::Pattern(index) = subject { places[index] } else { Some(subject) };
    let relations = statement.relations.iter().enumerate().filter(|(index, _)| keeps(Part::Relation(*index)));
    left.relations.extend(relations.filter_map(|(_, relation)| {
        Some(Relation { from: moved(relation.from)?, to: moved(relation.to)?, ..relation.clone() })
    }));
    let constraints = statement.constraints.iter().enumerate().filter(|(index, _)| keeps(Part::Constraint(*index)));
    left.constraints.extend(constraints.filter_map(|(_, constraint)| {
        let mut constraint = constraint.clone();
        for (_, argument) in &mut constraint.terms {
            argument.of = moved(argument.of)?;
        }
        Some(constraint)
    }));
    left
}

/// `problem` with each statement [sifted], given its rule and its place there. A fact with nothing left goes.
pub(crate) fn sifted_problem(problem: &Problem, keeps: impl Fn(RuleId, usize, Part) -> bool) -> Problem {
    let mut left = problem.clone();
    for (index, fact) in left.facts.iter_mut().enumerate() {
        fact.statement = sifted(&fact.statement, |part| keeps(RuleId::Fact(index), 0, part));
    }
    for (index, rule) in left.synchronizations.iter_mut().enumerate() {
        for (alternative, statement) in rule.alternatives.iter_mut().enumerate() {
            *statement = sifted(statement, |part| keeps(RuleId::Synchronization(index), alternative, part));
        }
    }
    left.facts.retain(|fact| fact.statement.patterns.len() + fact.statement.constraints.len() > 0);
    left
}

/// What `subject` stands for in a statement whose rule has `trigger`.
pub(crate) fn target_of(statement: &Statement, trigger: Option<Target>, subject: Subject) -> Option<Target> {
    if let Subject::Pattern(index) = subject { Some(statement.patterns[index].target) } else { trigger }
}
