//! The flags that state a problem.

use std::collections::BTreeMap;
use std::path::PathBuf;

use subobserver::{Context, Engine, Input, Notion, PrivateEvents, Request, Task};

use super::{InputFlags, LimitFlags, given, one_of_explained};

const NOTIONS: [(&str, Notion, &str); 8] = [
    ("current-state", Notion::CurrentState, "That the plant is in a secret state"),
    ("initial-state", Notion::InitialState, "That it started in one"),
    ("initial-final", Notion::InitialFinal, "That its first and current states are a secret pair"),
    ("language", Notion::Language, "That its run is in a secret language"),
    ("k-step", Notion::KStep, "That it was in a secret state at some one moment, up to K steps ago"),
    ("strong-k-step", Notion::StrongKStep, "That it has met a secret state at all in the last K steps"),
    ("infinite-step", Notion::InfiniteStep, "That it was in a secret state at some one moment"),
    ("strong-infinite-step", Notion::StrongInfiniteStep, "That it has met a secret state at all"),
];

const PRIVATE_EVENTS: [(&str, PrivateEvents, &str); 4] = [
    ("all", PrivateEvents::All, "Both kinds, as in a parallel composition"),
    ("plant", PrivateEvents::Plant, "Only the plant's"),
    ("supervisor", PrivateEvents::Supervisor, "Only a supervisor's"),
    ("none", PrivateEvents::None, "Neither, as in a product, and in TCT"),
];

const ENGINES: [(&str, Engine, &str); 4] = [
    ("auto", Engine::Auto, "Whichever suits the problem"),
    ("explicit", Engine::Explicit, "Build the product, state by state"),
    ("symbolic", Engine::Symbolic, "Keep the components apart, and sets as decision diagrams"),
    ("shapes", Engine::Shapes, "The same, but list only what the adversary is unsure of"),
];

/// The plant and the problem.
#[derive(clap::Args)]
pub struct ProblemFlags {
    /// The plant: a model, or its components; `-` is standard input
    #[arg(id = "models", required_unless_present = "problem", value_name = "MODEL")]
    paths: Vec<PathBuf>,
    #[command(flatten, next_help_heading = "Problem")]
    terms: TermFlags,
    /// How the answer is computed; the others are for tests and benchmarks, and refuse what they cannot do
    #[arg(long, default_value = "auto", value_parser = one_of_explained(&ENGINES), help_heading = "Problem", hide_short_help = true)]
    engine: Engine,
    #[command(flatten)]
    input: InputFlags,
}

#[derive(clap::Args)]
struct TermFlags {
    /// The secret states [default: the marked ones]
    ///
    /// '' means none. In any list, `*` makes a pattern.
    #[arg(long, value_name = "S,…", allow_negative_numbers = true)]
    secret: Vec<String>,
    /// The secret as a condition, such as 'Cat.3 and not Door.shut'
    ///
    /// 'Cat == Mouse' holds where the two components are in states of one name.
    #[arg(long, value_name = "CONDITION", conflicts_with_all = ["secret", "secret_unmarked"])]
    secret_when: Vec<String>,
    /// The secret states are those that are not marked
    #[arg(long, conflicts_with = "secret", hide_short_help = true)]
    secret_unmarked: bool,
    /// The non-secret states, which give cover [default: all others]
    #[arg(long, value_name = "S,…", allow_negative_numbers = true, hide_short_help = true)]
    public: Vec<String>,
    /// The states that give cover, as a condition
    #[arg(long, value_name = "CONDITION", conflicts_with = "public", hide_short_help = true)]
    public_when: Vec<String>,
    /// A further secret, to be kept on its own; may be repeated
    #[arg(long, value_name = "S,…", allow_negative_numbers = true, hide_short_help = true)]
    also_secret: Vec<String>,
    /// A further secret as a condition; may be repeated
    #[arg(long, value_name = "CONDITION", hide_short_help = true)]
    also_secret_when: Vec<String>,
    /// What the adversary misses [default: the unobservable events]
    #[arg(long, value_name = "E,…", allow_negative_numbers = true)]
    hidden: Vec<String>,
    /// What it sees, in place of --hidden
    #[arg(long, value_name = "E,…", allow_negative_numbers = true, conflicts_with = "hidden")]
    adversary_sees: Vec<String>,
    /// It sees each of these events as NAME; may be repeated
    ///
    /// NAME may be one of the events, but no other event. --hidden and --adversary-sees take it for all of them.
    #[arg(long, value_name = "NAME=E,…", value_parser = mask)]
    sees_as: Vec<(String, String)>,
    /// The adversary does not know the supervisor
    #[arg(long, hide_short_help = true)]
    unaware: bool,
    /// The events that the supervisor misses [default: none]
    #[arg(long, value_name = "E,…", allow_negative_numbers = true, hide_short_help = true)]
    supervisor_blind: Vec<String>,
    /// The events that cannot be disabled, in place of the file's
    #[arg(long, value_name = "E,…", allow_negative_numbers = true)]
    uncontrollable: Vec<String>,
    /// Events that cannot be disabled, besides the file's
    #[arg(long, value_name = "E,…", allow_negative_numbers = true, hide_short_help = true)]
    also_uncontrollable: Vec<String>,
    /// Events that can be disabled, whatever the file says
    #[arg(long, value_name = "E,…", allow_negative_numbers = true, hide_short_help = true)]
    controllable: Vec<String>,
    /// Which events that only one side has can occur [default: `verify` judges each reading; otherwise all]
    ///
    /// The plant's are those that a specification or a supervisor lacks, if its file states no alphabet.
    /// A supervisor's are those that the plant lacks.
    #[arg(long, value_name = "WHOSE", value_parser = one_of_explained(&PRIVATE_EVENTS), hide_short_help = true)]
    private_events: Option<PrivateEvents>,
    /// The initial states, in place of the file's
    #[arg(long, value_name = "S,…", allow_negative_numbers = true, hide_short_help = true)]
    initial: Vec<String>,
    /// The notion of opacity [default: current-state]
    ///
    /// It says what the adversary must never be sure of.
    #[arg(long, value_parser = one_of_explained(&NOTIONS))]
    notion: Option<Notion>,
    /// The number of steps, for k-step and strong-k-step
    #[arg(long, allow_negative_numbers = true, hide_short_help = true)]
    k: Option<u32>,
    /// A secret pair of first and current state, for initial-final; may be repeated
    #[arg(long, num_args = 2, value_names = ["START", "END"], allow_hyphen_values = true, hide_short_help = true)]
    secret_pair: Vec<String>,
    /// A pair that gives cover; may be repeated [default: all others]
    #[arg(long, num_args = 2, value_names = ["START", "END"], allow_hyphen_values = true, hide_short_help = true)]
    public_pair: Vec<String>,
    /// A model that marks the secret strings, for the notion `language`
    #[arg(long, value_name = "MODEL", hide_short_help = true)]
    secret_language: Option<PathBuf>,
    /// A model that marks the strings that give cover [default: all others]
    #[arg(long, value_name = "MODEL", hide_short_help = true)]
    public_language: Option<PathBuf>,
    /// A specification to keep to, or a folder of them; may be repeated
    #[arg(long, value_name = "MODEL")]
    spec: Vec<PathBuf>,
    /// States that must never be reached; may be repeated
    #[arg(long, value_name = "CONDITION")]
    forbid_when: Vec<String>,
    /// A marked state must stay reachable
    ///
    /// The marked states are then no default for the secret.
    #[arg(long)]
    nonblocking: bool,
    /// A file with these terms; flags override it
    ///
    /// It is in TOML, and may also have the plant, and several adversaries.
    #[arg(long, value_name = "FILE.toml")]
    problem: Option<PathBuf>,
}

