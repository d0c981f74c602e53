//! Warns of options that play no part in the result.

use super::{Outputs, Target};
use crate::Context;
use crate::figure::FigureFormat;
use crate::formats::{Format, WarningKind};
use crate::message::{Result, Term, Text, text};

/// The outputs that an option applies to.
#[derive(Clone, Copy)]
enum Reach {
    Figures,
    Drawings,
    Layouts,
    TypesetNames,
    Tikz,
    Fsm,
    Tct,
}

impl Reach {
    fn covers(self, target: Target) -> bool {
        match self {
            Self::Figures => matches!(target, Target::Figure(_)),
            Self::Drawings => matches!(target, Target::Figure(_) | Target::Page),
            Self::Layouts => !matches!(target, Target::Model(format) if !format.needs_layout()),
            Self::TypesetNames => {
                Self::Drawings.covers(target) && target != Target::Figure(FigureFormat::Dot)
            }
            Self::Tikz => target == Target::Figure(FigureFormat::Tikz),
            Self::Fsm => target == Target::Model(Format::Fsm),
            Self::Tct => target == Target::Model(Format::Tct),
        }
    }

    /// Follows "no output is".
    fn in_words(self) -> &'static str {
        match self {
            Self::Figures => "a figure",
            Self::Drawings => "a figure or a page",
            Self::Layouts => "laid out",
            Self::TypesetNames => "SVG, PNG, PDF, TikZ or a page",
            Self::Tikz => "TikZ",
            Self::Fsm => "an .fsm file",
            Self::Tct => "a TCT file",
        }
    }
}

impl Outputs {
    /// Warns of the [options](Self::options) and the parts of the [style](Self::style) that no output uses.
    pub(crate) fn warn_of_unused_options(&self, context: &Context) -> Result<()> {
        let Self { options, style, .. } = self;
        let groups: [(Reach, &[(Term, bool)]); _] = [
            (
                Reach::Figures,
                &[
                    (Term::LEGEND, style.legend),
                    (Term::WIDTH, style.width.is_some()),
                    (Term::GREYSCALE, style.greyscale),
                ],
            ),
            (Reach::Drawings, &[(Term::TOP_DOWN, style.top_down)]),
            (Reach::Layouts, &[(Term::FRESH_LAYOUT, style.fresh_layout)]),
            (Reach::TypesetNames, &[(Term::MATH, style.math)]),
            (Reach::Tikz, &[(Term::STANDALONE, style.standalone)]),
            (
                Reach::Fsm,
                &[(Term::MDESOPS, options.for_mdesops), (Term::NO_EVENT_LIST, options.omit_event_list)],
            ),
            (Reach::Tct, &[(Term::EVENT_NUMBERS, options.event_numbers.is_some())]),
        ];
        for (reach, terms) in groups {
            let given: Vec<_> =
                terms.iter().filter_map(|&(term, is_given)| is_given.then_some(term)).collect();
            if !given.is_empty() && !self.targets().any(|target| reach.covers(target)) {
                let verb = if given.len() == 1 { "is" } else { "are" };
                let text =
                    text![Text::join(given, ", "), " {verb} ignored, since no output is ", reach.in_words()];
                context.warning(WarningKind::Ignored, text)?;
            }
        }
        Ok(())
    }
}
