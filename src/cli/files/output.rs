//! The flags that say where a result goes, and in which formats.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use subobserver::figure::Figure;
use subobserver::formats::{self, WriteOptions};
use subobserver::{Automaton, Builder};

use super::atomic::{self, Transaction};
use super::input::one_of;
pub use super::target::Counts;
use super::target::{Purpose, Target, Writer};
use super::terminal::{listed, say, warn};
use crate::figure_flags::FigureFlags;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// Write a model (.xmd, .fsm, .xml, .dot) or a figure (.svg, .png, .pdf, .tex); may be repeated; `-` is
    /// standard output
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub(super) paths: Vec<PathBuf>,
    /// The format to write, where no extension says it
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Target::all().map(|to| (to.name(), to))))]
    pub(super) to: Option<Target>,
    /// In .fsm, leave out the list of events that are on no transition, which MDESops refuses
    #[arg(long)]
    no_event_list: bool,
    /// Whether the command fills a folder too.
    #[arg(skip)]
    has_folder: bool,
    #[arg(skip)]
    pub(super) purpose: Purpose,
    #[command(flatten)]
    figure: FigureFlags,
}

impl OutputFlags {
    /// Whether there is no `-o`.
    pub fn is_empty(&self) -> bool {
        self.paths.is_empty()
    }

    /// Whether any `-o` shows more of a [`Figure`] than its automaton.
    pub fn draws(&self) -> bool {
        self.paths.iter().any(|path| matches!(self.target(path), Ok(Target::Figure(_))))
    }

    /// Checks every `-o`, before the work that will fill it.
    pub fn prepare(&self) -> Result<()> {
        let to_is_idle = self.to.is_some() && self.is_empty() && !self.has_folder;
        ensure!(!to_is_idle, "--to needs an output: add -o FILE, or `-o -` for standard output");
        self.paths.iter().try_for_each(|path| atomic::prepare(path).and(self.target(path).map(drop)))
    }

    /// Like [`prepare`](Self::prepare), where there must be an output: `--to` alone means `-o -`.
    pub(super) fn prepare_or_print(&mut self) -> Result<()> {
        if self.is_empty() {
            ensure!(
                self.to.is_some(),
                "no output is named: add -o FILE, or --out-dir DIR, or --to FORMAT to print it"
            );
            self.paths.push("-".into());
        }
        self.prepare()
    }

    /// Refuses an `-o` whose format would rename an event of `plant`. A supervisor is joined to its
    /// plant by these names, so that file would not be the supervisor that was checked.
    pub fn require_event_names(&self, plant: &Automaton) -> Result<()> {
        for path in &self.paths {
            let Target::Model(format) = self.target(path)? else { continue };
            let mut alphabet = Builder::with_alphabet_of(plant);
            let state = alphabet.state("0");
            alphabet.set_initial(state, true);
            let mut file = Vec::new();
            formats::write(&alphabet.build(), format, &WriteOptions::default(), &mut file)?;
            let kept = formats::read(&file, &Default::default())?.automaton;
            let names = plant.events().map(|event| &plant.event(event).name);
            let renamed: Vec<_> = names.filter(|name| kept.find_event(name).is_none()).collect();
            ensure!(
                renamed.is_empty(),
                "{} cannot hold the names of these events: {}. Under other names the supervisor would not \
                 control this plant, so convert the plant to {} first, or write another format",
                atomic::label(path),
                listed(renamed),
                format.name()
            );
        }
        Ok(())
    }

    /// Warns if `--no-event-list` leaves out events that `supervisor` must keep `plant` from doing.
    pub fn warn_of_unlisted_events(&self, plant: &Automaton, supervisor: &Automaton) -> Result<()> {
        if !self.no_event_list {
            return Ok(());
        }
        let used =
            |model: &Automaton| model.transitions().filter_map(|found| found.event).collect::<BTreeSet<_>>();
        let banned: Vec<_> =
            used(plant).difference(&used(supervisor)).map(|&event| &plant.event(event).name).collect();
        if !banned.is_empty() {
            warn(format_args!(
                "without its event list, an .fsm supervisor does not say that it always disables {}: in a parallel \
                 composition it is not safe, so join it to the plant by a product",
                listed(banned)
            ))?;
        }
        Ok(())
    }

