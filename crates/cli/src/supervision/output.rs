//! Writing a result, to standard output or atomically to a file.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::ending::Failure;

/// The most symbolic links followed, as on Linux.
const MAX_LINKS: usize = 40;

/// Refuses a file that cannot be written, or that is one of `inputs`, before any time is spent on its content.
pub fn check_destination(path: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    let refuse = |cause: &str| Err(Failure::Usage(format!("cannot write {}: {cause}", path.display())));
    let identity = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    if path.is_dir() {
        refuse("it is a folder")
    } else if is_stream(path) {
        Ok(())
    } else if inputs.iter().any(|input| identity(input) == identity(path)) {
        refuse("this command needs that file for something else")
    } else if !folder_of(&follow_links(path)).is_dir() {
        refuse("its folder does not exist")
    } else {
        Ok(())
    }
}

/// Writes to standard output. A reader that has gone away wanted no more, which is no error.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Fault(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Gives `path` this content, or leaves it as it was.
pub fn write_file(path: &Path, text: &str) -> Result<(), Failure> {
    let written = if is_stream(path) {
        File::options().append(true).open(path).and_then(|mut stream| stream.write_all(text.as_bytes()))
    } else {
        replace(&follow_links(path), text)
    };
    written.map_err(|cause| Failure::Fault(format!("cannot write {}: {cause}", path.display())))
}

/// Whether `path` is a device or a pipe, which must be written to and never replaced.
fn is_stream(path: &Path) -> bool {
    path == Path::new("/dev/stdout") || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let create = |draft: &Path| File::create_new(draft);
    let mut draft = tempfile::Builder::new().prefix(".strongline-").make_in(folder_of(path), create)?;
    if let Ok(old) = fs::metadata(path) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file_mut().write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    Ok(())
}

fn follow_links(path: &Path) -> PathBuf {
    let target = |link: &PathBuf| fs::read_link(link).ok().map(|target| folder_of(link).join(target));
    std::iter::successors(Some(path.to_owned()), target).take(MAX_LINKS).last().unwrap_or_default()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
