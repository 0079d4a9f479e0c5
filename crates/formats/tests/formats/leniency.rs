//! What other tools read, and has a plain meaning, is read.

use strongline_formats::{ReadOptions, Severity, Source, lint, read_problem_or_domain};

use crate::ddl::{STATION, observations};
use crate::support::{assert_one_error, edited, meaning, messages, problem, read};

#[test]
fn a_harmless_slip_gets_one_warning_and_changes_nothing() {
    let doubled = |line: &'static str| (line, format!("{line} {line}"), "repeated, and is read once");
    let before_components = |text: &str, warning| ("COMPONENT Sky", format!("{text} COMPONENT Sky"), warning);
    let slips = [
        doubled("COMPONENT Sky {FLEXIBLE sky(external)} : SkyType;"),
        doubled("TEMPORAL_MODULE t = [0, 100], 50;"),
        doubled("PAR_TYPE NumericParameterType size = [0, 9];"),
        before_components("COMP_TYPE RenewableResource R (1) COMP_TYPE RenewableResource R(1)", "repeated"),
        before_components(
            "COMP_TYPE SingletonStateVariable Draft (A()) { VALUE A() [1, 2] MEETS { B(); } }",
            "`B` is not a value of `Draft` (no component needs the type `Draft`)",
        ),
        before_components("COMP_TYPE SingletonStateVariable Draft (A(no)) { VALUE A(?x) [1, 2] }", "`no` is not"),
        before_components("PAR_TYPE NumericParameterType spare = [9, 0];", "no component needs the type `spare`"),
        before_components("PAR_TYPE EnumerationParameterType spare = {};", "no component needs the type `spare`"),
        ("{x, ka}", "{x, ka, x}".to_owned(), "`x` is listed twice"),
        ("?n < ?m;", "?n < ?m; ?n = ?door;".to_owned(), "so it is skipped"),
        ("?n < ?m;", "?n < ?m; ?k < ?m;".to_owned(), "so it is skipped"),
        (" (DOMAIN station)", String::new(), "names no domain, and is read with `station`"),
        ("{FLEXIBLE radio(primitive)}", "{}".to_owned(), "declares no timeline"),
        ("VALUE Idle", "VALUE <resting> Idle".to_owned(), "the tag `resting` has no effect"),
        ("w <?>", "w <?, window>".to_owned(), "the tag `window` has no effect"),
        ("g <goal>", "g <goal, urgent>".to_owned(), "the tag `urgent` has no effect"),
    ];
    for (old, new, warning) in slips {
        let loaded = read(edited(STATION, old, &new)).unwrap();
        assert!(matches!(messages(&loaded.warnings)[..], [only] if only.contains(warning)), "{:?}", loaded.warnings);
        assert_eq!(loaded.warnings[0].severity, Severity::Warning);
        assert_eq!(meaning(&loaded.problem), meaning(&problem(STATION)), "{new}");
    }
}

#[test]
fn two_declarations_that_differ_are_still_an_error() {
    let text = edited(STATION, "COMPONENT Radio", "COMPONENT Sky {FLEXIBLE sky(primitive)} : SkyType; COMPONENT Radio");
    assert_one_error(&read(&*text).unwrap_err(), &text, "`Sky` is already", "Sky {FLEXIBLE sky(prim");
}

#[test]
fn a_duration_up_to_the_horizon_has_no_bound() {
    let last = |value: &str, own: &str| {
        let text = edited(&edited(STATION, "[5, 40]", value), "[70, +INF] [1, +INF]", &format!("[70, +INF] {own}"));
        observations(&problem(&text)).pop().unwrap()
    };
    for (value, own) in
        [("[5, +INF]", "[1, +INF]"), ("[5, 100]", "[1, +INF]"), ("[5, 500]", "[0, 100]"), ("[5, 40]", "[5, 100]")]
    {
        assert_eq!(last(value, own), "Visible[1] [100, 100] [5, inf]");
    }
    assert_eq!(last("[5, 40]", "[1, 100]"), "Visible[1] [70, 100] [5, 40]");
    assert_eq!(last("[5, 99]", "[1, +INF]"), "Visible[1] [70, 100] [5, 99]");
    assert_eq!(last("[5, 40]", "[1, 99]"), "Visible[1] [70, 100] [1, 99]");
}

#[test]
fn a_last_observation_that_may_end_at_any_time_gets_a_warning() {
    let only = STATION.lines().filter(|line| !["early", "cloud", "?b1"].iter().any(|label| line.contains(label)));
    let text = edited(&only.collect::<String>(), "[60, 60] [70, +INF] [1, +INF]", "[0, 0] [1, 100] [2, 100]");
    assert!(messages(&read(text).unwrap().warnings)[0].contains("may end at any time in [1, 100]"));
}

#[test]
fn a_domain_is_checked_alone() {
    let alone = |text: &str| read_problem_or_domain(&[Source::new("model", text)], &ReadOptions::default());
    let domain = edited(STATION.split("PROBLEM").next().unwrap(), "Hidden() [2", "<u> Hidden() [2");
    for tag in ["external", "uncontrollable", "primitive"] {
        let loaded = alone(&edited(&domain, "external", tag)).unwrap();
        assert_eq!(messages(&loaded.warnings), ["this domain comes with no problem, so it is checked alone"]);
        assert_eq!(lint(&loaded.problem, &[]), []);
    }
    let text = edited(&domain, "{ Hidden(); }", "{ Hiden(); }");
    assert_one_error(&alone(&text).unwrap_err(), &text, "did you mean `Hidden`?", "Hiden");
}
