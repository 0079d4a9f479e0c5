//! Plans that do not fit their problem.

use strongline_model::{
    Domain, Effect, ParameterType, ParameterTypeId, Plan, ResourceId, RuleId, Span, Use, UseOwner, ValueId,
};
use strongline_validator::{Flaw, Scenario, SimulationError, simulate};

use super::resources::{battery, flashes};
use super::{failure, strong, token};

type Damage = fn(&mut Plan);

fn listed(plan: &mut Plan, index: usize) -> &mut Use {
    &mut plan.uses.as_mut().unwrap()[index]
}

fn owner(plan: &mut Plan) -> &mut UseOwner {
    listed(plan, 0).owner.as_mut().unwrap()
}

#[test]
fn each_kind_of_damage_is_named() {
    let mut problem = battery();
    let mut plan = flashes(&problem, 6);
    problem.parameter_types.push(ParameterType { name: "Rate".to_owned(), domain: Domain::Range(1, 3) });
    problem.timelines[1].values[0].parameters.push(ParameterTypeId(0));
    plan.timelines[1].tokens[0].arguments.push(3);
    plan.uses = Some(strong(&problem, &plan).uses);
    let damages: [(Damage, &str); 23] = [
        (|plan| plan.timelines.truncate(1), "the plan has 1 timelines, and the problem has 2"),
        (|plan| plan.timelines[0].start = (-1).into(), "timeline T0: it starts at -1"),
        (|plan| plan.timelines[0].tokens[1].value = ValueId(9), "timeline T0, token 2: its value is not"),
        (|plan| plan.timelines[0].tokens[0].commanded_end = None, "token 1: V0 needs a commanded end"),
        (|plan| plan.timelines[1].tokens[0].commanded_end = Some(3.into()), "its end is not controllable"),
        (|plan| plan.timelines[1].tokens[0].commanded_start = Some(0.into()), "is not overlapping"),
        (|plan| plan.timelines[1].tokens[0].arguments.clear(), "V0 takes 1 arguments, not 0"),
        (|plan| plan.timelines[1].tokens[0].arguments[0] = 4, "argument 1 of V0 is 4, outside Rate"),
        (|plan| listed(plan, 0).resource = ResourceId(1), "use 1: its resource is not"),
        (|plan| listed(plan, 0).effect = Effect::Production, "use 1: its pattern p0 is for R0.consumption"),
        (|plan| listed(plan, 0).amount = 3, "its amount is 3, but its pattern states 4"),
        (|plan| listed(plan, 0).span = Span::Follows(token(0, 2)), "it must follow that token"),
        (|plan| listed(plan, 0).span = Span::Fixed(0.into(), 1.into()), "it must follow that token"),
        (|plan| listed(plan, 0).owner = None, "a plan may add only productions"),
        (|plan| owner(plan).rule = RuleId::Fact(0), "its rule is not"),
        (|plan| owner(plan).trigger = Some(token(0, 1)), "its trigger is not one that fires s0"),
        (|plan| owner(plan).trigger = Some(token(5, 0)), "a token that is not in the plan"),
        (|plan| owner(plan).alternative = 1, "its alternative is not"),
        (|plan| owner(plan).pattern = 1, "its pattern is not"),
        (|plan| *listed(plan, 1) = listed(plan, 0).clone(), "use 2: an earlier use already serves p0"),
        (|plan| listed(plan, 2).amount = 5, "use 3: its amount is 5, outside [0, 4]"),
        (|plan| listed(plan, 2).span = Span::Follows(token(0, 0)), "use 3: no rule on the productions of R0"),
        (|plan| listed(plan, 2).span = Span::Fixed(3.into(), 11.into()), "use 3: [3, 11] is not a stretch"),
    ];
    for (damage, expected) in damages {
        let mut damaged = plan.clone();
        damage(&mut damaged);
        let Flaw::Malformed(message) = failure(&problem, &damaged).flaw else { panic!("{expected}") };
        assert!(message.contains(expected), "{message}");
        let simulated = simulate(&problem, &damaged, &[Scenario::Shortest], &Default::default());
        assert_eq!(simulated, Err(SimulationError::Malformed(message)));
    }
}

#[test]
fn a_use_that_is_left_out_breaks_its_rule() {
    let problem = battery();
    let plan = Plan { uses: Some(Vec::new()), ..flashes(&problem, 6) };
    assert!(matches!(failure(&problem, &plan).flaw, Flaw::Rule { rule: RuleId::Synchronization(0), .. }));
}
