//! The forms of a result besides its words: automata, figures, tables and pages, and the files that they go to.

mod automaton;
mod control_map;
mod decentralized;
mod destination;
mod editor;
mod illustration;
mod judged;
mod modules;
mod naming;
mod observer;
mod page;
mod steps;
mod synthesized;

use serde::{Deserialize, Serialize};

pub(crate) use decentralized::Decentralized;
pub use destination::Destination;
pub(crate) use editor::{Edited, EditorFiles};
pub use illustration::Illustration;
pub(crate) use judged::Judged;
pub(crate) use observer::Observed;
pub use page::Page;
pub(crate) use synthesized::Synthesized;

use crate::files::Input;

/// The forms in which a result is wanted. A task ignores those that it does not have.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Forms {
    /// The files that it goes to: all of them, or none.
    #[serde(skip)]
    pub files: Destination,
    /// Whether the answer has its [automata](crate::Answer::models): the supervisors, the observer, the
    /// composition, the plant that a leak is drawn on, or each model that is converted.
    pub models: bool,

    /// For a supervisor, the smallest automaton with the same languages.
    pub minimize: bool,
    /// A small automaton with the same closed loop, in place of that. Its states are numbered.
    pub reduce: bool,
    /// A small supervisor for each block of components, in place of one for all. Where the problem names several
    /// supervisors, it takes this to get their automata or files.
    pub modular: bool,
    /// The reason why each of the first few events is disabled.
    pub explain: bool,
    /// For an observer, the pairs `q/A` of a plant state and an estimate, in place of the estimates alone.
    pub with_plant: bool,
    /// Numbers for the states.
    pub short_names: bool,
    /// Letters for the estimates, with a key in the annotation and in figures, unless the states are numbered.
    pub letter_estimates: bool,
    /// For a description, every name and not only the first few.
    pub all_names: bool,

    /// For a drawing of several models, that of their composition, which a condition or a page implies. For a
    /// description of a file that can hold several models, a catalogue even if it has only one. For a verdict, a
    /// workspace or a folder of only one model stands for that model, and is not judged as a project. For a
    /// composition, a folder or a file of several models stands for its plant, with no need to pick from it.
    pub as_network: bool,
    /// A line of text below a drawing.
    pub caption: Option<String>,
    /// A plant of which the model that is drawn is a supervisor, so that the drawing shows what it disables.
    #[serde(skip)]
    pub controlled: Vec<Input>,
}
