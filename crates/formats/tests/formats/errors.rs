//! One slip gives one error, which names its place and its cause.

use strongline_formats::{ReadOptions, Source, read_files, read_problem};

use crate::ddl::STATION;
use crate::support::{DOMAIN, JSON, PROBLEM, assert_one_error, edited, joined, read};

/// Each slip is the text replaced, its replacement, the cause, and the text that the error points at.
fn check(sound: &str, slips: &[(&str, &str, &str, &str)]) {
    for (old, new, cause, place) in slips {
        let text = edited(sound, old, new);
        assert_one_error(&read(&*text).expect_err(new), &text, cause, place);
    }
}

#[test]
fn json_syntax() {
    check(
        JSON,
        &[
            ("100.5,", "100.5", "expected `,` or `}`", "\"boundary\""),
            ("100.5,", "100.5, \"horizon\": 3,", "the key `horizon` is repeated", "\"horizon\": 3"),
            ("100.5,", "100.5, // hours", "no comments", "//"),
            ("[-5, 20]", "[-5, 20,]", "no comma before `]`", ",]"),
            ("\"inside\"", "'inside'", "straight double quotes", "'"),
            ("\"inside\"", "\"inside", "not closed", "\"inside"),
            ("\"inside\"", "\"in\\side\"", "bad escape", "\"in"),
            ("\"1/3\"", "1/3", "in quotes", "1/3"),
            ("100.5", "Infinity", "not a JSON value", "Infinity"),
            ("100.5", "1.2.3", "expected a number such as", "1.2.3"),
        ],
    );
}

#[test]
fn json_content() {
    check(
        JSON,
        &[
            ("\"horizon\"", "\"horizn\"", "did you mean `horizon`?", "\"horizn\""),
            ("\"horizon\": 100.5,", "", "needs the key `horizon`", "{"),
            ("100.5", "0", "must be positive", "0"),
            ("100.5", "null", "`horizon` may not be `null`", "null"),
            ("problem/1", "problem/2", "expected the format", "\"strongline"),
            ("\"inside\"", "\"ends-by\"", "needs the boundary mode `inside`", "\"Tasks\""),
            ("[2, 4.5]", "[5, 4.5]", "[5, 4.5] is reversed", "[5,"),
            ("[2, 4.5]", "[-2, 4.5]", "lower bound of 0 or more", "\"Move\""),
            ("[2, 4.5]", "4.5", "expected an interval", "4.5"),
            ("\"1/3\", null", "\"1/0\", null", "denominator is zero", "\"1/0\""),
            ("\"1/3\", null", "1, \"inf\"", "written `null`", "\"inf\""),
            ("[\"Hold\"]", "[\"hold\"]", "did you mean `Hold`?", "\"hold\""),
            ("\"height\"]", "\"weight\"]", "did you mean `height`?", "\"weight\""),
            ("\"home\", \"far away\"", "\"home\", \"far away\", \"home\"", "already a symbol", "\"home\"]"),
            ("?s != ?to", "?s != ?too", "did you mean `?to`?", "?too"),
            ("?s != ?to", "?s != ?to // 2", "no division and no comment", "\"?s != ?to //"),
            ("\"?to\"", "\"?to + 1\"", "is not the name of a variable", "\"?to + 1"),
            ("?s != ?to", "?s != ?h", "compares a symbol of `site` with a number", "?h"),
            ("[\"home\"], \"end\"", "[], \"end\"", "takes 1 argument,", "{\"value\""),
            ("[50, 60]", "[90, 95]", "no outcome", "{\"value\""),
            ("\"initial\": 4", "\"initial\": 11", "initial level 11", "\"Fuel\""),
            ("\"capacity\": 5", "\"capacity\": 2.5", "whole number", "2.5"),
            ("\"requirement\"", "\"production\"", "does not fit", "\"draw\""),
            ("[1, 50], \"exclusive\"", "[1, 50], \"given\"", "only a fact", "\"move\""),
            ("\"arguments\": [\"?to\"]}}", "\"exclusive\": true}}", "assumed synchronization", "\"sky\""),
            ("\"ends-during\"", "\"end-during\"", "did you mean `ends-during`?", "\"end-"),
            ("[[-1.5, 2]]", "[-1.5, 2]", "a list of intervals", "-1.5"),
            ("[[-1.5, 2]]", "[[1, 2], [3, 4]]", "at most 1", "{\"from\""),
            ("\"to\": \"job\"", "\"to\": \"self\"", "only a rule has a trigger", "{\"from\""),
            ("\"to\": \"job\"", "\"to\": \"jobs\"", "did you mean `job`?", "\"jobs\""),
        ],
    );
}

