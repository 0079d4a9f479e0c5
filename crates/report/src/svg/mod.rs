//! Pictures in SVG.

mod cactus;
mod canvas;
mod rows;

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{Plan, Problem, Request};
use strongline_validator::Validation;

pub use cactus::cactus_plot;

use self::canvas::{Canvas, MARGIN, fitted, text_width};
use self::rows::{Frame, LANE, RESOURCE, TOKEN_BASELINE, draw_command_mark};
use crate::scene::{Scene, limits};
use crate::wording::{dropped_goals, findings, standing, title, wrapped};

const NARROWEST: f64 = 760.0;
/// A picture passes this width only for its number of tokens, not for a few short ones.
const ROOMY: f64 = 1300.0;
const ROOMY_TOKEN: f64 = 110.0;
const WIDEST: f64 = 4000.0;
const WIDEST_NAME: f64 = 200.0;
const MOST_NOTES: usize = 8;

/// A picture of a plan: a row for each timeline, uncertain stretches hatched, commands and the horizon marked, and
/// resources below. For a plan that is not strong, it shows the outcome that breaks it.
///
/// The picture grows wider with the plan, so that names stay legible, and follows the viewer's light or dark theme.
pub fn plan_svg(problem: &Problem, plan: &Plan, validation: &Validation) -> String {
    picture(problem, plan, validation, None)
}

/// [`plan_svg`], for a plan of a request [without](Request::without) some goals. The picture lists them.
pub fn plan_svg_for(kept: &Request, plan: &Plan, validation: &Validation) -> String {
    picture(kept.problem(), plan, validation, dropped_goals(kept))
}

fn picture(problem: &Problem, plan: &Plan, validation: &Validation, dropped: Option<String>) -> String {
    let scene = Scene::validated(problem, plan, None, validation);
    let frame = scene.as_ref().map(frame);
    let width = frame.as_ref().map_or(NARROWEST, |frame| frame.right + MARGIN + 8.0);
    let (lead, detail) = standing(problem, plan, validation);
    let mut canvas = Canvas::default();
    canvas.text("title", (MARGIN, 32.0), &fitted(&title(problem), (width - 2.0 * MARGIN) * 0.7));
    let (mark, class) = if validation.is_strong() { ("✓", "") } else { ("✕", "alarm") };
    let mut y = paragraph(&mut canvas, class, &format!("{mark} {lead}: {detail}."), 38.0, width);
    let notes = findings(problem, plan, validation);
    for note in dropped.iter().chain(notes.iter().take(MOST_NOTES)) {
        y = paragraph(&mut canvas, "", note, y, width);
    }
    if notes.len() > MOST_NOTES {
        y = paragraph(&mut canvas, "", &format!("… and {} more.", notes.len() - MOST_NOTES), y, width);
    }
    if let Some(frame) = &frame {
        y = draw_chart(&mut canvas, frame, y + 16.0);
        y = draw_legend(&mut canvas, frame, y + 42.0);
    }
    canvas.finish((width, y + MARGIN), &format!("{}. {lead}: {detail}.", title(problem)))
}

/// Writes `text` below `y`, and returns its last baseline.
fn paragraph(canvas: &mut Canvas, class: &str, text: &str, mut y: f64, width: f64) -> f64 {
    let room = (width - 2.0 * MARGIN).min(1100.0);
    for line in wrapped(text, |line| text_width(line) <= room) {
        y += 17.0;
        canvas.text(class, (MARGIN, y), &fitted(&line, room));
    }
    y
}

/// A frame wide enough for the names of three tokens in four.
fn frame<'a>(scene: &'a Scene) -> Frame<'a> {
    let problem = scene.problem;
    let names = problem.timelines.iter().map(|each| &each.name).chain(problem.resources.iter().map(|each| &each.name));
    let name_width = names.map(|name| text_width(&fitted(name, WIDEST_NAME)) * 1.1).fold(0.0, f64::max);
    let bounds = problem.resources.iter().map(|resource| limits(resource.kind)).flat_map(|(low, high, _)| [low, high]);
    let bound_width = bounds.map(|bound| text_width(&bound.to_string())).fold(0.0, f64::max);
    let left = MARGIN + name_width + bound_width + 16.0;
    let needs = scene.bars().filter_map(|bar| {
        let whole = scene.axis.share(&bar.end) - scene.axis.share(&bar.start);
        let latest_start = bar.windows.start.high.as_ref().map_or(1.0, |latest| scene.axis.share(latest));
        let sure = scene.axis.share(&bar.windows.end.least()) - latest_start;
        let share = if sure > 0.7 * whole { sure } else { whole };
        (share > 0.0).then(|| (text_width(&bar.label).min(120.0) + 6.0) / share)
    });
    let needs = needs.sorted_by(f64::total_cmp).collect_vec();
    let busiest = scene.rows.iter().flatten().map(Vec::len).max().unwrap_or(0);
    let widest = (ROOMY_TOKEN * busiest as f64).clamp(ROOMY, WIDEST);
    let width = needs.get(needs.len() * 3 / 4).map_or(NARROWEST, |need| need.clamp(NARROWEST, widest));
    Frame { scene, left, right: left + width.ceil() }
}

