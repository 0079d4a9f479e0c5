//! Boats take technicians to the turbines of a wind farm at sea. Held out.
//!
//! A job needs one boat to drop its team and to fetch it again. Boats move from row to row, transfer people only by day
//! and in waves that they can take, and are home within 14 hours. A turbine is stopped for each job, and not for long.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use strongline::Effect::{Consumption, Production};
use strongline::RelationKind::{Before, During, Equals};
use strongline::build::{Constraint, Observation, Pattern, ProblemBuilder, Statement, Timeline};
use strongline::{Comparison, Domain};

use super::{DAY, Planted, shuffled, with_goals};
use crate::families::shorthand::*;

const ROWS: i64 = 4;
const DAYLIGHT: (i64, i64) = (360, 1200);
const TANK: i64 = 12;
/// Each kind of job, with its shortest and longest duration and the size of its team.
const JOBS: [(&str, i64, i64, i64); 2] = [("Service", 90, 120, 2), ("Repair", 150, 200, 3)];

struct Boat {
    name: String,
    index: usize,
    highest_waves: i64,
    row: i64,
    fuel: i64,
}

fn row_of(turbine: i64) -> i64 {
    turbine % ROWS + 1
}

pub(in crate::families) fn generate(jobs: i64, random: &mut ChaCha8Rng) -> (ProblemBuilder, Planted) {
    let launch = |index: usize| Boat {
        name: format!("Boat{}", index + 1),
        index,
        highest_waves: 2 + index as i64 % 2,
        row: 1,
        fuel: TANK,
    };
    let mut boats: Vec<Boat> = (0..(2 + jobs as usize / 100).min(6)).map(launch).collect();
    let turbines = (jobs / 3).clamp(4 * boats.len() as i64, 120);
    let (mut plan, mut booked, mut forecast) = (Planted::default(), Vec::new(), Vec::new());
    while (booked.len() as i64) < jobs {
        let (day, waves) = (forecast.len() as i64, random.random_range(1..=4));
        forecast.push(waves);
        let mut running = shuffled(turbines, random);
        for boat in boats.iter_mut().filter(|boat| waves <= boat.highest_waves) {
            let count = random.random_range(2..=4).min(jobs as usize - booked.len());
            let visited = running.split_off(running.len() - count);
            let work: Vec<_> = visited.into_iter().map(|at| (at, usize::from(random.random_bool(0.3)))).collect();
            if !work.is_empty() {
                boat.trip(&mut plan, day, &work);
            }
            booked.extend(work.into_iter().map(|(turbine, job)| (turbine, job, day)));
        }
    }
    let horizon = forecast.len() as i64 * DAY;
    let mut builder = ProblemBuilder::new(horizon)
        .parameter_type("turbine", Domain::Range(1, turbines))
        .parameter_type("row", Domain::Range(1, ROWS))
        .parameter_type("waves", Domain::Range(1, 4))
        .timeline(sea(&forecast));
    for boat in &boats {
        plan.until(&boat.name, "Moored", &[], horizon);
        builder = boat.add_to(builder);
    }
    for turbine in 1..=turbines {
        plan.until(&format!("Turbine{turbine}"), "Running", &[], horizon);
        builder = with_turbine(builder, turbine, &boats);
    }
    let goals = (1..).zip(booked).map(|(number, (turbine, job, day)): (i64, _)| {
        let (first, last) = ((day - random.random_range(0..=3)).max(0), day + 1 + random.random_range(0..=3));
        let work = Pattern::of(format!("Turbine{turbine}"), JOBS[job].0).start(first * DAY..).end(..=last * DAY);
        (format!("job-{number}"), token("work", work.exclusive(), &[]))
    });
    (with_goals(builder, goals.collect(), random), plan)
}

impl Boat {
    /// One day's jobs, two at a time: drop both teams, and then fetch both.
    fn trip(&mut self, plan: &mut Planted, day: i64, work: &[(i64, usize)]) {
        if self.fuel < 4 {
            plan.lasting(&self.name, "Moored", &[], 0);
            plan.lasting(&self.name, "Bunker", &[], 45).amount = Some(TANK - self.fuel);
            self.fuel = TANK;
        }
        self.fuel -= 4;
        plan.until(&self.name, "Moored", &[], day * DAY + DAYLIGHT.0);
        plan.lasting(&self.name, "SailOut", &[], 55);
        for pair in work.chunks(2) {
            for &(turbine, job) in pair {
                self.transfer(plan, turbine, 0);
                let (name, start) = (format!("Turbine{turbine}"), plan.free(&self.name));
                for (value, end) in [("Running", start - 10), ("Stopping", start), ("Locked", start)] {
                    plan.until(&name, value, &[], end);
                }
                plan.lasting(&name, JOBS[job].0, &[], JOBS[job].2).alternative = self.index;
            }
            for &(turbine, _) in pair {
                let name = format!("Turbine{turbine}");
                self.transfer(plan, turbine, plan.free(&name));
                plan.until(&name, "Finished", &[], plan.free(&self.name));
                plan.lasting(&name, "Starting", &[], 15);
            }
        }
        self.move_to(plan, 1);
        plan.lasting(&self.name, "Standby", &[1], 0);
        plan.lasting(&self.name, "SailHome", &[], 55);
    }

