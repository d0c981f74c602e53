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

    fn takes_states(self) -> bool {
        !matches!(self, Self::InitialFinal | Self::Language)
    }
}

/// The whole problem, or one `[[adversaries]]` or `[[secrets]]` table of a file.
#[derive(clap::Args, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Terms {
    /// The secret states; '' for none [default: the marked states]
    #[arg(long, value_name = "S,…")]
    #[serde(deserialize_with = "names")]
    pub secret: Option<Vec<String>>,
    /// The secret states are those that are not marked
    #[arg(long, conflicts_with = "secret", num_args = 0, default_missing_value = "true")]
    pub secret_unmarked: Option<bool>,
    /// The non-secret states, which give cover [default: all others]
    #[arg(long, value_name = "S,…")]
    #[serde(deserialize_with = "names")]
    pub public: Option<Vec<String>>,
    /// A further secret, to be kept on its own; may be repeated
    #[arg(long, value_name = "S,…")]
    #[serde(deserialize_with = "list")]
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
    #[arg(long, num_args = 0, default_missing_value = "true")]
    pub unaware: Option<bool>,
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
    #[serde(deserialize_with = "list")]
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
            || self.secret_unmarked.is_some()
            || self.secret_pairs.is_some()
            || self.secret_language.is_some()
    }

    /// The same, counting `[[secrets]]` tables.
    pub fn has_any_secret(&self) -> bool {
        self.has_secret() || !self.secrets.is_empty()
    }

    /// Whether these terms, or a table within them, name a notion that has a K.
    pub fn needs_k_somewhere(&self) -> bool {
        self.notion.is_some_and(Notion::takes_k)
            || self.secrets.iter().chain(&self.adversaries).any(Self::needs_k_somewhere)
    }

    /// The models that these terms name.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.spec.iter().chain(&self.secret_language).chain(&self.public_language)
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
        if own.has_any_secret() {
            defaults = Self { secrets: Vec::new(), ..defaults.without_secret() };
        }
        if own.hidden.is_some() || own.adversary_sees.is_some() {
            (defaults.hidden, defaults.adversary_sees) = (None, None);
        }
        if let Some(notion) = own.stated_notion() {
            defaults.drop_details_of_others(notion);
        }
        fn listed<T>(own: Vec<T>, default: Vec<T>) -> Vec<T> {
            if own.is_empty() { default } else { own }
        }
        Self {
            notion: own.stated_notion().or(defaults.notion),
            secret: own.secret.or(defaults.secret),
            secret_unmarked: own.secret_unmarked.or(defaults.secret_unmarked),
            public: own.public.or(defaults.public),
            also_secret: listed(own.also_secret, defaults.also_secret),
            hidden: own.hidden.or(defaults.hidden),
            adversary_sees: own.adversary_sees.or(defaults.adversary_sees),
            unaware: own.unaware.or(defaults.unaware),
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
        Self { secret: None, secret_unmarked: None, secret_pairs: None, secret_language: None, ..self }
    }

    /// Drops the details that only other notions have. What is secret is never dropped.
    fn drop_details_of_others(&mut self, notion: Notion) {
        self.k.take_if(|_| !notion.takes_k());
        self.public.take_if(|_| !notion.takes_states());
        self.public_pairs.take_if(|_| notion != Notion::InitialFinal);
        self.public_language.take_if(|_| notion != Notion::Language);
    }

    /// Whether what is secret and public is given only in the way that `notion` takes it.
    pub fn suits(&self, notion: Notion) -> bool {
        let by_states = self.secret.is_some() || self.secret_unmarked.is_some() || self.public.is_some();
        let by_pairs = self.secret_pairs.is_some() || self.public_pairs.is_some();
        let by_language = self.secret_language.is_some() || self.public_language.is_some();
        (!by_states || notion.takes_states())
            && (!by_pairs || notion == Notion::InitialFinal)
            && (!by_language || notion == Notion::Language)
    }

    /// Every table knows every key, so one that is in the wrong table is refused here.
    fn check_levels(&self) -> Result<()> {
        if self.has_any_secret()
            && !self.adversaries.is_empty()
            && self.adversaries.iter().all(Self::has_any_secret)
        {
            bail!("the secret at the top of the file is kept from nobody, since each adversary has its own");
        }
        if self.initial.as_ref().is_some_and(Vec::is_empty) {
            bail!("`initial` needs at least one state");
        }
        for adversary in &self.adversaries {
            if adversary.has_plant_terms() {
                bail!(
                    "`initial`, `uncontrollable`, `supervisor-blind`, `spec` and `nonblocking` belong at the top of the file, before any [[adversaries]]"
                );
            }
            adversary.check_levels()?;
        }
        for secret in &self.secrets {
            let has_view =
                secret.hidden.is_some() || secret.adversary_sees.is_some() || secret.unaware.is_some();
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

fn list<'de, D: Deserializer<'de>, T: From<String>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    Ok(names(deserializer)?.into_iter().flatten().map(T::from).collect())
}

fn pairs<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<String>>, D::Error> {
    let pairs = Vec::<Vec<Name>>::deserialize(deserializer)?;
    if pairs.iter().any(|pair| pair.len() != 2) {
        return Err(serde::de::Error::custom("each pair must be [start, end]"));
    }
    Ok(Some(pairs.into_iter().flatten().map(String::from).collect()))
}
