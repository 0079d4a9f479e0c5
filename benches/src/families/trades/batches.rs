//! A paint plant makes batches in reactors, packs them on two lines in its shifts, and ships them when due. For tuning.
//!
//! A finished batch may wait an hour. A reactor goes from a shade to a darker one as it is, but is washed before a
//! lighter one, and within six hours in any case, by the one cleaning skid. Steam is shared, and resin comes daily.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use strongline::Effect::{Consumption, Production};
use strongline::RelationKind::{After, During, StartStart};
use strongline::build::{Constraint, Pattern, ProblemBuilder, Statement, Timeline};
use strongline::{Comparison, Domain, ResourceKind};

use super::{DAY, Planted, Pool, shuffled, with_goals, within_hours};
use crate::families::numbered;
use crate::families::shorthand::*;

const SHADES: i64 = 4;
const SHIFT: (i64, i64) = (360, 1320);
const JITTER: i64 = 5;
const LONGEST_DIRTY: i64 = 360;
/// The resin in one batch.
const RESIN: i64 = 3;

pub(in crate::families) fn generate(batches: i64, random: &mut ChaCha8Rng) -> (ProblemBuilder, Planted) {
    let reactor_count = (2 + batches / 50).min(6);
    let (reactors, lines) = (numbered("Reactor", reactor_count as usize), numbered("Line", 2));
    let heated = reactor_count * 2 / 3;
    let (mut steam, mut fitter) = (Pool::new(heated), Pool::new(1));
    let (mut plan, mut goals, mut fills) = (Planted::default(), Vec::new(), Vec::new());
    let (mut residues, mut settings) = (vec![None; reactors.len()], [1; 2]);
    let mut drain = 0;
    for (turn, batch) in shuffled(batches, random).into_iter().enumerate() {
        let (index, shade) = (turn % reactors.len(), random.random_range(1..=SHADES));
        let (reactor, residue, both) = (&reactors[index], &mut residues[index], [batch, shade]);
        let packer = plan.first_free(&lines);
        let line = &lines[packer];
        if settings[packer] != shade {
            plan.until(line, "Ready", &[settings[packer]], plan.free(line).max(fitter.free()));
            plan.lasting(line, "Changeover", &[], 15);
            fitter.hold_until(plan.free(line));
            settings[packer] = shade;
        }
        // Drains come in order, so that at most one wash of each reactor is ever ahead in the skid's queue.
        let ready = drain.max(plan.free(line)).max(steam.free() + 70) + random.random_range(0..=10);
        let hours = (SHIFT.0 + JITTER, SHIFT.1 - JITTER);
        let earliest = |plan: &Planted| within_hours(ready.max(plan.free(reactor) + 80), 28, hours);
        let is_stale = earliest(&plan) - 80 - plan.free(reactor) > LONGEST_DIRTY;
        if let Some(last) = residue.take_if(|last| *last > shade || is_stale) {
            wash(&mut plan, reactor, last);
        }
        drain = earliest(&plan);
        match residue.replace(shade) {
            Some(last) => plan.until(reactor, "Dirty", &[last], drain - 80),
            None => plan.until(reactor, "Clean", &[], drain - 80),
        };
        fills.push(drain - 80);
        for (value, longest) in [("Fill", 10), ("React", 70), ("Hold", 0), ("Drain", 15)] {
            plan.lasting(reactor, value, &both, longest);
        }
        steam.hold_until(drain);
        plan.until(line, "Ready", &[shade], drain);
        plan.lasting(line, "Pack", &both, 28).alternative = index;
        let shipping = plan.free("Dock").max(plan.free(line));
        plan.until("Dock", "Idle", &[], shipping);
        plan.lasting("Dock", "Ship", &both, 8).alternative = packer;
        let due = shipping + random.random_range(60..=300);
        let shipment = Pattern::of("Dock", "Ship").start((due - 480).max(0)..).end(..=due).exclusive();
        goals.push((format!("batch-{batch}"), token("shipment", shipment, &both)));
    }
    let mut dirty: Vec<_> = reactors.iter().zip(residues).filter_map(|(name, last)| Some((name, last?))).collect();
    dirty.sort_by_key(|(reactor, _)| plan.free(reactor));
    dirty.into_iter().for_each(|(reactor, last)| wash(&mut plan, reactor, last));
    let days = (plan.makespan() + 240) / DAY + 1;
    let resting = reactors.iter().map(|reactor| (reactor.as_str(), "Clean"));
    for (timeline, value) in resting.chain([("Skid", "Idle"), ("Dock", "Idle")]) {
        plan.until(timeline, value, &[], days * DAY);
    }
    for (line, shade) in lines.iter().zip(settings) {
        plan.until(line, "Ready", &[shade], days * DAY);
    }
    let builder = ProblemBuilder::new(days * DAY)
        .parameter_type("batch", Domain::Range(1, batches))
        .parameter_type("shade", Domain::Range(1, SHADES))
        .renewable("Steam", 2 * heated + 1)
        .renewable("Fitter", 1)
        .timeline(windows("Shift", (0..days).map(|day| (day * DAY + SHIFT.0, day * DAY + SHIFT.1)), JITTER));
    let builder = reactors.iter().fold(with_resin(builder, &fills, days), |builder, name| with_reactor(builder, name));
    let builder = lines.iter().fold(with_skid(builder), |builder, line| with_line(builder, line, &reactors));
    (with_goals(with_dock(builder, &lines), goals, random), plan)
}