impl ProblemFlags {
    pub fn context(&self, task: Task, limits: &LimitFlags, is_json: bool) -> Context {
        let mut context = self.input.context(task, limits, is_json);
        context.engine = self.engine;
        context
    }

    pub fn request(&self, task: Task) -> Request {
        let flags = &self.terms;
        let pairs = |values: &[String]| given(values).map(|values| values.as_chunks().0.to_vec());
        let mut request = self.input.request(task, &self.paths);
        let terms = &mut request.terms;
        terms.problem = flags.problem.clone();
        terms.secret = given(&flags.secret);
        terms.secret_when = flags.secret_when.clone();
        terms.secret_unmarked = flags.secret_unmarked.then_some(true);
        terms.public = given(&flags.public);
        terms.public_when = flags.public_when.clone();
        terms.also_secret = flags.also_secret.clone();
        terms.also_secret_when = flags.also_secret_when.clone();
        terms.hidden = given(&flags.hidden);
        terms.adversary_sees = given(&flags.adversary_sees);
        terms.sees_as = masks(&flags.sees_as);
        terms.unaware = flags.unaware.then_some(true);
        terms.supervisor_blind = given(&flags.supervisor_blind);
        terms.uncontrollable = given(&flags.uncontrollable);
        terms.also_uncontrollable = given(&flags.also_uncontrollable);
        terms.controllable = given(&flags.controllable);
        terms.private_events = flags.private_events;
        terms.initial = given(&flags.initial);
        terms.notion = flags.notion;
        terms.k = flags.k;
        terms.secret_pairs = pairs(&flags.secret_pair);
        terms.public_pairs = pairs(&flags.public_pair);
        terms.secret_language = flags.secret_language.as_ref().map(Input::from);
        terms.public_language = flags.public_language.as_ref().map(Input::from);
        terms.spec = flags.spec.iter().map(Input::from).collect();
        terms.forbid_when = flags.forbid_when.clone();
        terms.nonblocking = flags.nonblocking;
        request
    }
}

/// One value of `--sees-as`.
pub fn mask(value: &str) -> Result<(String, String), &'static str> {
    let (name, events) =
        value.split_once('=').ok_or("expected a name, `=` and events, as in scan=scanP,scanO")?;
    Ok((name.trim().into(), events.into()))
}

/// All of them. A name that is repeated gathers its events.
pub fn masks(values: &[(String, String)]) -> BTreeMap<String, Vec<String>> {
    let mut masks = BTreeMap::<_, Vec<_>>::new();
    values.iter().for_each(|(name, events)| masks.entry(name.clone()).or_default().push(events.clone()));
    masks
}
