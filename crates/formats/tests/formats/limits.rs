//! Input past a limit is refused, and the limit is named.

use std::io::repeat;

use itertools::Itertools;
use strongline_formats::{ReadOptions, Source, limits, read_plan, read_problem};

use crate::ddl::STATION;
use crate::support::{JSON, edited, problem, read};

#[track_caller]
fn assert_refused(text: String, cause: &str) {
    let error = read(text).unwrap_err();
    assert!(error.diagnostics[0].message.contains(cause), "{}", error.diagnostics[0]);
}

#[test]
fn an_endless_stream_is_cut_off() {
    let endless = Source::from_reader("endless", repeat(b' ')).unwrap();
    assert!(
        read_problem(&[endless], &ReadOptions::default()).unwrap_err().to_string().contains("size limit of 32 MiB")
    );
}

#[test]
fn depth_overflows_no_stack() {
    assert_refused("[".repeat(1_000_000), "nesting limit of 64");
    assert_refused("{\"a\":".repeat(100_000), "nesting limit of 64");
    for opener in ["{", "(", "[", "<", "-"] {
        assert_refused(edited(STATION, "?b1 = x", &opener.repeat(100_000)), "expected");
    }
}

#[test]
fn numbers_and_names_are_bounded() {
    assert_refused(edited(JSON, "100.5", "1e999999999"), "an exponent may be at most 400");
    assert_refused(edited(STATION, "100", &"9".repeat(100_000)), "at most 4000 digits");
    assert_refused(edited(STATION, "[0, 9]", "[0, 9223372036854775808]"), "fits in 64 bits");
    assert_refused(edited(STATION, "?b1 = x", "9223372036854775807 * ?size + ?size = 0"), "fits in 64 bits");
    let named = |length| JSON.replace("Arm\"", &format!("{}\"", "é".repeat(length)));
    assert!(read(named(limits::NAME_LENGTH)).is_ok());
    assert_refused(named(limits::NAME_LENGTH + 1), "limit of 500 characters");
}

#[test]
fn counts_are_bounded() {
    assert_refused(format!("[{}0]", "[],".repeat(limits::FILE_ITEMS)), "limit of 4000000 values");
    assert_refused(";".repeat(limits::FILE_ITEMS + 2), "limit of 4000000 words");
    let observed = |each: &str| edited(JSON, "\"observed\": [", &format!("\"observed\": [{each}"));
    let token = r#"{"value":"Clear","arguments":["home"]},"#.repeat(limits::TOKENS);
    assert_refused(observed(&token), "limit of 200000 tokens");
    let fraction = |n| format!(r#"{{"value":"Clear","arguments":["home"],"duration":["1/{n}",2]}},"#);
    assert_refused(observed(&(1..2000).map(fraction).join("")), "common denominator");
    let plan = format!(r#"{{"timelines": [{{"name": "Arm", "tokens": [{}{{}}]}}]}}"#, "{},".repeat(limits::TOKENS));
    assert!(
        read_plan(&Source::new("plan", plan), &problem(JSON))
            .unwrap_err()
            .to_string()
            .contains("limit of 200000 tokens")
    );
}

#[test]
fn a_small_file_cannot_multiply_into_a_huge_model() {
    let many = |item: &dyn Fn(usize) -> String| (0..1100).map(item).join(" ");
    let header = many(&|n| format!("V{n}(),"));
    let blocks = many(&|n| format!("VALUE V{n}() [1, 1]"));
    let components = many(&|n| format!("COMPONENT C{n} {{FLEXIBLE t()}} : Big;"));
    let copies = format!("COMP_TYPE SingletonStateVariable Big ({header}) {{ {blocks} }} {components} COMPONENT Sky");
    let crossed = many(&|n| format!("Idle(?k); ?k != {n};"));
    for text in [edited(STATION, "COMPONENT Sky", &copies), edited(STATION, "Idle(?k);", &crossed)] {
        let error = read(text).unwrap_err();
        assert!(error.errors().exactly_one().is_ok_and(|only| only.message.contains("limit of 1000000")), "{error}");
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let error = read(edited(JSON, "[\"Hold\"]", &format!("[{}\"Hold\"]", "\"Nowhere\", ".repeat(10_000)))).unwrap_err();
    assert_eq!(error.errors().count(), limits::ERRORS);
    assert_eq!(error.diagnostics.last().unwrap().message, "only the first 30 errors are shown");
}