#[test]
fn ddl_syntax() {
    check(
        STATION,
        &[
            ("DOMAIN station {", "DOMIAN station {", "did you mean `DOMAIN`?", "DOMIAN"),
            ("COMPONENT Sky", "COMPONNET Sky", "did you mean `COMPONENT`?", "COMPONNET"),
            (": SkyType;", ": SkyType", "a `;` may be missing", "COMPONENT Radio"),
            ("{ Idle(?m); }", "{ Idle(?m); } }", "one too many", "COMPONENT Sky"),
            ("?b = ?c; }\n  }\n}", "?b = ?c; }\n  }", "may lack its `}`", "PROBLEM"),
            ("[5, 40]", "[50, 40]", "reversed", "[50"),
            ("[5, 40]", "[INF, 40]", "interval is empty", "INF"),
            ("[5, 40]", "[5 40]", "expected `,`", "40"),
            ("{ Hidden(); }", "{ Hidden; }", "expected `(`", ";"),
            ("?b1 = x;", "?b1 = x; /* note", "never closed", "/*"),
            ("?b1 = x;", "?b1 = x; #", "U+0023", "#"),
            ("?b1 = x;\n}\n", "?b1 = x;", "cut short", ""),
            ("DURING", "AT-START", "no agreed meaning", "AT-START"),
            ("DURING", "DURNG", "did you mean `DURING`?", "DURNG"),
            ("w <?> Sky.sky.", "w <?> Sky.", "name of the timeline is missing", "Visible"),
            ("w <?> Sky", "Sky", "no label", "Sky"),
            ("sky(external)", "sky(external) FLEXIBLE other()", "just one timeline", "FLEXIBLE other"),
        ],
    );
}

#[test]
fn ddl_content() {
    check(
        STATION,
        &[
            ("TEMPORAL_MODULE t = [0, 100], 50;", "", "no horizon", "station"),
            ("[0, 100]", "[5, 100]", "from 0 to a finite horizon", "[5"),
            (": RadioType", ": Radiotype", "did you mean `RadioType`?", "Radiotype"),
            ("{ Hidden(); }", "{ Hiden(); }", "did you mean `Hidden`?", "Hiden"),
            ("[0, 9]", "[0, +INF]", "the range of a parameter must be finite", "+INF"),
            ("[0, 9]", "[-INF, 9]", "the range of a parameter must be finite", "-INF"),
            ("[5, 40]", "[5m, 40m]", "a number takes no unit", "5m"),
            ("[5, 40]", "[5, 2 hours]", "in one unit", "2 hours"),
            ("[5, 40]", "[5, 1h30m]", "a number takes no unit", "1h"),
            ("[5, 40]", "[5, 4e1]", "`4e1` is neither a number nor a name", "4e1"),
            ("[5, 40]", "[5, INFF]", "did you mean `INF`?", "INFF"),
            ("VALUE _Send(?m, ?b) { w", "VALUE <asumed> _Send(?m, ?b) { w", "did you mean `assumed`?", "asumed"),
            ("VALUE Hidden()", "VALUE <controlable-start> Hidden()", "did you mean `controllable-start`?", "controla"),
            ("VALUE Hidden()", "VALUE <c, u> Hidden()", "contradicts", "u>"),
            ("?b = ?c", "?b = ku", "did you mean `ka`?", "ku"),
            ("?b = ?c", "?b = 1", "expected a symbol of `band`", "1"),
            ("?b = ?c", "?m-1 = 2", "write `?m - 1`", "?m-1"),
            ("Visible(?c)", "Visible(?c, ?d)", "takes 1 argument,", "Visible"),
            ("+INF] w;", "+INF] v;", "`v` is not a token of this rule", "v;"),
            ("g <goal>", "g", "needs exactly one of the tags", "g "),
            ("g <goal>", "g <gaol>", "did you mean `goal`?", "gaol"),
            ("g <goal>", "late <goal>", "`late` is already a token", "late <goal>"),
            ("?b1 = x;", "?b1 = x; ?b1 != x;", "contradict each other", "early"),
            ("[60, 60] [70", "[28, 28] [70", "no outcome", "late"),
        ],
    );
    check(
        &joined(),
        &[
            ("Power.t.REQUIREMENT", "Power.t.REQUIRE", "not a use of a resource", "REQUIRE"),
            ("(5)", "(INF)", "the bounds of a resource must be finite", "INF"),
            ("?amount = 3", "?amount = -3", "may not be negative", "draw"),
            ("{ ?n <= 6; }", "{ more Power.t.REQUIREMENT(1); }", "uses of its own", "more"),
            ("Banned() { }", "Banned() { j Tasks.t.Job(); }", "empty its body", "Banned"),
            ("AT [0, 0] [10", "AT [1, 1] [10", "cannot start where", "o1"),
        ],
    );
}

