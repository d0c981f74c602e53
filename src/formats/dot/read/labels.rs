//! Cuts edge labels into events.

use crate::formats::dot::syntax::{Edge, Graph, Key, Token};
use crate::formats::dot::{Cause, LabelSplit, text};

/// The longest label whose output is copied for each of its inputs.
const LONGEST_SHARED: usize = 1024;

/// The labels of `edge` that are not blank. The first names its events.
#[inline]
pub fn labels_of(graph: &Graph, edge: &Edge) -> impl Iterator<Item = Token> {
    let keys = [Key::Label, Key::SideLabel, Key::TailLabel, Key::HeadLabel];
    let visible = |key| graph.get(edge.attributes, key).filter(|&token| !graph.text(token).trim().is_empty());
    keys.into_iter()
        .filter_map(move |key| (key == Key::Label).then(|| visible(Key::TexLabel)).flatten().or(visible(key)))
}

#[inline]
pub fn label_of(graph: &Graph, edge: &Edge) -> Option<Token> {
    labels_of(graph, edge).next()
}

/// A label's events, still escaped, and a warning if it could be read otherwise.
#[derive(Default)]
pub struct Pieces<'a> {
    pub events: Vec<&'a str>,
    /// What follows a comma in `in/out, more`, and was taken for more output.
    pub outputs: Vec<&'a str>,
    pub warning: Option<(Cause, &'static str)>,
}

/// Cuts `label`, whose line breaks are newlines.
pub fn split(label: &str, how: LabelSplit) -> Pieces<'_> {
    let separators: &[u8] = match how {
        LabelSplit::Auto => return split_by_look(label),
        LabelSplit::Commas => b",",
        LabelSplit::Lines => b"\n",
        LabelSplit::Both => b",\n",
        LabelSplit::None => b"",
    };
    let mut events = cut(label, separators);
    events.retain(|event| !event.is_empty());
    if events.is_empty() {
        events.push(label);
    }
    Pieces { events, ..Pieces::default() }
}

/// The items, still escaped, of a label or a list in one of our files.
pub fn items(list: &str) -> impl Iterator<Item = &str> {
    cut(list, b",\n").into_iter().filter(|item| !item.is_empty())
}

fn split_by_look(label: &str) -> Pieces<'_> {
    let mut lines = cut(label, b"\n");
    lines.retain(|line| !line.is_empty());
    let mut pieces = Pieces::default();
    if lines.len() > 1
        && !is_acceptance_mark(lines[0])
        && lines[1..].iter().all(|line| is_acceptance_mark(line))
    {
        lines.truncate(1);
        pieces.warning = Some((Cause::AcceptanceSets, "the acceptance sets in this label are left out"));
    }
    if lines.windows(2).any(|pair| pair[0].ends_with(['/', '&', '|']) || pair[1].starts_with(['/', '&', '|']))
    {
        lines = vec![label];
    } else if let [first, rest @ ..] = &lines[..] {
        if rest.iter().any(|line| continues(first, line)) {
            let message = "this label has several lines, but is read as one event";
            return Pieces { events: vec![label], warning: Some((Cause::LinesInEvent, message)), ..pieces };
        } else if !is_rule(first) && rest.iter().any(|line| is_rule(line)) {
            let message = "each line of this label is read as an event of its own";
            pieces.warning = Some((Cause::RuleAmongEvents, message));
        }
    }
    for line in lines {
        let mut events = cut(line, b",");
        if events.len() > 1 && events.last() == Some(&"") {
            events.pop();
        }
        // `in/out` and a pushdown automaton's `a, Z → AZ` are one event, unless each piece is one.
        let one_rule =
            events.iter().any(|event| is_rule(event)) && !events.iter().all(|event| is_rule(event));
        if one_rule || events.contains(&"") || is_one_with_commas(&events) {
            if one_rule && is_rule(events[0]) {
                pieces.outputs.extend(events.iter().filter(|event| !is_rule(event)));
            } else if line != "," {
                let message = "this label has commas, but is read as one event";
                pieces.warning = Some((Cause::CommasInEvent, message));
            }
            events = vec![line];
        } else if is_stack_rule(&events)
            && events[1..].iter().any(|&part| part == events[0] || is_empty_word(part))
            || events.len() == 3 && events[1] == events[2]
        {
            let message = "this label is cut at its commas, but may be one rule";
            pieces.warning = Some((Cause::CommasInRule, message));
        }
        pieces.events.append(&mut events);
    }
    pieces
}

