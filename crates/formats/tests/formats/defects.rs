//! A problem built by hand is checked for everything that the engines assume.

use strongline_model::{
    Boundary, DefectKind, Domain, Effect, Interval, Observation, ParameterTypeId, Problem, ResourceId, ResourceKind,
    Statement, Subject, Target, Tie, TimelineId, TimelineKind, ValueId,
};

use crate::support::{JSON, problem};

#[track_caller]
fn assert_defect(kind: DefectKind, damage: impl FnOnce(&mut Problem)) {
    let mut problem = problem(JSON);
    damage(&mut problem);
    assert_eq!(problem.defects().into_iter().map(|defect| defect.kind).collect::<Vec<_>>(), [kind]);
}

fn job(problem: &mut Problem) -> &mut Statement {
    &mut problem.synchronizations[0].alternatives[0]
}

fn seen(problem: &mut Problem) -> &mut Observation {
    let TimelineKind::Observed(observations) = &mut problem.timelines[1].kind else { panic!("the sky is observed") };
    &mut observations[1]
}

#[test]
fn every_id_is_in_range() {
    let missing = |list| DefectKind::NoSuch { list, position: 9 };
    assert_defect(missing("parameter type"), |p| p.timelines[1].values[0].parameters[0] = ParameterTypeId(9));
    assert_defect(missing("value"), |p| p.timelines[0].values[0].next[0].to = ValueId(9));
    assert_defect(missing("argument"), |p| p.timelines[0].values[0].next[0].constraints[0].terms[1].1.position = 9);
    assert_defect(missing("value"), |p| seen(p).value = ValueId(9));
    assert_defect(missing("timeline"), |p| p.synchronizations[1].trigger = Target::Value(TimelineId(9), ValueId(0)));
    assert_defect(missing("value"), |p| job(p).patterns[0].target = Target::Value(TimelineId(0), ValueId(9)));
    assert_defect(missing("resource"), |p| job(p).patterns[1].target = Target::Use(ResourceId(9), Effect::Requirement));
    assert_defect(missing("pattern"), |p| job(p).relations[0].from = Subject::Pattern(9));
    assert_defect(missing("pattern"), |p| job(p).constraints[0].terms[0].1.of = Subject::Pattern(9));
    assert_defect(missing("argument"), |p| job(p).constraints[1].terms[0].1.position = 9);
}

#[test]
fn timelines_and_resources_are_well_formed() {
    let reversed = || Interval::new(2, 1);
    assert_defect(DefectKind::HorizonNotPositive(0.into()), |p| p.horizon = 0.into());
    assert_defect(DefectKind::OverlappingNeedsInside, |p| p.boundary = Boundary::StartsBefore);
    assert_defect(DefectKind::EmptyDomain, |p| p.parameter_types[1].domain = Domain::Range(1, 0));
    assert_defect(DefectKind::EmptyName, |p| p.timelines[0].values[0].name.clear());
    assert_defect(DefectKind::RepeatedName("Arm".into()), |p| p.resources[0].name = "Arm".into());
    assert_defect(DefectKind::ReversedInterval(reversed()), |p| p.timelines[0].values[0].duration = reversed());
    assert_defect(DefectKind::NegativeDuration(Interval::ALL), |p| p.timelines[0].values[0].duration = Interval::ALL);
    assert_defect(DefectKind::ArgumentCount { expected: 1, found: 0 }, |p| seen(p).arguments.clear());
    assert_defect(DefectKind::ArgumentOutsideType(2), |p| seen(p).arguments[0] = 2);
    assert_defect(DefectKind::NoOutcome, |p| seen(p).end = Interval::at_most(59));
    assert_defect(DefectKind::NegativeAmount(-1), |p| p.resources[0].kind = ResourceKind::Renewable { capacity: -1 });
    assert_defect(DefectKind::InitialLevelOutside(0), |p| {
        p.resources[1].kind = ResourceKind::Consumable { min: 1, max: 2, initial: 0 }
    });
    assert_defect(DefectKind::NoValues, |p| {
        p.timelines.push(strongline_model::Timeline {
            name: "Bare".into(),
            values: vec![],
            kind: TimelineKind::Sequential,
            origin: None,
        });
    });
}

#[test]
fn rules_are_well_formed() {
    assert_defect(DefectKind::RepeatedName("problem".into()), |p| p.facts[1].name = "problem".into());
    assert_defect(DefectKind::ReservedName, |p| job(p).patterns[0].name = "self".into());
    assert_defect(DefectKind::AmountOnToken, |p| job(p).patterns[0].amount = Some(1));
    assert_defect(DefectKind::UseNotTied, |p| job(p).patterns[1].tie = Tie::Ordinary);
    assert_defect(DefectKind::GivenOutsideFact, |p| job(p).patterns[0].tie = Tie::Given);
    assert_defect(DefectKind::AssumedOnUse, |p| p.synchronizations[2].assumed = true);
    assert_defect(DefectKind::TriggerInFact, |p| p.facts[0].statement.relations[0].to = Subject::Trigger);
    assert_defect(DefectKind::TiedInAssumption, |p| {
        p.synchronizations[1].alternatives[0].patterns[0].tie = Tie::Exclusive
    });
    assert_defect(DefectKind::TooManyBounds { relation: "equals", most: 0 }, |p| {
        job(p).relations[1].bounds.push(Interval::ALL)
    });
}
