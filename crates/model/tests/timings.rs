//! What a use may follow, against "The times of a use" in `docs/semantics.md`. Every engine and the validator rest on it.

use strongline_model::RelationKind::{self, *};
use strongline_model::Side::{End, Start};
use strongline_model::Subject::Trigger;
use strongline_model::timing::{Choices, Pin, Timings};
use strongline_model::{
    Boundary, Effect, Interval, Moment, Pattern, Problem, Relation, Resource, ResourceId, ResourceKind, RuleId, Side,
    Statement, Subject, Synchronization, Target, Tie, TimelineId, TokenId, ValueId,
};

const PRODUCTION: Target = Target::Use(ResourceId(0), Effect::Production);
const CONSUMPTION: Target = Target::Use(ResourceId(0), Effect::Consumption);
/// The names of every statement here. The trigger has the value `T`, and `A` and `B` their own.
const USE: Subject = Subject::Pattern(0);
const A: Subject = Subject::Pattern(1);
const B: Subject = Subject::Pattern(2);
const OTHER_USE: Subject = Subject::Pattern(3);
const VALUES: [&str; 3] = ["T", "A", "B"];

fn value(index: usize) -> Target {
    Target::Value(TimelineId(0), ValueId(index))
}

fn is(from: Subject, kind: RelationKind, to: Subject) -> Relation {
    Relation::new(from, kind, to)
}

fn by(from: Subject, kind: RelationKind, to: Subject, bounds: &[Interval]) -> Relation {
    Relation { bounds: bounds.to_vec(), ..is(from, kind, to) }
}

fn exactly(gap: i64) -> Interval {
    Interval::exactly(gap)
}

fn statement(relations: &[Relation]) -> Statement {
    let patterns = [CONSUMPTION, value(1), value(2), PRODUCTION].map(|target| Pattern::new("", target));
    Statement { patterns: patterns.into(), relations: relations.to_vec(), ..Statement::default() }
}

fn rule(trigger: Target, alternatives: &[&[Relation]]) -> Synchronization {
    let mut alternatives: Vec<Statement> = alternatives.iter().map(|each| statement(each)).collect();
    if let Target::Use(..) = trigger {
        // A rule on a use demands no uses.
        for index in [0, 3] {
            alternatives.iter_mut().for_each(|each| each.patterns[index] = Pattern::new("", value(0)));
        }
    }
    Synchronization { name: String::new(), trigger, assumed: false, alternatives, origin: None }
}

fn problem(own: &[Relation], others: &[Synchronization]) -> Problem {
    let mut problem = Problem::new(10, Boundary::EndsBy);
    let kind = ResourceKind::Consumable { min: 0, max: 1, initial: 1 };
    problem.resources.push(Resource { name: String::new(), kind, origin: None });
    problem.synchronizations = [&[rule(value(0), &[own])], others].concat();
    problem
}

fn choices(problem: &Problem) -> Choices {
    Timings::new(problem).of_pattern(RuleId::Synchronization(0), 0, 0).clone()
}

/// Each timing as `START..END`, with `=` in place of the dots where both follow one token. `?` marks a pin by a rule.
fn spelt(choices: &Choices) -> String {
    let pin = |pin: &Option<Pin>| {
        let Some(Pin { name, value: Target::Value(_, value), side, offset, .. }) = pin else {
            return "fixed".to_owned();
        };
        let offset = if offset.is_zero() { String::new() } else { format!("({offset})") };
        format!("{}{}.{side:?}{offset}", if name.is_some() { "" } else { "?" }, VALUES[value.0])
    };
    let timings = choices.timings().iter().map(|each| {
        format!("{}{}{}", pin(&each.pins[0]), if each.is_one_token { "=" } else { ".." }, pin(&each.pins[1]))
    });
    timings.collect::<Vec<_>>().join(" | ")
}

