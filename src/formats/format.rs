//! The table of formats, and what follows from its rows.

use std::fmt;

use super::row::{Comments, Match, Row, Writer};
use super::warnings::causes;
use super::{Diagnostic, Warnings, WriteOptions, span_of};
use crate::{Automaton, Event};

/// Declares [`Format`], its list and the way to each row from one line for each format.
macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident => $row:path,)*) => {
        /// A file format for automata.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* $variant,)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub(super) fn row(self) -> &'static Row {
                match self {
                    $(Self::$variant => &$row,)*
                }
            }
        }
    };
}

formats! {
    /// IDES models: `.xmd`, `.xmf`.
    Ides => super::ides::ROW,
    /// DESUMA and UMDES: `.fsm`.
    Fsm => super::desuma::fsm::ROW,
    /// DESUMA2: `.xml`.
    DesumaXml => super::desuma::xml::ROW,
    /// Graphviz: `.dot`, `.gv`.
    Dot => super::dot::ROW,
    /// Waters and Supremica modules: `.wmod`.
    Wmod => super::wmod::ROW,
    /// Supremica's flat automata: `.xml`.
    SupremicaXml => super::supremica_xml::ROW,
    /// libFAUDES generators: `.gen`.
    Faudes => super::faudes::ROW,
    /// Nadzoru 2: `.xml`.
    Nadzoru => super::nadzoru::ROW,
    /// TCT: `.ads`.
    Tct => super::tct::ROW,
    /// Eclipse ESCET's CIF, which is only written: `.cif`.
    Cif => super::cif::ROW,
}

causes! {
    Lost: Probabilities, Annotation, Layout, Forbidden, Observability;
}

