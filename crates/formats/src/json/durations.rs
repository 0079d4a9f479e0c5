//! Reads the durations with which to simulate a plan.

use std::collections::BTreeMap;

use strongline_model::{Number, Plan, Problem, TokenId};

use super::problem::check_format;
use super::tree::Node;
use super::{DURATIONS_FORMAT, read_document};
use crate::reporter::Reporter;
use crate::resolve::Catalog;
use crate::{ReadError, Source};

/// Reads durations for tokens of `plan` whose end the environment picks. The file need not list them all.
///
/// A duration outside the bounds of its value is read as it stands: a simulation is the place to try one.
pub fn read_durations(source: &Source, problem: &Problem, plan: &Plan) -> Result<BTreeMap<TokenId, Number>, ReadError> {
    let read = read_document(source, |root, reporter| {
        let fields = root.open_object("a list of durations", &["format", "durations"], reporter)?;
        check_format(&fields, DURATIONS_FORMAT, reporter)?;
        fields.refuse_unknown_keys(reporter);
        let (catalog, mut durations) = (Catalog::of(problem), BTreeMap::new());
        for node in fields.required_list("durations", reporter) {
            if entry(node, &catalog, plan, reporter)
                .is_some_and(|(token, duration)| durations.insert(token, duration).is_some())
            {
                reporter.error(&node.origin, "this token already has a duration").help("keep one of the two");
            }
        }
        Some(durations)
    });
    read.map(|(durations, _)| durations)
}

fn entry(node: &Node, catalog: &Catalog, plan: &Plan, reporter: &mut Reporter) -> Option<(TokenId, Number)> {
    let fields = node.object("a duration", &["timeline", "token", "value", "duration"], reporter)?;
    let token = fields.token(catalog, plan, reporter)?;
    let held = &catalog.problem[token.timeline][plan[token].value].name;
    if let Some(value) = fields.get("value").and_then(|node| node.name(reporter)).filter(|value| value.text != *held) {
        let message = format!("token {} is `{held}`, not `{}`", token.position, value.text);
        reporter.error(&value.origin, message).help("positions count from 0");
    } else if plan[token].commanded_end.is_some() {
        let message = format!("the plan commands the end of this `{held}`, so it takes no duration");
        reporter.error(&node.origin, message).help("positions count from 0");
    }
    let duration = fields.required("duration", reporter)?;
    match duration.number(reporter)? {
        number if number.is_negative() => reporter.fail(&duration.origin, "a duration may not be negative"),
        number => Some((token, number)),
    }
}
