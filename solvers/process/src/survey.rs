//! Lists the solvers that are at hand.

use std::path::PathBuf;

use crate::{Place, ProcessSolver, Profile};

/// An executable that [`ProcessSolver::find`] would use.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Found {
    /// Its path.
    pub program: PathBuf,
    /// Where it was found.
    pub place: Place,
    /// The version that it reports. `None` suggests that it is broken.
    pub version: Option<String>,
}

/// Every profile, with its executable if there is one. [`Profile::remedy`] says how to get a missing one.
pub fn survey() -> Vec<(Profile, Option<Found>)> {
    let look_for = |profile| {
        let solver = ProcessSolver::find(profile).ok()?;
        Some(Found { program: solver.program().to_owned(), place: solver.place(), version: solver.version() })
    };
    Profile::ALL.iter().map(|&profile| (profile, look_for(profile))).collect()
}
