//! `strongline explain`, for a problem with optional goals.

use strongline::analysis::{Optimum, Tradeoffs};
use strongline::formats::write_plan_for;
use strongline::report::{TextOptions, tradeoffs_text};
use strongline::{Planner, Request};

use super::Format;
use crate::documents;
use crate::ending::{Exit, Failure, Reply};
use crate::supervision::Context;

/// Why the best plan drops what it does. `None` if there is no plan, whatever is dropped.
pub(super) fn explain(
    request: &Request,
    planner: &Planner,
    format: Format,
    text: &TextOptions,
    context: &Context,
) -> Result<Option<Reply>, Failure> {
    let keep = |so_far: &Tradeoffs| {
        let (mut so_far, text) = (so_far.clone(), text.clone());
        context.if_stopped(move |limit| {
            so_far.selection = so_far.selection.stopped_by(limit);
            reply(&so_far, format, &text)
        });
    };
    let tradeoffs = planner.explain_drops_observed(request, keep)?;
    match &tradeoffs.selection.optimum {
        Optimum::Plan(_) => Ok(Some(reply(&tradeoffs, format, text))),
        Optimum::NoPlan => Ok(None),
        Optimum::Unknown { limit, .. } => Err(limit.clone().into()),
    }
}

fn reply(tradeoffs: &Tradeoffs, format: Format, text: &TextOptions) -> Reply {
    let selection = &tradeoffs.selection;
    match (format, selection.full_plan()) {
        (Format::Json, Some(plan)) => {
            let sections = [("optimum", documents::reward(selection)), ("tradeoffs", documents::tradeoffs(tradeoffs))];
            Reply::success(write_plan_for(&selection.kept, &plan, &sections))
        }
        (Format::Text, _) => Reply::success(tradeoffs_text(tradeoffs, text)),
        _ => Reply::remark(Exit::Success, tradeoffs_text(tradeoffs, &TextOptions::default())),
    }
}
