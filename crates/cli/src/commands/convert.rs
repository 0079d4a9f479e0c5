//! `strongline convert`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use strongline::formats::{ReadError, RequestOptions, Source, read_request, write_request, write_request_ddl};

use crate::ending::{Failure, Reply};
use crate::options::{LimitOptions, OutputOptions, ProblemOptions};
use crate::supervision::{Command, Context, Supervision, check_destination, write_file};

const EXAMPLES: &str = "\
Examples:
  strongline convert rover.ddl rover.pdl > rover.json
  strongline convert satellite.json --format ddl
  strongline convert satellite.json --output satellite.ddl --pdl satellite.pdl";

/// Write a problem as JSON, or as DDL and PDL
///
/// The result has the same verdict, with any --horizon, --boundary, --uncontrollable and --optional-goals written
/// into it.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Convert {
    /// The form of the result [default: by the extension of --output, or else json]
    #[arg(long, visible_alias = "to")]
    format: Option<Format>,
    #[command(flatten)]
    output: OutputOptions,
    /// Write the PDL problem to this file, and only the DDL domain as the result
    #[arg(long, value_name = "FILE")]
    pdl: Option<PathBuf>,
    #[command(flatten)]
    problem: ProblemOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// One JSON document
    #[default]
    Json,
    /// The domain and then the problem, which Strongline also reads as one file
    Ddl,
}

impl Command for Convert {
    fn supervision(&self) -> Supervision {
        let inputs = self.problem.files.iter().chain(&self.pdl).cloned().collect();
        Supervision { limits: self.limits, output: self.output.clone(), inputs }
    }

    fn run(self, context: &Context) -> Result<Reply, Failure> {
        let format = self.output.format(self.format.or(self.pdl.as_ref().map(|_| Format::Ddl)), &context.console);
        if matches!((format, &self.pdl), (Format::Json, Some(_))) {
            return Err(Failure::Usage("--pdl goes only with --format ddl".to_owned()));
        }
        self.pdl.iter().try_for_each(|path| check_destination(path, &self.problem.files))?;
        let request = self.problem.read(context)?;
        let (document, pdl) = match format {
            Format::Json => (write_request(&request), None),
            Format::Ddl => match write_request_ddl(&request) {
                text if self.pdl.is_some() => (text.domain, Some(text.problem)),
                text => (format!("{}\n{}", text.domain, text.problem), None),
            },
        };
        // Names and sizes differ between the formats, so only reading it back tells.
        let written: Vec<Source> = pdl.iter().chain([&document]).map(|text| Source::new("result", &**text)).collect();
        if let Some(error) =
            read_request(&written, &RequestOptions::default()).err().iter().flat_map(ReadError::errors).next()
        {
            context.console.warn(&format!("Strongline will refuse to read this result: {}", error.message));
        }
        self.pdl.iter().zip(pdl).try_for_each(|(path, text)| write_file(path, &text))?;
        Ok(Reply::success(document))
    }
}
