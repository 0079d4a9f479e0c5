//! `strongline explain`.

mod drops;
mod slips;

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::thread;

use clap::{Args, ValueEnum};
use strongline::analysis::{Diagnosis, ExplainOptions, Explanation, Granularity};
use strongline::formats::{self, Diagnostic, LoadedRequest, write_result};
use strongline::report::{TextOptions, explanation_html, explanation_text_with, printable, verdict_text};
use strongline::{Number, Problem, SearchOptions, Strategy, Verdict};

use crate::documents;
use crate::ending::{Exit, Failure, Reply};
use crate::options::{LimitOptions, OutputOptions, ProblemOptions, SolverOptions, count, horizon};
use crate::supervision::{Command, Context, Supervision};

const EXAMPLES: &str = "\
Examples:
  strongline explain satellite.json --horizon 45
  strongline explain rover.ddl rover.pdl --timeout 60 --format json";

/// Say why there is no plan, and what would give one
///
/// Gives a minimal set of goals and rules that cannot hold together, says whether the uncertainty is to blame, and
/// tries repairs: a longer horizon, and less uncertainty. At a time limit or Ctrl-C it gives what it has. The exit
/// code is that of `solve`: 1 where there is no plan, and 0 where there is nothing to explain. With optional goals
/// and a plan, it says why the best plan drops each goal that it does.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Explain {
    /// The form of the result [default: by the extension of --output, or else text]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    output: OutputOptions,
    /// What a conflict is made of [default: rules for JSON, parts for DDL]
    #[arg(long, value_name = "KIND")]
    members: Option<Members>,
    /// The longest horizon to try as a repair, however long that takes [default: 4 times the problem's, tried briefly]
    #[arg(long, value_name = "H", value_parser = horizon, allow_negative_numbers = true)]
    horizon_cap: Option<Number>,
    /// The most threads for each search [default: the number of cores]
    #[arg(long, short, value_name = "N", value_parser = count)]
    jobs: Option<NonZeroUsize>,
    /// The most tokens on one timeline; a question that needs more stays open
    #[arg(long, value_name = "N", value_parser = count)]
    token_limit: Option<NonZeroUsize>,
    #[command(flatten)]
    problem: ProblemOptions,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// The conflict, the durations involved, the kind of failure and the repairs
    #[default]
    Text,
    /// The same for other programs
    Json,
    /// The same as one page, where there is no plan
    Html,
}

#[derive(Clone, Copy, ValueEnum)]
enum Members {
    /// Whole facts and synchronizations
    Rules,
    /// Synchronizations, and the single goals and relations of each fact
    Parts,
}

impl Command for Explain {
    fn supervision(&self) -> Supervision {
        Supervision { limits: self.limits, output: self.output.clone(), inputs: self.problem.files.clone() }
    }

    fn run(self, context: &Context) -> Result<Reply, Failure> {
        let format = self.output.format(self.format, &context.console);
        if format == Format::Json {
            context.if_stopped(|limit| Reply::new(Exit::Unknown, documents::unknown(documents::RESULT_FORMAT, limit)));
        }
        let LoadedRequest { request, format: language, warnings, .. } = self.problem.read_loaded(context)?;
        let problem = request.without(request.optional_goals()).into_problem();
        let (problem, warnings) = (Arc::new(problem), warnings.into());
        let options = self.options(&problem, language)?;
        let presenter = Presenter { problem: Arc::clone(&problem), warnings, format, text: self.output.text_options() };
        let early = presenter.clone();
        context.if_stopped(move |limit| early.unexplained(&Verdict::Unknown(limit.clone()), Exit::Unknown));

        let solver = self.solver.named()?.map(|solver| context.watch(solver));
        let planner = context.planner(solver.as_deref()).strategy(self.strategy());
        if request.has_rewards()
            && let Some(reply) = drops::explain(&request, &planner, format, &presenter.text, context)?
        {
            return Ok(reply);
        }
        let keep = |so_far: &Explanation| {
            let (presenter, so_far) = (presenter.clone(), so_far.clone());
            context.if_stopped(move |limit| presenter.explained(&so_far.stopped_by(limit)));
        };
        match planner.explain_observed(&problem, &options, keep)? {
            Diagnosis::NoPlan(explanation) => Ok(presenter.explained(&explanation)),
            Diagnosis::Unknown(limit) => Err(limit.into()),
            Diagnosis::Plan(_) if format != Format::Json => {
                let solve = printable(&format!("strongline solve {}", self.problem.as_arguments()));
                let text = format!("Nothing to explain: there is a strong plan.\n\nTo see it, run: {solve}\n");
                Ok(if format == Format::Html { Reply::remark(Exit::Success, text) } else { Reply::success(text) })
            }
            Diagnosis::Plan(plan) => Ok(presenter.unexplained(&Verdict::Plan(plan), Exit::Success)),
        }
    }
}

impl Explain {
    fn options(&self, problem: &Problem, language: formats::Format) -> Result<ExplainOptions, Failure> {
        if let Some(cap) = self.horizon_cap.as_ref().filter(|cap| **cap < problem.horizon) {
            return Err(Failure::Usage(format!("--horizon-cap {cap} is below the horizon, {}", problem.horizon)));
        }
        let granularity = match (self.members, language) {
            (Some(Members::Parts), _) | (None, formats::Format::Ddl) => Granularity::Parts,
            _ => Granularity::Rules,
        };
        Ok(ExplainOptions { granularity, horizon_cap: self.horizon_cap.clone() })
    }

    fn strategy(&self) -> Strategy {
        let jobs = self.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let token_limit = self.token_limit.map(NonZeroUsize::get);
        Strategy::Auto(SearchOptions { jobs, token_limit, ..SearchOptions::default() })
    }
}

/// Puts a diagnosis in the form that was asked for.
#[derive(Clone)]
struct Presenter {
    problem: Arc<Problem>,
    /// Those of the reader.
    warnings: Arc<[Diagnostic]>,
    format: Format,
    text: TextOptions,
}

impl Presenter {
    fn explained(&self, explanation: &Explanation) -> Reply {
        let problem = &*self.problem;
        let warnings = slips::touching(problem, &explanation.conflict, &self.warnings);
        let document = match self.format {
            Format::Text => explanation_text_with(problem, explanation, &warnings, &self.text),
            Format::Html => explanation_html(problem, explanation, &warnings),
            Format::Json => {
                write_result(problem, &Verdict::NoPlan, &documents::explanation(problem, explanation, &warnings))
            }
        };
        Reply::new(Exit::Negative, document)
    }

    fn unexplained(&self, verdict: &Verdict, exit: Exit) -> Reply {
        let document = match self.format {
            Format::Text => verdict_text(&self.problem, verdict, None, &self.text),
            Format::Html => {
                return Reply::remark(exit, verdict_text(&self.problem, verdict, None, &TextOptions::default()));
            }
            Format::Json => write_result(&self.problem, verdict, &[("conflict", serde_json::json!([]))]),
        };
        Reply::new(exit, document)
    }
}
