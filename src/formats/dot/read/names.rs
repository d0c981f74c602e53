//! Names the states: by what the picture shows where that identifies them, and else by their ids.

use std::borrow::Cow;

use hashbrown::HashSet;

use super::roles::{Cast, Tool, states};
use crate::formats::dot::syntax::{Graph, Key, Token};
use crate::formats::dot::{NodeNames, text};
use crate::formats::{Warnings, quoted};
use crate::{Builder, StateId};

/// Adds the states, and gives each node's.
pub fn add_states(
    graph: &Graph,
    cast: &Cast,
    names: NodeNames,
    builder: &mut Builder,
    warnings: &mut Warnings,
) -> Vec<Option<StateId>> {
    let mut nodes: Vec<usize> = states(&cast.roles).collect();
    let ours = cast.tool == Tool::Ours;
    if ours {
        // Graphviz reorders nodes. Those that were added by hand come last.
        let order =
            |node: usize| graph.value(graph.nodes[node].attributes, Key::Order).parse().unwrap_or(u32::MAX);
        nodes.sort_by_cached_key(|&node| order(node));
    }
    let by_label = match names {
        _ if ours => true,
        NodeNames::Auto => labels_identify(graph, &nodes, warnings),
        NodeNames::Ids => false,
        NodeNames::Labels => true,
    };
    let mut states = vec![None; graph.nodes.len()];
    for node in nodes {
        let name = match by_label {
            true if ours => exact_name(graph, node, warnings),
            true => shown(graph, node).map(|label| edit(label, text::one_line)),
            false => None,
        };
        let name = name.unwrap_or(Cow::Borrowed(graph.ids.get(node as u32)));
        let count = builder.state_count();
        let mut state = builder.state(&name);
        if builder.state_count() == count {
            state = builder.fresh_state(&name);
            let message =
                format_args!("another node is called {} too, so this one's name is numbered", quoted(&name));
            warnings.at("repeated name", graph.nodes[node].token.span(), message);
        }
        states[node] = Some(state);
    }
    states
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
    let (_, mut label) = label(graph, node)?;
    if let Some(at) = label.find("\\N").filter(|&at| !label[..at].ends_with('\\')) {
        label.to_mut().replace_range(at..at + 2, graph.ids.get(node as u32));
    }
    Some(edit(label, |label| text::unescape(label.trim(), false))).filter(|label| !label.trim().is_empty())
}

fn labels_identify(graph: &Graph, nodes: &[usize], warnings: &mut Warnings) -> bool {
    let id = |node: usize| graph.ids.get(node as u32);
    if nodes.iter().all(|&node| shown(graph, node).is_none_or(|label| label == id(node))) {
        return false;
    }
    let mut seen = HashSet::with_capacity(nodes.len());
    for &node in nodes {
        let attributes = graph.nodes[node].attributes;
        let name = shown(graph, node).unwrap_or(Cow::Borrowed(id(node)));
        let fault = if name.contains('\n') {
            "has several lines"
        } else if graph.is(attributes, Key::Shape, &["record", "Mrecord"]) && name.contains('|') {
            "has several fields"
        } else if !seen.insert(name) {
            "is another node's too"
        } else {
            continue;
        };
        let token = graph.get(attributes, Key::Label).unwrap_or(graph.nodes[node].token);
        let message = format_args!("this label {fault}, so states are named by their ids (see --dot-names)");
        warnings.at("names by id", token.span(), message);
        return false;
    }
    true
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
        warnings.at("edited label", token.span(), message);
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
