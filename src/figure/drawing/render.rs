//! PNG and PDF, made from the SVG with the embedded font and no other.

use std::sync::Arc;

use resvg::{tiny_skia, usvg};

use super::text::Font;
use crate::figure::DrawError;

/// SVG's pixels to an inch.
const SVG_DPI: f32 = 96.0;
const PRINT_DPI: f32 = 300.0;
const MAX_PIXELS: f32 = 40e6;
const MAX_SIDE: f32 = 30_000.0;
/// Below this, text cannot be read.
pub const LEGIBLE_DPI: f32 = 60.0;
/// The longest side of a page that PDF viewers accept.
const MAX_PAGE_INCHES: f32 = 200.0;

fn failed(error: impl ToString) -> DrawError {
    DrawError::Render(error.to_string())
}

pub fn parse(svg: &str, font: &Font) -> Result<usvg::Tree, DrawError> {
    let mut options = usvg::Options::default();
    options.fontdb_mut().load_font_source(usvg::fontdb::Source::Binary(Arc::new(font.data)));
    usvg::Tree::from_str(svg, &options).map_err(failed)
}

/// The resolution of the PNG: fit for print, unless that would be too large to open.
pub fn png_dpi(tree: &usvg::Tree) -> f32 {
    let (width, height) = (tree.size().width() / SVG_DPI, tree.size().height() / SVG_DPI);
    PRINT_DPI.min((MAX_PIXELS / (width * height)).sqrt()).min(MAX_SIDE / width.max(height))
}

pub fn png(tree: &usvg::Tree) -> Result<Vec<u8>, DrawError> {
    let scale = png_dpi(tree) / SVG_DPI;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * scale).max(1.0) as u32);
    let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or_else(|| failed("it has no area"))?;
    resvg::render(tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixels.as_mut());
    pixels.encode_png().map_err(failed)
}

pub fn pdf(tree: &usvg::Tree) -> Result<Vec<u8>, DrawError> {
    let dpi = SVG_DPI.max(tree.size().width().max(tree.size().height()) / MAX_PAGE_INCHES);
    svg2pdf::to_pdf(tree, svg2pdf::ConversionOptions::default(), svg2pdf::PageOptions { dpi }).map_err(failed)
}
