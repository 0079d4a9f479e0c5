//! The interactive page.

use strongline_model::{Plan, Problem};
use strongline_validator::Validation;

use crate::escape::markup;
use crate::wording::title;

/// One self-contained page that shows a plan.
pub fn plan_html(problem: &Problem, plan: &Plan, validation: &Validation) -> String {
    let picture = crate::plan_svg(problem, plan, validation);
    format!("<!doctype html>\n<meta charset=\"utf-8\">\n<title>{}</title>\n{picture}", markup(&title(problem)))
}
