//! The page, operated as a reader would.

use std::sync::MutexGuard;

use itertools::Itertools;
use serde_json::json;

use crate::browser::Browser;
use crate::examples::{Example, early_satellite, edge, factory, misplaced_survey, overloaded_survey, parse, satellite};

const HOLDS: &str = "✓ The plan holds in this outcome";
const BREAKS: &str = "✕ The plan breaks in this outcome";
const EXCLUDED: &str = "⊘ The assumptions exclude this outcome";

fn open(example: &Example) -> MutexGuard<'static, Browser> {
    let html = example.html();
    let mut browser = Browser::shared();
    browser.open("report.html", &html);
    browser
}

#[track_caller]
fn assert_shows(page: &mut Browser, selector: &str, wanted: &str) {
    let shown = page.text(selector);
    assert!(shown.contains(wanted), "{selector} shows {shown:?}, without {wanted:?}");
}

#[test]
fn the_presets_pick_outcomes_and_nothing_is_fetched() {
    let page = &mut *open(&satellite());
    assert_shows(page, "#commands", "35\tCommunicator\tstart\tSend2");
    for (preset, times) in [("#shortest", "30 to 40"), ("#middle", "32.5 to 43"), ("#longest", "35 to 46")] {
        page.click(preset);
        assert_eq!(page.label("#token-3"), format!("Satellite.Visible #4, from {times}"));
        assert_eq!(page.text("#headline"), HOLDS);
    }
    let mut random = (0..8).map(|_| {
        page.click("#random");
        assert_eq!(page.text("#headline"), HOLDS);
        page.label("#token-3")
    });
    assert!(!random.all_equal());
    assert_eq!(page.count("Network.requestWillBeSent"), 1);
}

#[test]
fn hover_and_focus_show_rules_and_witnesses() {
    let page = &mut *open(&satellite());
    page.hover("#token-8");
    assert_shows(page, "#token-name", "Communicator.Send2 #4");
    assert_shows(page, "#token-rules", "✓ Holds: synchronization \"Send2-in-view\"");
    assert_shows(page, "#token-rules", "w Satellite.Visible #4");
    assert_eq!(page.label("[data-witness=w]"), page.label("#token-3"));
    page.click("#token-8");
    page.click("#token-rules .link");
    assert_shows(page, "#token-name", "Satellite.Visible #4");
    assert_shows(page, "#token-rules", "for Communicator.Send2 #4");
}

#[test]
fn a_failed_plan_opens_broken_and_a_drag_mends_the_outcome() {
    let page = &mut *open(&early_satellite());
    assert_shows(page, "#findings", "\"Send2-in-view\" (satellite-p2-h46.json:");
    assert_eq!(page.text("#headline"), BREAKS);
    assert_eq!(page.label(".token.blamed"), "Communicator.Send2 #4, from 34 to 39, at fault");
    page.click("#longest");
    page.drag("[data-grip='0']", -100.0);
    assert_eq!(page.label("#token-0"), "Satellite.Hidden #1, from 0 to 10");
    assert_eq!(page.label("#token-3"), "Satellite.Visible #4, from 33 to 44");
    assert_eq!(page.text("#status"), HOLDS);
    page.click("#example");
    assert_eq!(page.text("#headline"), BREAKS);
}

#[test]
fn a_typed_duration_is_exact_and_checked() {
    let page = &mut *open(&early_satellite());
    page.click("#longest");
    page.click("#token-0");
    for (duration, headline) in [("11.000000000000000000001", BREAKS), ("11", HOLDS), ("34/3", BREAKS)] {
        page.enter("#duration-field", duration);
        assert_eq!(page.text("#headline"), headline, "{duration}");
    }
    for (typed, complaint) in [("13", "give a duration of 10 to 12"), ("1/0", "give a number"), ("", "give a number")] {
        page.enter("#duration-field", typed);
        assert_shows(page, "#duration-note", complaint);
        assert_eq!(page.label("#token-0"), "Satellite.Hidden #1, from 0 to 34/3");
    }
}

#[test]
fn the_keyboard_reaches_everything() {
    let page = &mut *open(&satellite());
    let focus_after = |page: &mut Browser, keys: &[&str]| {
        keys.iter().for_each(|key| page.press(key));
        page.evaluate("return document.activeElement.id")
    };
    assert_eq!(focus_after(page, &["Tab", "Enter"]), "shortest");
    assert_eq!(focus_after(page, &["Tab"; 7]), "token-6");
    assert_eq!(focus_after(page, &["ArrowRight", "ArrowRight", "ArrowUp"]), "token-3");
    assert_eq!(focus_after(page, &["Home", "Shift+ArrowRight", "+"]), "token-0");
    assert_eq!(page.label("#token-0"), "Satellite.Hidden #1, from 0 to 10.2");
    assert_eq!(page.text("#zoom-level"), "2×");
    assert_eq!(focus_after(page, &["Tab", "End", "ArrowLeft"]), "duration-slider");
    assert_eq!(page.label("#token-0"), "Satellite.Hidden #1, from 0 to 11.98");
}

