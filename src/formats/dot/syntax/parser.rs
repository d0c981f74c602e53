//! DOT's grammar and its rules of scope.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;

use hashbrown::HashMap;

use super::graph::{Attributes, Edge, Graph, Key, Node};
use super::lexer::{Keyword, Kind, Lexer, Token};
use crate::formats::limits::MAX_DEPTH;
use crate::formats::{Diagnostic, Warnings, quoted};

/// Fan-out and defaults let a short text stand for a huge graph. Written out in full, a graph may
/// take this many bytes and [`EXPANSION_FACTOR`] times the length of its text.
const EXPANSION_ALLOWANCE: u64 = 64 << 20;
const EXPANSION_FACTOR: u64 = 16;
/// What an edge without attributes counts as, written out.
const EDGE_BYTES: u64 = 16;

type Parsed<T = ()> = Result<T, Diagnostic>;

/// Reads the one directed graph in `source`.
pub fn parse<'a>(source: &'a str, warnings: &mut Warnings) -> Parsed<Graph<'a>> {
    let mut lexer = Lexer::new(source);
    let mut parser = Parser {
        token: lexer.next(),
        lexer,
        graph: Graph::new(source),
        warnings,
        strict: false,
        depth: 0,
        allowance: EXPANSION_ALLOWANCE + EXPANSION_FACTOR * source.len() as u64,
        list: Settings::default(),
        ends: Vec::new(),
        operands: Vec::new(),
        mentions: Vec::new(),
        subgraph_count: 0,
        named_subgraphs: HashMap::new(),
        named_edges: HashMap::new(),
    };
    parser.file()?;
    Ok(parser.graph)
}

/// Attributes as they were written, each key once.
#[derive(Clone, Default)]
struct Settings(Vec<(Key, Token)>);

impl Settings {
    #[inline]
    fn set(&mut self, key: Key, value: Token) {
        self.0.retain(|setting| setting.0 != key);
        self.0.push((key, value));
    }

    fn set_all(&mut self, newer: &Self) {
        newer.0.iter().for_each(|&(key, value)| self.set(key, value));
    }

    fn get(&self, key: Key) -> Option<Token> {
        self.0.iter().find(|setting| setting.0 == key).map(|setting| setting.1)
    }

    #[inline]
    fn bytes(&self) -> u64 {
        self.0.iter().map(|setting| setting.1.span().len() as u64).sum()
    }
}

/// What new nodes, or new edges, start from.
#[derive(Clone, Default)]
struct Defaults {
    settings: Settings,
    attributes: Attributes,
}

impl Defaults {
    /// Starts a new list, so that no look-up has to walk through a long history.
    fn set_all(&mut self, newer: &Settings, graph: &mut Graph) {
        if !newer.0.is_empty() {
            self.settings.set_all(newer);
            self.attributes = graph.extend(Attributes::default(), &self.settings.0);
        }
    }
}

/// What a subgraph still has when its name opens it again.
#[derive(Default)]
struct Subgraph {
    number: u32,
    node_defaults: Settings,
    edge_defaults: Settings,
    /// Its parts of [`Parser::mentions`].
    members: Vec<Range<usize>>,
}

#[derive(Default)]
struct Scope {
    subgraph: Subgraph,
    nodes: Defaults,
    edges: Defaults,
}

/// A subgraph's parent and name.
type SubgraphName<'a> = (u32, Cow<'a, str>);

/// A list of nodes, or a subgraph, in the statement being read.
struct Operand {
    /// Where the `->` before it is.
    operator: u32,
    /// Its part of [`Parser::ends`].
    nodes: Range<usize>,
}

