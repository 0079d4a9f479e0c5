//! The sizes that are measured, with their known verdicts.

use std::num::NonZeroUsize;

use strongline_compare::Status::{self, NoPlan, Plan};

use super::Family;

/// A generated problem whose verdict is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Benchmark {
    /// The family and size.
    pub family: Family,
    /// The verdict.
    pub expected: Status,
}

/// The 27 problems of `benches/problems`, whose `expected.tsv` gives the reason for each verdict.
pub fn standard_suite() -> Vec<Benchmark> {
    let mut suite = satellites(&[50, 100, 1_000, 10_000]);
    for (windows, horizon) in [(5, 110), (10, 210), (20, 420)] {
        suite.extend([downlink(windows, windows, horizon, Plan), downlink(windows, windows + 1, horizon, NoPlan)]);
    }
    for (machines, parts, enough, too_short) in [(2, 1, 45, 35), (2, 2, 70, 54), (3, 3, 130, 90), (4, 6, 300, 170)] {
        suite.extend([machinery(machines, parts, enough, Plan), machinery(machines, parts, too_short, NoPlan)]);
    }
    suite.extend([meeting(6, 2, 130, Plan), meeting(6, 6, 130, Plan), meeting(6, 7, 130, NoPlan)]);
    suite.extend([meeting(12, 6, 400, Plan), meeting(12, 7, 400, NoPlan)]);
    suite
}

/// The satellite with and without a plan, at horizons that grow tenfold.
pub fn satellite_scaling() -> Vec<Benchmark> {
    satellites(&[100, 1_000, 10_000])
}

/// Two sizes of each family with a plan, and then two of each without.
pub fn table_1_suite() -> Vec<Benchmark> {
    vec![
        satellite(2, 100, Plan),
        satellite(2, 200, Plan),
        machinery(2, 2, 70, Plan),
        machinery(3, 3, 130, Plan),
        meeting(6, 2, 130, Plan),
        meeting(6, 6, 130, Plan),
        satellite(3, 100, NoPlan),
        satellite(3, 200, NoPlan),
        machinery(2, 2, 54, NoPlan),
        machinery(3, 3, 90, NoPlan),
        meeting(6, 7, 130, NoPlan),
        meeting(12, 7, 400, NoPlan),
    ]
}

fn satellites(horizons: &[u64]) -> Vec<Benchmark> {
    horizons.iter().flat_map(|&horizon| [satellite(2, horizon, Plan), satellite(3, horizon, NoPlan)]).collect()
}

fn count(number: usize) -> NonZeroUsize {
    NonZeroUsize::new(number).expect("the sizes listed here are positive")
}

fn satellite(packets: usize, horizon: u64, expected: Status) -> Benchmark {
    Benchmark { family: Family::Satellite { packets: count(packets), horizon }, expected }
}

fn downlink(windows: usize, packets: usize, horizon: u64, expected: Status) -> Benchmark {
    Benchmark { family: Family::Downlink { windows: count(windows), packets: count(packets), horizon }, expected }
}

fn machinery(machines: usize, parts: usize, horizon: u64, expected: Status) -> Benchmark {
    Benchmark { family: Family::Machinery { machines: count(machines), parts: count(parts), horizon }, expected }
}

fn meeting(people: usize, meetings: usize, horizon: u64, expected: Status) -> Benchmark {
    Benchmark { family: Family::Meeting { people: count(people), meetings: count(meetings), horizon }, expected }
}
