//! Where an unpacked wheel keeps its solver.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::Profile;

/// The executable of `profile`, and the libraries that must lie beside it, which this moves there.
pub(crate) fn gather(profile: Profile, wheel: &Path, is_for_windows: bool) -> io::Result<(PathBuf, Vec<PathBuf>)> {
    let name = format!("{}{}", profile.executable(), if is_for_windows { ".exe" } else { "" });
    let program =
        ["bin", "Scripts"].into_iter().map(|folder| wheel.join(folder).join(&name)).find(|path| path.is_file());
    let program = program.ok_or_else(|| io::Error::other(format!("the wheel has no {name}")))?;
    let mut libraries = Vec::new();
    if is_for_windows && profile == Profile::Z3 {
        // The program has Z3 within it, but not the C++ runtime, which Windows may lack.
        for entry in fs::read_dir(wheel.join("z3").join("lib"))? {
            let (path, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
            if path.extension().is_some_and(|extension| extension == "dll") && name != "libz3.dll" {
                fs::rename(path, libraries.push_mut(program.with_file_name(name)))?;
            }
        }
    }
    Ok((program, libraries))
}

/// Moves the program into `folder` last, so that it is never there without its libraries.
pub(crate) fn put_in(folder: &Path, program: &Path, libraries: &[PathBuf]) -> io::Result<()> {
    let mut files = libraries.iter().map(PathBuf::as_path).chain([program]);
    files.try_for_each(|file| fs::rename(file, folder.join(file.file_name().ok_or(io::ErrorKind::InvalidFilename)?)))
}
