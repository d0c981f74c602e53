//! The flags that say how models are read, and the reading itself.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use subobserver::formats::{self, Format, LabelSplit, NodeNames, ReadOptions};
use subobserver::{Automaton, Event, compose};

use super::source::{self, Project, Selection, Source, file_label, is_project, read_bytes};
use super::terminal::{self, InFile, listed};
use crate::budget::Budget;

/// A model that was read, or the composition of several.
pub struct Model {
    pub automaton: Automaton,
    /// The format of its file, or of its first part's.
    pub format: Format,
    /// What to call it in results.
    pub label: String,
    /// Whether it comes from VEiP's dialect, in which the marked states are the non-secret ones.
    pub marked_means_public: bool,
}

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Input")]
pub struct InputFlags {
    /// Pick a model of a workspace or folder; repeat it to compose several
    #[arg(long = "model", value_name = "NAME")]
    picked: Vec<String>,
    /// Read this format, rather than recognize it by content
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL.iter().map(|&f| (f.name(), f))))]
    from: Option<Format>,
    /// Make every warning an error
    #[arg(long)]
    strict: bool,
    /// Where the label of a DOT edge is cut into events [default: auto]
    #[arg(long, value_name = "WHERE", hide_short_help = true, value_parser = one_of(LABEL_SPLITS))]
    dot_split: Option<LabelSplit>,
    /// Whether the ids or the labels of DOT nodes name the states [default: auto]
    #[arg(long, value_name = "WHICH", hide_short_help = true, value_parser = one_of(NODE_NAMES))]
    dot_names: Option<NodeNames>,
    /// A DOT label that means ε, in place of the usual spellings; '' for none
    #[arg(long, value_name = "LABEL", hide_short_help = true)]
    dot_epsilon: Option<Vec<String>>,
}

const LABEL_SPLITS: [(&str, LabelSplit); 5] = [
    ("auto", LabelSplit::Auto),
    ("commas", LabelSplit::Commas),
    ("lines", LabelSplit::Lines),
    ("both", LabelSplit::Both),
    ("none", LabelSplit::None),
];

const NODE_NAMES: [(&str, NodeNames); 3] =
    [("auto", NodeNames::Auto), ("ids", NodeNames::Ids), ("labels", NodeNames::Labels)];

/// Parses a flag's value as one of the named `choices`.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let (names, values): (Vec<_>, Vec<_>) = choices.into_iter().unzip();
    PossibleValuesParser::new(names.clone())
        .try_map(move |name| names.iter().position(|&known| known == name).map(|at| values[at]).ok_or(name))
}

impl InputFlags {
    /// The model at `path`. If that is a project, `--model` picks from it.
    pub fn load(&self, path: &Path) -> Result<Model> {
        if is_project(path) { self.load_composed(&[path.into()]) } else { self.read(&Source::file(path)) }
    }

    /// The composition of the files among `paths` and of what `--model` picks from the projects.
    pub fn load_composed(&self, paths: &[PathBuf]) -> Result<Model> {
        self.load_composed_within(paths, &Budget::default())
    }

    /// The same, within limits: a composition can be exponentially larger than its parts.
    pub fn load_composed_within(&self, paths: &[PathBuf], budget: &Budget) -> Result<Model> {
        let parts = self.parts(paths)?.iter().map(|source| self.read(source)).collect::<Result<Vec<_>>>()?;
        match <[Model; 1]>::try_from(parts) {
            Ok([model]) => Ok(model),
            Err(parts) => composed(&parts, budget),
        }
    }

    /// A model that goes with the plant: a file, or else a model of the plant's project, by name.
    pub fn load_beside(&self, path: &Path, plant_paths: &[PathBuf]) -> Result<Model> {
        let projects = projects_among(plant_paths)?;
        let source = if path == "-" || path.exists() && !path.is_dir() || projects.is_empty() {
            Source::file(path)
        } else {
            source::pick(&projects, &path.to_string_lossy())
                .with_context(|| format!("{} is not a file", path.display()))?
        };
        Self { from: None, ..self.clone() }.read(&source)
    }

    /// Each model in turn, if `paths` hold a project from which `--model` picks nothing.
    pub fn load_each(&self, paths: &[PathBuf]) -> Result<Option<impl Iterator<Item = Result<Model>>>> {
        if !self.picked.is_empty() || !paths.iter().any(|path| is_project(path)) {
            return Ok(None);
        }
        Ok(Some(
            self.sources(paths)?.into_iter().filter_map(|source| self.read_automaton(&source).transpose()),
        ))
    }

    pub(super) fn picks_models(&self) -> bool {
        !self.picked.is_empty()
    }

    /// The files to compose.
    pub(super) fn parts(&self, paths: &[PathBuf]) -> Result<Vec<Source>> {
        let projects = projects_among(paths)?;
        if self.picked.is_empty() && projects.iter().any(|project| project.models.len() != 1) {
            bail!("one model is needed: pick it with --model NAME\n{}", source::contents(&projects));
        }
        Ok(self.sources(paths)?.sources)
    }

