//! Writes all the files of a command, or none of them.
//!
//! Each file is staged under a temporary name in its own folder, and renamed when all are whole.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::{SpooledTempFile, TempPath};

use super::portable::{canonical, folded, require_unreserved};
use super::replacement::replace_all;
use crate::Context;
use crate::limits::Metered;
use crate::message::{Result, Within, bail};

const BUFFER_BYTES: usize = 64 << 10;
/// How much held-back output stays in memory.
const SPOOL_BYTES: usize = 16 << 20;
/// As many as Linux follows.
const MAX_SYMLINKS: usize = 40;

/// The files and folders that an interruption must remove, oldest first.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// An interruption waits for whoever holds this lock.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes all that is being written, and then calls `exit`, during which nothing more is written.
///
/// It is for a program's handler of Ctrl-C. Without it, every named file is still left whole, but
/// temporary ones stay behind.
pub fn abandon_outputs(exit: impl FnOnce()) {
    let paths = unfinished();
    remove_all(&paths);
    exit();
}

/// The same for a thread that may itself be holding the list of what is being written, and then removes nothing.
pub(crate) fn abandon_outputs_at_once(exit: impl FnOnce()) {
    let paths = UNFINISHED.try_lock();
    paths.iter().for_each(|paths| remove_all(paths));
    exit();
}

fn remove_all(paths: &[PathBuf]) {
    for path in paths.iter().rev() {
        let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
    }
}

/// Checks that `path` can be written, before the work that will fill it.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    Destination::of(path).map(drop).within(|| cannot_write(path))
}

/// An output path for a [`Console`](crate::Console) that keeps its standard output in memory. It is `-`
/// under another name in messages.
pub const MEMORY: &str = "<memory>";

/// Whether the output `path` stands for standard output.
pub fn is_standard_output(path: &Path) -> bool {
    path == "-" || path == "/dev/stdout" || path == MEMORY
}

/// How messages refer to the output `path`.
pub(crate) fn label(path: &Path) -> String {
    if is_standard_output(path) && path != MEMORY {
        "standard output".into()
    } else {
        path.display().to_string()
    }
}

pub(super) fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", label(path))
}

/// The folder that `path` is in.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

enum Destination {
    Stdout,
    /// A device or a pipe, which is written to and never replaced.
    Stream(PathBuf),
    /// A regular file, with its symbolic links resolved.
    File {
        path: PathBuf,
        existing: Option<Metadata>,
    },
}

impl Destination {
    fn of(path: &Path) -> Result<Self> {
        if is_standard_output(path) {
            return Ok(Self::Stdout);
        }
        if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::new(ErrorKind::IsADirectory, "it names a folder").into());
        }
        if cfg!(windows) && folded(path) == "nul" {
            return Ok(Self::Stream(path.into()));
        }
        // Elsewhere, a file that has such a name already may keep it.
        if cfg!(windows) || !path.exists() {
            require_unreserved(path)?;
        }
        let existing = match fs::metadata(path) {
            Ok(metadata) => Some(metadata),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error.into()),
        };
        if let Some(metadata) = &existing {
            if metadata.is_dir() {
                return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder").into());
            }
            let is_descriptor =
                path.starts_with("/dev/fd") || path.starts_with("/proc") || path == "/dev/stderr";
            if !metadata.is_file() || is_descriptor {
                return Ok(Self::Stream(path.into()));
            }
            // Renaming would replace a file that is write-protected.
            OpenOptions::new().write(true).open(path)?;
        }
        Ok(Self::File { path: resolve(path)?, existing })
    }

    fn open_stream(&self, context: &Context) -> io::Result<Box<dyn Write>> {
        Ok(match self {
            Self::Stdout => context.console.standard_output(),
            Self::Stream(path) | Self::File { path, .. } => {
                Box::new(OpenOptions::new().append(true).open(path)?)
            }
        })
    }
}

/// Like [`fs::canonicalize`], for a file that need not exist yet.
fn resolve(path: &Path) -> Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_SYMLINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    let folder = folder_of(&path);
    if !folder.is_dir() {
        return Err(
            io::Error::new(ErrorKind::NotFound, format!("there is no folder {}", folder.display())).into()
        );
    }
    let Some(name) = path.file_name() else { bail!("it is not a file's name") };
    Ok(canonical(folder)?.join(name))
}

