//! The flags that bound a run.

use std::time::Duration;

use clap::Args;

use super::quantities;

#[derive(Args, Clone, Copy, Debug, Default)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// Give up after this long, counted from start to end: 10, 0.5, 5m
    #[arg(long, value_name = "SECONDS", value_parser = quantities::time, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Give up on using this much memory, the solver's included: 500, 2G
    #[arg(long, value_name = "MEGABYTES", value_parser = quantities::memory, allow_negative_numbers = true)]
    pub memory: Option<u64>,
}
