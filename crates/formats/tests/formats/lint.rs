//! Warnings on likely modelling slips.

use strongline_formats::{Source, lint, read_files};

use crate::ddl::STATION;
use crate::support::{edited, messages, problem, repository};

const OVEN: &str = "DOMAIN oven {
  TEMPORAL_MODULE t = [0, 50], 1;
  COMP_TYPE SingletonStateVariable T (Cold(), _Bake(), Cool()) {
    VALUE Cold() [1, INF] MEETS { _Bake(); }
    VALUE _Bake() [10, 14] MEETS { Cool(); }
    VALUE Cool() [2, 6] MEETS { Cold(); }
  }
  COMPONENT Oven {FLEXIBLE t()} : T;
  SYNCHRONIZE Oven.t { VALUE _Bake() { c Oven.t.Cool(); BEFORE [0, 5] c; } }
}
PROBLEM p (DOMAIN oven) {
  f <fact> Oven.t.Cold() AT [0, 0] [0, INF] [0, INF];
  g <goal> Oven.t._Bake() AT [0, INF] [0, INF] [0, 20];
}";

#[track_caller]
fn assert_warns(text: &str, warning: &str) {
    let warnings = lint(&problem(text), &[Source::new("model", text)]);
    let found = warnings.iter().find(|found| found.message.contains(warning));
    assert!(
        found.is_some_and(|found| found.to_string().contains('^')),
        "expected `{warning}` in {:?}",
        messages(&warnings)
    );
}

#[test]
fn sound_models_get_none() {
    let examples =
        ["satellite", "rover", "drone"].map(|name| read_files([repository(&format!("examples/{name}.json"))]).unwrap());
    for sound in examples.into_iter().chain([problem(OVEN), problem(STATION)]) {
        assert_eq!(lint(&sound, &[]), []);
    }
}

#[test]
fn each_slip_gets_its_warning() {
    let slips = [
        ("{ Cool(); }", "{ Cold(); }", "`Oven.Cool` cannot be reached from `Cold`"),
        ("[2, 6]", "[2, 5.9]", "`Oven.Cool` can never follow `_Bake`"),
        ("VALUE Cool", "VALUE <controllable-start> Cool", "its start is marked controllable"),
        ("[10, 14]", "[10, INF]", "`Oven._Bake` may last longer than the horizon"),
        ("[2, 6]", "[51, 60]", "`Oven.Cool` always lasts longer than the horizon"),
        ("BEFORE [0, 5] c", "EQUALS c", "the rule `Oven._Bake` can never hold"),
        ("BEFORE [0, 5] c", "BEFORE [39, 45] c", "the rule `Oven._Bake` can never hold"),
        ("[0, 20]", "[0, 9]", "`g` must last [0, 9], but `Oven._Bake` lasts [10, 14]"),
        ("_Bake() AT [0, INF]", "_Bake() AT [41, INF]", "`g` ends at 51 or later, past the horizon of 50"),
    ];
    for (old, new, warning) in slips {
        assert_warns(&edited(OVEN, old, new), warning);
    }
    assert_eq!(lint(&problem(&edited(OVEN, "[0, 5] c", "[38, 45] c")), &[]), []);
}

#[test]
fn a_value_with_no_transitions_is_cut_off() {
    let spare = edited(
        &edited(STATION, "(Idle(size),", "(Spare(), Idle(size),"),
        "VALUE Idle",
        "VALUE Spare() [1, 1] VALUE Idle",
    );
    assert_warns(&spare, "`Radio.Spare` is cut off");
}

#[test]
fn an_uncontrollable_timeline_should_not_branch() {
    let wild = OVEN.replace("VALUE Co", "VALUE <u> Co");
    assert_warns(&edited(&wild, "{ Cool(); }", "{ Cool(); Cold(); }"), "the plan still picks what follows `_Bake`");
}

#[test]
fn observations_are_checked_against_the_rules_and_the_horizon() {
    assert_warns(
        &edited(STATION, "[0, 100]", "[0, 55]"),
        "`Sky.Visible` is observed from 60 on, past the horizon of 55",
    );
    let cloudy =
        STATION.replace("Visible(?b2 = ka)", "Hidden()").replace("Visible(?b1)", "Hidden()").replace("?b1 = x;", "");
    assert_warns(&cloudy, "`Sky.Visible` is never observed");
}

#[test]
fn an_assumption_may_narrow_an_uncertain_end() {
    let assuming = edited(&edited(OVEN, "[2, 6]", "[2, 2]"), "VALUE _Bake() {", "VALUE <assumed> _Bake() {");
    assert_eq!(lint(&problem(&assuming), &[]), []);
}

