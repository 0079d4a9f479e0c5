//! Writing a result, to standard output or atomically to a file.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use strongline_compare::is_stream;
use tempfile::NamedTempFile;

use crate::ending::Failure;

/// The most symbolic links followed, as on Linux.
const MAX_LINKS: usize = 40;

/// Refuses a file that [`write_file`] cannot write, or that is one of `inputs`, before any time is spent on its content.
pub fn check_destination(path: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    check_appendable(path, inputs)?;
    if path.is_file() && !is_stream(path) { check_folder(path) } else { Ok(()) }
}

/// The same for a file that is written in place, and so needs nothing of its folder once it is there.
pub fn check_appendable(path: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    let identity = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(refusal(path, "it is a folder"));
    } else if is_stream(path) {
        return check_device(path).map_err(|cause| unwritten(path, &cause));
    } else if inputs.iter().any(|input| identity(input) == identity(path)) {
        return Err(refusal(path, "this command needs that file for something else"));
    }
    match fs::metadata(path) {
        // Replacing it would work, and root may write anything, but the mark says what its owner wants.
        Ok(metadata) if metadata.permissions().readonly() => Err(refusal(path, "it is read-only")),
        Ok(_) => File::options().append(true).open(path).map(drop).map_err(|cause| refusal(path, cause)),
        Err(cause) if [ErrorKind::NotFound, ErrorKind::NotADirectory].contains(&cause.kind()) => check_folder(path),
        Err(cause) => Err(refusal(path, cause)),
    }
}

/// Tries making a file beside `path`.
fn check_folder(path: &Path) -> Result<(), Failure> {
    let target = follow_links(path);
    if !folder_of(&target).is_dir() {
        return Err(refusal(path, "its folder does not exist"));
    }
    draft_beside(&target).map(drop).map_err(|cause| refusal(path, format!("its folder takes no new file: {cause}")))
}

/// A full device refuses even no bytes. A pipe is left alone, as its reader would take our closing it for the end.
fn check_device(path: &Path) -> io::Result<()> {
    #[cfg(unix)]
    if fs::metadata(path).is_ok_and(|metadata| std::os::unix::fs::FileTypeExt::is_char_device(&metadata.file_type())) {
        return File::options().append(true).open(path)?.write(&[]).map(drop);
    }
    Ok(())
}

fn refusal(path: &Path, cause: impl Display) -> Failure {
    Failure::Usage(format!("cannot write {}: {cause}", path.display()))
}

fn unwritten(path: &Path, cause: &io::Error) -> Failure {
    Failure::Fault(format!("cannot write {}: {cause}", path.display()))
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
    written.map_err(|cause| unwritten(path, &cause))
}

/// A new file in the folder of `path`, which is removed unless it is persisted.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".strongline-").make_in(folder_of(path), |draft| File::create_new(draft))
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let mut draft = draft_beside(path)?;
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
