//! What a file or a project holds, and how two models differ.

use crate::answer::{Answer, Catalogue, Comparison, Description, Entry, Finding, Names};
use crate::files::{Model, Source};
use crate::message::{NAMES_LISTED, Result, listed_up_to, shown};
use crate::{Automaton, Component, Difference, Event, Languages, Role};

/// Describes `model`, with all its names if `is_complete`, and else with the first few.
pub(crate) fn description(model: &Model, is_complete: bool) -> Answer {
    let Model { component, format } = model;
    let automaton = &component.automaton;
    let most = if is_complete { usize::MAX } else { NAMES_LISTED };
    let state_name = |state| automaton.state_name(state);
    let events_that = |holds: fn(&Event) -> bool| {
        let events = automaton.events().map(|event| automaton.event(event));
        counted_names(most, events.filter(move |event| holds(event)).map(|event| &event.name))
    };
    let marking = if component.marked_means_public { " (VEiP: marked means non-secret)" } else { "" };
    let yes_or_no = |answer| if answer { "yes".into() } else { "no".into() };
    let numbers = in_numbers(model, is_complete);
    let mut lines = vec![
        ("name", shown(automaton.name()).into()),
        ("format", format.name().into()),
        ("states", counted_names(most, automaton.states().map(state_name))),
        ("initial", counted_names(most, automaton.initial_states().map(state_name))),
        ("marked", counted_names(most, automaton.marked_states().map(state_name)) + marking),
        ("events", events_that(|_| true)),
        ("uncontrollable", events_that(|event| !event.controllable)),
        ("unobservable", events_that(|event| !event.observable)),
        ("transitions", transitions(automaton)),
        ("deterministic", yes_or_no(numbers.deterministic)),
        ("layout", yes_or_no(!automaton.layout().is_empty())),
    ];
    let forbidden = automaton.forbidden_states();
    if !forbidden.is_empty() {
        lines.push(("forbidden", counted_names(most, forbidden.iter().copied().map(state_name))));
    }
    lines.extend(component.role.map(|role| ("role", role_name(role).into())));
    let keys = std::iter::once("annotation").chain(std::iter::repeat(""));
    lines.extend(keys.zip(automaton.annotation().trim().lines().map(|line| shown(line).into_owned())));
    let lines: Vec<_> = lines.iter().map(|(key, value)| format!("{key:16}{value}")).collect();
    Answer::new(Finding::Description(Box::new(numbers)), lines.join("\n"))
}

fn in_numbers(Model { component, format }: &Model, has_names: bool) -> Description {
    let automaton = &component.automaton;
    let events = || automaton.events().map(|event| automaton.event(event));
    Description {
        name: automaton.name().into(),
        format: format.name(),
        states: automaton.states().len(),
        transitions: automaton.transitions().len(),
        events: automaton.events().len(),
        initial: automaton.initial_states().count(),
        marked: automaton.marked_states().count(),
        deterministic: automaton.is_deterministic(),
        names: has_names.then(|| Names {
            state_names: automaton.states().map(|state| automaton.state_name(state).into_owned()).collect(),
            event_names: events().map(|event| event.name.clone()).collect(),
            unobservable_names: events()
                .filter(|event| !event.observable)
                .map(|event| event.name.clone())
                .collect(),
        }),
    }
}

/// How many `names` there are, and up to `most` of them.
fn counted_names(most: usize, names: impl Iterator<Item = impl AsRef<str>> + Clone) -> String {
    match names.clone().count() {
        0 => "0".into(),
        count => format!("{count}: {}", listed_up_to(most, names)),
    }
}

fn transitions(automaton: &Automaton) -> String {
    let mut text = automaton.transitions().len().to_string();
    if let silent @ 1.. = automaton.transitions().filter(|transition| transition.event.is_none()).count() {
        text += &format!(", {silent} of them on ε");
    }
    if automaton.has_probabilities() {
        text += ", with probabilities";
    }
    text
}

fn role_name(role: Role) -> &'static str {
    match role {
        Role::Plant => "plant",
        Role::Specification => "specification",
        Role::Supervisor => "supervisor",
    }
}

pub(crate) fn entry(source: &Source, model: &Result<Model>, has_names: bool) -> Entry {
    Entry {
        model: source.label.clone(),
        file: source.file_label(),
        description: model.as_ref().ok().map(|model| in_numbers(model, has_names)),
        role: model.as_ref().ok().and_then(|model| model.component.role),
        error: model.as_ref().err().map(ToString::to_string),
    }
}

/// Several models, one to a row.
pub(crate) fn catalogue(models: Vec<Entry>) -> Answer {
    let width =
        models.iter().map(|entry| shown(&entry.model).chars().count()).fold("model".len(), usize::max);
    let room =
        models.iter().filter_map(|entry| Some(entry.description.as_ref()?.format.len())).fold(10, usize::max);
    let mut table =
        format!("{:width$}  {:room$}  states  transitions  events  initial  marked", "model", "format");
    for Entry { model, description, role, .. } in &models {
        table += &format!("\n{:width$}  ", shown(model));
        let Some(Description { format, states, transitions, events, initial, marked, .. }) = description
        else {
            table += "cannot be read";
            continue;
        };
        table += &format!("{format:room$}{states:8}{transitions:13}{events:8}{initial:9}{marked:8}");
        let remark = role.map(role_name).or((*states == 0 && *events > 0).then_some("an event set"));
        table.extend(remark.map(|remark| format!("  ({remark})")));
    }
    Answer::new(Finding::Catalogue(Catalogue { models }), table)
}

pub(crate) fn comparison(
    [first, second]: [&Component; 2],
    languages: Languages,
    found: Option<Difference>,
) -> Answer {
    let words = match (&found, languages) {
        (None, Languages::Generated) => "Equal: they generate the same language.".into(),
        (None, Languages::GeneratedAndMarked) => {
            "Equal: they generate the same language, and mark the same.".into()
        }
        (Some(Difference { events, in_first, only_marking }), _) => {
            let [first, second] = match [first.label(), second.label()] {
                [first, second] if first == second => ["the first", "the second"],
                labels => labels,
            };
            let [has, lacks] = if *in_first { [first, second] } else { [second, first] };
            let verb = if *only_marking { "marks" } else { "generates" };
            let string = if events.is_empty() { "(the empty string)".into() } else { events.join(" ") };
            format!("Not equal: {has} {verb} this string, and {lacks} does not.\n  {}", shown(&string))
        }
    };
    Answer::new(
        Finding::Comparison(Comparison {
            equal: found.is_none(),
            difference: found.map(|found| found.events),
        }),
        words,
    )
}
