//! A temporary folder to run commands in, with the examples in it.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use serde_json::Value;
use tempfile::TempDir;

/// Far longer than any wait here should take, and shorter than a faulty solver hangs.
const PATIENCE: Duration = Duration::from_secs(60);

pub const STRONGLINE: &str = env!("CARGO_BIN_EXE_strongline");

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap()
}

pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < PATIENCE, "gave up waiting until {what}");
        thread::sleep(Duration::from_millis(5));
    }
}

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        for name in ["satellite.json", "satellite.ddl", "satellite.pdl"] {
            fs::copy(repository().join("examples").join(name), sandbox.path(name)).unwrap();
        }
        std::os::unix::fs::symlink(repository().join("tests/cases"), sandbox.path("cases")).unwrap();
        sandbox
    }

    /// A sandbox where `./FAULT` is a solver with that fault, for each of `faults`.
    pub fn with_faulty_solvers(faults: &[&str]) -> Self {
        let (sandbox, script) = (Self::new(), repository().join("solvers/process/tests/faulty-solver"));
        fs::create_dir(sandbox.path("ids")).unwrap();
        faults.iter().for_each(|fault| std::os::unix::fs::symlink(&script, sandbox.path(fault)).unwrap());
        sandbox
    }

    /// A sandbox where `sh liar` is a solver that passes every probe, and takes the disjunctions of a long formula for false.
    pub fn with_liar() -> Self {
        let sandbox = Self::new();
        sandbox.write("liar", "sed -u '1,23!s/(or /(and false /' | z3 -in");
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// Starts a line of shell, in which `strongline` is the executable under test.
    pub fn start(&self, line: &str) -> Child {
        let own_folder = Path::new(STRONGLINE).parent().unwrap().display();
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(self.0.path());
        shell.env("PATH", format!("{own_folder}:{}", env::var("PATH").unwrap())).env_remove("COLUMNS");
        shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub fn shell(&self, line: &str) -> Ran {
        self.start(line).wait_with_output().unwrap().into()
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.shell(&format!("exec strongline {arguments}"))
    }

    /// The processes that faulty solvers have noted.
    pub fn solver_processes(&self) -> Vec<String> {
        fs::read_dir(self.path("ids")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    pub fn wait_until_no_solver_is_left(&self) {
        for process in self.solver_processes() {
            wait_until("the solver has ended", || {
                let state = self.shell(&format!("ps -o stat= -p {process}"));
                assert_eq!(state.errors, "");
                state.output.trim().is_empty() || state.output.contains('Z')
            });
        }
    }
}

/// What a command left.
#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub output: String,
    pub errors: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), output: text(output.stdout), errors: text(output.stderr) }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.output.contains(text), "no {text:?} in the output of {self:#?}");
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.errors.contains(text), "no {text:?} in the errors of {self:#?}");
        self
    }

    #[track_caller]
    pub fn prints_nothing(self) -> Self {
        assert_eq!(self.output, "", "{self:#?}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.output).unwrap_or_else(|cause| panic!("{cause} in {self:#?}"))
    }
}