#[test]
fn each_relation_alone_pins_the_sides_that_it_makes_exact() {
    // With the default bounds, and then with I = [2, 2] and J = [3, 3].
    let free = "fixed..fixed";
    let table = [
        (Equals, "A.Start=A.End", "A.Start=A.End"),
        (Meets, "fixed..A.Start", "fixed..A.Start"),
        (MetBy, "A.End..fixed", "A.End..fixed"),
        (Before, free, "fixed..A.Start(-2)"),
        (After, free, "A.End(2)..fixed"),
        (During, free, "A.Start(2)=A.End(-3)"),
        (Contains, free, "A.Start(-2)=A.End(3)"),
        (Starts, "A.Start..fixed", "A.Start=A.End(-2)"),
        (StartedBy, "A.Start..fixed", "A.Start=A.End(2)"),
        (Finishes, "fixed..A.End", "A.Start(2)=A.End"),
        (FinishedBy, "fixed..A.End", "A.Start(-2)=A.End"),
        (Overlaps, free, "fixed..A.Start(2)"),
        (OverlappedBy, free, "A.End(-2)..fixed"),
        (StartsDuring, free, "A.Start(2)..fixed"),
        (EndsDuring, free, "fixed..A.End(-3)"),
        (StartStart, free, "A.Start(-2)..fixed"),
        (StartEnd, free, "A.End(-2)..fixed"),
        (EndStart, free, "fixed..A.Start(-2)"),
        (EndEnd, free, "fixed..A.End(-2)"),
    ];
    assert!(RelationKind::ALL.iter().all(|kind| table.iter().any(|row| row.0 == *kind)));
    for (kind, plain, exact) in table {
        assert_eq!(spelt(&choices(&problem(&[is(USE, kind, A)], &[]))), plain, "{kind:?}");
        let relation = by(USE, kind, A, &[exactly(2), exactly(3)][..kind.bound_count()]);
        assert_eq!(spelt(&choices(&problem(&[relation], &[]))), exact, "{kind:?}");
    }
}

#[test]
fn relations_pin_a_side_together() {
    let cases: [(&[Relation], &str); 9] = [
        (&[is(USE, StartStart, A), is(A, StartStart, USE)], "A.Start..fixed"),
        (&[is(USE, During, A), is(USE, Contains, A)], "A.Start=A.End"),
        (&[is(USE, Starts, Trigger), is(USE, Finishes, A)], "T.Start..A.End"),
        (&[is(USE, MetBy, OTHER_USE), by(A, EndEnd, OTHER_USE, &[exactly(1)])], "A.End(1)..fixed"),
        // A cycle of three bounds, and one through the use's own length.
        (&[is(A, EndStart, USE), is(USE, StartStart, B), is(B, StartEnd, A)], "B.Start..fixed"),
        (&[is(A, Before, USE), is(USE, EndEnd, A)], "A.End=A.End"),
        // The trigger is the same token in every outcome, so it serves best.
        (&[is(USE, MetBy, A), is(A, Meets, Trigger)], "T.Start..fixed"),
        (&[by(USE, StartStart, A, &[Interval::new(0, 1)]), is(USE, Meets, OTHER_USE)], "fixed..fixed"),
        // Nothing follows from a contradiction.
        (&[is(USE, Starts, A), by(USE, StartStart, A, &[exactly(1)])], "fixed..fixed"),
    ];
    for (relations, expected) in cases {
        assert_eq!(spelt(&choices(&problem(relations, &[]))), expected, "{relations:?}");
    }
    let mut lasting = problem(&[is(USE, MetBy, A)], &[]);
    lasting.synchronizations[0].alternatives[0].patterns[0].duration = exactly(4);
    assert_eq!(spelt(&choices(&lasting)), "A.End=A.End(4)");
}

#[test]
fn the_anchor_is_the_nearest_name_that_equals_joins() {
    let chain = [is(USE, Equals, OTHER_USE), is(B, Equals, OTHER_USE), is(B, Equals, Trigger)];
    assert_eq!(statement(&chain).anchor(USE, Some(value(0))), Some(B));
    assert_eq!(spelt(&choices(&problem(&chain, &[]))), "B.Start=B.End");
    assert_eq!(statement(&chain[..1]).anchor(USE, Some(value(0))), None);
    assert_eq!(statement(&[is(Trigger, Equals, USE)]).anchor(USE, Some(value(0))), Some(Trigger));
}

