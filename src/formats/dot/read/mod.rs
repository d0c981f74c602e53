//! Finds the automaton in a graph, by the conventions of the tools that draw automata.

mod events;
mod labels;
mod layout;
mod names;
mod roles;

use hashbrown::HashMap;

use super::syntax::{self, Edge, Graph, Key};
use super::{DIALECT, DotOptions, text};
use crate::formats::{Diagnostic, Warnings, quoted};
use crate::{Automaton, Builder, StateId};
use events::Events;
use layout::Drawing;
use roles::Role;

/// Reads the automaton that `source` draws.
pub(crate) fn read(
    source: &str,
    options: &DotOptions,
    warnings: &mut Warnings,
) -> Result<Automaton, Diagnostic> {
    let mut graph = syntax::parse(source, warnings)?;
    let ours = is_ours(&graph)?;
    keep_arrows(&mut graph, warnings);
    let graph = &graph;

    let cast = roles::cast(graph, ours, warnings);
    let mut builder = Builder::new();
    builder.reserve(graph.nodes.len(), graph.edges.len());
    let states = names::add_states(graph, &cast, options.names, &mut builder, warnings);
    for (role, state) in cast.roles.iter().zip(&states) {
        if let (&Role::State { initial, marked }, &Some(state)) = (role, state) {
            builder.set_initial(state, initial);
            builder.set_marked(state, marked);
        }
    }

    let ends = |edge: &Edge| -> Option<(StateId, StateId)> {
        states[edge.tail as usize].zip(states[edge.head as usize])
    };
    let moves = graph.edges.iter().filter_map(|edge| Some((edge, ends(edge)?)));
    let mut events =
        Events::new(graph, cast.tool, options, moves.clone().map(|(edge, _)| edge), &mut builder);
    let mut drawing = Drawing::of_states(graph, &cast, &states, warnings);
    let mut probabilities = HashMap::new();
    for (edge, (source, target)) in moves {
        let curve = drawing.curve(edge, source, target, warnings);
        for letter in events.on(edge, &mut builder, warnings) {
            let transition = builder.transition(source, letter.event, target);
            if let Some(probability) = letter.probability {
                if probabilities.insert(transition, probability).is_some_and(|earlier| earlier != probability)
                {
                    warnings.at(
                        "two probabilities",
                        edge.span(),
                        "this transition has had another probability, which is replaced",
                    );
                }
                builder.set_probability(transition, probability);
            }
            if let Some(curve) = curve {
                drawing.layout.route(transition, curve);
            }
        }
    }
    events.set_flags(&mut builder);

    let mut automaton = builder.build();
    automaton.set_layout(drawing.layout);
    if ours {
        let exact =
            |key| text::unescape(&text::lines(&graph.value(graph.attributes, key), false), true).into_owned();
        automaton.set_name(exact(Key::Model));
        automaton.set_annotation(exact(Key::Annotation));
    } else {
        automaton.set_name(&*graph.name);
    }
    Ok(automaton)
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

/// Leaves an edge for each arrow that the picture shows, from its tail to its point.
fn keep_arrows(graph: &mut Graph, warnings: &mut Warnings) {
    let mut edges = std::mem::take(&mut graph.edges);
    let mut returns = Vec::new();
    edges.retain_mut(|edge| {
        let Edge { tail, head, attributes, .. } = *edge;
        if graph.flag(attributes, Key::Decoration) == Some(true) {
            return false;
        }
        if graph.has_style(attributes, "invis") {
            if !graph.value(attributes, Key::Label).trim().is_empty() {
                warnings.at(
                    "invisible edge",
                    edge.span(),
                    "this edge has a label, but is invisible and is left out",
                );
            }
            return false;
        }
        if graph.is(attributes, Key::Dir, &["both"]) {
            if tail != head && !is_ticked(graph, edge) && !graph.is(attributes, Key::ArrowTail, &TAIL_SIGNS) {
                warnings.at(
                    "two-way edge",
                    edge.span(),
                    "this edge has `dir=both`, and is read as a move each way",
                );
                returns.push(edge.reversed());
            }
        } else if graph.is(attributes, Key::Dir, &["back"]) {
            *edge = edge.reversed();
        } else if graph.is(attributes, Key::Dir, &["none"]) {
            warnings.at(
                "bare edge",
                edge.span(),
                "this edge has `dir=none`, and is read as running the way of its `->`",
            );
        }
        true
    });
    edges.append(&mut returns);
    graph.edges = edges;
}

/// Shapes at an edge's tail that are not arrowheads.
const TAIL_SIGNS: [&str; 9] = ["none", "dot", "odot", "box", "obox", "diamond", "odiamond", "inv", "oinv"];

/// Whether a tick crosses `edge` near its tail.
fn is_ticked(graph: &Graph, edge: &Edge) -> bool {
    // Each `none` moves it further from the node.
    graph.is(edge.attributes, Key::Dir, &["both"])
        && graph.value(edge.attributes, Key::ArrowTail).trim_start_matches("none") == "tee"
}
