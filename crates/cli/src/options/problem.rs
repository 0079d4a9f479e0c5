//! The files of a problem, and the flags that change it.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use strongline::formats::{
    LoadedPlan, LoadedRequest, ReadOptions, RequestOptions, Severity, Source, read_plan_for, read_request,
};
use strongline::{Boundary, Number, Request};

use crate::ending::Failure;
use crate::supervision::Context;

#[derive(Args, Debug)]
pub struct ProblemOptions {
    /// PROBLEM.json, or DOMAIN.ddl and PROBLEM.pdl; `-` is standard input
    #[arg(required = true, value_name = "FILES")]
    pub files: Vec<PathBuf>,
    /// Use this horizon in place of the problem's: 46, 12.5, 1/3
    #[arg(long, value_name = "H", value_parser = horizon, allow_negative_numbers = true, help_heading = "Problem")]
    horizon: Option<Number>,
    /// Use this boundary mode in place of the problem's
    #[arg(long, value_name = "MODE", value_parser = boundary(), help_heading = "Problem")]
    boundary: Option<Boundary>,
    /// Leave the end of a value to the environment: Timeline.Value, or Value on every timeline; repeatable
    #[arg(long, value_name = "VALUE", help_heading = "Problem")]
    uncontrollable: Vec<String>,
    /// Give each goal of a PDL file that has no reward the reward 1, so that a plan may drop it
    #[arg(long, help_heading = "Problem")]
    optional_goals: bool,
}

impl ProblemOptions {
    /// Reads the problem, and shows the warnings on how it was read.
    pub fn read(&self, context: &Context) -> Result<Request, Failure> {
        Ok(self.read_loaded(context)?.request)
    }

    /// The same, with those warnings and the language that the problem is in.
    pub fn read_loaded(&self, context: &Context) -> Result<LoadedRequest, Failure> {
        let (loaded, _) = self.load(false, context)?;
        for warning in loaded.warnings.iter().filter(|warning| warning.severity == Severity::Warning) {
            context.console.say(&warning.to_string());
        }
        Ok(loaded)
    }

    /// The arguments that give this problem to another command, quoted for a shell.
    pub fn as_arguments(&self) -> String {
        let files = self.files.iter().map(|file| file.display().to_string());
        let horizon = self.horizon.iter().map(|horizon| ("--horizon", horizon.to_string()));
        let boundary = self.boundary.iter().map(|mode| ("--boundary", mode.name().to_owned()));
        let marks = self.uncontrollable.iter().map(|value| ("--uncontrollable", value.clone()));
        let flags = horizon.chain(boundary).chain(marks).flat_map(|(flag, value)| [flag.to_owned(), value]);
        let words: Vec<String> =
            files.chain(flags).chain(self.optional_goals.then(|| "--optional-goals".to_owned())).collect();
        shlex::try_join(words.iter().map(String::as_str)).unwrap_or_else(|_| "FILES".to_owned())
    }

    /// Reads the plan at `path`, and shows the warnings on it. Gives the request that it must meet too: without the
    /// goals that it drops, and with the horizon of a result of `--minimize horizon`.
    pub fn read_plan(
        &self,
        path: &Path,
        request: &Request,
        context: &Context,
    ) -> Result<(Request, LoadedPlan), Failure> {
        let loaded = read_plan_for(&read_source(path)?, request)?;
        let (problem, mut kept) = (request.problem(), request.without(&loaded.dropped));
        loaded.warnings.iter().for_each(|warning| context.console.say(&warning.to_string()));
        if let Some(own) = loaded.horizon.clone().filter(|own| *own != problem.horizon && self.horizon.is_none()) {
            let used = &problem.horizon;
            if loaded.is_minimized && own < *used {
                context.console.say(&format!("note: using horizon {own}, which the plan's search chose, not {used}"));
                kept = kept.with_horizon(own);
            } else {
                context
                    .console
                    .warn(&format!("the plan was made for horizon {own}, not {used}; try `--horizon {own}`"));
            }
        }
        if let Some(own) = loaded.boundary.filter(|own| *own != problem.boundary && self.boundary.is_none()) {
            let (own, used) = (own.name(), problem.boundary.name());
            context.console.warn(&format!("the plan was made for boundary {own}, not {used}; try `--boundary {own}`"));
        }
        Ok((kept, loaded))
    }

    /// Reads the files, and shows nothing.
    pub fn load(&self, domain_will_do: bool, context: &Context) -> Result<(LoadedRequest, Vec<Source>), Failure> {
        context.monitor.progress("reading the problem");
        let options = ReadOptions {
            horizon: self.horizon.clone(),
            boundary: self.boundary,
            uncontrollable: self.uncontrollable.clone(),
        };
        let options = RequestOptions::from(options).optional_goals(self.optional_goals).domain_will_do(domain_will_do);
        context.monitor.timed("reading", || {
            let sources = self.files.iter().map(|path| read_source(path)).collect::<Result<Vec<_>, _>>()?;
            Ok((read_request(&sources, &options)?, sources))
        })
    }
}

/// The file at `path`, or standard input for `-`.
pub fn read_source(path: &Path) -> Result<Source, Failure> {
    static INPUT_IS_TAKEN: AtomicBool = AtomicBool::new(false);
    if path != Path::new("-") {
        Ok(Source::from_path(path)?)
    } else if INPUT_IS_TAKEN.swap(true, Ordering::Relaxed) {
        Err(Failure::Usage("`-` is given twice, but standard input can stand for only one file".to_owned()))
    } else {
        Ok(Source::from_reader("<stdin>", io::stdin())?)
    }
}

pub fn horizon(text: &str) -> Result<Number, String> {
    let horizon = text.parse::<Number>().map_err(|cause| cause.to_string())?;
    if horizon.is_positive() { Ok(horizon) } else { Err("the horizon must be positive".to_owned()) }
}

fn boundary() -> impl TypedValueParser<Value = Boundary> {
    let named = |name: String| Boundary::ALL.into_iter().find(|mode| mode.name() == name).ok_or("no such mode");
    PossibleValuesParser::new(Boundary::ALL.map(Boundary::name)).try_map(named)
}
