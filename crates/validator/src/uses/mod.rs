//! Uses of resources: checking those that a plan lists, and working out those that it does not.

mod draft;
mod inference;
mod listed;

pub use draft::{Draft, Drafts};
pub use inference::validate_unlisted;
pub use listed::check_listed;

use strongline_model::{Effect, Plan, Problem, ResourceId, Synchronization, Target, TokenId, TokenWindows};

/// The rules that a production of `resource` fires. The plan may add productions only if there is one.
fn production_rules(problem: &Problem, resource: ResourceId) -> impl Iterator<Item = &Synchronization> {
    problem.synchronizations.iter().filter(move |rule| rule.trigger == Target::Use(resource, Effect::Production))
}

/// Which tokens count in the shortest outcome, by timeline and position. Only those may be followed because of a rule
/// that a use fires. Else a use could escape the horizon on a token that no rule can see.
struct Followable(Vec<Vec<bool>>);

impl Followable {
    fn new(problem: &Problem, plan: &Plan) -> Self {
        let counts = |TokenWindows { start, end }: &TokenWindows| {
            problem.boundary.counts(&start.least(), &end.least(), &problem.horizon)
        };
        Self(plan.all_windows(problem).iter().map(|row| row.iter().map(counts).collect()).collect())
    }

    fn contains(&self, token: TokenId) -> bool {
        self.0[token.timeline.0][token.position]
    }
}
