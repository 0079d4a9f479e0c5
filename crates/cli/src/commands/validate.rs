//! `strongline validate`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use strongline::report::{dropped_text, margin_text, plan_html_for, plan_svg_for, printable, validation_text};
use strongline::validator::Flaw;
use strongline::{FullPlan, Margin, Request, Validation};

use crate::documents;
use crate::ending::{Exit, Failure, Reply};
use crate::options::{LimitOptions, OutputOptions, ProblemOptions, SolverOptions};
use crate::supervision::{Command, Context, Supervision};

const EXAMPLES: &str = "\
Examples:
  strongline validate satellite.json --plan plan.json
  strongline validate rover.ddl rover.pdl --plan edited.json --output failure.html";

/// Say whether a plan is strong
///
/// For a strong plan (exit code 0), gives its margin: how much longer or shorter each uncontrollable duration could be,
/// and the rule that limits that. For any other (1), names what breaks and shows an outcome in which it does.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Validate {
    /// The plan: a JSON result of `solve`, or one written by hand; `-` is standard input
    #[arg(long, value_name = "RESULT.json")]
    plan: PathBuf,
    /// Do not work out the margin
    #[arg(long)]
    no_margin: bool,
    /// The form of the result [default: by the extension of --output, or else text]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    problem: ProblemOptions,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// The verdict, a chart and the margin
    #[default]
    Text,
    /// The same for other programs
    Json,
    /// A picture of the plan, or of the outcome that breaks it
    Svg,
    /// One page to explore that in a browser
    Html,
}

impl Command for Validate {
    fn supervision(&self) -> Supervision {
        let inputs = self.problem.files.iter().chain([&self.plan]).cloned().collect();
        Supervision { limits: self.limits, output: self.output.clone(), inputs }
    }

    fn run(self, context: &Context) -> Result<Reply, Failure> {
        let format = self.output.format(self.format, &context.console);
        if format == Format::Json {
            context
                .if_stopped(|limit| Reply::new(Exit::Unknown, documents::unknown(documents::VALIDATION_FORMAT, limit)));
        }
        let (kept, loaded) = self.problem.read_plan(&self.plan, &self.problem.read(context)?, context)?;
        if let Some(name) = loaded.dropped_required.first() {
            let reason = format!("the plan drops `{name}`, which is required");
            let text = printable(&format!("Not strong: {reason}.")) + "\n";
            return Ok(match format {
                Format::Text => Reply::new(Exit::Negative, text),
                Format::Json => Reply::new(
                    Exit::Negative,
                    documents::required_dropped(documents::VALIDATION_FORMAT, &kept, name, &reason),
                ),
                Format::Svg | Format::Html => Reply::remark(Exit::Negative, text),
            });
        }
        let (problem, plan) = (kept.problem(), loaded.full);
        let solver = self.solver.named()?.map(|solver| context.watch(solver));
        let planner = context.planner(solver.as_deref());
        let validation = planner.validate_full(problem, &plan)?;
        if let Some(Flaw::Malformed(cause)) = validation.failure().map(|failure| &failure.flaw) {
            return Err(Failure::Usage(format!("{} does not fit the problem: {cause}", self.plan.display())));
        }

        let mut reply = self.reply(format, &kept, &plan, &validation, None);
        if self.no_margin || !validation.is_strong() || matches!(format, Format::Svg | Format::Html) {
            return Ok(reply);
        }
        context.if_stopped(move |limit| {
            reply.remarks.push(printable(&format!("warning: the plan is strong, but its margin is unknown: {limit}")));
            reply
        });
        context.monitor.progress("working out the margin");
        let margin = planner.margin_full(problem, &plan)?;
        if plan.timed_uses().is_none() && !problem.resources.is_empty() && matches!(margin, Margin::Bounded { .. }) {
            context.console.say("note: the plan lists no uses of resources; other uses may give it a larger margin");
        }
        Ok(self.reply(format, &kept, &plan, &validation, Some(&margin)))
    }
}

impl Validate {
    fn reply(
        &self,
        format: Format,
        kept: &Request,
        plan: &FullPlan,
        validation: &Validation,
        margin: Option<&Margin>,
    ) -> Reply {
        let problem = kept.problem();
        let document = match format {
            Format::Text => {
                let options = self.output.text_options();
                let margin = margin.map(|margin| format!("\n{}", margin_text(problem, plan, margin, &options)));
                dropped_text(kept, &options)
                    + &validation_text(problem, plan, validation, &options)
                    + &margin.unwrap_or_default()
            }
            Format::Json => documents::validation(kept, plan, validation, margin),
            Format::Svg => plan_svg_for(kept, plan, validation),
            Format::Html => plan_html_for(kept, plan, validation),
        };
        let exit = match validation.failure().map(|failure| &failure.flaw) {
            None => Exit::Success,
            Some(Flaw::UnlistedUses(_)) => Exit::Unknown,
            Some(_) => Exit::Negative,
        };
        Reply::new(exit, document)
    }
}
