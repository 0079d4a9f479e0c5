//! Uses of resources: checking those that a plan lists, and working out those that it does not.

mod draft;
mod inference;
mod listed;

pub use draft::{Draft, Drafts};
pub use inference::validate_unlisted;
pub use listed::check_listed;

use strongline_model::{Effect, Problem, ResourceId, Synchronization, Target};

/// The rules that a production of `resource` fires. The plan may add productions only if there is one.
fn production_rules(problem: &Problem, resource: ResourceId) -> impl Iterator<Item = &Synchronization> {
    problem.synchronizations.iter().filter(move |rule| rule.trigger == Target::Use(resource, Effect::Production))
}
