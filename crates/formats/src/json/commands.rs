//! Notices where the `commands` of a result are not those of its tokens, which alone are judged.

use itertools::Itertools;
use strongline_model::{Command, Number, Plan, Problem};

use super::tree::{Content, Node};
use super::write_result::command_name;
use crate::reporter::Reporter;

const HELP: &str = "only the tokens are judged: edit their `commanded_end` or `commanded_start`, and remove `commands`";

/// Warns of the first difference. The order of the list is not compared.
pub(super) fn compare(listed: &Node, problem: &Problem, plan: &Plan, reporter: &mut Reporter) {
    let commands = plan.commands(problem);
    let key = |command: &Command| {
        let timeline = &problem[command.token.timeline];
        let value = &timeline[plan[command.token].value];
        (command.time.clone(), [timeline.name.as_str(), value.name.as_str(), command_name(command.side)])
    };
    let mut unlisted = commands.iter().map(key).counts();
    let nodes = if let Content::List(nodes) = &listed.content { nodes.as_slice() } else { &[] };
    for node in nodes {
        match written(node).and_then(|command| unlisted.get_mut(&command)).filter(|count| **count > 0) {
            Some(count) => *count -= 1,
            None => {
                reporter.warning(&node.origin, "this command is not one that the plan's tokens give").help(HELP);
                return;
            }
        }
    }
    if let Some((time, [timeline, value, side])) = commands.iter().map(key).find(|command| unlisted[command] > 0) {
        let message = format!("the tokens {side} `{timeline}.{value}` at {time}, but `commands` does not");
        reporter.warning(&listed.origin, message).help(HELP);
    }
}

/// The time, timeline, value and side of a listed command, if it has them all.
fn written(node: &Node) -> Option<(Number, [&str; 3])> {
    let Content::Object(entries) = &node.content else { return None };
    let text = |key: &str| match &entries.iter().find(|(name, _)| name.text == key)?.1.content {
        Content::Number(text) | Content::String(text) => Some(text.as_str()),
        _ => None,
    };
    Some((text("time")?.parse().ok()?, [text("timeline")?, text("value")?, text("command")?]))
}
