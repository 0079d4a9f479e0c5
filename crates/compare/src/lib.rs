//! Runs problems × solvers × strategies, each in a `strongline solve` process of its own, and tabulates the results.
//!
//! A [`Campaign`] yields one [`Record`] for each run. A [`Journal`] keeps them on disk as they arrive, and
//! [`Results`] turns them into a table, a plot and a list of disagreements.

mod campaign;
mod error;
mod instance;
mod journal;
mod measure;
mod memory;
mod record;
mod results;
mod roster;
mod shard;
mod stream;
mod table;

pub use campaign::{Campaign, Configuration, Limits};
pub use error::Error;
pub use instance::Instance;
pub use journal::{Journal, read_records};
pub use memory::{MEGABYTE, Memory};
pub use record::{Record, Status};
pub use results::{Disagreement, Results};
pub use roster::Missing;
pub use shard::Shard;
pub use stream::is_stream;
pub use table::{Table, TableStyle};
