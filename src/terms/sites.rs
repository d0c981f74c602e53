//! Several supervisors: what each sees and controls, and which of those that are given it is.

use std::collections::HashSet;
use std::path::Path;

use super::schema::SupervisorTable;
use super::{GivenSupervisor, Instance, Resolver, Terms, names};
use crate::EventId;
use crate::files::safe_name;
use crate::message::{Result, Term, Within, bail, ensure, listed, remedy, shown, text};
use crate::opacity::decentralized::Site;

impl Resolver<'_> {
    /// Those of the `[[supervisors]]` tables. If there are any, an event that none controls becomes uncontrollable.
    pub(super) fn sites(&mut self, terms: &Terms) -> Result<Vec<Site>> {
        if terms.supervisors.is_empty() {
            return Ok(Vec::new());
        }
        ensure!(
            terms.supervisor_blind.is_none(),
            text![
                Term::SUPERVISOR_BLIND,
                " is for one supervisor: each of the [[supervisors]] has its own `sees`"
            ]
        );
        // In lower case, since some file systems ignore case.
        let (mut sites, mut taken) = (Vec::new(), HashSet::new());
        for table @ SupervisorTable { name, .. } in &terms.supervisors {
            let (label, other) = (format!("supervisor `{}`", shown(name)), safe_name(name));
            ensure!(other == *name, "{label} needs a name that is fit for a file, such as `{other}`");
            ensure!(taken.insert(name.to_lowercase()), "{label} has the name of another");
            sites.push(self.site(table).within(|| &label)?);
        }
        for event in self.plant.network.alphabet().events() {
            if !sites.iter().any(|site| site.controls(event)) {
                self.plant.network.set_controllable(event, false);
            }
        }
        Ok(sites)
    }

    fn site(&self, SupervisorTable { name, sees, controls }: &SupervisorTable) -> Result<Site> {
        let (network, alphabet) = (&self.plant.network, self.plant.network.alphabet());
        let is_state =
            |name: &str| network.components().any(|component| component.find_state(name).is_some());
        let events = |values, key: &str| names::events(alphabet, &is_state, values, key.into());
        let (seen, mut controlled) = (events(sees, "`sees`")?, events(controls, "`controls`")?);
        // A pattern may match uncontrollable events, but a name means just its own.
        let by_name =
            controls.iter().flat_map(|value| names::split(value)).filter(|name| !name.contains('*'));
        let mut forced =
            events(&by_name.map(String::from).collect::<Vec<_>>(), "`controls`").unwrap_or_default();
        forced.retain(|&event| !alphabet.event(event).controllable);
        ensure!(
            forced.is_empty(),
            text![
                "`controls` names uncontrollable events: ",
                listed(forced.iter().map(|&event| &alphabet.event(event).name)),
                remedy!["; ", Term::CONTROLLABLE, " changes that"]
            ]
        );
        controlled.retain(|&event| alphabet.event(event).controllable);
        let others = |events: Vec<EventId>| {
            alphabet.events().filter(|event| events.binary_search(event).is_err()).collect()
        };
        Ok(Site { name: name.clone(), blind: others(seen), uncontrollable: others(controlled) })
    }
}

impl Instance {
    /// `supervisors`, in the order of the sites that they are named after, if the problem has any.
    pub(crate) fn by_site(&self, supervisors: &[GivenSupervisor]) -> Result<Vec<GivenSupervisor>> {
        let sites = &self.problem.sites;
        if sites.is_empty() || supervisors.is_empty() {
            return Ok(supervisors.to_vec());
        }
        let mut paired: Vec<Option<&GivenSupervisor>> = vec![None; sites.len()];
        for given @ GivenSupervisor { label, .. } in supervisors {
            let Some(automaton) = given.policy.automaton() else {
                bail!("{label} holds guards, and each of the [[supervisors]] must be an automaton")
            };
            let stem = Path::new(label).file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
            let site_called = |name: &str| sites.iter().position(|site| site.name == name);
            let Some(position) = [label, stem, automaton.name()].into_iter().find_map(site_called) else {
                let names = listed(sites.iter().map(|site| &site.name));
                bail!("{label} is named after none of the [[supervisors]], which are: {names}")
            };
            if let Some(GivenSupervisor { label: other, .. }) = paired[position].replace(given) {
                bail!(
                    "{other} and {label} are both named after supervisor `{}`",
                    shown(&sites[position].name)
                );
            }
        }
        let missing = Vec::from_iter(sites.iter().zip(&paired).filter(|(_, given)| given.is_none()));
        ensure!(
            missing.is_empty(),
            text![
                "no model is given for these [[supervisors]]: ",
                listed(missing.iter().map(|(site, _)| &site.name))
            ]
        );
        Ok(paired.into_iter().flatten().cloned().collect())
    }
}
