//! The flags that say where a result goes, and in which formats.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use subobserver::Destination;
use subobserver::files::{Outputs, Target};
use subobserver::formats::EventKey;

use super::figure::FigureFlags;
use super::{event_key, one_of};

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// Write a model, a figure or a page, by the extension; may be repeated
    ///
    /// Models are .xmd, .fsm, .xml, .dot, .wmod, .gen, .ads and .cif. Figures are .svg, .png, .pdf and .tex. A page
    /// is .html. `-` is standard output.
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// The format to write, where no extension says it
    #[arg(long, value_name = "FORMAT", hide_short_help = true, value_parser = one_of(Target::all().map(|to| (to.name(), to))))]
    to: Option<Target>,
    /// Write .fsm in the form that MDESops opens
    #[arg(long, hide_short_help = true)]
    mdesops: bool,
    /// In .fsm, leave out the list of events that are on no transition
    #[arg(long, hide_short_help = true)]
    no_event_list: bool,
    /// In TCT files, number the events by the key in this .ads file, which subobs wrote
    #[arg(long, value_name = "FILE", hide_short_help = true, value_parser = event_key)]
    event_numbers: Option<EventKey>,
    #[command(flatten)]
    figure: FigureFlags,
}

impl OutputFlags {
    pub fn files(&self, folder: Option<&Path>) -> Destination {
        let mut outputs = Outputs::new(&self.paths);
        outputs.folder = folder.map(Into::into);
        outputs.to = self.to;
        outputs.options.omit_event_list = self.no_event_list;
        outputs.options.for_mdesops = self.mdesops;
        outputs.options.event_numbers = self.event_numbers.clone();
        outputs.style = self.figure.style();
        outputs.into()
    }

    /// The same for a command that must write something. `--to` alone means `-o -`.
    pub fn required(&self, folder: Option<&Path>) -> Result<Destination> {
        let mut files = self.files(folder);
        if folder.is_none() && self.paths.is_empty() {
            ensure!(
                self.to.is_some(),
                "no output is named: add -o FILE, or --out-dir DIR, or --to FORMAT to print it"
            );
            files.outputs.paths.push("-".into());
        }
        Ok(files)
    }
}
