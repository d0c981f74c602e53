//! The events on each edge, and their flags.

use std::ops::{Not, Range};

use hashbrown::HashMap;

use super::labels::{self, Scheme, label_of, labels_of};
use super::roles::Tool;
use super::spellings::Spellings;
use super::{REMEMBERED, is_ticked, stated_flag};
use crate::formats::dot::syntax::{Attributes, Edge, Graph, Key, Token};
use crate::formats::dot::{Cause, DotOptions, LabelSplit, escapes, html, text};
use crate::formats::{Warnings, quoted};
use crate::model::Unstated;
use crate::{Builder, EventId};

const EPSILON_SIGNS: [&str; 12] = [
    "ε",
    "ɛ",
    "ϵ",
    "𝜀",
    "<eps>",
    "<eps>:<eps>",
    "<epsilon>",
    "@epsilon",
    "\\epsilon",
    "\\varepsilon",
    "$\\epsilon$",
    "$\\varepsilon$",
];
/// Read as ε, with a warning, since an event may have such a name.
const EPSILON_WORDS: [&str; 2] = ["epsilon", "eps"];
/// Read as events, with a warning, since some authors write ε this way.
const AMBIGUOUS_SIGNS: [&str; 3] = ["λ", "Λ", "#"];

/// One event of a label, or ε.
#[derive(Clone, Copy)]
pub struct LabelItem {
    pub event: Option<EventId>,
    pub probability: Option<f64>,
}

/// What is known of an event, or what an edge says of its events.
#[derive(Clone, Copy, Default, PartialEq)]
struct Flags {
    controllable: Option<bool>,
    observable: Option<bool>,
    /// Of the edges that do not state `observable`.
    dashed: Option<bool>,
}

pub struct Events<'g> {
    graph: &'g Graph<'g>,
    tool: Tool,
    options: &'g DotOptions,
    scheme: Scheme,
    /// Whether flags are given apart from the edges, whose dashes then say nothing more.
    pub declares_flags: bool,
    /// Each label's part of `items`. Most labels occur many times.
    known: HashMap<&'g str, Range<usize>>,
    /// The same by all of an edge's attributes, for edges whose flags have been recorded.
    noted: HashMap<Attributes, Range<usize>>,
    items: Vec<LabelItem>,
    /// For each event.
    alphabet: Vec<(String, Flags)>,
    /// The first edge that calls each event unobservable.
    hidden_at: HashMap<EventId, Range<usize>>,
    /// The parts of labels that were taken for outputs, and may turn out to be events.
    outputs: Vec<(String, Token)>,
    /// For each event of another tool, the label that first names it, and its name with marks of style.
    first_seen: HashMap<EventId, (Token, String)>,
    spellings: &'g mut Spellings,
}

impl<'g> Events<'g> {
    /// Looks over the labels of `edges`, since some conventions show only in all of them together.
    pub fn new(
        graph: &'g Graph<'g>,
        tool: Tool,
        options: &'g DotOptions,
        edges: impl Iterator<Item = &'g Edge> + Clone,
        spellings: &'g mut Spellings,
        builder: &mut Builder,
        warnings: &mut Warnings,
    ) -> Self {
        let labels = edges.filter_map(|edge| label_of(graph, edge));
        let by_look = tool != Tool::Ours && options.split == LabelSplit::Auto;
        let mut events = Self {
            graph,
            tool,
            options,
            scheme: if by_look { Scheme::of(graph, labels) } else { Scheme::Lists },
            declares_flags: false,
            known: HashMap::new(),
            noted: HashMap::new(),
            items: vec![LabelItem { event: None, probability: None }],
            alphabet: Vec::new(),
            hidden_at: HashMap::new(),
            outputs: Vec::new(),
            first_seen: HashMap::new(),
            spellings,
        };
        if tool == Tool::Ours {
            events.add_listed(builder, warnings);
        } else {
            events.add_declared(builder);
        }
        events
    }

    /// The pushdown plug-in of libFAUDES declares each event as an invisible node, with `attr="cOfA"`.
    fn add_declared(&mut self, builder: &mut Builder) {
        let graph = self.graph;
        for (number, node) in (0..).zip(&graph.nodes) {
            if let [controllable @ (b'C' | b'c'), observable @ (b'O' | b'o'), ..] =
                *graph.value(node.attributes, Key::EventFlags).as_bytes()
                && graph.has_style(node.attributes, "invis")
            {
                let (_, flags) = self.event(graph.ids.get(number), builder);
                (flags.controllable, flags.observable) =
                    (Some(controllable == b'C'), Some(observable == b'O'));
                self.declares_flags = true;
            }
        }
    }

