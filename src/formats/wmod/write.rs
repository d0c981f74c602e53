//! Writes a module with its elements in the order that Supremica's own files have.

use std::io::{self, Write};

use super::{ACCEPTING, FORBIDDEN, NAMESPACE};
use crate::formats::Warnings;
use crate::formats::parts::{Part, Scope};
use crate::formats::paths::Ends;
use crate::formats::rename::{NameRules, Names, identifier};
use crate::formats::xml::{self, DECLARATION, Markup};
use crate::message::listed;
use crate::{Automaton, Event, Layout, Point, Role, StateId, Transition};

pub(super) const NAME_RULES: NameRules = NameRules {
    state: fit_state,
    event: fit_identifier,
    reason: "in a module, events have only letters, digits and `_`, and states also dots",
};

/// From a state's centre to the tail of its initial arrow, and to its name.
const ARROW_LENGTH: f64 = 24.0;
const NAME_OFFSET: Point = Point::new(0.0, 10.0);

fn is_in_identifier(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | ':')
}

fn fit_identifier(name: &str) -> Option<String> {
    let starts_well = name.starts_with(|c: char| c.is_alphabetic() || c == '_');
    if starts_well && name.chars().all(is_in_identifier) {
        return None;
    }
    let fit = name.replace(|c| !is_in_identifier(c), "_");
    Some(if starts_well || fit.starts_with('_') { fit } else { format!("e{fit}") })
}

/// Supremica calls the state `(a,b)` of a composition `a.b`.
fn fit_state(name: &str) -> Option<String> {
    let is_fit = |c| is_in_identifier(c) || c == '.';
    if !name.is_empty() && name.chars().all(is_fit) {
        return None;
    }
    let fit = name.replace(['(', ')', '{', '}'], "").replace(',', ".").replace(|c| !is_fit(c), "_");
    Some(if fit.is_empty() { "_".into() } else { fit })
}

/// A title that we have made, such as `A || B supervisor`, in the form that Supremica's editor takes.
pub(crate) fn as_identifier(title: &str) -> String {
    let words = title.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_");
    identifier(&name, 'm').unwrap_or(name)
}

/// The user's own names are kept if Supremica opens them, since conditions and other files go by them.
fn note_names_for_editor(parts: &[Part], scope: &Scope, warnings: &mut Warnings) {
    let is_odd = |name: &&String| !name.is_ascii() || fit_identifier(name).is_some();
    let own = scope.automata.iter().chain(&scope.events).filter(is_odd).map(|name| name.as_str().into());
    let states = parts.iter().flat_map(|Part { automaton, .. }| {
        automaton.states().map(|state| automaton.state_name(state)).find(|name| !name.is_ascii())
    });
    let names: Vec<_> = own.chain(states.map(|name| fit_state(&name).map_or(name, Into::into))).collect();
    if !names.is_empty() {
        let lead = "Supremica opens these names, but its editor takes only ASCII letters, digits and `_`";
        warnings.notes.push(format!("{lead}: {}", listed(names)));
    }
}

pub(super) fn write(
    title: &str,
    parts: &[Part],
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> io::Result<()> {
    // Supremica itself gives automata names such as `sup(M1||M2)`.
    let scope = Scope::new(parts, &NAME_RULES, xml::NAME_RULES.event, warnings);
    note_names_for_editor(parts, &scope, warnings);
    let mut xml = String::new();
    xml.raw(DECLARATION).raw("\n<Module xmlns=\"").raw(NAMESPACE).raw("\" Name=\"").text(title);
    xml.raw("\">\n<EventDeclList>\n");
    append_proposition(&mut xml, ACCEPTING, "");
    if parts.iter().any(|part| !part.automaton.forbidden_states().is_empty()) {
        append_proposition(&mut xml, FORBIDDEN, "");
    }
    for (event, name) in scope.alphabet.events().zip(&scope.events) {
        append_declaration(&mut xml, name, scope.alphabet.event(event), "");
    }
    writeln!(out, "{xml}</EventDeclList>")?;
    if !parts.is_empty() {
        writeln!(out, "<ComponentList>")?;
        for (part, name) in parts.iter().zip(&scope.automata) {
            write_component(part, name, &scope.names(part, warnings), "", out)?;
        }
        writeln!(out, "</ComponentList>")?;
    }
    writeln!(out, "</Module>")
}

/// `more` are further attributes, here and below.
pub(super) fn append_proposition(xml: &mut String, name: &str, more: &str) {
    xml.raw("<EventDecl Kind=\"PROPOSITION\" Name=\"").raw(name).raw("\"").raw(more).raw("/>\n");
}

pub(super) fn append_declaration(xml: &mut String, name: &str, event: &Event, more: &str) {
    xml.raw("<EventDecl Kind=\"").raw_if(!event.controllable, "UN").raw("CONTROLLABLE\" Name=\"").text(name);
    xml.raw("\"").raw_if(!event.observable, " Observable=\"false\"").raw(more).raw("/>\n");
}

pub(super) fn write_component(
    part: &Part,
    name: &str,
    names: &Names,
    more: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let automaton = &*part.automaton;
    let kind = match part.role {
        Some(Role::Plant) | None => "PLANT",
        Some(Role::Specification) => "SPEC",
        Some(Role::Supervisor) => "SUPERVISOR",
    };
    let completed = automaton.layout().completed(automaton);
    let graph = Graph { automaton, names, layout: completed.as_ref().unwrap_or(automaton.layout()) };
    let mut xml = String::new();
    xml.raw("<SimpleComponent Kind=\"").raw(kind).raw("\" Name=\"").text(name).raw("\"").raw(more);
    xml.raw(">\n<Graph").raw_if(!automaton.is_deterministic(), " Deterministic=\"false\"").raw(">\n");
    graph.append_blocked_events(&mut xml);
    out.write_all(xml.as_bytes())?;
    if automaton.states().len() > 0 {
        graph.write_list("NodeList", Graph::append_node, out)?;
    }
    if automaton.transitions().len() > 0 {
        graph.write_list("EdgeList", Graph::append_edges, out)?;
    }
    writeln!(out, "</Graph>\n</SimpleComponent>")
}

struct Graph<'a> {
    automaton: &'a Automaton,
    names: &'a Names<'a>,
    layout: &'a Layout,
}

