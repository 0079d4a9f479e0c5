//! The reports for a terminal, and CSV.

use std::time::Duration;

use itertools::Itertools;
use strongline_model::{Boundary, Interval, Limit, Plan, Problem, Verdict};
use strongline_report::{
    TextOptions, commands_csv, margin_text, simulation_text, statistics_text, validation_text, verdict_text,
};
use strongline_smt::{Budget, Phase, Statistics};
use strongline_validator::{Scenario, margin, simulate};
use unicode_width::UnicodeWidthStr;

use crate::examples::{
    Example, PACKETS, PASSES, early_satellite, edge, factory, load, misplaced_survey, overloaded_survey, parse,
    satellite, survey, with_run,
};
use crate::snapshot;

fn options() -> TextOptions {
    TextOptions::default()
}

#[test]
fn shows_a_plan() {
    snapshot("satellite", &satellite().text(&options()));
    snapshot("survey", &survey().text(&options()));
}

#[test]
fn shows_other_verdicts() {
    let problem = satellite().problem;
    let verdicts = [Verdict::NoPlan, Verdict::Unknown(Limit::Time)];
    snapshot("verdicts", &verdicts.map(|verdict| verdict_text(&problem, &verdict, None, &options())).concat());
}

#[test]
fn points_out_a_token_that_escapes_its_rule() {
    let Example { problem, plan, validation } = edge("crosses-horizon", &["Off:6 On:11", "Down:10"]);
    snapshot("escape", &validation_text(&problem, &plan, &validation, &options()));
}

#[test]
fn says_what_breaks_a_plan() {
    snapshot("broken_rule", &early_satellite().text(&options()));
    snapshot("broken_resource", &overloaded_survey().text(&options()));
    let others = [
        edge("absorbs-uncertainty", &["Bake Cool:17 Rest:30"]),
        edge("absorbs-uncertainty", &["Bake Cool:16 Rest:29"]),
        edge("absorbs-uncertainty", &["Bake Rest:30"]),
        edge("absorbs-uncertainty", &["Bake:3"]),
        edge("assumption-helps", &["Fill Rest:12", "Rest:12"]),
        edge("exclusive-witness", &["Idle:1 Observe:3 Idle:4 Observe:6 Idle:7 Dump"]),
    ];
    snapshot("broken_otherwise", &others.map(|example| example.text(&options().with_width(80))).join("\n\n"));
}

#[test]
fn names_the_part_of_a_fact_that_fails() {
    let wide = options().with_width(300);
    let goal = misplaced_survey().text(&wide);
    assert!(goal.contains("It finds no Science._Drill as core, where core.arg1 = Ridge (survey.ddl:34:3)."), "{goal}");
    let order = edge("satellite-ordered", &[PASSES, PACKETS]).text(&wide);
    assert!(
        order.contains("It finds no Communicator.Send2 as a, Communicator.Send1 as b, where a before [18, inf] b"),
        "{order}"
    );
}

#[test]
fn a_handover_at_an_uncertain_time_is_not_counted_twice() {
    let model = "DOMAIN oven {
          TEMPORAL_MODULE time = [0, 20], 100;
          COMP_TYPE RenewableResource Supply (9)
          COMP_TYPE SingletonStateVariable Steps (_Heat(), _Bake()) {
            VALUE _Heat() [2, 5] MEETS { _Bake(); }
            VALUE _Bake() [4, 6] MEETS { _Heat(); }
          }
          COMPONENT Power {FLEXIBLE load(primitive)} : Supply;
          COMPONENT Oven {FLEXIBLE step(primitive)} : Steps;
          SYNCHRONIZE Oven.step {
            VALUE _Heat() { draw Power.load.REQUIREMENT(?load); EQUALS draw; ?load = 3; }
            VALUE _Bake() { draw Power.load.REQUIREMENT(?load); EQUALS draw; ?load = 2; }
          }
        }
        PROBLEM oven (DOMAIN oven) { }";
    let text = Example::written(parse("oven.ddl", model), &["_Heat _Bake"]).text(&options());
    let levels = text.lines().skip_while(|line| !line.ends_with("held")).skip(1).take(5).map(str::trim).collect_vec();
    assert_eq!(levels, ["0  3", "2  2 to 3", "5  2", "6  0 to 2", "11  0"]);
}

#[test]
fn gives_the_margin_and_its_limit() {
    let examples = [
        satellite(),
        edge("exclusive-witness", &["Idle:1 Observe:3 Idle:4 Observe:6 Idle:7 Dump Idle:12 Dump"]),
        edge("crosses-horizon", &["Off:6 On:11", "Down:10"]),
        early_satellite(),
    ];
    let mut slack = load("tests/cases/edge/absorbs-uncertainty.json");
    slack.timelines[0].values[1].duration = Interval::new(1, 8);
    let texts = examples.into_iter().chain([Example::written(slack, &["Bake Cool:16.5 Rest:30"])]).map(|example| {
        let margin = with_run(|run| margin(&example.problem, &example.plan, run).unwrap());
        margin_text(&example.problem, &example.plan, &margin, &options())
    });
    snapshot("margins", &texts.format("\n\n").to_string());
}