    /// Checks the folder for [`write_into`](Self::write_into), which then has first claim on `--to`.
    pub fn prepare_folder(&mut self, folder: &Path) -> Result<()> {
        self.has_folder = true;
        let Some(nearest) = folder.ancestors().find(|path| path.exists()) else { return Ok(()) };
        ensure!(nearest.is_dir(), "{} is not a folder", nearest.display());
        Ok(())
    }

    /// Writes every `-o`, and gives the size of the first.
    pub fn write(&self, figure: &Figure) -> Result<Option<Counts>> {
        Ok(self.write_each(figure)?.first().copied())
    }

    /// Writes every `-o`, and says so.
    pub(super) fn write_and_announce(&self, figure: &Figure) -> Result<()> {
        self.paths.iter().zip(self.write_each(figure)?).try_for_each(|(path, counts)| announce(path, counts))
    }

    fn write_each(&self, figure: &Figure) -> Result<Vec<Counts>> {
        let mut transaction = Transaction::default();
        let counts = self.stage_each(&mut transaction, figure)?;
        transaction.commit()?;
        Ok(counts)
    }

    /// Like [`write`](Self::write), as part of a larger transaction.
    pub fn stage(&self, transaction: &mut Transaction, figure: &Figure) -> Result<Option<Counts>> {
        Ok(self.stage_each(transaction, figure)?.first().copied())
    }

    /// Stages every `-o`, and gives the size of each.
    fn stage_each(&self, transaction: &mut Transaction, figure: &Figure) -> Result<Vec<Counts>> {
        let mut counts = vec![Counts::of(figure.automaton); self.paths.len()];
        let mut outputs: Vec<_> = self.paths.iter().zip(&mut counts).collect();
        // What has gone to standard output cannot be taken back if a file then fails.
        outputs.sort_by_key(|(path, _)| atomic::is_stdout(path));
        for (path, counts) in outputs {
            *counts = self.writer().stage(transaction, path, self.target(path)?, figure)?;
        }
        Ok(counts)
    }

    /// Stages `figure` as a file of `folder`, in the format of `--to` or as SVG.
    pub fn write_into(
        &self,
        transaction: &mut Transaction,
        folder: &Path,
        stem: &str,
        figure: &Figure,
    ) -> Result<()> {
        let target = self.to.unwrap_or(Target::SVG);
        transaction.create_folder(folder)?;
        let path = folder.join(format!("{stem}.{}", target.extension()));
        self.writer().stage(transaction, &path, target, figure).map(drop)
    }

    pub(super) fn writer(&self) -> Writer {
        let mut options = WriteOptions::default();
        options.omit_event_list = self.no_event_list;
        options.annotation_is_optional = self.purpose == Purpose::Result;
        Writer { options, style: self.figure.style(), purpose: self.purpose }
    }

    /// `--to` overrides an extension only if no other output can have been meant.
    fn target(&self, path: &Path) -> Result<Target> {
        let to_is_needed = self.has_folder || self.paths.iter().any(|path| Target::of(path).is_none());
        let target = if to_is_needed { Target::of(path).or(self.to) } else { self.to.or(Target::of(path)) };
        target.with_context(|| {
            if atomic::is_stdout(path) {
                return "standard output needs a format: add --to FORMAT".into();
            }
            let extensions: Vec<_> = Target::all().map(Target::extension).collect();
            format!(
                "cannot tell the format of {}: end it in .{}, or add --to FORMAT",
                path.display(),
                extensions.join(", .")
            )
        })
    }
}

/// Says what was written, unless it is there to be seen.
pub(super) fn announce(path: &Path, counts: Counts) -> Result<()> {
    if atomic::is_stdout(path) { Ok(()) } else { say(format_args!("wrote {}: {counts}", path.display())) }
}