    /// Our files list the alphabet and its flags.
    fn add_listed(&mut self, builder: &mut Builder, warnings: &mut Warnings) {
        let lists = [
            (Key::Events, "events"),
            (Key::Uncontrollable, "uncontrollable"),
            (Key::Unobservable, "unobservable"),
        ];
        for (key, list) in lists {
            let Some(token) = self.graph.get(self.graph.attributes, key) else { continue };
            for name in labels::items(&self.graph.text(token)) {
                let name = text::unescape(name, true);
                if key != Key::Events && builder.find_event(&name).is_none() {
                    let message = format_args!(
                        "{} is in `{list}` but not among the graph's `events`, and is added",
                        quoted(&name)
                    );
                    warnings.at(Cause::FlagOfUnlistedEvent, token.span(), message);
                }
                let (_, flags) = self.event(&name, builder);
                *flags.controllable.get_or_insert(true) &= key != Key::Uncontrollable;
                *flags.observable.get_or_insert(true) &= key != Key::Unobservable;
            }
        }
    }

    fn event(&mut self, name: &str, builder: &mut Builder) -> (EventId, &mut Flags) {
        let event = builder.event(name);
        if event.index() == self.alphabet.len() {
            self.alphabet.push((name.to_owned(), Flags::default()));
        }
        (event, &mut self.alphabet[event.index()].1)
    }

    /// The events on `edge`. It also records what the edge says of their flags.
    #[inline]
    pub fn on(&mut self, edge: &Edge, builder: &mut Builder, warnings: &mut Warnings) -> &[LabelItem] {
        let items =
            self.noted.get(&edge.attributes).cloned().unwrap_or_else(|| self.note(edge, builder, warnings));
        &self.items[items]
    }

    fn note(&mut self, edge: &Edge, builder: &mut Builder, warnings: &mut Warnings) -> Range<usize> {
        let mut labels = labels_of(self.graph, edge);
        let Some(token) = labels.next() else {
            warnings.at(Cause::NoLabel, edge.span(), "this edge has no label, and is read as an ε move");
            return 0..1;
        };
        if let Some(second) = labels.next().filter(|_| self.tool != Tool::Ours) {
            let message = "this edge has another label, which names its events, so this one is left out";
            warnings.at(Cause::SecondLabel, second.span(), message);
        }
        let written = &self.graph.source[token.span()];
        let is_tex =
            self.graph.get(edge.attributes, Key::TexLabel).is_some_and(|tex| tex.span() == token.span());
        let mut names_ends = false;
        let items = self.known.get(written).cloned().unwrap_or_else(|| {
            let first = self.items.len();
            let label = self.graph.text(token);
            if self.tool == Tool::Ours {
                self.read_our_label(&text::lines(&label, token.is_html()), token, builder, warnings);
            } else {
                let label = self.drawn(&label, token, edge, &mut names_ends, warnings);
                self.read_label(label.trim(), token, builder, warnings);
                if !is_tex {
                    self.note_blanks(&label, first, token, warnings);
                }
            }
            // A label may be all markup, and its edge is still a move.
            if self.items.len() == first {
                warnings.at(Cause::NoLabel, token.span(), "this label names no event, and is read as ε");
                self.items.push(self.items[0]);
            }
            if !names_ends {
                self.known.insert(written, first..self.items.len());
            }
            first..self.items.len()
        });
        if is_tex {
            self.note_plain_label(edge, items.clone(), warnings);
        }
        let said = self.flags_on(edge, warnings);
        for event in self.items[items.clone()].iter().filter_map(|item| item.event) {
            if said.observable == Some(false) {
                self.hidden_at.entry(event).or_insert(edge.span());
            }
            let (name, known) = &mut self.alphabet[event.index()];
            match self.tool {
                _ if *known == said => {}
                Tool::Ours => check_against_list(name, known, said, edge, warnings),
                _ => merge(name, known, said, edge, warnings),
            }
        }
        if self.noted.len() < REMEMBERED && !names_ends {
            self.noted.insert(edge.attributes, items.clone());
        }
        items
    }

