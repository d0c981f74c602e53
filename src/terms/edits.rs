//! The rules for an editor as the user gives them, and their resolution.

use super::{Observations, names};
use crate::files::Document;
use crate::formats::Diagnostic;
use crate::message::{Result, Term, Text, ensure, text};
use crate::model::GlobalStates;
use crate::opacity::edit::{EditRules, Nearness};
use crate::{Error, StateId};

/// What an editor may do. Its lists are of what the adversary sees, and are read as those of [`Terms`](super::Terms).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EditTerms {
    /// The events that it may insert. The default is all.
    pub may_insert: Option<Vec<String>>,
    /// The events that it may leave out.
    pub may_erase: Vec<String>,
    /// Pairs of lists. It may show any event of the second in place of any of the first.
    pub may_replace: Vec<[String; 2]>,
    /// The most insertions in one answer. The default is no bound.
    pub max_insertions: Option<u32>,
    /// How far its report may be from the truth: on each line a true state and one that may be reported for it,
    /// separated by a tab or as in CSV. A state may always be reported as itself. The default is any distance.
    pub near: Option<Document>,
}

impl EditTerms {
    /// Whether anything is said of inserting, erasing or replacing.
    pub(crate) fn has_rules(&self) -> bool {
        *self != Self { near: self.near.clone(), ..Self::default() }
    }

    pub(crate) fn rules(&self, observations: &Observations) -> Result<EditRules> {
        let insertable = match &self.may_insert {
            Some(values) => observations.listed(values, Term::MAY_INSERT)?,
            None => observations.all().to_vec(),
        };
        let mut replacements = Vec::new();
        for pair in &self.may_replace {
            let side = |list| observations.listed(std::slice::from_ref(list), Term::MAY_REPLACE);
            let (originals, substitutes) = (side(&pair[0])?, side(&pair[1])?);
            ensure!(
                !originals.is_empty() && !substitutes.is_empty(),
                text![Term::MAY_REPLACE, " needs both an event and what may be shown in its place"]
            );
            for original in originals {
                let others = substitutes.iter().filter(|&&substitute| substitute != original);
                replacements.extend(others.map(|&substitute| (original, substitute)));
            }
        }
        replacements.sort_unstable();
        replacements.dedup();
        let erasable = observations.listed(&self.may_erase, Term::MAY_ERASE)?;
        Ok(EditRules { insertable, erasable, replacements, max_insertions: self.max_insertions })
    }
}

/// The pairs of states of `product` in `document`. Either side of a line may be a list, which gives all combinations.
pub(crate) fn read_nearness(document: &Document, product: &GlobalStates) -> Result<Nearness> {
    let (text, label) = &document.read("the pairs of near states")?;
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(delimiter(text));
    let mut pairs: Vec<(StateId, StateId)> = Vec::new();
    for record in reader.from_reader(text.as_bytes()).records() {
        let record = record.map_err(|error| Error::input(error).within(label))?;
        let refusal = |cause: &str| {
            // The reader's position is before any blank lines.
            let rest = &text[record.position().map_or(0, |position| position.byte() as usize)..];
            let line = rest.trim_start_matches(['\r', '\n']);
            let start = text.len() - line.len();
            let end = start + line.find(['\r', '\n']).unwrap_or(line.len());
            Error::about(label, Diagnostic::at(text, start..end, cause))
        };
        let states = |list: &str| {
            let states = names::states(
                &product.automaton,
                product.has_tuples(),
                &|_| None,
                &[list.into()],
                Text::from("a pair"),
            );
            states.map_err(|error| refusal(&error.message().text))
        };
        match record.iter().collect::<Vec<_>>()[..] {
            [blank] if blank.trim().is_empty() => {}
            [truths, reports] if !truths.is_empty() && !reports.is_empty() => {
                let (truths, reports) = (states(truths)?, states(reports)?);
                pairs.extend(
                    truths.iter().flat_map(|&truth| reports.iter().map(move |&report| (truth, report))),
                );
            }
            _ => {
                return Err(refusal("expected a true and a reported state, separated by a tab or as in CSV"));
            }
        }
    }
    ensure!(!pairs.is_empty(), "{label}: there is no pair of states");
    Ok(Nearness::new(product.automaton.states().len(), &pairs))
}

/// A tab if the first line has one outside quotes, and otherwise a comma.
fn delimiter(text: &str) -> u8 {
    let first = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    if first.split('"').step_by(2).any(|unquoted| unquoted.contains('\t')) { b'\t' } else { b',' }
}