#[test]
fn outcomes_keep_to_the_observed_windows() {
    let page = &mut *open(&edge("observed-window", &["Shut:10 Expose:16 Rest:30"]));
    for (preset, times) in [("#shortest", "4 to 16"), ("#longest", "10 to 24")] {
        page.click(preset);
        assert_eq!(page.label("#token-1"), format!("Sky.Clear #2, from {times}"));
        assert!(page.label("#token-2").ends_with(" to 30"));
    }
    page.drag("[data-grip='0']", -250.0);
    assert_eq!(page.label("#token-2"), "Sky.Cloud #3, from 18 to 30");
    assert_eq!(page.text("#headline"), HOLDS);
}

#[test]
fn an_excluded_outcome_is_shown_as_such() {
    let page = &mut *open(&edge("assumption-helps", &["Fill Rest:12", "Open Rest:12"]));
    assert_eq!(page.text("#headline"), HOLDS);
    page.drag("[data-grip='0']", 150.0);
    assert_eq!(page.text("#headline"), EXCLUDED);
    assert_shows(page, "#faults", "assumption \"linked\"");
    page.click("#example");
    assert_eq!(page.text("#headline"), HOLDS);
}

#[test]
fn an_overdrawn_resource_is_named_with_its_time() {
    let page = &mut *open(&overloaded_survey());
    assert_shows(page, "#faults", "At time 15, the resource Power");
    assert_eq!(page.text(".step.breach"), "4");
    page.click("#shortest");
    assert_eq!(page.text("#headline"), HOLDS);
}

#[test]
fn a_missed_goal_is_named() {
    let page = &mut *open(&misplaced_survey());
    assert_eq!(page.text("#faults"), "The fact \"problem\" (survey.ddl:32:9) does not hold: no witness for core.");
}

#[test]
fn counts_tokens_where_trying_each_tie_would_never_end() {
    let goals = (0..21).map(|goal| json!({"name": format!("goal{goal}"), "tokens": {"g": {"timeline": "T", "value": "A", "exclusive": true}}}));
    let problem = json!({
        "format": "strongline-problem/1", "horizon": 20, "facts": goals.collect_vec(),
        "timelines": [{"name": "T", "values": [{"name": "A", "duration": [1, 1], "next": ["A"]}]}],
    });
    let row = (1..=20).map(|end| format!("A:{end}")).join(" ");
    let page = &mut *open(&Example::written(parse("goals.json", &problem.to_string()), &[&row]));
    assert_eq!(page.text("#headline"), BREAKS);
    assert_shows(page, "#faults", "too few tokens are left for its exclusive patterns");
    assert_eq!(page.text("#rules").matches("✓ Holds").count(), 20);
}

#[test]
fn a_large_plan_opens_legible_and_zooms() {
    let large = factory(19, 9);
    assert!(large.validation.is_strong() && large.plan.timelines.len() == 20 && large.plan.each_token().count() > 500);
    let page = &mut *open(&large);
    assert_eq!(page.text("#headline"), HOLDS);
    let cut = "return [...document.querySelectorAll('.token span')].filter((name) => name.scrollWidth > name.clientWidth).length";
    assert!(page.evaluate(cut).as_u64().unwrap() < 50);
    page.click("#zoom-fit");
    assert_eq!(page.evaluate("return $('#chart').scrollWidth <= $('#chart').clientWidth"), true);
    let (width, ticks) = (page.bounds("#token-2")[2], page.text("#axis"));
    page.click("#zoom-in");
    page.click("#zoom-in");
    assert!((page.bounds("#token-2")[2] / width - 4.0).abs() < 0.05);
    assert_ne!(page.text("#axis"), ticks);
}

#[test]
fn follows_the_readers_theme() {
    let page = &mut *open(&satellite());
    let colours = ["dark", "light"].map(|theme| {
        page.call(
            "Emulation.setEmulatedMedia",
            json!({"features": [{"name": "prefers-color-scheme", "value": theme}]}),
        );
        page.evaluate("return getComputedStyle($('#chart')).backgroundColor")
    });
    assert_eq!(colours, ["rgb(23, 28, 36)", "rgb(255, 255, 255)"]);
}

#[test]
fn a_plan_that_does_not_fit_gets_just_the_reason() {
    let page = &mut *open(&edge("absorbs-uncertainty", &["Bake:3"]));
    assert_shows(page, "body", "Bake has a commanded end");
}
