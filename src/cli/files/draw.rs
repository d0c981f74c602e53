//! `subobs draw`: a model as a figure.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use subobserver::figure::Figure;
use subobserver::opacity::disabled_events;
use subobserver::{Automaton, EventId, Limits, StateId};

use super::batch::Batch;
use super::input::InputFlags;
use super::names;
use super::output::OutputFlags;
use super::source::{Source, file_label};
use super::target::{Purpose, Target};
use crate::Status;

/// Draw models as SVG, PNG, PDF, TikZ or DOT
#[derive(clap::Args)]
#[command(after_help = "Examples:
  subobs draw plant.fsm -o plant.svg
  subobs draw plant.fsm --secret vault --hidden pick --legend -o plant.pdf
  subobs draw supervisor.xmd --plant plant.fsm -o supervisor.tex
  subobs draw project.xws --out-dir figures")]
pub struct Draw {
    /// Model files, IDES workspaces or folders; `-` is standard input
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// Draw each model to a file of its own in this folder, as SVG or in the format of --to
    #[arg(long, value_name = "DIR", conflicts_with = "paths")]
    out_dir: Option<PathBuf>,
    /// Shade these states
    #[arg(long, value_name = "STATES", allow_negative_numbers = true)]
    secret: Vec<String>,
    /// Dash these events, in place of the file's unobservable ones
    #[arg(long, value_name = "EVENTS", allow_negative_numbers = true)]
    hidden: Vec<String>,
    /// Dash all events but these
    #[arg(long, value_name = "EVENTS", allow_negative_numbers = true, conflicts_with = "hidden")]
    adversary_sees: Vec<String>,
    /// Take these as the initial states, in place of the file's
    #[arg(long, value_name = "STATES", allow_negative_numbers = true)]
    initial: Vec<String>,
    /// Take the model for a supervisor of this plant, and show what it disables
    #[arg(long, value_name = "MODEL")]
    plant: Option<PathBuf>,
    /// Put a line of text below the figure
    #[arg(long, value_name = "TEXT")]
    caption: Option<String>,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Draw {
    pub fn run(mut self) -> Result<Status> {
        self.output.purpose = Purpose::Drawing;
        if let Some(folder) = &self.out_dir {
            self.output.prepare_folder(folder)?;
            return self.draw_each(folder);
        }
        ensure!(
            self.models.len() == 1,
            "several models need --out-dir DIR; `subobs compose` makes one model of them"
        );
        self.output.prepare_or_print()?;
        let mut model = self.input.load_composed(&self.models)?;
        self.output.write_and_announce(&self.figure(&mut model.automaton)?)?;
        Ok(Status::Yes)
    }

    fn draw_each(&self, folder: &Path) -> Result<Status> {
        let target = self.output.to.unwrap_or(Target::SVG);
        let batch = Batch::plan(self.input.sources(&self.models)?, folder, target, Source::stem);
        let writer = self.output.writer();
        Ok(batch.run(|job| {
            let Some(mut model) = self.input.read_automaton(&job.source)? else { return Ok(()) };
            let figure = self.figure(&mut model.automaton).with_context(|| file_label(&job.source.path))?;
            batch.write(job, &writer, target, &figure)
        }))
    }

    fn figure<'a>(&self, automaton: &'a mut Automaton) -> Result<Figure<'a>> {
        names::set_initial(automaton, &self.initial)?;
        let mut figure = Figure::new(automaton);
        figure.secret = names::states(automaton, &self.secret, "--secret")?;
        if !self.hidden.is_empty() {
            figure.hidden = Some(names::events(automaton, &self.hidden, "--hidden")?);
        } else if !self.adversary_sees.is_empty() {
            let seen = names::events(automaton, &self.adversary_sees, "--adversary-sees")?;
            figure.hidden =
                Some(automaton.events().filter(|event| seen.binary_search(event).is_err()).collect());
        }
        if let Some(path) = &self.plant {
            figure.disabled = disabled(&self.input.load_beside(path, &self.models)?.automaton, automaton)?;
        }
        figure.caption = self.caption.clone();
        Ok(figure)
    }
}

/// What `supervisor` disables in `plant`, in its own alphabet.
fn disabled(plant: &Automaton, supervisor: &Automaton) -> Result<Vec<(StateId, EventId)>> {
    let pairs = disabled_events(plant, supervisor, &Limits::default())?;
    let own = |(state, event)| Some((state, supervisor.find_event(&plant.event(event).name)?));
    Ok(pairs.into_iter().filter_map(own).collect())
}
