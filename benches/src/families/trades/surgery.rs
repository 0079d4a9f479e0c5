//! A hospital operates on its waiting list. Held out.
//!
//! Each patient is a timeline, and waits at most 45 minutes between preparation and surgery. Any theatre that is fitted
//! for the speciality will do, and is cleaned afterwards. Surgeons, cleaners and recovery beds are shared, and the plan
//! runs the steriliser to keep instrument kits in stock.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use strongline::Effect::Consumption;
use strongline::RelationKind::{During, Equals};
use strongline::build::{Constraint, Pattern, ProblemBuilder, Statement, Timeline};
use strongline::{Boundary, Comparison, Domain};

use super::{DAY, Planted, Pool, shuffled, with_goals, within_hours};
use crate::families::numbered;
use crate::families::shorthand::*;

const SPECIALITIES: [&str; 3] = ["General", "Orthopaedic", "Vascular"];
const SESSION: (i64, i64) = (480, 1080);
const JITTER: i64 = 10;
/// The kits that the steriliser takes at once.
const LOAD: i64 = 6;
const STOCK: i64 = 3 * LOAD;

struct Case {
    speciality: usize,
    shortest: i64,
    longest: i64,
}

pub(in crate::families) fn generate(patients: i64, random: &mut ChaCha8Rng) -> (ProblemBuilder, Planted) {
    let theatre_count = (2 + patients / 50).min(8);
    let theatres = numbered("Theatre", theatre_count as usize);
    let team = (theatre_count + 1) / 2;
    let mut surgeons = SPECIALITIES.map(|_| Pool::new(team));
    let (mut cleaners, mut beds) = (Pool::new(team), Pool::new(theatre_count));
    let mut fittings: Vec<usize> = (0..theatres.len()).map(|index| index % SPECIALITIES.len()).collect();
    let (mut plan, mut goals, mut cases, mut restocked) = (Planted::default(), Vec::new(), Vec::new(), Vec::new());
    let mut last_start = 0;
    for (done, number) in (0..).zip(shuffled(patients, random)) {
        let (patient, index) = (format!("Patient{number}"), plan.first_free(&theatres));
        let (theatre, fitting) = (&theatres[index], &mut fittings[index]);
        let speciality = if random.random_bool(0.3) { random.random_range(0..SPECIALITIES.len()) } else { *fitting };
        if speciality != *fitting {
            plan.lasting(theatre, "Ready", &[*fitting as i64], 0);
            plan.lasting(theatre, "Refit", &[], 40);
            *fitting = speciality;
        }
        let shortest = 10 * random.random_range(4..=12);
        let longest = shortest * 13 / 10;
        let kit = if done < STOCK { 0 } else { restocked[((done - STOCK) / LOAD) as usize] };
        let needs = [surgeons[speciality].free(), beds.free() - shortest, cleaners.free() - longest, kit];
        let ready = needs.into_iter().fold(plan.free(theatre), i64::max) + random.random_range(0..=20);
        let start = within_hours(ready, longest, (SESSION.0 + JITTER, SESSION.1 - JITTER));
        let end = start + longest;
        for (value, until) in [("Ready", start), ("Occupied", end), ("Turnover", end + 25)] {
            plan.until(theatre, value, &[speciality as i64], until);
        }
        for (value, until) in [("Ward", start - 20), ("Preparation", start), ("Waiting", start)] {
            plan.until(&patient, value, &[], until);
        }
        plan.until(&patient, "Surgery", &[], end).alternative = index;
        plan.lasting(&patient, "Recovery", &[], 45);
        surgeons[speciality].hold_until(end);
        cleaners.hold_until(end + 25);
        beds.hold_until(end + 45);
        last_start = start.max(last_start);
        if (done + 1) % LOAD == 0 {
            plan.until("Steriliser", "Idle", &[], plan.free("Steriliser").max(last_start));
            plan.lasting("Steriliser", "Cycle", &[], 75).production = Some(("Kits".to_owned(), LOAD));
            restocked.push(plan.free("Steriliser"));
        }
        let day = start / DAY;
        let (admitted, due) = ((day - random.random_range(0..=2)).max(0), day + 1 + random.random_range(0..=2));
        let operated = Pattern::of(&patient, "Recovery").start(admitted * DAY..).end(..=due * DAY);
        goals.push((format!("operated-{number}"), token("recovery", operated, &[])));
        cases.push((number, Case { speciality, shortest, longest }));
    }
    let days = plan.makespan() / DAY + 1;
    let mut builder = ProblemBuilder::new(days * DAY)
        .boundary(Boundary::StartsBefore)
        .parameter_type("speciality", Domain::Enumeration(SPECIALITIES.map(str::to_owned).into()))
        .renewable("Cleaners", team)
        .renewable("Beds", theatre_count)
        .timeline(windows("Session", (0..days).map(|day| (day * DAY + SESSION.0, day * DAY + SESSION.1)), JITTER));
    builder = SPECIALITIES.iter().fold(builder, |builder, name| builder.renewable(&format!("{name}Surgeons"), team));
    plan.until("Steriliser", "Idle", &[], days * DAY);
    for (index, theatre) in theatres.iter().enumerate() {
        plan.until(theatre, "Ready", &[fittings[index] as i64], days * DAY);
        builder = with_theatre(builder, theatre).starting(theatre, "Ready", &[(index % SPECIALITIES.len()) as i64]);
    }
    cases.sort_by_key(|(number, _)| *number);
    for (number, case) in cases {
        let patient = format!("Patient{number}");
        plan.until(&patient, "Home", &[], days * DAY);
        builder = with_patient(builder, &patient, &case, &theatres);
    }
    (with_goals(with_steriliser(builder), goals, random), plan)
}

