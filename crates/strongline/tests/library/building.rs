use strongline::build::{
    BuildError, Constraint, NameKind, Observation, Pattern, ProblemBuilder, Statement, Synchronization, Timeline, Value,
};
use strongline::{Boundary, Comparison, Domain, Effect, Planner, RelationKind, ResourceKind, Verdict};

use crate::z3;

/// A rover that must drive to the crater and dig there by day, on one battery.
fn rover(charge: i64) -> ProblemBuilder {
    let same_place = || Constraint::between(("self", 0), Comparison::Equal, ("next", 0));
    let rover = Timeline::new("Rover")
        .value(Value::new("At", 1..).parameter("Place").next(["Drive"]).next_where("Dig", [same_place()]))
        .value(Value::new("Drive", 3..=5).uncontrollable().parameter("Place").next_where("At", [same_place()]))
        .value(Value::new("Dig", 4..=4).parameter("Place").next_where("At", [same_place()]));
    let sky = Timeline::new("Sky")
        .values([Value::new("Night", 1..), Value::new("Day", 1..)])
        .observe(Observation::of("Night").end(10..=12))
        .observe(Observation::of("Day").duration(6..=9));
    let digging = Statement::new()
        .token("day", Pattern::of("Sky", "Day"))
        .token("power", Pattern::using("Battery", Effect::Consumption).amount(7))
        .relation("self", RelationKind::During, "day")
        .relation("self", RelationKind::Equals, "power");
    let at = |pattern, place| {
        Statement::from(pattern).constraint(Constraint::symbol(("token", 0), Comparison::Equal, place))
    };
    ProblemBuilder::new(30)
        .boundary(Boundary::Inside)
        .fact("start", at(Pattern::of("Rover", "At").start(0..=0).given(), "Base"))
        .fact("sample", at(Pattern::of("Rover", "Dig"), "Crater"))
        .synchronization("digging", Synchronization::when("Rover", "Dig", digging))
        .parameter_type("Place", Domain::Enumeration(vec!["Base".into(), "Crater".into()]))
        .resource("Battery", ResourceKind::Consumable { min: 0, max: charge, initial: charge })
        .timeline(rover)
        .timeline(sky)
}

#[test]
fn parameters_observations_and_resources_mean_what_they_say() {
    let (solver, problem) = (z3(), rover(7).build().unwrap());
    let solution = Planner::new(&solver).solve(&problem).unwrap();
    let tokens = &solution.plan().unwrap().timelines[0].tokens;
    let steps: Vec<_> = tokens.iter().map(|token| (token.value.0, token.arguments[0])).collect();
    assert_eq!(steps[..4], [(0, 0), (1, 1), (0, 1), (2, 1)]);
    assert_eq!(tokens[3].commanded_end, Some(16.into()));
    assert_eq!(Planner::new(&solver).solve(&rover(6).build().unwrap()).unwrap().verdict, Verdict::NoPlan);
}

#[test]
fn an_unknown_name_is_reported_with_its_kind_and_place() {
    let dig = || Statement::from(Pattern::of("Rover", "Dig"));
    let slips = [
        (Pattern::of("Typo", "Dig").into(), NameKind::Timeline),
        (Pattern::of("Rover", "Typo").into(), NameKind::Value),
        (Pattern::using("Typo", Effect::Production).into(), NameKind::Resource),
        (dig().relation("token", RelationKind::Before, "Typo"), NameKind::Token),
        (dig().constraint(Constraint::symbol(("token", 0), Comparison::Equal, "Typo")), NameKind::Symbol),
    ];
    for (statement, kind) in slips {
        let expected = BuildError::UnknownName { place: "fact slip".to_owned(), kind, name: "Typo".to_owned() };
        assert_eq!(rover(7).fact("slip", statement).build(), Err(expected));
    }
    let arm = Timeline::new("Arm").value(Value::new("Hold", 1..).parameter("Thing"));
    let error = rover(7).timeline(arm).build().unwrap_err();
    assert_eq!(error.to_string(), r#"timeline Arm: there is no parameter type called "Thing""#);
}

#[test]
fn an_ill_formed_problem_is_not_built() {
    assert!(matches!(ProblemBuilder::new(0).build(), Err(BuildError::Defects(_))));
    let past_its_parameters = Constraint::number(("token", 3), Comparison::Equal, 0);
    let statement = Statement::from(Pattern::of("Rover", "Dig")).constraint(past_its_parameters);
    assert!(matches!(rover(7).fact("slip", statement).build(), Err(BuildError::Defects(_))));
    let both = Timeline::new("Both").value(Value::new("On", 1..)).observe(Observation::of("On")).overlapping();
    assert_eq!(rover(7).timeline(both).build(), Err(BuildError::ObservedAndOverlapping("Both".to_owned())));
}