/// Whether `text` is a transducer's `in/out` or a pushdown automaton's `Z → AZ`.
fn is_rule(text: &str) -> bool {
    const SIGNS: [&str; 9] = ["/", "->", "→", "↦", "⇒", "\\to ", "\\rightarrow", "\\mapsto", "\\Rightarrow"];
    let text = text::unescape(text, false);
    SIGNS.iter().any(|sign| text.contains(sign))
}

/// Whether `line` is an output, a guard or an assignment that belongs to the label's `first` line.
fn continues(first: &str, line: &str) -> bool {
    let is_annotation = |line: &str| {
        let line = text::unescape(line, false);
        let is_guard = line.starts_with('[') && line.contains(['<', '>', '=', '≤', '≥', '!']);
        // Supremica writes a guard after its event and a `;`.
        is_guard
            || !line.contains([';', '('])
                && [":=", "++", "+=", "-=", "←"].iter().any(|sign| line.contains(sign))
    };
    !is_rule(line) && (is_rule(first) || is_annotation(line) && !is_annotation(first))
}

/// Whether `parts` are JFLAP's `a, Z; AZ`, libFAUDES's `a,[Z][A,Z]`, or the halves of a formula in LaTeX.
fn is_one_with_commas(parts: &[&str]) -> bool {
    let has_semicolon = |part: &str| text::unescape(part, false).contains(';');
    let is_open = |part: &str| part.len() > 1 && part.bytes().filter(|&byte| byte == b'$').count() == 1;
    match parts {
        [first, .., last]
            if first.starts_with('$') && last.ends_with('$') && is_open(first) && is_open(last) =>
        {
            true
        }
        [first, second] if second.starts_with('[') && second.contains("][") => !first.starts_with('['),
        [first, second] => !has_semicolon(first) && has_semicolon(second) && second.len() < 16,
        _ => false,
    }
}

fn is_empty_word(text: &str) -> bool {
    matches!(&*text::unescape(text, false), "ε" | "ɛ" | "ϵ" | "λ" | "eps" | "epsilon")
}

/// Whether `parts` look like a pushdown automaton's input, top and push, or a Turing machine's `0,1,R`.
fn is_stack_rule(parts: &[&str]) -> bool {
    let is_stack = |part: &str| {
        part.starts_with(|c: char| c.is_ascii_uppercase() || "$#⊥".contains(c))
            && !part.contains(char::is_lowercase)
    };
    let &[input, top, push] = parts else { return false };
    !is_stack(input) && (is_stack(top) || is_stack(push)) || is_empty_word(top) && top == push
}

/// Whether `line` is Spot's `{0,1}`, `{Acc[b]}` or `⓿❶`.
fn is_acceptance_mark(line: &str) -> bool {
    let is_set =
        |set: &str| set.starts_with("Acc[") || set.bytes().all(|byte| byte.is_ascii_digit() || byte == b',');
    line.strip_prefix('{').and_then(|line| line.strip_suffix('}')).is_some_and(is_set)
        || text::unescape(line, false).chars().all(|c| matches!(c, '⓫'..='⓿' | '❶'..='❿'))
}

/// The trimmed pieces between `separators` that are outside brackets and quotes.
fn cut<'a>(label: &'a str, separators: &[u8]) -> Vec<&'a str> {
    let bytes = label.as_bytes();
    let count = |wanted: &[u8]| bytes.iter().filter(|byte| wanted.contains(byte)).count();
    // Brackets that do not pair up are symbols of the alphabet, or signs such as `<`.
    let (brackets, angles) = (count(b"([{") == count(b")]}"), count(b"<") == count(b">"));
    let quotes = count(b"\"") % 2 == 0;
    let mut pieces = Vec::new();
    let (mut start, mut at, mut depth) = (0, 0, 0_usize);
    let (mut in_angles, mut in_quotes, mut opens_piece) = (false, false, true);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\'' if opens_piece && bytes.get(at + 2) == Some(&b'\'') => at += 2,
            // LaTeX's thin space.
            b'\\' if bytes.get(at + 1) == Some(&b',') && at > start && bytes[at - 1] != b'\\' => at += 1,
            b'"' if quotes => in_quotes = !in_quotes,
            _ if in_quotes => {}
            b'(' | b'[' | b'{' if brackets => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b'<' if angles && opens_piece => in_angles = true,
            b'>' => in_angles = false,
            _ if depth == 0 && !in_angles && separators.contains(&byte) => {
                pieces.push(label[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
        at += 1;
        opens_piece = at == start || opens_piece && byte.is_ascii_whitespace();
    }
    pieces.push(label[start..].trim());
    pieces
}

/// A way of labelling that shows only in all of a file's labels together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scheme {
    Lists,
    /// MONA's: a row for each variable, and a column for each bit vector.
    BitColumns,
    /// AALpy's Markov decision processes: `event:0.25`.
    Probabilities,
    /// LearnLib's Mealy machines in HTML: `in1 | in2`, and the output on a second line.
    InputsOverOutput,
    /// A rule such as `a,Z,AZ` on each line.
    StackRules,
}