#[test]
fn sums_up_a_simulation() {
    let many = [Scenario::Shortest, Scenario::Longest, Scenario::Longest];
    let runs = [(satellite(), &many[..]), (satellite(), &many[..1]), (early_satellite(), &many[..])];
    let texts = runs.map(|(Example { problem, plan, .. }, scenarios)| {
        simulation_text(&problem, &plan, &simulate(&problem, &plan, scenarios, &Budget::default()).unwrap(), &options())
    });
    snapshot("simulations", &texts.join("\n\n"));
}

#[test]
fn lists_the_longest_phase_first() {
    let phase = |calls, milliseconds| Phase { calls, time: Duration::from_millis(milliseconds) };
    let statistics = Statistics {
        phases: [("encode".to_owned(), phase(3, 20)), ("solve".to_owned(), phase(120, 12_500))].into(),
        counts: [("tokens".to_owned(), 10)].into(),
    };
    snapshot("statistics", &statistics_text(&statistics, &options()));
}

#[test]
fn lists_the_commands_as_csv() {
    let Example { problem, plan, .. } = survey();
    snapshot("commands_csv", &commands_csv(&problem, &plan));
}

#[test]
fn looks_closer_at_thousands_of_tokens() {
    let mut problem = load("tests/cases/edge/satellite-p2-h46.json");
    problem.horizon = 20_000.into();
    let passes = "Hidden Visible ".repeat(1000);
    let long = Example::written(problem, &[&passes, &PACKETS.replace(":46", ":20000")]);
    assert!(long.validation.is_strong());
    snapshot("long_satellite", &long.text(&options().with_rows(20)));
    snapshot("long_factory", &factory(3, 400).text(&options().with_rows(10)));
}

#[test]
fn charts_the_plan_and_not_the_observations_after_it() {
    let mut problem = load("tests/cases/edge/observed-window.json");
    problem.boundary = Boundary::Inside;
    let example = Example::written(problem, &["Shut:10 Expose:16"]);
    snapshot("short_plan", &example.text(&options().with_width(80)));
}

#[test]
fn colour_adds_nothing_but_colour() {
    for example in [survey(), early_satellite()] {
        let coloured = example.text(&options().with_colour(true));
        let mut pieces = coloured.split('\x1b');
        let plain = pieces.next().into_iter().chain(pieces.map(|piece| piece.split_once('m').unwrap().1)).join("");
        assert_ne!(coloured, plain);
        assert_eq!(plain, example.text(&options()));
    }
}

#[test]
fn keeps_columns_with_wide_names() {
    let mut problem = load("tests/cases/edge/satellite-p2-h46.json");
    let names =
        ["衛星の見え方をあらわす時間軸", "隠れている", "Видимость", "通信機", "e\u{301}te\u{301}", "🛰送信", "प्रेषण"];
    let mut names = names.into_iter();
    for timeline in &mut problem.timelines {
        timeline.name = names.next().unwrap().to_owned();
        timeline.values.iter_mut().for_each(|value| value.name = names.next().unwrap().to_owned());
    }
    let wide = Example::new(problem, satellite().plan);
    snapshot("wide_names", &wide.text(&options().with_width(72)));
    for width in 0..160 {
        let text = wide.text(&options().with_width(width));
        let chart = text.lines().skip_while(|line| *line != "Timelines").collect_vec();
        let filled = chart.iter().filter(|line| line.width() == width.max(40)).count();
        // Both the ruler and the first timeline run to the right edge, and nothing passes it.
        assert!(filled >= 2 && chart.iter().all(|line| line.width() <= width.max(40)), "{text}");
    }
}

#[test]
fn draws_times_that_no_float_holds() {
    for horizon in ["1e400", "1e-400"] {
        let mut problem = load("tests/cases/edge/satellite-p2-h46.json");
        problem.horizon = horizon.parse().unwrap();
        let example = Example::written(problem, &[PASSES, &PACKETS.replace(":46", ":1e400")]);
        assert!(example.text(&options()).contains("Communicator  "));
        assert!(!example.svg().contains("NaN") && !example.svg().contains("inf\""));
    }
}

#[test]
fn copes_with_an_empty_problem() {
    let problem = Problem::new(1, Boundary::Inside);
    let example = Example::new(problem.clone(), Plan::empty(&problem));
    snapshot("empty", &example.text(&options()));
    assert!(example.svg().contains("0 tokens") && example.html().contains("0 tokens"));
}
