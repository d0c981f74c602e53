//! Finds the automaton in each graph, by the conventions of the tools that draw automata.

mod events;
mod fallbacks;
mod labels;
mod layout;
mod looks;
mod names;
mod roles;
mod spellings;

use hashbrown::{HashMap, HashSet};

use super::syntax::{Attributes, BATCH, Edge, Graph, Graphs, Key};
use super::{Cause, DIALECT, DotOptions, text};
use crate::formats::row::{Contents, Wanted};
use crate::formats::{Diagnostic, ReadOptions, Warnings, quoted};
use crate::model::Alphabet;
use crate::{Builder, Component, Role, StateId, Transition};
use events::{Events, LabelItem};
use layout::Drawing;
use names::States;
use roles::NodeRole;
use spellings::Spellings;

/// The most sets of edge attributes whose meaning is cached. Most edges repeat an earlier edge's.
const REMEMBERED: usize = 1 << 14;

/// Reads a component from each graph in `source`.
pub(super) fn read(
    source: &str,
    options: &ReadOptions,
    wanted: Wanted,
    warnings: &mut Warnings,
) -> Result<Contents, Diagnostic> {
    let mut graphs = Graphs::new(source, wanted);
    let (mut components, mut spellings) = (Vec::new(), Spellings::default());
    while let Some(mut graph) = graphs.next(warnings)? {
        components.push(component_of(&mut graph, &options.dot, &mut spellings, warnings)?);
    }
    Ok(Contents { epsilon_labels: spellings.epsilon, ..components.into() })
}

fn role_of(graph: &Graph, warnings: &mut Warnings) -> Option<Role> {
    let token = graph.get(graph.attributes, Key::Role)?;
    let value = graph.text(token);
    match value.trim_ascii().to_ascii_lowercase().as_str() {
        "plant" => Some(Role::Plant),
        "specification" => Some(Role::Specification),
        "supervisor" => Some(Role::Supervisor),
        "" => None,
        _ => {
            let message = "is not `plant`, `specification` or `supervisor`, and is ignored";
            warnings.at(
                Cause::UnknownRole,
                token.span(),
                format_args!("the role {} {message}", quoted(&value)),
            );
            None
        }
    }
}

/// The automaton that `graph` draws.
fn component_of(
    graph: &mut Graph,
    options: &DotOptions,
    spellings: &mut Spellings,
    warnings: &mut Warnings,
) -> Result<Component, Diagnostic> {
    let ours = is_ours(graph)?;
    keep_arrows(graph, warnings);
    let graph = &*graph;

    let classification = roles::classify(graph, ours, warnings);
    let States { mut builder, of_node: states, .. } =
        States::new(graph, &classification, options.names, warnings);
    for (role, state) in classification.roles.iter().zip(&states) {
        if let (&NodeRole::State { initial, marked }, &Some(state)) = (role, state) {
            builder.set_initial(state, initial);
            builder.set_marked(state, marked);
        }
    }

    let moves = graph.edges.iter().filter(|edge| ends(edge, &states).is_some());
    let mut events =
        Events::new(graph, classification.tool, options, moves, spellings, &mut builder, warnings);
    let mut drawing = Drawing::of_states(graph, &classification, &states, warnings);
    add_transitions(graph, &states, &mut events, &mut drawing, &mut builder, warnings);
    let alphabet = if ours || events.declares_flags { Alphabet::Stated } else { Alphabet::Drawn };
    let unstated = events.finish(&mut builder, warnings);

    let mut automaton = builder.build();
    automaton.unstated = unstated;
    automaton.set_layout(drawing.layout);
    if ours {
        let exact =
            |key| text::unescape(&text::lines(&graph.value(graph.attributes, key), false), true).into_owned();
        automaton.set_name(exact(Key::Model));
        automaton.set_annotation(exact(Key::Annotation));
    } else {
        automaton.set_name(&*graph.name);
    }
    // The graphs that we write have no id, and keep the model's name in an attribute.
    let name = if graph.name.is_empty() { automaton.name() } else { &graph.name }.to_owned();
    Ok(Component { role: role_of(graph, warnings), alphabet, ..Component::new(name, automaton) })
}

/// The states that `edge` joins, unless an end is a helper.
fn ends(edge: &Edge, states: &[Option<StateId>]) -> Option<(StateId, StateId)> {
    states[edge.tail as usize].zip(states[edge.head as usize])
}

