//! Problems, results and durations as JSON.

mod commands;
mod document;
mod dropped;
mod durations;
mod fields;
mod layout;
mod plan;
mod problem;
mod rules;
mod tree;
mod uses;
mod write_problem;
mod write_result;

pub use document::{json_number, problem_schema, result_schema};
pub use durations::read_durations;
pub(crate) use layout::quoted;
pub use plan::{LoadedPlan, read_full_plan, read_plan, read_plan_for};
pub(crate) use problem::read_problem;
pub use write_problem::{write_problem, write_request};
pub use write_result::{write_full_plan, write_json, write_plan_for, write_result};

use crate::reporter::Reporter;
use crate::text::Text;
use crate::{Diagnostic, ReadError, Source};

const PROBLEM_FORMAT: &str = "strongline-problem/1";
const RESULT_FORMAT: &str = "strongline-result/1";
const DURATIONS_FORMAT: &str = "strongline-durations/1";

/// Decodes and parses `source`, and hands its root to `read`.
fn read_document<T>(
    source: &Source,
    read: impl FnOnce(&tree::Node, &mut Reporter) -> Option<T>,
) -> Result<(T, Vec<Diagnostic>), ReadError> {
    let mut reporter = Reporter::default();
    let text = Text::decode(source, &mut reporter);
    let root = text.as_ref().and_then(|text| tree::parse(text, &mut reporter));
    let document = root.and_then(|root| read(&root, &mut reporter));
    reporter.finish(text.as_slice(), document)
}
