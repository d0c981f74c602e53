//! Everything that needs the `figures` feature.
//!
//! [`sizing`] turns an automaton into a [`Scene`] of shapes and text, [`arrange`] gives each of them a
//! position, and a back end writes the scene.

mod arrange;
mod author;
mod editor;
mod fit;
mod geometry;
mod latex;
mod legend;
mod pins;
mod render;
mod scene;
mod sizing;
mod svg;
mod text;
mod tikz;

use std::collections::BTreeSet;
use std::fmt;
use std::io::Write;

use kurbo::Point;

use self::arrange::{Arranged, Frame, Medium};
use self::fit::Width;
pub use self::latex::as_unicode;
use self::scene::{MARGIN, Scene};
use self::sizing::{LINE_WIDTH, Notation, Typesetter};
use self::text::Font;
use super::marks::{Marks, Palette};
use super::{DrawError, Drawn, Figure, FigureFormat, MAX_STATES, Style, dot};
use crate::formats::dot::{Edge, edges_from};
use crate::formats::{Diagnostic, WarningKind, printable};
use crate::{Automaton, Layout};

/// The most transitions that are drawn.
const MAX_TRANSITIONS: usize = 10_000;
/// The largest model that is laid out for IDES or DESUMA.
const MAX_EDITOR_STATES: usize = 1_000;
const MAX_EDITOR_TRANSITIONS: usize = 5_000;
/// In points. TeX's largest length is 16,383.
const MAX_TIKZ_SIDE: usize = 14_000;

const HEAD_LENGTH: f64 = 6.5;
/// Text below a narrow picture may be this wide.
const MIN_TEXT_WIDTH: f64 = 320.0;
const WITHOUT_LOOPS: &str = "Self-loops are not drawn. Only crossed events are disabled.";

fn edges(marks: &Marks) -> Vec<Edge> {
    let edges = marks.automaton.states().flat_map(|state| edges_from(marks.automaton, state, marks));
    edges.filter(|edge| !marks.omits_self_loops || edge.source != edge.target).collect()
}

pub fn draw(
    figure: &Figure,
    format: FigureFormat,
    style: &Style,
    out: &mut dyn Write,
) -> Result<Drawn, DrawError> {
    check_size(figure.automaton)?;
    let mut marks = Marks::new(figure, style);
    marks.omits_self_loops &= format != FigureFormat::Dot;
    let mut picture = Picture::new(&mut marks, format, style)?;
    match format {
        FigureFormat::Svg => out.write_all(picture.svg().as_bytes()),
        FigureFormat::Png => out.write_all(&picture.png()?),
        FigureFormat::Pdf => out.write_all(&picture.pdf()?),
        FigureFormat::Tikz => out.write_all(picture.tikz()?.as_bytes()),
        FigureFormat::Dot => {
            let mut pins = pins::pins(&picture.scene, &edges(&marks));
            if picture.scale < 1.0 {
                let size = picture.scene.bounds().size() * picture.scale / 72.0;
                pins.graph.push(("size", format!("{:.3},{:.3}", size.width, size.height)));
            }
            dot::write(&marks, Palette::of(style), pins, out)
        }
    }?;
    Ok(Drawn { warnings: picture.warnings })
}

pub fn lay_out(automaton: &Automaton) -> Option<Layout> {
    if automaton.states().len() > MAX_EDITOR_STATES || automaton.transitions().len() > MAX_EDITOR_TRANSITIONS
    {
        return None;
    }
    let style = Style { fresh_layout: true, ..Style::default() };
    editor::lay_out(automaton, &edges(&Marks::new(&Figure::new(automaton), &style)))
}

fn check_size(automaton: &Automaton) -> Result<(), DrawError> {
    let advice = "draw a smaller model (a reduced supervisor is one), or write .dot and run `sfdp` on it";
    let sizes = [
        ("states", automaton.states().len(), MAX_STATES),
        ("transitions", automaton.transitions().len(), MAX_TRANSITIONS),
    ];
    match sizes.into_iter().find(|&(_, count, limit)| count > limit) {
        Some((what, count, limit)) => Err(DrawError::TooLarge { what, count, limit, advice }),
        None => Ok(()),
    }
}