struct Parser<'a, 'w> {
    lexer: Lexer<'a>,
    /// The next token.
    token: Token,
    graph: Graph<'a>,
    warnings: &'w mut Warnings,
    strict: bool,
    depth: usize,
    allowance: u64,
    /// The attribute list that was read last.
    list: Settings,
    /// The nodes of the unfinished statements, outermost first.
    ends: Vec<u32>,
    operands: Vec<Operand>,
    /// Every naming of a node inside a subgraph.
    mentions: Vec<u32>,
    subgraph_count: u32,
    named_subgraphs: HashMap<SubgraphName<'a>, Subgraph>,
    /// The edges that a later statement can name again: by `key`, or in a strict graph by their ends.
    named_edges: HashMap<(u32, u32, Cow<'a, str>), usize>,
}

impl<'a> Parser<'a, '_> {
    fn file(&mut self) -> Parsed {
        self.strict = self.eat(Kind::Keyword(Keyword::Strict));
        if self.token.kind == Kind::Keyword(Keyword::Graph) {
            return Err(self.error("an undirected graph is not an automaton: it must be a `digraph`"));
        }
        self.expect(Kind::Keyword(Keyword::Digraph), "`digraph`")?;
        if self.token.kind.is_id() {
            let name = self.advance();
            self.graph.name = self.graph.text(name);
        }
        self.body(&mut Scope::default())?;
        while self.eat(Kind::Semicolon) {}
        match self.token.kind {
            Kind::End => Ok(()),
            Kind::Keyword(Keyword::Strict | Keyword::Digraph | Keyword::Graph) => {
                Err(self.error("a second graph starts here, and a file may hold only one model"))
            }
            _ => Err(self.unexpected("the end of the file after the graph's closing `}`")),
        }
    }

