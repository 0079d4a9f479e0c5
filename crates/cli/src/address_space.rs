//! Room to work in under a limit on address space, as `ulimit -v` sets.

use std::env;
use std::os::unix::process::CommandExt;
use std::process::Command;

use strongline::smt::stack_bytes;

/// With room for a stack of this size, there is room for the heaps of all threads too.
const AMPLE_BYTES: usize = 256 << 20;
const ARENAS: &str = "MALLOC_ARENA_MAX";

/// glibc reserves 64 MB for the heap of each new thread, until there is no room for the next stack. It can be told not
/// to only as a program starts, so where space is short, this starts the program afresh.
pub fn economize() {
    if env::var_os(ARENAS).is_none()
        && stack_bytes(AMPLE_BYTES) < AMPLE_BYTES
        && let Ok(program) = env::current_exe()
    {
        let mut words = env::args_os();
        // If that fails, it goes on as it is.
        let _ = Command::new(program).arg0(words.next().unwrap_or_default()).args(words).env(ARENAS, "1").exec();
    }
}
