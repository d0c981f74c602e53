//! A page in which to play the plant: one HTML file that fetches nothing.
//!
//! [`tables`] holds all that the reader can come to see, and `page.js` only looks it up.

mod control;
mod knowledge;
mod mode;
mod monitor;
mod runs;
mod tables;

use std::cell::Cell;
use std::sync::Arc;

use self::control::Control;
use self::tables::{Diagram, Subject, Tables};
use super::{Illustration, Judged, Synthesized};
use crate::figure::{self, DrawError, Figure, FigureFormat, Style};
use crate::limits::Meter;
use crate::message::{Result, Term, remedy, text};
use crate::opacity::FlatProblem;
use crate::problem::Problem;
use crate::report::Words;
use crate::{Context, Error, Limits};

/// The most states of the plant, and of the supervisor before it is reduced.
const MOST_STATES: usize = 20_000;
/// The most states and moves in all of one adversary's estimates.
const MOST_ENTRIES: usize = 1_000_000;
/// The largest model that gets a diagram.
const MOST_DRAWN_STATES: usize = 150;
const MOST_DRAWN_TRANSITIONS: usize = 600;

/// A whole HTML document, in which a reader plays the plant and sees what the adversary and the supervisor do.
#[derive(Clone, Debug)]
pub struct Page(Arc<str>);

impl Page {
    /// Its text.
    pub fn html(&self) -> &str {
        &self.0
    }

    /// The page of a plant that has no supervisor.
    pub(super) fn of_plant(problem: &Problem, style: &Style, context: &Context) -> Result<Self> {
        Self::new(problem, &*whole_problem(problem, &context.limits)?, None, style, context)
    }

    /// The plant with this supervisor and without. Of `style`, the layout and the mathematics apply.
    pub(crate) fn of_supervisor(found: &Synthesized, style: &Style, context: &Context) -> Result<Self> {
        let whole = whole_problem(&found.instance.problem, &context.limits)?;
        Self::new(
            &found.instance.problem,
            &whole,
            Control::synthesized(found, &whole, style, context)?,
            style,
            context,
        )
    }

    /// The plant with the supervisors that were judged and without.
    pub(crate) fn of_verdict(judged: &Judged, style: &Style, context: &Context) -> Result<Self> {
        let whole = whole_problem(&judged.instance.problem, &context.limits)?;
        let mut control = Control::given(&judged.policies, whole.problem(), &context.limits)?;
        // Sites are always judged on the whole product, so that verdict has the ids of this page.
        if let Some(control) = control.as_mut().filter(|_| !judged.instance.problem.sites.is_empty()) {
            control.verdict = Some(judged.verdict.value.clone());
        }
        Self::new(&judged.instance.problem, &whole, control, style, context)
    }

    fn new(
        problem: &Problem,
        whole: &FlatProblem,
        control: Option<Control>,
        style: &Style,
        context: &Context,
    ) -> Result<Self> {
        let words = Words::new(problem, whole.states()).in_style(style);
        let mut tables = Tables::new(words, whole.problem(), control.as_ref(), style, &context.limits)?;

        let mut plant = Illustration::of_plant(problem, 0, context)?;
        plant.caption = None;
        plant.forbidden.clone_from(&whole.problem().forbidden);
        let style = Style {
            math: style.math,
            fresh_layout: style.fresh_layout,
            top_down: style.top_down,
            ..Style::default()
        };
        tables.diagrams.push(diagram("Plant", Subject::Plant, &plant.figure(), &style)?);
        if let Some(control) = &control {
            tables.diagrams.push(diagram(
                "Supervisor",
                Subject::Supervisor,
                &control.picture.figure(),
                &style,
            )?);
        }
        let network = words.network();
        for (position, component) in network.components().enumerate().filter(|_| network.len() > 1) {
            let hidden = problem.adversaries[0].hidden.iter();
            let own = hidden.filter_map(|&event| component.find_event(&network.alphabet().event(event).name));
            let figure = Figure { hidden: Some(own.collect()), ..Figure::new(component) };
            tables.diagrams.push(diagram(
                &network.names()[position],
                Subject::Component(position),
                &figure,
                &style,
            )?);
        }
        Ok(Self(document(&tables).into()))
    }
}

fn too_large(what: &str, most: usize, things: &str) -> Error {
    let instead = remedy![". ", Term::command("run"), " follows one run at any size"];
    Error::no_answer(text!["a page cannot hold this: {what} more than {most} {things}", instead])
}

/// Refuses a plant that is too large for a page, without building more of its product than would fit.
pub(super) fn require_small_plant(problem: &Problem, limits: &Limits) -> Result<()> {
    let (plant, expanded) = (&problem.plant, Cell::new(0));
    let states = match plant.known_product() {
        Some(product) => product.automaton.states().len(),
        None => {
            let has_room = |_: &[_]| expanded.replace(expanded.get() + 1) < MOST_STATES;
            plant.network.product_from(has_room, &Meter::new(limits))?.automaton.states().len()
        }
    };
    if states > MOST_STATES { Err(too_large("the plant has", MOST_STATES, "states")) } else { Ok(()) }
}

/// With the whole product, which a symbolic solver never builds.
fn whole_problem(problem: &Problem, limits: &Limits) -> Result<Arc<FlatProblem>> {
    require_small_plant(problem, limits)?;
    Ok(FlatProblem::of(problem, limits)?)
}

fn diagram(title: &str, subject: Subject, figure: &Figure, style: &Style) -> Result<Diagram> {
    let (states, transitions) = (figure.automaton.states().len(), figure.automaton.transitions().len());
    let without = |excuse: String| Ok(Diagram { title: title.into(), subject, svg: None, excuse });
    if states > MOST_DRAWN_STATES || transitions > MOST_DRAWN_TRANSITIONS {
        return without(format!(
            "With {states} states and {transitions} transitions it is too large to draw here. \
             A diagram has at most {MOST_DRAWN_STATES} and {MOST_DRAWN_TRANSITIONS}."
        ));
    }
    // The reader can zoom, and the browser has its own fonts, so the figure's warnings do not apply.
    let mut svg = Vec::new();
    match figure::draw(figure, FigureFormat::Svg, style, &mut svg) {
        Err(DrawError::Unavailable(_)) => without("This page is from a build that cannot draw.".into()),
        Err(error) => Err(error.into()),
        Ok(_) => {
            let svg = Some(String::from_utf8_lossy(&svg).into_owned());
            Ok(Diagram { title: title.into(), subject, svg, excuse: String::new() })
        }
    }
}

/// All of the user's text is in the JSON, which has no `<` that could end its element.
fn document(tables: &Tables) -> String {
    let json = serde_json::to_string(tables).expect("the tables have only strings and numbers for keys");
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        tables = json.replace('<', r"\u003c"),
        script = include_str!("page.js"),
    )
}
