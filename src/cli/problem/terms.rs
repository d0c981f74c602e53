//! The terms of a problem as the user gives them: by flags, or under the same names in a TOML file.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Deserializer};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Notion {
    /// That the plant is in a secret state
    CurrentState,
    /// That it started in one
    InitialState,
    /// That its first and current states are a secret pair
    InitialFinal,
    /// That its run is in a secret language
    Language,
    /// That it was in a secret state at some one moment, up to K steps ago
    KStep,
    /// That it has met a secret state at all in the last K steps
    StrongKStep,
    /// That it was in a secret state at some one moment
    InfiniteStep,
    /// That it has met a secret state at all
    StrongInfiniteStep,
}

impl Notion {
    pub fn takes_k(self) -> bool {
        matches!(self, Self::KStep | Self::StrongKStep)
    }

    pub fn takes_states(self) -> bool {
        !matches!(self, Self::InitialFinal | Self::Language)
    }
}

/// The whole problem, or one `[[adversaries]]` or `[[secrets]]` table of a file.
#[derive(clap::Args, Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Terms {
    /// The secret states; '' for none [default: the marked states]
    #[arg(long, value_name = "S,…")]
    #[serde(deserialize_with = "names")]
    pub secret: Option<Vec<String>>,
    /// The secret states are those that are not marked
    #[arg(long, conflicts_with = "secret")]
    pub secret_unmarked: bool,
    /// The non-secret states, which give cover [default: all others]
    #[arg(long, value_name = "S,…")]
    #[serde(deserialize_with = "names")]
    pub public: Option<Vec<String>>,
    /// A further secret, to be kept on its own; may be repeated
    #[arg(long, value_name = "S,…")]
    #[serde(skip)]
    pub also_secret: Vec<String>,
    /// The events that the adversary misses [default: the unobservable ones]
    #[arg(long, value_name = "E,…")]
    #[serde(deserialize_with = "names")]
    pub hidden: Option<Vec<String>>,
    /// The events that the adversary sees, in place of --hidden
    #[arg(long, value_name = "E,…", conflicts_with = "hidden")]
    #[serde(deserialize_with = "names")]
    pub adversary_sees: Option<Vec<String>>,
    /// The adversary does not know the supervisor
    #[arg(long)]
    pub unaware: bool,
    /// The events that the supervisor misses [default: none]
    #[arg(long, value_name = "E,…")]
    #[serde(deserialize_with = "names")]
    pub supervisor_blind: Option<Vec<String>>,
    /// The events that cannot be disabled, in place of the file's
    #[arg(long, value_name = "E,…")]
    #[serde(deserialize_with = "names")]
    pub uncontrollable: Option<Vec<String>>,
    /// The initial states, in place of the file's
    #[arg(long, value_name = "S,…")]
    #[serde(deserialize_with = "names")]
    pub initial: Option<Vec<String>>,
    /// What the adversary must never be sure of [default: current-state]
    #[arg(long)]
    pub notion: Option<Notion>,
    /// The number of steps, for k-step and strong-k-step
    #[arg(long)]
    pub k: Option<u32>,
    /// A secret pair of first and current state, for initial-final; may be repeated
    #[arg(long = "secret-pair", num_args = 2, value_names = ["START", "END"])]
    #[serde(deserialize_with = "pairs")]
    pub secret_pairs: Option<Vec<String>>,
    /// A pair that gives cover; may be repeated [default: all others]
    #[arg(long = "public-pair", num_args = 2, value_names = ["START", "END"])]
    #[serde(deserialize_with = "pairs")]
    pub public_pairs: Option<Vec<String>>,
    /// A model that marks the secret strings, for the notion `language`
    #[arg(long, value_name = "MODEL")]
    pub secret_language: Option<PathBuf>,
    /// A model that marks the strings that give cover [default: all others]
    #[arg(long, value_name = "MODEL")]
    pub public_language: Option<PathBuf>,
    /// A specification that the plant must keep to; may be repeated
    #[arg(long, value_name = "MODEL")]
    #[serde(deserialize_with = "paths")]
    pub spec: Vec<PathBuf>,
    /// A marked state must stay reachable; needs an explicit --secret
    #[arg(long)]
    pub nonblocking: bool,
    #[arg(skip)]
    pub name: Option<String>,
    #[arg(skip)]
    pub secrets: Vec<Terms>,
    #[arg(skip)]
    pub adversaries: Vec<Terms>,
}

