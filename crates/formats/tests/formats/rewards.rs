//! Rewards, and the goals that a plan drops.

use itertools::Itertools;
use strongline_formats::{
    ReadError, RequestOptions, Source, read_plan, read_plan_for, read_request, write_request, write_request_ddl,
};
use strongline_model::Request;

use crate::support::read;

const DOMAIN: &str = "DOMAIN Lab {
  TEMPORAL_MODULE clock = [0, 30];
  PAR_TYPE NumericParameterType slot = [0, 9];
  COMP_TYPE SingletonStateVariable ArmType (Idle(), Move(slot)) {
    VALUE Idle() [1, +INF] MEETS { Move(?to); }
    VALUE Move(?to) [5, 5] MEETS { Idle(); }
  }
  COMPONENT Arm {FLEXIBLE a(primitive)} : ArmType;
}";

fn pdl(items: &str, optional_goals: bool) -> Result<Request, ReadError> {
    let source = Source::new("lab", format!("{DOMAIN} PROBLEM P (DOMAIN Lab) {{ {items} }}"));
    Ok(read_request(&[source], &RequestOptions::default().optional_goals(optional_goals))?.request)
}

fn goals(request: &Request) -> String {
    request.optional_goals().iter().map(|goal| format!("{}={}", goal.name, goal.reward)).sorted().join(" ")
}

const MIXED: &str = "start <fact> Arm.a.Idle(); a <goal> Arm.a.Move(1) REWARD 2.5; b <goal> Arm.a.Move(2);
  c <goal> Arm.a.Move(3) REWARD 4; c BEFORE [0, 9] b; FACT both REWARD 7 { x <goal> Arm.a.Move(4); y <goal> Arm.a.Move(5); }";

#[test]
fn goals_without_a_reward_get_one_only_when_asked() {
    assert_eq!(goals(&pdl(MIXED, false).unwrap()), "a=2.5 both=7 c=4");
    assert_eq!(goals(&pdl(MIXED, true).unwrap()), "a=2.5 b=1 both=7 c=4");
}

#[test]
fn rewards_survive_both_formats() {
    let request = pdl(MIXED, true).unwrap();
    let (json, ddl) = (write_request(&request), write_request_ddl(&request));
    for text in [json.clone(), ddl.domain + &ddl.problem] {
        let again = read_request(&[Source::new("again", text)], &RequestOptions::default()).unwrap().request;
        assert_eq!(write_request(&again), json);
    }
}

#[test]
fn a_dropped_goal_takes_its_relations_and_leaves_what_others_share() {
    let items = "a <goal> Arm.a.Move(?s); b <goal> Arm.a.Move(?s); c <goal> Arm.a.Move(?s); a BEFORE [0, 9] b; ?s > 3;";
    let request = pdl(items, true).unwrap();
    let kept = request.without(&request.optional_goals()[..1]);
    let statement = &kept.problem().facts[0].statement;
    assert_eq!((goals(&kept), statement.relations.len()), ("b=1 c=1".to_owned(), 0));
    let holds = |b: i64, c: i64| {
        let argument = |of| if of == strongline_model::Subject::Pattern(0) { b } else { c };
        statement.constraints.iter().all(|each| each.holds(|slot| argument(slot.of)))
    };
    assert_eq!([holds(4, 4), holds(4, 5), holds(3, 3)], [true, false, false]);
}

#[test]
fn a_reward_out_of_place_is_an_error() {
    for (items, cause) in [
        ("a <goal> Arm.a.Move(1) REWARD 0;", "must be positive"),
        ("a <goal> Arm.a.Move(1) REWARD -2;", "must be positive"),
        ("FACT f REWARD 1 { a <goal> Arm.a.Move(1) REWARD 2; }", "only if its fact has none"),
    ] {
        let error = pdl(items, false).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn the_calls_for_a_bare_problem_refuse_rewards_and_dropped_goals() {
    let request = pdl(MIXED, false).unwrap();
    assert!(read(write_request(&request)).unwrap_err().to_string().contains("read_request"));
    let plan = |dropped: &str| {
        let timelines = r#"[{"name": "Arm", "tokens": []}]"#.replace("Arm", &request.problem().timelines[0].name);
        Source::new(
            "plan",
            format!(
                r#"{{"format": "strongline-result/1", "verdict": "plan", "timelines": {timelines}, "dropped": [{dropped}]}}"#
            ),
        )
    };
    assert!(read_plan(&plan(r#""a""#), request.problem()).unwrap_err().to_string().contains("read_plan_for"));
    let loaded = read_plan_for(&plan(r#""a", "b""#), &request).unwrap();
    assert_eq!((&*loaded.dropped[0].name, loaded.dropped_required), ("a", vec!["b".to_owned()]));
    assert!(read_plan_for(&plan(r#""nothing""#), &request).is_err());
}
