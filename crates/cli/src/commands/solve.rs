//! `strongline solve`.

mod best;
mod reward;

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, ValueEnum};
use strongline::formats::{limits, write_full_plan, write_plan_for, write_result};
use strongline::report::{
    TextOptions, commands_csv, plan_html, plan_html_for, plan_svg, plan_svg_for, printable, proof_text,
    statistics_text, verdict_text,
};
use strongline::smt::Recording;
use strongline::solvers::{BuiltIn, ProcessSolver, Profile};
use strongline::validator::Support;
use strongline::{Limit, Monitor, Planner, Problem, Proof, Request, Solution, Solver, Validation, Verdict};

use crate::documents;
use crate::ending::{Exit, Failure, Reply};
use crate::options::{
    LimitOptions, ObjectiveOptions, OutputOptions, ProblemOptions, SolverName, SolverOptions, StrategyOptions,
    first_found,
};
use crate::supervision::{Command, Context, Supervision};

const EXAMPLES: &str = "\
Examples:
  strongline solve satellite.json
  strongline solve rover.ddl rover.pdl --horizon 200 --uncontrollable Camera.Stowed
  strongline solve satellite.json --timeout 60 --memory 2G --output plan.json
  strongline solve satellite.json --minimize horizon
  strongline solve satellite.json --strategy incremental --solver yices --confirm z3";

/// Find a strong plan, or prove that there is none
///
/// The verdict is `plan` (exit code 0), `no-plan` (1), or `unknown` (3) with the limit that was reached. Every plan has
/// passed the validator. A problem with optional goals is solved for the greatest reward.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Solve {
    /// The form of the result [default: by the extension of --output, or else text]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    output: OutputOptions,
    /// Show where the time went: within a JSON result, and otherwise on standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    problem: ProblemOptions,
    #[command(flatten)]
    objective: ObjectiveOptions,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    strategy: StrategyOptions,
    #[command(flatten)]
    solver: SolverOptions,
    /// Have this solver prove a `no-plan` for itself, and fail if it finds a plan
    #[arg(long, value_name = "NAME", ignore_case = true, hide_possible_values = true)]
    confirm: Option<SolverName>,
    /// The same, on any other solver
    #[arg(long, value_name = "PROGRAM ARGS", value_parser = ProcessSolver::command_line, conflicts_with = "confirm")]
    confirm_command: Option<ProcessSolver>,
    /// Write each dialogue with a solver into this folder, as SMT-LIB 2 that a solver can replay
    #[arg(long, value_name = "FOLDER")]
    record: Option<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// The commands, and a chart of the timelines
    #[default]
    Text,
    /// The result for other programs, and for `validate`
    Json,
    /// The commands of a plan
    Csv,
    /// A picture of a plan
    Svg,
    /// One page to explore a plan in a browser
    Html,
}

impl Command for Solve {
    fn supervision(&self) -> Supervision {
        Supervision { limits: self.limits, output: self.output.clone(), inputs: self.problem.files.clone() }
    }

    fn run(self, context: &Context) -> Result<Reply, Failure> {
        let mut presenter = Presenter {
            format: self.output.format(self.format, &context.console),
            text: self.output.text_options(),
            statistics: self.stats.then(|| context.monitor.clone()),
            optimum: None,
            kept: None,
            proof: None,
            explain: format!("strongline explain {}", self.problem.as_arguments()),
        };
        let early = presenter.clone();
        context.if_stopped(move |limit| early.unread(limit));
        let request = self.problem.read(context)?;
        let (problem, request) = match request.has_rewards() || self.objective.is_reward() {
            true => (Arc::new(request.problem().clone()), Some(request)),
            false => (Arc::new(request.into_problem()), None),
        };
        let (late, shared) = (presenter.clone(), Arc::clone(&problem));
        context.if_stopped(move |limit| late.reply(&shared, &Verdict::Unknown(limit.clone()), None));

        let second = self.second_solver()?.map(|solver| context.watch(solver));
        let second = second.as_deref();
        match (self.objective.objective(), request) {
            (Some(_), Some(_)) => {
                let refusal = "a problem with optional goals is solved for its reward, not for its horizon or margin";
                return Err(Failure::Usage(refusal.to_owned()));
            }
            (Some(objective), None) => return self.optimize(&problem, objective, second, &presenter, context),
            (None, Some(request)) => return self.maximize_reward(&request, second, &presenter, context),
            (None, None) => {}
        }
        let solution = self.with_planner(second, context, |planner, _| planner.solve(&problem))?;
        presenter.proof = solution.proof.clone();
        match solution {
            Solution { verdict: Verdict::Unknown(limit), .. } => {
                context.if_stopped(move |limit| presenter.reply(&problem, &Verdict::Unknown(limit.clone()), None));
                Err(limit.into())
            }
            solution => {
                // A large plan takes a while to write out, and a limit that falls then must not lose it.
                let solution = Arc::new(solution);
                let reply = move || presenter.reply(&problem, &solution.verdict, solution.support.clone());
                let late = reply.clone();
                context.if_stopped(move |_| late());
                Ok(reply())
            }
        }
    }
}