#[test]
fn a_fact_is_said_never_to_hold_only_where_there_is_no_plan() {
    let mut condemned = 0;
    for folder in ["tests/cases/edge", "tests/cases/random"].map(repository) {
        for row in std::fs::read_to_string(folder.join("expected.tsv")).unwrap().lines().skip(1) {
            let cells: Vec<&str> = row.split('\t').collect();
            let warnings = lint(&read_files([folder.join(cells[0])]).unwrap(), &[]);
            if messages(&warnings).iter().any(|message| message.starts_with("the fact") || message.contains(" clash: "))
            {
                assert_eq!(cells[1], "no-plan", "{row}");
                condemned += 1;
            }
        }
    }
    assert!(condemned > 0);
}

#[test]
fn an_assumption_may_hold_where_the_plan_overruns_the_horizon() {
    let mut late = problem(&edited(OVEN, "BEFORE [0, 5] c", "BEFORE [39, 45] c"));
    late.synchronizations[0].assumed = true;
    assert_eq!(lint(&late, &[]), []);
}

#[test]
fn facts_that_clash_are_named() {
    let with = |token: &str| edited(OVEN, "  g <goal>", &format!("{token}; g <goal>"));
    let clashing = [
        "h <fact> Oven.t.Cool() AT [0, 0] [0, INF] [0, INF]",
        "h <fact> Oven.t.Cold() AT [0, 0] [0, INF] [0, INF]",
        "h <exists> Oven.t.Cool() AT [0, INF] [0, 2.5] [0, INF]",
    ];
    for token in clashing {
        assert_warns(&with(token), "`f` and `h` clash: both need `Oven` at the same time");
    }
    let apart = with("FACT other { f <goal> Oven.t.Cool() AT [0, 0] [0, INF] [0, INF]; }");
    assert_warns(&apart, "`f` of the fact `problem` and `f` of the fact `other` clash");
    let sound = [
        with("h <exists> Oven.t.Cold() AT [0, 0] [0, INF] [0, INF]"),
        with("h <fact> Oven.t.Cool() AT [15, 15] [0, INF] [0, INF]"),
        edited(&with(clashing[0]), "t()", "t(functional)"),
    ];
    for text in sound {
        assert_eq!(lint(&problem(&text), &[]), []);
    }
}

#[test]
fn a_rule_that_recurs_without_end_gets_a_warning() {
    let with = |rules: &str| edited(OVEN, "VALUE _Bake() { c", &format!("{rules} VALUE _Bake() {{ c"));
    let again = "VALUE Cool() { n Oven.t.Cool(); BEFORE [0, 30] n; }";
    assert_warns(&with(again), "each `Oven.Cool` needs a later `Oven.Cool`, and the last");
    assert_warns(&with("VALUE Cool() { n Oven.t.Cool(); AFTER n; }"), "needs an earlier `Oven.Cool`, and the first");
    assert_warns(&with("VALUE Cool() { n Oven.t._Bake(); BEFORE n; }"), "each `Oven._Bake` needs a later `Oven.Cool`");
    assert_warns(&with("VALUE Cold() { n Oven.t.Cold(); BEFORE n; }"), "each `Oven.Cold` needs a later");
    let sound = [
        with(&format!("{again} VALUE Cool() {{ n Oven.t.Cold(); MEETS n; }}")),
        with("VALUE Cool() { n Oven.t._Bake(); MET-BY n; }"),
        with("VALUE Cool() { n Oven.t.Cool(); START-START [0, 9] n; }"),
        with("VALUE Cold() { n Oven.t.Cold(); AFTER n; }"),
        edited(&with(again), "  g <goal>", "last <fact> Oven.t.Cool(); g <goal>"),
    ];
    for text in sound {
        assert_eq!(lint(&problem(&text), &[]), [], "{text}");
    }
}

#[test]
fn recurrence_is_seen_in_ends_and_through_steps_that_take_no_time() {
    let with = |rules: &str| edited(OVEN, "VALUE _Bake() { c", &format!("{rules} VALUE _Bake() {{ c"));
    assert_warns(&with("VALUE Cool() { n Oven.t.Cool(); END-END [1, 30] n; }"), "each `Oven.Cool` needs a later");
    assert_warns(&with("VALUE Cool() { n Oven.t._Bake(); START-START [0, 30] n; }"), "each `Oven._Bake` needs a later");
    assert_eq!(lint(&problem(&with("VALUE Cool() { n Oven.t.Cool(); END-END [0, 30] n; }")), &[]), []);
}

#[test]
fn given_tokens_that_no_transitions_join_in_time_are_named() {
    let with = |start: u32| {
        edited(OVEN, "  g <goal>", &format!("h <fact> Oven.t.Cool() AT [0, {start}] [0, INF] [0, INF]; g <goal>"))
    };
    assert_warns(&with(10), "`f` and `h` clash: no transitions of `Oven` lead from one to the other in time");
    assert_eq!(lint(&problem(&with(15)), &[]), []);
}