impl Format {
    /// Its name on the command line, such as `ides`.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The format with this [name](Self::name), in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::find(|row| row.name.eq_ignore_ascii_case(name))
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        self.row().extensions[0]
    }

    /// The format to write under this extension, given without its dot and in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::find(|row| row.extensions.iter().any(|known| known.eq_ignore_ascii_case(extension)))
    }

    /// Whether the format records where states are drawn.
    pub fn holds_layout(self) -> bool {
        self.row().holds.layout
    }

    /// Whether its files can be read, and not only written.
    pub fn is_readable(self) -> bool {
        self.row().read.is_some()
    }

    /// Whether a file is written from a whole network, in which each automaton has a name and a role.
    pub fn holds_several(self) -> bool {
        matches!(self.row().write, Writer::Several { .. })
    }

    /// Whether a model without a layout should be given one before it is written.
    pub(crate) fn needs_layout(self) -> bool {
        self.row().needs_layout
    }

    /// The events of `automaton` that would be written, and so read back, under other names.
    pub(crate) fn renamed_events<'a>(self, automaton: &'a Automaton, options: &WriteOptions) -> Vec<&'a str> {
        let (rules, no_key) = ((self.row().name_rules)(options), Default::default());
        let is_renamed = |event: &&Event| match self {
            Self::Tct => options.event_numbers.as_ref().unwrap_or(&no_key).number_of(event).is_none(),
            _ => rules.is_some_and(|rules| (rules.event)(&event.name).is_some()),
        };
        automaton
            .events()
            .map(|event| automaton.event(event))
            .filter(is_renamed)
            .map(|event| &*event.name)
            .collect()
    }

    fn find(fits: impl Fn(&Row) -> bool) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| fits(format.row()))
    }

    /// The format that fits `text` best. Of two that fit equally, it is the earlier in the table.
    pub(super) fn recognize(text: &str) -> Result<Self, Diagnostic> {
        let matches = Self::ALL.iter().rev().map(|&format| (format, (format.row().recognize)(text)));
        let best = matches.filter(|&(_, fit)| fit != Match::No).max_by_key(|&(_, fit)| fit);
        best.map(|(format, _)| format).ok_or_else(|| {
            if text.contains('\0') {
                return Diagnostic::new("this is not a text file, so it is not a model in a known format");
            }
            let message = format_args!("this is not a model in a known format: {}", how_files_start());
            Diagnostic::at(text, span_of(text, text.trim_start()), message)
        })
    }

    pub(crate) fn holds_annotation(self) -> bool {
        self.row().holds.annotation
    }

    pub(crate) fn has_comments(self) -> bool {
        self.row().holds.comments.is_some()
    }

    /// `text` as a comment that may follow a file's content, if the format has comments.
    pub(crate) fn comment(self, text: &str) -> Option<String> {
        let lines = text.lines().map(super::printable);
        Some(match self.row().holds.comments? {
            Comments::AfterSign(sign) => lines.map(|line| format!("{sign} {line}\n")).collect(),
            Comments::Xml => {
                let text: String = lines.map(|line| line + "\n").collect();
                // XML allows none of these in a comment.
                let text =
                    text.replace("--", "- -").replace("--", "- -").replace(['\u{fffe}', '\u{ffff}'], "_");
                format!("<!--\n{text}-->\n")
            }
        })
    }

    pub(super) fn warn_of_losses(
        self,
        automaton: &Automaton,
        options: &WriteOptions,
        warnings: &mut Warnings,
    ) {
        let row = self.row();
        let needs_annotation = !automaton.annotation().is_empty() && !options.annotation_is_optional;
        let hides = automaton.events().any(|event| !automaton.event(event).observable);
        let forbids = !automaton.forbidden_states().is_empty();
        for (cause, what, present, held) in [
            (
                Cause::Observability,
                "unobservable events, which become observable",
                hides,
                row.holds.observability,
            ),
            (Cause::Forbidden, "forbidden states, which become ordinary ones", forbids, row.holds.forbidden),
            (Cause::Probabilities, "probabilities", automaton.has_probabilities(), row.holds.probabilities),
            (Cause::Annotation, "annotation", needs_annotation, row.holds.annotation),
            (Cause::Layout, "layout", !automaton.layout().is_empty(), row.holds.layout),
        ] {
            if present && !held {
                warnings.add(cause, format_args!("{} cannot hold the model's {what}", row.title));
            }
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// "A and B files start with this, C files with that, and D files with the other".
fn how_files_start() -> String {
    let mut groups: Vec<(Vec<&str>, &str)> = Vec::new();
    for row in Format::ALL.iter().map(|format| format.row()).filter(|row| row.read.is_some()) {
        match groups.iter_mut().find(|(_, start)| *start == row.starts_with) {
            Some((titles, _)) => titles.push(row.short_title),
            None => groups.push((vec![row.short_title], row.starts_with)),
        }
    }
    let clause = |(number, (titles, start)): (usize, &(Vec<&str>, &str))| {
        let conjunction = if number + 1 == groups.len() { "and " } else { "" };
        let verb = if number == 0 { "start with" } else { "with" };
        format!("{conjunction}{} files {verb} {start}", in_words(titles))
    };
    groups.iter().enumerate().map(clause).collect::<Vec<_>>().join(", ")
}

/// "A, B and C".
fn in_words(titles: &[&str]) -> String {
    match titles {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => titles.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Builder;
    use crate::formats::{read, write};

    #[test]
    fn renamed_events_are_those_that_do_not_read_back() {
        let names = [
            "a",
            "a b",
            "a_b",
            " a",
            "a\t",
            "a\nb",
            "a\u{1}",
            "a\u{a0}b",
            "\u{ffff}",
            "\u{feff}a",
            "",
            "ε",
            "epsilon",
            "EMPTY_TRACE",
            "empty_trace",
            "EVENTS",
            "1",
            "c",
            "uo",
            "#a",
            "//a",
            "a,b",
            "<&\">",
            "(",
            "\\n",
        ];
        for name in names {
            let mut builder = Builder::new();
            let state = builder.state("0");
            builder.set_initial(state, true);
            builder.event(name);
            let automaton = builder.build();
            for &format in Format::ALL.iter().filter(|format| format.is_readable()) {
                let mut file = Vec::new();
                write(&automaton, format, &WriteOptions::default(), &mut file).unwrap();
                let kept = read(&file, &Default::default()).unwrap().automaton.find_event(name).is_some();
                let expected = if kept { vec![] } else { vec![name] };
                assert_eq!(format.renamed_events(&automaton, &WriteOptions::default()), expected, "{format}");
            }
        }
    }

    #[test]
    fn the_message_about_an_unknown_format_covers_every_row() {
        let expected = "IDES, DESUMA2, Waters, Supremica and Nadzoru files start with an XML tag, .fsm files with \
                        the number of states, DOT files with `digraph`, libFAUDES files with `<Generator>`, and \
                        TCT files with `State size`";
        assert_eq!(how_files_start(), expected);
    }
}
