//! An airport turns aircraft round in winter. Held out.
//!
//! Each flight is one fact of seven tokens. It parks at a gate or, unless it is heavy, at a remote stand; is cleaned and
//! fuelled between its passengers; and takes off within 15 minutes of de-icing, while the runway is open to departures.
//! A lighter aircraft waits for the wake of a heavier one. The plan refills the fuel bowsers.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use strongline::Effect::Consumption;
use strongline::RelationKind::{Before, During, Equals};
use strongline::build::{Constraint, Pattern, ProblemBuilder, Statement, Timeline};
use strongline::{Boundary, Comparison, Domain};

use super::{Planted, Pool, shuffled, with_goals};
use crate::families::numbered;
use crate::families::shorthand::*;

const HEAVY: i64 = 3;
const GATES: i64 = 6;
const REMOTE_STANDS: i64 = 3;
const TANK: i64 = 20;
/// The runway takes arrivals for the first 10 minutes of each such period, and departures for the rest.
const PERIOD: i64 = 30;

pub(in crate::families) fn generate(flights: i64, random: &mut ChaCha8Rng) -> (ProblemBuilder, Planted) {
    let bowsers = numbered("Bowser", 3);
    let mut stands = [Pool::new(GATES), Pool::new(REMOTE_STANDS)];
    let (mut crews, mut pads, mut tanks) = (Pool::new(2), Pool::new(2), [TANK; 3]);
    let (mut plan, mut goals) = (Planted::default(), Vec::new());
    let (mut arrival, mut wake) = (0, 1);
    for flight in shuffled(flights, random) {
        let weight = random.random_range(1..=HEAVY);
        let stand = usize::from(weight < HEAVY && stands[1].free() < stands[0].free());
        arrival = stands[stand].free().max(arrival + random.random_range(5..=15));
        let cleaning = crews.free().max(arrival + 12);
        crews.hold_until(cleaning + 15);
        let index = plan.first_free(&bowsers);
        let (bowser, tank) = (&bowsers[index], &mut tanks[index]);
        if *tank < 2 * weight {
            plan.lasting(bowser, "Idle", &[], 0);
            plan.lasting(bowser, "Refill", &[], 25).production = Some((format!("{bowser}Tank"), TANK - *tank));
            *tank = TANK;
        }
        *tank -= 2 * weight;
        let fuelling = (plan.free(bowser) + 4).max(arrival + 12);
        for (value, end) in [("Idle", fuelling - 4), ("Approach", fuelling), ("Pump", fuelling + 16)] {
            plan.until(bowser, value, &[], end);
        }
        let boarding = (cleaning + 15).max(fuelling + 16);
        if weight < wake {
            plan.lasting("Runway", "Clear", &[wake], 0);
            plan.lasting("Runway", "Wake", &[], 2);
            wake = weight;
        }
        let takeoff = departure_slot((boarding + 35).max(pads.free() + 8).max(plan.free("Runway")));
        plan.until("Runway", "Clear", &[wake], takeoff);
        plan.lasting("Runway", "Takeoff", &[flight, weight], 2);
        wake = weight;
        pads.hold_until(takeoff);
        stands[stand].hold_until(takeoff - 13);
        plan.place("Ramp", "Park", &[flight, weight], (arrival, takeoff - 13)).alternative = stand;
        let fuel = plan.place("Ramp", "Fuel", &[flight, weight], (fuelling, fuelling + 16));
        (fuel.alternative, fuel.amount) = (index, Some(2 * weight));
        let services = [("Deboard", arrival, 12), ("Clean", cleaning, 15), ("Board", boarding, 22)];
        for (value, start, longest) in services.into_iter().chain([("Deice", takeoff - 8, 8)]) {
            plan.place("Ramp", value, &[flight], (start, start + longest));
        }
        let (lands, departs) = (arrival - random.random_range(0..=5), takeoff - random.random_range(0..=20));
        goals.push((format!("flight-{flight}"), turnaround([flight, weight], lands, departs)));
    }
    for bowser in &bowsers {
        plan.lasting(bowser, "Idle", &[], 0);
    }
    let periods = plan.makespan() / PERIOD + 2;
    let builder = ProblemBuilder::new(periods * PERIOD)
        .boundary(Boundary::Inside)
        .parameter_type("flight", Domain::Range(1, flights))
        .parameter_type("weight", Domain::Range(1, HEAVY))
        .timeline(windows("Departures", (0..periods).map(|at| (at * PERIOD + 10, (at + 1) * PERIOD)), 1));
    let builder = bowsers.iter().fold(with_runway(builder), |builder, bowser| with_bowser(builder, bowser));
    (with_goals(with_ramp(builder, &bowsers), goals, random), plan)
}