fn add_transitions(
    graph: &Graph,
    states: &[Option<StateId>],
    events: &mut Events,
    drawing: &mut Drawing,
    builder: &mut Builder,
    warnings: &mut Warnings,
) {
    let mut probabilities = HashMap::new();
    let (mut moves, mut transitions) = (Vec::new(), Vec::new());
    for edges in graph.edges.chunks(BATCH) {
        // In a loop of their own, the cache misses of these look-ups overlap.
        moves.extend(edges.iter().map(|edge| ends(edge, states)));
        for (edge, ends) in edges.iter().zip(moves.drain(..)) {
            let Some((source, target)) = ends else { continue };
            let curve = drawing.curve(edge, source, target, warnings);
            for &LabelItem { event, probability } in events.on(edge, builder, warnings) {
                let transition = Transition { source, event, target };
                transitions.push(transition);
                if let Some(probability) = probability {
                    builder.set_probability(transition, probability);
                    if probabilities.insert(transition, probability).is_some_and(|old| old != probability) {
                        let message = "this transition has had another probability, which is replaced";
                        warnings.at(Cause::TwoProbabilities, edge.span(), message);
                    }
                }
                if let Some(curve) = curve {
                    drawing.layout.route(transition, curve);
                }
            }
        }
        builder.transitions(&transitions);
        transitions.clear();
    }
}

fn is_ours(graph: &Graph) -> Result<bool, Diagnostic> {
    let Some(token) = graph.get(graph.attributes, Key::Dialect) else { return Ok(false) };
    let version = graph.text(token);
    if version == DIALECT {
        return Ok(true);
    }
    let message = format!("version {} of subobserver's DOT needs a later release", quoted(&version));
    Err(Diagnostic::at(graph.source, token.span(), message))
}

/// Makes the edges match the arrows that the picture shows: drops invisible ones, reverses those with
/// `dir=back`, and doubles those with two heads.
fn keep_arrows(graph: &mut Graph, warnings: &mut Warnings) {
    let mut edges = std::mem::take(&mut graph.edges);
    let mut returns = Vec::new();
    let mut plain = HashSet::new();
    edges.retain_mut(|edge| {
        let attributes = edge.attributes;
        if plain.contains(&attributes) {
            return true;
        }
        if graph.flag(attributes, Key::Decoration) == Some(true) {
            return false;
        }
        if graph.has_style(attributes, "invis") {
            if !graph.value(attributes, Key::Label).trim().is_empty() {
                warnings.at(
                    Cause::InvisibleEdge,
                    edge.span(),
                    "this edge has a label, but is invisible and is left out",
                );
            }
            return false;
        }
        let has_sign = || is_ticked(graph, edge) || graph.is(attributes, Key::ArrowTail, &TAIL_SIGNS);
        if graph.is(attributes, Key::Dir, &["both"]) && !has_sign() {
            warnings.at(
                Cause::TwoWayEdge,
                edge.span(),
                "this edge has `dir=both`, and is read as a move each way",
            );
            returns.push(edge.reversed());
        } else if graph.is(attributes, Key::Dir, &["back"]) {
            *edge = edge.reversed();
        } else if graph.is(attributes, Key::Dir, &["none"]) {
            warnings.at(
                Cause::UndirectedEdge,
                edge.span(),
                "this edge has `dir=none`, and is read as running the way of its `->`",
            );
        } else if plain.len() < REMEMBERED {
            plain.insert(attributes);
        }
        true
    });
    edges.append(&mut returns);
    graph.edges = edges;
}

/// The truth value of `key`, with a warning if its value is something else.
#[inline]
fn stated_flag(graph: &Graph, attributes: Attributes, key: Key, warnings: &mut Warnings) -> Option<bool> {
    let token = graph.get(attributes, key)?;
    let flag = graph.flag(attributes, key);
    if flag.is_none() && !graph.text(token).is_empty() {
        warnings.at(Cause::NotAFlag, token.span(), "this value is neither true nor false, and is ignored");
    }
    flag
}

/// Shapes at an edge's tail that are not arrowheads.
const TAIL_SIGNS: [&str; 9] = ["none", "dot", "odot", "box", "obox", "diamond", "odiamond", "inv", "oinv"];

/// Whether a tick crosses `edge` near its tail.
fn is_ticked(graph: &Graph, edge: &Edge) -> bool {
    // Each `none` moves it further from the node.
    graph.is(edge.attributes, Key::Dir, &["both"])
        && graph.value(edge.attributes, Key::ArrowTail).trim_start_matches("none") == "tee"
}
