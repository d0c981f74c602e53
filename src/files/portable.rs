//! The rules of Windows and macOS for the names of files. They hold on every system, since projects travel.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use super::atomic::folder_of;
use super::source::file_name;
use crate::message::{Result, Within, ensure};
use crate::support::matches;

/// `name` as the stem of a visible file that stays in its folder, on any system.
pub(crate) fn safe_name(name: &str) -> String {
    // What some system that IDES runs on forbids, and `&`, which IDES fails to escape in a workspace.
    const UNSAFE: [char; 10] = ['/', '\\', ':', '*', '?', '"', '<', '>', '|', '&'];
    let name = name.replace(|c: char| c.is_control() || UNSAFE.contains(&c), "_");
    let name = name.trim_matches(|c: char| c == '.' || c.is_whitespace());
    if name.is_empty() { "model".into() } else { unreserved(name) }
}

/// `name`, with `_` after its first part if Windows would take that for a device, as it does in `con.fsm`.
pub(super) fn unreserved(name: &str) -> String {
    let first = name.split('.').next().unwrap_or(name).trim_end_matches(' ');
    let upper = first.to_ascii_uppercase();
    let port = ["COM", "LPT"].iter().find_map(|kind| upper.strip_prefix(kind));
    let is_device = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&&*upper)
        || port.is_some_and(|number| number.chars().count() == 1 && "0123456789¹²³".contains(number));
    if is_device { format!("{first}_{}", &name[first.len()..]) } else { name.into() }
}

/// Refuses to make a file or a folder that Windows could not have.
pub(super) fn require_unreserved(path: &Path) -> Result<()> {
    let name = file_name(path);
    let other = unreserved(&name);
    ensure!(other == name, "Windows reserves the name `{name}` for a device; try `{other}`");
    ensure!(
        !name.ends_with(['.', ' ']),
        "on Windows, a name cannot end in a dot or a blank, as `{name}` does"
    );
    Ok(())
}

/// A name or a path as a file system that ignores case sees it.
pub(super) fn folded(name: impl AsRef<OsStr>) -> String {
    name.as_ref().to_string_lossy().to_lowercase()
}

/// What all the paths of one file have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    /// The folded path keeps hard links apart.
    #[cfg(unix)]
    Inode(u64, u64, String),
    #[cfg(not(unix))]
    Path(PathBuf),
}

impl Identity {
    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        let path = canonical(path).ok()?;
        // A canonical path keeps the case that was typed, even on a file system that ignores it.
        #[cfg(unix)]
        return {
            use std::os::unix::fs::MetadataExt;
            path.metadata().ok().map(|file| Self::Inode(file.dev(), file.ino(), folded(&path)))
        };
        #[cfg(not(unix))]
        Some(Self::Path(path))
    }
}

pub(super) fn is_same_file(a: &Path, b: &Path) -> bool {
    Identity::of(a).is_some_and(|a| Some(a) == Identity::of(b))
}

/// Like [`fs::canonicalize`], which fails on some of Windows's virtual drives.
pub(super) fn canonical(path: &Path) -> std::io::Result<PathBuf> {
    path.canonicalize().or_else(|error| match cfg!(windows) && path.exists() {
        true => std::path::absolute(path),
        false => Err(error),
    })
}

/// The file beside `path` whose name differs from its name only in case, if there is one.
pub(super) fn namesake_in_other_case(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?;
    let names = fs::read_dir(folder_of(path)).ok()?.flatten().map(|entry| entry.file_name());
    names
        .filter(|other| other != name && folded(other) == folded(name))
        .min()
        .map(|other| path.with_file_name(other))
}

/// The files that `path` stands for. Windows's shells leave it to each program to expand `*.fsm`.
pub(super) fn expand(path: &Path) -> Result<Vec<PathBuf>> {
    let pattern = file_name(path);
    if !pattern.contains('*') || path.symlink_metadata().is_ok() {
        return Ok(vec![path.into()]);
    }
    let is_meant = |name: &str| match cfg!(windows) {
        true => matches(&folded(&pattern), &folded(name)),
        false => matches(&pattern, name),
    };
    let entries = fs::read_dir(folder_of(path)).within(|| format!("cannot read {}", path.display()))?;
    let mut paths: Vec<_> = entries.flatten().map(|entry| path.with_file_name(entry.file_name())).collect();
    paths.retain(|path| !file_name(path).starts_with('.') && is_meant(&file_name(path)));
    ensure!(!paths.is_empty(), "cannot read {}: no file matches it", path.display());
    paths.sort();
    Ok(paths)
}
