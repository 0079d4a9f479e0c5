//! People who are busy and free in turn, and meetings of uncertain length in one room.

use strongline::build::{Pattern, ProblemBuilder, Statement, Synchronization, Timeline, Value};
use strongline::{Interval, Number, RelationKind};

use super::{initially, numbered};

pub(super) fn problem(person_count: usize, meeting_count: usize, horizon: u64) -> ProblemBuilder {
    let (people, meetings) = (numbered("Person", person_count), numbered("Meeting", meeting_count));
    let mut builder = ProblemBuilder::new(horizon);
    for (index, name) in people.iter().enumerate() {
        builder = initially(builder.timeline(person(name, index)), name, "Busy");
    }
    let room = Timeline::new("Room")
        .value(Value::new("Empty", 1..).next(&meetings))
        .values(meetings.iter().map(|meeting| Value::new(meeting, 5..=6).uncontrollable().next(["Empty"])));
    builder = initially(builder.timeline(room), "Room", "Empty");
    for (meeting, excused) in meetings.iter().zip(people.iter().cycle()) {
        let guests = people.iter().filter(|person| *person != excused).fold(Statement::new(), |guests, person| {
            let token = person.to_lowercase();
            guests.token(&token, Pattern::of(person, "Free")).relation("self", RelationKind::During, &token)
        });
        builder = builder
            .synchronization(format!("{meeting}-guests"), Synchronization::when("Room", meeting, guests))
            .fact(format!("held-{meeting}"), Statement::new().token("m", Pattern::of("Room", meeting)));
    }
    builder
}

/// Everyone's round takes from 20 to 21, of which 6, 7 or 8 and a little more are busy.
fn person(name: &str, index: usize) -> Timeline {
    let spell = |least: usize| Interval::new(least, Number::from(2 * least + 1) / Number::from(2));
    let busy = 6 + index % 3;
    Timeline::new(name)
        .value(Value::new("Busy", spell(busy)).uncontrollable().next(["Free"]))
        .value(Value::new("Free", spell(20 - busy)).uncontrollable().next(["Busy"]))
}
