//! A verdict as a figure of its leak, and as a page.

use hashbrown::HashMap;

use super::{Illustration, Page};
use crate::files::Outputs;
use crate::message::Result;
use crate::opacity::Verdict;
use crate::opacity::cost::Cost;
use crate::opacity::symbolic::Policy;
use crate::plan::{Named, Planner};
use crate::report::{self, Words};
use crate::terms::Instance;
use crate::{Answer, Context, Error, Transition};

/// A plant that has been judged, under these policies.
pub(crate) struct Judged {
    pub instance: Instance,
    pub policies: Vec<Policy>,
    pub verdict: Named<Verdict>,
    /// Of the policies, if there are any.
    pub cost: Option<Cost>,
}

impl Judged {
    pub fn answer(&self) -> Answer {
        report::verdict(&self.instance.problem, &self.verdict, self.cost.as_ref())
    }

    /// Its plant may have gained the supervisors' own events as self-loops. What they would falsify of the cost to
    /// the `real` one is left out.
    pub fn with_cost_to(mut self, real: &Instance) -> Self {
        let events = real.problem.alphabet().events().len();
        if let Some(cost) =
            self.cost.as_mut().filter(|_| self.instance.problem.alphabet().events().len() > events)
        {
            (cost.transitions, cost.new_deadlocks) = Default::default();
            cost.lost_events.iter_mut().for_each(|lost| lost.retain(|event| event.index() < events));
        }
        self
    }

    /// The plant with the shortest leak drawn on it.
    pub fn illustration(&self, context: &Context) -> Result<Option<Illustration>> {
        let (Named { problem, states, value: verdict }, words) = (&self.verdict, Words::of(&self.verdict));
        let Some(leak) = verdict.leaks.first() else { return Ok(None) };
        let planner = Planner::new(problem.clone(), context);
        if !planner.has_small_plant()? {
            let states = planner.product_size()?;
            return Err(Error::no_answer(format!(
                "the plant has {states} states, too many to draw the leak on"
            )));
        }
        let mut picture = Illustration::of_plant(problem, leak.adversary, context)?;
        // The verdict may have been found without the product, and have its own ids for states.
        let (product, components) = (problem.plant.product(&context.limits)?, problem.network().len());
        let ids: HashMap<_, _> =
            product.automaton.states().map(|state| (product.tuple(state, components), state)).collect();
        let drawn = |state| ids[&states.tuple(state, components)];
        let listed = leak.estimate.iter().copied().filter(|&state| states.remainder(state).is_none());
        picture.highlighted = listed.map(drawn).collect();
        let step = |found: &Transition| Transition {
            source: drawn(found.source),
            target: drawn(found.target),
            ..*found
        };
        picture.run = leak.run.transitions.iter().map(step).collect();
        let (seen, adversary) = (words.observation_in(leak), words.adversary(leak.adversary));
        picture.head_caption_with(format!(
            "Seen: {seen}. Now {adversary} is sure that {}.",
            words.what_is_learnt(leak)
        ));
        Ok(Some(picture))
    }

    /// Writes the leak to the figures among `outputs`, if there is one, and the page in any case.
    pub fn save(&self, outputs: &Outputs, context: &Context) -> Result<()> {
        let page = outputs.has_page().then(|| Page::of_verdict(self, &outputs.style, context)).transpose()?;
        let (mut picture, written) = match self.illustration(context)? {
            Some(leak) => (leak, outputs.clone()),
            None if page.is_some() => {
                (Illustration::of_plant(&self.instance.problem, 0, context)?, outputs.only_pages())
            }
            None => {
                context.note("There is no leak to draw, so nothing was written.");
                return Ok(());
            }
        };
        picture.page = page;
        self.instance.inputs.warn_of_overlap(&written, context)?;
        written.write(&picture.figure(), context)?;
        if written.paths.len() < outputs.paths.len() {
            context.note("There is no leak to draw, so only the page was written.");
        }
        Ok(())
    }
}
