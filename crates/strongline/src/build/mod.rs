//! Builds a [`Problem`] by names.
//!
//! Parts may refer to each other in any order: names are looked up by [`ProblemBuilder::build`].
//! Bounds are an [`Interval`](crate::Interval) or a range, such as `10..=12` or `1..`.
//!
//! ```
//! use strongline::build::{Pattern, ProblemBuilder, Statement, Timeline, Value};
//!
//! let oven = Timeline::new("Oven")
//!     .value(Value::new("Idle", 1..).next(["Bake"]))
//!     .value(Value::new("Bake", 20..=25).uncontrollable().next(["Idle"]));
//! let goal = Statement::new().token("loaf", Pattern::of("Oven", "Bake").end(..=40));
//! let problem = ProblemBuilder::new(60).timeline(oven).fact("bread", goal).build()?;
//! assert_eq!(problem.timelines[0].values.len(), 2);
//! # Ok::<(), strongline::build::BuildError>(())
//! ```

mod constraint;
mod names;
mod rule;
mod timeline;

pub use constraint::Constraint;
pub use names::{BuildError, NameKind};
pub use rule::{Pattern, Statement, Synchronization};
pub use timeline::{Observation, Timeline, Value};

use strongline_model::{
    self as model, Boundary, Domain, Number, ParameterType, Problem, Request, Resource, ResourceKind,
};

/// A problem under construction.
#[derive(Clone, Debug)]
#[must_use]
pub struct ProblemBuilder {
    /// The parts that refer to no other.
    problem: Problem,
    timelines: Vec<Timeline>,
    synchronizations: Vec<(String, Synchronization)>,
    facts: Vec<(String, Statement)>,
    /// The positions of the optional facts, with their rewards.
    rewards: Vec<(usize, Number)>,
}

impl ProblemBuilder {
    /// A problem with this horizon, under [`Boundary::EndsBy`].
    pub fn new(horizon: impl Into<Number>) -> Self {
        let problem = Problem::new(horizon, Boundary::EndsBy);
        Self { problem, timelines: Vec::new(), synchronizations: Vec::new(), facts: Vec::new(), rewards: Vec::new() }
    }

    /// Sets the title for reports.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.problem.name = Some(name.into());
        self
    }

    /// Sets how timelines meet the horizon.
    pub fn boundary(mut self, boundary: Boundary) -> Self {
        self.problem.boundary = boundary;
        self
    }

    /// Adds a type of parameter.
    pub fn parameter_type(mut self, name: impl Into<String>, domain: Domain) -> Self {
        self.problem.parameter_types.push(ParameterType { name: name.into(), domain });
        self
    }

    /// Adds a resource.
    pub fn resource(mut self, name: impl Into<String>, kind: ResourceKind) -> Self {
        self.problem.resources.push(Resource { name: name.into(), kind, origin: None });
        self
    }

    /// Adds a timeline.
    pub fn timeline(mut self, timeline: Timeline) -> Self {
        self.timelines.push(timeline);
        self
    }

    /// Adds a synchronization.
    pub fn synchronization(mut self, name: impl Into<String>, synchronization: Synchronization) -> Self {
        self.synchronizations.push((name.into(), synchronization));
        self
    }

    /// Adds a fact.
    pub fn fact(mut self, name: impl Into<String>, statement: impl Into<Statement>) -> Self {
        self.facts.push((name.into(), statement.into()));
        self
    }

    /// Adds a fact that a plan may drop, and earns `reward` by keeping. That takes [`Self::build_request`].
    pub fn optional_fact(
        mut self,
        name: impl Into<String>,
        reward: impl Into<Number>,
        statement: impl Into<Statement>,
    ) -> Self {
        self.rewards.push((self.facts.len(), reward.into()));
        self.fact(name, statement)
    }

    /// [`Self::build`], for a problem that may have optional facts.
    pub fn build_request(mut self) -> Result<Request, BuildError> {
        let rewards = std::mem::take(&mut self.rewards).into_iter();
        let request =
            rewards.fold(Request::new(self.build()?), |request, (fact, reward)| request.with_reward(fact, reward));
        let defects = request.defects();
        if defects.is_empty() { Ok(request) } else { Err(BuildError::Defects(defects)) }
    }

    /// Looks up every name, and checks that the problem is well formed.
    pub fn build(self) -> Result<Problem, BuildError> {
        if let Some(&(fact, _)) = self.rewards.first() {
            return Err(BuildError::OptionalFact(self.facts[fact].0.clone()));
        }
        let mut problem = self.problem;
        for timeline in self.timelines {
            problem.timelines.push(timeline.resolve(&problem.parameter_types)?);
        }
        for (name, synchronization) in self.synchronizations {
            problem.synchronizations.push(synchronization.resolve(name, &problem)?);
        }
        for (name, statement) in self.facts {
            let statement = statement.resolve(None, &problem, names::Place(&format!("fact {name}")))?;
            problem.facts.push(model::Fact { name, statement, origin: None });
        }
        let defects = problem.defects();
        if defects.is_empty() { Ok(problem) } else { Err(BuildError::Defects(defects)) }
    }
}
