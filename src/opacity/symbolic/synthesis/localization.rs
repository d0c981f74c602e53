//! A supervisor of any size as a few automata, each of which decides on some events.
//!
//! Whether an event is disabled seldom depends on every level. The levels that are needed to tell the states in
//! which it is from those in which it is not, run in parallel, are a supervisor for that event. The aim is that of
//! Cai and Wonham, 2010, *Supervisor Localization*; the method is not theirs.

use std::collections::{BTreeMap, BTreeSet};

use super::Supervisor;
use super::graph::EstimateId;
use crate::limits::Meter;
use crate::model::dfa::match_events;
use crate::model::minimize;
use crate::model::names::StateNames;
use crate::opacity::symbolic::Result;
use crate::opacity::symbolic::diagram::{Set, Tuple};
use crate::opacity::symbolic::factor::Part;
use crate::opacity::symbolic::system::Sets;
use crate::support::{Id, Numbering};
use crate::{Automaton, Builder, EventId, StateId};

/// What a decision depends on: some levels, and perhaps the estimate.
type Support = (Vec<usize>, bool);

/// An automaton, and the parts that it follows.
type Local = (Automaton, Vec<Part>);

/// An event, and where it is disabled: in each estimate, or in one set for all of them.
type Rule = (EventId, Vec<Set>);

impl Supervisor {
    /// Minimal automata that together allow what it does. `None` if one of
    /// them would have over `most` states before it is minimized.
    pub fn localized(&self, most: usize, meter: &Meter) -> Result<Option<Vec<Local>>> {
        let (problem, sets) = (self.problem(), self.setting.sets(meter));
        let mut rules = BTreeMap::<Support, Vec<Rule>>::new();
        for event in problem.alphabet().events().filter(|&event| problem.is_controllable(Some(event))) {
            let cases = self.graph.moves.ids().map(|estimate| self.decisions(estimate, event, &sets));
            let cases: Vec<[Set; 2]> = cases.collect::<Result<_>>()?;
            if cases.iter().any(|[disabled, _]| !disabled.is_empty()) {
                let (support, disabled) = simplified(cases, &sets)?;
                // To follow the shape, an automaton would need all the levels that its links test.
                if support.1 && self.lists_shapes() {
                    return Ok(None);
                }
                rules.entry(support).or_default().push((event, disabled));
            }
        }
        let local = |(support, rules): (&Support, &Vec<Rule>)| {
            let parts = support.0.iter().flat_map(|&level| &sets.system.factors[level].parts);
            let parts = parts.map(|(part, _)| *part).collect();
            Ok(self.automaton_for(support, rules, most, &sets)?.map(|automaton| (automaton, parts)))
        };
        rules.iter().map(local).collect()
    }

    fn automaton_for(
        &self,
        (levels, has_estimates): &Support,
        rules: &[Rule],
        most: usize,
        sets: &Sets,
    ) -> Result<Option<Automaton>> {
        let (factors, alphabet) = (&sets.system.factors, self.problem().alphabet());
        let own_events: Vec<_> =
            levels.iter().map(|&at| match_events(alphabet, &factors[at].automaton)).collect();
        let is_followed = |&event: &EventId| {
            own_events.iter().any(|own| own[event.index()].is_some())
                || *has_estimates && self.graph.is_visible(Some(event))
        };
        let events: BTreeSet<_> =
            alphabet.events().filter(is_followed).chain(rules.iter().map(|rule| rule.0)).collect();
        let step = |(estimate, tuple): &(EstimateId, Tuple), event: EventId| {
            let rule = rules.iter().find(|rule| rule.0 == event);
            if rule.is_some_and(|(_, disabled)| sets.contains(&disabled[estimate.index()], tuple)) {
                return None;
            }
            let mut tuple = tuple.clone();
            for (&level, own) in
                levels.iter().zip(&own_events).filter(|(_, own)| own[event.index()].is_some())
            {
                let mut moves = factors[level].automaton.transitions_from(tuple[level]);
                tuple[level] = moves.find(|found| found.event == own[event.index()])?.target;
                // The closed loop never leaves a specification, so what follows a refusal does not matter.
                (factors[level].refusal != Some(tuple[level])).then_some(())?;
            }
            Some((
                if *has_estimates { self.graph.targets(*estimate, event).next()? } else { *estimate },
                tuple,
            ))
        };

        let (mut builder, mut states) = (Builder::new(), Numbering::<_, StateId>::default());
        let events: Vec<_> =
            events.into_iter().map(|event| (event, builder.copy_event(alphabet.event(event)))).collect();
        sets.first(&sets.initial()?)?
            .into_iter()
            .for_each(|tuple| _ = states.number((EstimateId::INITIAL, tuple)));
        let mut transitions = Vec::new();
        while let Some(state) = states.get(builder.state_count()).cloned() {
            sets.meter.work(events.len() * levels.len())?;
            let source = builder.unnamed_state();
            builder.set_initial(source, source == StateId::FIRST);
            builder.set_marked(source, true);
            let moves = events.iter().filter_map(|&(event, own)| Some((own, step(&state, event)?)));
            transitions.extend(moves.map(|(own, target)| (source, own, states.number(target))));
            if states.len() > most {
                return Ok(None);
            }
        }
        transitions
            .into_iter()
            .for_each(|(source, event, target)| _ = builder.transition(source, Some(event), target));
        let mut minimal = minimize(&builder.build_named(StateNames::numbers()), sets.meter)?.0;
        minimal.number_states();
        Ok(Some(minimal))
    }
}

/// Forgets all that is not needed to keep the disabled states of `cases` from the enabled ones.
fn simplified(mut cases: Vec<[Set; 2]>, sets: &Sets) -> Result<(Support, Vec<Set>)> {
    let are_apart = |cases: &[[Set; 2]]| {
        cases.iter().try_fold(true, |apart, [disabled, enabled]| Ok(apart && !sets.meet(disabled, enabled)?))
    };
    let all = |side: usize| sets.union_of(cases.iter().map(|case| Ok(case[side].clone())));
    let together = vec![[all(0)?, all(1)?]];
    let has_estimates = !are_apart(&together)?;
    if !has_estimates {
        cases = together;
    }
    let (factors, mut needed) = (&sets.system.factors, Vec::new());
    let mut levels: Vec<usize> = (0..factors.len()).collect();
    levels.sort_by_key(|&level| std::cmp::Reverse(factors[level].size()));
    for forgotten in levels {
        let meaning = |level: usize| {
            let states = || factors[level].automaton.states();
            states().map(|state| if level == forgotten { states().collect() } else { vec![state] }).collect()
        };
        let meanings: Vec<_> = (0..factors.len()).map(meaning).collect();
        let forget = |set| sets.translate(set, &sets.system.space, &meanings);
        let coarser = cases.iter().map(|[disabled, enabled]| Ok([forget(disabled)?, forget(enabled)?]));
        let coarser: Vec<_> = coarser.collect::<Result<_>>()?;
        if are_apart(&coarser)? { cases = coarser } else { needed.push(forgotten) }
    }
    needed.sort_unstable();
    Ok(((needed, has_estimates), cases.into_iter().map(|[disabled, _]| disabled).collect()))
}