    /// Notes the blanks around `label`, whose items start at `first`. They can be a part of a name only if
    /// the label is that name alone, and not a list, a block of lines or HTML.
    fn note_blanks(&mut self, label: &str, first: usize, token: Token, warnings: &mut Warnings) {
        if let [LabelItem { event: Some(event), .. }] = self.items[first..]
            && !token.is_html()
        {
            let (name, spelling) =
                (&self.alphabet[event.index()].0, text::unescape(label.trim_matches('\n'), false));
            if spelling.trim() == name && !spelling.contains('\n') {
                self.spellings.note(name, &spelling, token, warnings);
            }
        }
    }

    /// Notes what the `label` of `edge` calls the `items` that its `texlbl` names. A blank one only makes room.
    fn note_plain_label(&mut self, edge: &Edge, items: Range<usize>, warnings: &mut Warnings) {
        let Some(token) = self.graph.get(edge.attributes, Key::Label) else { return };
        let label = self.graph.text(token);
        let label = text::foreign_lines(&label, token.is_html());
        let how = if items.len() == 1 { LabelSplit::None } else { self.options.split };
        let spellings = labels::split(label.trim(), how).events;
        if label.trim().is_empty() || spellings.len() != items.len() {
            return;
        }
        for (item, spelling) in self.items[items].iter().zip(spellings) {
            if let Some(event) = item.event {
                self.spellings.note(&self.alphabet[event.index()].0, spelling, token, warnings);
            }
        }
    }

    /// The text that `label` draws on `edge`. It sets `names_ends` if that depends on the edge.
    fn drawn(
        &self,
        label: &str,
        token: Token,
        edge: &Edge,
        names_ends: &mut bool,
        warnings: &mut Warnings,
    ) -> String {
        // libFAUDES writes names as they are.
        if self.tool == Tool::Faudes && !token.is_html() {
            return label.to_owned();
        }
        let graph = self.graph;
        // An edge with `dir=back` has been turned round.
        let written = if graph.is(edge.attributes, Key::Dir, &["back"]) { edge.reversed() } else { *edge };
        let (tail, head) = (graph.ids.get(written.tail), graph.ids.get(written.head));
        let name = |letter| {
            *names_ends |= matches!(letter, 'T' | 'H' | 'E');
            match letter {
                'T' => Some(tail.to_owned()),
                'H' => Some(head.to_owned()),
                'E' => Some(format!("{tail}->{head}")),
                'G' => Some(graph.name.to_string()),
                _ => None,
            }
        };
        if token.is_html() && html::has_cells_side_by_side(label) {
            warnings.at(Cause::Cells, token.span(), "the cells in a row of this label are read as one name");
        }
        let text = if token.is_html() { html::text(label) } else { label.to_owned() };
        let drawn = escapes::resolve(&text, name);
        if let Some(doubt) = drawn.doubt {
            warnings.at(Cause::Backslash, token.span(), doubt);
        }
        drawn.text.into_owned()
    }

    fn flags_on(&self, edge: &Edge, warnings: &mut Warnings) -> Flags {
        let mut flag = |key| stated_flag(self.graph, edge.attributes, key, warnings);
        let controllable = flag(Key::Controllable).or(flag(Key::Uncontrollable).map(Not::not));
        let observable = flag(Key::Observable).or(flag(Key::Unobservable).map(Not::not));
        let dashed = self.graph.has_style(edge.attributes, "dashed");
        match self.tool {
            Tool::Ours => Flags {
                controllable: controllable.or_else(|| Some(is_ticked(self.graph, edge))),
                observable: observable.or(Some(!dashed)),
                dashed: None,
            },
            _ => Flags {
                controllable,
                observable,
                dashed: (observable.is_none() && !self.declares_flags).then_some(dashed),
            },
        }
    }

