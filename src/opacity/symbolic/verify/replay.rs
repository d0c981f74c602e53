//! From a revealing observation to a run behind it, and to what the adversary learns.

use super::estimates::Watch;
use crate::EventId;
use crate::model::Excerpt;
use crate::opacity::Leak;
use crate::opacity::symbolic::diagram::Set;
use crate::opacity::symbolic::path::Path;
use crate::opacity::symbolic::{Result, Secret, SecretId, StateNotion};

impl Watch<'_> {
    pub fn replay(
        &self,
        observation: Vec<EventId>,
        place: SecretId,
        secret: &Secret,
        excerpt: &mut Excerpt,
    ) -> Result<Leak> {
        let [actual, believed] =
            self.on_both_sides(|side| self.estimates(&observation, &self.bounds[side]))?;
        let now = observation.len();
        // Only weak k-step opacity has several secrets, one for each moment.
        let steps_ago = self
            .revealed([&actual[now], &believed[now]])?
            .expect("the observation was found to reveal a secret");
        let secrecy = &self.secrets[steps_ago];
        let run = self.matching_path(&observation, &actual, &secrecy.secret)?;
        let mut lost_cover = None;
        if self.closed_loop.is_supervised {
            let uncontrolled = self.estimates(&observation, &self.sets.everything())?;
            lost_cover = self.matching_path(&observation, &uncontrolled, &secrecy.public)?;
        }

        let [run, lost_cover] =
            [run, lost_cover].map(|path| path.map(|path| self.sets.system.plant_run(&path, excerpt)));

        let delayed = || self.delayed_estimates(&observation, &believed, &believed[now]);
        let estimate = if secret.is_under(StateNotion::InitialState) {
            self.sets.intersection(&delayed()?[0], &self.sets.initial()?)?
        } else if steps_ago > 0 {
            delayed()?.swap_remove(now - steps_ago)
        } else {
            believed[now].clone()
        };
        Ok(Leak {
            adversary: place[0],
            secret: place[1],
            run: run.expect("an estimate that reveals a secret holds the end of a secret run"),
            estimate: self.sets.describe(&estimate, excerpt)?,
            observation,
            steps_ago,
            pairs: Vec::new(),
            lost_cover,
        })
    }

    /// The estimate before the first event, and after each one.
    pub fn estimates(&self, observation: &[EventId], bound: &Set) -> Result<Vec<Set>> {
        let mut estimates = vec![self.start(bound)?];
        for (moment, &event) in observation.iter().enumerate() {
            estimates.push(self.after(&estimates[moment], &self.adversary.look_alikes(event), bound)?);
        }
        Ok(estimates)
    }

    /// Of each estimate, the states from which the rest of the observation can end in `goals`.
    fn delayed_estimates(&self, observation: &[EventId], estimates: &[Set], goals: &Set) -> Result<Vec<Set>> {
        let (mut delayed, mut exits) = (Vec::new(), goals.clone());
        for (moment, estimate) in estimates.iter().enumerate().rev() {
            let possible =
                self.closed_loop.fixpoint.closure(&self.sets, &exits, &self.hidden.backward, estimate)?;
            if let Some(&event) = observation[..moment].last() {
                exits = self.sets.preimage_on(&possible, &self.adversary.look_alikes(event))?;
            }
            delayed.push(possible);
        }
        delayed.reverse();
        Ok(delayed)
    }

    /// A run through `estimates` that ends in `goals`. It does each hidden event as late as it can.
    pub fn matching_path(
        &self,
        observation: &[EventId],
        estimates: &[Set],
        goals: &Set,
    ) -> Result<Option<Path>> {
        let sets = &self.sets;
        let delayed = self.delayed_estimates(observation, estimates, goals)?;
        let (mut entries, mut whole, mut last_event) = (sets.initial()?, None::<Path>, None);
        for (moment, possible) in delayed.iter().enumerate() {
            let next = observation.get(moment).map(|&event| self.adversary.look_alikes(event));
            let exits = next
                .as_ref()
                .map_or_else(|| Ok(goals.clone()), |events| sets.preimage_on(&delayed[moment + 1], events))?;
            let Some(stretch) = sets.shortest_path([&entries, &exits], &self.hidden, possible, usize::MAX)?
            else {
                return Ok(None);
            };
            let end = sets.singleton(stretch.end())?;
            match &mut whole {
                None => whole = Some(stretch),
                Some(path) => {
                    path.steps.extend([(last_event, stretch.start)].into_iter().chain(stretch.steps))
                }
            }
            for event in next.into_iter().flatten() {
                (entries, last_event) = (sets.image_on(&end, &[event])?, Some(event));
                if sets.meet(&entries, &delayed[moment + 1])? {
                    break;
                }
            }
        }
        Ok(whole)
    }
}
