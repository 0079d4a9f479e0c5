//! Either format can say all that the model can.

use strongline_formats::{read_files, write_problem};
use strongline_model::{Argument, Comparison, Constraint, Domain, Subject};

use crate::support::{JSON, assert_round_trips, meaning, problem, repository, round_trips, sample_problems};

#[test]
fn every_sample_keeps_its_meaning() {
    sample_problems().iter().for_each(assert_round_trips);
}

#[test]
fn each_example_means_the_same_in_both_formats() {
    for name in ["satellite", "rover", "drone"] {
        let [json, ddl, pdl] =
            ["json", "ddl", "pdl"].map(|extension| repository(&format!("examples/{name}.{extension}")));
        assert_eq!(meaning(&read_files([json]).unwrap()), meaning(&read_files([ddl, pdl]).unwrap()), "{name}");
    }
}

#[test]
fn any_name_survives() {
    for name in [
        "VALUE",
        "FACT",
        "AT",
        "INF",
        "MEETS",
        "7",
        "?x",
        "a.b",
        "a-b",
        "\"\\",
        "//",
        "\u{1b}[2J\n",
        "衛星",
        " ",
        "seen1",
    ] {
        let mut original = problem(JSON);
        original.parameter_types[0].name = name.into();
        original.parameter_types[0].domain = Domain::Enumeration(vec![name.into(), "other".into()]);
        original.timelines[0].name = name.into();
        original.timelines[0].values[1].name = name.into();
        original.synchronizations[0].name = name.into();
        original.synchronizations[0].alternatives[0].patterns[0].name = name.into();
        original.facts[0].statement.patterns[0].name = name.into();
        original.facts[1].name = name.into();
        assert_round_trips(&original);
        assert!(!write_problem(&original).contains('\u{1b}'));
    }
}

#[test]
fn arithmetic_on_symbols_and_extreme_numbers_survives() {
    let [site, height] = [0, 1].map(|position| Argument { of: Subject::Pattern(0), position });
    let mut original = problem(JSON);
    let sums = [
        vec![],
        vec![(1, site)],
        vec![(-1, site)],
        vec![(1, site), (-1, height)],
        vec![(i64::MIN, height), (i64::MAX, site)],
    ];
    for terms in sums {
        for (comparison, constant) in [(Comparison::Equal, 0), (Comparison::NotEqual, 7), (Comparison::Less, i64::MIN)]
        {
            original.facts[0].statement.constraints.push(Constraint { terms: terms.clone(), comparison, constant });
        }
    }
    assert_round_trips(&original);
}

#[test]
fn an_equality_on_a_free_amount_does_not_become_a_stated_amount() {
    let mut original = problem(JSON);
    original.synchronizations[0].alternatives[0].constraints.last_mut().unwrap().comparison = Comparison::Equal;
    for copy in round_trips(&original) {
        let statement = &copy.synchronizations[0].alternatives[0];
        assert_eq!(statement.patterns[2].amount, None);
        let allows = |amount| {
            statement
                .constraints
                .iter()
                .all(|each| each.holds(|argument| if argument.of == Subject::Pattern(2) { amount } else { 1 }))
        };
        assert_eq!([3, 4, 5].map(allows), [false, true, false]);
    }
}