/// Draws the rows and the time axis from `top`, and returns where the rows end.
fn draw_chart(canvas: &mut Canvas, frame: &Frame, top: f64) -> f64 {
    let (scene, problem) = (frame.scene, frame.scene.problem);
    let commands = scene.plan.commands(problem);
    let mut by_token = BTreeMap::<_, Vec<_>>::new();
    commands.iter().for_each(|command| by_token.entry(command.token).or_default().push(command));
    let (mut rows, mut y) = (Canvas::default(), top + 10.0);
    for (timeline, lanes) in scene.each_row() {
        rows.text("name", (MARGIN, y + TOKEN_BASELINE), &fitted(&problem[timeline].name, WIDEST_NAME));
        for lane in lanes {
            let own = lane.iter().filter_map(|bar| by_token.get(&bar.token)).flatten().copied().collect_vec();
            frame.draw_lane(&mut rows, lane, y);
            frame.draw_times(&mut rows, lane, &own, y);
            y += LANE;
        }
    }
    for (resource, steps) in problem.resources.iter().zip(&scene.levels) {
        rows.text("name", (MARGIN, y + RESOURCE / 2.0 + 8.0), &fitted(&resource.name, WIDEST_NAME));
        frame.draw_levels(&mut rows, resource, steps, y);
        y += RESOURCE;
    }
    draw_axis(canvas, frame, top, y);
    canvas.overlay(rows);
    y
}

fn draw_axis(canvas: &mut Canvas, frame: &Frame, top: f64, bottom: f64) {
    let (axis, horizon) = (&frame.scene.axis, &frame.scene.problem.horizon);
    let horizon_label = fitted(&format!("H = {horizon}"), 160.0);
    let (horizon_x, half) = (frame.x(horizon), text_width(&horizon_label) / 2.0 + 2.0);
    let label_x = horizon_x.min(frame.right + MARGIN - half);
    let spacing = text_width(&axis.to.ceil().to_string()).min(120.0) + 50.0;
    for tick in axis.ticks(((frame.right - frame.left) / spacing) as usize) {
        let (x, label) = (frame.x(&tick), fitted(&tick.to_string(), spacing - 8.0));
        canvas.line("grid", (x, top + 14.0), (x, bottom));
        canvas.line("edge", (x, bottom), (x, bottom + 4.0));
        canvas.text("faint middle", (x, bottom + 17.0), &label);
        let is_tall = bottom - top > 400.0;
        if is_tall && (x - label_x).abs() > half + text_width(&label) {
            canvas.text("faint middle", (x, top + 6.0), &label);
        }
    }
    canvas.line("edge", (frame.left, bottom), (frame.right, bottom));
    if axis.shows(horizon) {
        canvas.rectangle("beyond", (horizon_x, frame.right), top + 10.0, bottom - top - 10.0);
        canvas.line("horizon", (horizon_x, top + 10.0), (horizon_x, bottom));
        canvas.text("strong middle", (label_x, top + 6.0), &horizon_label);
    }
}

fn draw_legend(canvas: &mut Canvas, frame: &Frame, y: f64) -> f64 {
    let mut x = frame.left;
    let mut entry = |meaning: &str, draw: &dyn Fn(&mut Canvas, f64)| {
        draw(canvas, x);
        canvas.text("faint", (x + 26.0, y), meaning);
        x += text_width(meaning) + 40.0;
    };
    entry("command", &|canvas, x| draw_command_mark(canvas, x + 14.0, y - 1.0));
    entry("uncertain", &|canvas, x| canvas.rectangle("hatch", (x, x + 20.0), y - 10.0, 12.0));
    if frame.scene.axis.shows(&frame.scene.problem.horizon) {
        entry("horizon", &|canvas, x| canvas.line("horizon", (x + 14.0, y - 11.0), (x + 14.0, y + 2.0)));
    }
    if frame.scene.bars().any(|bar| bar.is_blamed) {
        entry("✕ at fault", &|canvas, x| canvas.rectangle("blamed", (x, x + 20.0), y - 10.0, 12.0));
    }
    y
}
