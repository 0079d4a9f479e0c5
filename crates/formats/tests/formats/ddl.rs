//! DDL as PLATINUm's users write it.

use strongline_model::{Comparison, Interval, Problem, RelationKind, Subject, Tie, TimelineKind};

use crate::support::{assert_one_error, edited, meaning, messages, problem, read};

pub const STATION: &str = "DOMAIN station {
  TEMPORAL_MODULE t = [0, 100], 50;
  PAR_TYPE EnumerationParameterType band = {x, ka};
  PAR_TYPE NumericParameterType size = [0, 9];
  COMP_TYPE SingletonStateVariable SkyType (Hidden(), Visible(band)) {
    VALUE Hidden() [2, +INF] MEETS { Visible(?b); }
    VALUE Visible(?b) [5, 40] MEETS { Hidden(); }
  }
  COMP_TYPE SingletonStateVariable RadioType (Idle(size), _Send(size, band)) {
    VALUE Idle(?n) [0, +INF] MEETS { _Send(?m, ?b); Idle(?k); ?n < ?m; }
    VALUE _Send(?m, ?b) [3, 4] MEETS { Idle(?m); }
  }
  COMPONENT Sky {FLEXIBLE sky(external)} : SkyType;
  COMPONENT Radio {FLEXIBLE radio(primitive)} : RadioType;
  SYNCHRONIZE Radio.radio {
    VALUE _Send(?m, ?b) { w <?> Sky.sky.Visible(?c); DURING [0, +INF] [0, +INF] w; ?b = ?c; }
  }
}
PROBLEM p (DOMAIN station) {
  late <fact> Sky.sky.Visible(?b2 = ka) AT [60, 60] [70, +INF] [1, +INF];
  early <fact> Sky.sky.Visible(?b1) AT [10, 12] [20, 25] [8, 60];
  cloud <fact> Sky.sky.Hidden() AT [20, 25] [30, 30] [0, +INF];
  g <goal> Radio.radio._Send(?size, ?band);
  ?b1 = x;
}
";

fn station(old: &str, new: &str) -> Problem {
    problem(&edited(STATION, old, new))
}

/// Each observation of the first timeline, as its value, arguments, end and duration.
pub fn observations(problem: &Problem) -> Vec<String> {
    let sky = &problem.timelines[0];
    let seen = sky.observations().unwrap().iter();
    seen.map(|seen| format!("{}{:?} {} {}", sky[seen.value].name, seen.arguments, seen.end, seen.allowed_duration(sky)))
        .collect()
}

#[test]
fn facts_on_an_external_timeline_are_sorted_and_parted_by_gaps() {
    let read = problem(STATION);
    let expected = [
        "(unobserved)[] [10, 12] [0, inf]",
        "Visible[0] [20, 25] [8, 60]",
        "Hidden[] [30, 30] [2, inf]",
        "(unobserved)[] [60, 60] [0, inf]",
        "Visible[1] [70, 100] [5, 40]",
    ];
    assert_eq!(observations(&read), expected);
    let [fact] = &read.facts[..] else { panic!("one fact") };
    assert_eq!((&*fact.name, fact.statement.patterns.len(), fact.statement.constraints.len()), ("problem", 1, 0));
    assert_eq!(read.synchronizations[0].name, "Radio._Send");
}

#[test]
fn a_last_observation_with_no_limit_ends_at_the_horizon() {
    assert_eq!(observations(&station("Visible(?b2 = ka)", "Hidden()"))[4], "Hidden[] [100, 100] [2, inf]");
}

#[test]
fn a_timeline_that_is_only_looked_at_is_observed_unless_tagged_planned() {
    let untagged = edited(STATION, "external", "primitive");
    let loaded = read(&*untagged).unwrap();
    assert_eq!(meaning(&loaded.problem), meaning(&problem(STATION)));
    assert!(messages(&loaded.warnings)[0].contains("`Sky` is read as observed"));
    for planned in [edited(&untagged, "<?>", ""), edited(STATION, "external", "planned")] {
        let read = problem(&planned);
        assert_eq!(read.timelines[0].kind, TimelineKind::Sequential);
        assert_eq!(read.facts[0].statement.patterns[0].tie, Tie::Given);
    }
}

