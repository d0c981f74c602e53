//! PNG and PDF, which use the embedded fonts alone.

use resvg::tiny_skia::Pixmap;
use subobserver::figure::{self, DrawError, Figure, FigureFormat, Style};

use crate::{draw, fully_marked, model, path_through, style};

#[test]
fn greek_letters_are_drawn_as_themselves() {
    for format in [FigureFormat::Png, FigureFormat::Pdf] {
        let files = ["α", "β", "א", "中"]
            .map(|name| draw(&Figure::new(&model(&[("0", name, "1")])), format, &Style::default()));
        assert_eq!(files.each_ref().map(|file| file.1.len()), [0, 0, 0, 1]);
        assert!(files[3].1[0].contains("U+4E2D"));
        assert!((0..4).all(|index| files[..index].iter().all(|other| other.0 != files[index].0)));
    }
}

#[test]
fn a_png_is_opaque_and_fit_for_print() {
    let automaton = model(&[("0", "a", "1")]);
    let png =
        Pixmap::decode_png(&draw(&Figure::new(&automaton), FigureFormat::Png, &Style::default()).0).unwrap();
    assert!(png.width() > 400 && png.pixels().iter().all(|pixel| pixel.is_opaque()));
    let dark = png.pixels().iter().filter(|pixel| pixel.red() < 100).count();
    assert!(dark > 1000 && dark < png.pixels().len() / 5);
}

#[test]
fn a_pdf_carries_its_font() {
    let (pdf, _) = draw(&Figure::new(&model(&[("0", "α", "1")])), FigureFormat::Pdf, &Style::default());
    let pdf = String::from_utf8_lossy(&pdf);
    assert!(pdf.starts_with("%PDF-") && pdf.contains("/FontFile2") && pdf.contains("DejaVuSerif"));
}

#[test]
fn every_format_is_the_same_each_time() {
    // Only the second of the embedded fonts has Hebrew.
    let automaton = path_through(&["α", "א", "2/{1,2}"]);
    for &format in FigureFormat::ALL {
        let file = || draw(&fully_marked(&automaton), format, &style(|style| style.legend = true));
        let first = file();
        assert!((0..4).all(|_| file() == first), "{format}");
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let automaton = model(&[("0", "a", "1")]);
    for &format in FigureFormat::ALL {
        let outcome =
            figure::draw(&Figure::new(&automaton), format, &Style::default(), &mut &mut [0; 20][..]);
        assert!(matches!(outcome, Err(DrawError::Io(_))), "{format}");
    }
}
