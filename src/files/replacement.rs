//! Renames staged files into their places, and takes all that back if one of them fails.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, thread};

use tempfile::TempPath;

use super::atomic::{cannot_write, folder_of, temporary_names};
use crate::Error;
use crate::message::Result;

/// On Windows a virus scanner holds a new file for a moment, during which it cannot be renamed.
const TRIES: u32 = 10;
const BETWEEN_TRIES: Duration = Duration::from_millis(50);

/// A place that has been changed, and the file that was in it.
struct Change {
    path: PathBuf,
    old: Option<TempPath>,
}

/// Gives each staged file its name, in order, or leaves every place as it was.
pub(super) fn replace_all(files: Vec<(TempPath, PathBuf)>) -> Result<()> {
    let (count, mut changes) = (files.len(), Vec::new());
    for (position, (staged, path)) in files.into_iter().enumerate() {
        // Nothing can fail after the last one.
        let outcome = match position + 1 == count {
            true => rename(&staged, &path),
            false => replace(&staged, &path, &mut changes),
        };
        if let Err(cause) = outcome {
            let hint = if is_held_open(&cause) { "; close it in any program that has it open" } else { "" };
            let left: String = changes.into_iter().rev().filter_map(|change| change.undo().err()).collect();
            return Err(Error::from(cause).within(cannot_write(&path)).followed_by(format!("{hint}{left}")));
        }
    }
    Ok(())
}

fn replace(staged: &Path, path: &Path, changes: &mut Vec<Change>) -> io::Result<()> {
    if path.is_file() {
        changes.push(Change { path: path.into(), old: Some(set_aside(path)?) });
        rename(staged, path)
    } else {
        rename(staged, path).map(|()| changes.push(Change { path: path.into(), old: None }))
    }
}

/// Gives the file at `path` a temporary name. A hard link leaves it in its place meanwhile, but FAT has
/// none, and Windows could not remove a link to a file that is held open.
fn set_aside(path: &Path) -> io::Result<TempPath> {
    let link = || temporary_names().make_in(folder_of(path), |aside| fs::hard_link(path, aside));
    if !cfg!(windows)
        && let Ok(link) = link()
    {
        return Ok(link.into_temp_path());
    }
    let aside =
        temporary_names().make_in(folder_of(path), |aside| fs::File::create_new(aside))?.into_temp_path();
    rename(path, &aside).map(|()| aside)
}

impl Change {
    /// The error tells the user what is left, and where.
    fn undo(self) -> Result<(), String> {
        let path = self.path.display();
        match self.old {
            None => fs::remove_file(&self.path)
                .map_err(|_| format!("\n{path} was written, and cannot be removed")),
            Some(mut old) => rename(&old, &self.path).map_err(|_| {
                old.disable_cleanup(true);
                format!("\n{path} cannot be put back as it was; its old contents are in {}", old.display())
            }),
        }
    }
}

fn rename(from: &Path, to: &Path) -> io::Result<()> {
    for _ in 1..TRIES {
        match fs::rename(from, to) {
            Err(error) if is_held_open(&error) => thread::sleep(BETWEEN_TRIES),
            outcome => return outcome,
        }
    }
    fs::rename(from, to)
}

fn is_held_open(error: &io::Error) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    cfg!(windows)
        && (error.kind() == ErrorKind::PermissionDenied || error.raw_os_error() == Some(SHARING_VIOLATION))
}