#[test]
fn with_no_facts_external_is_planned_and_uncontrollable_is_an_error() {
    let empty = STATION.split("  late").next().unwrap().to_owned() + "}";
    assert_eq!(problem(&empty).timelines[0].kind, TimelineKind::Sequential);
    let text = edited(&empty, "external", "uncontrollable");
    assert_one_error(&read(&*text).unwrap_err(), &text, "no facts on it", "Sky");
}

#[test]
fn a_constraint_binds_the_successors_that_have_its_variables() {
    let radio = &problem(STATION).timelines[1];
    let comparisons = |value: usize, step: usize| -> Vec<_> {
        radio.values[value].next[step].constraints.iter().map(|each| each.comparison).collect()
    };
    assert_eq!(
        [comparisons(0, 0), comparisons(0, 1), comparisons(1, 0)],
        [vec![Comparison::Less], vec![], vec![Comparison::Equal]]
    );
}

#[test]
fn linear_constraints_mean_what_they_say() {
    for (written, allowed) in
        [("2 * ?size - 3 >= ?size + 4", 7..=9), ("3 > ?size", 0..=2), ("-?size + -1 = ?size * -2 + 3", 4..=4)]
    {
        let read = station("?b1 = x;", &format!("?b1 = x; {written};"));
        let holds = |size: &i64| read.facts[0].statement.constraints[0].holds(|_| *size);
        assert!((0..=9).filter(holds).eq(allowed), "{written}");
    }
}

#[test]
fn the_arguments_of_observations_pass_into_constraints() {
    let read = station("?b1 = x;", "?b1 = ?b2; ?band != ?b1;");
    assert!(observations(&read)[1].starts_with("Visible[1]"));
    let [constraint] = &read.facts[0].statement.constraints[..] else { panic!("one constraint") };
    assert_eq!([0, 1].map(|band| constraint.holds(|_| band)), [true, false]);
    assert_eq!(constraint.terms[0].1.of, Subject::Pattern(0));
}

#[test]
fn an_open_argument_of_an_observation_is_an_error_only_where_it_matters() {
    let open = edited(STATION, "?b1 = x;", "");
    assert_one_error(&read(&*open).unwrap_err(), &open, "a constraint depends on it", "early");
    assert!(messages(&read(edited(&open, "?b = ?c;", "")).unwrap().warnings)[0].contains("is shown as x"));
}

#[test]
fn a_relation_may_name_an_observation() {
    let statement = &station("?b1 = x;", "?b1 = x; cloud BEFORE [0, 5] g;").facts[0].statement;
    let cloud = &statement.patterns[0];
    assert_eq!((&*cloud.name, cloud.tie, &cloud.end), ("cloud", Tie::Ordinary, &Interval::exactly(30)));
    assert_eq!((statement.relations[0].from, statement.relations[0].to), (Subject::Pattern(0), Subject::Pattern(1)));
}

#[test]
fn rules_for_one_value_are_alternatives_across_blocks() {
    let read = station("  SYNCHRONIZE", "SYNCHRONIZE Radio.radio { VALUE _Send(?m, ?b) { ?m = 0; } } SYNCHRONIZE");
    assert_eq!(read.synchronizations.iter().map(|rule| rule.alternatives.len()).collect::<Vec<_>>(), [2]);
    let twice = edited(&crate::support::joined(), "{ ?n <= 6; }", "{ ?n <= 6; } VALUE production(?n) { }");
    assert_eq!(problem(&twice).synchronizations[2].alternatives.len(), 2);
}

#[test]
fn contains_start_is_starts_during_the_other_way_round() {
    let relation = &station("DURING", "CONTAINS-START").synchronizations[0].alternatives[0].relations[0];
    assert_eq!(
        (relation.from, relation.kind, relation.to),
        (Subject::Pattern(0), RelationKind::StartsDuring, Subject::Trigger)
    );
}

