//! Slips in plans and in lists of durations.

use strongline_formats::{Source, read_durations, read_plan};

use crate::support::{DURATIONS, JSON, PLAN, assert_one_error, edited, messages, problem};

#[test]
fn a_plan_that_does_not_fit_its_problem_is_refused() {
    let problem = problem(JSON);
    let slips = [
        ("\"plan\"", "\"no-plan\"", "holds no plan", "\"no-plan\""),
        ("result/1", "problem/1", "expected the format", "\"strongline"),
        ("\"value\": \"Move\"", "\"value\": \"Mvoe\"", "did you mean `Move`?", "\"Mvoe\""),
        ("[\"home\", -2]", "[\"home\", 21]", "21 is outside `height`", "21"),
        (", \"commanded_end\": \"43/3\"", "", "needs the key `commanded_end`", "{\"value\": \"Hold\""),
        ("\"113/6\"]", "\"113/6\"], \"commanded_end\": 9", "its end is uncontrollable", "9"),
        ("\"commanded_start\"", "\"comanded_start\"", "did you mean `commanded_start`?", "\"comanded"),
        ("[\"home\"], \"start\"", "[\"far away\"], \"start\"", "not its observations", "{"),
        ("\"token\": 1", "\"token\": 2", "no position 2 among 2 tokens", "2"),
        ("\"alternative\": 0", "\"alternative\": -1", "no position -1", "-1"),
        ("\"draw\"", "\"rest\"", "not a pattern of that statement", "\"rest\""),
        ("\"fixed\": [0, 1]", "\"fixed\": [1, 0]", "reversed", "[1, 0]"),
    ];
    for (old, new, cause, place) in slips {
        let text = edited(PLAN, old, new);
        assert_one_error(&read_plan(&Source::new("plan", &*text), &problem).expect_err(new), &text, cause, place);
    }
    let partial = r#"{"timelines": [{"name": "Tasks", "tokens": []}]}"#;
    assert_one_error(
        &read_plan(&Source::new("plan", partial), &problem).unwrap_err(),
        partial,
        "lacks the timeline `Arm`",
        "[",
    );
}

#[test]
fn a_misspelt_section_is_pointed_out() {
    let loaded = read_plan(&Source::new("plan", edited(PLAN, "\"uses\"", "\"use\"")), &problem(JSON)).unwrap();
    assert_eq!((loaded.plan.uses, messages(&loaded.warnings)), (None, vec!["the section `use` is not read"]));
}

#[test]
fn a_duration_must_be_for_a_token_that_the_environment_ends() {
    let problem = problem(JSON);
    let plan = read_plan(&Source::new("plan", PLAN), &problem).unwrap().plan;
    let slips = [
        ("1, \"value\": \"Move\"", "0", "the plan commands the end", "{"),
        ("\"Move\"", "\"Hold\"", "token 1 is `Move`, not `Hold`", "\"Hold\""),
        ("\"Sky über\", \"token\": 0", "\"Arm\", \"token\": 1", "already has a duration", "{"),
        ("11", "-11", "may not be negative", "-11"),
    ];
    for (old, new, cause, place) in slips {
        let text = edited(DURATIONS, old, new);
        assert_one_error(
            &read_durations(&Source::new("durations", &*text), &problem, &plan).expect_err(new),
            &text,
            cause,
            place,
        );
    }
}
