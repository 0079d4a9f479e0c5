//! A network of ground stations gives contacts to a constellation. For tuning.
//!
//! A request asks for a contact with one satellite in a window of some hours, through any station that it passes over.
//! No satellite may go unheard for too long, requested or not. An antenna slews before it tracks, and an operator
//! retunes it between radio bands. The stations share a link to the control centre.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use strongline::RelationKind::During;
use strongline::build::{Observation, Pattern, ProblemBuilder, Statement, Timeline};
use strongline::{Boundary, Domain};

use super::{Planted, Pool, with_goals};
use crate::families::numbered;
use crate::families::shorthand::*;

struct Satellite {
    name: String,
    number: i64,
    band: i64,
    period: i64,
    /// The station, and the nominal start and end. Each end may be off by a minute.
    passes: Vec<(i64, i64, i64)>,
    longest_silence: i64,
}

pub(in crate::families) fn generate(requests: i64, random: &mut ChaCha8Rng) -> (ProblemBuilder, Planted) {
    let station_count = (2 + requests / 100).min(8);
    let antennas = numbered("Antenna", station_count as usize);
    let launch = |number| Satellite {
        name: format!("Satellite{number}"),
        number,
        band: random.random_range(0..2),
        period: random.random_range(90..=100),
        passes: Vec::new(),
        longest_silence: 0,
    };
    let mut satellites: Vec<Satellite> = (1..=(requests / 6).clamp(3, 60)).map(launch).collect();
    let mut rises: BinaryHeap<_> =
        (0..satellites.len()).map(|index| Reverse((random.random_range(30..130), index))).collect();
    let channels = station_count * 2 / 3;
    let (mut backhaul, mut operator) = (Pool::new(channels), Pool::new(1));
    let (mut plan, mut goals, mut bands) = (Planted::default(), Vec::new(), vec![0; antennas.len()]);
    while (goals.len() as i64) < requests {
        let Reverse((rise, index)) = rises.pop().expect("every satellite comes round again");
        let satellite = &mut satellites[index];
        rises.push(Reverse((rise + satellite.period, index)));
        let station = random.random_range(0..antennas.len());
        satellite.passes.push((station as i64 + 1, rise, rise + random.random_range(11..=15)));
        let (antenna, band, start) = (&antennas[station], &mut bands[station], rise + 2);
        let retuning = plan.free(antenna).max(operator.free());
        let tuned = if *band == satellite.band { plan.free(antenna) } else { retuning + 6 };
        if tuned + 3 > start || backhaul.free() > start || random.random_bool(0.4) {
            continue;
        }
        if *band != satellite.band {
            plan.until(antenna, "Idle", &[*band], retuning);
            plan.lasting(antenna, "Retune", &[], 6);
            operator.hold_until(tuned);
            *band = satellite.band;
        }
        plan.until(antenna, "Idle", &[*band], start - 3);
        plan.lasting(antenna, "Slew", &[satellite.number, *band], 3);
        plan.lasting(antenna, "Track", &[satellite.number, *band], 7);
        backhaul.hold_until(start + 7);
        satellite.stay_quiet(&mut plan, start);
        plan.lasting(&satellite.name, "Contact", &[station as i64 + 1], 7).alternative = station;
        let opens = (start - random.random_range(0..=200)).max(0);
        let contact = Pattern::of(&satellite.name, "Contact").start(opens..).end(..=opens + 210).exclusive();
        goals.push((format!("request-{}", goals.len() + 1), token("contact", contact, &[])));
    }
    let horizon = plan.makespan() + 30;
    let mut builder = ProblemBuilder::new(horizon)
        .boundary(Boundary::StartsBefore)
        .parameter_type("satellite", Domain::Range(1, satellites.len() as i64))
        .parameter_type("station", Domain::Range(1, station_count))
        .parameter_type("band", Domain::Enumeration(vec!["S".to_owned(), "X".to_owned()]))
        .renewable("Backhaul", channels)
        .renewable("Operator", 1);
    for (antenna, band) in antennas.iter().zip(bands) {
        plan.until(antenna, "Idle", &[band], horizon);
        builder = with_antenna(builder, antenna);
    }
    for satellite in &mut satellites {
        satellite.stay_quiet(&mut plan, horizon);
        builder = satellite.add_to(builder, &antennas, horizon);
    }
    (with_goals(builder, goals, random), plan)
}

fn with_antenna(builder: ProblemBuilder, antenna: &str) -> ProblemBuilder {
    let timeline = Timeline::new(antenna).values([
        controlled("Idle", 0.., &["band"]).next_where("Slew", [carries(0, 1)]).next(["Retune"]),
        uncertain("Retune", 4..=6, &[]).next(["Idle"]),
        uncertain("Slew", 1..=3, &["satellite", "band"]).next_where("Track", [carries(0, 0), carries(1, 1)]),
        controlled("Track", 1..=20, &["satellite", "band"]).next_where("Idle", [carries(1, 0)]),
    ]);
    builder.timeline(timeline).starting(antenna, "Idle", &[0]).rule(antenna, "Retune", [holding("Operator", 1)])
}

impl Satellite {
    fn stay_quiet(&mut self, plan: &mut Planted, end: i64) {
        self.longest_silence = self.longest_silence.max(end - plan.free(&self.name));
        plan.until(&self.name, "Quiet", &[], end);
    }

    fn add_to(&self, builder: ProblemBuilder, antennas: &[String], horizon: i64) -> ProblemBuilder {
        let (name, sky) = (&self.name, format!("Sky{}", self.number));
        let mut view = Timeline::new(&sky)
            .value(uncertain("Hidden", 1.., &[]).next(["Over"]))
            .value(uncertain("Over", 1.., &["station"]).next(["Hidden"]));
        for &(station, rise, set) in &self.passes {
            view = view.observe(Observation::of("Hidden").end(rise - 1..=rise + 1));
            view = view.observe(Observation::of("Over").argument(station).end(set - 1..=set + 1));
        }
        let link = Timeline::new(name)
            .value(controlled("Quiet", 20..=self.longest_silence * 5 / 4, &[]).next(["Contact"]))
            .value(uncertain("Contact", 5..=7, &["station"]).next(["Quiet"]));
        let through = |(station, antenna): (i64, &String)| -> Statement {
            holding("Backhaul", 1)
                .arguments("self", &[station])
                .needs(During, "pass", Pattern::of(&sky, "Over"))
                .arguments("pass", &[station])
                .needs(During, "track", Pattern::of(antenna, "Track").exclusive())
                .arguments("track", &[self.number, self.band])
        };
        let view = view.observe(Observation::of("Hidden").end(horizon + 100..=horizon + 100));
        let builder = builder.timeline(view).timeline(link).starting(name, "Quiet", &[]);
        builder.rule(name, "Contact", (1..).zip(antennas).map(through))
    }
}
