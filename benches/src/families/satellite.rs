//! A satellite that comes in and out of view, and packets that must be sent while it is visible.

use strongline::build::{Pattern, ProblemBuilder, Statement, Synchronization, Timeline, Value};
use strongline::{Interval, Number, RelationKind};

use super::{initially, numbered};

pub(super) fn of_the_paper(packets: usize, horizon: u64) -> ProblemBuilder {
    problem(Interval::new(10, 12), Interval::new(10, 11), packets, horizon)
}

/// Window `k`, from 1, is sure for `10 - (2k - 1) * drift`. With this drift, that is 5 or more up to `k = windows`.
pub(super) fn downlink(windows: usize, packets: usize, horizon: u64) -> ProblemBuilder {
    let drift = Number::from(5) / (Number::from(2) * Number::from(windows));
    let spell = Interval::new(10, Number::from(10) + drift);
    problem(spell.clone(), spell, packets, horizon)
}

fn problem(hidden: Interval, visible: Interval, packets: usize, horizon: u64) -> ProblemBuilder {
    let sends = numbered("Send", packets);
    let satellite = Timeline::new("Satellite")
        .value(Value::new("Hidden", hidden).uncontrollable().next(["Visible"]))
        .value(Value::new("Visible", visible).uncontrollable().next(["Hidden"]));
    let communicator = Timeline::new("Communicator")
        .value(Value::new("Idle", 1..).next(&sends))
        .values(sends.iter().map(|send| Value::new(send, 5..=5).next(["Idle"])));
    let mut builder = ProblemBuilder::new(horizon).timeline(satellite).timeline(communicator);
    builder = initially(initially(builder, "Satellite", "Hidden"), "Communicator", "Idle");
    for send in &sends {
        let in_view = Statement::new().token("w", Pattern::of("Satellite", "Visible")).relation(
            "self",
            RelationKind::During,
            "w",
        );
        builder = builder
            .synchronization(format!("{send}-in-view"), Synchronization::when("Communicator", send, in_view))
            .fact(format!("goal-{send}"), Statement::new().token("g", Pattern::of("Communicator", send)));
    }
    builder
}