/// The font that has most of the characters in the figure's names and caption.
fn choose_font(marks: &Marks, notation: Notation) -> Font {
    let automaton = marks.automaton;
    let mut characters: BTreeSet<char> = marks.caption.unwrap_or_default().chars().collect();
    let events = automaton.events().map(|event| automaton.event(event).name.as_str().into());
    let key = marks.key().iter().map(|(_, estimate)| estimate.spelt(str::to_owned).into());
    for name in automaton.states().map(|state| automaton.state_name(state)).chain(events).chain(key) {
        let name = if notation == Notation::Literal { name } else { latex::as_unicode(&name).into() };
        characters.extend(name.chars());
    }
    Font::covering(&characters)
}

/// The author's layout if it can be used, and else a fresh one. Either keeps to the width if it can.
fn arrange(
    marks: &mut Marks,
    typesetter: Typesetter,
    style: &Style,
    can_wrap: bool,
    warnings: &mut Vec<Diagnostic>,
) -> Option<Arranged> {
    let (width, frame) = (Width::of(style), Frame::page(false));
    if marks.authored {
        let edges = edges(marks);
        let scene = sizing::unplaced_scene(marks, &edges, &typesetter);
        let sketch = author::sketch(marks.automaton, &edges, &scene);
        match sketch.map(|sketch| arrange::follow(&scene, sketch, Medium::Paper, frame)) {
            Some(own) if width.is_none_or(|width| width.accepts(&own, true)) => return Some(own),
            Some(_) => {}
            None => {
                let message = "the model's own layout has states on top of each other or out of range, so it was laid out afresh";
                warnings.push(Diagnostic::warning(WarningKind::Ignored, message));
            }
        }
        marks.authored = false;
    }
    let unplaced = |line_width| {
        let line_width = if can_wrap { line_width } else { LINE_WIDTH };
        sizing::unplaced_scene(marks, &edges(marks), &Typesetter { line_width, ..typesetter })
    };
    let usual = arrange::afresh(&unplaced(LINE_WIDTH), Medium::Paper, style.top_down)?;
    match width {
        Some(width) if !width.accepts(&usual, false) => width.arrange(unplaced, style.top_down),
        _ => Some(usual),
    }
}

/// Adds all that stands below the picture.
fn add_notes(scene: &mut Scene, marks: &Marks, typesetter: &Typesetter, style: &Style) {
    let picture = scene.bounds().width();
    let room = match Width::of(style) {
        Some(width) => width.room_below(picture) - 2.0 * MARGIN - 1.0,
        None => picture.max(MIN_TEXT_WIDTH),
    };
    legend::add_key(scene, marks.key(), typesetter, room);
    if style.legend {
        legend::add_legend(scene, typesetter.font, room);
    }
    let has_loops = || marks.automaton.transitions().any(|found| found.source == found.target);
    for line in
        (marks.omits_self_loops && has_loops()).then_some(WITHOUT_LOOPS).into_iter().chain(marks.caption)
    {
        legend::add_caption(scene, line, typesetter.font, room);
    }
}

/// A figure that is ready for a back end.
struct Picture<'a> {
    scene: Scene,
    scale: f64,
    font: Font,
    style: &'a Style,
    title: &'a str,
    warnings: Vec<Diagnostic>,
}