    fn read_our_label(&mut self, label: &str, token: Token, builder: &mut Builder, warnings: &mut Warnings) {
        for piece in labels::items(label) {
            let number = |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite());
            let weighted = piece.rsplit_once(": ").and_then(|(name, text)| Some((name, number(text)?)));
            let (name, probability) = weighted.map_or((piece, None), |(name, number)| (name, Some(number)));
            let event = self.named_by_us(name, token, builder, warnings);
            self.items.push(LabelItem { event, probability });
        }
    }

    /// The event that our file calls `escaped`, or `None` for ε.
    fn named_by_us(
        &mut self,
        escaped: &str,
        token: Token,
        builder: &mut Builder,
        warnings: &mut Warnings,
    ) -> Option<EventId> {
        if matches!(escaped, "ε" | "&epsilon;") {
            self.spellings.epsilon.insert("ε".into());
            return None;
        }
        let name = text::unescape(escaped, true);
        builder.find_event(&name).or_else(|| {
            let event = self.named(&name, token, builder, warnings)?;
            let message = format_args!(
                "{} is not among the graph's `events`, and is added as it is drawn",
                quoted(&name)
            );
            warnings.at(Cause::UnlistedEvent, token.span(), message);
            Some(event)
        })
    }

    fn read_label(&mut self, label: &str, token: Token, builder: &mut Builder, warnings: &mut Warnings) {
        let weighted = labels::with_probability(label).filter(|_| self.scheme == Scheme::Probabilities);
        let (label, probability) = weighted.map_or((label, None), |(label, number)| (label, Some(number)));
        let how = match (self.options.split, self.scheme, self.tool) {
            (LabelSplit::Auto, Scheme::StackRules, _) => LabelSplit::Lines,
            // These two draw an edge for each transition.
            (LabelSplit::Auto, _, Tool::OpenFst | Tool::Faudes) => LabelSplit::None,
            (LabelSplit::Auto, Scheme::Lists, _) => LabelSplit::Auto,
            (LabelSplit::Auto, ..) => LabelSplit::None,
            (chosen, ..) => chosen,
        };
        if self.declares_flags && label.contains("][") {
            let message = "this label's moves of the stack are read as part of its event's name";
            warnings.at(Cause::StackRules, token.span(), message);
        }
        let pieces = labels::split(label, how);
        if let Some((cause, message)) = self.scheme.warning().or(pieces.warning) {
            warnings.at(cause, token.span(), message);
        }
        self.outputs
            .extend(pieces.outputs.iter().map(|output| (text::unescape(output, false).into(), token)));
        let names: Vec<String> =
            match label.split_once('\n').filter(|_| self.scheme == Scheme::InputsOverOutput) {
                Some((inputs, output)) => {
                    inputs.split(" | ").map(|input| format!("{} / {}", input.trim(), output.trim())).collect()
                }
                None => pieces.events.into_iter().map(str::to_owned).collect(),
            };
        let styled = token.is_html().then(|| html::styled_text(&self.graph.text(token)));
        let styled = styled.as_ref().map(|label| labels::split(label.trim(), how).events);
        let styled = styled.filter(|styled| styled.len() == names.len() && self.scheme == Scheme::Lists);
        for (number, name) in names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            let plain = |name| text::one_line(&text::unescape(name, false)).into_owned();
            let event = self.named(&plain(name), token, builder, warnings);
            self.items.push(LabelItem { event, probability });
            let Some(event) = event else { continue };
            let spelling = plain(styled.as_ref().map_or(name, |styled| styled[number]));
            if self.first_seen.entry(event).or_insert_with(|| (token, spelling.clone())).1 != spelling {
                let name = quoted(&self.alphabet[event.index()].0);
                let message =
                    format_args!("{name} is set in another style elsewhere, but is read as the same event");
                warnings.at(Cause::SameButForStyle, token.span(), message);
            }
        }
    }

    /// Warns of names such as `a|b`, where `a` and `b` are events too.
    fn warn_of_lists(&self, builder: &Builder, warnings: &mut Warnings) {
        for (event, (name, _)) in (0..).map(EventId).zip(&self.alphabet) {
            let parts = name.split(['|', ';', '+', ' ']).filter(|part| !matches!(*part, "" | "or"));
            if parts.clone().count() > 1
                && parts.clone().all(|part| builder.find_event(part).is_some())
                && let Some((token, _)) = self.first_seen.get(&event)
            {
                let message =
                    "is read as one event, though its parts are events elsewhere; commas separate events";
                warnings.at(Cause::EventsInEvent, token.span(), format_args!("{} {message}", quoted(name)));
            }
        }
    }

    /// The event that another tool or a person calls `name`, or `None` for ε.
    fn named(
        &mut self,
        name: &str,
        token: Token,
        builder: &mut Builder,
        warnings: &mut Warnings,
    ) -> Option<EventId> {
        let mut warn =
            |cause, what| warnings.at(cause, token.span(), format_args!("{} {what}", quoted(name)));
        match &self.options.epsilon {
            Some(spellings) if spellings.iter().any(|spelling| spelling == name) => {
                self.spellings.epsilon.insert(name.into());
                return None;
            }
            Some(_) => {}
            None if EPSILON_SIGNS.contains(&name) => return None,
            None if EPSILON_WORDS.iter().any(|word| word.eq_ignore_ascii_case(name)) => {
                warn(Cause::WordAsEpsilon, "is read as ε, not as an event");
                return None;
            }
            None if AMBIGUOUS_SIGNS.contains(&name)
                || self.tool == Tool::OpenFst && matches!(name, "0" | "0:0") =>
            {
                warn(Cause::SignAsEvent, "is read as an event, not as ε");
            }
            None => {}
        }
        if labels::is_range(name) {
            warn(Cause::Range, "is read as one event, not as a range");
        } else if self.tool == Tool::Supremica && name.contains(';') {
            warn(Cause::GuardInName, "is read as one event, with its guard or reset as part of the name");
        } else if self.tool == Tool::Supremica && name.starts_with(['!', '?', '#', '@', '$']) {
            warn(Cause::SignInName, "keeps its first sign as part of its name, and takes no flag from it");
        }
        Some(self.event(name, builder).0)
    }

    /// Sets the events' flags, and warns of what shows only once all edges are read. Gives the flags that no edge states.
    pub fn finish(self, builder: &mut Builder, warnings: &mut Warnings) -> Vec<Unstated> {
        for (output, token) in self.outputs.iter().filter(|(output, _)| builder.find_event(output).is_some())
        {
            let message = format_args!(
                "{} is an event elsewhere, but is read here as part of one with a comma",
                quoted(output)
            );
            warnings.at(Cause::OutputOrEvent, token.span(), message);
        }
        if self.options.split == LabelSplit::Auto && self.scheme == Scheme::Lists {
            self.warn_of_lists(builder, warnings);
        }
        let mut unstated = Vec::new();
        for (name, flags) in self.alphabet {
            let event = builder.event(&name);
            if (flags.observable, flags.dashed) == (Some(false), Some(false))
                && let Some(span) = self.hidden_at.get(&event)
            {
                let message = format_args!(
                    "{} is unobservable on only some of its edges, and is read as unobservable on all",
                    quoted(&name)
                );
                warnings.at(Cause::PartlyHidden, span.clone(), message);
            }
            builder.set_controllable(event, flags.controllable.unwrap_or(true));
            builder.set_observable(event, flags.observable.unwrap_or(flags.dashed != Some(true)));
            unstated.push(Unstated {
                controllable: flags.controllable.is_none(),
                observable: flags.observable.is_none(),
            });
        }
        unstated
    }
}

