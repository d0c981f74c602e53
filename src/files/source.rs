//! Reads the models of one file, or of standard input.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::formats::{self, EventKey, Format, MAX_FILE_BYTES, WarningKind};
use crate::limits::{Meter, Metered};
use crate::message::{Result, Term, Within, ensure, listed, remedy, text};
use crate::model::{Alphabet, Fingerprint};
use crate::{Component, Context, Error, Limits, Role};

/// An automaton that was read from a file, or the composition of several.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Model {
    /// The automaton, with its name and role.
    pub component: Component,
    /// The format of its file, or of its first part's.
    pub format: Format,
}

impl Model {
    /// Whether the `models` of a file are one that goes by the file's name, and not by its own.
    pub(super) fn is_alone(models: &[Self]) -> bool {
        matches!(models, [only] if !only.format.holds_several())
    }
}

impl From<Component> for Model {
    /// One that comes from no file. It counts as DOT, which can hold any automaton.
    fn from(component: Component) -> Self {
        Self { component, format: Format::Dot }
    }
}

impl Component {
    /// Warns of what only its own file can say, before it is written to another.
    pub fn warn_of_lost_meaning(&self, context: &Context) -> Result<()> {
        if self.alphabet == Alphabet::Absent && self.role != Some(Role::Plant) {
            context.note(text![
                "note: ",
                self.label(),
                " has no alphabet. As a supervisor or a specification it disables, in TCT, every event that it lacks. \
                 In a format that has alphabets it leaves them free"
            ]);
        }
        if !self.marked_means_public {
            return Ok(());
        }
        let text = text![
            self.label(),
            " is in VEiP's dialect, where marked means non-secret, and the output cannot say so",
            remedy![": use it with ", Term::SECRET_UNMARKED]
        ];
        context.warning(WarningKind::Lost, text)
    }
}

/// A file that should hold models, or one model of a file that has been read.
#[derive(Clone)]
pub(crate) struct Source {
    /// Empty for a model in memory.
    pub path: PathBuf,
    /// What results call it: its name in its project, or else its path.
    pub label: String,
    /// Whether a project lists it, rather than the user.
    pub in_project: bool,
    /// Whether it is one of several models in its file.
    pub is_member: bool,
    loaded: Option<Arc<Model>>,
}

impl Source {
    pub fn file(path: &Path) -> Self {
        Self { path: path.into(), label: file_label(path), in_project: false, is_member: false, loaded: None }
    }

    /// A file that a project lists under `label`.
    pub fn listed(path: PathBuf, label: String) -> Self {
        Self { path, label, in_project: true, is_member: false, loaded: None }
    }

    /// Like a member of a file, it goes by its own name.
    pub fn in_memory(model: &Arc<Model>) -> Self {
        let label = model.component.name.clone();
        Self { loaded: Some(Arc::clone(model)), is_member: true, ..Self::listed(PathBuf::new(), label) }
    }

    /// What messages call its file, or the model if it has none.
    pub fn file_label(&self) -> String {
        if self.is_in_memory() { self.label.clone() } else { file_label(&self.path) }
    }

    pub fn is_in_memory(&self) -> bool {
        self.path.as_os_str().is_empty()
    }

    /// The model called `name` among the several of this file.
    pub fn member(&self, name: String) -> Self {
        Self { is_member: true, ..Self::listed(self.path.clone(), name) }
    }

    /// What its model goes by. For a file, that is its name without the extension, as in IDES.
    pub fn name(&self) -> String {
        if self.is_member {
            self.label.clone()
        } else if self.path == Path::new("-") {
            "model".into()
        } else {
            stem(&self.path)
        }
    }

    /// Its model, if it has been read.
    pub fn model(&self) -> Option<&Model> {
        self.loaded.as_deref()
    }

    /// Its models. Only a module can have none.
    pub fn read(self, context: &Context) -> Result<Vec<Model>> {
        let name = self.name();
        if let Some(model) = self.loaded {
            return Ok(vec![Arc::unwrap_or_clone(model)]);
        }
        let file = file_label(&self.path);
        let is_special = self.path.metadata().is_ok_and(|metadata| !metadata.is_file());
        // A pipe or a device that a project lists could keep us waiting for ever.
        ensure!(!(self.in_project && is_special), "cannot read {file}: it is not a regular file");
        let document = context.limits.during("reading the models", || {
            let bytes = read_within(&self.path, &context.limits)?;
            let document = formats::read_document(&bytes, &context.read);
            let mut document = document.map_err(|diagnostic| Error::about(&file, diagnostic))?;
            if let [only] = &mut document.components[..]
                && document.format.has_comments()
            {
                only.made_for = Fingerprint::find_in(&bytes);
            }
            Ok::<_, Error>(context.limits.check().map(|()| document)?)
        })?;
        context.warn_about(&file, document.warnings)?;
        context.epsilon_labels.extend(document.epsilon_labels);
        if !document.unused_events.is_empty() {
            let events = listed(&document.unused_events);
            context
                .note(format_args!("note: {file} declares events that none of its automata has: {events}"));
        }

        let is_alone = document.components.len() == 1 && !document.format.holds_several();
        let taken: HashSet<_> = document.components.iter().map(|component| component.name.clone()).collect();
        let into_model = |(number, mut component): (usize, Component)| {
            if is_alone {
                component.name = if self.in_project { self.label.clone() } else { name.clone() };
                component.origin = Some(self.label.clone());
            } else if component.name.is_empty() {
                component.name = format!("{name}_{number}");
                while taken.contains(&component.name) {
                    component.name.push('_');
                }
            }
            if component.automaton.name().is_empty() {
                component.automaton.set_name(if is_alone { &name } else { &component.name });
            }
            Model { component, format: document.format }
        };
        Ok((1..).zip(document.components).map(into_model).collect())
    }

    /// Reads it, and gives a source for each of its models.
    pub fn open(self, context: &Context) -> Result<Vec<Self>> {
        if self.loaded.is_some() {
            return Ok(vec![self]);
        }
        let models = self.clone().read(context)?;
        let is_alone = Model::is_alone(&models);
        let source = |model: Model| {
            let unread = if is_alone { self.clone() } else { self.member(model.component.name.clone()) };
            Self { loaded: Some(Arc::new(model)), ..unread }
        };
        Ok(models.into_iter().map(source).collect())
    }
}

/// The key to TCT's events that the `.ads` file at `path` has in its comments.
pub fn read_event_key(path: &Path) -> Result<EventKey> {
    EventKey::read(&read_bytes(path)?).map_err(|diagnostic| Error::about(file_label(path), diagnostic))
}

pub(super) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// How messages refer to the input `path`.
pub(crate) fn file_label(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}

/// The contents of `path`, or of standard input for `-`.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    read_within(path, &Limits::default())
}

/// The same, for a file that can be large.
fn read_within(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let read = || -> Result<_> {
        let (reader, length): (Box<dyn Read>, u64) = if path == "-" {
            (Box::new(io::stdin()), 0)
        } else {
            let file = File::open(path)?;
            let length = file.metadata()?.len();
            (Box::new(file), length)
        };
        let mut bytes = Vec::new();
        if length <= MAX_FILE_BYTES {
            Meter::new(limits).make_room(length)?;
            bytes.try_reserve_exact(length as usize).map_err(io::Error::from)?;
            Metered::new(reader, limits).take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        }
        let fits = length.max(bytes.len() as u64) <= MAX_FILE_BYTES;
        ensure!(fits, "it is larger than the limit of {} MB", MAX_FILE_BYTES >> 20);
        Ok(bytes)
    };
    read().within(|| format!("cannot read {}", file_label(path)))
}