impl Scheme {
    pub fn of(graph: &Graph, tokens: impl Iterator<Item = Token> + Clone) -> Self {
        let lines = |token: Token| text::foreign_lines(&graph.text(token), token.is_html()).into_owned();
        let labels = tokens.clone().map(lines);
        let two_lines = |label: &str| {
            label
                .trim()
                .split_once('\n')
                .is_some_and(|(_, second)| !second.contains('\n') && !is_acceptance_mark(second))
        };
        if are_bit_columns(labels.clone()) {
            Self::BitColumns
        } else if labels.clone().all(|label| with_probability(&label).is_some()) {
            Self::Probabilities
        } else if are_stack_rules(labels.clone()) {
            Self::StackRules
        } else if tokens
            .zip(labels)
            .all(|(token, label)| token.is_html() && label.len() <= LONGEST_SHARED && two_lines(&label))
        {
            Self::InputsOverOutput
        } else {
            Self::Lists
        }
    }

    pub fn warning(self) -> Option<(Cause, &'static str)> {
        Some(match self {
            Self::Lists => return None,
            Self::BitColumns => {
                (Cause::BitColumns, "the labels look like columns of bits, and each is read as one event")
            }
            Self::Probabilities => (
                Cause::Probabilities,
                "each label ends in `:` and a number up to 1, which is read as a probability",
            ),
            Self::StackRules => (
                Cause::StackRules,
                "the labels look like rules with a stack or a tape, and each line is read as one event",
            ),
            Self::InputsOverOutput => {
                (Cause::InputsOverOutput, "each label has two lines, which are read as `input / output`")
            }
        })
    }
}

fn are_stack_rules(mut labels: impl Iterator<Item = String>) -> bool {
    let mut any = false;
    let mut is_triple = |line: &str| {
        let parts = cut(line, b",");
        any |= is_stack_rule(&parts);
        parts.len() == 3
    };
    labels.all(|label| label.lines().all(|line| line.trim().is_empty() || is_triple(line))) && any
}

fn are_bit_columns(mut labels: impl Iterator<Item = String>) -> bool {
    let (mut height, mut unlike_lists) = (None, false);
    let all = labels.all(|label| {
        let rows: Vec<&str> = label.lines().collect();
        unlike_lists |= rows.iter().any(|row| row.trim().contains(['X', ' ']))
            || rows.windows(2).any(|pair| pair[0] == pair[1]);
        label.chars().all(|c| "01X, \n".contains(c))
            && rows.len() > 1
            && *height.get_or_insert(rows.len()) == rows.len()
    });
    all && unlike_lists
}

/// Cuts `event:0.25`. OpenFst's `1:0` has no decimal point.
pub fn with_probability(label: &str) -> Option<(&str, f64)> {
    let (event, number) = label.rsplit_once(':')?;
    let probability =
        number.trim().parse().ok().filter(|p| (0.0..=1.0).contains(p) && number.contains('.'))?;
    Some((event.trim_end(), probability))
}

/// Whether `name` looks like `a-z` or `'a'..'z'`.
pub fn is_range(name: &str) -> bool {
    match *name.as_bytes() {
        [low, b'-', high] | [low, b'.', b'.', high] | [b'\'', low, b'\'', b'.', b'.', b'\'', high, b'\''] => {
            low.is_ascii_alphanumeric() && high.is_ascii_alphanumeric() && low < high
        }
        _ => false,
    }
}