fn wash(plan: &mut Planted, reactor: &str, residue: i64) {
    let start = plan.free(reactor).max(plan.free("Skid") + 15);
    plan.until(reactor, "Dirty", &[residue], start);
    plan.lasting(reactor, "Wash", &[], 30);
    for (value, end) in [("Idle", start - 15), ("Heat", start), ("Hot", start), ("Circulate", start + 30)] {
        plan.until("Skid", value, &[], end);
    }
}

/// Each midnight a tanker brings what the day's batches take. The tank starts with a quarter of a day's to spare.
fn with_resin(builder: ProblemBuilder, fills: &[i64], days: i64) -> ProblemBuilder {
    let mut daily = vec![0; days as usize];
    fills.iter().for_each(|fill| daily[(fill / DAY) as usize] += RESIN);
    let most = daily.iter().copied().fold(0, i64::max);
    let tank = ResourceKind::Consumable { min: 0, max: 2 * most, initial: daily[0] + most / 4 };
    let deliveries = (0..).zip(daily).skip(1).filter(|&(_, amount)| amount > 0);
    deliveries.fold(builder.resource("Resin", tank), |builder, (day, amount): (i64, i64)| {
        let (start, end) = (day * DAY - 30, day * DAY);
        let tanker = Pattern::using("Resin", Production).amount(amount).start(start..=start).end(end..=end);
        builder.fact(format!("tanker-{day}"), tanker)
    })
}

fn with_reactor(builder: ProblemBuilder, reactor: &str) -> ProblemBuilder {
    let (both, kept) = (["batch", "shade"], || [carries(0, 0), carries(1, 1)]);
    let no_lighter = Constraint::between(("next", 1), Comparison::AtLeast, ("self", 0));
    let timeline = Timeline::new(reactor).values([
        controlled("Clean", 0.., &[]).next(["Fill"]),
        controlled("Fill", 10..=10, &both).next_where("React", kept()),
        uncertain("React", 50..=70, &both).next_where("Hold", kept()),
        controlled("Hold", 0..=60, &both).next_where("Drain", kept()),
        controlled("Drain", 15..=15, &both).next_where("Dirty", [carries(1, 0)]),
        controlled("Dirty", 0..=LONGEST_DIRTY, &["shade"]).next_where("Fill", [no_lighter]).next(["Wash"]),
        uncertain("Wash", 20..=30, &[]).next(["Clean"]),
    ]);
    let circulating = Statement::new().needs(During, "skid", Pattern::of("Skid", "Circulate").exclusive());
    builder
        .timeline(timeline)
        .starting(reactor, "Clean", &[])
        .rule(reactor, "Fill", [Statement::new().uses("Resin", Consumption, RESIN)])
        .rule(reactor, "React", [holding("Steam", 2)])
        .rule(reactor, "Wash", [circulating])
}

fn with_skid(builder: ProblemBuilder) -> ProblemBuilder {
    let timeline = Timeline::new("Skid").values([
        controlled("Idle", 0.., &[]).next(["Heat"]),
        uncertain("Heat", 10..=15, &[]).next(["Hot"]),
        controlled("Hot", 0..=30, &[]).next(["Circulate"]),
        controlled("Circulate", 20..=45, &[]).next(["Idle"]),
    ]);
    builder.timeline(timeline).starting("Skid", "Idle", &[]).rule("Skid", "Heat", [holding("Steam", 1)])
}

fn with_line(builder: ProblemBuilder, line: &str, reactors: &[String]) -> ProblemBuilder {
    let timeline = Timeline::new(line).values([
        controlled("Ready", 0.., &["shade"]).next_where("Pack", [carries(0, 1)]).next(["Changeover"]),
        uncertain("Pack", 20..=28, &["batch", "shade"]).next_where("Ready", [carries(1, 0)]),
        uncertain("Changeover", 10..=15, &[]).next(["Ready"]),
    ]);
    let fed_by = |reactor: &String| {
        Statement::new()
            .needs(During, "shift", Pattern::of("Shift", "On"))
            .token("drain", Pattern::of(reactor, "Drain").exclusive())
            .sharing("drain", &[0, 1])
            .relation_within("drain", StartStart, "self", [0..=5])
    };
    let builder = builder.timeline(timeline).starting(line, "Ready", &[1]);
    builder.rule(line, "Pack", reactors.iter().map(fed_by)).rule(line, "Changeover", [holding("Fitter", 1)])
}

fn with_dock(builder: ProblemBuilder, lines: &[String]) -> ProblemBuilder {
    let timeline = Timeline::new("Dock")
        .value(controlled("Idle", 0.., &[]).next(["Ship"]))
        .value(uncertain("Ship", 5..=8, &["batch", "shade"]).next(["Idle"]));
    let packed_on = |line: &String| {
        Statement::new().needs(After, "pack", Pattern::of(line, "Pack").exclusive()).sharing("pack", &[0, 1])
    };
    builder.timeline(timeline).starting("Dock", "Idle", &[]).rule("Dock", "Ship", lines.iter().map(packed_on))
}
