//! Listens in on a trial of the probe: keeps what is said, and gives up on a solver that says nothing.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use strongline_smt::SolverFault;
use strongline_smt::smtlib::{Channel, Script};

/// How long a solver may be silent on a formula that takes it no time. That includes its start.
const LONGEST_SILENCE: Duration = Duration::from_secs(10);
/// The most output that a transcript keeps between two commands.
const KEPT_BYTES: usize = 1 << 12;
/// The most transcripts that wait to be taken.
const KEPT_TRANSCRIPTS: usize = 100;

/// The dialogues of a solver's probes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Transcripts(Arc<Mutex<Vec<String>>>);

impl Transcripts {
    /// Those that have ended since the last call.
    pub(crate) fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.lock())
    }

    pub(crate) fn listen<C: Channel>(&self, channel: C) -> Listener<C> {
        Listener {
            channel,
            text: String::new(),
            output: Vec::new(),
            silence: Duration::ZERO,
            transcripts: self.clone(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) struct Listener<C> {
    channel: C,
    text: String,
    /// What the solver has printed since the last commands.
    output: Vec<u8>,
    silence: Duration,
    transcripts: Transcripts,
}

impl<C> Listener<C> {
    fn note_output(&mut self) {
        let mut comments = Script::default();
        comments.comment(&String::from_utf8_lossy(&std::mem::take(&mut self.output)));
        self.text += comments.text();
    }
}

impl<C: Channel> Channel for Listener<C> {
    fn send(&mut self, commands: String) {
        self.note_output();
        self.text += &commands;
        self.silence = Duration::ZERO;
        self.channel.send(commands);
    }

    fn receive(&mut self, patience: Duration) -> Result<Vec<u8>, SolverFault> {
        let began = Instant::now();
        let received = self.channel.receive(patience).and_then(|output| {
            // Time in which this process was suspended is not the solver's.
            self.silence += began.elapsed().min(patience);
            if self.silence > LONGEST_SILENCE { Err(SolverFault::Silent(LONGEST_SILENCE)) } else { Ok(output) }
        });
        match &received {
            Ok(output) => self.output.extend(output.iter().take(KEPT_BYTES.saturating_sub(self.output.len()))),
            Err(fault) => self.output.extend(format!("\nstopped: it {fault}").bytes()),
        }
        received
    }
}

impl<C> Drop for Listener<C> {
    fn drop(&mut self) {
        self.note_output();
        let mut kept = self.transcripts.lock();
        if kept.len() < KEPT_TRANSCRIPTS {
            kept.push(std::mem::take(&mut self.text));
        }
    }
}