#[test]
fn the_rules_that_a_use_fires_offer_pins_for_its_free_sides() {
    let on = |used, alternatives: &[&[Relation]]| [rule(used, alternatives)];
    let (equal, after, until) = ([is(Trigger, Equals, A)], [is(Trigger, MetBy, A)], [is(Trigger, Finishes, B)]);
    let timings = |own: &[Relation], rules: &[Synchronization]| spelt(&choices(&problem(own, rules)));
    assert_eq!(timings(&[], &on(CONSUMPTION, &[&equal, &[]])), "?A.Start=?A.End | fixed..fixed");
    assert_eq!(timings(&[], &on(PRODUCTION, &[&equal])), "fixed..fixed");
    assert_eq!(timings(&[is(USE, Equals, B)], &on(CONSUMPTION, &[&equal])), "B.Start=B.End");
    assert_eq!(timings(&[is(USE, Starts, Trigger)], &on(CONSUMPTION, &[&equal])), "T.Start..?A.End | T.Start..fixed");
    let both = [on(CONSUMPTION, &[&after]), on(CONSUMPTION, &[&until])].concat();
    assert_eq!(timings(&[], &both), "?A.End..?B.End | ?A.End..fixed | fixed..?B.End | fixed..fixed");
    let later = [by(OTHER_USE, Before, USE, &[exactly(2)])];
    assert_eq!(timings(&later, &on(PRODUCTION, &[&equal])), "?A.End(2)..fixed | fixed..fixed");
    let lasting = [by(Trigger, StartEnd, Trigger, &[exactly(3)])];
    assert_eq!(timings(&[is(USE, MetBy, A)], &on(CONSUMPTION, &[&lasting])), "A.End..A.End(3) | A.End..fixed");

    let mut given = problem(&[], &on(CONSUMPTION, &[&equal]));
    given.synchronizations[0].alternatives[0].patterns[0].tie = Tie::Given;
    assert_eq!(spelt(&choices(&given)), "fixed..fixed");
    let added = Timings::new(&problem(&[], &on(PRODUCTION, &[&after])));
    assert_eq!(spelt(added.of(ResourceId(0), None)), "?A.End..fixed | fixed..fixed");
}

#[test]
fn under_assumptions_every_pin_of_an_ordinary_pattern_is_tried_and_a_fixed_time_too() {
    let assumed = Synchronization { assumed: true, alternatives: Vec::new(), ..rule(value(1), &[]) };
    let mut problem = problem(&[is(USE, MetBy, A), is(A, Meets, B)], &[assumed]);
    assert_eq!(spelt(&choices(&problem)), "A.End..fixed | B.Start..fixed | fixed..fixed");
    problem.synchronizations[0].alternatives[0].patterns[1].tie = Tie::Exclusive;
    assert_eq!(spelt(&choices(&problem)), "A.End..fixed");
}

#[test]
fn a_plan_may_follow_any_pin_or_fix_the_side_unless_the_use_has_an_anchor() {
    // The token at each position has the value at that position.
    let at = |position, side: Side, offset: i64| {
        Moment::after(TokenId { timeline: TimelineId(0), position }, side, offset.into())
    };
    let allows = |own: &[Relation], span: [Moment; 2]| {
        choices(&problem(own, &[])).allow(&span, |pin, token| pin.value == value(token.position))
    };
    let (pinned, fixed) = ([is(USE, MetBy, A), is(A, Meets, B)], || Moment::fixed(1.into()));
    for start in [at(1, End, 0), at(2, Start, 0), fixed()] {
        assert!(allows(&pinned, [start, fixed()]));
    }
    for span in
        [[at(1, Start, 0), fixed()], [at(1, End, 1), fixed()], [at(0, End, 0), fixed()], [fixed(), at(1, End, 0)]]
    {
        assert!(!allows(&pinned, span));
    }
    let equal = [is(USE, Equals, A)];
    assert!(allows(&equal, [at(1, Start, 0), at(1, End, 0)]));
    assert!(!allows(&equal, [fixed(), fixed()]) && !allows(&equal, [at(1, Start, 0), fixed()]));
}

#[test]
fn the_relations_that_pin_a_use_are_told_from_the_rest() {
    let relations =
        [is(USE, StartStart, A), is(A, StartStart, USE), is(A, Before, B), is(B, Meets, Trigger), is(USE, EndEnd, B)];
    assert_eq!(statement(&relations).pinning_relations(), [true, true, false, false, false]);
}
