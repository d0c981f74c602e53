//! Which engine looks for secrets that no run has. Such a secret is opaque, and that says nothing.

use super::Planner;
use crate::limits::Meter;
use crate::message::Result;
use crate::opacity::has_secret_run;
use crate::problem::SecretId;

impl Planner {
    pub fn empty_secrets(&self) -> Result<&[SecretId]> {
        if self.empty_secrets.get().is_none() && self.problem.has_secret() {
            let plant = &self.problem.plant;
            let product_is_at_hand = plant.known_product().is_some() || self.is_tiny(&[]);
            let suits_survey =
                plant.initial.is_none() && (self.context.engine.is_symbolic() || !product_is_at_hand);
            let surveyed =
                if suits_survey { self.survey(|survey| Ok(survey.empty_secrets()?))? } else { None };
            _ = self.empty_secrets.set(surveyed.map_or_else(|| self.empty_secrets_in_product(), Ok)?);
        }
        Ok(self.empty_secrets.get().map_or(&[], Vec::as_slice))
    }

    fn empty_secrets_in_product(&self) -> Result<Vec<SecretId>> {
        let (flat, meter, mut empty) = (self.flat("this secret")?, Meter::new(self.limits()), Vec::new());
        for (id @ [adversary, secret], _) in self.problem.secrets() {
            let secret = &flat.problem().adversaries[adversary].secrets[secret];
            empty.extend((!has_secret_run(flat.problem().plant, secret, &meter)?).then_some(id));
        }
        Ok(empty)
    }
}
