//! Runs any SMT-LIB 2 solver as a child process, and finds and installs the well-known ones.
//!
//! ```
//! use strongline_process::{ProcessSolver, Profile};
//! use strongline_smt::{Logic, Run, Session};
//!
//! let solver = ProcessSolver::find(Profile::Z3)?;
//! let mut session = Session::start(&Run::new(&solver), Logic::default())?;
//! let time = session.real("time");
//! session.assert(time.above(3) & time.below(3));
//! assert!(session.solve(&[])?.is_none());
//! # Ok::<(), strongline_smt::Halt>(())
//! ```

mod install;
mod locate;
mod pipe;
mod probe;
mod process;
mod profile;
mod restarting;
mod solver;
mod survey;
mod transcript;
mod wheel;
mod words;

pub use install::{InstallError, Installed, install, install_in};
pub use locate::{Place, user_folder};
pub use process::ProcessGuard;
pub use profile::{Profile, UnknownProfile};
pub use solver::ProcessSolver;
pub use survey::{Found, survey};
