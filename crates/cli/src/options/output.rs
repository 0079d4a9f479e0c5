//! Where a result goes.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use console::Term;
use strongline::report::TextOptions;

#[derive(Args, Clone, Debug, Default)]
pub struct OutputOptions {
    /// Write the result to this file, which is replaced only once the result is whole
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputOptions {
    /// The file, unless the result goes to standard output.
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// The format that was asked for, or else the one that the file's extension names, or else the default.
    pub fn format<Format: ValueEnum + Default>(&self, asked: Option<Format>) -> Format {
        let implied = || Format::from_str(self.file()?.extension()?.to_str()?, true).ok();
        asked.or_else(implied).unwrap_or_default()
    }

    /// A terminal gets its width, colour, and long lists cut short. A file or a pipe gets the same text everywhere.
    pub fn text_options(&self) -> TextOptions {
        match Term::stdout().size_checked().filter(|_| self.file().is_none()) {
            Some((_, width)) => TextOptions::default().with_width(width.into()).with_colour(console::colors_enabled()),
            None => TextOptions::default().with_rows(usize::MAX),
        }
    }
}
