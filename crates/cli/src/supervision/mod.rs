//! Runs a command on a thread of its own, while the main thread watches the limits and writes the one result.

mod attendance;
mod console;
mod context;
mod output;
mod watchdog;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread;

pub use console::Console;
pub use context::Context;
pub use output::{check_appendable, check_destination, write_file};
pub use watchdog::check_memory_limit;

use crate::ending::{Exit, Failure, Reply};
use crate::options::{LimitOptions, OutputOptions};
use watchdog::Watchdog;

/// The stack of a command's thread. Only what is used is ever mapped.
const STACK_BYTES: usize = 64 << 20;

/// One subcommand, with its arguments.
pub trait Command: Send + 'static {
    /// What the watchdog and the writer need to know.
    fn supervision(&self) -> Supervision {
        Supervision::default()
    }

    /// Does the work. After the context's budget ends, it has a moment to return its best result so far.
    fn run(self, context: &Context) -> Result<Reply, Failure>;
}

#[derive(Default)]
pub struct Supervision {
    pub limits: LimitOptions,
    pub output: OutputOptions,
    /// The files that the result must not replace.
    pub inputs: Vec<PathBuf>,
}

/// Runs `command`, and writes its result or its failure.
pub fn supervise(command: impl Command, console: &Console) -> Exit {
    let (exit, message) = match run(command, console) {
        Ok(exit) => return exit,
        Err(Failure::Diagnostics(text)) => {
            console.say(&text);
            return Exit::BadInput;
        }
        Err(Failure::Usage(message)) => (Exit::BadInput, message),
        Err(Failure::Stopped(limit)) => (Exit::Unknown, limit.to_string()),
        Err(Failure::Fault(message)) => (Exit::Fault, message),
    };
    console.error(&message);
    exit
}

fn run(command: impl Command, console: &Console) -> Result<Exit, Failure> {
    let Supervision { limits, output, inputs } = command.supervision();
    let output = output.file();
    output.iter().try_for_each(|path| check_destination(path, &inputs))?;
    if limits.memory.is_some() {
        check_memory_limit(console);
    }
    let cannot_start = |cause: io::Error| Failure::Fault(format!("cannot start: {cause}"));
    let watchdog = Watchdog::start(limits).map_err(cannot_start)?;
    let context = Arc::new(Context::new(watchdog.budget(), console.clone()));
    let (sender, receiver) = mpsc::channel();
    let shared = context.clone();
    let work = move || sender.send(command.run(&shared));
    thread::Builder::new().stack_size(strongline::smt::stack_bytes(STACK_BYTES)).spawn(work).map_err(cannot_start)?;

    let ending = watchdog.wait(&receiver, &context);
    console.clear_progress();
    let reply = match ending {
        Err(Failure::Stopped(limit)) => {
            let limit = context.explain(limit);
            let reply = context.fallback(&limit).ok_or_else(|| limit.clone())?;
            if reply.document.is_some() && (output.is_some() || !io::stdout().is_terminal()) {
                console.say(&strongline::report::printable(&format!("stopped: {limit}")));
            }
            reply
        }
        ending => ending?,
    };
    match (&reply.document, output) {
        (Some(document), Some(path)) => {
            // A pipe may keep us waiting, and has no half-written file to tidy up.
            if strongline_compare::is_stream(path) {
                watchdog.release();
            }
            write_file(path, document)?;
        }
        (Some(document), None) => {
            watchdog.release();
            output::print(document)?;
        }
        (None, _) => {}
    }
    reply.remarks.iter().for_each(|remark| console.say(remark));
    if let (None, Some(path)) = (&reply.document, output) {
        console.say(&strongline::report::printable(&format!("note: {} was not written", path.display())));
    }
    reply.errors.iter().for_each(|message| console.error(message));
    Ok(reply.exit)
}