impl<'a> Picture<'a> {
    fn new(marks: &mut Marks<'a>, format: FigureFormat, style: &'a Style) -> Result<Self, DrawError> {
        let automaton = marks.automaton;
        let notation = match format {
            FigureFormat::Tikz if style.math => Notation::Latex,
            FigureFormat::Svg | FigureFormat::Png | FigureFormat::Pdf if style.math => Notation::Unicode,
            _ => Notation::Literal,
        };
        let font = choose_font(marks, notation);
        let typesetter = Typesetter { font: &font, notation, line_width: LINE_WIDTH };
        let mut warnings = Vec::new();
        // DOT breaks its own lines.
        let arranged = arrange(marks, typesetter, style, format != FigureFormat::Dot, &mut warnings)
            .ok_or(DrawError::Render("Graphviz found no layout".into()))?;
        if arranged.collisions > 0 {
            warnings.push(Diagnostic::warning(
                WarningKind::Lost,
                "the figure is crowded: not every edge and label is clear of the others",
            ));
        }
        let mut scene = arranged.scene;
        add_notes(&mut scene, marks, &typesetter, style);
        scene.move_to(Point::ZERO);
        let width = Width::of(style);
        let complaint = width.and_then(|width| width.complaint(marks, &scene));
        warnings.extend(complaint);
        let scale = width.map_or(1.0, |width| width.scale(scene.bounds().width()));
        Ok(Self { scene, scale, font, style, title: automaton.name(), warnings })
    }

    fn svg(&self) -> String {
        let palette = Palette::of(self.style);
        svg::Svg {
            scene: &self.scene,
            title: self.title,
            font: &self.font,
            palette: &palette,
            scale: self.scale,
        }
        .to_string()
    }

    fn png(&mut self) -> Result<Vec<u8>, DrawError> {
        let tree = self.parsed_svg()?;
        if render::png_dpi(&tree) < render::LEGIBLE_DPI {
            self.warnings.push(Diagnostic::warning(
                WarningKind::Lost,
                "the figure is too large for its text to be read in a PNG; SVG and PDF can be zoomed",
            ));
        }
        render::png(&tree)
    }

    fn pdf(&mut self) -> Result<Vec<u8>, DrawError> {
        render::pdf(&self.parsed_svg()?)
    }

    fn tikz(&mut self) -> Result<String, DrawError> {
        let size = self.scene.bounds().size();
        let count = size.max_side() as usize;
        if count > MAX_TIKZ_SIDE {
            let advice = "TeX cannot hold it: write .pdf, and use \\includegraphics";
            return Err(DrawError::TooLarge {
                what: "points from side to side",
                count,
                limit: MAX_TIKZ_SIDE,
                advice,
            });
        }
        if let Some(list) = self.missing(latex::has) {
            let message = format_args!(
                "pdfLaTeX has no {list}, and prints its code; XeLaTeX and LuaLaTeX can show it, given a font"
            );
            self.warnings.push(Diagnostic::warning(WarningKind::Lost, message));
        }
        Ok(tikz::Tikz { scene: &self.scene, style: self.style, scale: self.scale }.to_string())
    }

    fn parsed_svg(&mut self) -> Result<resvg::usvg::Tree, DrawError> {
        if let Some(list) = self.missing(|character| self.font.has(character)) {
            let message =
                format_args!("the embedded font has no {list}, and shows a box; SVG uses the viewer's fonts");
            self.warnings.push(Diagnostic::warning(WarningKind::Lost, message));
        }
        render::parse(&self.svg(), &self.font)
    }

    /// The first few of the figure's characters that are not `shown`.
    fn missing(&self, shown: impl Fn(char) -> bool) -> Option<String> {
        let lines = self.scene.texts().flat_map(|text| &text.lines);
        let missing: BTreeSet<char> =
            lines.flat_map(|line| line.chars()).filter(|&character| !shown(character)).collect();
        let first = *missing.first()?;
        let more = if missing.len() > 1 { format!(" nor {} more", missing.len() - 1) } else { String::new() };
        Some(format!("`{}` (U+{:04X}){more}", printable(&first.to_string()), u32::from(first)))
    }
}

/// A length to a hundredth of a point, with no needless digits.
struct Decimal(f64);

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        write!(f, "{}", (self.0 * 100.0).round() / 100.0 + 0.0)
    }
}