#[test]
fn oddities_keep_the_meaning_and_warn_where_they_may_surprise() {
    let oddities = [
        ("{x, ka}", "{x, ka,}", None),
        ("[0, 100]", "[00, +100]", None),
        ("?b = ?c; }", "?b = ?c;; /* } */ };", None),
        ("DURING [0, +INF] [0, +INF]", "during [0, inf] [0,INF]", None),
        ("VALUE _Send(?m, ?b) {", "value <u> _Send(?m, ?b) {", None),
        ("VALUE _Send(?m, ?b) {", "VALUE <c> _Send(?m, ?b) {", Some("the tag `c` has no effect here")),
        ("(DOMAIN station)", "(DOMAIN other)", Some("names the domain `other`")),
        ("Sky.sky.Visible(?c)", "Sky.heaven.Visible(?c)", Some("has no timeline `heaven`")),
        ("Visible(?c);", "Visible(?c) AT [1, 2] [3, 4] [5, 6];", Some("`AT` has no effect")),
        ("{ Idle(?m); }", "{ } VALUE _Send(?m, ?b) [7, 8] MEETS { Idle(?m); }", Some("second VALUE block")),
        ("(Idle(size),", "(Idle(size), Spare(),", Some("`Spare` has no VALUE block")),
        ("  SYNCHRONIZE", "SYNCHRONIZE Sky.sky { VALUE Hidden() { } } SYNCHRONIZE", Some("is dropped")),
        ("cloud <fact>", "cloud <goal>", Some("is read as an observation")),
        ("_Send(?size, ?band)", "_Send(?s, ?s)", Some("is left free")),
        ("radio(primitive)", "radio(functionnal)", Some("the tag `functionnal` has no effect")),
    ];
    for (old, new, warning) in oddities {
        let loaded = read(edited(STATION, old, new)).unwrap();
        assert_eq!(meaning(&loaded.problem), meaning(&problem(STATION)), "{new}");
        let warnings = messages(&loaded.warnings);
        assert_eq!(warnings.len(), usize::from(warning.is_some()), "{new}: {warnings:?}");
        assert!(warning.is_none_or(|warning| warnings[0].contains(warning)), "{new}: {warnings:?}");
    }
}

#[test]
fn a_relation_to_an_observation_puts_no_bound_on_its_length() {
    let read = problem(&edited(STATION, "?b1 = x;", "?b1 = x; g BEFORE [0, +INF] late;"));
    let late = read.facts[0].statement.patterns.iter().find(|pattern| pattern.name == "late").unwrap();
    assert_eq!((&late.start, &late.duration), (&Interval::exactly(60), &Interval::ALL));
}

#[test]
fn a_second_block_of_a_value_keeps_its_tags() {
    let twice = edited(STATION, "VALUE _Send(?m, ?b) [3", "VALUE <u> Idle(?n) [1, 2] MEETS { } VALUE _Send(?m, ?b) [3");
    assert!(problem(&twice).timelines[1].values[0].is_uncontrollable());
}

#[test]
fn a_token_on_an_uncontrollable_timeline_is_an_observation_whatever_its_tags() {
    let sound = edited(STATION, "external", "uncontrollable");
    for (tags, warning) in
        [("<goal>", "as an observation"), ("<fact, goal>", "as an observation"), ("<seen>", "`seen`")]
    {
        let loaded = read(sound.replace("<fact>", tags)).unwrap();
        assert_eq!(meaning(&loaded.problem), meaning(&problem(&sound)));
        assert!(messages(&loaded.warnings)[0].contains(warning), "{tags}");
    }
}

#[test]
fn what_is_easily_mistaken_draws_a_warning() {
    for (old, new, warning) in [
        ("Idle(?k); ?n < ?m;", "Idle(?n-1); ?n < ?m;", "`?n-1` is a new variable"),
        ("?b1 = x;", "?b1 = x; FACT f { p <fact> Sky.sky.Hidden(); }", "demands an observation and is not one"),
    ] {
        let warnings = read(edited(STATION, old, new)).unwrap().warnings;
        assert!(messages(&warnings)[0].contains(warning), "{warnings:?}");
    }
}

#[test]
fn a_unicode_line_separator_ends_a_comment() {
    let commented = edited(STATION, "?b = ?c;", "// one band\u{2028}?b = ?c;");
    assert_eq!(meaning(&problem(&commented)), meaning(&problem(STATION)));
}
