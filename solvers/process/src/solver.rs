//! A solver that runs as a child process.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use strongline_smt::smtlib::{Channel, Dialogue};
use strongline_smt::{Backend, Budget, Halt, Logic, Solver, SolverFault};

use crate::locate::{Place, locate};
use crate::pipe::Pipe;
use crate::probe::{Manner, may_mend, probe};
use crate::profile::Profile;
use crate::restarting::Restarting;
use crate::transcript::Transcripts;
use crate::words;

/// A command that reads SMT-LIB 2 on its standard input. Each backend is a process of its own.
#[derive(Clone, Debug)]
pub struct ProcessSolver {
    name: String,
    program: PathBuf,
    arguments: Vec<OsString>,
    profile: Option<Profile>,
    place: Place,
    /// What probing found, for each [`Logic`].
    probed: Arc<[[OnceLock<Manner>; 2]; 2]>,
    transcripts: Transcripts,
}

impl ProcessSolver {
    /// Looks for `profile`'s executable beside the running one, in the per-user folder, and on `PATH`.
    pub fn find(profile: Profile) -> Result<Self, Halt> {
        let (program, place) = locate(profile.executable()).ok_or_else(|| {
            let (executable, remedy) = (profile.executable(), profile.remedy());
            let cause = format!("there is no `{executable}` beside this program, in the per-user folder or on PATH");
            SolverFault::Missing(format!("{cause}; {remedy}")).of(profile.name())
        })?;
        Ok(Self { place, ..Self::at(profile, program) })
    }

    /// `profile`'s solver, with `program` as its executable.
    pub fn at(profile: Profile, program: impl Into<PathBuf>) -> Self {
        Self { name: profile.name().to_owned(), profile: Some(profile), ..Self::command(program, profile.arguments()) }
    }

    /// Any solver. What it can do is probed when it is first started.
    pub fn command(program: impl Into<PathBuf>, arguments: impl IntoIterator<Item: Into<OsString>>) -> Self {
        let program = program.into();
        let name = SolverFault::excerpt(&program.file_name().unwrap_or(program.as_os_str()).to_string_lossy());
        let arguments = arguments.into_iter().map(Into::into).collect();
        Self {
            name,
            program,
            arguments,
            profile: None,
            place: Place::Given,
            probed: Arc::default(),
            transcripts: Transcripts::default(),
        }
    }

    /// Like [`Self::command`], from a line such as `z3 -in`. Words are split and quoted as in a POSIX shell, but
    /// nothing is expanded. On Windows only double quotes are special.
    /// A bare program name is looked for as in [`Self::find`].
    pub fn command_line(line: &str) -> Result<Self, Halt> {
        let refuse = |cause: &str| SolverFault::Missing(cause.to_owned()).of("the solver command");
        let words = words::split(line).ok_or_else(|| refuse("it has an unclosed quote"))?;
        let (program, arguments) = words.split_first().ok_or_else(|| refuse("it is empty"))?;
        let found = if program.contains(std::path::is_separator) { None } else { locate(program) };
        let (program, place) = found.unwrap_or_else(|| (program.into(), Place::Given));
        Ok(Self { place, ..Self::command(program, arguments) })
    }

    /// This solver under another name in messages.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The executable.
    pub fn program(&self) -> &Path {
        &self.program
    }

    /// Where the executable was found.
    pub fn place(&self) -> Place {
        self.place
    }

    /// The profile, unless this is a plain command.
    pub fn profile(&self) -> Option<Profile> {
        self.profile
    }

    /// The version that the executable reports, such as `5.5.0`. `None` if it reports none within five seconds.
    pub fn version(&self) -> Option<String> {
        const LONGEST_LINE: usize = 1000;
        let mut pipe = Pipe::open(Command::new(&self.program).arg(self.profile?.version_flag())).ok()?;
        let budget = Budget::default().within(Duration::from_secs(5));
        let mut output = Vec::new();
        while !output.contains(&b'\n') && output.len() < LONGEST_LINE {
            budget.check().ok()?;
            output.extend(pipe.receive(budget.remaining()?).ok()?);
        }
        let is_version = |word: &&str| word.starts_with(|first: char| first.is_ascii_digit()) && word.contains('.');
        String::from_utf8_lossy(&output).split_whitespace().find(is_version).map(SolverFault::excerpt)
    }

    fn manner(&self, logic: Logic, budget: &Budget) -> Result<Manner, Halt> {
        if let Some(dialect) = self.profile.and_then(|profile| profile.dialect(logic)) {
            return Ok(Manner { dialect, incremental: true });
        }
        let known = &self.probed[usize::from(logic.quantifiers)][usize::from(logic.integers)];
        if let Some(manner) = known.get() {
            return Ok(manner.clone());
        }
        let transcripts = self.transcripts.clone();
        let listen = move |pipe| transcripts.listen(pipe);
        match probe(&self.name, logic, |manner| self.start_in(manner, budget, listen.clone())) {
            Ok(manner) => Ok(known.get_or_init(|| manner).clone()),
            Err(Halt::Solver(error)) if logic != Logic::default() && may_mend(&error) => {
                // If it works without, then the extra is what it lacks.
                self.manner(Logic { quantifiers: false, integers: logic.integers && logic.quantifiers }, budget)?;
                Err(self.lacks(if logic.quantifiers { "quantifiers" } else { "whole numbers together with reals" }))
            }
            Err(halt) => Err(halt),
        }
    }

    /// Talks through what `channel` makes of each pipe.
    fn start_in<C: Channel + 'static>(
        &self,
        manner: &Manner,
        budget: &Budget,
        channel: impl Fn(Pipe) -> C + 'static,
    ) -> Result<Box<dyn Backend>, Halt> {
        let (solver, dialect, budget) = (self.clone(), manner.dialect.clone(), budget.clone());
        let start = move || -> Result<Box<dyn Backend>, Halt> {
            budget.check()?;
            Ok(Box::new(Dialogue::new(channel(solver.spawn()?), &solver.name, dialect.clone(), &budget)))
        };
        if manner.incremental { start() } else { Ok(Box::new(Restarting::new(start))) }
    }

    fn spawn(&self) -> Result<Pipe, Halt> {
        Pipe::open(Command::new(&self.program).args(&self.arguments)).map_err(|error| {
            // No installation gives a system more threads or memory.
            let is_short = matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::OutOfMemory);
            let remedy = self.profile.filter(|_| self.place != Place::Given && !is_short).map(Profile::remedy);
            let remedy = remedy.map(|remedy| format!("; {remedy}")).unwrap_or_default();
            SolverFault::Missing(format!("{}: {error}{remedy}", self.program.display())).of(&self.name)
        })
    }

    fn lacks(&self, feature: &str) -> Halt {
        SolverFault::Unsupported(feature.to_owned()).of(&self.name)
    }
}

impl Solver for ProcessSolver {
    fn name(&self) -> &str {
        &self.name
    }

    fn start(&self, logic: Logic, budget: &Budget) -> Result<Box<dyn Backend>, Halt> {
        if logic.quantifiers && self.profile.is_some_and(|profile| !profile.takes_quantifiers()) {
            return Err(self.lacks("quantifiers"));
        }
        self.start_in(&self.manner(logic, budget)?, budget, |pipe| pipe)
    }

    fn take_probes(&self) -> Vec<String> {
        self.transcripts.take()
    }
}
