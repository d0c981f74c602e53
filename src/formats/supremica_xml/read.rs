//! Reads each `Automaton`. Its ids are its own, and may be any text.

use super::{Cause, ROOT};
use crate::formats::row::Wanted;
use crate::formats::xml::{Cursor, Tables, Tag, unescape};
use crate::formats::{Diagnostic, Warnings, quoted};
use crate::{Component, Layout, Placement, Point, Role, StateId};

/// The elements that must not be passed over where they do not belong.
const PARTS: [&str; 8] =
    [ROOT, "Automaton", "Events", "Event", "States", "State", "Transitions", "Transition"];

pub(super) fn read(
    text: &str,
    wanted: Wanted,
    warnings: &mut Warnings,
) -> Result<Vec<Component>, Diagnostic> {
    let mut xml = Cursor::new(text);
    let root = xml.root()?;
    if !root.is(ROOT) {
        return Err(xml.error(root.name, format_args!("this is not Supremica's XML, whose root is `{ROOT}`")));
    }
    let mut components = Vec::new();
    while let Some(tag) = xml.child(root)? {
        if tag.is("Automaton") {
            wanted.admit(components.len()).map_err(|message| xml.error(tag.name, message))?;
            let reader = Reader {
                xml: &mut xml,
                warnings,
                tables: Tables::default(),
                forbidden: Vec::new(),
                layout: Layout::default(),
            };
            components.push(reader.automaton(tag)?);
        } else {
            xml.leave_out(tag, &PARTS, warnings)?;
        }
    }
    xml.finish()?;
    Ok(components)
}

struct Reader<'a, 'r> {
    xml: &'r mut Cursor<'a>,
    warnings: &'r mut Warnings,
    tables: Tables<'a>,
    forbidden: Vec<StateId>,
    layout: Layout,
}

impl<'a> Reader<'a, '_> {
    fn automaton(mut self, tag: Tag<'a>) -> Result<Component, Diagnostic> {
        let [name, kind, comment] =
            self.xml.known_attributes(tag, ["name", "type", "comment"], self.warnings)?;
        let role = kind.and_then(|kind| self.role(kind));
        while let Some(list) = self.xml.child(tag)? {
            match list {
                _ if list.is("Events") => self.each(list, "Event", Self::event)?,
                _ if list.is("States") => self.each(list, "State", Self::state)?,
                _ if list.is("Transitions") => self.each(list, "Transition", Self::transition)?,
                _ if list.is("Layout") => self.layout(list)?,
                _ => self.xml.leave_out(list, &PARTS, self.warnings)?,
            }
        }
        let mut automaton = self.tables.finish(self.xml, self.warnings)?;
        automaton.set_name(unescape(name.unwrap_or_default()));
        automaton.set_annotation(unescape(comment.unwrap_or_default()));
        automaton.set_forbidden(self.forbidden);
        automaton.set_layout(self.layout);
        Ok(Component {
            role,
            generates_events: true,
            ..Component::new(automaton.name().to_owned(), automaton)
        })
    }

    fn role(&mut self, kind: &str) -> Option<Role> {
        let (role, taken_for) = match kind.trim().to_ascii_lowercase().as_str() {
            "plant" => return Some(Role::Plant),
            "specification" | "spec" => return Some(Role::Specification),
            "supervisor" => return Some(Role::Supervisor),
            "property" => (Some(Role::Specification), "a specification"),
            _ => (None, "a part of the plant"),
        };
        let message = format_args!("an automaton of the type {} is taken for {taken_for}", quoted(kind));
        self.warnings.at(Cause::UnknownRole, self.xml.span(kind), message);
        role
    }

    /// Hands each `item` of `list` to `read`.
    fn each(
        &mut self,
        list: Tag<'a>,
        item: &str,
        read: impl Fn(&mut Self, Tag<'a>) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        while let Some(tag) = self.xml.child(list)? {
            if !tag.is(item) {
                self.xml.leave_out(tag, &PARTS, self.warnings)?;
                continue;
            }
            read(self, tag)?;
            while let Some(child) = self.xml.child(tag)? {
                self.xml.leave_out(child, &PARTS, self.warnings)?;
            }
        }
        Ok(())
    }

    fn event(&mut self, tag: Tag<'a>) -> Result<(), Diagnostic> {
        let names = ["id", "label", "controllable", "observable", "prioritized", "epsilon"];
        let [id, label, controllable, observable, prioritized, epsilon] =
            self.xml.known_attributes(tag, names, self.warnings)?;
        if self.xml.flag(prioritized)? == Some(false) {
            let message = "this event is not `prioritized`, so others may do it without this automaton, which \
                           cannot be modelled: give it a self-loop in each state that lacks it, and prioritize it";
            return Err(self.xml.error(tag.content, message));
        }
        let id = self.xml.required(tag, "id", id.or(label))?;
        let name = (self.xml.flag(epsilon)? != Some(true)).then(|| unescape(label.unwrap_or(id)));
        let flags =
            [self.xml.flag(controllable)?, self.xml.flag(observable)?].map(|flag| flag != Some(false));
        self.tables.event(self.xml, id, name, flags, self.warnings)
    }

    fn state(&mut self, tag: Tag<'a>) -> Result<(), Diagnostic> {
        let [id, name, initial, accepting, forbidden] = self.xml.known_attributes(
            tag,
            ["id", "name", "initial", "accepting", "forbidden"],
            self.warnings,
        )?;
        let id = self.xml.required(tag, "id", id.or(name))?;
        let state = self.tables.state(self.xml, id, name.unwrap_or(id))?;
        self.tables.builder.set_initial(state, self.xml.flag(initial)? == Some(true));
        self.tables.builder.set_marked(state, self.xml.flag(accepting)? == Some(true));
        self.forbidden.extend((self.xml.flag(forbidden)? == Some(true)).then_some(state));
        Ok(())
    }

    fn transition(&mut self, tag: Tag<'a>) -> Result<(), Diagnostic> {
        self.tables.transition(self.xml, tag, ["source", "event", "dest"], self.warnings)
    }

    /// Old files can say where states are drawn, in `StatesLayout/StateLayout`.
    fn layout(&mut self, layout: Tag<'a>) -> Result<(), Diagnostic> {
        while let Some(list) = self.xml.child(layout)? {
            while let Some(tag) = self.xml.child(list)? {
                let [id] = self.xml.attributes(tag, ["id"])?;
                let state = id.filter(|_| tag.is("StateLayout")).and_then(|id| self.tables.find_state(id));
                match state.map(|state| (state, self.xml.numbers(tag, ["x", "y"]))) {
                    Some((state, Ok([x, y]))) => self.layout.place(state, Placement::at(Point { x, y })),
                    Some((_, Err(fault))) => {
                        self.warnings.recover(Cause::DamagedLayout, fault, "it was left out")
                    }
                    None => {}
                }
            }
        }
        Ok(())
    }
}