    /// The files among `paths`, and the models of the projects: those that `--model` picks, or all.
    pub(super) fn sources(&self, paths: &[PathBuf]) -> Result<Selection> {
        terminal::set_strict(self.strict);
        let mut sources = Vec::new();
        let mut projects = Vec::new();
        for path in paths {
            if !is_project(path) {
                sources.push(Source::file(path));
            } else if self.picked.is_empty() {
                sources.extend(Project::open(path)?.into_models()?);
            } else {
                projects.push(Project::open(path)?);
            }
        }
        if self.picks_models() && projects.is_empty() {
            // A workspace that is missing should be reported as that.
            paths.iter().try_for_each(|path| read_bytes(path).map(drop))?;
            bail!("--model picks from a workspace or a folder, and none was given");
        }
        for name in &self.picked {
            sources.push(source::pick(&projects, name).context("--model")?);
        }
        Ok(Selection {
            sources,
            candidates: projects.into_iter().flat_map(|project| project.models).collect(),
        })
    }

    /// The model of `source`, or nothing and a warning if it is an event set.
    pub(super) fn read_automaton(&self, source: &Source) -> Result<Option<Model>> {
        let model = self.read(source)?;
        if model.automaton.states().len() > 0 {
            return Ok(Some(model));
        }
        let what = if model.automaton.events().len() > 0 { "is an event set" } else { "is empty" };
        terminal::warn(format_args!("{} {what}, with no states: skipped", file_label(&source.path)))?;
        Ok(None)
    }

    pub(super) fn read(&self, source: &Source) -> Result<Model> {
        terminal::set_strict(self.strict);
        let file = file_label(&source.path);
        let is_special = source.path.metadata().is_ok_and(|metadata| !metadata.is_file());
        // A pipe or a device that a project lists could keep us waiting for ever.
        ensure!(!(source.in_project && is_special), "cannot read {file}: it is not a regular file");
        let mut reading = formats::read(&read_bytes(&source.path)?, &self.options())
            .map_err(|diagnostic| InFile { file: file.clone(), diagnostic })?;
        terminal::warn_about(&file, reading.warnings)?;
        if reading.automaton.name().is_empty() {
            reading.automaton.set_name(source.stem());
        }
        Ok(Model {
            automaton: reading.automaton,
            format: reading.format,
            label: source.label.clone(),
            marked_means_public: reading.marked_means_public,
        })
    }

    fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.from;
        options.dot.split = self.dot_split.unwrap_or_default();
        options.dot.names = self.dot_names.unwrap_or_default();
        options.dot.epsilon = self.dot_epsilon.clone();
        if let Some(labels) = &mut options.dot.epsilon {
            labels.retain(|label| !label.is_empty());
        }
        options
    }
}

pub(super) fn projects_among(paths: &[PathBuf]) -> Result<Vec<Project>> {
    paths.iter().filter(|path| is_project(path)).map(|path| Project::open(path)).collect()
}

fn composed(parts: &[Model], budget: &Budget) -> Result<Model> {
    let first = parts.first().context("no model was given")?;
    for part in parts {
        let Model { automaton, label, .. } = part;
        ensure!(
            automaton.states().len() == 0 || automaton.initial_states().next().is_some(),
            "{label} shows no initial state, so it cannot be composed: give it one with `subobs convert --initial`"
        );
        ensure!(automaton.states().len() > 0, "{label} has no states, so it cannot be composed");
    }
    let automata: Vec<_> = parts.iter().map(|part| &part.automaton).collect();
    let mut automaton = budget.spend(|limits| compose(&automata, limits))?;
    warn_of_disputes(&automaton, &automata, "uncontrollable", |event| event.controllable)?;
    warn_of_disputes(&automaton, &automata, "observable", |event| event.observable)?;
    if automaton.name().is_empty() {
        automaton.set_name(automata.iter().map(|part| part.name()).collect::<Vec<_>>().join(" || "));
    }
    Ok(Model {
        automaton,
        format: first.format,
        label: parts.iter().map(|part| part.label.as_str()).collect::<Vec<_>>().join(" || "),
        marked_means_public: parts.iter().any(|part| part.marked_means_public),
    })
}

/// Warns of the events whose `flag` is not the same in all `parts` as in the `whole`.
fn warn_of_disputes(
    whole: &Automaton,
    parts: &[&Automaton],
    taken: &str,
    flag: fn(&Event) -> bool,
) -> Result<()> {
    let is_disputed = |event: &&Event| {
        parts
            .iter()
            .any(|part| part.find_event(&event.name).is_some_and(|own| flag(part.event(own)) != flag(event)))
    };
    let events = whole.events().map(|event| whole.event(event));
    let disputed: Vec<_> = events.filter(is_disputed).map(|event| &event.name).collect();
    if disputed.is_empty() {
        return Ok(());
    }
    terminal::warn(format_args!(
        "the models disagree on these events, which are taken as {taken}: {}",
        listed(disputed)
    ))
}
