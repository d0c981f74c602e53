//! The flags that say how a figure is drawn.

use subobserver::figure::Style;

/// How figures look.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Figures")]
pub struct FigureFlags {
    /// Add a key to the signs that the figure uses
    #[arg(long, hide_short_help = true)]
    legend: bool,

    /// Lay the figure out afresh, even if the model has its author's layout
    #[arg(long, hide_short_help = true)]
    fresh_layout: bool,

    /// Lay the figure out from top to bottom, as suits a narrow column (implies --fresh-layout)
    #[arg(long, hide_short_help = true)]
    top_down: bool,

    /// Fit the figure to this width, such as 252pt, 88mm, 8.8cm or 3.5in, with text of 7 points or more
    #[arg(long, hide_short_help = true, value_name = "LENGTH", value_parser = Style::parse_width)]
    width: Option<f64>,

    /// Use black, white and grey only
    #[arg(long, hide_short_help = true)]
    greyscale: bool,

    /// Write TikZ as a whole LaTeX document, not as a fragment to \input
    #[arg(long, hide_short_help = true)]
    standalone: bool,

    /// Read names as LaTeX's mathematics, so that \alpha and q_1 are typeset
    #[arg(long, hide_short_help = true)]
    math: bool,
}

impl FigureFlags {
    /// The style that these flags ask for.
    pub fn style(&self) -> Style {
        let mut style = Style::default();
        style.legend = self.legend;
        style.fresh_layout = self.fresh_layout;
        style.top_down = self.top_down;
        style.greyscale = self.greyscale;
        style.standalone = self.standalone;
        style.math = self.math;
        style.width = self.width;
        style
    }
}