impl Solve {
    fn with_planner<T>(
        &self,
        second: Option<&dyn Solver>,
        context: &Context,
        work: impl FnOnce(Planner, Solvers) -> Result<T, strongline::Error>,
    ) -> Result<T, Failure> {
        let is_second = |name: &str| second.is_some_and(|second| second.name() == name);
        let suits = |profile: Profile| {
            !is_second(profile.name()) && (profile.takes_quantifiers() || !self.strategy.encoding.quantified)
        };
        // The paper's formula is for an SMT solver, and so is a recording. The built-in one stands in if none is found.
        let wants_smt = !self.strategy.is_auto() || self.record.is_some();
        let solver = self.solver.named()?.or_else(|| wants_smt.then(|| first_found(suits)).flatten());
        let solver = solver.map(|solver| context.watch(solver));
        let first = solver.as_deref().unwrap_or(const { &BuiltIn::new() });
        if is_second(first.name()) {
            context.console.warn(&format!("{} would confirm its own verdict, which proves little", first.name()));
        }
        let (recording, second_recording) = (self.recording(Some(first))?, self.recording(second)?);
        let chosen = recording.as_ref().map(|recording| recording as &dyn Solver).or(solver.as_deref());
        let second = second_recording.as_ref().map(|recording| recording as &dyn Solver).or(second);
        let planner = context.planner(chosen).strategy(self.strategy.strategy(&context.console));
        let solution = work(second.into_iter().fold(planner, Planner::confirm_with), Solvers { first, second });
        if let Some(cause) = recording.iter().chain(&second_recording).find_map(Recording::take_error) {
            context.console.warn(&format!("the recording is not whole: {cause}"));
        }
        Ok(solution?)
    }

    fn recording<'s>(&self, solver: Option<&'s dyn Solver>) -> Result<Option<Recording<&'s dyn Solver>>, Failure> {
        let (Some(folder), Some(solver)) = (&self.record, solver) else { return Ok(None) };
        let unwritable = |cause| Failure::Usage(format!("cannot record into {}: {cause}", folder.display()));
        Recording::new(solver, folder).map(Some).map_err(unwritable)
    }

    fn second_solver(&self) -> Result<Option<Box<dyn Solver>>, Failure> {
        match &self.confirm_command {
            Some(solver) => Ok(Some(Box::new(solver.clone()))),
            None => Ok(self.confirm.map(SolverName::open).transpose()?),
        }
    }
}

/// The solver that searches, and the one that confirms.
struct Solvers<'a> {
    first: &'a dyn Solver,
    second: Option<&'a dyn Solver>,
}

/// Puts a verdict in the form that was asked for.
#[derive(Clone)]
struct Presenter {
    format: Format,
    text: TextOptions,
    statistics: Option<Monitor>,
    /// How good the plan is, if the best was asked for: the section for JSON, and the text.
    optimum: Option<(serde_json::Value, String)>,
    /// With rewards: the request without the goals that the plan drops.
    kept: Option<Arc<Request>>,
    /// What a `no-plan` rests on.
    proof: Option<Proof>,
    /// The command that says why there is no plan.
    explain: String,
}

