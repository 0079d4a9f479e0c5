//! Writes down what is said to a solver, for replay.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::smtlib::Script;
use crate::{Answer, Backend, Budget, Constant, Halt, Literal, Logic, Solver, Term, Variable};

/// A solver whose backends each write a file, `0001.smt2` and so on, that a solver can run as it is.
/// Answers are comments. Its probes go to `probe-0001.smt2` and so on. `S` is a reference or a pointer to the real solver.
pub struct Recording<S> {
    solver: S,
    folder: PathBuf,
    started: AtomicUsize,
    probed: AtomicUsize,
    first_error: FirstError,
}

#[derive(Clone, Default)]
struct FirstError(Arc<Mutex<Option<io::Error>>>);

impl FirstError {
    fn keep<T>(&self, result: io::Result<T>) -> Option<T> {
        result.map_err(|error| _ = self.0.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error)).ok()
    }
}

impl<S> Recording<S> {
    /// Records into `folder`, which is made if need be. Files that are already there are kept, and their numbers skipped.
    pub fn new(solver: S, folder: impl AsRef<Path>) -> io::Result<Self> {
        let folder = folder.as_ref().to_owned();
        fs::create_dir_all(&folder)?;
        Ok(Self { solver, folder, started: 0.into(), probed: 0.into(), first_error: FirstError::default() })
    }

    /// The first failure to write, if any. Such a failure cuts a file short, but does not stop the solving.
    pub fn take_error(&self) -> Option<io::Error> {
        self.first_error.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn next_file(&self, prefix: &str, counter: &AtomicUsize) -> io::Result<File> {
        loop {
            let number = counter.fetch_add(1, Ordering::Relaxed) + 1;
            match File::create_new(self.folder.join(format!("{prefix}{number:04}.smt2"))) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                result => return result,
            }
        }
    }
}

impl<S: Deref<Target: Solver> + Send + Sync> Solver for Recording<S> {
    fn name(&self) -> &str {
        self.solver.name()
    }

    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt> {
        let backend = self.solver.start(logic, budget);
        // The probes of a solver that would not start are those most worth reading.
        for probe in self.solver.take_probes() {
            self.first_error
                .keep(self.next_file("probe-", &self.probed).and_then(|mut file| file.write_all(probe.as_bytes())));
        }
        let backend = backend?;
        let mut script = Script::default();
        script.comment(&format!("A dialogue of Strongline with {}", self.name()));
        script.command("(set-option :produce-models true)");
        script.command("(set-option :produce-unsat-assumptions true)");
        script.set_logic(logic.name());
        let file = self.first_error.keep(self.next_file("", &self.started)).map(BufWriter::new);
        Ok(Box::new(Recorder { backend, script, file, first_error: self.first_error.clone(), assumed: false }))
    }
}

struct Recorder {
    backend: Box<dyn Backend>,
    script: Script,
    file: Option<BufWriter<File>>,
    first_error: FirstError,
    assumed: bool,
}

impl Recorder {
    fn record(&mut self, write: impl FnOnce(&mut Script)) -> &mut dyn Backend {
        write(&mut self.script);
        let text = self.script.take();
        self.with_file(|file| file.write_all(text.as_bytes()));
        &mut *self.backend
    }

    fn with_file(&mut self, work: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) {
        if self.file.as_mut().and_then(|file| self.first_error.keep(work(file))).is_none() {
            self.file = None;
        }
    }

    fn reply<T>(&mut self, result: Result<T, Halt>, describe: impl FnOnce(&T) -> String) -> Result<T, Halt> {
        let text = result.as_ref().map_or_else(|halt| format!("stopped: {halt}"), describe);
        self.record(|script| script.comment(&text));
        result
    }
}

impl Backend for Recorder {
    fn declare(&mut self, variable: &Variable) -> Result<(), Halt> {
        self.record(|script| script.declare(variable)).declare(variable)
    }

    fn assert(&mut self, term: &Term) -> Result<(), Halt> {
        self.record(|script| script.assert(term)).assert(term)
    }

    fn push(&mut self) -> Result<(), Halt> {
        self.record(Script::push).push()
    }

    fn pop(&mut self) -> Result<(), Halt> {
        self.record(Script::pop).pop()
    }

    fn check(&mut self, assumptions: &[Literal]) -> Result<Answer, Halt> {
        self.assumed = !assumptions.is_empty();
        self.record(|script| script.check(assumptions));
        // The check that never returns is the one most worth replaying.
        self.with_file(BufWriter::flush);
        let answer = self.backend.check(assumptions);
        self.reply(answer, |answer| if *answer == Answer::Sat { "sat" } else { "unsat" }.to_owned())
    }

    fn values(&mut self, variables: &[Variable]) -> Result<Vec<Constant>, Halt> {
        if !variables.is_empty() {
            self.record(|script| script.get_values(variables));
        }
        let values = self.backend.values(variables);
        let describe = |(variable, value): (&Variable, &Constant)| match value {
            Constant::Boolean(truth) => format!("{variable:?}={truth}"),
            Constant::Number(number) => format!("{variable:?}={number}"),
        };
        self.reply(values, |values| variables.iter().zip(values).map(describe).collect::<Vec<_>>().join(" "))
    }

    fn core(&mut self) -> Result<Vec<Literal>, Halt> {
        if self.assumed {
            self.record(Script::get_core);
        }
        let core = self.backend.core();
        let describe = |each: &Literal| format!("{}{:?}", if each.positive { "" } else { "not " }, each.variable);
        self.reply(core, |core| format!("core: {}", core.iter().map(describe).collect::<Vec<_>>().join(", ")))
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        self.with_file(BufWriter::flush);
    }
}
