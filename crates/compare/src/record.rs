//! What one run came to.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::MEGABYTE;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// With a strong plan.
    Plan,
    /// With a proof that there is none.
    NoPlan,
    /// Out of time.
    #[serde(rename = "TO")]
    TimeOut,
    /// Out of memory.
    #[serde(rename = "MO")]
    MemoryOut,
    /// At another limit.
    Unknown,
    /// In a failure.
    Error,
}

impl Status {
    /// Whether this is `plan` or `no-plan`.
    pub fn is_decided(self) -> bool {
        matches!(self, Self::Plan | Self::NoPlan)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Plan => "plan",
            Self::NoPlan => "no-plan",
            Self::TimeOut => "TO",
            Self::MemoryOut => "MO",
            Self::Unknown => "unknown",
            Self::Error => "error",
        })
    }
}

/// One run: a line of the JSON Lines file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// The problem's files, as the user named them.
    pub problem: String,
    /// The solver.
    pub solver: String,
    /// The strategy.
    pub strategy: String,
    /// How it ended.
    pub status: Status,
    /// Wall-clock time, from the start of the process to its end.
    pub seconds: f64,
    /// Peak resident memory, with the solver's processes.
    pub memory_bytes: u64,
    /// The verdict that the problem is known to have.
    pub expected: Option<Status>,
    /// Why there is no verdict.
    pub detail: Option<String>,
    /// The limits and flags that all runs of the campaign share.
    pub settings: String,
    /// Its place in the whole campaign, by which merged shards are put back in order.
    pub position: usize,
}

impl Record {
    /// The solver and the strategy, as a heading.
    pub fn configuration(&self) -> String {
        format!("{} {}", self.solver, self.strategy)
    }

    /// The peak memory in megabytes.
    pub fn megabytes(&self) -> f64 {
        self.memory_bytes as f64 / MEGABYTE as f64
    }

    /// The time and the memory as a table shows them: TO or MO in both, where the run hit that limit.
    pub fn cells(&self) -> [String; 2] {
        match self.status {
            Status::TimeOut | Status::MemoryOut => [self.status.to_string(), self.status.to_string()],
            _ => [format!("{:.3}", self.seconds), format!("{:.1}", self.megabytes())],
        }
    }

    pub(crate) fn key(&self) -> (String, String) {
        (self.problem.clone(), self.configuration())
    }
}

impl fmt::Display for Record {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (run, seconds) = (format!("{}, {}", self.problem, self.configuration()), self.seconds);
        let detail = self.detail.as_ref().map(|detail| format!(": {detail}")).unwrap_or_default();
        out.write_str(&strongline_report::printable(&format!("{run}: {} after {seconds:.3} s{detail}", self.status)))
    }
}
