//! Where a result goes.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use console::Term;
use strongline::report::TextOptions;

use crate::supervision::Console;

/// The extensions by which another program would expect a certain format.
const TELLING_EXTENSIONS: [&str; 5] = ["json", "csv", "svg", "html", "ddl"];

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
    /// Warns where the extension names another.
    pub fn format<Format: ValueEnum + Default>(&self, asked: Option<Format>, console: &Console) -> Format {
        let extension = self.file().and_then(Path::extension).and_then(OsStr::to_str).unwrap_or_default();
        let format = asked.or_else(|| Format::from_str(extension, true).ok()).unwrap_or_default();
        let is_telling = TELLING_EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension));
        if let Some(name) = format.to_possible_value().filter(|name| is_telling && !name.matches(extension, true)) {
            console.warn(&format!("the output file ends in .{extension}, but its format is {}", name.get_name()));
        }
        format
    }

    /// A terminal gets its width, colour, and long lists cut short. A file or a pipe gets the same text everywhere.
    pub fn text_options(&self) -> TextOptions {
        match Term::stdout().size_checked().filter(|_| self.file().is_none()) {
            Some((_, width)) => TextOptions::default().with_width(width.into()).with_colour(console::colors_enabled()),
            None => TextOptions::default().with_rows(usize::MAX),
        }
    }
}
