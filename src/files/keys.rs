//! Notices TCT files whose keys disagree.
//!
//! Their events are joined by number, which is right only if all the files were numbered together.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use crate::formats::WarningKind;
use crate::message::{Result, Term, remedy, shown, text};
use crate::{Component, Context};

/// What the models of one problem have called their numbered events so far. Clones share it.
#[derive(Clone, Default)]
pub(super) struct Keys(Arc<Mutex<Entries>>);

/// Each entry has the label of its file.
#[derive(Default)]
struct Entries {
    titles: HashMap<u32, (String, String)>,
    numbers: HashMap<String, (u32, String)>,
}

impl Keys {
    /// Adds the key of `component`, with a warning if it disagrees with an earlier one.
    pub fn admit(&self, component: &Component, context: &Context) -> Result<()> {
        let disagreement = self.0.lock().unwrap_or_else(PoisonError::into_inner).add(component);
        let Some(disagreement) = disagreement else { return Ok(()) };
        let advice = text!["; convert the models in one batch", remedy![", or with ", Term::EVENT_NUMBERS]];
        let text =
            text!["TCT files are joined by number, but their keys disagree: ", shown(&disagreement), advice];
        context.warning(WarningKind::Inconsistent, text)
    }
}

impl Entries {
    /// Gives the first disagreement in words. Only the events that `component` has can be joined wrongly.
    fn add(&mut self, component: &Component) -> Option<String> {
        let (automaton, file) = (&component.automaton, component.label());
        let titles = automaton.event_titles.iter();
        for (&number, title) in
            titles.filter(|(number, _)| automaton.find_event(&number.to_string()).is_some())
        {
            let (known, other) = self.titles.entry(number).or_insert_with(|| (title.clone(), file.into()));
            if known != title {
                return Some(format!("event {number} is `{known}` in {other} and `{title}` in {file}"));
            }
            let (known, other) = self.numbers.entry(title.clone()).or_insert_with(|| (number, file.into()));
            if *known != number {
                return Some(format!("`{title}` is event {known} in {other} and {number} in {file}"));
            }
        }
        None
    }
}

impl Component {
    /// Warns if this and `other` come from TCT files whose keys number their events differently.
    #[doc(hidden)]
    pub fn warn_if_keys_disagree(&self, other: &Self, context: &Context) -> Result<()> {
        let keys = Keys::default();
        [self, other].into_iter().try_for_each(|component| keys.admit(component, context))
    }
}
