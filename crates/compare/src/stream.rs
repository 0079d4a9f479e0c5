//! Pipes and devices in place of a results file.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

/// How long a named pipe may go without a reader.
const TIME_FOR_A_READER: Duration = Duration::from_secs(5);

/// Whether `path` is a device or a pipe, which must be written to, and never read back or replaced.
pub fn is_stream(path: &Path) -> bool {
    let is_own = ["/dev/stdout", "/dev/stderr"].iter().any(|own| path == Path::new(own));
    is_own || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// Opening a named pipe waits for its reader, so another thread does it, and is left behind if none comes.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    let ((sender, opened), path) = (mpsc::channel(), path.to_owned());
    thread::Builder::new().spawn(move || sender.send(File::options().append(true).open(path)))?;
    opened.recv_timeout(TIME_FOR_A_READER).map_err(|_| io::Error::other("nothing reads from this pipe"))?
}