/// The first time from `ready` on at which the runway is surely open for a take-off.
fn departure_slot(ready: i64) -> i64 {
    let period = ready - ready % PERIOD;
    if ready + 3 <= period + PERIOD { ready.max(period + 11) } else { period + PERIOD + 11 }
}

fn turnaround(aircraft: [i64; 2], lands: i64, departs: i64) -> Statement {
    let ramp = |value: &str| Pattern::of("Ramp", value).exclusive();
    let services = [("deboard", "Deboard"), ("clean", "Clean"), ("board", "Board"), ("deice", "Deice")];
    let parked = token("park", ramp("Park").start(lands..=lands + 15), &aircraft);
    let served = services
        .into_iter()
        .fold(parked, |statement, (name, value)| statement.token(name, ramp(value)).arguments(name, &aircraft[..1]));
    served
        .token("fuel", ramp("Fuel"))
        .arguments("fuel", &aircraft)
        .token("takeoff", Pattern::of("Runway", "Takeoff").start(departs..=departs + 35).exclusive())
        .arguments("takeoff", &aircraft)
        .relation("deboard", During, "park")
        .relation("deboard", Before, "clean")
        .relation("deboard", Before, "fuel")
        .relation("clean", Before, "board")
        .relation("fuel", Before, "board")
        .relation("board", During, "park")
        .relation_within("park", Before, "deice", [3..=20])
        .relation_within("deice", Before, "takeoff", [0..=15])
}

fn with_ramp(builder: ProblemBuilder, bowsers: &[String]) -> ProblemBuilder {
    let timeline = Timeline::new("Ramp").overlapping().values([
        controlled("Park", 30.., &["flight", "weight"]),
        uncertain("Deboard", 8..=12, &["flight"]),
        uncertain("Clean", 10..=15, &["flight"]),
        uncertain("Fuel", 10..=16, &["flight", "weight"]),
        uncertain("Board", 15..=22, &["flight"]),
        uncertain("Deice", 5..=8, &["flight"]),
    ]);
    let remote = holding("RemoteStands", 1).constraint(Constraint::number(("self", 1), Comparison::Less, HEAVY));
    let fuelled_by = |bowser: &String| {
        Statement::new()
            .needs(During, "pump", Pattern::of(bowser, "Pump").exclusive())
            .needs(Equals, "fuel", Pattern::using(format!("{bowser}Tank"), Consumption))
            .constraint(Constraint::linear([(1, ("fuel", 0)), (-2, ("self", 1))], Comparison::Equal, 0))
    };
    builder
        .timeline(timeline)
        .renewable("Gates", GATES)
        .renewable("RemoteStands", REMOTE_STANDS)
        .renewable("Crews", 2)
        .renewable("Pads", 2)
        .rule("Ramp", "Park", [holding("Gates", 1), remote])
        .rule("Ramp", "Clean", [holding("Crews", 1)])
        .rule("Ramp", "Deice", [holding("Pads", 1)])
        .rule("Ramp", "Fuel", bowsers.iter().map(fuelled_by))
}

fn with_runway(builder: ProblemBuilder) -> ProblemBuilder {
    let no_lighter = Constraint::between(("next", 1), Comparison::AtLeast, ("self", 0));
    let timeline = Timeline::new("Runway").values([
        controlled("Clear", 0.., &["weight"]).next_where("Takeoff", [no_lighter]).next(["Wake"]),
        uncertain("Takeoff", 1..=2, &["flight", "weight"]).next_where("Clear", [carries(1, 0)]),
        controlled("Wake", 2..=2, &[]).next(["Clear"]),
    ]);
    let open = Statement::new().needs(During, "open", Pattern::of("Departures", "On"));
    builder.timeline(timeline).starting("Runway", "Clear", &[1]).rule("Runway", "Takeoff", [open])
}

fn with_bowser(builder: ProblemBuilder, bowser: &str) -> ProblemBuilder {
    let timeline = Timeline::new(bowser).values([
        controlled("Idle", 0.., &[]).next(["Approach", "Refill"]),
        uncertain("Approach", 2..=4, &[]).next(["Pump"]),
        controlled("Pump", 10..=30, &[]).next(["Idle"]),
        uncertain("Refill", 20..=25, &[]).next(["Idle"]),
    ]);
    let tank = format!("{bowser}Tank");
    let refilling = Statement::new().needs(Equals, "refill", Pattern::of(bowser, "Refill").exclusive());
    builder.timeline(timeline).starting(bowser, "Idle", &[]).consumable(&tank, TANK).refilled(&tank, refilling)
}
