//! Uses of resources: checking those that a plan lists, and working out those that it does not.

mod draft;
mod inference;
mod listed;

pub use draft::{Draft, Drafts};
pub use inference::validate_unlisted;
pub use listed::check_listed;

use strongline_model::{Effect, Problem, ResourceId, Statement, Subject, Synchronization, Target};

/// The rules that a production of `resource` fires. The plan may add productions only if there is one.
fn production_rules(problem: &Problem, resource: ResourceId) -> impl Iterator<Item = &Synchronization> {
    problem.synchronizations.iter().filter(move |rule| rule.trigger == Target::Use(resource, Effect::Production))
}

/// The pattern that a production follows under `statement`, one of its rule's alternatives.
fn production_anchor(statement: &Statement) -> Option<&strongline_model::Pattern> {
    match statement.anchor(Subject::Trigger, None)? {
        Subject::Pattern(index) => Some(&statement.patterns[index]),
        Subject::Trigger => None,
    }
}

/// The values whose tokens an added production of `resource` may follow.
fn production_anchors(problem: &Problem, resource: ResourceId) -> Vec<Target> {
    let statements = production_rules(problem, resource).flat_map(|rule| &rule.alternatives);
    let mut targets: Vec<Target> = statements.filter_map(production_anchor).map(|pattern| pattern.target).collect();
    targets.sort();
    targets.dedup();
    targets
}
