//! The interactive page. Its markup, styles and scripts are in `page/`.

mod data;
mod explanation;
mod rules;

use itertools::Itertools;
use strongline_model::timing::Timings;
use strongline_model::{FullPlan, Plan, Problem, Request, Span, Use};
use strongline_validator::{Flaw, Validation};

pub use explanation::explanation_html;

use self::data::Members;
use crate::escape::markup;
use crate::scene::Scene;
use crate::svg::plan_svg;
use crate::wording::{
    cite_rule, describe_rule_in_lines, dropped_goals, findings, label, root_flaw, side_name, standing, title,
};

const STYLES: [&str; 3] =
    [include_str!("../../page/theme.css"), include_str!("../../page/layout.css"), include_str!("../../page/chart.css")];

/// Each after those whose constants it reads as it loads.
const MODULES: [&str; 15] = [
    include_str!("../../page/rational.js"),
    include_str!("../../page/outcome.js"),
    include_str!("../../page/matching.js"),
    include_str!("../../page/ties.js"),
    include_str!("../../page/firings.js"),
    include_str!("../../page/levels.js"),
    include_str!("../../page/evaluation.js"),
    include_str!("../../page/dom.js"),
    include_str!("../../page/chart.js"),
    include_str!("../../page/zoom.js"),
    include_str!("../../page/inspector.js"),
    include_str!("../../page/status.js"),
    include_str!("../../page/explorer.js"),
    include_str!("../../page/controls.js"),
    include_str!("../../page/main.js"),
];

/// One self-contained page on which the reader picks outcomes, and sees the plan hold or break in each.
///
/// The page evaluates the plan itself, in exact arithmetic, and fetches nothing. For a plan that is not strong, it
/// opens on the outcome that breaks it.
pub fn plan_html(problem: &Problem, plan: &Plan, validation: &Validation) -> String {
    full_plan_html(problem, &plan.clone().into(), validation)
}

/// [`plan_html`], for a plan with any kind of use.
pub fn full_plan_html(problem: &Problem, plan: &FullPlan, validation: &Validation) -> String {
    page(problem, plan, validation, None)
}

/// [`full_plan_html`], for a plan of a request [without](Request::without) some goals. The page lists them.
pub fn plan_html_for(kept: &Request, plan: &FullPlan, validation: &Validation) -> String {
    page(kept.problem(), plan, validation, dropped_goals(kept))
}

fn page(problem: &Problem, plan: &FullPlan, validation: &Validation, dropped: Option<String>) -> String {
    let (lead, detail) = standing(problem, plan, validation);
    let (mark, state) = if validation.is_strong() { ("✓", "holds") } else { ("✕", "broken") };
    let mut findings = findings(problem, plan, validation);
    if validation.failure().is_some_and(|failure| matches!(root_flaw(&failure.flaw), Flaw::Ties { .. })) {
        findings
            .push("This page ties tokens afresh in each outcome, so it may show the plan holding in each.".to_owned());
    }
    if plan.timed_uses().is_none() && validation.failure().is_some_and(|failure| may_be_pinned(problem, &failure.uses))
    {
        findings.push(
            "The plan lists no uses, so this page keeps each where it lies in the first outcome shown.".to_owned(),
        );
    }
    format!(
        include_str!("../../page/frame.html"),
        title = markup(&title(problem)),
        style = STYLES.concat(),
        state = state,
        mark = mark,
        lead = lead,
        detail = markup(&detail),
        findings = dropped.iter().chain(&findings).map(|finding| format!("<li>{}</li>", markup(finding))).join(""),
        body = Scene::validated(problem, plan, plan.timed_uses(), validation)
            .map(|scene| body(&scene, validation))
            .unwrap_or_default(),
    )
}

/// Whether some use with fixed times may stand for one that follows a point.
fn may_be_pinned(problem: &Problem, uses: &[Use]) -> bool {
    let timings = Timings::new(problem);
    let fixed = uses.iter().filter(|each| matches!(each.span, Span::Fixed(..)));
    fixed
        .flat_map(|each| timings.of(each.resource, each.owner).timings())
        .any(|each| !each.is_fixed() && !each.is_whole_token())
}

fn body(scene: &Scene, validation: &Validation) -> String {
    let members = Members::of(scene.plan);
    let example = data::example(scene, validation);
    let name = if validation.is_strong() { "Allowed" } else { "Breaking" };
    format!(
        include_str!("../../page/plan.html"),
        picture = plan_svg(scene.problem, scene.plan, validation),
        example = if example.is_some() { format!("<button id=\"example\">{name}</button>") } else { String::new() },
        commands = command_rows(scene, &members),
        rules = rule_rows(scene.problem),
        // Without a `<`, no name can end the element that holds the data.
        data = data::plan(scene, &members, validation, example.as_ref()).to_string().replace('<', "\\u003c"),
        script = script(),
    )
}

fn command_rows(scene: &Scene, members: &Members) -> String {
    let rows = scene.plan.commands(scene.problem).into_iter().map(|command| {
        format!(
            "<tr><td>{}</td><td>{}</td><td>{}</td><td><button class=\"link\" tabindex=\"-1\" data-visit=\"{}\">{}</button></td></tr>\n",
            command.time,
            markup(&scene.problem[command.token.timeline].name),
            side_name(command.side),
            members.token(command.token),
            markup(&label(scene.problem, scene.plan, command.token)),
        )
    });
    rows.collect()
}

fn rule_rows(problem: &Problem) -> String {
    let rows = problem.rules().enumerate().map(|(index, rule)| {
        let name = markup(&cite_rule(problem, rule));
        let text = describe_rule_in_lines(problem, rule).iter().map(|line| markup(line)).join("\n");
        format!("<tr><td>{name}<p class=\"faint rule\">{text}</p></td><td id=\"rule-{index}\" class=\"needs-script\"></td></tr>\n")
    });
    rows.collect()
}

/// The modules as one. That takes no more than dropping imports and exports, as long as each import is one line and
/// no two modules declare the same name.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    lines.map(|line| format!("{}\n", line.strip_prefix("export ").unwrap_or(line))).collect()
}
