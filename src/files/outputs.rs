//! Where a result goes, and in which formats.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::atomic::{self, Transaction, check_writable, is_standard_output};
use super::portable::require_unreserved;
use super::source::stem;
use super::target::{Counts, Target};
use crate::figure::{self, Figure, FigureFormat, Style};
use crate::formats::{self, Diagnostic, Format, WarningKind, WriteOptions};
use crate::message::{Result, Term, Text, bail, ensure, listed, remedy, text};
use crate::model::Fingerprint;
use crate::{Automaton, Context, EventId, Layout, Role};

/// What is said of a `model` whose format has neither an annotation nor comments.
pub(crate) fn lost_key(model: &str) -> Text {
    let listing = remedy![", and ", Term::CONTROL_MAP.of("synth"), " lists the estimates"];
    text!["{model} has no room for the key to its letters; .xmd, .dot and figures have", listing]
}

pub(super) fn add_force() -> Text {
    remedy![": add ", Term::FORCE, " to replace it"]
}

/// Why a model is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// It was computed, so its annotation is ours and no loss to the user.
    #[default]
    Result,
    /// It is the user's, and all that a format cannot hold is a loss.
    Conversion,
    /// A picture is wanted, even of a bare model.
    Drawing,
}

/// The files that one result goes to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outputs {
    /// Each gets the result in the format of its extension. `-` is standard output.
    pub paths: Vec<PathBuf>,
    /// A folder for results that come in numbers: the models of a batch, or the steps of a synthesis.
    pub folder: Option<PathBuf>,
    /// The format where no extension says it. In the folder the default is SVG.
    pub to: Option<Target>,
    /// How models are written.
    pub options: WriteOptions,
    /// How figures look.
    pub style: Style,
    /// Why the result is written.
    pub purpose: Purpose,
}

impl Outputs {
    /// These files, with the defaults for all else.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Checks that each can be written, before the work that will fill it.
    pub fn check(&self) -> Result<()> {
        let to_is_unused = self.to.is_some() && self.paths.is_empty() && self.folder.is_none();
        let add_one = remedy![
            ": add ",
            Term::OUTPUT.taking("FILE"),
            ", or `",
            Term::OUTPUT.set_to("-"),
            "` for standard output"
        ];
        ensure!(!to_is_unused, text![Term::TO, " needs an output", add_one]);
        for folder in self.folder.iter().flat_map(|folder| folder.ancestors()) {
            if folder.exists() {
                if folder.is_dir() {
                    break;
                }
                let text = format!("{} is not a folder", folder.display());
                return Err(io::Error::new(io::ErrorKind::NotADirectory, text).into());
            }
            require_unreserved(folder)?;
        }
        self.paths.iter().try_for_each(|path| check_writable(path).and(self.target(path).map(drop)))
    }

    /// Whether any path shows more of a [`Figure`] than its automaton.
    pub fn draws(&self) -> bool {
        self.paths.iter().any(|path| matches!(self.target(path), Ok(Target::Figure(_))))
    }

    /// Whether there are paths, and each is in a format that holds a whole network.
    pub fn hold_networks(&self) -> bool {
        self.network_formats().is_some_and(|formats| !formats.is_empty())
    }

    /// The format of each path, if each holds a whole network.
    pub(super) fn network_formats(&self) -> Option<Vec<Format>> {
        let format = |path: &PathBuf| match self.target(path) {
            Ok(Target::Model(format)) if format.holds_several() => Some(format),
            _ => None,
        };
        self.paths.iter().map(format).collect()
    }

