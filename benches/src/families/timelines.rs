//! Problems of any size that each stress one shape. The comment on each gives a strong plan, which has ample room.
//!
//! `carbonara` and `goac` restate domains of SINTEF's paraspace, with its fixed durations.

use itertools::Itertools;
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use strongline::Effect::{Consumption, Production, Requirement};
use strongline::RelationKind::{After, Before, During, Equals, MetBy};
use strongline::build::{Constraint, Pattern, ProblemBuilder, Statement, Timeline};
use strongline::{Boundary, Comparison, Domain};

use super::initially;
use super::shorthand::*;

fn inside(horizon: i64) -> ProblemBuilder {
    ProblemBuilder::new(horizon).boundary(Boundary::Inside)
}

fn during(name: &str, timeline: &str, value: &str) -> Statement {
    Statement::new().needs(During, name, Pattern::of(timeline, value))
}

/// Adds a timeline of stages, each of which needs the one before it. A stage lasts its duration, or else 1 or more.
fn chain(builder: ProblemBuilder, name: &str, stages: &[(&str, Option<i64>)]) -> ProblemBuilder {
    let values = stages.iter().enumerate().map(|(index, &(stage, duration))| {
        let value = duration.map_or(controlled(stage, 1.., &[]), |exact| controlled(stage, exact..=exact, &[]));
        value.next(stages.get(index + 1).map(|next| next.0))
    });
    stages.iter().tuple_windows().fold(builder.timeline(Timeline::new(name).values(values)), |builder, (one, next)| {
        builder.rule(name, next.0, [Statement::new().needs(MetBy, "before", Pattern::of(name, one.0))])
    })
}

/// On two plates: heat by 10, cook the parts by 15, and then finish a dish every 3.
pub(super) fn carbonara(dishes: i64) -> ProblemBuilder {
    let mut builder = inside(100 + 6 * dishes).renewable("Plate", 2);
    for pan in ["Water", "Oil"] {
        builder = chain(builder, pan, &[("Heating", Some(10)), ("Hot", None)]);
        builder = builder.rule(pan, "Heating", [holding("Plate", 1)]);
    }
    for number in 0..dishes {
        let mut cooking = holding("Plate", 1);
        for (kind, pan) in [("Spaghetti", Some("Water")), ("Lardon", Some("Oil")), ("Eggs", None)] {
            let part = format!("{kind}{number}");
            builder = chain(builder, &part, &[("Making", Some(5)), ("Made", None)]);
            if let Some(pan) = pan {
                builder = builder.rule(&part, "Making", [during("pan", pan, "Hot")]);
            }
            cooking = cooking.needs(After, &kind.to_lowercase(), Pattern::of(part, "Making"));
        }
        let dish = format!("Dish{number}");
        builder =
            chain(builder, &dish, &[("Cooking", Some(3)), ("Cooked", None), ("Eating", Some(5)), ("Eaten", None)])
                .rule(&dish, "Cooking", [cooking])
                .fact(format!("eaten-{number}"), Pattern::of(dish, "Eaten"));
    }
    builder
}

/// Go round the ring of places, taking a picture every 150. A window holds 15 downloads.
pub(super) fn goac(pictures: i64) -> ProblemBuilder {
    let (places, passes) = (pictures.max(10), (pictures / 7).max(5));
    let roads = |from: i64| [1, -1, 3, -3].map(|step: i64| ((from + step).rem_euclid(places), 100 * step.abs()));
    let stops = (0..places).map(|from| {
        controlled(&format!("At{from}"), 1.., &[]).next(roads(from).map(|(to, _)| format!("Go{from}_{to}")))
    });
    let drives = (0..places).flat_map(|from| {
        roads(from).map(|(to, time)| controlled(&format!("Go{from}_{to}"), time..=time, &[]).next([format!("At{to}")]))
    });
    let builder = inside(8000 * passes)
        .renewable("Antenna", 1)
        .timeline(windows("Visibility", (0..passes).map(|pass| (8000 * pass + 280, 8000 * pass + 4000)), 0))
        .timeline(Timeline::new("Rover").values(stops).values(drives));
    (0..pictures).fold(initially(builder, "Rover", "At0"), |builder, number| {
        let (picture, download) = (format!("Picture{number}"), format!("Download{number}"));
        let sending = during("taken", &picture, "Done").needs(During, "pass", Pattern::of("Visibility", "On"));
        let builder = chain(builder, &picture, &[("Taking", Some(50)), ("Done", None)]);
        chain(builder, &download, &[("Sending", Some(240)), ("Done", None)])
            .rule(&picture, "Taking", [during("place", "Rover", &format!("At{number}"))])
            .rule(&download, "Sending", [sending.uses("Antenna", Requirement, 1)])
            .fact(format!("sent-{number}"), Pattern::of(download, "Done"))
    })
}

/// What a satellite must look after. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Stores {
    None,
    Memory,
    Battery,
}

