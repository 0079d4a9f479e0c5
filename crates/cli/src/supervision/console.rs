//! Standard error: messages, logs, and progress on a terminal.

use std::io::{self, IsTerminal, Write};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use itertools::Itertools;
use strongline::report::printable;
use tracing::Level;

/// Writes to standard error without garbling the line of progress. Clones share that line.
#[derive(Clone)]
pub struct Console {
    progress: ProgressBar,
    /// Whether the line of progress may ever be shown.
    is_live: bool,
}

impl Console {
    /// Each step of `verbosity` turns on more logs, which take the place of the line of progress.
    pub fn new(verbosity: u8) -> Self {
        if verbosity > 0 {
            let level = if verbosity == 1 { Level::DEBUG } else { Level::TRACE };
            let logs = tracing_subscriber::fmt().with_max_level(level).with_writer(io::stderr);
            logs.with_timer(tracing_subscriber::fmt::time::uptime()).log_internal_errors(false).init();
        }
        Self { progress: ProgressBar::hidden(), is_live: verbosity == 0 && io::stderr().is_terminal() }
    }

    /// Writes `text` as it is, on lines of its own.
    pub fn say(&self, text: &str) {
        if !text.is_empty() {
            // With standard error closed, there is nowhere to say so.
            let _ = self.progress.suspend(|| writeln!(io::stderr(), "{}", text.trim_end()));
        }
    }

    /// Writes an error. Names within `message` cannot steer the terminal.
    pub fn error(&self, message: &str) {
        self.say(&format!("error: {}", message.lines().map(printable).join("\n")));
    }

    pub fn warn(&self, message: &str) {
        self.say(&format!("warning: {}", printable(message)));
    }

    pub(super) fn set_progress(&self, message: &str) {
        if self.is_live {
            self.progress.set_message(printable(message));
        }
    }

    pub(super) fn draw_progress(&self) {
        if self.is_live && self.progress.is_hidden() {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
            self.progress.set_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
            self.progress.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
        }
        self.progress.tick();
    }

    pub(super) fn clear_progress(&self) {
        self.progress.finish_and_clear();
        self.progress.set_draw_target(ProgressDrawTarget::hidden());
    }
}
