//! Where executables are looked for.

use std::env;
use std::fmt;
use std::path::{Path, PathBuf};

/// Where a solver's executable was found. The places are tried in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// The caller named it.
    Given,
    /// In the folder of the running executable.
    BesideExecutable,
    /// In [`user_folder`].
    UserFolder,
    /// On `PATH`.
    SearchPath,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Given => "given",
            Self::BesideExecutable => "beside the executable",
            Self::UserFolder => "per-user folder",
            Self::SearchPath => "PATH",
        })
    }
}

/// The per-user folder for solvers: `strongline/solvers` under `$XDG_DATA_HOME`, which defaults to `~/.local/share`,
/// or under `%LOCALAPPDATA%` on Windows. `None` if the user has no home.
pub fn user_folder() -> Option<PathBuf> {
    let named = env::var_os(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_DATA_HOME" }).map(PathBuf::from);
    let data = named.filter(|path| path.is_absolute()).or_else(|| Some(env::home_dir()?.join(".local/share")))?;
    Some(data.join("strongline").join("solvers"))
}

pub(crate) fn file_name(executable: &str) -> String {
    let suffix = env::consts::EXE_SUFFIX;
    if executable.to_lowercase().ends_with(suffix) { executable.to_owned() } else { format!("{executable}{suffix}") }
}

pub(crate) fn locate(executable: &str) -> Option<(PathBuf, Place)> {
    let beside = env::current_exe().and_then(|own| own.canonicalize()).ok().and_then(|own| Some(own.parent()?.into()));
    let search_path = env::var_os("PATH").unwrap_or_default();
    let folders = (beside.map(|folder| (folder, Place::BesideExecutable)).into_iter())
        .chain(user_folder().map(|folder| (folder, Place::UserFolder)))
        .chain(env::split_paths(&search_path).map(|folder| (folder, Place::SearchPath)));
    folders
        .filter(|(folder, _)| !folder.as_os_str().is_empty())
        .map(|(folder, place)| (folder.join(file_name(executable)), place))
        .find(|(path, _)| is_executable(path))
}

fn is_executable(path: &Path) -> bool {
    let Ok(metadata) = path.metadata() else { return false };
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(&metadata) & 0o111 == 0 {
        return false;
    }
    metadata.is_file()
}
