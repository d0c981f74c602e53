//! Models as a network, with warnings where the result may not be the system that was meant.

use std::collections::HashSet;

use crate::formats::WarningKind;
use crate::message::{Result, Term, Text, ensure, listed, remedy, shown, text};
use crate::model::{Network, share_stated_flags};
use crate::{Automaton, Component, Context, Event};

/// `components` as a network, if they can run together.
pub(crate) fn network_of(mut components: Vec<Component>, context: &Context) -> Result<Network> {
    ensure!(!components.is_empty(), "no model was given");
    for component in components.iter().filter(|_| components.len() > 1) {
        let (automaton, label) = (&component.automaton, component.label());
        ensure!(automaton.states().len() > 0, "{label} has no states, so it cannot be composed");
        let give_one = remedy![": give it one with ", Term::INITIAL.of("convert")];
        ensure!(
            automaton.initial_states().next().is_some(),
            text!["{label} shows no initial state, so it cannot be composed", give_one]
        );
    }
    share_stated_flags(components.iter_mut().map(|component| &mut component.automaton));
    let network = Network::new(components);
    warn_of_disputes(&network, "uncontrollable", |event| event.controllable, context)?;
    warn_of_disputes(&network, "observable", |event| event.observable, context)?;
    Ok(network)
}

/// For models that are about to be written, in files that state every flag.
pub(super) fn share_among_plants<'a>(components: impl Iterator<Item = &'a mut Component>) {
    share_stated_flags(components.filter(|model| model.is_plant()).map(|model| &mut model.automaton));
}

pub(super) fn pick_the_plant() -> Text {
    remedy!["; ", Term::MODEL.taking("NAME"), " picks the plant's own components"]
}

/// A supervisor that was saved beside its plant's components would make that plant look opaque.
pub(super) fn warn_if_supervisor(position: usize, components: &[Component], context: &Context) -> Result<()> {
    let Component { automaton, name, .. } = &components[position];
    let starts_in =
        |test: fn(&str) -> bool| automaton.initial_states().any(|state| test(&automaton.state_name(state)));
    // With short names, and in a format without titles, only its alphabet gives it away.
    let is_supervisor = automaton.name().ends_with(" supervisor")
        || starts_in(|name| name.contains("/{") || name.ends_with("/A"))
        || starts_in(|name| name == "0") && has_the_alphabet_of_the_rest(position, components);
    if !is_supervisor {
        return Ok(());
    }
    let name = shown(name);
    let text = text!["{name} looks like a supervisor, but is taken as a part of the plant", pick_the_plant()];
    context.warning(WarningKind::Guessed, text)
}

/// Whether the component at `position` has exactly the events of all the others together, and those differ.
fn has_the_alphabet_of_the_rest(position: usize, components: &[Component]) -> bool {
    fn names(Component { automaton, .. }: &Component) -> impl Iterator<Item = &String> {
        automaton.events().map(|event| &automaton.event(event).name)
    }
    let own: HashSet<_> = names(&components[position]).collect();
    let rest = || components[..position].iter().chain(&components[position + 1..]);
    rest().flat_map(names).all(|name| own.contains(name))
        && rest().flat_map(names).collect::<HashSet<_>>() == own
        && rest().any(|other| other.automaton.events().len() < own.len())
}

/// Names with commas can give two tuples one name. The later one then has a number after its bracket.
pub(crate) fn warn_of_numbered_tuples(composition: &Automaton, context: &Context) -> Result<()> {
    let names = composition.states().map(|state| composition.state_name(state));
    let numbered: Vec<_> = names.filter(|name| !name.ends_with(')')).collect();
    if numbered.is_empty() {
        return Ok(());
    }
    let text = format!(
        "different states of the composition have one name, so these are numbered: {}",
        listed(numbered)
    );
    context.warning(WarningKind::Renamed, text)
}

/// Warns of the events whose `flag` is not the same in all components, and which are `taken` to be so.
fn warn_of_disputes(
    network: &Network,
    taken: &str,
    flag: fn(&Event) -> bool,
    context: &Context,
) -> Result<()> {
    let alphabet = network.alphabet();
    let is_disputed = |&event: &_| {
        let mut owners = network.owners(event).iter();
        owners.any(|&(owner, own)| flag(network.component(owner).event(own)) != flag(alphabet.event(event)))
    };
    let disputed: Vec<_> =
        alphabet.events().filter(is_disputed).map(|event| &alphabet.event(event).name).collect();
    if disputed.is_empty() {
        return Ok(());
    }
    let text =
        format!("the models disagree on these events, which are taken as {taken}: {}", listed(disputed));
    context.warning(WarningKind::Inconsistent, text)
}
