//! The files of format 1 keep their meaning.

use serde_json::{Value, json};
use strongline_formats::{Source, read_durations, read_plan, write_result};
use strongline_model::{
    Argument, Boundary, Comparison, Constraint, Control, Domain, Effect, Interval, Limit, Neighbour, Number, Plan,
    RelationKind, ResourceId, ResourceKind, Span, Subject, Target, Tie, TimelineId, TimelineKind, TokenId, Verdict,
};

use crate::support::{DURATIONS, JSON, PLAN, joined, meaning, problem};

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

#[test]
fn the_timelines_are_read() {
    let read = problem(JSON);
    assert_eq!(
        (read.name.as_deref(), &read.horizon, read.boundary),
        (Some("all features"), &number("201/2"), Boundary::Inside)
    );
    assert_eq!(read.parameter_types[1].domain, Domain::Range(-5, 20));
    let [hold, moving, rest] = &read.timelines[0].values[..] else { panic!("three values") };
    assert_eq!(
        (&hold.duration, hold.start, hold.end),
        (&Interval::at_least(number("1/3")), Some(Control::Uncontrollable), Control::Controllable)
    );
    assert_eq!((moving.start, moving.end), (Some(Control::Controllable), Control::Uncontrollable));
    assert_eq!((&rest.duration, rest.end), (&Interval::new(0, 9), Control::Controllable));
    let argument = |of, position| Argument { of, position };
    let differs = vec![(1, argument(Neighbour::Earlier, 0)), (-1, argument(Neighbour::Later, 0))];
    let expected = [
        Constraint { terms: differs, comparison: Comparison::NotEqual, constant: 0 },
        Constraint { terms: vec![(2, argument(Neighbour::Earlier, 1))], comparison: Comparison::AtMost, constant: 30 },
    ];
    assert_eq!(hold.next[0].constraints, expected);
    let seen = read.timelines[1].observations().unwrap();
    assert_eq!(
        (&seen[0].end, &seen[1].duration, &seen[1].arguments),
        (&Interval::new(10, 12), &Interval::new(50, 60), &vec![1])
    );
    assert_eq!(read.timelines[2].kind, TimelineKind::Overlapping);
    assert_eq!(read.resources[1].kind, ResourceKind::Consumable { min: 1, max: 10, initial: 4 });
}

#[test]
fn the_rules_are_read() {
    let read = problem(JSON);
    let shapes: Vec<_> = read.synchronizations.iter().map(|rule| (rule.assumed, rule.alternatives.len())).collect();
    assert_eq!(shapes, [(false, 2), (true, 1), (false, 1), (false, 0)]);
    assert_eq!(read.synchronizations[2].trigger, Target::Use(ResourceId(1), Effect::Production));
    let job = &read.synchronizations[0].alternatives[0];
    assert_eq!(job.patterns.iter().map(|pattern| pattern.amount).collect::<Vec<_>>(), [None, Some(3), None]);
    assert!(job.patterns.iter().all(|pattern| pattern.tie == Tie::Exclusive));
    let during = &job.relations[0];
    assert_eq!((during.from, during.kind, during.to), (Subject::Pattern(0), RelationKind::During, Subject::Trigger));
    assert_eq!(during.bounds, [Interval::new(0, 2), Interval::at_least(1)]);
    assert_eq!(read.facts[0].statement.patterns[0].tie, Tie::Given);
    assert_eq!(read.facts[1].name, "fact-2");
}

#[test]
fn the_ddl_means_the_same() {
    assert_eq!(meaning(&problem(&joined())), meaning(&problem(JSON)));
}

#[test]
fn every_part_has_its_origin() {
    for text in [JSON.to_owned(), joined()] {
        assert!(!format!("{:?}", problem(&text)).contains("origin: None"));
    }
    assert_eq!(problem(&joined()).timelines[0].values[1].origin.as_ref().unwrap().to_string(), "model:8:35");
}

#[test]
fn a_result_is_read_and_written_back() {
    let problem = problem(JSON);
    let loaded = read_plan(&Source::new("plan", PLAN), &problem).unwrap();
    assert_eq!((loaded.horizon, loaded.warnings), (Some(number("100.5")), vec![]));
    assert_eq!(loaded.plan.timelines[0].tokens[0].commanded_end, Some(number("43/3")));
    assert_eq!(
        loaded.plan.uses.as_ref().unwrap()[1].span,
        Span::Follows(TokenId { timeline: TimelineId(0), position: 1 })
    );
    let sections = [("statistics", json!({"counts": {"tokens": 3}})), ("verdict", json!("no-plan"))];
    let written = write_result(&problem, &Verdict::Plan(loaded.plan.clone()), &sections);
    assert_eq!(written.parse::<Value>().unwrap(), PLAN.parse::<Value>().unwrap());

    let edited = read_plan(&Source::new("plan", include_str!("../format-1/edited-plan.json")), &problem).unwrap();
    assert_eq!((edited.plan, edited.horizon), (Plan { uses: None, ..loaded.plan }, None));
    assert_eq!(write_result(&problem, &Verdict::Unknown(Limit::Time), &[]), include_str!("../format-1/unknown.json"));
}

#[test]
fn durations_are_read() {
    let problem = problem(JSON);
    let plan = read_plan(&Source::new("plan", PLAN), &problem).unwrap().plan;
    let token = |timeline, position| TokenId { timeline: TimelineId(timeline), position };
    let expected = [(token(0, 1), number("7/3")), (token(1, 0), number("11"))];
    assert_eq!(read_durations(&Source::new("durations", DURATIONS), &problem, &plan).unwrap(), expected.into());
}
