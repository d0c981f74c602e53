//! Reads a problem file.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::Terms;
use crate::files::{is_project, read_bytes};
use crate::message::{Result, Within, bail, ensure};

#[derive(Clone)]
pub(super) struct ProblemFile {
    pub label: String,
    pub text: String,
    pub terms: Terms,
}

impl ProblemFile {
    /// `has_plant` tells that the plant's projects are given elsewhere, so that the file may pick from them.
    pub fn read(path: &Path, has_plant: bool) -> Result<Self> {
        let bytes = read_bytes(path)?;
        let (text, _, is_damaged) = encoding_rs::UTF_8.decode(&bytes);
        let label = path.display().to_string();
        let parse = || {
            ensure!(!is_damaged, "a problem file must be in UTF-8, or have a byte-order mark");
            let mut terms: Terms<PathBuf> = toml::from_str(&text).map_err(crate::Error::input)?;
            let folder = path.parent().unwrap_or(path);
            if has_plant || terms.plant.iter().any(|path| is_project(&folder.join(path))) {
                let picks = terms.plant.extract_if(.., |path| may_name_a_model(path, folder));
                terms.model.extend(picks.map(|name| name.to_string_lossy().into_owned()));
            }
            terms.plant.iter_mut().for_each(|path| *path = folder.join(&path));
            anchor(&mut terms, folder);
            let terms = Terms::from_other(Some(&terms), &|path: &PathBuf| Some(path.into()));
            check_levels(&terms).map(|()| terms)
        };
        Ok(Self { terms: parse().within(|| &label)?, text: text.into_owned(), label })
    }

    /// Where the bytes `span` of the string `value` are in the file, if it has that string.
    pub fn span_in(&self, value: &str, span: &Range<usize>) -> Option<Range<usize>> {
        let find = |quote: char, spell: fn(&str) -> String| {
            let spelt = Some(spell(value)).filter(|spelt| !spelt.is_empty())?;
            let is_whole = |&start: &usize| {
                self.text[..start].trim_end().ends_with(quote)
                    && self.text[start + spelt.len()..].starts_with(quote)
            };
            let start = self.text.match_indices(&spelt).map(|(start, _)| start).find(is_whole)?;
            Some(start + spell(&value[..span.start]).len()..start + spell(&value[..span.end]).len())
        };
        let escaped = |text: &str| text.replace('\\', r"\\").replace('"', r#"\""#);
        find('\'', str::to_owned).or_else(|| find('"', escaped))
    }
}

/// Every table knows every key, so one that is in the wrong table is refused here.
pub(super) fn check_levels(terms: &Terms) -> Result<()> {
    if terms.has_any_secret()
        && !terms.adversaries.is_empty()
        && terms.adversaries.iter().all(Terms::has_any_secret)
    {
        bail!("the secret at the top of the file is kept from nobody, since each adversary has its own");
    }
    ensure!(
        terms.tables().all(|table| table.supervisors.is_empty()),
        "[[supervisors]] tables belong to the whole problem, and not to an adversary or a secret"
    );
    ensure!(!terms.initial.as_ref().is_some_and(Vec::is_empty), "`initial` needs at least one state");
    for adversary in &terms.adversaries {
        ensure!(
            !has_plant_terms(adversary),
            "`plant`, `model`, `initial`, `uncontrollable`, `also-uncontrollable`, `controllable`, \
             `supervisor-blind`, `private-events`, `spec`, `forbid-when` and `nonblocking` \
             belong at the top of the file, before any [[adversaries]]"
        );
        check_levels(adversary)?;
    }
    for secret in &terms.secrets {
        let has_adversary_terms = secret.has_view()
            || !secret.sees_as.is_empty()
            || secret.unaware.is_some()
            || !secret.secrets.is_empty();
        ensure!(
            !has_plant_terms(secret) && !has_adversary_terms,
            "a [[secrets]] table may only say what is secret, what is public, and under which notion; other keys \
             belong before it"
        );
        ensure!(secret.has_secret(), "a [[secrets]] table does not say what is secret");
    }
    Ok(())
}

fn has_plant_terms(terms: &Terms) -> bool {
    let Terms {
        plant, model, initial, uncontrollable, supervisor_blind, spec, forbid_when, adversaries, ..
    } = terms;
    [initial, uncontrollable, &terms.also_uncontrollable, &terms.controllable, supervisor_blind]
        .iter()
        .any(|names| names.is_some())
        || [plant.len(), model.len(), spec.len(), forbid_when.len(), adversaries.len()] != [0; 5]
        || terms.private_events.is_some()
        || terms.nonblocking
}

/// Makes the paths of specifications and languages relative to `folder`.
fn anchor(terms: &mut Terms<PathBuf>, folder: &Path) {
    let Terms { spec, secret_language, public_language, secrets, adversaries, .. } = terms;
    let paths: [&mut [PathBuf]; 3] = [spec, secret_language.as_mut_slice(), public_language.as_mut_slice()];
    for path in paths.into_iter().flatten() {
        if !may_name_a_model(path, folder) {
            *path = folder.join(&path);
        }
    }
    secrets.iter_mut().chain(adversaries).for_each(|table| anchor(table, folder));
}

/// A bare word that is no file in `folder` may name a model of a project.
fn may_name_a_model(path: &Path, folder: &Path) -> bool {
    path.extension().is_none() && !folder.join(path).exists()
}