    fn body(&mut self, scope: &mut Scope) -> Parsed {
        self.expect(Kind::OpenBrace, "`{`")?;
        while !self.eat(Kind::CloseBrace) {
            match self.token.kind {
                Kind::Semicolon => _ = self.advance(),
                Kind::Keyword(of @ (Keyword::Graph | Keyword::Node | Keyword::Edge)) => {
                    self.defaults(of, scope)?
                }
                Kind::Keyword(Keyword::Subgraph) | Kind::OpenBrace => self.statement(None, scope)?,
                _ => {
                    let id = self.id("a statement or `}`")?;
                    if self.token.kind == Kind::Equals {
                        self.list.0.clear();
                        self.setting(id)?;
                        self.set_graph_attributes();
                    } else {
                        self.statement(Some(id), scope)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn defaults(&mut self, of: Keyword, scope: &mut Scope) -> Parsed {
        let keyword = self.advance();
        if self.token.kind != Kind::OpenBracket {
            self.token = keyword;
            return Err(
                self.unexpected("attributes in `[ ]` after this keyword, or quotes around it as a name")
            );
        }
        self.attribute_lists()?;
        let (own, defaults) = match of {
            Keyword::Node => (&mut scope.subgraph.node_defaults, &mut scope.nodes),
            Keyword::Edge => (&mut scope.subgraph.edge_defaults, &mut scope.edges),
            _ => {
                self.set_graph_attributes();
                return Ok(());
            }
        };
        own.set_all(&self.list);
        defaults.set_all(&self.list, &mut self.graph);
        Ok(())
    }

    fn set_graph_attributes(&mut self) {
        if self.depth == 0 {
            self.graph.attributes = self.graph.extend(self.graph.attributes, &self.list.0);
        }
    }

    /// Nodes, a subgraph, or a chain of them. It starts with the node `first`, or else a subgraph.
    fn statement(&mut self, mut first: Option<Token>, scope: &Scope) -> Parsed {
        let (ends, operands) = (self.ends.len(), self.operands.len());
        let mut named = Vec::new();
        let mut operator = None;
        loop {
            let start = self.ends.len();
            if first.is_none()
                && matches!(self.token.kind, Kind::Keyword(Keyword::Subgraph) | Kind::OpenBrace)
            {
                let (name, subgraph) = self.subgraph(scope)?;
                let is_operand = operator.is_some() || self.token.kind == Kind::Arrow;
                if let Some(name) = name {
                    named.extend(is_operand.then(|| (self.operands.len(), name.clone())));
                    self.named_subgraphs.insert(name, subgraph);
                } else if is_operand {
                    self.push_members(&subgraph.members)?;
                }
            } else {
                let id = first.take().map_or_else(|| self.id("a node after `->`"), Ok)?;
                self.node_list(id, scope)?;
            }
            self.operands.push(Operand { operator: operator.unwrap_or(0), nodes: start..self.ends.len() });
            if self.token.kind != Kind::Arrow {
                break;
            }
            operator = Some(self.advance().start);
        }
        // A named subgraph may have been opened again later in the statement.
        for (operand, name) in named {
            self.operands[operand].nodes = self.push_members(&self.named_subgraphs[&name].members.clone())?;
        }
        self.attribute_lists()?;
        if operator.is_some() {
            self.add_edges(operands, scope)?;
        } else {
            self.declare_nodes(ends, scope)?;
        }
        self.ends.truncate(ends);
        self.operands.truncate(operands);
        Ok(())
    }

    /// Adds the nodes in `parts` of `self.mentions` to `self.ends`, each once, and tells where.
    fn push_members(&mut self, parts: &[Range<usize>]) -> Parsed<Range<usize>> {
        let mut members: Vec<u32> =
            parts.iter().flat_map(|part| &self.mentions[part.clone()]).copied().collect();
        self.spend((parts.len() + members.len()) as u64, self.token.span())?;
        members.sort_unstable();
        members.dedup();
        self.ends.extend(&members);
        Ok(self.ends.len() - members.len()..self.ends.len())
    }

    #[inline]
    fn node_list(&mut self, mut id: Token, scope: &Scope) -> Parsed {
        loop {
            let (node, new) = self.graph.ids.intern(&self.graph.text(id));
            if new {
                self.spend(scope.nodes.settings.bytes(), id.span())?;
                let attributes = scope.nodes.attributes;
                self.graph.nodes.push(Node { token: id, attributes, later_defaults: Attributes::default() });
            }
            self.ends.push(node);
            if self.depth > 0 {
                self.mentions.push(node);
            }
            while self.eat(Kind::Colon) {
                self.id("a port after `:`")?;
            }
            if !self.eat(Kind::Comma) {
                return Ok(());
            }
            id = self.id("a node after `,`")?;
        }
    }

    fn subgraph(&mut self, parent: &Scope) -> Parsed<(Option<SubgraphName<'a>>, Subgraph)> {
        if self.depth == MAX_DEPTH {
            return Err(self.error(format_args!("subgraphs are nested more than {MAX_DEPTH} deep")));
        }
        let named = self.eat(Kind::Keyword(Keyword::Subgraph)) && self.token.kind.is_id();
        let name = named.then(|| self.advance()).map(|id| (parent.subgraph.number, self.graph.text(id)));
        let subgraph =
            name.as_ref().and_then(|name| self.named_subgraphs.remove(name)).unwrap_or_else(|| {
                self.subgraph_count += 1;
                Subgraph { number: self.subgraph_count, ..Subgraph::default() }
            });
        let mut scope = Scope { subgraph, nodes: parent.nodes.clone(), edges: parent.edges.clone() };
        scope.nodes.set_all(&scope.subgraph.node_defaults, &mut self.graph);
        scope.edges.set_all(&scope.subgraph.edge_defaults, &mut self.graph);

        let first_mention = self.mentions.len();
        self.depth += 1;
        self.body(&mut scope)?;
        self.depth -= 1;
        scope.subgraph.members.push(first_mention..self.mentions.len());
        Ok((name, scope.subgraph))
    }

    fn declare_nodes(&mut self, ends: usize, scope: &Scope) -> Parsed {
        for end in ends..self.ends.len() {
            let number = self.ends[end] as usize;
            self.spend(self.list.bytes(), self.graph.nodes[number].token.span())?;
            let attributes = self.graph.extend(self.graph.nodes[number].attributes, &self.list.0);
            let node = &mut self.graph.nodes[number];
            node.attributes = attributes;
            if scope.nodes.attributes.has(Key::Shape) {
                node.later_defaults = scope.nodes.attributes;
            }
        }
        Ok(())
    }

    #[inline]
    fn add_edges(&mut self, operands: usize, scope: &Scope) -> Parsed {
        let attributes = self.graph.extend(scope.edges.attributes, &self.list.0);
        let bytes = EDGE_BYTES + scope.edges.settings.bytes() + self.list.bytes();
        let key = self.list.get(Key::EdgeKey).map(|key| self.graph.text(key));
        let name = if self.strict { Some(Cow::Borrowed("")) } else { key };
        for operand in operands + 1..self.operands.len() {
            let (tails, heads) =
                (self.operands[operand - 1].nodes.clone(), self.operands[operand].nodes.clone());
            let operator = self.operands[operand].operator;
            let count = tails.len() as u64 * heads.len() as u64;
            self.spend(count.saturating_mul(bytes), operator as usize..operator as usize + 2)?;
            for tail in tails {
                for head in heads.clone() {
                    let edge = Edge { tail: self.ends[tail], head: self.ends[head], attributes, operator };
                    match &name {
                        Some(name) => self.add_named_edge(edge, name.clone()),
                        None => self.graph.edges.push(edge),
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds `edge`, or if it is there already, changes its attributes.
    fn add_named_edge(&mut self, edge: Edge, name: Cow<'a, str>) {
        let graph = &mut self.graph;
        let number = *self.named_edges.entry((edge.tail, edge.head, name)).or_insert(graph.edges.len());
        let Some(&Edge { attributes, .. }) = graph.edges.get(number) else {
            return graph.edges.push(edge);
        };
        if let Some(new) = self.list.get(Key::Label)
            && let old = graph.value(attributes, Key::Label)
            && old != graph.text(new)
        {
            let cause = if self.strict { "the graph is `strict`" } else { "they have the same `key`" };
            let message =
                format_args!("this edge replaces the earlier one labelled {}, because {cause}", quoted(&old));
            self.warnings.at("replaced edge", new.span(), message);
        }
        graph.edges[number].attributes = graph.extend(attributes, &self.list.0);
    }

    /// Reads any number of `[…]` into `self.list`.
    #[inline]
    fn attribute_lists(&mut self) -> Parsed {
        self.list.0.clear();
        while self.eat(Kind::OpenBracket) {
            while !self.eat(Kind::CloseBracket) {
                let name = self.id("an attribute or `]`")?;
                self.setting(name)?;
                while self.eat(Kind::Comma) || self.eat(Kind::Semicolon) {}
            }
        }
        Ok(())
    }

    #[inline]
    fn setting(&mut self, name: Token) -> Parsed {
        self.expect(Kind::Equals, "`=` and the attribute's value")?;
        let value = self.id("a value after `=`")?;
        if let Some(key) = Key::of(&self.graph.text(name)) {
            self.list.set(key, value);
        }
        Ok(())
    }

    #[inline]
    fn spend(&mut self, bytes: u64, span: Range<usize>) -> Parsed {
        let Some(left) = self.allowance.checked_sub(bytes) else {
            let message = format_args!(
                "fan-out and defaults expand this graph past the limit of {} MB and {EXPANSION_FACTOR} times the file's size",
                EXPANSION_ALLOWANCE >> 20
            );
            return Err(Diagnostic::at(self.graph.source, span, message));
        };
        self.allowance = left;
        Ok(())
    }

    #[inline]
    fn advance(&mut self) -> Token {
        std::mem::replace(&mut self.token, self.lexer.next())
    }

    #[inline]
    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    #[inline]
    fn expect(&mut self, kind: Kind, expected: &str) -> Parsed {
        if self.eat(kind) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    #[inline]
    fn id(&mut self, expected: &str) -> Parsed<Token> {
        if !self.token.kind.is_id() {
            return Err(self.unexpected(expected));
        }
        if self.token.kind == Kind::RunOn {
            self.warn_of_run_on();
        }
        Ok(self.advance())
    }

    #[cold]
    fn warn_of_run_on(&mut self) {
        let name = self.graph.text(self.token);
        let message =
            format_args!("{} is read as one name, which Graphviz does only if it is quoted", quoted(&name));
        self.warnings.at("run-on number", self.token.span(), message);
    }

    #[cold]
    fn unexpected(&self, expected: &str) -> Diagnostic {
        let source = self.graph.source;
        let found = &source[self.token.span()];
        match self.token.kind {
            Kind::End => {
                let end = source.trim_end().len();
                Diagnostic::at(source, end..end, format_args!("the file is cut short: expected {expected}"))
            }
            Kind::UnclosedString => self.error("this string is never closed: the file may be cut short"),
            Kind::UnclosedComment => self.error("this comment is never closed: the file may be cut short"),
            Kind::UndirectedLine => self.error("`--` is an undirected edge: a digraph needs `->`"),
            Kind::Stray => self.error(format_args!("{} may stand only inside quotes", quoted(found))),
            _ => self.error(format_args!("expected {expected}, found {}", quoted(found))),
        }
    }

    fn error(&self, message: impl Display) -> Diagnostic {
        Diagnostic::at(self.graph.source, self.token.span(), message)
    }
}