#[test]
fn a_sign_is_said_to_be_missing_only_where_it_mends_the_text() {
    let slips = [
        ("[5, 40]", "[5 40]", Some("a `,` may be missing before this")),
        ("Sky {FLEXIBLE sky(external)} :", "Sky {FLEXIBLE sky(external)}", Some("a `:` may be missing before this")),
        ("[5, 40]", "[5; 40]", None),
        ("[5, 40]", "[00:05, 00:40]", None),
        ("[5, 40]", "(5, 40)", None),
        ("{ Hidden(); }", "{ Hidden; }", None),
        ("(DOMAIN station)", "FOR station", None),
    ];
    for (old, new, help) in slips {
        let error = read(edited(STATION, old, new)).unwrap_err();
        assert_eq!(error.errors().next().unwrap().help.as_deref(), help, "{error}");
    }
}

#[test]
fn one_pass_reports_several_errors() {
    let lines = |text: String| -> Vec<u32> {
        read(text).unwrap_err().errors().map(|error| error.origin.as_ref().unwrap().line).collect()
    };
    let slipped = |text: &str, slips: [(&str, &str); 3]| {
        slips.iter().fold(text.to_owned(), |text, (old, new)| edited(&text, old, new))
    };
    assert_eq!(lines(slipped(JSON, [("100.5", "-1"), ("[2, 4.5]", "[9, 4.5]"), ("[10, 12]", "true")])), [4, 21, 29]);
    assert_eq!(
        lines(slipped(STATION, [("{x, ka}", "{x ka}"), ("[5, 40]", "[5, 40"), ("g <goal>", "g <goal")])),
        [3, 7, 23]
    );
    assert_eq!(
        lines(slipped(STATION, [("{ Hidden", "{ H"), ("+INF] w", "+INF] v"), ("._Send(?s", ".Send(?s")])),
        [7, 16, 23]
    );
}

#[test]
fn an_error_shows_the_place_the_line_the_cause_and_a_fix() {
    let expected = "\
error: `Hiden` is not a value of `SkyType`
 --> model:7:47
7 | VALUE Visible(?b) [5, 40] MEETS { /* 雲 */ Hiden(); }
  |                                            ^^^^^
  = help: did you mean `Hidden`?";
    assert_eq!(read(edited(STATION, "{ Hidden(); }", "{ /* 雲 */\tHiden(); }")).unwrap_err().to_string(), expected);
}

#[test]
fn control_characters_and_long_lines_do_not_reach_the_terminal() {
    let text = format!("{{{}\"\\u001b[2J\u{9b}\u{202e}\": 1, \"x\": \"{}\"}}", " ".repeat(5000), "y".repeat(5000));
    let shown = read_problem(&[Source::new("a\u{7}.json", text)], &ReadOptions::default()).unwrap_err().to_string();
    assert!(shown.contains(r"`\u{1b}[2J\u{9b}\u{202e}` is not a key"), "{shown}");
    assert!(!shown.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\u{7}']));
    assert!(shown.lines().all(|line| line.len() < 300), "{shown}");
}

#[test]
fn the_wrong_set_of_files_is_named() {
    let sets: [(&[&str], &str); 6] = [
        (&[], "found 0 files"),
        (&[JSON, PROBLEM], "a JSON problem stands alone"),
        (&[DOMAIN], "comes with no problem"),
        (&[PROBLEM], "comes with no domain"),
        (&[DOMAIN, PROBLEM, PROBLEM], "a second problem"),
        (&[DOMAIN, " \n"], "the file is empty"),
    ];
    for (texts, cause) in sets {
        let sources: Vec<_> = texts.iter().map(|text| Source::new("model", *text)).collect();
        let shown = read_problem(&sources, &ReadOptions::default()).unwrap_err().to_string();
        assert!(shown.contains(cause), "{shown}");
    }
    assert!(read_files(["no-such.json"]).unwrap_err().to_string().starts_with("error: cannot read no-such.json: "));
}
