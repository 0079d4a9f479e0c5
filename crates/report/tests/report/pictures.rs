//! The pictures in SVG.

use itertools::Itertools;
use strongline_report::cactus_plot;

use crate::browser::Browser;
use crate::examples::{
    Example, PACKETS, PASSES, early_satellite, factory, load, overloaded_survey, repository, satellite, survey,
};
use crate::snapshot;

/// The shapes alone, so that a change of colour does not touch every snapshot.
fn shapes(svg: &str) -> &str {
    svg.split_once("</defs>\n").unwrap().1
}

fn runs() -> Vec<(String, Vec<f64>)> {
    let series = |label: &str, count, first: f64, growth: f64| {
        (label.to_owned(), (0..count).rev().map(|rank| first * growth.powi(rank)).collect())
    };
    vec![series("auto on z3", 9, 0.004, 1.7), series("monolithic on yices", 5, 0.05, 5.0), series("none", 0, 1.0, 1.0)]
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let example = Example::written(load("examples/satellite.json"), &[PASSES, PACKETS]);
    assert!(example.validation.is_strong());
    let path = repository().join("docs/satellite.svg");
    if std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
        std::fs::write(&path, example.svg()).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == example.svg(), "run this test with INSTA_UPDATE=always");
}

#[test]
fn draws_resources_and_failures() {
    snapshot("survey_svg", shapes(&survey().svg()));
    snapshot("broken_resource_svg", shapes(&overloaded_survey().svg()));
}

#[test]
fn draws_a_cactus_plot() {
    snapshot("cactus", shapes(&cactus_plot(&runs())));
}

#[test]
fn a_cactus_plot_takes_any_times() {
    let odd = cactus_plot(&[("odd".to_owned(), vec![0.0, -1.0, f64::NAN, f64::INFINITY, f64::MAX])]);
    assert!(odd.contains("odd (2)"));
    for plot in [odd, cactus_plot(&[]), cactus_plot(&[("one".to_owned(), vec![1.0])])] {
        assert!(!shapes(&plot).contains("NaN") && !shapes(&plot).contains("inf"), "{plot}");
    }
}

#[test]
fn no_text_overlaps_other_text_or_leaves_the_picture() {
    let large = factory(19, 9);
    let examples = [satellite(), early_satellite(), survey(), overloaded_survey(), large];
    let mut browser = Browser::shared();
    for picture in examples.iter().map(Example::svg).chain([cactus_plot(&runs())]).collect_vec() {
        browser.open("picture.svg", &picture);
        let clashes = browser.evaluate(
            "const whole = document.documentElement.getBoundingClientRect();
             const boxes = [...document.querySelectorAll('text')].map((text) => [text.textContent, text.getBoundingClientRect()]);
             const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 3 && b.top < a.bottom - 3;
             const clashes = ([, a]) => a.left < 0 || a.right > whole.right || boxes.some(([, b]) => a !== b && meet(a, b));
             return boxes.length > 10 && boxes.filter(clashes).map(([text]) => text);",
        );
        assert_eq!(clashes, serde_json::json!([]));
    }
}
