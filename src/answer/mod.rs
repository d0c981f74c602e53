//! Answers as plain data, in the plant's own names. Each serializes as the command's JSON.

mod decision;
mod inventory;
mod kept;
mod remedy;
mod synthesis;
mod verdict;

use std::fmt;
use std::path::PathBuf;

use serde::{Serialize, Serializer};
use serde_json::json;

pub use self::decision::{Decision, Status};
pub use self::inventory::{Catalogue, Description, Entry, Names};
pub use self::kept::Kept;
pub use self::remedy::{Editing, EditorFault, EditorFaultKind, EditorVerdict, Emission, Repair, Repairs};
pub use self::synthesis::{Conflict, Disablement, Guard, Module, Route, Synthesis};
pub use self::verdict::{
    AdversaryVerdict, Leak, ModelVerdict, Requirement, Step, Verdict, Verdicts, Witness,
};
use crate::files::{Counts, Model};
use crate::{Error, Text};

/// The answer to a [`Request`](crate::Request). It prints as its words, and serializes as its finding.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Answer {
    /// What was found.
    pub finding: Finding,
    /// The same for a person.
    pub words: Text,
    /// What the problem was taken to be, if the task has one.
    pub problem: String,
    /// The automata that it gives, if [they were asked for](crate::Forms::models).
    pub models: Vec<Model>,
    /// For a task that is done for each of several models, an answer for each. One that fails does not stop the rest.
    pub parts: Vec<Answer>,
    /// For such a part, its model.
    pub model: Option<String>,
    /// Why such a part has no finding, or why a verdict got no figure.
    pub failure: Option<Error>,
}

/// What a task has found.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Finding {
    /// Of [`Task::Verify`](crate::Task::Verify).
    Verdict(Box<Verdict>),
    /// The same for a whole project.
    Verdicts(Box<Verdicts>),
    /// Of [`Task::Synthesize`](crate::Task::Synthesize).
    Synthesis(Box<Synthesis>),
    /// Of [`Task::Control`](crate::Task::Control), and of each [step](crate::Solution::step) after it.
    Decision(Box<Decision>),
    /// Of the same, if there is no supervisor: the reason.
    #[serde(serialize_with = "as_reply")]
    NoSupervisor(String),
    /// Of an observer or a composition. If it was written, it is that of its first file.
    Size(Counts),
    /// Of [`Task::Compare`](crate::Task::Compare).
    Comparison(Comparison),
    /// Of [`Task::Describe`](crate::Task::Describe), for one model.
    Description(Box<Description>),
    /// The same for several.
    Catalogue(Catalogue),
    /// Of a conversion or a drawing: the files that were written.
    Files(Vec<PathBuf>),
    /// Of [`Task::Repair`](crate::Task::Repair).
    Repairs(Box<Repairs>),
    /// Of [`Task::Edit`](crate::Task::Edit).
    Editing(Box<Editing>),
    /// Of [`Task::Verify`](crate::Task::Verify) with an [editor](crate::Request::editor).
    EditorVerdict(Box<EditorVerdict>),
    /// Of [`Task::Control`](crate::Task::Control) with an editor, and of each step after it.
    Emission(Box<Emission>),
    /// Of a part that failed.
    #[default]
    Nothing,
}

/// Whether two models have the same languages.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether they do.
    pub equal: bool,
    /// If not, a shortest string that tells them apart.
    pub difference: Option<Vec<String>>,
}

/// For each component of a network, by name, the states that it may be in. It is empty for a plant that has only one.
pub type Positions = Vec<(String, Vec<String>)>;

impl Answer {
    pub(crate) fn new(finding: Finding, words: impl Into<Text>) -> Self {
        Self { finding, words: words.into(), ..Self::default() }
    }

    pub(crate) fn failed(error: Error) -> Self {
        Self { failure: Some(error), ..Self::default() }
    }

    /// Whether nothing has failed, and every property holds, what was sought exists, or the models are equal.
    pub fn is_yes(&self) -> bool {
        let is_yes = match &self.finding {
            Finding::Verdict(verdict) => verdict.holds(),
            Finding::Synthesis(synthesis) => synthesis.exists,
            Finding::Comparison(comparison) => comparison.equal,
            Finding::Repairs(repairs) => repairs.exists,
            Finding::Editing(editing) => editing.exists,
            Finding::EditorVerdict(verdict) => verdict.opaque && verdict.faults.is_empty(),
            Finding::NoSupervisor(_) | Finding::Nothing => false,
            Finding::Verdicts(_)
            | Finding::Decision(_)
            | Finding::Emission(_)
            | Finding::Size(_)
            | Finding::Description(_)
            | Finding::Catalogue(_)
            | Finding::Files(_) => true,
        };
        is_yes && self.failure.is_none() && self.parts.iter().all(Self::is_yes)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let of_part = |part: &Self| match &part.model {
            Some(model) if !part.problem.is_empty() => format!("{model}\n{}", part.words),
            _ => part.words.to_string(),
        };
        let paragraphs = self.parts.iter().map(of_part).chain([self.words.to_string()]);
        f.write_str(&paragraphs.filter(|words| !words.is_empty()).collect::<Vec<_>>().join("\n"))
    }
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.finding.serialize(serializer)
    }
}

fn as_reply<S: Serializer>(reason: &str, serializer: S) -> Result<S::Ok, S::Error> {
    json!({ "event": null, "status": "no-supervisor", "error": reason }).serialize(serializer)
}

pub(crate) fn as_map<S: Serializer>(positions: &Positions, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(positions.iter().map(|(component, states)| (component, states)))
}
