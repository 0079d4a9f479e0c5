//! The `strongline` command: arguments, solver choice and exit codes.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod address_space;
mod commands;
mod documents;
mod ending;
mod options;
mod supervision;

use clap::Parser;

fn main() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    address_space::economize();
    let exit = commands::CommandLine::parse().run();
    // A solver may still be at work on another thread, so the handlers of a normal exit are not safe to run.
    signal_hook::low_level::exit(exit as i32)
}