impl Graph<'_> {
    fn write_list(
        &self,
        list: &str,
        append: fn(&Self, StateId, &mut String),
        out: &mut dyn Write,
    ) -> io::Result<()> {
        writeln!(out, "<{list}>")?;
        let mut xml = String::new();
        for state in self.automaton.states() {
            xml.clear();
            append(self, state, &mut xml);
            out.write_all(xml.as_bytes())?;
        }
        writeln!(out, "</{list}>")
    }

    /// An automaton without marked states must block the proposition, or it would be marked everywhere.
    fn append_blocked_events(&self, xml: &mut String) {
        let unused = self.automaton.unused_events().into_iter().map(|event| self.names.event(event));
        let is_unmarked = self.automaton.marked_states().next().is_none();
        let blocked: Vec<_> = unused.chain(is_unmarked.then_some(ACCEPTING)).collect();
        if !blocked.is_empty() {
            append_identifiers(xml.raw("<LabelBlock>\n"), blocked).raw("</LabelBlock>\n");
        }
    }

    fn append_node(&self, state: StateId, xml: &mut String) {
        let Self { automaton, names, layout } = self;
        xml.raw("<SimpleNode").raw_if(automaton.is_initial(state), " Initial=\"true\"");
        xml.raw(" Name=\"").text_from(|xml| names.append_state(state, xml)).raw("\">\n");
        let propositions = [
            automaton.is_marked(state).then_some(ACCEPTING),
            automaton.is_forbidden(state).then_some(FORBIDDEN),
        ];
        if propositions != [None; 2] {
            append_identifiers(xml.raw("<EventList>\n"), propositions.into_iter().flatten())
                .raw("</EventList>\n");
        }
        if let Some(placement) = layout.placement(state) {
            append_geometry(xml, "PointGeometry", &[placement.centre]);
            if let Some(arrow) = placement.arrow.filter(|_| automaton.is_initial(state)) {
                append_geometry(xml, "InitialArrowGeometry", &[arrow.unit() * -ARROW_LENGTH]);
            }
            append_geometry(xml, "LabelGeometry", &[NAME_OFFSET]);
        }
        xml.raw("</SimpleNode>\n");
    }

    /// Transitions to one state share an edge if they are drawn alike.
    fn append_edges(&self, source: StateId, xml: &mut String) {
        let Self { automaton, names, layout } = self;
        names.prefetch_targets(source);
        let mut transitions: Vec<_> = automaton.transitions_from(source).collect();
        transitions.sort_by_key(|transition| transition.target);
        let share_an_edge =
            |a: &Transition, b: &Transition| a.target == b.target && layout.curve(*a) == layout.curve(*b);
        for edge in transitions.chunk_by(share_an_edge) {
            let target = edge[0].target;
            xml.raw("<Edge Source=\"").text_from(|xml| names.append_state(source, xml));
            xml.raw("\" Target=\"")
                .text_from(|xml| names.append_state(target, xml))
                .raw("\">\n<LabelBlock>\n");
            append_identifiers(
                xml,
                edge.iter().filter_map(|transition| Some(names.event(transition.event?))),
            );
            let centre = |state| layout.placement(state).map(|placement| placement.centre);
            let (Some(curve), Some(from), Some(to)) = (layout.curve(edge[0]), centre(source), centre(target))
            else {
                xml.raw("</LabelBlock>\n</Edge>\n");
                continue;
            };
            append_geometry(xml, "LabelGeometry", &[curve.label]);
            xml.raw("</LabelBlock>\n");
            // A loop is given by its farthest point alone.
            let is_loop = source == target;
            let path =
                if is_loop { vec![curve.at(from, to, 0.5)] } else { Ends { from, to, is_loop }.path(curve) };
            if !path.is_empty() {
                append_geometry(xml, "SplineGeometry", &path);
            }
            xml.raw("</Edge>\n");
        }
    }
}

fn append_identifiers<'x, 'n>(
    xml: &'x mut String,
    names: impl IntoIterator<Item = &'n str>,
) -> &'x mut String {
    names.into_iter().fold(xml, |xml, name| xml.raw("<SimpleIdentifier Name=\"").text(name).raw("\"/>\n"))
}

fn append_geometry(xml: &mut String, element: &str, points: &[Point]) {
    xml.raw("<").raw(element).raw_if(element == "LabelGeometry", " Anchor=\"NW\"").raw(">\n");
    for &point in points {
        xml.raw("<Point").pixel(["X", "Y"], point).raw("/>\n");
    }
    xml.raw("</").raw(element).raw(">\n");
}
