//! The families that have a strong plan at every size.

use std::fmt;
use std::num::NonZeroU32;

use clap::ValueEnum;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use strongline::build::{BuildError, ProblemBuilder};
use strongline::{Plan, Problem};

use super::timelines::{self, Stores};
use super::trades::{Planted, batches, contacts, deliveries, surgery, turnarounds, wind_farm};

/// A group of families.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Set {
    /// Eight families that each stress one shape
    Timelines,
    /// Three trades on which the search may be tuned
    Tuning,
    /// Three trades on which it may not
    HeldOut,
}

/// A family whose problems differ in one size, and by a seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Scalable {
    /// Images to take and dump
    Satellite,
    /// The same, with a memory
    SatelliteMemory,
    /// The same, with a memory and a battery
    SatelliteBattery,
    /// Runs of a pump, each of which needs an open valve
    Cycle,
    /// Runs of a pump that need nothing
    CycleNoRule,
    /// Dishes to cook on two plates
    Carbonara,
    /// Pictures to take round a ring of places
    Goac,
    /// Places for a rover to visit
    Rover,
    /// Orders for a fleet of vans
    Deliveries,
    /// Batches in a paint plant
    Batches,
    /// Requests to a network of ground stations
    Contacts,
    /// Patients on a waiting list
    Surgery,
    /// Flights at an airport
    Turnarounds,
    /// Jobs at a wind farm
    WindFarm,
}

impl Scalable {
    /// The group that it belongs to.
    pub fn set(self) -> Set {
        match self {
            Self::Satellite | Self::SatelliteMemory | Self::SatelliteBattery => Set::Timelines,
            Self::Cycle | Self::CycleNoRule | Self::Carbonara | Self::Goac | Self::Rover => Set::Timelines,
            Self::Deliveries | Self::Batches | Self::Contacts => Set::Tuning,
            Self::Surgery | Self::Turnarounds | Self::WindFarm => Set::HeldOut,
        }
    }

    /// The sizes that are measured unless others are asked for. The largest is ten times another.
    pub fn sizes(self) -> Vec<NonZeroU32> {
        let sizes: &[u32] = match self {
            Self::Satellite => &[20, 30, 100, 200, 2000],
            Self::SatelliteMemory => &[10, 25, 100, 1000],
            Self::SatelliteBattery => &[10, 20, 100, 1000],
            Self::Cycle => &[30, 50, 500, 5000],
            Self::CycleNoRule => &[500, 5000, 50000],
            Self::Carbonara => &[2, 10, 100],
            Self::Goac => &[5, 9, 15, 50],
            Self::Rover => &[10, 50, 100, 500],
            Self::Deliveries | Self::Batches | Self::Contacts => &[10, 100, 1000],
            Self::Surgery | Self::Turnarounds | Self::WindFarm => &[10, 100, 1000],
        };
        sizes.iter().map(|&size| NonZeroU32::new(size).expect("the sizes listed here are positive")).collect()
    }

    /// The problem of this size and seed.
    pub fn problem(self, size: NonZeroU32, seed: u64) -> Result<Problem, BuildError> {
        self.generate(size, seed).0.build()
    }

    /// For one of the trades, the problem and the strong plan that it was drawn around.
    pub fn planted(self, size: NonZeroU32, seed: u64) -> Result<Option<(Problem, Plan)>, BuildError> {
        let (builder, planted) = self.generate(size, seed);
        let problem = builder.build()?;
        Ok(planted.map(|planted| planted.plan(&problem)).map(|plan| (problem, plan)))
    }

    fn generate(self, size: NonZeroU32, seed: u64) -> (ProblemBuilder, Option<Planted>) {
        let (size, random) = (i64::from(size.get()), &mut ChaCha8Rng::seed_from_u64(seed));
        let trade = |(builder, planted)| (builder, Some(planted));
        let (builder, planted) = match self {
            Self::Satellite => (timelines::satellite(size, Stores::None, random), None),
            Self::SatelliteMemory => (timelines::satellite(size, Stores::Memory, random), None),
            Self::SatelliteBattery => (timelines::satellite(size, Stores::Battery, random), None),
            Self::Cycle => (timelines::cycle(size), None),
            Self::CycleNoRule => (timelines::cycle_without_rule(size), None),
            Self::Carbonara => (timelines::carbonara(size), None),
            Self::Goac => (timelines::goac(size), None),
            Self::Rover => (timelines::rover(size), None),
            Self::Deliveries => trade(deliveries::generate(size, random)),
            Self::Batches => trade(batches::generate(size, random)),
            Self::Contacts => trade(contacts::generate(size, random)),
            Self::Surgery => trade(surgery::generate(size, random)),
            Self::Turnarounds => trade(turnarounds::generate(size, random)),
            Self::WindFarm => trade(wind_farm::generate(size, random)),
        };
        (builder.name(format!("{self}-{size}")), planted)
    }
}

impl fmt::Display for Scalable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

impl fmt::Display for Set {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}
