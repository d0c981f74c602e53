//! Reads a module's events and the list of its components, and refuses what is not a plain automaton.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::{ACCEPTING, Cause, FORBIDDEN, graph};
use crate::formats::parts::alphabet_of;
use crate::formats::row::{Contents, Wanted};
use crate::formats::xml::{Cursor, Tag, unescape};
use crate::formats::{Diagnostic, Warnings, quoted};
use crate::{Component, Role};

/// The elements that only Supremica's compiler can turn into automata, and what users call them.
const CONSTRUCTS: [(&str, &str); 12] = [
    ("VariableComponent", "variables"),
    ("Guards", "guards"),
    ("ConditionalBlock", "conditional blocks"),
    ("Actions", "actions"),
    ("Foreach", "`foreach`"),
    ("Instance", "instances of other modules"),
    ("ConstantAlias ", "named constants"),
    ("EventAlias", "event aliases"),
    ("IndexedIdentifier", "indexed names"),
    ("RangeList", "arrays of events"),
    ("QualifiedIdentifier", "qualified names"),
    ("GroupNode", "group nodes"),
];

/// What a declared name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Declared {
    Event { controllable: bool, observable: bool },
    Proposition,
}

pub(super) struct Reader<'a, 'w> {
    text: &'a str,
    pub xml: Cursor<'a>,
    pub warnings: &'w mut Warnings,
    pub declared: HashMap<Cow<'a, str>, Declared>,
}

pub(super) fn read(text: &str, wanted: Wanted, warnings: &mut Warnings) -> Result<Contents, Diagnostic> {
    let (mut reader, root) = Reader::open(text, warnings)?;
    let mut components = Vec::new();
    while let Some(list) = reader.xml.child(root)? {
        if list.is_local("EventDeclList") {
            reader.declarations(list)?;
        } else if list.is_local("ComponentList") {
            while let Some(tag) = reader.next(list, "SimpleComponent")? {
                wanted.admit(components.len()).map_err(|message| reader.xml.error(tag.name, message))?;
                components.push(reader.component(tag)?);
            }
        } else {
            reader.pass_over(list)?;
        }
    }
    reader.xml.finish()?;
    let alphabet = alphabet_of(components.iter().map(|component| &component.automaton));
    reader
        .declared
        .retain(|name, meaning| *meaning != Declared::Proposition && alphabet.find_event(name).is_none());
    let mut unused_events: Vec<String> = reader.declared.into_keys().map(Into::into).collect();
    unused_events.sort();
    Ok(Contents { unused_events, ..components.into() })
}

impl<'a, 'w> Reader<'a, 'w> {
    /// A reader inside the root element, and that element.
    pub fn open(text: &'a str, warnings: &'w mut Warnings) -> Result<(Self, Tag<'a>), Diagnostic> {
        let mut xml = Cursor::new(text);
        let root = xml.root()?;
        if !root.is_local("Module") {
            return Err(xml.error(root.name, "this is not a Waters module, whose root is `Module`"));
        }
        Ok((Self { text, xml, warnings, declared: HashMap::new() }, root))
    }

    /// The next child of `parent` that is called `name`. Any other must say nothing of the automata.
    #[inline]
    pub fn next(&mut self, parent: Tag<'a>, name: &str) -> Result<Option<Tag<'a>>, Diagnostic> {
        while let Some(tag) = self.xml.child(parent)? {
            if tag.is_local(name) {
                return Ok(Some(tag));
            }
            self.pass_over(tag)?;
        }
        Ok(None)
    }

    /// Passes over the children of `parent`.
    #[inline]
    pub fn close(&mut self, parent: Tag<'a>) -> Result<(), Diagnostic> {
        self.next(parent, "").map(drop)
    }

    /// Passes over a comment, a drawing or an empty list, and refuses all else.
    pub fn pass_over(&mut self, tag: Tag<'a>) -> Result<(), Diagnostic> {
        let lists =
            ["GuardActionBlock", "Guards", "Actions", "ConstantAliasList", "EventAliasList", "RangeList"];
        if tag.name.ends_with("Geometry") || tag.is_local("Comment") {
            Ok(())
        } else if tag.is_local("AttributeMap") {
            let message = "these attributes of Supremica's tools were left out";
            self.warnings.at(Cause::AttributeMap, self.xml.span(tag.name), message);
            Ok(())
        } else if lists.iter().any(|list| tag.is_local(list)) {
            self.close(tag)
        } else {
            Err(self.refusal(tag))
        }
    }

    /// It names every construct in the file, so that they need not be found one by one.
    #[cold]
    fn refusal(&self, tag: Tag<'a>) -> Diagnostic {
        let occurs = |element: &str| {
            self.text.match_indices(element).any(|(at, _)| self.text[..at].ends_with(['<', ':']))
        };
        let found: Vec<_> =
            CONSTRUCTS.iter().filter(|(element, _)| occurs(element)).map(|&(_, words)| words).collect();
        if found.is_empty() {
            let message = format_args!("a module of plain automata has no {} here", quoted(tag.name));
            return self.xml.error(tag.name, message);
        }
        let message = format_args!(
            "this module has {}, and only plain automata can be read: export it flat from Supremica, as XML, and use that",
            found.join(", ")
        );
        self.xml.error(tag.name, message)
    }

    /// The name of `tag`, which is its attribute `given`, or else its first child.
    fn name_of(&mut self, tag: Tag<'a>, given: Option<&'a str>) -> Result<&'a str, Diagnostic> {
        let Some(name) = given else {
            let identifier = self.next(tag, "SimpleIdentifier")?.unwrap_or(tag);
            return self.identifier(identifier);
        };
        Ok(name)
    }

