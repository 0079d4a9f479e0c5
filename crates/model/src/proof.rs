//! What a `no-plan` rests on.

/// Who proved that there is no plan, and who checked that.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// The engine that stated the problem, such as `relaxation`.
    pub engine: String,
    /// The solver that answered whatever the engine could not settle by itself.
    pub solver: String,
    /// What a second solver made of it, if one was asked.
    pub confirmation: Option<Confirmation>,
}

impl Proof {
    /// A proof that no second solver has seen.
    pub fn new(engine: impl Into<String>, solver: impl Into<String>) -> Self {
        Self { engine: engine.into(), solver: solver.into(), confirmation: None }
    }

    /// This proof, with what a second solver made of it.
    #[must_use]
    pub fn with_confirmation(self, confirmation: Option<Confirmation>) -> Self {
        Self { confirmation, ..self }
    }
}

/// What a second solver made of a `no-plan`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Confirmation {
    /// Its name.
    pub solver: String,
    /// The formula that it refuted, or why the verdict is unconfirmed.
    pub refuted: Result<Formulation, String>,
}

impl Confirmation {
    /// What `solver` refuted, or why it refuted nothing.
    pub fn new(solver: impl Into<String>, refuted: Result<Formulation, String>) -> Self {
        Self { solver: solver.into(), refuted }
    }
}

/// A formula that shares no encoding with the default search, and that has a solution if there is a strong plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// Conditions that every strong plan meets, with a variable for every time.
    NecessaryConditions,
    /// The bounded formula of Cimatti, Micheli and Roveri, with every token that can matter.
    BoundedEncoding,
}

impl Formulation {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::NecessaryConditions => "necessary-conditions",
            Self::BoundedEncoding => "bounded-encoding",
        }
    }
}
