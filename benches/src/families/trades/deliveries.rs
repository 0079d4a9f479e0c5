//! Electric vans take chilled orders from a depot to zones along a road. For tuning.
//!
//! Any van may take an order, and must unload it in the customer's window and within three hours of loading it. The
//! vans share the loading docks and the chargers. Each has only so much space, and a battery that the plan recharges.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use strongline::Effect::{Consumption, Production};
use strongline::RelationKind::{Before, Contains, Equals};
use strongline::build::{Constraint, Pattern, ProblemBuilder, Statement, Timeline};
use strongline::{Boundary, Comparison, Domain};

use super::{Planted, Pool, shuffled, with_goals};
use crate::families::numbered;
use crate::families::shorthand::*;

const DEPOT: i64 = 0;
const ZONES: i64 = 12;
const BATTERY: i64 = 30;
/// The most charge that a round of four stops takes.
const ROUND: i64 = 15;

pub(in crate::families) fn generate(orders: i64, random: &mut ChaCha8Rng) -> (ProblemBuilder, Planted) {
    let van_count = (2 + orders / 50).min(8);
    let vans = numbered("Van", van_count as usize);
    let bays = (van_count + 2) / 3;
    let (mut docks, mut chargers) = (Pool::new(bays), Pool::new(bays));
    let (mut plan, mut goals, mut batteries) = (Planted::default(), Vec::new(), vec![BATTERY; vans.len()]);
    let mut waiting = shuffled(orders, random);
    while !waiting.is_empty() {
        let index = plan.first_free(&vans);
        let (van, battery) = (&vans[index], &mut batteries[index]);
        if *battery < ROUND {
            plan.until(van, "Parked", &[DEPOT], plan.free(van).max(chargers.free()));
            plan.lasting(van, "Charge", &[], 30).production = Some((format!("{van}Battery"), BATTERY - *battery));
            chargers.hold_until(plan.free(van));
            *battery = BATTERY;
        }
        let round = waiting.split_off(waiting.len().saturating_sub(random.random_range(2..=4)));
        let draw = |order| [order, random.random_range(1..=ZONES), random.random_range(1..=3)];
        let mut stops: Vec<[i64; 3]> = round.into_iter().map(draw).collect();
        stops.sort_by_key(|&[_, zone, _]| zone);
        let loading = docks.free().max(plan.free(van) + random.random_range(0..=20));
        for &[order, _, crates] in &stops {
            plan.until(van, "Parked", &[DEPOT], plan.free(van).max(loading));
            plan.lasting(van, "Load", &[order, crates], 3).amount = Some(crates);
        }
        docks.hold_until(plan.free(van));
        let mut here = DEPOT;
        for stop @ [order, zone, crates] in stops {
            *battery -= travel(&mut plan, van, here, zone);
            here = zone;
            let start = plan.free(van);
            plan.lasting(van, "Parked", &[zone], 0);
            plan.lasting(van, "Unload", &stop, 7).amount = Some(crates);
            plan.place("Orders", "Deliver", &stop, (start, start + 7)).alternative = index;
            let opens = (start - random.random_range(0..=120)).max(0);
            let delivery = Pattern::of("Orders", "Deliver").start(opens..).end(..=opens + 150).exclusive();
            goals.push((format!("order-{order}"), token("delivery", delivery, &stop)));
        }
        *battery -= travel(&mut plan, van, here, DEPOT);
    }
    for van in &vans {
        plan.lasting(van, "Parked", &[DEPOT], 0);
    }
    let builder = ProblemBuilder::new(plan.makespan() + 90)
        .boundary(Boundary::Inside)
        .parameter_type("order", Domain::Range(1, orders))
        .parameter_type("zone", Domain::Range(DEPOT, ZONES))
        .parameter_type("crates", Domain::Range(1, 3))
        .renewable("Docks", bays)
        .renewable("Chargers", bays)
        .timeline(Timeline::new("Orders").overlapping().value(controlled("Deliver", 1.., &["order", "zone", "crates"])))
        .rule("Orders", "Deliver", vans.iter().map(|van| carried_by(van)));
    (with_goals(vans.iter().fold(builder, |builder, van| with_van(builder, van)), goals, random), plan)
}

/// Adds the way from one zone to another, and gives the charge that it takes.
fn travel(plan: &mut Planted, van: &str, from: i64, to: i64) -> i64 {
    let (value, longest, charge) = match (to - from).abs() {
        0 => return 0,
        1 | 2 => ("Hop", 8, 1),
        _ => ("Drive", 22, 3),
    };
    plan.lasting(van, "Parked", &[from], 0);
    plan.lasting(van, value, &[to], longest);
    charge
}

fn carried_by(van: &str) -> Statement {
    Statement::new()
        .needs(Contains, "unload", Pattern::of(van, "Unload").exclusive())
        .sharing("unload", &[0, 1, 2])
        .token("load", Pattern::of(van, "Load").exclusive())
        .sharing("load", &[0, 2])
        .relation_within("load", Before, "unload", [0..=180])
}

fn with_van(builder: ProblemBuilder, van: &str) -> ProblemBuilder {
    let (space, battery) = (format!("{van}Space"), format!("{van}Battery"));
    let parked = controlled("Parked", 0.., &["zone"])
        .next_where("Hop", steps_by(2))
        .next_where("Drive", [Constraint::between(("self", 0), Comparison::NotEqual, ("next", 0))])
        .next_where("Load", [is(("self", 0), DEPOT)])
        .next_where("Charge", [is(("self", 0), DEPOT)])
        .next_where("Unload", [carries(0, 1)]);
    let timeline = Timeline::new(van).values([
        parked,
        uncertain("Hop", 5..=8, &["zone"]).next_where("Parked", [carries(0, 0)]),
        uncertain("Drive", 15..=22, &["zone"]).next_where("Parked", [carries(0, 0)]),
        uncertain("Load", 2..=3, &["order", "crates"]).next_where("Parked", [is(("next", 0), DEPOT)]),
        uncertain("Charge", 25..=30, &[]).next_where("Parked", [is(("next", 0), DEPOT)]),
        uncertain("Unload", 4..=7, &["order", "zone", "crates"]).next_where("Parked", [carries(1, 0)]),
    ]);
    let crates = |statement: Statement, effect, position| {
        statement.needs(Equals, "space", Pattern::using(&space, effect)).sharing("space", &[position])
    };
    builder
        .timeline(timeline)
        .consumable(&space, 12)
        .consumable(&battery, BATTERY)
        .starting(van, "Parked", &[DEPOT])
        .rule(van, "Hop", [Statement::new().uses(&battery, Consumption, 1)])
        .rule(van, "Drive", [Statement::new().uses(&battery, Consumption, 3)])
        .rule(van, "Load", [crates(holding("Docks", 1), Consumption, 1)])
        .rule(van, "Unload", [crates(Statement::new(), Production, 2)])
        .rule(van, "Charge", [holding("Chargers", 1)])
        .refilled(&battery, Statement::new().needs(Equals, "charge", Pattern::of(van, "Charge").exclusive()))
}