/// In seconds, with a ground pass in each orbit: 100 requests take a day, and 2,000 a week.
///
/// Take each image at the middle of its window, and dump it in that orbit's pass, pointing at target 0. Recharge as each
/// orbit starts. Memory and battery hold two orbits' worth.
pub(super) fn satellite(requests: i64, stores: Stores, random: &mut ChaCha8Rng) -> ProblemBuilder {
    const PERIOD: i64 = 5760;
    let orbits = if requests <= 100 { (requests * 15 + 99) / 100 } else { 15 + (requests - 100) * 85 / 1900 };
    let load = (requests + orbits - 1) / orbits;
    let each_orbit = |start, end| (0..orbits).map(move |orbit| (PERIOD * orbit + start, PERIOD * orbit + end));
    let device = |name: &str, rest: &str, work: &str, shortest: i64, longest: i64, parameters: &[&str]| {
        let work_value = uncertain(work, shortest..=longest, parameters).next([rest]);
        Timeline::new(name).value(controlled(rest, 1.., &[]).next([work])).value(work_value)
    };
    let attitude =
        [controlled("Point", 1.., &["target"]).next(["Slew"]), uncertain("Slew", 20..=40, &[]).next(["Point"])];
    let mut builder = inside(PERIOD * orbits)
        .parameter_type("target", Domain::Range(0, requests))
        .timeline(windows("Pass", each_orbit(4800, 5400), 10))
        .timeline(Timeline::new("Attitude").values(attitude))
        .timeline(device("Camera", "Off", "Image", 20, 30, &["target"]))
        .timeline(device("Radio", "Idle", "Dump", 10, 15, &["target"]));
    let mut image = during("aim", "Attitude", "Point").sharing("aim", &[0]);
    image = image.needs(Before, "dump", Pattern::of("Radio", "Dump").exclusive()).sharing("dump", &[0]);
    let mut dump = during("aim", "Attitude", "Point").arguments("aim", &[0]);
    dump = dump.needs(During, "pass", Pattern::of("Pass", "On"));
    if stores >= Stores::Memory {
        builder = builder.consumable("Memory", 2 * load);
        (image, dump) = (image.uses("Memory", Consumption, 1), dump.uses("Memory", Production, 1));
    }
    if stores >= Stores::Battery {
        let charge = during("sun", "Sun", "On").needs(Equals, "charge", Pattern::of("Panel", "Charge").exclusive());
        builder = builder
            .consumable("Battery", 6 * load)
            .timeline(windows("Sun", each_orbit(20, 3600), 5))
            .timeline(device("Panel", "Idle", "Charge", 500, 600, &[]))
            .refilled("Battery", charge);
        (image, dump) = (image.uses("Battery", Consumption, 2), dump.uses("Battery", Consumption, 1));
    }
    (0..requests).fold(builder.rule("Camera", "Image", [image]).rule("Radio", "Dump", [dump]), |builder, index| {
        let middle = PERIOD * (index % orbits) + 200 + index / orbits * (4300 / load) + random.random_range(0..100);
        let image = Pattern::of("Camera", "Image").start(middle - 150..=middle + 150).exclusive();
        builder.fact(format!("request-{}", index + 1), token("image", image, &[index + 1]))
    })
}

/// Start a Run every 13.
pub(super) fn cycle_without_rule(repeats: i64) -> ProblemBuilder {
    let pump = [uncertain("Run", 8..=10, &[]).next(["Rest"]), controlled("Rest", 2..=5, &[]).next(["Run"])];
    let valve = [controlled("Open", 1..=12, &[]).next(["Shut"]), controlled("Shut", 1.., &[]).next(["Open"])];
    let builder = ProblemBuilder::new(13 * repeats).timeline(Timeline::new("Pump").values(pump));
    initially(builder.timeline(Timeline::new("Valve").values(valve)), "Pump", "Run")
}

/// Start a Run every 13, and open the valve for its first 10.
pub(super) fn cycle(repeats: i64) -> ProblemBuilder {
    cycle_without_rule(repeats).rule("Pump", "Run", [during("valve", "Valve", "Open")])
}

/// Visit the places in order, each in 12 + 4 + 6.
pub(super) fn rover(places: i64) -> ProblemBuilder {
    let elsewhere = Constraint::between(("self", 0), Comparison::NotEqual, ("next", 0));
    let base = [
        controlled("At", 1.., &["place"]).next_where("Drive", [elsewhere]),
        uncertain("Drive", 8..=12, &["place"]).next_where("At", [carries(0, 0)]),
    ];
    let camera =
        [controlled("Stowed", 1.., &[]).next(["Shoot"]), uncertain("Shoot", 2..=4, &["place"]).next(["Stowed"])];
    let radio = [controlled("Silent", 1.., &[]).next(["Send"]), uncertain("Send", 3..=6, &["place"]).next(["Silent"])];
    let shoot = during("at", "Base", "At").sharing("at", &[0]);
    let shoot = shoot.needs(Before, "send", Pattern::of("Radio", "Send").exclusive()).sharing("send", &[0]);
    let builder = inside(35 * places)
        .parameter_type("place", Domain::Range(0, places))
        .timeline(Timeline::new("Base").values(base))
        .timeline(Timeline::new("Camera").values(camera))
        .timeline(Timeline::new("Radio").values(radio))
        .starting("Base", "At", &[0])
        .rule("Camera", "Shoot", [shoot])
        .rule("Radio", "Send", [during("at", "Base", "At")]);
    (1..=places).rev().fold(builder, |builder, place| {
        builder.fact(format!("shot-{place}"), token("shot", Pattern::of("Camera", "Shoot").exclusive(), &[place]))
    })
}