fn with_theatre(builder: ProblemBuilder, theatre: &str) -> ProblemBuilder {
    let timeline = Timeline::new(theatre).values([
        controlled("Ready", 0.., &["speciality"]).next_where("Occupied", [carries(0, 0)]).next(["Refit"]),
        controlled("Occupied", 30..=240, &["speciality"]).next_where("Turnover", [carries(0, 0)]),
        uncertain("Turnover", 15..=25, &["speciality"]).next_where("Ready", [carries(0, 0)]),
        uncertain("Refit", 30..=40, &[]).next(["Ready"]),
    ]);
    builder.timeline(timeline).rule(theatre, "Turnover", [holding("Cleaners", 1)])
}

fn with_patient(builder: ProblemBuilder, patient: &str, case: &Case, theatres: &[String]) -> ProblemBuilder {
    let timeline = Timeline::new(patient).values([
        controlled("Ward", 0.., &[]).next(["Preparation"]),
        uncertain("Preparation", 15..=20, &[]).next(["Waiting"]),
        controlled("Waiting", 0..=45, &[]).next(["Surgery"]),
        uncertain("Surgery", case.shortest..=case.longest, &[]).next(["Recovery"]),
        controlled("Recovery", 45..=120, &[]).next(["Home"]),
        controlled("Home", 0.., &[]),
    ]);
    let held_in = |theatre: &String| {
        holding(&format!("{}Surgeons", SPECIALITIES[case.speciality]), 1)
            .uses("Kits", Consumption, 1)
            .needs(During, "session", Pattern::of("Session", "On"))
            .needs(During, "theatre", Pattern::of(theatre, "Occupied").exclusive())
            .arguments("theatre", &[case.speciality as i64])
    };
    let builder = builder.timeline(timeline).starting(patient, "Ward", &[]);
    builder.rule(patient, "Surgery", theatres.iter().map(held_in)).rule(patient, "Recovery", [holding("Beds", 1)])
}

fn with_steriliser(builder: ProblemBuilder) -> ProblemBuilder {
    let timeline = Timeline::new("Steriliser")
        .value(controlled("Idle", 0.., &[]).next(["Cycle"]))
        .value(uncertain("Cycle", 60..=75, &[]).next(["Idle"]));
    let one_load = Statement::new()
        .needs(Equals, "cycle", Pattern::of("Steriliser", "Cycle").exclusive())
        .constraint(Constraint::number(("self", 0), Comparison::AtMost, LOAD));
    builder.timeline(timeline).starting("Steriliser", "Idle", &[]).consumable("Kits", STOCK).refilled("Kits", one_load)
}
