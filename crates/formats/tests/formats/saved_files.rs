//! Files as people save them mean the same as the clean ones.

use encoding_rs::{EUC_KR, GBK, MACINTOSH, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253};
use strongline_formats::{Format, ReadOptions, Source, read_problem};

use crate::support::{DOMAIN, JSON, PROBLEM, edited, joined, meaning, messages, problem, read};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings_line_ends_and_spaces_change_nothing() {
    for clean in [JSON.to_owned(), joined()] {
        let (marked, unbreakable) = (format!("\u{feff}{clean}"), clean.replace("  ", "\u{a0}"));
        let variants = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&clean, u16::to_le_bytes),
            utf16(&clean, u16::to_be_bytes),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            clean.replace("  ", "\t").into_bytes(),
            format!("{clean}\u{1a}").into_bytes(),
            WINDOWS_1252.encode(&clean).0.into_owned(),
            MACINTOSH.encode(&clean).0.into_owned(),
            WINDOWS_1252.encode(&unbreakable).0.into_owned(),
            MACINTOSH.encode(&unbreakable).0.into_owned(),
            unbreakable.into_bytes(),
        ];
        for (index, variant) in variants.into_iter().enumerate() {
            let read = read(variant).unwrap_or_else(|error| panic!("variant {index}: {error}")).problem;
            assert_eq!(meaning(&read), meaning(&problem(&clean)), "variant {index}");
            assert_eq!(
                read.facts[1].origin.as_ref().unwrap().line,
                problem(&clean).facts[1].origin.as_ref().unwrap().line
            );
        }
    }
}

#[test]
fn a_guessed_code_page_is_said() {
    let loaded = read([joined().as_bytes(), b"\n\xca"].concat()).unwrap();
    assert_eq!(messages(&loaded.warnings), ["this is not UTF-8, and is read in the code page macintosh"]);
    assert_eq!(loaded.problem.timelines[1].name, "Sky über");
}

#[test]
fn a_comment_ends_at_a_carriage_return() {
    assert_eq!(meaning(&problem(&format!("// note\r{}", joined()))), meaning(&problem(JSON)));
}

#[test]
fn names_may_be_in_any_script() {
    for name in ["Рука", "腕", "भुजा", "ذراع", "Bra\u{301}s"] {
        assert_eq!(problem(&joined().replace("Arm", name)).timelines[0].name, name);
    }
}

#[test]
fn keywords_may_be_in_another_case() {
    let keywords = [
        "DOMAIN",
        "PROBLEM",
        "TEMPORAL_MODULE",
        "COMP_TYPE",
        "VALUE",
        "MEETS",
        "FLEXIBLE",
        "AT",
        "INF",
        "DURING",
        "CONSUMPTION",
    ];
    let lower = keywords.iter().fold(joined(), |text, keyword| text.replace(keyword, &keyword.to_lowercase()));
    assert_eq!(meaning(&problem(&edited(&lower, "<fact>", "<FACT>"))), meaning(&problem(JSON)));
    let upper = edited(&edited(JSON, "\"ends-during\"", "\"ENDS_DURING\""), "\"inside\"", "\"Inside\"");
    assert_eq!(meaning(&problem(&upper)), meaning(&problem(JSON)));
}

#[test]
fn the_content_tells_the_format_and_the_order() {
    let read = |files: &[(&str, &str)]| {
        let sources: Vec<_> = files.iter().map(|(name, text)| Source::new(name, *text)).collect();
        let loaded = read_problem(&sources, &ReadOptions::default()).unwrap();
        assert_eq!(meaning(&loaded.problem), meaning(&problem(JSON)));
        loaded.format
    };
    assert_eq!(read(&[("P.PDL", PROBLEM), ("D.DDL", DOMAIN)]), Format::Ddl);
    assert_eq!(read(&[("joined.json", &format!("{PROBLEM}\u{feff}{DOMAIN}"))]), Format::Ddl);
    assert_eq!(read(&[("misnamed.ddl", JSON)]), Format::Json);
}

#[test]
fn what_is_not_text_is_named() {
    let files: [(&[u8], &str); 4] = [
        (b"", "empty"),
        (b"PK\x03\x04\0\0", "not text"),
        (b"\xff\xfe{\0\"", "cut short"),
        (b"\xff\xfe\0\0{\0\0\0", "UTF-32"),
    ];
    for (bytes, cause) in files {
        assert!(read(bytes).unwrap_err().to_string().contains(cause), "{cause}");
    }
}

#[test]
fn the_code_pages_of_other_scripts_are_detected() {
    let names = [
        (WINDOWS_1251, "Манипулятор"),
        (WINDOWS_1253, "Βραχίονας"),
        (SHIFT_JIS, "ロボットの腕"),
        (GBK, "空间机械手臂"),
        (EUC_KR, "로봇의손목"),
    ];
    for (code_page, name) in names {
        let text = joined().replace('ü', "u").replace("Arm", name);
        assert_eq!(read(code_page.encode(&text).0).unwrap().problem.timelines[0].name, name);
    }
}

#[test]
fn a_whole_number_may_be_a_string() {
    let text = edited(&edited(JSON, "-2]", "\"-2\"]"), "\"amount\": 3", "\"amount\": \"3\"");
    assert_eq!(meaning(&problem(&text)), meaning(&problem(JSON)));
}
