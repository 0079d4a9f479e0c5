//! The part of a broken fact that is at fault. A whole PDL problem is one fact, so its name alone says little.

use itertools::Itertools;
use strongline_model::{
    Argument, Constraint, Fact, Outcome, Pattern, Plan, Problem, Relation, RuleId, Statement, Subject, Target, Tie,
};
use strongline_smt::Budget;
use strongline_validator::{Flaw, evaluate};

/// The first pattern of `statement` that nothing serves in `outcome` or, failing that, the first few that one
/// relation or constraint joins and nothing serves together. There is none where only larger parts fail.
pub(super) fn culprit(problem: &Problem, plan: &Plan, outcome: &Outcome, statement: &Statement) -> Option<Statement> {
    let singles =
        statement.patterns.iter().enumerate().map(|(index, each)| (vec![Subject::Pattern(index)], &each.origin));
    let related = statement.relations.iter().map(|each| (vec![each.from, each.to], &each.origin));
    let compared =
        statement.constraints.iter().map(|each| each.terms.iter().map(|(_, argument)| argument.of).collect());
    let parts = singles.chain(related).chain(compared.map(|subjects| (subjects, &statement.origin)));
    let facts = parts.filter_map(|(subjects, origin)| {
        let statement =
            Statement { origin: origin.clone(), ..part(statement, &subjects.into_iter().unique().collect_vec())? };
        Some(Fact { name: String::new(), statement, origin: None })
    });
    let probe = Problem { facts: facts.collect(), synchronizations: Vec::new(), ..problem.clone() };
    let plan = Plan { uses: Some(Vec::new()), ..plan.clone() };
    let Ok(Some(Flaw::Rule { rule: RuleId::Fact(index), .. })) = evaluate(&probe, &plan, outcome, &Budget::default())
    else {
        return None;
    };
    probe.facts.into_iter().nth(index).map(|fact| fact.statement)
}

/// What `statement` says of `kept` alone, with no ties. There is none if one of them is a use of a resource.
fn part(statement: &Statement, kept: &[Subject]) -> Option<Statement> {
    let renumber = |subject| kept.iter().position(|&each| each == subject).map(Subject::Pattern);
    let patterns = kept.iter().map(|subject| {
        let Subject::Pattern(index) = subject else { return None };
        let pattern = &statement.patterns[*index];
        matches!(pattern.target, Target::Value(..)).then(|| Pattern { tie: Tie::Ordinary, ..pattern.clone() })
    });
    let relations = statement.relations.iter().filter_map(|relation| {
        Some(Relation { from: renumber(relation.from)?, to: renumber(relation.to)?, ..relation.clone() })
    });
    let constraints = statement.constraints.iter().filter_map(|constraint| {
        let terms =
            constraint.terms.iter().map(|&(factor, was)| Some((factor, Argument { of: renumber(was.of)?, ..was })));
        Some(Constraint { terms: terms.collect::<Option<_>>()?, ..*constraint })
    });
    let patterns = patterns.collect::<Option<_>>()?;
    Some(Statement { patterns, relations: relations.collect(), constraints: constraints.collect(), origin: None })
}
