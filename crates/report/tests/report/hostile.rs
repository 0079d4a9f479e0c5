//! Names that try to be more than text.

use strongline_model::{Domain, Limit, Problem, Verdict};
use strongline_report::{TextOptions, cactus_plot, commands_csv, printable, verdict_text};

use crate::browser::Browser;
use crate::examples::{Example, early_satellite, overloaded_survey, survey};

const NAME: &str = "=1+1,\"x\";@y</script></style></title></noscript><img id=intruder src=x>]]><!--{title}&amp;'\
                    \x1b[2J\r\n\0\u{9b}\u{202e}\u{2067}\u{ffff}";

fn renamed(Example { mut problem, plan, .. }: Example) -> Example {
    let Problem { name, parameter_types, timelines, resources, synchronizations, facts, .. } = &mut problem;
    let mut names = vec![name.insert(String::new())];
    let mut statements = Vec::new();
    for kind in parameter_types {
        if let Domain::Enumeration(symbols) = &mut kind.domain {
            names.extend(symbols);
        }
    }
    for timeline in timelines {
        names.push(&mut timeline.name);
        names.extend(timeline.values.iter_mut().map(|value| &mut value.name));
    }
    for resource in resources {
        names.push(&mut resource.name);
        resource.origin.iter_mut().for_each(|origin| origin.file = NAME.into());
    }
    for rule in synchronizations {
        names.push(&mut rule.name);
        statements.extend(&mut rule.alternatives);
        rule.origin.iter_mut().for_each(|origin| origin.file = NAME.into());
    }
    for fact in facts {
        names.push(&mut fact.name);
        statements.push(&mut fact.statement);
    }
    names.extend(statements.into_iter().flat_map(|statement| &mut statement.patterns).map(|pattern| &mut pattern.name));
    names.into_iter().for_each(|name| name.insert_str(0, NAME));
    Example::new(problem, plan)
}

fn examples() -> [Example; 3] {
    [survey(), overloaded_survey(), early_satellite()].map(renamed)
}

#[track_caller]
fn assert_inert(report: &str) {
    assert!(!report.contains(['\x1b', '\r', '\0', '\u{9b}', '\u{202e}', '\u{2067}', '\u{ffff}']), "{report}");
    assert!(report.contains(r"\u{1b}[2J\u{d}\u{a}\u{0}\u{9b}\u{202e}"), "{report}");
}

#[test]
fn a_terminal_gets_no_control_characters() {
    let options = TextOptions::default();
    for example in examples() {
        assert_inert(&example.text(&options));
        let limit = Limit::Tokens { timeline: NAME.to_owned(), limit: 1 };
        assert_inert(&verdict_text(&example.problem, &Verdict::Unknown(limit), None, &options));
    }
}

#[test]
fn a_spreadsheet_gets_no_formula() {
    let Example { problem, plan, .. } = renamed(survey());
    let csv = commands_csv(&problem, &plan);
    assert_inert(&csv);
    assert_eq!(csv.lines().count(), plan.commands(&problem).len() + 1);
    for line in csv.lines() {
        let unquoted: String = line.split('"').step_by(2).collect();
        assert_eq!(unquoted.split(',').count(), 5, "{line}");
        assert!(!line.split([',', ';']).any(|cell| cell.trim_start_matches('"').starts_with(['=', '@'])), "{line}");
    }
}

#[test]
fn a_browser_shows_names_as_text() {
    let examples = examples();
    let intruders = "return document.querySelectorAll('#intruder, parsererror').length";
    let mut browser = Browser::shared();
    for example in &examples {
        assert_inert(&example.html());
        browser.open("report.html", &example.html());
        assert_eq!(browser.evaluate(intruders), 0);
        assert_eq!(browser.text("h1"), printable(NAME));
        assert!(browser.text("#token-name").starts_with(&printable(NAME)));
    }
    for picture in examples.iter().map(Example::svg).chain([cactus_plot(&[(NAME.to_owned(), vec![1.0])])]) {
        browser.open("picture.svg", &picture);
        assert_eq!(browser.evaluate(intruders), 0);
        assert!(browser.evaluate("return $('svg').textContent").as_str().unwrap().contains(r#"=1+1,"x";@y</script>"#));
    }
}