impl Terms {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        let (text, _, is_damaged) = encoding_rs::UTF_8.decode(&bytes);
        let parse = || {
            if is_damaged {
                bail!("a problem file must be in UTF-8, or have a byte-order mark");
            }
            let mut terms: Self = toml::from_str(&text)?;
            terms.check_levels()?;
            terms.anchor(path.parent().unwrap_or(path));
            Ok(terms)
        };
        parse().with_context(|| path.display().to_string())
    }

    /// Whether these terms say what the secret is.
    pub fn has_secret(&self) -> bool {
        self.secret.is_some()
            || self.secret_unmarked
            || self.secret_pairs.is_some()
            || self.secret_language.is_some()
    }

    /// The notion that is named, or else implied.
    pub fn stated_notion(&self) -> Option<Notion> {
        let implied = [
            (self.secret_pairs.is_some(), Notion::InitialFinal),
            (self.secret_language.is_some(), Notion::Language),
        ];
        self.notion.or(implied.into_iter().find_map(|(is_given, notion)| is_given.then_some(notion)))
    }

    /// These terms, with `defaults` for all that they leave open.
    pub fn or(&self, defaults: &Self) -> Self {
        let (own, mut defaults) = (self.clone(), defaults.clone());
        if own.has_secret() {
            defaults = Self { secrets: Vec::new(), ..defaults.without_secret() };
        }
        if own.hidden.is_some() || own.adversary_sees.is_some() {
            (defaults.hidden, defaults.adversary_sees) = (None, None);
        }
        if let Some(notion) = own.stated_notion() {
            defaults.keep_only_what_suits(notion);
        }
        fn listed<T>(own: Vec<T>, default: Vec<T>) -> Vec<T> {
            if own.is_empty() { default } else { own }
        }
        Self {
            notion: own.stated_notion().or(defaults.notion),
            secret: own.secret.or(defaults.secret),
            secret_unmarked: own.secret_unmarked || defaults.secret_unmarked,
            public: own.public.or(defaults.public),
            also_secret: listed(own.also_secret, defaults.also_secret),
            hidden: own.hidden.or(defaults.hidden),
            adversary_sees: own.adversary_sees.or(defaults.adversary_sees),
            unaware: own.unaware || defaults.unaware,
            supervisor_blind: own.supervisor_blind.or(defaults.supervisor_blind),
            uncontrollable: own.uncontrollable.or(defaults.uncontrollable),
            initial: own.initial.or(defaults.initial),
            k: own.k.or(defaults.k),
            secret_pairs: own.secret_pairs.or(defaults.secret_pairs),
            public_pairs: own.public_pairs.or(defaults.public_pairs),
            secret_language: own.secret_language.or(defaults.secret_language),
            public_language: own.public_language.or(defaults.public_language),
            spec: listed(own.spec, defaults.spec),
            nonblocking: own.nonblocking || defaults.nonblocking,
            name: own.name.or(defaults.name),
            secrets: listed(own.secrets, defaults.secrets),
            adversaries: listed(own.adversaries, defaults.adversaries),
        }
    }

    fn without_secret(self) -> Self {
        Self { secret: None, secret_unmarked: false, secret_pairs: None, secret_language: None, ..self }
    }

    /// Drops the terms that belong to other notions.
    pub fn keep_only_what_suits(&mut self, notion: Notion) {
        self.k.take_if(|_| !notion.takes_k());
        if !notion.takes_states() {
            (self.secret, self.secret_unmarked, self.public) = (None, false, None);
        }
        if notion != Notion::InitialFinal {
            (self.secret_pairs, self.public_pairs) = (None, None);
        }
        if notion != Notion::Language {
            (self.secret_language, self.public_language) = (None, None);
        }
    }

    /// Every table knows every key, so one that is in the wrong table is refused here.
    fn check_levels(&self) -> Result<()> {
        for adversary in &self.adversaries {
            if adversary.has_plant_terms() {
                bail!(
                    "`initial`, `uncontrollable`, `supervisor-blind`, `spec` and `nonblocking` belong at the top of the file, before any [[adversaries]]"
                );
            }
            adversary.check_levels()?;
        }
        for secret in &self.secrets {
            let has_view = secret.hidden.is_some() || secret.adversary_sees.is_some() || secret.unaware;
            if secret.has_plant_terms() || has_view || !secret.secrets.is_empty() {
                bail!(
                    "a [[secrets]] table may only say what is secret, what is public, and under which notion; other keys belong before it"
                );
            }
            if !secret.has_secret() {
                bail!("a [[secrets]] table does not say what is secret");
            }
        }
        Ok(())
    }

    fn has_plant_terms(&self) -> bool {
        [&self.initial, &self.uncontrollable, &self.supervisor_blind].iter().any(|names| names.is_some())
            || self.nonblocking
            || !self.spec.is_empty()
            || !self.adversaries.is_empty()
    }

    /// Makes paths relative to `folder`. A bare word that is no file there may name a model of a project.
    fn anchor(&mut self, folder: &Path) {
        for path in self.spec.iter_mut().chain(&mut self.secret_language).chain(&mut self.public_language) {
            if path.extension().is_some() || folder.join(&path).exists() {
                *path = folder.join(&path);
            }
        }
        self.secrets.iter_mut().chain(&mut self.adversaries).for_each(|table| table.anchor(folder));
    }
}

/// States are often numbered, and people leave the quotes off.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a name")]
enum Name {
    Text(String),
    Number(i64),
}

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

fn paths<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<PathBuf>, D::Error> {
    Ok(names(deserializer)?.into_iter().flatten().map(PathBuf::from).collect())
}

fn pairs<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<String>>, D::Error> {
    let pairs = Vec::<Vec<Name>>::deserialize(deserializer)?;
    if pairs.iter().any(|pair| pair.len() != 2) {
        return Err(serde::de::Error::custom("each pair must be [start, end]"));
    }
    Ok(Some(pairs.into_iter().flatten().map(String::from).collect()))
}
