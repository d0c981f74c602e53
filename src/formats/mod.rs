//! A reader and a writer for each [`Format`]. They know only the model.
//!
//! ```
//! use subobserver::formats::{self, Format, ReadOptions, WriteOptions};
//!
//! let reading = formats::read(b"1\n\nidle 1 1\ntick idle uc o\n", &ReadOptions::default())?;
//! assert_eq!(reading.format, Format::Fsm);
//!
//! let mut file = Vec::new();
//! let written = formats::write(&reading.automaton, Format::Ides, &WriteOptions::default(), &mut file)?;
//! assert_eq!((written.states, written.transitions), (1, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adapt;
mod cif;
mod desuma;
mod diagnostic;
pub(crate) mod dot;
mod faudes;
mod format;
mod ides;
mod ids;
pub(crate) mod limits;
mod nadzoru;
mod naming;
mod parts;
mod paths;
mod rename;
mod row;
mod shared;
mod supremica_xml;
mod tct;
mod text;
mod warnings;
mod wmod;
mod xml;

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

pub use diagnostic::{Diagnostic, Place, WarningKind, printable};
pub(crate) use diagnostic::{quoted, span_of};
pub use dot::{DotOptions, LabelSplit, NodeNames};
pub use format::Format;
pub use ides::workspace;
pub use limits::MAX_FILE_BYTES;
pub use tct::EventKey;
pub(crate) use warnings::Warnings;
pub(crate) use wmod::as_identifier;

use crate::names::numbered;
use crate::{Automaton, Component, Role};
use parts::Part;
use row::{Contents, Wanted, Writer};
use shared::SharedEvents;

warnings::causes! {
    Inconsistent: RepeatedName, OtherFlags;
}

/// How many states readers and writers look up at a time. In a large model nearly every look-up
/// misses the CPU's cache, and in a tight loop the processor waits for many misses at once.
const BATCH: usize = 256;

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, where it should not be recognized by content.
    pub format: Option<Format>,
    /// What a DOT file leaves ambiguous.
    pub dot: DotOptions,
    /// The names of the events that a TCT file has by number.
    pub event_names: Option<EventKey>,
}

/// A model, and what was noticed while it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The model.
    pub automaton: Automaton,
    /// The format that it was in.
    pub format: Format,
    /// Where the reader had to decide something.
    pub warnings: Vec<Diagnostic>,
    /// Whether the file is in VEiP's dialect, in which marked states are the non-secret ones.
    pub marked_means_public: bool,
}

/// Reads a model from the bytes of a file, in any common encoding.
///
/// # Errors
///
/// If the file is in no known format, is damaged or cut short, or does not hold just one model.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading, Diagnostic> {
    let Document { components, format, warnings, .. } = read_components(bytes, options, Wanted::One)?;
    let Ok([Component { automaton, marked_means_public, .. }]) = <[_; 1]>::try_from(components) else {
        return Err(Diagnostic::new("the file holds no model"));
    };
    Ok(Reading { automaton, format, warnings, marked_means_public })
}

/// All the automata of one file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// In the file's order, with distinct names. One that the file does not name has an empty name. Only
    /// a format that [holds several](Format::holds_several) can have none.
    pub components: Vec<Component>,
    /// The events that the file declares, and that are in no automaton's alphabet.
    pub unused_events: Vec<String>,
    /// Of the labels that were said to mean ε, those that it has.
    pub(crate) epsilon_labels: HashSet<String>,
    /// The format that they were in.
    pub format: Format,
    /// Where the reader had to decide something.
    pub warnings: Vec<Diagnostic>,
}

/// Reads every automaton from the bytes of a file, in any common encoding.
///
/// # Errors
///
/// If the file is in no known format, or is damaged or cut short.
pub fn read_document(bytes: &[u8], options: &ReadOptions) -> Result<Document, Diagnostic> {
    read_components(bytes, options, Wanted::All)
}

fn read_components(bytes: &[u8], options: &ReadOptions, wanted: Wanted) -> Result<Document, Diagnostic> {
    let mut warnings = Warnings::default();
    let text = text::decode(bytes, &mut warnings)?;
    if text.trim_start().is_empty() {
        return Err(Diagnostic::new("the file is empty"));
    }
    let format = options.format.map_or_else(|| Format::recognize(&text), Ok)?;
    let Some(read) = format.row().read else {
        let message = "can be written, but not read: ESCET's `cif2supremica` turns one into a .wmod file";
        return Err(Diagnostic::new(format_args!("{} {message}", format.row().title)));
    };
    let Contents { mut components, unused_events, epsilon_labels } =
        read(&text, options, wanted, &mut warnings)?;
    number_repeats(&mut components, &mut warnings);
    Ok(Document { components, unused_events, epsilon_labels, format, warnings: warnings.finish(&text) })
}

/// Conditions and picks go by name, so a later bearer of a name gets one that no other has.
fn number_repeats(components: &mut [Component], warnings: &mut Warnings) {
    let mut taken: HashSet<String> = components.iter().map(|component| component.name.clone()).collect();
    let mut last_copy = HashMap::new();
    for component in components.iter_mut().filter(|component| !component.name.is_empty()) {
        let Some(copy) = last_copy.get_mut(&component.name) else {
            last_copy.insert(component.name.clone(), 1);
            continue;
        };
        let mut name = component.name.clone();
        while !taken.insert(name.clone()) {
            *copy += 1;
            name = numbered(&component.name, *copy);
        }
        let message =
            format_args!("another automaton named {} is called {}", quoted(&component.name), quoted(&name));
        warnings.add(Cause::RepeatedName, message);
        component.name = name;
    }
}

