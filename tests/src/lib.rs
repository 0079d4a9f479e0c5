//! What the tests of Strongline's engines share: seeded random problems and plans, an oracle that is simple enough
//! to trust, and changes to a problem under which its verdict is known.

mod audit;
pub mod build;
mod dice;
mod disagreement;
mod engines;
mod generator;
pub mod laws;
pub mod oracle;
mod plans;

pub use audit::{Tally, audit_validator};
pub use disagreement::Disagreement;
pub use engines::{Answer, Engine, Trial};
pub use generator::{Profile, generate, generate_request};
pub use plans::random_plan;
