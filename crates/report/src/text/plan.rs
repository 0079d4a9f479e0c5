//! The lists that describe a plan: commands, uncertain tokens, resources, and tokens that escape a rule.

use itertools::Itertools;
use strongline_model::{Interval, Number, ResourceId, ResourceKind};
use strongline_validator::Escape;

use super::style::{TextOptions, sections};
use crate::escape::printable;
use crate::scene::{Bar, Scene, Step};
use crate::wording::{describe_escape, describe_timed_use, describe_token, label, range, resource_bounds, side_name};

pub(super) fn commands(scene: &Scene, options: &TextOptions) -> String {
    let (problem, plan) = (scene.problem, scene.plan);
    let commands = plan.commands(problem);
    if commands.is_empty() {
        return "The plan needs no commands.\n".to_owned();
    }
    let rows = commands.iter().map(|command| {
        let timeline = printable(&problem[command.token.timeline].name);
        [command.time.to_string(), timeline, side_name(command.side).to_owned(), label(problem, plan, command.token)]
    });
    let rest =
        if commands.len() > options.rows { "  The CSV, JSON and HTML formats list every command.\n" } else { "" };
    options.heading("Commands") + &options.table(["time", "timeline", "command", "value"], 1, options.rows, rows) + rest
}

/// The tokens whose times the commands do not give.
pub(super) fn uncertain_tokens(scene: &Scene, options: &TextOptions) -> String {
    let is_uncertain =
        |bar: &&Bar| bar.windows.start.single().is_none() || scene.plan[bar.token].commanded_end.is_none();
    let mut bars = scene.bars().filter(is_uncertain).collect_vec();
    if bars.is_empty() {
        return String::new();
    }
    bars.sort_by(|a, b| a.windows.start.low.cmp(&b.windows.start.low));
    let rows = bars.into_iter().map(|bar| {
        [describe_token(scene.problem, scene.plan, bar.token), range(&bar.windows.start), range(&bar.windows.end)]
    });
    options.heading("Left to the environment")
        + &options.table(["token", "starts", "ends"], 0, options.minor_rows(), rows)
}

pub(super) fn resources(scene: &Scene, options: &TextOptions) -> String {
    sections(scene.levels.iter().enumerate().map(|(index, steps)| resource(scene, ResourceId(index), steps, options)))
}

fn resource(scene: &Scene, id: ResourceId, steps: &[Step], options: &TextOptions) -> String {
    let resource = &scene.problem[id];
    let heading = options.heading(&format!("Resource {} ({})", printable(&resource.name), resource_bounds(resource)));
    let uses = scene.uses.iter().filter(|used| used.resource == id).collect_vec();
    if uses.is_empty() {
        return heading + "  not used\n";
    }
    let level = |step: &Step| range(&Interval::new(step.least, step.most));
    let quantity = if matches!(resource.kind, ResourceKind::Renewable { .. }) { "held" } else { "level" };
    let levels = steps.iter().map(|step| (&step.time, level(step))).dedup_by(|a, b| a.1 == b.1);
    let levels = levels.map(|(time, level): (&Number, _)| [time.to_string(), level]);
    heading
        + &options.list(uses.into_iter().map(|used| describe_timed_use(scene.problem, scene.plan, used)))
        + &options.table(["from", quantity], 1, options.minor_rows(), levels)
}

pub(super) fn escapes(scene: &Scene, escapes: &[Escape], options: &TextOptions) -> String {
    if escapes.is_empty() {
        return String::new();
    }
    let notes = escapes.iter().map(|escape| describe_escape(scene.problem, scene.plan, escape));
    options.heading("Past the horizon") + &options.list(notes)
}
