//! A supervisor for each site, as automata and as files.

use std::sync::Arc;

use super::Forms;
use super::modules::{self, NamedModule};
use crate::files::Outputs;
use crate::message::{Result, Term, Text, ensure, text};
use crate::model::Fingerprint;
use crate::opacity::cost::Cost;
use crate::opacity::decentralized::Team;
use crate::opacity::symbolic::Policy;
use crate::plan::{Named, Planner};
use crate::report::{self, Words};
use crate::{Answer, Automaton, Context, EventId, StateId};

pub(crate) struct Decentralized {
    team: Named<Team>,
    cost: Cost,
    modules: Vec<NamedModule>,
    /// Whether whoever asked expects several supervisors.
    is_expected: bool,
}

impl Decentralized {
    pub fn new(team: Named<Team>, forms: &Forms, context: &Context) -> Result<Self> {
        let policies =
            Vec::from_iter(team.value.supervisors.iter().cloned().map(Arc::new).map(Policy::Automaton));
        let cost = Planner::new(Arc::clone(&team.problem), context).cost_of(&policies)?;
        let (problem, network) = (&team.problem, team.problem.network());
        let about = Words::before_solving(problem).restatement();
        let annotation = format!(
            "A supervisor for {}, by subobserver. It is one of several, which are safe only together.\n{about}\n{}",
            problem.alphabet().name(),
            Fingerprint::of(network)
        );
        let module = |(name, automaton): (&String, &Automaton)| {
            let mut automaton = automaton.clone();
            automaton.set_name(name);
            automaton.set_annotation(&annotation);
            if forms.short_names {
                automaton.number_states();
            }
            NamedModule {
                disabled: Some(vetoes(&automaton)),
                automaton,
                components: network.names().to_vec(),
            }
        };
        let modules =
            problem.sites.iter().map(|site| &site.name).zip(&team.value.supervisors).map(module).collect();
        Ok(Self { team, cost, modules, is_expected: forms.modular })
    }

    pub fn answer(&self) -> Answer {
        report::team(&self.team, &self.cost)
    }

    pub fn supervisors(&self) -> &[Automaton] {
        &self.team.value.supervisors
    }

    /// The same, each under its name.
    pub fn automata(&self) -> Result<Vec<&Automaton>> {
        Self::require_expected(self.is_expected)?;
        Ok(self.modules.iter().map(|module| &module.automaton).collect())
    }

    pub fn save(&self, outputs: &Outputs, context: &Context) -> Result<()> {
        Self::require_expected(self.is_expected)?;
        modules::save(&self.modules, self.team.problem.alphabet(), outputs, context)
    }

    /// One of them must not pass for the whole supervisor.
    pub fn require_expected(is_expected: bool) -> Result<()> {
        let ways = [
            text![": ", Term::OUT_DIR.taking("DIR"), " writes a file for each"],
            text![": ", Term::MODULAR, " gives them"],
        ];
        ensure!(
            is_expected,
            text![
                "the problem has [[supervisors]], so there is no one supervisor to give",
                Text::remedy(ways)
            ]
        );
        Ok(())
    }
}

fn vetoes(supervisor: &Automaton) -> Vec<(StateId, EventId)> {
    let cases = supervisor.states().flat_map(|state| supervisor.events().map(move |event| (state, event)));
    cases
        .filter(|&(state, event)| supervisor.transitions_from(state).all(|found| found.event != Some(event)))
        .collect()
}
