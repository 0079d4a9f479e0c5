//! Plans are ones that a person would write.

use strongline_model::RelationKind::{Before, During};
use strongline_model::{Boundary, Decision, Interval, Number, Pattern, Problem, TimelineId};
use strongline_planner::{Options, solve, solve_for_some_horizon};
use strongline_tests::build::{Build, controllable, exclusive, initially, inside, pattern, trigger_is, uncertain};

use crate::{edge_case, yices};

/// Each token of one timeline, as its value and the window of its end.
fn tokens(problem: &Problem, timeline: usize) -> Vec<String> {
    let Decision::Plan(plan) = solve(problem, &Options::default(), &yices()).unwrap() else { panic!("no plan") };
    let windows = plan.windows(problem, TimelineId(timeline));
    let named = plan.timelines[timeline].tokens.iter().map(|token| &problem.timelines[timeline][token.value].name);
    named.zip(windows).map(|(name, window)| format!("{name} {}", window.end)).collect()
}

#[test]
fn the_satellite_sends_as_soon_as_it_surely_can() {
    let expected = ["Idle [12, 12]", "Send2 [17, 17]", "Idle [35, 35]", "Send1 [40, 40]", "Idle [46, 46]"];
    assert_eq!(tokens(&edge_case("satellite-ordered"), 1), expected);
}

#[test]
fn a_task_takes_the_first_of_many_windows() {
    let mut problem = Problem::new(400, Boundary::EndsBy);
    let [hidden, visible] = problem.timeline([uncertain(10..=10, &[1]), uncertain(10..=10, &[0])]);
    let [idle, send] = problem.timeline([controllable(1.., &[1]), controllable(5..=5, &[0])]);
    problem.rule(send, [trigger_is(During, pattern(visible))]);
    [initially(hidden), initially(idle), pattern(send)].into_iter().for_each(|goal| problem.goal(goal));
    assert_eq!(tokens(&problem, 1), ["V0 [10, 10]", "V1 [15, 15]", "V0 [400, 400]"]);
}

#[test]
fn one_token_serves_all_that_it_can() {
    let mut problem = inside(100);
    let [_, observe, dump] =
        problem.timeline([controllable(1.., &[1, 2]), controllable(2..=2, &[0]), uncertain(2..=4, &[0])]);
    problem.rule(observe, [trigger_is(Before, pattern(dump))]);
    (0..3).for_each(|_| problem.goal(exclusive(observe)));
    let expected = ["V1 [2, 2]", "V0 [3, 3]", "V1 [5, 5]", "V0 [6, 6]", "V1 [8, 8]", "V0 [9, 9]", "V2 [11, 13]"];
    assert_eq!(tokens(&problem, 0), expected);
}

#[test]
fn times_are_whole_wherever_they_can_be() {
    let third = Number::ONE / Number::from(3);
    let mut problem = inside(100);
    let [first, second, last] = problem.timeline([
        controllable(Interval::at_least(third.clone()), &[1]),
        controllable(Interval::exactly(third.clone()), &[2]),
        controllable(Interval::at_least(third), &[]),
    ]);
    [initially(first), pattern(second), Pattern { end: Interval::at_most(9), ..pattern(last) }]
        .into_iter()
        .for_each(|goal| problem.goal(goal));
    assert_eq!(tokens(&problem, 0), ["V0 [1, 1]", "V1 [4/3, 4/3]", "V2 [2, 2]"]);
}

#[test]
fn a_range_of_horizons_has_a_plan_exactly_where_one_of_them_does() {
    let mut problem = edge_case("satellite-p2-h46");
    for (least, most, expected) in [(1, 45, None), (1, 46, Some(46)), (47, 60, Some(47))] {
        problem.horizon = most.into();
        for pruning in [true, false] {
            let options = Options { pruning, ..Options::default() };
            let found = solve_for_some_horizon(&problem, &least.into(), &options, &yices()).unwrap();
            assert_eq!(found.map(|(horizon, _)| horizon), expected.map(Number::from), "{least} to {most}");
        }
    }
}
