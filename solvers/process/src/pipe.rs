//! The three pipes to a solver. Each has a thread, so that none can block the caller or another.

use std::io::{self, Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use strongline_smt::SolverFault;
use strongline_smt::smtlib::Channel;

use crate::process::Process;

/// The most pieces of output that may wait, which bounds what a flood can cost.
const WAITING_PIECES: usize = 1024;
const PIECE_BYTES: usize = 1 << 14;
/// How much of the end of standard error is kept for a message.
const KEPT_ERROR_BYTES: usize = 280;
/// How long a solver that has closed its output gets to exit and to finish its last words.
const TIME_TO_EXIT: Duration = Duration::from_millis(200);

pub(crate) struct Pipe {
    process: Process,
    input: Sender<String>,
    output: Receiver<Vec<u8>>,
    last_errors: Arc<Mutex<Vec<u8>>>,
    error_reader: JoinHandle<()>,
    seen_dead: bool,
}

impl Pipe {
    pub(crate) fn open(command: &mut Command) -> io::Result<Self> {
        let mut process = Process::spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()))?;
        let child = &mut process.child;
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };

        let (input, commands) = mpsc::channel::<String>();
        spawn("solver input", move || drop(commands.iter().try_for_each(|text| stdin.write_all(text.as_bytes()))))?;

        let (pieces, output) = mpsc::sync_channel(WAITING_PIECES);
        spawn("solver output", move || drain(stdout, |piece| pieces.send(piece.to_vec()).is_ok()))?;

        let last_errors = Arc::new(Mutex::new(Vec::new()));
        let kept = Arc::clone(&last_errors);
        let error_reader = spawn("solver errors", move || drain(stderr, |piece| keep_end(&kept, piece)))?;
        Ok(Self { process, input, output, last_errors, error_reader, seen_dead: false })
    }

    /// How the solver ended, with its last words.
    fn exit(&mut self) -> SolverFault {
        let began = Instant::now();
        while !(self.is_dead() && self.error_reader.is_finished()) && began.elapsed() < TIME_TO_EXIT {
            thread::sleep(Duration::from_millis(1));
        }
        let status = self.process.child.try_wait().ok().flatten();
        let status = status.map_or_else(|| "it closed its output".to_owned(), |status| status.to_string());
        let errors = self.last_errors.lock().unwrap_or_else(PoisonError::into_inner);
        let words = SolverFault::excerpt(&String::from_utf8_lossy(&errors));
        SolverFault::Exited(if words.is_empty() { status } else { format!("{status}; it said: {words}") })
    }

    fn is_dead(&mut self) -> bool {
        !matches!(self.process.child.try_wait(), Ok(None))
    }
}

impl Channel for Pipe {
    fn send(&mut self, commands: String) {
        // If the solver has stopped reading, its output or its silence will say why.
        let _ = self.input.send(commands);
    }

    fn receive(&mut self, patience: Duration) -> Result<Vec<u8>, SolverFault> {
        // A dead solver's descendant may hold the pipe open. One more wait lets its last output through.
        match self.output.recv_timeout(if self.seen_dead { TIME_TO_EXIT } else { patience }) {
            Ok(piece) => Ok(piece),
            Err(RecvTimeoutError::Timeout) if !self.seen_dead => {
                self.seen_dead = self.is_dead();
                Ok(Vec::new())
            }
            Err(_) => Err(self.exit()),
        }
    }
}

fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    thread::Builder::new().name(name.to_owned()).spawn(work)
}

/// Hands pieces of `source` to `take`, until it ends or `take` says false.
fn drain(mut source: impl Read, mut take: impl FnMut(&[u8]) -> bool) {
    let mut buffer = [0; PIECE_BYTES];
    loop {
        match source.read(&mut buffer) {
            Ok(length) if length > 0 && take(&buffer[..length]) => {}
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => return,
        }
    }
}

/// Appends `piece` and forgets all but the end. False once nobody else holds `kept`.
fn keep_end(kept: &Arc<Mutex<Vec<u8>>>, piece: &[u8]) -> bool {
    let mut bytes = kept.lock().unwrap_or_else(PoisonError::into_inner);
    bytes.extend_from_slice(piece);
    let surplus = bytes.len().saturating_sub(KEPT_ERROR_BYTES);
    bytes.drain(..surplus);
    Arc::strong_count(kept) > 1
}