    /// Gives the events of all `files` one numbering, which TCT needs to join them.
    pub(crate) fn number_events<'a>(
        &mut self,
        files: impl Iterator<Item = (&'a Path, Option<Role>, &'a Automaton)>,
    ) {
        let files: Vec<_> = files.map(|(path, role, automaton)| (stem(path), role, automaton)).collect();
        self.options.share_events(Format::Tct, &files, &[]);
    }

    /// The same outputs, for a model that has this `role`.
    pub fn for_role(&self, role: Option<Role>) -> Self {
        let mut outputs = self.clone();
        outputs.options.role = role;
        outputs
    }

    /// Whether any path, or the folder, is to get a [page](Target::Page).
    pub fn has_page(&self) -> bool {
        !self.only_pages().paths.is_empty() || (self.folder.is_some() && self.folder_target() == Target::Page)
    }

    /// The same, without the paths that get no page.
    pub(crate) fn only_pages(&self) -> Self {
        let is_page = |path: &&PathBuf| matches!(self.target(path), Ok(Target::Page));
        Self {
            paths: self.paths.iter().filter(is_page).cloned().collect(),
            to: Some(Target::Page),
            folder: None,
            ..self.clone()
        }
    }

    /// Writes all the paths or none, and gives the size of each.
    pub fn write(&self, figure: &Figure, context: &Context) -> Result<Vec<Counts>> {
        let mut transaction = Transaction::new(context);
        let counts = self.stage_all(&mut transaction, figure)?;
        transaction.commit()?;
        Ok(counts)
    }

    /// Like [`Self::write`], as a part of a larger transaction.
    pub(crate) fn stage_all(&self, transaction: &mut Transaction, figure: &Figure) -> Result<Vec<Counts>> {
        let mut counts = vec![Counts::of(figure.automaton); self.paths.len()];
        let mut outputs: Vec<_> = self.paths.iter().zip(&mut counts).collect();
        // What has gone to standard output cannot be taken back if a file then fails.
        outputs.sort_by_key(|(path, _)| is_standard_output(path));
        for (path, counts) in outputs {
            *counts = self.stage(transaction, path, self.target(path)?, figure)?;
        }
        Ok(counts)
    }

    /// The format of each path that has one, and that of the folder.
    pub(super) fn targets(&self) -> impl Iterator<Item = Target> {
        let paths = self.paths.iter().filter_map(|path| self.target(path).ok());
        paths.chain(self.folder.is_some().then(|| self.folder_target()))
    }

    /// The format of the files in the folder.
    pub(crate) fn folder_target(&self) -> Target {
        self.to.unwrap_or(Target::SVG)
    }

    /// Stages `figure`, or just its model, as the file `path`.
    pub(crate) fn stage(
        &self,
        transaction: &mut Transaction,
        path: &Path,
        target: Target,
        figure: &Figure,
    ) -> Result<Counts> {
        let context = transaction.context;
        let (counts, warnings) = context.limits.during("writing", || {
            transaction.write(path, |out| match target {
                Target::Model(format) => self.write_model(figure, format, path, out, context),
                Target::Figure(FigureFormat::Dot) if self.is_plain(figure) => {
                    self.write_model(figure, Format::Dot, path, out, context)
                }
                Target::Page => {
                    let Some(html) = figure.page else {
                        let [synth, verify, draw] = ["synth", "verify", "draw"].map(Term::command);
                        bail!(text![
                            "a page is of a whole plant",
                            remedy![": it comes from ", synth, ", ", verify, " or ", draw]
                        ])
                    };
                    out.write_all(html.as_bytes())?;
                    Ok((Counts::of(figure.automaton), Vec::new()))
                }
                Target::Figure(format) => Ok((
                    Counts::of(figure.automaton),
                    figure::draw(figure, format, &self.style, out)?.warnings,
                )),
            })
        })?;
        context.warn_about(&atomic::label(path), warnings)?;
        Ok(counts)
    }

    /// Refuses a path whose format would rename an event of `plant`. A supervisor is joined to its
    /// plant by these names, so that file would not be the supervisor that was checked.
    pub(crate) fn require_event_names(&self, plant: &Automaton) -> Result<()> {
        for path in &self.paths {
            let Target::Model(format) = self.target(path)? else { continue };
            let renamed = format.renamed_events(plant, &self.options);
            if renamed.is_empty() {
                continue;
            }
            let (file, renamed) = (atomic::label(path), listed(renamed));
            let numbers =
                (format == Format::Tct).then(|| remedy![" and name its file in ", Term::EVENT_NUMBERS]);
            bail!(text![
                "{file} cannot hold the names of these events: {renamed}. Under other names the supervisor would not \
                 control this plant, so convert the plant to {format} first",
                numbers.unwrap_or_default(),
                ", or write another format"
            ]);
        }
        Ok(())
    }

    /// Warns if the events that `supervisor` always disables, of the `possible` ones, are left out of its file.
    pub(crate) fn warn_of_unlisted_events(
        &self,
        possible: impl Iterator<Item = EventId>,
        supervisor: &Automaton,
        context: &Context,
    ) -> Result<()> {
        if !self.options.omit_event_list || self.options.for_mdesops {
            return Ok(());
        }
        let mut is_banned = vec![false; supervisor.events().len()];
        possible.for_each(|event| is_banned[event.index()] = true);
        supervisor
            .transitions()
            .filter_map(|found| found.event)
            .for_each(|event| is_banned[event.index()] = false);
        let banned: Vec<_> = supervisor
            .events()
            .filter(|event| is_banned[event.index()])
            .map(|event| &supervisor.event(event).name)
            .collect();
        if banned.is_empty() {
            return Ok(());
        }
        context.warning(
            WarningKind::Lost,
            format_args!(
                "without its event list, an .fsm supervisor does not say that it always disables {}: in a parallel \
                 composition it is not safe, so join it to the plant by a product",
                listed(banned)
            ),
        )
    }

    /// `to` overrides an extension only if no other output can have been meant.
    pub(crate) fn target(&self, path: &Path) -> Result<Target> {
        let to_is_needed = self.folder.is_some() || self.paths.iter().any(|path| Target::of(path).is_none());
        let target = if to_is_needed { Target::of(path).or(self.to) } else { self.to.or(Target::of(path)) };
        let to = Term::TO.taking("FORMAT");
        match target {
            Some(target) => Ok(target),
            None if is_standard_output(path) => {
                bail!(text!["standard output needs a format", remedy![": add ", to]])
            }
            None => {
                let (file, extensions) =
                    (path.display(), Text::join(Target::all().map(Target::extension), ", ."));
                bail!(text![
                    "cannot tell the format of {file}: end it in .",
                    extensions,
                    remedy![", or add ", to]
                ])
            }
        }
    }

    /// Whether the model alone is wanted, so that DOT need not wait for a layout.
    fn is_plain(&self, figure: &Figure) -> bool {
        let Figure { secret, hidden, highlighted, run, removed, disabled, caption, .. } = figure;
        let is_marked_up =
            [secret.len(), highlighted.len(), run.len(), removed.len(), disabled.len()] != [0; 5];
        let is_styled =
            self.style.legend || self.style.fresh_layout || self.style.top_down || self.style.width.is_some();
        !(self.purpose == Purpose::Drawing
            || is_marked_up
            || is_styled
            || hidden.is_some()
            || caption.is_some())
    }

    /// The layout that `automaton` must be given before it is written, if any.
    pub(super) fn layout_for(&self, automaton: &Automaton, format: Format) -> Option<Layout> {
        let is_needed = format.needs_layout() && (automaton.layout().is_empty() || self.style.fresh_layout);
        is_needed.then(|| figure::lay_out(automaton))?
    }

    fn write_model(
        &self,
        figure: &Figure,
        format: Format,
        path: &Path,
        out: &mut dyn Write,
        context: &Context,
    ) -> Result<(Counts, Vec<Diagnostic>)> {
        let mut automaton = Cow::Borrowed(figure.automaton);
        if let Some(layout) = self.layout_for(&automaton, format) {
            automaton.to_mut().set_layout(layout);
        }
        if format == Format::Wmod && self.purpose == Purpose::Result && !automaton.name().is_empty() {
            automaton.to_mut().set_name(formats::as_identifier(figure.automaton.name()));
        }
        let options = WriteOptions {
            annotation_is_optional: self.purpose == Purpose::Result,
            file_stem: (!is_standard_output(path)).then(|| stem(path)),
            ..self.options.clone()
        };
        let mut written = formats::write(&automaton, format, &options, out)?;
        context.note_about(&atomic::label(path), &written.notes);
        if figure.has_key() && !format.holds_annotation() {
            match format.comment(automaton.annotation()) {
                Some(comment) => out.write_all(comment.as_bytes())?,
                None => written
                    .warnings
                    .push(Diagnostic::warning(WarningKind::Lost, "").advising(lost_key("this file"))),
            }
        } else if !format.holds_annotation()
            && let Some(plant) = Fingerprint::find_in(automaton.annotation().as_bytes())
        {
            out.write_all(format.comment(&plant.to_string()).unwrap_or_default().as_bytes())?;
        }
        Ok((Counts { states: written.states, transitions: written.transitions }, written.warnings))
    }
}