impl Presenter {
    fn reply(&self, problem: &Problem, verdict: &Verdict, support: Option<Support>) -> Reply {
        let exit = match verdict {
            Verdict::Plan(_) => Exit::Success,
            Verdict::NoPlan => Exit::Negative,
            Verdict::Unknown(_) => Exit::Unknown,
        };
        let statistics = self.statistics.as_ref().map(Monitor::statistics);
        let mut reply = match (self.format, verdict, support) {
            (Format::Json, _, support) => {
                let sections = statistics.iter().map(|statistics| ("statistics", documents::statistics(statistics)));
                let sections = self.optimum.iter().map(|(section, _)| ("optimum", section.clone())).chain(sections);
                let sections = self.proof.iter().flat_map(documents::proof).chain(sections);
                let sections: Vec<_> = sections.collect();
                let result = match (verdict, support) {
                    (Verdict::Plan(plan), Some(support)) => match &self.kept {
                        Some(kept) => write_plan_for(kept, &support.complete(plan), &sections),
                        None => write_full_plan(problem, &support.complete(plan), &sections),
                    },
                    _ => write_result(problem, verdict, &sections),
                };
                let refusal =
                    |limit| format!("warning: Strongline will refuse to read this result: it is past {limit}");
                let remarks = limits::passed_by_result(verdict, &result).map(refusal).into_iter().collect();
                return Reply { remarks, ..Reply::new(exit, result) };
            }
            (Format::Text, _, support) => Reply::new(exit, self.text(problem, verdict, support.as_ref(), &self.text)),
            (Format::Csv, Verdict::Plan(plan), _) => Reply::success(commands_csv(problem, plan)),
            (Format::Svg, Verdict::Plan(plan), Some(support)) => Reply::success(match &self.kept {
                Some(kept) => plan_svg_for(kept, plan, &Validation::Strong(support)),
                None => plan_svg(problem, plan, &Validation::Strong(support)),
            }),
            (Format::Html, Verdict::Plan(plan), Some(support)) => Reply::success(match &self.kept {
                Some(kept) => plan_html_for(kept, &support.complete(plan), &Validation::Strong(support)),
                None => plan_html(problem, plan, &Validation::Strong(support)),
            }),
            _ => Reply::remark(exit, self.text(problem, verdict, None, &TextOptions::default())),
        };
        if self.format != Format::Text && exit == Exit::Success {
            reply.remarks.extend(self.optimum.iter().map(|(_, text)| text.clone()));
        }
        reply.remarks.extend(statistics.map(|statistics| statistics_text(&statistics, &TextOptions::default())));
        reply
    }

    fn text(&self, problem: &Problem, verdict: &Verdict, support: Option<&Support>, options: &TextOptions) -> String {
        let optimum = self.optimum.as_ref().map_or("", |(_, text)| text);
        let text = optimum.to_owned() + &verdict_text(problem, verdict, support, options);
        let proof = self.proof.as_ref().map(|proof| proof_text(proof, options));
        match (verdict, proof) {
            (Verdict::NoPlan, proof) => {
                format!("{text}{}\nTo see why, run: {}\n", proof.unwrap_or_default(), printable(&self.explain))
            }
            (_, Some(proof)) => format!("{text}The first search found that there is no plan.\n{proof}"),
            (_, None) => text,
        }
    }

    /// How to write how good the plan is. Beside any format but text, that goes to standard error.
    fn optimum_options(&self) -> TextOptions {
        if self.format == Format::Text { self.text.clone() } else { TextOptions::default() }
    }

    /// The reply where a limit is reached before the problem has been read.
    fn unread(&self, limit: &Limit) -> Reply {
        let text = format!("Unknown: {limit}.\n");
        match self.format {
            Format::Json => Reply::new(Exit::Unknown, documents::unknown(documents::RESULT_FORMAT, limit)),
            Format::Text => Reply::new(Exit::Unknown, text),
            Format::Csv | Format::Svg | Format::Html => Reply::remark(Exit::Unknown, text),
        }
    }
}