/// Files that appear together on [`commit`](Self::commit). If it is dropped instead, none does.
pub struct Transaction<'a> {
    pub(crate) context: &'a Context,
    files: Vec<(TempPath, PathBuf)>,
    held_back: Vec<(SpooledTempFile, Destination)>,
    new_folders: Vec<PathBuf>,
}

impl<'a> Transaction<'a> {
    /// One without files.
    pub fn new(context: &'a Context) -> Self {
        Self { context, files: Vec::new(), held_back: Vec::new(), new_folders: Vec::new() }
    }

    /// Stages what `fill` writes as the file `path`.
    ///
    /// A device or a pipe gets it at once, except in a strict context, where a later warning may still
    /// withdraw it.
    pub fn write<T>(&mut self, path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        self.stage(path, fill).within(|| cannot_write(path))
    }

    fn stage<T>(&mut self, path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        match Destination::of(path)? {
            Destination::File { path, existing } => {
                let name = folded(&path);
                if let Some((_, other)) = self.files.iter().find(|(_, other)| folded(other) == name) {
                    let remark = if *other == path { "" } else { ", on a file system that ignores case" };
                    bail!("two outputs have this name{remark}");
                }
                let (file, temporary) = temporary_beside(&path, existing.as_ref())?;
                let filled = self.fill(file, fill)?;
                self.files.push((temporary, path));
                Ok(filled)
            }
            stream if self.context.strict => {
                let mut spool = SpooledTempFile::new(SPOOL_BYTES);
                let filled = self.fill(&mut spool, fill)?;
                self.held_back.push((spool, stream));
                Ok(filled)
            }
            stream => self.fill(stream.open_stream(self.context)?, fill),
        }
    }

    fn fill<T>(&self, out: impl Write, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, Metered::new(out, &self.context.limits));
        let filled = fill(&mut out)?;
        out.flush()?;
        Ok(filled)
    }

    /// Makes `folder`, and any folders above it, unless they exist.
    pub fn create_folder(&mut self, folder: &Path) -> Result<()> {
        let is_missing = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
        let missing: Vec<_> = folder.ancestors().take_while(is_missing).map(Path::to_owned).collect();
        let failure = || format!("cannot make the folder {}", folder.display());
        missing.iter().try_for_each(|path| require_unreserved(path)).within(failure)?;
        let mut unfinished = unfinished();
        unfinished.extend(missing.iter().rev().cloned());
        self.new_folders.extend(missing.into_iter().rev());
        fs::create_dir_all(folder).within(failure)
    }

    /// Takes over what `other` has staged.
    pub(super) fn absorb(&mut self, mut other: Self) {
        self.files.append(&mut other.files);
        self.held_back.append(&mut other.held_back);
        self.new_folders.append(&mut other.new_folders);
    }

    /// Puts every file in its place, in the order of writing. If one cannot be put there, none is.
    pub fn commit(mut self) -> Result<()> {
        for (mut spool, stream) in mem::take(&mut self.held_back) {
            spool.rewind()?;
            self.fill(stream.open_stream(self.context)?, |out| Ok(io::copy(&mut spool, out)?))
                .within(|| "cannot write")?;
        }
        if self.files.is_empty() {
            return Ok(());
        }
        self.context.limits.check()?;
        let mut unfinished = unfinished();
        replace_all(mem::take(&mut self.files))?;
        unfinished.clear();
        self.new_folders.clear();
        Ok(())
    }
}

impl Drop for Transaction<'_> {
    fn drop(&mut self) {
        self.files.clear();
        for folder in self.new_folders.iter().rev() {
            let _ = fs::remove_dir(folder);
        }
    }
}

pub(super) fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".subobs-");
    builder
}

/// A new file in the folder of `path`, with the owner and permissions that `path` should have.
fn temporary_beside(path: &Path, existing: Option<&Metadata>) -> io::Result<(File, TempPath)> {
    let mut unfinished = unfinished();
    // `tempfile`'s own files are private, whatever the umask, and its errors name them.
    let builder = temporary_names().make_in(folder_of(path), |path| File::create_new(path));
    let (file, temporary) = builder?.into_parts();
    unfinished.push(temporary.to_path_buf());
    if let Some(existing) = existing {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but a member may keep its group.
            let _ = fchown(&file, Some(existing.uid()), Some(existing.gid()))
                .or_else(|_| fchown(&file, None, Some(existing.gid())));
        }
        // Some file systems, such as FAT, have no permissions to set.
        let _ = file.set_permissions(existing.permissions());
    }
    Ok((file, temporary))
}
