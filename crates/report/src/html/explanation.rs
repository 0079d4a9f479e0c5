//! The page that says why there is no plan. It has no script.

use strongline_analysis::Explanation;
use strongline_model::Problem;

use super::STYLES;
use crate::TextOptions;
use crate::escape::markup;
use crate::text::explanation_sections;
use crate::wording::{describe_proof, no_plan, title};

/// [`explanation_text_with`](crate::explanation_text_with), as one self-contained page.
pub fn explanation_html(problem: &Problem, explanation: &Explanation, warnings: &[String]) -> String {
    let sections = explanation_sections(problem, explanation, warnings, &TextOptions::default().with_rows(usize::MAX));
    let sections = sections.iter().map(|(heading, body)| {
        let lines: String = body.lines().map(|line| markup(line) + "\n").collect();
        format!("<section class=\"why\">\n<h2>{heading}</h2>\n<pre>{lines}</pre>\n</section>\n")
    });
    format!(
        include_str!("../../page/frame.html"),
        title = markup(&title(problem)),
        style = STYLES.concat(),
        state = "broken",
        mark = "✕",
        lead = "No plan",
        detail = markup(&no_plan(problem)),
        findings =
            describe_proof(&explanation.proof).map(|sentence| format!("<li>{}</li>", markup(&sentence))).concat(),
        body = sections.collect::<String>(),
    )
}
