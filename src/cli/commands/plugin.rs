//! `subobs plugin`: puts the plugin into a copy of IDES, or takes it out.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context as _, Result, ensure};
use memchr::memmem;
use subobserver::Context;
use subobserver::files::Transaction;

use crate::cli::terminal::{Terminal, say};
use crate::cli::{Status, interrupt};

const JAR: &[u8] = include_bytes!("../../../plugins/ides/subobserver.ides.OpacityPlugin.jar");
/// IDES takes the jar's name for that of the class to load.
const JAR_FILE: &str = "plugins/subobserver.ides.OpacityPlugin.jar";
const IDES_CLASSES: [&str; 2] = ["main/Main.class", "ides/api/plugin/Plugin.class"];
/// Read by the plugin's `Installation`.
const SETTINGS_FILE: &str = "subobserver.properties";

/// Add opacity to IDES's Operations menu, and more formats to its Import and Export
#[derive(clap::Subcommand)]
pub enum Plugin {
    /// Install or update the plugin, which will call this copy of subobs
    Install {
        /// The folder that holds IDES's jar
        #[arg(value_name = "IDES_FOLDER")]
        folder: PathBuf,
        /// How long the plugin waits for an answer
        #[arg(long, value_name = "SECONDS", default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..))]
        time_limit: u32,
    },
    /// Remove the plugin
    Uninstall {
        /// The folder that holds IDES's jar
        #[arg(value_name = "IDES_FOLDER")]
        folder: PathBuf,
    },
}

impl Plugin {
    pub fn run(&self, launcher: Option<&Path>) -> Result<Status> {
        match self {
            Self::Install { folder, time_limit } => install(ides_folder(folder)?, launcher, *time_limit)?,
            // IDES itself may be gone by now.
            Self::Uninstall { folder } => uninstall(listed(folder)?.0)?,
        }
        Ok(Status::Yes)
    }
}

/// The folder that holds IDES, given that folder or the jar itself.
fn ides_folder(path: &Path) -> Result<&Path> {
    let (folder, files) = listed(path)?;
    ensure!(
        files.iter().any(|file| is_ides(file)),
        "{} is not IDES's folder: it has no jar such as IDES-3.1.4.jar",
        folder.display()
    );
    Ok(folder)
}

/// The folder that `path` is, or is in, and its files.
fn listed(path: &Path) -> Result<(&Path, Vec<PathBuf>)> {
    let folder = match path.parent().filter(|_| path.is_file()) {
        Some(parent) if parent.as_os_str().is_empty() => Path::new("."),
        parent => parent.unwrap_or(path),
    };
    let entries = fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    Ok((folder, entries.flatten().map(|entry| entry.path()).filter(|path| path.is_file()).collect()))
}

/// Whether `file` is named as IDES's releases are, or else is a jar with IDES's classes, whose names a
/// jar does not compress.
fn is_ides(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let Some(stem) = name.strip_suffix(".jar") else { return false };
    let lists_classes =
        |jar: Vec<u8>| IDES_CLASSES.iter().all(|class| memmem::find(&jar, class.as_bytes()).is_some());
    stem.trim_end_matches(|c: char| c.is_ascii_digit() || "-._ ".contains(c)) == "ides"
        || fs::read(file).is_ok_and(lists_classes)
}

fn install(folder: &Path, launcher: Option<&Path>, time_limit: u32) -> Result<()> {
    let program =
        launcher.map_or_else(env::current_exe, std::path::absolute).context("cannot tell where subobs is")?;
    let program = program.to_str().context("Java cannot start subobs from a path that is not Unicode")?;
    let settings = format!(
        "# Written by `subobs plugin install`.\nprogram={}\nversion={}\ntime-limit={time_limit}\n",
        program.replace('\\', r"\\").replace('\n', r"\n").replace('\r', r"\r"),
        env!("CARGO_PKG_VERSION"),
    );
    interrupt::clean_up_on_signal();
    let context = Context::new(Terminal::default());
    let mut transaction = Transaction::new(&context);
    transaction.create_folder(&folder.join("plugins"))?;
    transaction.write(&folder.join(SETTINGS_FILE), |out| Ok(out.write_all(settings.as_bytes())?))?;
    transaction.write(&folder.join(JAR_FILE), |out| Ok(out.write_all(JAR)?))?;
    transaction.commit()?;
    say(format_args!("installed {}, which calls {program}", folder.join(JAR_FILE).display()))?;
    Ok(say("Restart IDES, and choose Operations > Opacity.")?)
}

fn uninstall(folder: &Path) -> Result<()> {
    let mut removed_any = false;
    for path in [JAR_FILE, SETTINGS_FILE].map(|file| folder.join(file)) {
        match fs::remove_file(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => continue,
            outcome => outcome.with_context(|| format!("cannot remove {}", path.display()))?,
        }
        removed_any = true;
        say(format_args!("removed {}", path.display()))?;
    }
    if !removed_any {
        say(format_args!("the plugin is not installed in {}", folder.display()))?;
    }
    Ok(())
}
