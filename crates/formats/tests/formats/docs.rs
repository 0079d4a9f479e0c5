//! The documents shown in the manual are read as they stand.

use std::fs;

use strongline_formats::{Source, lint, read_durations, read_plan};

use crate::support::{read, repository};

fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = fs::read_to_string(repository(page)).unwrap();
    text.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)).map(str::to_owned).collect()
}

#[test]
fn the_documents_in_the_manual_are_sound() {
    let [oven, lift, plan, durations] = blocks("docs/json.md", "json").try_into().unwrap();
    let [station, tide] = blocks("docs/ddl.md", "ddl").try_into().unwrap();
    for text in [&oven, &lift, &station, &tide] {
        let loaded = read(&**text).unwrap();
        assert_eq!([loaded.warnings, lint(&loaded.problem, &[])].concat(), []);
    }
    let oven = read(oven).unwrap().problem;
    let plan = read_plan(&Source::new("plan", plan), &oven).unwrap().plan;
    assert_eq!(read_durations(&Source::new("durations", durations), &oven, &plan).unwrap().len(), 1);
}