/// How to write a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Leaves out the `EVENTS` section of an `.fsm` file, which MDESops refuses.
    pub omit_event_list: bool,
    /// Writes an `.fsm` file in the form that MDESops opens, which DESUMA may not.
    pub for_mdesops: bool,
    /// Leaves out the annotation with no warning where the format has no room for it.
    pub annotation_is_optional: bool,
    /// What a lone automaton is for, in a format that says so. The default is the plant.
    pub role: Option<Role>,
    /// The numbers that events have in the network's other TCT files.
    pub event_numbers: Option<EventKey>,
    /// The stem of the file's name. Titles often repeat among the files of a network, and these do not.
    pub(crate) file_stem: Option<String>,
    /// The names that events have in all the files of a batch.
    pub(crate) shared: Arc<SharedEvents>,
}

/// What a written file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The states in the file, with any that the format forced on it.
    pub states: usize,
    /// The transitions in the file, likewise.
    pub transitions: usize,
    /// What the format could not hold.
    pub warnings: Vec<Diagnostic>,
    /// What is good to know about the file, though nothing is lost.
    pub(crate) notes: Vec<String>,
}

/// Writes `automaton` to `out`, which needs no buffer of its own.
///
/// # Errors
///
/// Only those of `out`. What the format cannot hold is named in [`Written::warnings`].
pub fn write(
    automaton: &Automaton,
    format: Format,
    options: &WriteOptions,
    out: &mut dyn Write,
) -> io::Result<Written> {
    write_parts(automaton.name(), &[(automaton.name(), options.role, automaton)], format, options, out)
}

/// Writes `components` as one file called `title`, each with its name and role. The counts are their sums.
///
/// # Errors
///
/// Those of `out`; and if the format does not [hold several](Format::holds_several), any number of components but one.
pub fn write_document(
    title: &str,
    components: &[Component],
    format: Format,
    options: &WriteOptions,
    out: &mut dyn Write,
) -> io::Result<Written> {
    let models: Vec<_> = components.iter().map(|own| (own.name.as_str(), own.role, &own.automaton)).collect();
    write_parts(title, &models, format, options, out)
}

fn write_parts(
    title: &str,
    models: &[(&str, Option<Role>, &Automaton)],
    format: Format,
    options: &WriteOptions,
    out: &mut dyn Write,
) -> io::Result<Written> {
    let (row, mut warnings) = (format.row(), Warnings::default());
    let mut taken = models.iter().flat_map(|(_, _, automaton)| event_names(automaton)).collect();
    let file = options.file_stem.as_deref().filter(|_| models.len() == 1);
    let parts: Vec<_> =
        models.iter().map(|&model| Part::new(model, file, row, options, &mut taken, &mut warnings)).collect();
    let mut out = BufWriter::with_capacity(1 << 16, out);
    match (&row.write, &parts[..]) {
        (Writer::Several { write, .. }, _) => write(title, &parts, &mut out, &mut warnings)?,
        (Writer::One(write), [only]) => write(&only.automaton, options, &mut out, &mut warnings)?,
        _ => {
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                format!("{} holds one model", row.title),
            ));
        }
    }
    out.flush()?;
    models.iter().for_each(|(_, _, automaton)| format.warn_of_losses(automaton, options, &mut warnings));
    let notes = std::mem::take(&mut warnings.notes);
    let mut written = Written { states: 0, transitions: 0, warnings: warnings.finish(""), notes };
    for Part { automaton, .. } in &parts {
        let additions = (row.additions)(automaton, options);
        written.states += automaton.states().len() + additions.states;
        written.transitions += automaton.transitions().len() + additions.transitions;
    }
    Ok(written)
}

pub(crate) fn event_names(automaton: &Automaton) -> impl Iterator<Item = String> {
    automaton.events().map(|event| automaton.event(event).name.clone())
}

/// The file `existing`, in UTF-8, with `supervisor` among its automata as `name`, and the warnings about that.
/// One that has this name is replaced, and all other text stays as it is.
pub(crate) fn add_supervisor(
    existing: &[u8],
    name: &str,
    supervisor: &Automaton,
) -> Result<(String, Vec<Diagnostic>), Diagnostic> {
    let Document { components, format, .. } = read_document(existing, &ReadOptions::default())?;
    let Writer::Several { add: Some(add), .. } = format.row().write else {
        return Err(Diagnostic::new(format_args!("no model can be added to {}", format.row().title)));
    };
    let others = components.iter().filter(|other| other.name != name);
    let alphabet = parts::alphabet_by_roles(others.map(|other| (other.role, &other.automaton)));
    let (mut warnings, mut added) = (Warnings::default(), supervisor.clone());
    parts::copy_flags(&alphabet, &mut added);
    for event in added
        .events()
        .filter(|&event| added.event(event).controllable != supervisor.event(event).controllable)
    {
        let name = quoted(&added.event(event).name);
        let message =
            format_args!("event {name} stays as the module declares it, which is not as it was solved");
        warnings.add(Cause::OtherFlags, message);
    }
    let mut taken = [&alphabet, supervisor].into_iter().flat_map(event_names).collect();
    let part = Part::new(
        (name, Some(Role::Supervisor), &added),
        None,
        format.row(),
        &WriteOptions::default(),
        &mut taken,
        &mut warnings,
    );
    let text = add(&text::decode(existing, &mut Warnings::default())?, &part, &mut warnings)?;
    Ok((text, warnings.finish("")))
}
