//! Text, CSV, SVG and HTML reports for Strongline.
//!
//! Every function here is pure: it turns a problem, a plan and what the validator found into a string. The three must
//! belong together, and a plan that comes with no validation must fit its problem.
//!
//! Names from a model stay plain text in every format. `docs/reports.md` shows how to read the reports.

mod csv;
mod escape;
mod html;
mod scene;
mod svg;
mod text;
mod wording;

pub use csv::commands_csv;
pub use escape::{csv_field, printable};
pub use html::{explanation_html, full_plan_html, plan_html, plan_html_for};
pub use svg::{cactus_plot, plan_svg, plan_svg_for};
pub use text::{
    TextOptions, dropped_text, explanation_text, explanation_text_with, margin_text, optimum_text, proof_text,
    selection_text, simulation_text, statistics_text, tradeoffs_text, validation_text, verdict_text,
};
pub use wording::{
    cite_rule, describe_constraint, describe_finding, describe_flaw, describe_member, describe_pattern, describe_proof,
    describe_relation, describe_rule, describe_rule_in_lines, describe_statement, describe_timed_use, describe_token,
    describe_use, describe_what_matters,
};
