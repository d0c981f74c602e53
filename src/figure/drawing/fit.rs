//! Fits a figure to a width: by its direction, wrapping and spacing first, and then by its scale.

use kurbo::Size;

use super::arrange::{self, Arranged, Frame, Medium};
use super::scene::Scene;
use super::sizing::LINE_WIDTH;
use super::text::FONT_SIZE;
use crate::figure::Style;
use crate::figure::marks::Marks;
use crate::formats::dot::fraction;
use crate::formats::{Diagnostic, WarningKind};
use crate::message::{Term, remedy, text};

/// The size of the smallest text, in points.
const SMALLEST_TEXT: f64 = 7.0;
const MIN_SCALE: f64 = SMALLEST_TEXT / FONT_SIZE;
/// A figure that fits as it is at this scale is not arranged again.
const FAIR_SCALE: f64 = 0.85;
/// The height of a page's text as a rule, and at most, in points.
const PAGE_HEIGHT: f64 = 660.0;
const TALLEST: f64 = 750.0;
/// The characters that a line of events may have, in the order in which they are tried.
const LINE_WIDTHS: [usize; 2] = [LINE_WIDTH, 10];

/// A width that a figure is to have at most, in points.
#[derive(Clone, Copy)]
pub struct Width(f64);

impl Width {
    pub fn of(style: &Style) -> Option<Self> {
        style.width.filter(|width| width.is_finite()).map(|width| Self(width.max(1.0)))
    }

    /// The widest scene that fits. Sizes are rounded up to whole points.
    pub fn limit(self) -> f64 {
        (self.0 / MIN_SCALE).floor()
    }

    /// How wide the text below a picture may be without making it any smaller.
    pub fn room_below(self, picture: f64) -> f64 {
        picture.clamp(self.0, self.limit().max(self.0))
    }

    fn frame(self) -> Frame {
        let height = (1.3 * self.0).min(PAGE_HEIGHT);
        Frame { size: Size::new(self.0, height), limit: Size::new(self.limit(), f64::INFINITY) }
    }

    /// The scale at which a scene of this `width` fits, or else the smallest that is legible.
    pub fn scale(self, width: f64) -> f64 {
        ((self.0 / width.ceil() * 1000.0).floor() / 1000.0).clamp(MIN_SCALE, 1.0)
    }

    /// Whether `usual` can stay. An author's layout does if it fits at all.
    pub fn accepts(self, usual: &Arranged, is_authored: bool) -> bool {
        let width = usual.scene.bounds().width();
        if is_authored {
            width <= self.limit()
        } else {
            usual.collisions == 0 && width * FAIR_SCALE <= self.0
        }
    }

    /// The best arrangement of the scenes that `unplaced` gives for each length of a line.
    pub fn arrange(self, unplaced: impl Fn(usize) -> Scene, top_down: bool) -> Option<Arranged> {
        let label_sizes = |scene: &Scene| scene.labels().map(|label| label.size()).collect::<Vec<_>>();
        let mut scenes = LINE_WIDTHS.map(unplaced).to_vec();
        scenes.dedup_by_key(|scene| label_sizes(scene));
        let frame = self.frame();
        let attempts = scenes.iter().flat_map(|scene| arrange::within(scene, Medium::Paper, frame, top_down));
        arrange::best(attempts, frame)
    }

    /// If the finished `scene` does not fit, or fits only by outgrowing any page, says so and what would help.
    pub fn complaint(self, marks: &Marks, scene: &Scene) -> Option<Diagnostic> {
        let natural = scene.bounds().size().ceil();
        let printed = (natural * self.scale(natural.width) * (72.27 / 72.0)).ceil();
        let Size { width, height } = printed;
        let fault = if natural.width > self.limit() {
            text!["does not fit ", Term::WIDTH, ": with text of {SMALLEST_TEXT} points it is {width}pt wide"]
        } else if height > TALLEST {
            text!["fits ", Term::WIDTH, " but no page: it is {height}pt high"]
        } else {
            return None;
        };
        let automaton = marks.automaton;
        let is_estimate = |name: &str| fraction(name).is_some() || name.starts_with('{');
        let has_estimates = automaton.states().any(|state| is_estimate(&automaton.state_name(state)));
        let widest_name = scene.nodes.iter().map(|node| node.text.size.width).fold(0.0, f64::max);
        let widest_label = scene.labels().map(|label| label.size().width).fold(0.0, f64::max);
        let reduce = Term::REDUCE.of("synth");
        let advice = if has_estimates {
            let names = remedy![
                "; ",
                Term::LETTER_ESTIMATES,
                " or ",
                Term::SHORT_NAMES,
                " would shorten the states' names"
            ];
            text![names, remedy![", and ", reduce, " gives fewer states"]]
        } else if widest_label > self.limit() / 3.0 {
            "; shorter names for the events would help".into()
        } else if widest_name > self.limit() / 4.0 {
            text!["; shorter names for the states would help", remedy![", as from ", Term::SHORT_NAMES]]
        } else {
            text!["; only a model with fewer states would fit", remedy![", such as ", reduce, " gives"]]
        };
        Some(Diagnostic::warning(WarningKind::Lost, "the figure ").advising(text![fault, advice]))
    }
}
