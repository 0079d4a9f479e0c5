//! The commands as CSV.

use strongline_model::{Plan, Problem};

use crate::escape::csv_field;
use crate::wording::{arguments, side_name};

/// The commands in time order, under the header `time,timeline,value,arguments,command`.
///
/// Times are exact: a decimal where there is one, and a fraction such as `1/3` elsewhere.
pub fn commands_csv(problem: &Problem, plan: &Plan) -> String {
    let mut csv = String::from("time,timeline,value,arguments,command\n");
    for command in plan.commands(problem) {
        let timeline = &problem[command.token.timeline];
        let value = &timeline[plan[command.token].value];
        let names = [&timeline.name, &value.name, &arguments(problem, plan, command.token)].map(|name| csv_field(name));
        csv += &format!("{},{},{}\n", command.time, names.join(","), side_name(command.side));
    }
    csv
}