/// In our files the lists decide, and an edge that is drawn otherwise was edited.
fn check_against_list(name: &str, listed: &mut Flags, drawn: Flags, edge: &Edge, warnings: &mut Warnings) {
    let checks = [
        (&mut listed.controllable, drawn.controllable, "controllable", Cause::TickAgainstList),
        (&mut listed.observable, drawn.observable, "observable", Cause::DashesAgainstList),
    ];
    for (listed, drawn, flag, cause) in checks {
        *listed = listed.or(drawn);
        if *listed != drawn {
            let (is, stays) = if drawn == Some(true) { ("", "un") } else { ("un", "") };
            let message = format_args!(
                "{} is drawn as {is}{flag} here, but stays {stays}{flag}: the graph's `un{flag}` list decides",
                quoted(name)
            );
            warnings.at(cause, edge.span(), message);
        }
    }
}

/// Adds what an edge says of an event to what is known. Where edges disagree, the event is taken as
/// uncontrollable and observable, which overstates neither the supervisor's power nor what is hidden.
fn merge(name: &str, known: &mut Flags, said: Flags, edge: &Edge, warnings: &mut Warnings) {
    let name = quoted(name);
    if known.dashed.is_none() && said.dashed == Some(true) {
        warnings.at(
            Cause::Dashed,
            edge.span(),
            format_args!("{name} is dashed, which is read as unobservable"),
        );
    }
    let mut merge = |known: &mut Option<bool>, said: Option<bool>, safe, cause, conflict| {
        if known.zip(said).is_some_and(|(known, said)| known != said) {
            *known = Some(safe);
            warnings.at(cause, edge.span(), format_args!("{name} is {conflict}"));
        }
        *known = known.or(said);
    };
    let Flags { controllable, observable, dashed } = known;
    merge(
        controllable,
        said.controllable,
        false,
        Cause::ControllableAndNot,
        "both controllable and not, and is read as uncontrollable",
    );
    merge(
        observable,
        said.observable,
        true,
        Cause::ObservableAndNot,
        "both observable and not, and is read as observable",
    );
    merge(
        dashed,
        said.dashed,
        false,
        Cause::PartlyDashed,
        "dashed on only some edges, and is read as observable",
    );
}
