//! The page and the validator judge outcomes with no code in common, and must agree.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_formats::read_files;
use strongline_model::{Outcome, Plan, Problem};
use strongline_report::{TextOptions, cite_rule, describe_token};
use strongline_smt::Budget;
use strongline_tests::{Profile, generate, random_plan};
use strongline_validator::{
    Flaw, Member, Scenario, SimulationError, Validation, check_full_shape, evaluate_full, simulate,
};

use crate::browser::Browser;
use crate::examples::{Example, early_satellite, edge, overloaded_survey, repository, satellite, survey};

/// Picks each preset and some seeded random outcomes, moves a few durations, and each time reads the times and the
/// verdict off the page.
const TRY_OUTCOMES: &str = "
    let seed = 1;
    Math.random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
    const presets = [...document.querySelectorAll('#presets button'), ...Array(5).fill($('#random'))];
    const moves = [...document.querySelectorAll('[data-grip]')].slice(0, 3).map((grip) => () => {
      $('#token-' + grip.dataset.grip).focus();
      $('#duration-slider').value = Math.floor(Math.random() * 5) * 25;
      $('#duration-slider').dispatchEvent(new Event('input'));
    });
    return [...presets.map((preset) => () => preset.click()), ...moves].map((act) => {
      act();
      const tokens = [...document.querySelectorAll('.token')].sort((a, b) => a.dataset.token - b.dataset.token);
      const times = tokens.map((token) => /from (\\S+) to ([^,]+)/.exec(token.ariaLabel).slice(1));
      return [$('#status').className, $('#faults').textContent, times];
    });";

type Tally = BTreeMap<String, usize>;

fn compare(example: &Example, tally: &mut Tally) {
    let Example { problem, plan, validation } = example;
    let plan = &match validation {
        Validation::Strong(support) => support.complete(plan),
        Validation::Failed(failure) => Plan { uses: Some(failure.uses.clone()), ..plan.clone() }.into(),
    };
    // A failure has a pinned use where it lies in one outcome, and that may be no place for a fixed one.
    if !validation.is_strong() && check_full_shape(problem, plan).is_err() {
        return assert!(example.html().contains("keeps each where it lies"), "{:?}", problem.name);
    }
    let text = example.text(&TextOptions::default().with_width(60));
    assert_eq!(text.starts_with("Strong plan"), validation.is_strong());
    let mut browser = Browser::shared();
    browser.open("report.html", &example.html());
    let shown: Vec<(String, String, Vec<[String; 2]>)> =
        serde_json::from_value(browser.evaluate(TRY_OUTCOMES)).unwrap();
    for (state, faults, times) in shown {
        let mut times = times.iter().map(|[start, end]| (start.parse().unwrap(), end.parse().unwrap()));
        let rows = plan.timelines.iter().map(|row| times.by_ref().take(row.tokens.len()).collect());
        let outcome = Outcome { times: rows.collect() };
        let (kind, expected_state, expected_words) = match evaluate_full(problem, plan, &outcome, &Budget::default()) {
            Ok(None) => ("holds", "holds", String::new()),
            Ok(Some(flaw)) => {
                let (kind, words) = wording(problem, plan, &flaw);
                (kind, "breaks", words)
            }
            Err(SimulationError::NotAnOutcome(cause)) if cause.contains("assumed") => {
                ("excluded", "excluded", String::new())
            }
            Err(error) => panic!("{:?}: {error}", problem.name),
        };
        let agrees = state == expected_state && faults.contains(&expected_words);
        assert!(
            agrees,
            "{:?}: the page says {state} ({faults}), not {kind} ({expected_words})\n{plan:?}\n{outcome:?}",
            problem.name
        );
        *tally.entry(kind.to_owned()).or_default() += 1;
    }
}

/// The kind of a flaw, and words that the page must have among its faults.
fn wording(problem: &Problem, plan: &Plan, flaw: &Flaw) -> (&'static str, String) {
    let token = |id| describe_token(problem, plan, id);
    match flaw {
        Flaw::Transition { token: id, .. } => ("transition", format!("{} may not follow", token(*id))),
        Flaw::Duration { token: id, duration } => ("duration", format!("{} lasts {duration},", token(*id))),
        Flaw::Horizon { end, .. } => ("horizon", format!("ends at {end},")),
        Flaw::Rule { rule, trigger: Some(Member::Token(id)) } => {
            ("synchronization", format!("{} does not hold for {}", cite_rule(problem, *rule), token(*id)))
        }
        Flaw::Rule { rule, .. } => ("fact", format!("{} does not hold", cite_rule(problem, *rule))),
        Flaw::Ties { .. } => ("ties", "does not hold".to_owned()),
        Flaw::Resource { resource, time, .. } => {
            ("resource", format!("At time {time}, the resource {}", problem[*resource].name))
        }
        other => panic!("{other:?}"),
    }
}

/// Of many random plans, the one whose outcomes end in the most ways, preferring those in which the rules decide.
fn telling_plan(problem: &Problem) -> Plan {
    let plans = (0..60).map(|seed| random_plan(problem, seed));
    let interest = |plan: &Plan| {
        let scenarios = [Scenario::Shortest, Scenario::Longest, Scenario::Random { seed: 0, count: 2 }];
        let trials = simulate(problem, plan, &scenarios, &Budget::default()).unwrap_or_default().trials;
        let worths = trials.iter().map(|trial| match trial.flaw {
            Some(Flaw::Ties { .. } | Flaw::Resource { .. }) => 8,
            None => 4,
            Some(Flaw::Rule { trigger: Some(_), .. }) => 3,
            Some(Flaw::Rule { .. }) => 2,
            Some(_) => 1,
        });
        worths.unique().sum::<u32>()
    };
    plans.max_by_key(interest).unwrap()
}

fn cases(set: &str) -> Vec<Problem> {
    let paths =
        std::fs::read_dir(repository().join("tests/cases").join(set)).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.sorted().filter_map(|path| match path.extension()?.to_str()? {
        "json" => Some(vec![path]),
        "ddl" => Some(vec![path.with_extension("pdl"), path]),
        _ => None,
    });
    files.map(|files| read_files(files).unwrap()).collect()
}

#[test]
fn the_page_agrees_with_the_validator() {
    let mut tally = Tally::new();
    let written = [
        satellite(),
        early_satellite(),
        survey(),
        overloaded_survey(),
        edge("assumption-helps", &["Fill Rest:12", "Open Rest:12"]),
        edge("absorbs-uncertainty", &["Bake Cool:17 Rest:30"]),
        edge("absorbs-uncertainty", &["Bake Rest:30"]),
        edge("exclusive-witness", &["Idle:1 Observe:3 Idle:4 Observe:6 Idle:7 Dump Idle:12 Dump"]),
    ];
    written.iter().for_each(|example| compare(example, &mut tally));
    let drawn = Profile::small()
        .cartesian_product(0..3)
        .chain((0..12).map(|seed| (Profile::Pinned, seed)))
        .map(|(profile, seed)| generate(profile, seed));
    for problem in cases("edge").into_iter().chain(cases("ddl")).chain(drawn) {
        let plan = telling_plan(&problem);
        compare(&Example::new(problem, plan), &mut tally);
    }
    let kinds =
        ["duration", "excluded", "fact", "holds", "horizon", "resource", "synchronization", "ties", "transition"];
    assert_eq!(tally.keys().collect_vec(), kinds, "{tally:?}");
}
