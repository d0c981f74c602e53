//! A supervisor for each site, by name and in words.

use super::Words;
use crate::answer::{self, Answer, Finding, Route, Synthesis};
use crate::files::Counts;
use crate::message::{Text, counted, shown};
use crate::opacity::cost::Cost;
use crate::opacity::decentralized::{Conflict, Team};
use crate::plan::Named;

pub(crate) fn team(found: &Named<Team>, cost: &Cost) -> Answer {
    let (words, team, sites) = (Words::of(found), &found.value, &found.problem.sites);
    let title = counted(sites.len(), "supervisor");
    let guarantee = match team.conflict {
        None => "Together they allow the largest safe behaviour, as a central supervisor would.",
        Some(_) => "Together they are safe, but more permissive ones may exist.",
    };
    let mut lines = vec![format!("{title}. {guarantee}")];
    let mut supervisors = Vec::new();
    for (site, automaton) in sites.iter().zip(&team.supervisors) {
        let counts @ Counts { states, transitions } = Counts::of(automaton);
        let is_vetoed = |&event: &_| {
            automaton
                .states()
                .any(|state| automaton.transitions_from(state).all(|found| found.event != Some(event)))
        };
        let vetoed = words.event_list(&Vec::from_iter(automaton.events().filter(is_vetoed)));
        lines.push(format!("  {}: {counts}; it vetoes {vetoed}", shown(&site.name)));
        let components = words.network().names().to_vec();
        supervisors.push(answer::Module { name: site.name.clone(), components, states, transitions });
    }
    lines.extend(team.conflict.iter().map(|conflict| words.conflict_in_full(conflict)));
    let synthesis = Synthesis {
        exists: true,
        guarantee: Some(team.guarantee()),
        kept: Some(words.kept(cost)),
        route: Route::Decentralized,
        supervisors: Some(supervisors),
        conflict: team.conflict.as_ref().map(|conflict| words.conflict(conflict)),
        ..Synthesis::default()
    };
    let lines = lines.into_iter().map(Text::from).chain(words.cost(cost));
    Answer::new(Finding::Synthesis(Box::new(synthesis)), Text::join(lines, "\n"))
}

impl Words<'_> {
    fn conflict(self, Conflict { run, event, look_alikes }: &Conflict) -> answer::Conflict {
        let look_alikes = look_alikes
            .iter()
            .map(|(site, run)| (self.problem.sites[*site].name.clone(), self.event_names(run.events())));
        answer::Conflict {
            event: self.event_name(*event),
            run: self.event_names(run.events()),
            look_alikes: look_alikes.collect(),
        }
    }

    fn conflict_in_full(self, Conflict { run, event, look_alikes }: &Conflict) -> String {
        let event = self.event(*event);
        let mut lines = vec![
            format!(
                "They cannot achieve what a central supervisor does, since nobody can tell when to disable {event}."
            ),
            format!("  it is disabled after: {}", self.run(run)),
        ];
        for (site, run) in look_alikes {
            lines.push(format!(
                "  but allowed after this, which looks the same to {}: {}",
                shown(&self.problem.sites[*site].name),
                self.run(run)
            ));
        }
        lines.join("\n")
    }
}
