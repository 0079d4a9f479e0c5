//! A row of machines with uncertain working times, which one operator loads and unloads.

use strongline::RelationKind;
use strongline::build::{Pattern, ProblemBuilder, Statement, Synchronization, Timeline, Value};

use super::{initially, numbered};

pub(super) fn problem(machine_count: usize, part_count: usize, horizon: u64) -> ProblemBuilder {
    let (machines, parts) = (numbered("Machine", machine_count), numbered("P", part_count));
    let mut builder = ProblemBuilder::new(horizon).timeline(operator(machine_count));
    for (index, name) in machines.iter().enumerate() {
        builder = initially(builder.timeline(machine(name, index, &parts)), name, "Idle");
        let previous = machines[..index].last();
        builder = parts.iter().fold(builder, |builder, part| handling(builder, name, previous, part));
    }
    parts.iter().fold(initially(builder, "Operator", "AtMachine1"), |builder, part| {
        let unloaded = Pattern::of(&machines[machine_count - 1], format!("Unload{part}"));
        builder.fact(format!("made-{part}"), Statement::new().token("u", unloaded))
    })
}

fn operator(machine_count: usize) -> Timeline {
    let places = numbered("AtMachine", machine_count);
    Timeline::new("Operator")
        .values(places.iter().map(|place| Value::new(place, 1..).next(["Walk"])))
        .value(Value::new("Walk", 1..=2).uncontrollable().next(&places))
}

/// Each machine works one unit longer than the one before.
fn machine(name: &str, index: usize, parts: &[String]) -> Timeline {
    let cycle = |part: &String| {
        let [load, work, wait, unload] = ["Load", "Work", "Wait", "Unload"].map(|step| format!("{step}{part}"));
        [
            Value::new(load, 2..=3).next([&work]),
            Value::new(work, 8 + index..=12 + index).uncontrollable().next([&wait]),
            Value::new(wait, 1..=8).next([&unload]),
            Value::new(unload, 2..=3).next(["Idle"]),
        ]
    };
    let idle = Value::new("Idle", 1..).next(parts.iter().map(|part| format!("Load{part}")));
    Timeline::new(name).value(idle).values(parts.iter().flat_map(cycle))
}

/// Loading and unloading need the operator, and a part waits at most 20 between two machines.
fn handling(builder: ProblemBuilder, machine: &str, previous: Option<&String>, part: &str) -> ProblemBuilder {
    let (load, unload) = (format!("Load{part}"), format!("Unload{part}"));
    let present = Pattern::of("Operator", format!("At{machine}"));
    let attended = Statement::new().token("o", present).relation("self", RelationKind::During, "o");
    let loading = previous.into_iter().fold(attended.clone(), |statement, previous| {
        statement.token("u", Pattern::of(previous, &unload)).relation_within("self", RelationKind::After, "u", [0..=20])
    });
    builder
        .synchronization(format!("{machine}-load-{part}"), Synchronization::when(machine, load, loading))
        .synchronization(format!("{machine}-unload-{part}"), Synchronization::when(machine, unload, attended))
}
