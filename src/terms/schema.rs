//! The terms of a problem as the user gives them: to a front end, or under the same names in a TOML file.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Deserializer, Serialize};

use crate::files::Input;

/// What the adversary must never be sure of. A *step* is an event that it sees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Notion {
    /// That the plant is in a secret state.
    #[default]
    CurrentState,
    /// That it started in one.
    InitialState,
    /// That its first and current states are a secret pair.
    InitialFinal,
    /// That its run is in a secret language.
    Language,
    /// That it was in a secret state at some one moment, up to K steps ago.
    KStep,
    /// That it has met a secret state at all in the last K steps.
    StrongKStep,
    /// That it was in a secret state at some one moment.
    InfiniteStep,
    /// That it has met a secret state at all.
    StrongInfiniteStep,
}

impl Notion {
    pub(crate) fn takes_k(self) -> bool {
        matches!(self, Self::KStep | Self::StrongKStep)
    }

    pub(crate) fn takes_states(self) -> bool {
        !matches!(self, Self::InitialFinal | Self::Language)
    }
}

/// Which *private* events can occur, where the files leave that open. The plant's are those that a specification or a
/// supervisor lacks, in a file that states no alphabet. A supervisor's are those that the plant lacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PrivateEvents {
    /// Both kinds, as in a parallel composition.
    #[default]
    All,
    /// Only the plant's.
    Plant,
    /// Only a supervisor's.
    Supervisor,
    /// Neither, as in a product.
    None,
}

/// A problem by name: the schema of the problem file, and of each table in it.
///
/// A value in a list of states or events is a name, several with commas between them, or a pattern
/// with `*`. A condition is about components' states, as in `Cat.3 and not Door.shut`, and a list
/// of them holds where any of them does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[serde(bound(
    serialize = "Model: Serialize + PartialEq",
    deserialize = "Model: Deserialize<'de> + From<String>"
))]
#[non_exhaustive]
pub struct Terms<Model = Input> {
    /// A problem file, which gives all that these terms leave open. It is no key of a file.
    #[serde(skip)]
    pub problem: Option<PathBuf>,
    /// The plant: models, files, folders and workspaces.
    #[serde(deserialize_with = "list", skip_serializing_if = "is_unset")]
    pub plant: Vec<Model>,
    /// The models to pick from the workspaces and folders of `plant`.
    #[serde(deserialize_with = "list", skip_serializing_if = "is_unset")]
    pub model: Vec<String>,
    /// The initial states, in place of the plant's own.
    #[serde(deserialize_with = "names", skip_serializing_if = "is_unset")]
    pub initial: Option<Vec<String>>,
    /// The events that cannot be disabled, in place of the plant's own.
    #[serde(deserialize_with = "names", skip_serializing_if = "is_unset")]
    pub uncontrollable: Option<Vec<String>>,
    /// Events that cannot be disabled, besides the plant's own.
    #[serde(deserialize_with = "names", skip_serializing_if = "is_unset")]
    pub also_uncontrollable: Option<Vec<String>>,
    /// Events that can be disabled, whatever the plant says.
    #[serde(deserialize_with = "names", skip_serializing_if = "is_unset")]
    pub controllable: Option<Vec<String>>,
    /// The one reading of files that have several. By default a verdict covers them all, and a synthesis takes the first.
    #[serde(skip_serializing_if = "is_unset")]
    pub private_events: Option<PrivateEvents>,
    /// The events that the supervisor misses.
    #[serde(deserialize_with = "names", skip_serializing_if = "is_unset")]
    pub supervisor_blind: Option<Vec<String>>,
    /// Specifications that the plant must keep to: files, folders, or models of the plant's project.
    #[serde(deserialize_with = "list", skip_serializing_if = "is_unset")]
    pub spec: Vec<Model>,
    /// Conditions that must never hold.
    #[serde(deserialize_with = "list", skip_serializing_if = "is_unset")]
    pub forbid_when: Vec<String>,
    /// Whether a marked state must stay reachable.
    #[serde(skip_serializing_if = "is_unset")]
    pub nonblocking: bool,

    /// What reports call the adversary.
    #[serde(skip_serializing_if = "is_unset")]
    pub name: Option<String>,
    /// The events that the adversary misses. The default is the unobservable ones.
    #[serde(deserialize_with = "names", skip_serializing_if = "is_unset")]
    pub hidden: Option<Vec<String>>,
    /// The events that it sees, in place of `hidden`.
    #[serde(deserialize_with = "names", skip_serializing_if = "is_unset")]
    pub adversary_sees: Option<Vec<String>>,
    /// The events that it cannot tell apart, by the name that it sees them as.
    #[serde(deserialize_with = "masks", skip_serializing_if = "is_unset")]
    pub sees_as: BTreeMap<String, Vec<String>>,
    /// Whether it does not know the supervisor.
    #[serde(skip_serializing_if = "is_unset")]
    pub unaware: Option<bool>,

