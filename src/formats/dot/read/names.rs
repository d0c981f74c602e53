//! Names the states: by what the picture shows where that identifies them, and else by their ids.

use std::borrow::Cow;

use super::roles::{Classification, Tool, states};
use crate::formats::dot::syntax::{BATCH, Graph, Key, Node, Token};
use crate::formats::dot::{Cause, NodeNames, escapes, html, text};
use crate::formats::{Warnings, quoted};
use crate::{Builder, StateId};

/// The states, without flags or transitions.
pub struct States {
    pub builder: Builder,
    /// For each node.
    pub of_node: Vec<Option<StateId>>,
    /// The nodes that have no state yet, because their names were taken.
    repeats: Vec<(usize, String)>,
}

impl States {
    pub fn new(
        graph: &Graph,
        classification: &Classification,
        names: NodeNames,
        warnings: &mut Warnings,
    ) -> Self {
        let mut nodes: Vec<usize> = states(&classification.roles).collect();
        let mut states = match names {
            _ if classification.tool == Tool::Ours => {
                // Graphviz reorders nodes. Those that were added by hand come last.
                let order = |node: usize| graph.value(graph.nodes[node].attributes, Key::Order).parse();
                nodes.sort_by_cached_key(|&node| order(node).unwrap_or(u32::MAX));
                Self::named(graph, &nodes, |node| exact_name(graph, node, warnings))
            }
            NodeNames::Auto => Self::by_distinct_labels(graph, &nodes).unwrap_or_else(|(node, fault)| {
                let Node { token, attributes, .. } = graph.nodes[node];
                let message = format_args!("this label {fault}, so states are named by their ids");
                warnings.at(
                    Cause::NamesById,
                    graph.get(attributes, Key::Label).unwrap_or(token).span(),
                    message,
                );
                Self::named(graph, &nodes, |_| None)
            }),
            NodeNames::Ids => Self::named(graph, &nodes, |_| None),
            NodeNames::Labels => {
                Self::named(graph, &nodes, |node| Some(edit(shown(graph, node)?, text::one_line)))
            }
        };
        // These come last, so that a numbered name is never another node's own.
        for (node, name) in std::mem::take(&mut states.repeats) {
            states.of_node[node] = Some(states.builder.fresh_state(&name));
            let message =
                format_args!("another node is called {} too, so this one's name is numbered", quoted(&name));
            warnings.at(Cause::RepeatedName, graph.nodes[node].token.span(), message);
        }
        states
    }

    /// Names each of `nodes` by `label`, or else by its id.
    fn named<'a>(
        graph: &'a Graph,
        nodes: &[usize],
        mut label: impl FnMut(usize) -> Option<Cow<'a, str>>,
    ) -> Self {
        let mut states =
            Self { builder: Builder::new(), of_node: vec![None; graph.nodes.len()], repeats: Vec::new() };
        states.builder.reserve(nodes.len(), graph.edges.len());
        for nodes in nodes.chunks(BATCH) {
            let name = |&node: &usize| label(node).unwrap_or_else(|| graph.ids.get(node as u32).into());
            let names: Vec<Cow<str>> = nodes.iter().map(name).collect();
            let mut count = states.builder.state_count();
            let named = states.builder.states(names.iter().map(|name| &**name));
            for ((&node, state), name) in nodes.iter().zip(named).zip(names) {
                if state.index() == count {
                    states.of_node[node] = Some(state);
                    count += 1;
                } else {
                    states.repeats.push((node, name.into_owned()));
                }
            }
        }
        states
    }

    /// Fails with a node whose label will not do as a name, and the reason.
    fn by_distinct_labels(graph: &Graph, nodes: &[usize]) -> Result<Self, (usize, &'static str)> {
        let mut fault = None;
        let states = Self::named(graph, nodes, |node| {
            let label = shown(graph, node)?;
            let is_record = || graph.is(graph.nodes[node].attributes, Key::Shape, &["record", "Mrecord"]);
            if label.bytes().any(|byte| byte == b'\n') {
                fault.get_or_insert((node, "has several lines"));
            } else if label.bytes().any(|byte| byte == b'|') && is_record() {
                fault.get_or_insert((node, "has several fields"));
            }
            Some(label)
        });
        let repeat = states.repeats.first().map(|&(node, _)| (node, "is another node's too"));
        fault.or(repeat).map_or(Ok(states), Err)
    }
}

/// Applies `change`, and copies nothing that it borrows from the file.
fn edit<'a>(text: Cow<'a, str>, change: impl for<'b> Fn(&'b str) -> Cow<'b, str>) -> Cow<'a, str> {
    match text {
        Cow::Borrowed(text) => change(text),
        Cow::Owned(text) => Cow::Owned(change(&text).into_owned()),
    }
}

/// The node's label with its lines, still escaped, unless it has none but its id.
fn label<'a>(graph: &Graph<'a>, node: usize) -> Option<(Token, Cow<'a, str>)> {
    let token = graph.get(graph.nodes[node].attributes, Key::Label)?;
    let label = graph.text(token);
    (label != "\\N").then(|| (token, edit(label, |label| text::lines(label, token.is_html()))))
}

/// What another tool's label shows, unless that is nothing or the id.
fn shown<'a>(graph: &Graph<'a>, node: usize) -> Option<Cow<'a, str>> {
    let token = graph.get(graph.nodes[node].attributes, Key::Label)?;
    let label = Some(graph.text(token)).filter(|label| label != "\\N")?;
    let name = |letter| match letter {
        'N' => Some(graph.ids.get(node as u32).to_owned()),
        'G' => Some(graph.name.to_string()),
        _ => None,
    };
    let label = if token.is_html() { html::text(&label).into() } else { label };
    let label = edit(label, |label| escapes::resolve(label, name).text);
    Some(edit(label, |label| text::unescape(label.trim(), false))).filter(|label| !label.trim().is_empty())
}

/// Our label is the name, unless it had to be wrapped or shortened and `fullname` has it.
fn exact_name<'a>(graph: &Graph<'a>, node: usize, warnings: &mut Warnings) -> Option<Cow<'a, str>> {
    let exact = |text| edit(text, |text| text::unescape(text, true));
    let (token, label) = label(graph, node)?;
    let full = graph.value(graph.nodes[node].attributes, Key::FullName);
    if !full.is_empty() {
        if abridges(&label, &full) {
            return Some(exact(full));
        }
        let message =
            format_args!("this label no longer shows its `fullname` {}, and replaces it", quoted(&full));
        warnings.at(Cause::EditedLabel, token.span(), message);
    }
    Some(exact(if label.contains('\n') { Cow::Owned(label.replace('\n', "")) } else { label }))
}

/// Whether `label` shows `name`, or its start and then an ellipsis. Both are escaped.
fn abridges(label: &str, name: &str) -> bool {
    let (label, name) = (text::unescape(label, true), text::unescape(name, true));
    let (shown, whole) = label.split_once('…').map_or((&*label, true), |(start, _)| (start, false));
    // A line break or a fraction's bar may stand where a blank or a slash did.
    let ink = |byte: &u8| !byte.is_ascii_whitespace() && *byte != b'/';
    let mut name = name.bytes().filter(ink);
    shown.bytes().filter(ink).all(|byte| name.next() == Some(byte)) && !(whole && name.next().is_some())
}