    fn move_to(&mut self, plan: &mut Planted, row: i64) {
        while self.row != row {
            plan.lasting(&self.name, "Standby", &[self.row], 0);
            self.row += (row - self.row).signum();
            plan.lasting(&self.name, "Move", &[self.row], 10);
        }
    }

    fn transfer(&mut self, plan: &mut Planted, turbine: i64, ready: i64) {
        self.move_to(plan, row_of(turbine));
        plan.until(&self.name, "Standby", &[self.row], plan.free(&self.name).max(ready));
        plan.lasting(&self.name, "Transfer", &[turbine, self.row], 12);
    }

    fn add_to(&self, builder: ProblemBuilder) -> ProblemBuilder {
        let (name, fuel) = (&self.name, format!("{}Fuel", self.name));
        let standby = controlled("Standby", 0.., &["row"])
            .next_where("Move", steps_by(1))
            .next_where("Transfer", [carries(0, 1)])
            .next_where("SailHome", [is(("self", 0), 1)]);
        let timeline = Timeline::new(name).values([
            controlled("Moored", 0.., &[]).next(["SailOut", "Bunker"]),
            uncertain("Bunker", 30..=45, &[]).next(["Moored"]),
            uncertain("SailOut", 40..=55, &[]).next_where("Standby", [is(("next", 0), 1)]),
            standby,
            uncertain("Move", 6..=10, &["row"]).next_where("Standby", [carries(0, 0)]),
            uncertain("Transfer", 8..=12, &["turbine", "row"]).next_where("Standby", [carries(1, 0)]),
            uncertain("SailHome", 40..=55, &[]).next(["Moored"]),
        ]);
        let round_trip = Statement::new()
            .uses(&fuel, Consumption, 4)
            .token("home", Pattern::of(name, "SailHome"))
            .relation_within("self", Before, "home", [0..=730]);
        let safe = Statement::new().needs(During, "sea", Pattern::of("Sea", "Day"));
        let safe = safe.constraint(Constraint::number(("sea", 0), Comparison::AtMost, self.highest_waves));
        builder
            .timeline(timeline)
            .consumable(&fuel, TANK)
            .renewable(&format!("{name}Technicians"), 6)
            .starting(name, "Moored", &[])
            .rule(name, "SailOut", [round_trip])
            .rule(name, "Transfer", [safe])
            .rule(name, "Bunker", [Statement::new().needs(Equals, "fuel", Pattern::using(&fuel, Production))])
    }
}

fn sea(forecast: &[i64]) -> Timeline {
    let values = [uncertain("Night", 1.., &[]).next(["Day"]), uncertain("Day", 1.., &["waves"]).next(["Night"])];
    (0..).zip(forecast).fold(Timeline::new("Sea").values(values), |sea, (day, waves): (i64, _)| {
        let around = |time: i64| day * DAY + time - 15..=day * DAY + time + 15;
        sea.observe(Observation::of("Night").end(around(DAYLIGHT.0)))
            .observe(Observation::of("Day").argument(waves).end(around(DAYLIGHT.1)))
    })
}

fn with_turbine(builder: ProblemBuilder, turbine: i64, boats: &[Boat]) -> ProblemBuilder {
    let (name, place) = (format!("Turbine{turbine}"), [turbine, row_of(turbine)]);
    let timeline = Timeline::new(&name)
        .value(controlled("Running", 60.., &[]).next(["Stopping"]))
        .value(uncertain("Stopping", 5..=10, &[]).next(["Locked"]))
        .value(controlled("Locked", 0..=60, &[]).next(JOBS.map(|job| job.0)))
        .values(JOBS.map(|(job, shortest, longest, _)| uncertain(job, shortest..=longest, &[]).next(["Finished"])))
        .value(controlled("Finished", 0..=240, &[]).next(["Starting"]))
        .value(uncertain("Starting", 10..=15, &[]).next(["Running"]));
    JOBS.into_iter().fold(builder.timeline(timeline).starting(&name, "Running", &[]), |builder, (job, _, _, team)| {
        let served_by = |boat: &Boat| {
            holding(&format!("{}Technicians", boat.name), team)
                .token("drop", Pattern::of(&boat.name, "Transfer").exclusive())
                .arguments("drop", &place)
                .relation_within("drop", Before, "self", [0..=30])
                .token("fetch", Pattern::of(&boat.name, "Transfer").exclusive())
                .arguments("fetch", &place)
                .relation_within("self", Before, "fetch", [0..=180])
        };
        builder.rule(&name, job, boats.iter().map(served_by))
    })
}
