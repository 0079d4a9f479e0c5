//! Runs one process under limits, and reads its verdict.

use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use itertools::Itertools;
use serde_json::Value;
use strongline_model::Limit;
use strongline_process::ProcessGuard;
use strongline_smt::Budget;

use crate::{Limits, Memory, Status};

/// How long past its limit a process may take to stop by itself.
const GRACE: Duration = Duration::from_secs(2);
/// The shortest and the longest pause between two readings of memory.
const PAUSES: (Duration, Duration) = (Duration::from_millis(1), Duration::from_millis(20));
/// The most characters of a failure's message that a record keeps.
const DETAIL_LENGTH: usize = 300;

pub(crate) struct Measurement {
    pub(crate) status: Status,
    pub(crate) detail: Option<String>,
    pub(crate) decided_by: Option<String>,
    pub(crate) time: Duration,
    pub(crate) memory: u64,
}

/// Runs `command` to its end. `None` if it was interrupted, or `budget` ended first.
pub(crate) fn measure(command: &mut Command, limits: Limits, budget: &Budget) -> io::Result<Option<Measurement>> {
    let _guard = ProcessGuard::over(command);
    let began = Instant::now();
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let (output, messages) = (drain(child.stdout.take()), drain(child.stderr.take()));
    let mut memory = 0;
    let ending = loop {
        memory = memory.max(Memory::of_process_tree(child.id()).unwrap_or_default().peak);
        let pause = (began.elapsed() / 20).clamp(PAUSES.0, PAUSES.1);
        if let Ok(output) = output.recv_timeout(pause) {
            break Ok(output);
        } else if budget.check().is_err() {
            break Err(None);
        } else if limits.memory.is_some_and(|limit| memory > limit) {
            break Err(Some(Status::MemoryOut));
        } else if began.elapsed() > limits.time.saturating_add(GRACE) {
            break Err(Some(Status::TimeOut));
        }
    };
    let time = began.elapsed();
    let exit = reap(&mut child, if ending.is_ok() { GRACE } else { Duration::ZERO })?;
    let result: Value = ending.as_ref().ok().and_then(|output| serde_json::from_slice(output).ok()).unwrap_or_default();
    let judged = match ending {
        Ok(_) => judge(&result, exit, &messages.recv_timeout(GRACE).unwrap_or_default()),
        Err(status) => status.map(|status| (status, None)),
    };
    // A signal may reach the process too, and may kill it before it can say so.
    let judged = judged.filter(|(status, _)| status.is_decided() || budget.check().is_ok());
    Ok(judged.map(|(status, detail)| {
        let decided_by = deciding_engines(&result).filter(|_| status.is_decided());
        Measurement { status, detail, decided_by, time, memory }
    }))
}

/// The search for a best plan asks several questions, which different engines may decide.
fn deciding_engines(result: &Value) -> Option<String> {
    let engines = result["statistics"]["decided_by"].as_array()?.iter().filter_map(Value::as_str).join(", ");
    (!engines.is_empty()).then_some(engines)
}

/// Everything that `pipe` yields, sent when it closes.
fn drain(pipe: Option<impl Read + Send + 'static>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        // A pipe that breaks leaves a reply that is cut short, which is judged as such.
        let _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
        let _ = sender.send(bytes);
    });
    receiver
}

/// Gives `child` some time to exit, and kills it if it does not. Its solvers end with it.
fn reap(child: &mut Child, patience: Duration) -> io::Result<ExitStatus> {
    let began = Instant::now();
    while began.elapsed() < patience && child.try_wait()?.is_none() {
        thread::sleep(PAUSES.0);
    }
    child.kill()?;
    child.wait()
}

fn judge(result: &Value, exit: ExitStatus, messages: &[u8]) -> Option<(Status, Option<String>)> {
    let reason = result["reason"].as_str().unwrap_or_default();
    let reached = |limit: Limit| reason.starts_with(&limit.to_string());
    Some(match (result["verdict"].as_str(), exit.code()) {
        (Some("plan"), Some(0)) => (Status::Plan, None),
        (Some("no-plan"), Some(1)) => (Status::NoPlan, None),
        (Some("unknown"), Some(3)) if reached(Limit::Interrupted) => return None,
        (Some("unknown"), Some(3)) if reached(Limit::Time) => (Status::TimeOut, None),
        (Some("unknown"), Some(3)) if reached(Limit::Memory) => (Status::MemoryOut, None),
        (Some("unknown"), Some(3)) if is_too_large(reason) => (Status::MemoryOut, Some(reason.to_owned())),
        (Some("unknown"), Some(3)) => (Status::Unknown, Some(reason.to_owned())),
        _ => (Status::Error, Some(failure(exit, &String::from_utf8_lossy(messages)))),
    })
}

/// Whether `reason` is that of a formula which would outgrow memory, whatever its size.
fn is_too_large(reason: &str) -> bool {
    let words = |text: &str| text.replace(|letter: char| letter.is_ascii_digit(), "");
    words(reason) == words(&Limit::FormulaSize { size: 0, limit: 0 }.to_string())
}

fn failure(exit: ExitStatus, messages: &str) -> String {
    let from_error = messages.split_once("error: ").map_or(messages, |(_, message)| message);
    let message: String = from_error.split_whitespace().join(" ").chars().take(DETAIL_LENGTH).collect();
    if message.is_empty() { format!("no result ({exit})") } else { format!("{message} ({exit})") }
}