    /// The notion of opacity. The default is the one that the way of giving the secret implies.
    #[serde(skip_serializing_if = "is_unset")]
    pub notion: Option<Notion>,
    /// The number of steps, for the notions that count them.
    #[serde(skip_serializing_if = "is_unset")]
    pub k: Option<u32>,
    /// The secret states. The default is the marked ones.
    #[serde(deserialize_with = "names", skip_serializing_if = "is_unset")]
    pub secret: Option<Vec<String>>,
    /// The secret states, by conditions.
    #[serde(deserialize_with = "conditions", skip_serializing_if = "is_unset")]
    pub secret_when: Vec<String>,
    /// Whether the secret states are those that are not marked.
    #[serde(skip_serializing_if = "is_unset")]
    pub secret_unmarked: Option<bool>,
    /// The states that give cover. The default is all that are not secret.
    #[serde(deserialize_with = "names", skip_serializing_if = "is_unset")]
    pub public: Option<Vec<String>>,
    /// The states that give cover, by conditions.
    #[serde(deserialize_with = "conditions", skip_serializing_if = "is_unset")]
    pub public_when: Vec<String>,
    /// Further secrets, each a list of states that is kept on its own.
    #[serde(deserialize_with = "lists", skip_serializing_if = "is_unset")]
    pub also_secret: Vec<String>,
    /// Further secrets, each a condition that is kept on its own.
    #[serde(deserialize_with = "list", skip_serializing_if = "is_unset")]
    pub also_secret_when: Vec<String>,
    /// The secret pairs of a first and a current state.
    #[serde(deserialize_with = "pairs", skip_serializing_if = "is_unset")]
    pub secret_pairs: Option<Vec<[String; 2]>>,
    /// The pairs that give cover. The default is all others.
    #[serde(deserialize_with = "pairs", skip_serializing_if = "is_unset")]
    pub public_pairs: Option<Vec<[String; 2]>>,
    /// A model that marks the secret strings.
    #[serde(skip_serializing_if = "is_unset")]
    pub secret_language: Option<Model>,
    /// A model that marks the strings that give cover. The default is all others.
    #[serde(skip_serializing_if = "is_unset")]
    pub public_language: Option<Model>,

    /// Several secrets, each with its own notion.
    #[serde(skip_serializing_if = "is_unset")]
    pub secrets: Vec<Terms<Model>>,
    /// Several adversaries. The terms above are their defaults.
    #[serde(skip_serializing_if = "is_unset")]
    pub adversaries: Vec<Terms<Model>>,
    /// Several supervisors, any of which can veto an event. Only a problem file has them.
    #[serde(skip_serializing_if = "is_unset")]
    pub(crate) supervisors: Vec<SupervisorTable>,
}

/// One of several supervisors.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SupervisorTable {
    pub name: String,
    #[serde(deserialize_with = "list")]
    pub sees: Vec<String>,
    #[serde(deserialize_with = "list")]
    pub controls: Vec<String>,
}

/// Lists every field once, for the two functions that build terms from nothing or from others.
macro_rules! terms_with {
    ($($own:ident: $value:expr),+; $others:ident) => {
        terms_with!(@ $($own: $value),+; $others; problem, model, initial, uncontrollable, supervisor_blind,
            forbid_when, nonblocking, name, hidden, adversary_sees, sees_as, unaware, notion, k, secret, secret_when,
            secret_unmarked, public, public_when, also_secret, also_secret_when, secret_pairs, public_pairs,
            also_uncontrollable, controllable, private_events, supervisors)
    };
    (@ $($own:ident: $value:expr),+; $others:ident; $($field:ident),+) => {
        Terms { $($own: $value,)+ $($field: $others.map(|terms| terms.$field.clone()).unwrap_or_default()),+ }
    };
}

impl<Model> Default for Terms<Model> {
    fn default() -> Self {
        Self::from_other(None::<&Self>, &|_| None)
    }
}

