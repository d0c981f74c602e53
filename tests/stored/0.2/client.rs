//! A program written against release 0.2 (commit c7211a7). It names every public item that this release
//! added to 0.1, with its type and traits, so it stops compiling if one is lost or changed.

use std::alloc::GlobalAlloc;
use std::borrow::Cow;
use std::ffi::OsString;
use std::fmt::{Debug, Display};
use std::fs;
use std::hash::Hash;
use std::io::{self, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use subobserver::cli::{self, Allocator};
use subobserver::figure::{DrawError, Figure, FigureFormat, Style};
use subobserver::files::{
    self, Addition, Counts, Inputs, Model, NewNetwork, NewWorkspace, Outputs, Purpose, Target, Transaction,
};
use subobserver::formats::{
    self, Diagnostic, Document, EventKey, Format, LabelSplit, NodeNames, Place, ReadOptions, WarningKind,
    WriteOptions, Written,
};
use subobserver::opacity::{self, Explanation, Guarantee, Method, Problem, Run};
use subobserver::problem::{Notion, Question, Statement, Supervisor, Terms};
use subobserver::report::{
    Catalogue, Controller, Description, Destination, Illustration, Leak, ModularSynthesis, Observation,
    ObserverOptions, Page, Reply, Synthesis, SynthesisOptions, Verdict,
};
use subobserver::{
    Automaton, Component, Console, Context, Engine, Error, ErrorKind, EventId, Limit, LimitReached, Limits,
    Message, Role, StateId, Warning,
};

/// Each of the types has the traits.
macro_rules! traits {
    ([$($bound:tt)+] $($type:ty),+) => {
        const _: () = {
            const fn has<T: Send + Sync + Unpin + $($bound)+>() {}
            $(has::<$type>();)+
        };
    };
}

/// The type has these public fields.
macro_rules! fields {
    ($type:ty { $($field:ident: $field_type:ty),+ $(,)? }) => {
        $(const _: fn(&mut $type) = |value| { let _: &mut $field_type = &mut value.$field; };)+
    };
}

/// Each function takes these arguments, and gives this result.
macro_rules! calls {
    ($($function:path[$($name:ident: $type:ty),*] -> $result:ty;)+) => {
        $(const _: fn($($type),*) = |$($name),*| { let _: $result = $function($($name),*); };)+
    };
}

/// The enum has these variants, which hold nothing.
macro_rules! variants {
    ($type:ident: $($variant:ident),+) => {
        $(const _: fn($type) -> bool = |value| matches!(value, $type::$variant) || value == $type::$variant;)+
    };
}

traits!([Copy + Debug + Eq + Hash] WarningKind, Role);
traits!([Copy + Debug + Eq] ErrorKind, Engine, Purpose, Counts, Target, Notion);
traits!([Copy + Debug] ObserverOptions);
traits!([Clone + Debug + Eq] Error, Message, Warning, EventKey, Terms);
traits!([Clone + Debug] Component, Document, Addition, NewWorkspace, NewNetwork, Outputs, Model);
traits!([Clone + Debug] Illustration, Leak, Page, Destination, SynthesisOptions);
traits!([Clone] Context, Inputs, Question, Statement, Supervisor);
traits!([Default] Message, Engine, EventKey, Addition, Inputs, NewNetwork, Outputs, Purpose, Notion, Terms);
traits!([Default] ObserverOptions, Destination, SynthesisOptions);
traits!([Display] Message, Question);
traits!([Display + Serialize] Counts, Reply, Catalogue, Description, ModularSynthesis, Observation);
traits!([Display + Serialize] Synthesis, Verdict);
traits!([Serialize] Role, Notion, Terms, Leak);
traits!([DeserializeOwned] Role, Notion, Terms, Engine, Method, LabelSplit, NodeNames);
traits!([std::error::Error] Error, Warning);
traits!([From<io::Error> + From<LimitReached> + From<opacity::Error> + From<DrawError>] Error);
traits!([From<Component>] Model, Supervisor);
traits!([From<Outputs>] Destination);
traits!([GlobalAlloc] Allocator);
traits!([Console] fn(&Warning));
traits!([Sized] Transaction, Box<dyn Console>);
traits!([UnwindSafe + RefUnwindSafe] Error, ErrorKind, Message, Warning, WarningKind, Engine, Role, EventKey);
traits!([UnwindSafe + RefUnwindSafe] Addition, NewWorkspace, NewNetwork, Outputs, Purpose, Counts, Target);
traits!([UnwindSafe + RefUnwindSafe] Statement, Notion, Terms, Catalogue, Leak, Page, Destination, Allocator);
traits!([UnwindSafe + RefUnwindSafe] ObserverOptions, SynthesisOptions, WriteOptions, LimitReached);

const _: fn(Controller) -> Box<dyn Send + Unpin> = |controller| Box::new(controller);

type Answer<T> = Result<T, Error>;
type Names = Vec<String>;
type Paths = Vec<PathBuf>;
type States = Vec<StateId>;
type Components = Vec<Component>;
type Pairs = Vec<[String; 2]>;
type Spelt = Vec<Cow<'static, str>>;
type Fill = fn(&mut dyn Write) -> Answer<u8>;
type Illustrate = fn(Component) -> Answer<Illustration>;
type Report = fn(Answer<(&Path, Counts)>);
type Visit = fn(Option<&str>, Answer<Question>);

// The crate's root, and the command.

fields!(Context { limits: Limits, read: ReadOptions, strict: bool, engine: Engine });
fields!(Message { text: String, place: Option<(String, Place)>, repeats: usize, help: Option<String> });
fields!(Warning { kind: WarningKind, message: Message });
fields!(Limits { is_guest: bool });
fields!(Component { name: String, role: Option<Role>, automaton: Automaton, marked_means_public: bool });

variants!(ErrorKind: Input, NoAnswer);
variants!(Engine: Auto, Explicit, Symbolic);
variants!(Role: Plant, Specification, Supervisor);

const _: Allocator = Allocator;

calls! {
    Console::warn[it: &dyn Console, warning: &Warning] -> ();
    Console::note[it: &dyn Console, text: &str] -> ();
    Console::standard_output[it: &dyn Console] -> Box<dyn Write>;
    Context::new[console: fn(&Warning)] -> Context;
    Context::limited[it: Context, limits: Limits] -> Answer<Context>;
    Context::lend[it: &mut Context, model: Arc<Model>] -> PathBuf;
    Context::warn[it: &Context, kind: WarningKind, text: &dyn Display] -> Answer<()>;
    Context::warn_of_idle_epsilon[it: &Context] -> Answer<()>;
    Error::input[text: &dyn Display] -> Error;
    Error::kind[it: &Error] -> ErrorKind;
    Error::message[it: &Error] -> &Message;
    Error::within[it: Error, subject: &dyn Display] -> Error;
    ErrorKind::Strict[kind: WarningKind] -> ErrorKind;
    ErrorKind::Io[kind: io::ErrorKind] -> ErrorKind;
    ErrorKind::Limit[limit: Limit] -> ErrorKind;
    Limits::parse_size[text: &str] -> Result<u64, String>;
    Limits::parse_duration[text: &str] -> Result<Duration, String>;
    Limits::for_one_run[it: Limits] -> Limits;
    Limits::check[it: &Limits] -> Result<(), LimitReached>;
    Automaton::forbidden_states[it: &Automaton] -> &[StateId];
    Automaton::is_forbidden[it: &Automaton, state: StateId] -> bool;
    Automaton::set_forbidden[it: &mut Automaton, states: States] -> ();
    Component::new[name: &str, automaton: Automaton] -> Component;
    Component::new[name: String, automaton: Automaton] -> Component;
    Component::label[it: &Component] -> &str;
    Component::set_initial[it: &mut Component, names: &[String]] -> Answer<()>;
    Component::find_states[it: &Component, names: &[String], key: &str] -> Answer<States>;
    Component::find_events[it: &Component, names: &[String], key: &str] -> Answer<Vec<EventId>>;
    Component::warn_if_keys_disagree[it: &Component, other: &Component, context: &Context] -> Answer<()>;
    Component::warn_of_lost_meaning[it: &Component, context: &Context] -> Answer<()>;
    cli::explain[message: &Message] -> String;
    cli::run[arguments: &[OsString], launcher: Option<&Path>] -> u8;
}

// Formats, figures and opacity.

fields!(Diagnostic { kind: Option<WarningKind> });
fields!(ReadOptions { event_names: Option<EventKey> });
fields!(WriteOptions { for_mdesops: bool, role: Option<Role>, event_numbers: Option<EventKey> });
fields!(Document { components: Components, unused_events: Names, format: Format, warnings: Vec<Diagnostic> });
fields!(Style { width: Option<f64> });
fields!(Problem { forbidden: States });
fields!(Explanation { is_inevitable: bool });
fields!(opacity::Verdict { forbidden: Option<Run> });

variants!(WarningKind: Guessed, Ignored, Inconsistent, Renamed, Lost, Vacuous, Fragile);
variants!(Format: Wmod, SupremicaXml, Faudes, Nadzoru, Tct, Cif);
variants!(Guarantee: LocallyMaximal);

calls! {
    Format::is_readable[it: Format] -> bool;
    Format::holds_several[it: Format] -> bool;
    EventKey::read[bytes: &[u8]] -> Result<EventKey, Diagnostic>;
    EventKey::extend[it: &mut EventKey, automata: &[Automaton]] -> ();
    EventKey::extend[it: &mut EventKey, automata: Option<&Automaton>] -> ();
    formats::read_document[bytes: &[u8], options: &ReadOptions] -> Result<Document, Diagnostic>;
    formats::write_document[title: &str, parts: &[Component], format: Format, options: &WriteOptions, out: &mut dyn Write] -> io::Result<Written>;
    Style::parse_width[text: &str] -> Result<f64, String>;
    opacity::check[problem: &Problem, supervisor: &Automaton, limits: &Limits] -> Result<Vec<&'static str>, opacity::Error>;
    opacity::Supervisor::reduced_automaton[it: &opacity::Supervisor, limits: &Limits] -> Result<(Automaton, States), opacity::Error>;
}

// Files.

fields!(Addition { name: Option<String>, force: bool });
fields!(NewWorkspace { path: PathBuf, force: bool, initial: Names });
fields!(NewNetwork { specifications: Paths, supervisors: Paths, initial: Names });
fields!(Outputs { paths: Paths, folder: Option<PathBuf>, to: Option<Target> });
fields!(Outputs { options: WriteOptions, style: Style, purpose: Purpose });
fields!(Model { component: Component, format: Format });
fields!(Counts { states: usize, transitions: usize });

variants!(Purpose: Result, Conversion, Drawing);
variants!(Target: Page);

const _: &str = files::MEMORY;
const _: fn() -> Box<dyn Iterator<Item = Target> + Send + Sync> = || Box::new(Target::all());

calls! {
    files::abandon_outputs[exit: Box<dyn FnOnce()>] -> ();
    files::is_standard_output[path: &Path] -> bool;
    files::read_event_key[path: &Path] -> Answer<EventKey>;
    Counts::of[automaton: &Automaton] -> Counts;
    Target::Model[format: Format] -> Target;
    Target::Figure[format: FigureFormat] -> Target;
    Target::name[it: Target] -> &'static str;
    Transaction::new[context: &Context] -> Transaction;
    Transaction::write[it: &mut Transaction, path: &Path, fill: Fill] -> Answer<u8>;
    Transaction::create_folder[it: &mut Transaction, folder: &Path] -> Answer<()>;
    Transaction::commit[it: Transaction] -> Answer<()>;
    Inputs::new[paths: &[PathBuf], picks: &[String], context: &Context] -> Answer<Inputs>;
    Inputs::are_several[it: &mut Inputs, context: &Context] -> Answer<bool>;
    Inputs::are_members[it: &Inputs] -> bool;
    Inputs::require_projects_kept[it: &Inputs, outputs: &Outputs] -> Answer<()>;
    Inputs::composed[it: Inputs, context: &Context] -> Answer<Model>;
    Inputs::components[it: &mut Inputs, takes_folders: bool, context: &Context] -> Answer<Components>;
    Inputs::plant[it: &mut Inputs, context: &Context] -> Answer<Components>;
    Inputs::models[it: &Inputs, context: &Context] -> Answer<Vec<Model>>;
    Inputs::companions[it: &Inputs, path: &Path, role: Option<Role>, context: &Context] -> Answer<Components>;
    Outputs::new[paths: Paths] -> Outputs;
    Outputs::new[paths: [&str; 1]] -> Outputs;
    Outputs::check[it: &Outputs] -> Answer<()>;
    Outputs::draws[it: &Outputs] -> bool;
    Outputs::hold_networks[it: &Outputs] -> bool;
    Outputs::has_page[it: &Outputs] -> bool;
    Outputs::for_role[it: &Outputs, role: Option<Role>] -> Outputs;
    Outputs::warn_of_idle_options[it: &Outputs, context: &Context] -> Answer<()>;
    Outputs::write[it: &Outputs, figure: &Figure, context: &Context] -> Answer<Vec<Counts>>;
    Outputs::write_each[it: &Outputs, inputs: Inputs, illustrate: Illustrate, report: Report, context: &Context] -> ();
    NewWorkspace::among[outputs: &Outputs] -> Answer<Option<NewWorkspace>>;
    NewWorkspace::write[it: &NewWorkspace, inputs: Inputs, outputs: &Outputs, report: fn(Error), context: &Context] -> Answer<Option<String>>;
    NewNetwork::write[it: &NewNetwork, inputs: &Inputs, outputs: &Outputs, context: &Context] -> Answer<(usize, Vec<Counts>)>;
}

// Problems.

fields!(Terms { problem: Option<PathBuf>, plant: Paths, model: Names, initial: Option<Names>, spec: Paths });
fields!(Terms { uncontrollable: Option<Names>, supervisor_blind: Option<Names>, forbid_when: Names });
fields!(Terms { nonblocking: bool, name: Option<String>, hidden: Option<Names>, unaware: Option<bool> });
fields!(Terms { adversary_sees: Option<Names>, notion: Option<Notion>, k: Option<u32> });
fields!(Terms { secret: Option<Names>, secret_when: Names, secret_unmarked: Option<bool> });
fields!(Terms { public: Option<Names>, public_when: Names, also_secret: Names, also_secret_when: Names });
fields!(Terms { secret_pairs: Option<Pairs>, public_pairs: Option<Pairs> });
fields!(Terms { secret_language: Option<PathBuf>, public_language: Option<PathBuf> });
fields!(Terms { secrets: Vec<Terms>, adversaries: Vec<Terms> });

variants!(Notion: CurrentState, InitialState, InitialFinal, Language);
variants!(Notion: KStep, StrongKStep, InfiniteStep, StrongInfiniteStep);

calls! {
    Terms::has_condition[it: &Terms] -> bool;
    Statement::new[terms: &Terms, context: &Context] -> Answer<Statement>;
    Statement::reads_standard_input[it: &Statement] -> bool;
    Statement::is_about_each_model[it: &Statement] -> bool;
    Statement::pose[it: &Statement, context: &Context] -> Answer<Question>;
    Statement::pose_about[it: &Statement, components: Components, context: &Context] -> Answer<Question>;
    Statement::pose_each[it: &Statement, context: &Context, visit: Visit] -> Answer<()>;
    Question::open[terms: &Terms, context: &Context] -> Answer<Question>;
    Question::read_supervisors[it: &Question, paths: &[PathBuf], context: &Context] -> Answer<Vec<Supervisor>>;
    Question::verify[it: &Question, supervisors: &[Supervisor], context: &Context] -> Answer<Verdict>;
    Question::synthesize[it: &Question, options: &SynthesisOptions, context: &Context] -> Answer<Synthesis>;
    Question::synthesize_modular[it: &Question, options: &SynthesisOptions, context: &Context] -> Answer<ModularSynthesis>;
    Question::observe[it: &Question, options: ObserverOptions, context: &Context] -> Answer<Observation>;
    Question::control[it: &Question, context: &Context] -> Answer<(Option<Controller>, Reply)>;
    Question::follow[it: &Question, supervisors: &[Supervisor], context: &Context] -> Answer<(Controller, Reply)>;
}

// Reports.

fields!(Leak<'static> { observation: Vec<&str>, run: Vec<&str>, estimate: Spelt, states: Spelt });
fields!(Leak<'static> { steps_ago: usize, pairs: Vec<Spelt>, learnt: String });
fields!(Illustration { caption: Option<String> });
fields!(ObserverOptions { with_plant: bool, short_names: bool, letter_estimates: bool });
fields!(SynthesisOptions { solver: opacity::Options, minimize: bool, reduce: bool });
fields!(SynthesisOptions { short_names: bool, letter_estimates: bool, explain: bool });
fields!(Destination { outputs: Outputs, control_map: Option<PathBuf>, guards: Option<PathBuf> });
fields!(Destination { addition: Option<Addition>, show_disabled: bool });

// The automaton outlives the context.
const _: for<'a> fn(&'a Synthesis, &Context) -> Answer<Option<&'a Automaton>> = Synthesis::automaton;
const _: fn(&ModularSynthesis) -> Box<dyn Iterator<Item = &Automaton> + Send + Sync + '_> =
    |it| Box::new(it.supervisors());

calls! {
    Verdict::is_opaque[it: &Verdict] -> bool;
    Verdict::holds[it: &Verdict] -> bool;
    Verdict::leak[it: &Verdict] -> Option<Leak>;
    Verdict::illustration[it: &Verdict, context: &Context] -> Answer<Option<Illustration>>;
    Verdict::page[it: &Verdict, style: &Style, context: &Context] -> Answer<Page>;
    Verdict::save[it: &Verdict, outputs: &Outputs, context: &Context] -> Answer<()>;
    Synthesis::exists[it: &Synthesis] -> bool;
    Synthesis::illustration[it: &Synthesis, shows_disabled: bool, context: &Context] -> Answer<Option<Illustration>>;
    Synthesis::page[it: &Synthesis, style: &Style, context: &Context] -> Answer<Option<Page>>;
    Synthesis::save[it: &Synthesis, destination: &Destination, context: &Context] -> Answer<Option<PathBuf>>;
    Destination::check[it: &Destination, question: &Question] -> Answer<()>;
    ModularSynthesis::exists[it: &ModularSynthesis] -> bool;
    ModularSynthesis::save[it: &ModularSynthesis, outputs: &Outputs, context: &Context] -> Answer<()>;
    Observation::problem[it: &Observation] -> &str;
    Observation::illustration[it: &Observation, context: &Context] -> Answer<Illustration>;
    Observation::save[it: &mut Observation, outputs: &Outputs, context: &Context] -> Answer<()>;
    Controller::step[it: &mut Controller, line: &str, limits: &Limits] -> Answer<Option<Reply>>;
    Illustration::new[components: Components, terms: &Terms, context: &Context] -> Answer<Illustration>;
    Illustration::with_page[components: Components, terms: &Terms, style: &Style, context: &Context] -> Answer<Illustration>;
    Illustration::page[it: &Illustration] -> Option<&Page>;
    Illustration::show_disabled[it: &mut Illustration, plant: Components, context: &Context] -> Answer<()>;
    Illustration::figure[it: &Illustration] -> Figure;
    Page::html[it: &Page] -> &str;
    Catalogue::new[inputs: &Inputs, initial: &[String], report: fn(Error), context: &Context] -> Catalogue;
    Catalogue::with_names[inputs: &Inputs, initial: &[String], report: fn(Error), context: &Context] -> Catalogue;
    Description::new[model: Model, is_complete: bool] -> Description;
}

// The same in use. The models are stored ones, since the samples may change.

const PATROL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/0.1/plant.dot");
const NETWORK: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/components/network.dot");

fn quiet() -> Context {
    Context::new(|_: &Warning| {})
}

fn parsed<T: DeserializeOwned>(value: Value) -> T {
    serde_json::from_value(value).unwrap()
}

fn inputs(path: impl Into<PathBuf>) -> Inputs {
    Inputs::new(&[path.into()], &[], &quiet()).unwrap()
}

fn into_folder(folder: &Path, format: Format) -> Outputs {
    let mut outputs = Outputs::default();
    (outputs.folder, outputs.to) = (Some(folder.into()), Some(Target::Model(format)));
    outputs
}

/// The JSON of `report` has these keys with these values. A later release may add others.
#[track_caller]
fn assert_has(report: &impl Serialize, expected: Value) {
    let found = json!(report);
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(found.get(key), Some(value), "{key} in {found}");
    }
}

#[test]
fn a_lent_model_is_verified_and_its_saved_supervisor_is_followed() -> Answer<()> {
    let (folder, mut context) = (tempfile::tempdir()?, quiet());
    let plant = inputs(PATROL).composed(&context)?.component.automaton;
    let plant = context.lend(Arc::new(Component::new("Guard", plant).into()));
    let question =
        Question::open(&parsed(json!({ "plant": plant, "secret-when": "Guard.vault" })), &context)?;

    let verdict = question.verify(&[], &context)?;
    let leak = verdict.leak().unwrap();
    assert_eq!(
        (leak.observation.join(" "), leak.run.join(" ")),
        ("gate lift".into(), "gate north lift".into())
    );
    assert_has(&leak, json!({ "estimate": ["vault"], "states": ["post", "yard", "hall", "vault"] }));
    assert_has(&verdict, json!({ "opaque": false, "leak": leak }));

    let synthesis = question.synthesize(&SynthesisOptions::default(), &context)?;
    assert_has(&synthesis, json!({ "exists": true, "states": 6, "transitions": 7, "estimates": 3 }));
    assert_has(&synthesis, json!({ "guarantee": "largest", "disablements": 1 }));
    assert_has(&json!(synthesis)["first_disablements"][0], json!({ "event": "lift", "plant": ["hall"] }));
    let [file, guards, map] = ["s.xmd", "s.json", "s.csv"].map(|name| folder.path().join(name));
    let mut destination = Destination::from(Outputs::new([&file]));
    (destination.guards, destination.control_map) = (Some(guards.clone()), Some(map.clone()));
    destination.check(&question)?;
    assert_eq!(synthesis.save(&destination, &context)?, None);
    assert_eq!(fs::read_to_string(map)?.lines().count(), 7);

    let mut controllers = vec![question.control(&context).map(|(it, reply)| (it.unwrap(), reply))?];
    let built = Component::new("built", synthesis.automaton(&context)?.unwrap().clone());
    let saved = |path| question.read_supervisors(&[path], &context);
    for supervisors in [saved(file)?, saved(guards)?, vec![built.into()]] {
        assert_has(
            &question.verify(&supervisors, &context)?,
            json!({ "opaque": true, "controllable": true }),
        );
        controllers.push(question.follow(&supervisors, &context)?);
    }
    for (mut controller, start) in controllers {
        assert_has(&start, json!({ "event": null, "status": "start", "error": null, "estimate": ["post"] }));
        let mut step = |event| controller.step(event, &context.limits);
        assert_has(&step("gate")?, json!({ "event": "gate", "status": "taken", "disabled": [] }));
        assert_has(&step("north")?, json!({ "status": "taken", "disabled": ["lift"], "plant": ["hall"] }));
        for (event, status) in [("lift", "disabled"), ("recall", "impossible"), ("fly", "unknown")] {
            assert_has(&step(event)?, json!({ "status": status, "plant": ["hall"] }));
        }
        assert!(step("")?.is_none());
    }
    Ok(())
}

#[test]
fn an_observer_and_modular_supervisors_are_saved() -> Answer<()> {
    let (folder, context) = (tempfile::tempdir()?, quiet());
    let question = Question::open(&parsed(json!({ "plant": PATROL })), &context)?;
    let mut observation = question.observe(ObserverOptions::default(), &context)?;
    let file = folder.path().join("observer.fsm");
    observation.save(&Outputs::new([&file]), &context)?;
    let saved = Counts::of(&inputs(file).composed(&context)?.component.automaton);
    assert_has(&saved, json!({ "states": 4, "transitions": 5 }));
    assert_has(&observation, json!(saved));

    let question =
        Question::open(&parsed(json!({ "plant": NETWORK, "secret-when": "Guard.vault" })), &context)?;
    let modular = question.synthesize_modular(&SynthesisOptions::default(), &context)?;
    assert_has(&modular, json!({ "exists": true, "guarantee": "largest" }));
    assert_has(&json!(modular)["supervisors"][0], json!({ "components": ["Guard"], "states": 2 }));
    let blocks = folder.path().join("blocks");
    modular.save(&into_folder(&blocks, Format::Ides), &context)?;
    let supervisors = question.read_supervisors(&[blocks], &context)?;
    assert_eq!((modular.supervisors().count(), supervisors.len()), (1, 1));
    assert!(question.verify(&supervisors, &context)?.holds());
    Ok(())
}

#[test]
fn a_network_becomes_a_folder_and_a_workspace() -> Answer<()> {
    let (folder, context) = (tempfile::tempdir()?, quiet());
    let (models, mut sizes) = (folder.path().join("models"), Vec::new());
    into_folder(&models, Format::Dot).write_each(
        inputs(NETWORK),
        |model| Illustration::new(vec![model], &Terms::default(), &context),
        |written| sizes.push(written.map(|(path, counts)| (path.is_file(), counts.transitions))),
        &context,
    );
    assert_eq!(sizes, [Ok((true, 4)), Ok((true, 5)), Ok((true, 0))]);

    let path = folder.path().join("all.xws");
    let (outputs, mut errors) = (Outputs::new([&path]), Vec::new());
    let workspace = NewWorkspace::among(&outputs)?.unwrap();
    assert!(workspace.write(inputs(&models), &outputs, |error| errors.push(error), &context)?.is_some());
    assert!(workspace.write(inputs(&models), &outputs, drop, &context).is_err());
    let catalogue = json!(Catalogue::new(&inputs(&path), &[], |error| errors.push(error), &context));
    assert_has(
        &catalogue["models"][1],
        json!({ "model": "Guard", "format": "ides", "states": 3, "events": 4 }),
    );
    assert_eq!(errors, []);

    let (statement, mut verdicts) =
        (Statement::new(&parsed(json!({ "plant": path })), &context)?, Vec::new());
    assert!(statement.is_about_each_model() && !statement.reads_standard_input());
    statement.pose_each(&context, |label, question| {
        let verdict = question.and_then(|question| question.verify(&[], &context)).unwrap();
        verdicts.push(json!([label, verdict.is_opaque()]));
    })?;
    assert_eq!(json!(verdicts), json!([["Door A", true], ["Guard", true], ["Spare", true]]));

    let terms = parsed(json!({ "plant": path, "model": ["Door A", "Guard"], "secret-when": "Guard.vault" }));
    let synthesis = Question::open(&terms, &context)?.synthesize(&SynthesisOptions::default(), &context)?;
    let mut destination = Destination::default();
    destination.addition.insert(Addition::default()).name = Some("Hush".into());
    assert!(synthesis.save(&destination, &context)?.is_some_and(|file| file.is_file()));
    let added = Inputs::new(&[path], &["Hush".into()], &context)?.composed(&context)?;
    let description = Description::new(added, true);
    assert_has(
        &description,
        json!({ "format": "ides", "states": 9, "transitions": 24, "deterministic": true }),
    );
    assert_eq!(json!(description)["state_names"].as_array().map(Vec::len), Some(9));
    Ok(())
}

#[test]
fn answers_have_illustrations_and_pages() -> Answer<()> {
    let (context, style, terms) = (quiet(), Style::default(), parsed(json!({ "secret": "vault" })));
    let plant = inputs(PATROL).plant(&context)?;
    let question = Statement::new(&terms, &context)?.pose_about(plant.clone(), &context)?;
    let verdict = question.verify(&[], &context)?;
    assert_eq!(verdict.illustration(&context)?.unwrap().figure().run.len(), 3);
    let synthesis = question.synthesize(&SynthesisOptions::default(), &context)?;
    assert_eq!(synthesis.illustration(true, &context)?.unwrap().figure().disabled.len(), 1);

    let supervisor = Component::new("supervisor", synthesis.automaton(&context)?.unwrap().clone());
    let mut picture = Illustration::new(vec![supervisor], &Terms::default(), &context)?;
    picture.show_disabled(plant.clone(), &context)?;
    picture.caption = Some("Hush".into());
    assert_eq!((picture.figure().disabled.len(), picture.figure().caption), (1, Some("Hush".into())));
    assert!(picture.page().is_none());

    if cfg!(feature = "figures") {
        let picture = Illustration::with_page(plant, &terms, &style, &context)?;
        let pages = [picture.page().cloned(), synthesis.page(&style, &context)?];
        assert!(pages.iter().all(|page| page.as_ref().is_some_and(|page| page.html().contains("vault"))));
        let folder = tempfile::tempdir()?;
        let outputs = Outputs::new(["leak.html", "leak.svg"].map(|name| folder.path().join(name)));
        assert!(outputs.has_page() && outputs.draws());
        verdict.save(&outputs, &context)?;
        assert!(verdict.page(&style, &context)?.html().contains("vault"));
        assert!(outputs.paths.iter().all(|path| path.is_file()));
    }
    Ok(())
}

/// A console that keeps what it gets.
#[derive(Clone, Default)]
struct Log {
    warnings: Arc<Mutex<Vec<WarningKind>>>,
    notes: Arc<Mutex<Vec<String>>>,
    output: Arc<Mutex<Vec<u8>>>,
}

impl Console for Log {
    fn warn(&self, warning: &Warning) {
        self.warnings.lock().unwrap().push(warning.kind);
    }

    fn note(&self, text: &str) {
        self.notes.lock().unwrap().push(text.into());
    }

    fn standard_output(&self) -> Box<dyn Write> {
        Box::new(self.clone())
    }
}

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_console_gets_output_notes_and_warnings() -> Answer<()> {
    let (log, mut network, mut outputs) =
        (Log::default(), NewNetwork::default(), Outputs::new([files::MEMORY]));
    let context = Context::new(log.clone());
    network.specifications = vec![Path::new(PATROL).with_file_name("supervisor.fsm")];
    outputs.to = Some(Target::Model(Format::Wmod));
    let (models, counts) = network.write(&inputs(PATROL), &outputs, &context)?;
    assert_eq!((models, counts[0].states, counts[0].transitions), (2, 12, 15));
    let document = formats::read_document(&log.output.lock().unwrap(), &ReadOptions::default()).unwrap();
    let roles: Vec<_> = document.components.iter().map(|component| component.role).collect();
    assert_eq!(json!(roles), json!(["plant", "specification"]));

    log.warnings.lock().unwrap().clear();
    let statement = Statement::new(&parsed(json!({ "secret": [] })), &context)?;
    assert!(statement.pose_about(document.components, &context)?.verify(&[], &context)?.is_opaque());
    assert!(log.notes.lock().unwrap().iter().any(|note| note.contains("supervisor")));
    assert!(log.warnings.lock().unwrap().contains(&WarningKind::Vacuous));
    Ok(())
}

#[test]
fn errors_have_kinds_and_leave_no_files() -> Answer<()> {
    let failure = |terms, context: &Context| {
        let question = Question::open(&parsed(terms), context);
        question.and_then(|it| it.observe(ObserverOptions::default(), context)).err().unwrap()
    };
    let (folder, mut context, mut limits) = (tempfile::tempdir()?, quiet(), Limits::default());
    let absent = failure(json!({ "plant": folder.path().join("absent.fsm") }), &context);
    assert_eq!(absent.kind(), ErrorKind::Io(io::ErrorKind::NotFound));
    let typo = failure(json!({ "plant": PATROL, "secret-when": "plant.valut" }), &context);
    assert_eq!((typo.kind(), typo.message().place.is_some()), (ErrorKind::Input, true));
    limits.max_estimates = Some(1);
    let stopped = failure(json!({ "plant": PATROL }), &quiet().limited(limits.for_one_run())?);
    assert_eq!(stopped.kind(), ErrorKind::Limit(Limit::Estimates));
    context.strict = true;
    let refusal = context.warn(WarningKind::Lost, "mine").unwrap_err().within("here");
    assert_eq!(refusal.kind(), ErrorKind::Strict(WarningKind::Lost));
    assert!(cli::explain(refusal.message()).contains("mine"));

    for commits in [false, true] {
        let (mut transaction, inner) = (Transaction::new(&context), folder.path().join("inner"));
        transaction.create_folder(&inner)?;
        transaction.write(&inner.join("file"), |out| Ok(out.write_all(b"text")?))?;
        if commits {
            transaction.commit()?
        } else {
            drop(transaction)
        }
        assert_eq!((inner.exists(), inner.join("file").exists()), (commits, commits));
    }
    Ok(())
}

#[test]
fn choices_and_quantities_keep_their_spelling() {
    let _: [Engine; 3] = parsed(json!(["auto", "explicit", "symbolic"]));
    let _: [Method; 4] = parsed(json!(["subobserver", "relabel", "worklist", "naive"]));
    let _: [LabelSplit; 5] = parsed(json!(["auto", "commas", "lines", "both", "none"]));
    let _: [NodeNames; 3] = parsed(json!(["auto", "ids", "labels"]));
    let _: [Role; 3] = parsed(json!(["plant", "specification", "supervisor"]));
    let notions = "current-state initial-state initial-final language k-step strong-k-step infinite-step \
                   strong-infinite-step";
    notions.split(' ').for_each(|name| assert_eq!(json!(parsed::<Notion>(json!(name))), name));
    let targets = "ides fsm desuma-xml wmod supremica-xml faudes nadzoru tct cif svg png pdf tikz dot html";
    targets.split(' ').for_each(|name| assert!(Target::all().any(|target| target.name() == name), "{name}"));
    assert_eq!(Limits::parse_size("2GB"), Ok(2_000_000_000));
    assert_eq!(Limits::parse_duration("5m"), Ok(Duration::from_secs(300)));
    assert_eq!(Style::parse_width("3.5in"), Ok(252.0));
}
