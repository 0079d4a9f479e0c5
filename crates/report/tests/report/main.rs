//! Tests of the reports. Those of the page drive a headless Chromium, which must be on PATH.

mod agreement;
mod browser;
mod examples;
mod hostile;
mod page;
mod pictures;
mod text;
mod wording;

/// Compares `report` with `snapshots/<name>.snap`. Run with `INSTA_UPDATE=always` to accept a change.
#[track_caller]
fn snapshot(name: &str, report: &str) {
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(name, report);
    });
}