    /// The `Name` of `tag`, still escaped.
    #[inline]
    pub fn identifier(&self, tag: Tag<'a>) -> Result<&'a str, Diagnostic> {
        self.xml.required(tag, "Name", self.xml.attributes(tag, ["Name"])?[0])
    }

    /// What the escaped `name` stands for.
    pub fn meaning(&self, name: &'a str) -> Result<Declared, Diagnostic> {
        let built_in = matches!(name, ACCEPTING | FORBIDDEN).then_some(Declared::Proposition);
        self.declared.get(&unescape(name)).copied().or(built_in).ok_or_else(|| {
            self.xml.error(name, format_args!("{} is not among the module's events", quoted(name)))
        })
    }

    pub fn declarations(&mut self, list: Tag<'a>) -> Result<(), Diagnostic> {
        while let Some(tag) = self.next(list, "EventDecl")? {
            let [name, kind, observable, _] =
                self.xml.known_attributes(tag, ["Name", "Kind", "Observable", "Scope"], self.warnings)?;
            let name = self.name_of(tag, name)?;
            let observable = self.xml.flag(observable)? != Some(false);
            let kind = self.xml.required(tag, "Kind", kind)?;
            let meaning = match kind.trim().to_ascii_uppercase().as_str() {
                "CONTROLLABLE" => Declared::Event { controllable: true, observable },
                "UNCONTROLLABLE" => Declared::Event { controllable: false, observable },
                "PROPOSITION" => Declared::Proposition,
                _ => return Err(self.unknown_kind(kind, "`CONTROLLABLE`, `UNCONTROLLABLE` or `PROPOSITION`")),
            };
            if self.declared.insert(unescape(name), meaning).is_some() {
                return Err(self.xml.error(name, format_args!("event {} is declared twice", quoted(name))));
            }
            self.close(tag)?;
        }
        Ok(())
    }

    fn unknown_kind(&self, kind: &str, expected: &str) -> Diagnostic {
        self.xml.error(kind, format_args!("expected {expected}, but found {}", quoted(kind)))
    }

    fn component(&mut self, tag: Tag<'a>) -> Result<Component, Diagnostic> {
        let [name, kind] = self.xml.known_attributes(tag, ["Name", "Kind"], self.warnings)?;
        let name = unescape(self.name_of(tag, name)?);
        let kind = self.xml.required(tag, "Kind", kind)?;
        let role = match kind.trim().to_ascii_uppercase().as_str() {
            "PLANT" => Role::Plant,
            "SPEC" => Role::Specification,
            "SUPERVISOR" => Role::Supervisor,
            "PROPERTY" => {
                let message = format_args!("the property {} is taken for a specification", quoted(&name));
                self.warnings.at(Cause::Property, self.xml.span(kind), message);
                Role::Specification
            }
            _ => return Err(self.unknown_kind(kind, "`PLANT`, `SPEC`, `SUPERVISOR` or `PROPERTY`")),
        };
        let Some(graph) = self.next(tag, "Graph")? else {
            return Err(self.xml.error(tag.content, "this component has no `Graph`"));
        };
        let mut automaton = graph::read(self, graph)?;
        self.close(tag)?;
        automaton.set_name(&*name);
        Ok(Component { role: Some(role), generates_events: true, ..Component::new(name, automaton) })
    }
}
