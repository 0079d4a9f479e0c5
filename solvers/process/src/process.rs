//! A child process that cannot outlive its owner.

use std::io;
use std::process::{Child, Command};

/// A child that is killed, with its descendants, when this is dropped or when our own process dies in any way.
pub(crate) struct Process {
    pub(crate) child: Child,
    guard: Option<ProcessGuard>,
}

impl Process {
    pub(crate) fn spawn(command: &mut Command) -> io::Result<Self> {
        let guard = ProcessGuard::over(command);
        Ok(Self { child: command.spawn()?, guard })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // These fail only for a child that is already gone.
        let _ = self.child.kill();
        self.guard = None;
        let _ = self.child.wait();
    }
}

/// Kills a child and its descendants when this is dropped, or when our own process dies in any way.
///
/// It is a shell that leads the child's process group, and kills that group once its input closes.
/// The system closes that pipe even after a SIGKILL. Unlike a parent-death signal, this reaches a solver behind a
/// wrapper script, and does not depend on the spawning thread. The group also keeps Ctrl-C away from the solver.
#[derive(Debug)]
#[must_use]
pub struct ProcessGuard(Child);

impl ProcessGuard {
    /// Guards the child that `command` will start. `None` where there is no `/bin/sh`, as on Windows.
    pub fn over(command: &mut Command) -> Option<Self> {
        Self::start(command).inspect_err(|error| tracing::debug!("the child has no guard: {error}")).ok()
    }

    #[cfg(unix)]
    fn start(command: &mut Command) -> io::Result<Self> {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "trap '' HUP INT QUIT TERM; read -r _; kill -s KILL 0"]).env_clear().process_group(0);
        let guard = Self(shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?);
        command.process_group(i32::try_from(guard.0.id()).map_err(io::Error::other)?);
        Ok(guard)
    }

    #[cfg(not(unix))]
    fn start(_: &mut Command) -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

impl Drop for ProcessGuard {
    fn drop(&mut self) {
        // Waiting closes the guard's input first.
        let _ = self.0.wait();
    }
}