impl<Model> Terms<Model> {
    /// `terms` with what `convert` makes of each model.
    pub(crate) fn from_other<Other>(
        terms: Option<&Terms<Other>>,
        convert: &impl Fn(&Other) -> Option<Model>,
    ) -> Self {
        let all = |list: fn(&Terms<Other>) -> &[Other]| {
            terms.map_or(&[][..], list).iter().filter_map(convert).collect()
        };
        let tables = |list: fn(&Terms<Other>) -> &[Terms<Other>]| {
            terms.map_or(&[][..], list).iter().map(|table| Self::from_other(Some(table), convert)).collect()
        };
        terms_with! {
            plant: all(|terms| &terms.plant),
            spec: all(|terms| &terms.spec),
            secret_language: terms.and_then(|terms| convert(terms.secret_language.as_ref()?)),
            public_language: terms.and_then(|terms| convert(terms.public_language.as_ref()?)),
            secrets: tables(|terms| &terms.secrets),
            adversaries: tables(|terms| &terms.adversaries);
            terms
        }
    }

    /// Whether these terms, or a table within them, have a condition on components.
    pub fn has_condition(&self) -> bool {
        let conditions = [&self.secret_when, &self.public_when, &self.forbid_when, &self.also_secret_when];
        conditions.iter().any(|list| !list.is_empty()) || self.tables().any(Self::has_condition)
    }

    pub(super) fn tables(&self) -> impl Iterator<Item = &Self> {
        self.secrets.iter().chain(&self.adversaries)
    }
}

impl Terms {
    /// Whether these terms say what the secret is, leaving their tables aside.
    pub(super) fn has_secret(&self) -> bool {
        self.secret.is_some()
            || !self.secret_when.is_empty()
            || self.secret_unmarked.is_some()
            || self.secret_pairs.is_some()
            || self.secret_language.is_some()
    }

    /// The same, counting `[[secrets]]` tables.
    pub(super) fn has_any_secret(&self) -> bool {
        self.has_secret() || !self.secrets.is_empty()
    }

    /// Whether they ask for anything besides opacity.
    pub(super) fn has_requirements(&self) -> bool {
        !self.spec.is_empty() || !self.forbid_when.is_empty() || self.nonblocking
    }

    pub(crate) fn has_view(&self) -> bool {
        self.hidden.is_some() || self.adversary_sees.is_some()
    }

    /// The keys that are set, with their values.
    pub(super) fn entries(&self) -> serde_json::Map<String, serde_json::Value> {
        let terms = Self { secrets: Vec::new(), adversaries: Vec::new(), ..self.clone() };
        serde_json::to_value(terms).and_then(serde_json::from_value).unwrap_or_default()
    }
}

pub(super) fn is_unset<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// States are often numbered, and people leave the quotes off.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a name")]
enum Name {
    Text(String),
    Number(i64),
}

#[derive(Deserialize)]
#[serde(transparent)]
struct List(#[serde(deserialize_with = "list")] Vec<String>);

impl From<Name> for String {
    fn from(name: Name) -> Self {
        match name {
            Name::Text(text) => text,
            Name::Number(number) => number.to_string(),
        }
    }
}

fn names<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<String>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a name or a list of names")]
    enum OneOrMany {
        One(Name),
        Many(Vec<Name>),
    }
    Ok(Some(match OneOrMany::deserialize(deserializer)? {
        OneOrMany::One(name) => vec![name.into()],
        OneOrMany::Many(names) => names.into_iter().map(String::from).collect(),
    }))
}

fn masks<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BTreeMap<String, Vec<String>>, D::Error> {
    Ok(BTreeMap::deserialize(deserializer)?.into_iter().map(|(name, List(events))| (name, events)).collect())
}

fn list<'de, D: Deserializer<'de>, T: From<String>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    Ok(names(deserializer)?.into_iter().flatten().map(T::from).collect())
}

/// Each item is a list of names: with commas between them, or in brackets.
fn lists<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a list of secrets, each a name or a list of names")]
    enum OneOrMany {
        One(Name),
        Many(Vec<List>),
    }
    Ok(match OneOrMany::deserialize(deserializer)? {
        OneOrMany::One(name) => vec![name.into()],
        OneOrMany::Many(lists) => lists.into_iter().map(|List(names)| names.join(",")).collect(),
    })
}

/// An empty list would read as a key that is left out, and so bring back a default that was not meant.
fn conditions<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    Some(list(deserializer)?)
        .filter(|conditions| !conditions.is_empty())
        .ok_or_else(|| serde::de::Error::custom("expected at least one condition"))
}

fn pairs<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<[String; 2]>>, D::Error> {
    let pair = |names: Vec<Name>| match <[Name; 2]>::try_from(names) {
        Ok(pair) => Ok(pair.map(String::from)),
        Err(_) => Err(serde::de::Error::custom("each pair must be [start, end]")),
    };
    Vec::deserialize(deserializer)?.into_iter().map(pair).collect::<Result<_, _>>().map(Some)
}
