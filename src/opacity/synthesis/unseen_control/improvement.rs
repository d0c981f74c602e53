//! Improves a safe supervisor until it cannot enable one more event in any one of its states.
//!
//! Each round takes two steps, and neither gives up anything that was allowed. The solver first enables all the
//! seen events that it can, given the decisions on unseen ones. Then each event that is still disabled is tried
//! on its own. The rounds need not end, since each can give the supervisor new states.

use std::collections::BTreeMap;

use crate::limits::{LimitReached, Meter};
use crate::model::dfa::{Dfa, DfaState};
use crate::model::minimize;
use crate::opacity::explicit::{EPSILON, Label, Move, Table};
use crate::opacity::reductions::{Setting, advance};
use crate::opacity::supervisor::{Detail, StoredTable};
use crate::opacity::synthesis::{Guarantee, controller, further_budget, iteration};
use crate::opacity::{Error, Problem};
use crate::support::{Id, IdVec, Numbering};
use crate::{Automaton, StateId};

/// A supervisor that allows all that the safe `controller` does, and what is known of it.
pub(crate) fn improve(
    problem: &Problem,
    setting: &Setting,
    controller: &Automaton,
    max_rounds: usize,
    meter: &Meter,
) -> Result<(StoredTable, Guarantee), Error> {
    // Each try judges a whole closed loop, so a round takes quadratic time, and must be able to give up.
    let steps = further_budget(setting, meter);
    let end = meter.spent() + 4 * steps;
    let tabulate = |controller: &Automaton, meter: &Meter| {
        let with = |detail, meter: &Meter| StoredTable::of(problem, setting, controller, detail, meter);
        meter
            .attempt(steps / 100, |meter| with(Detail::Knowledge, meter))?
            .map_or_else(|| with(Detail::Control, meter), Ok)
    };
    let mut table = tabulate(&minimize(controller, meter)?.0, meter)?;
    let mut can_widen = true;
    for _ in 0..max_rounds {
        if can_widen {
            let widened = meter.attempt(steps, |meter| -> Result<_, Error> {
                let controller = with_most_seen_events(&table, setting, max_rounds, meter)?;
                Ok(controller.map(|controller| tabulate(&controller, meter)).transpose()?)
            })?;
            match widened.flatten() {
                Some(widened) => table = widened,
                None => can_widen = false,
            }
        }
        // The guarantee is about the states that the user will see, so it is those that are tried.
        let improved = meter.attempt(end.saturating_sub(meter.spent()), |meter| {
            with_single_events(&table, setting, meter)?
                .map(|controller| tabulate(&controller, meter))
                .transpose()
        })?;
        match improved {
            Some(Some(improved)) => table = improved,
            Some(None) => return Ok((table, Guarantee::LocallyMaximal)),
            None => break,
        }
    }
    Ok((table, Guarantee::Safe))
}

/// The supremal behaviour with the decisions of `table` on unseen events, unless that does not settle.
/// Where `table` never went, unseen events are disabled.
fn with_most_seen_events(
    table: &StoredTable,
    setting: &Setting,
    max_rounds: usize,
    meter: &Meter,
) -> Result<Option<Automaton>, Error> {
    let Setting { seen, controllable, .. } = setting;
    let open = Draft::new(table, setting, |event| seen.contains(event));
    let controllable = seen.with(|event| seen.contains(event) && controllable.contains(event));
    let opened = Setting { controllable, ..setting.under(&open.automaton(setting), meter)? };
    match iteration::solve(&opened, max_rounds, meter) {
        Ok(Some(supremal)) => Ok(Some(open.restricted_by(&supremal, setting, meter)?)),
        Ok(None) | Err(Error::NotSettled(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

/// Enables in turn each event that `table` disables, if that is safe by then. `None` if it never is.
fn with_single_events(
    table: &StoredTable,
    setting: &Setting,
    meter: &Meter,
) -> Result<Option<Automaton>, LimitReached> {
    let mut disabled = Vec::new();
    table.walk(0..table.len(), &mut |state, _, choices| {
        let refused = choices.iter().filter(|choice| choice.target.is_none());
        disabled.extend(refused.map(|choice| (state, choice.event)));
    });
    let (mut draft, mut has_improved) = (Draft::new(table, setting, |_| false), false);
    for (state, event) in disabled {
        // The sink is the safest as a rule, but it can block, or disable a cover that is needed next.
        let targets = match setting.seen.contains(event) {
            true => [draft.sink()].into_iter().chain(StateId::range(0..table.len())).collect(),
            false => vec![state],
        };
        for target in targets {
            draft.rows[state].insert(event, target);
            if draft.is_safe(setting, meter)? {
                has_improved = true;
                break;
            }
            draft.rows[state].remove(&event);
        }
    }
    has_improved.then(|| draft.reachable_part(setting, meter)).transpose()
}

type Row = BTreeMap<Label, StateId>;

/// A controller that can be changed. Its last state is a sink, for whatever it was not made for.
struct Draft {
    rows: IdVec<StateId, Row>,
}

impl Draft {
    /// `table`, with what is uncontrollable or `is_open` enabled wherever it is not.
    fn new(table: &StoredTable, setting: &Setting, is_open: impl Fn(Label) -> bool) -> Self {
        let Setting { seen, controllable, .. } = setting;
        let mut rows: IdVec<StateId, Row> = IdVec::default();
        table.walk(0..table.len(), &mut |_, _, choices| {
            rows.push(choices.iter().filter_map(|choice| Some((choice.event, choice.target?))).collect());
        });
        let sink = rows.push(Row::new());
        for event in seen.alphabet().filter(|&event| is_open(event) || !controllable.contains(event)) {
            for state in rows.ids() {
                rows[state].entry(event).or_insert(if seen.contains(event) { sink } else { state });
            }
        }
        Self { rows }
    }

    fn sink(&self) -> StateId {
        StateId::new(self.rows.len() - 1)
    }

    fn is_safe(&self, setting: &Setting, meter: &Meter) -> Result<bool, LimitReached> {
        let step = |&state: &StateId, Move { event, .. }| match event {
            EPSILON => Some(state),
            _ => self.rows[state].get(&event).copied(),
        };
        setting.is_met_by(&setting.plant.unfold(|_| Some(StateId::FIRST), step, meter)?.0, meter)
    }

    fn automaton(&self, setting: &Setting) -> Automaton {
        let rows = self.rows.iter().map(|row| row.iter().map(|(&event, &target)| Move { event, target }));
        controller::from_rows(setting.model, rows)
    }

    fn reachable_part(&self, setting: &Setting, meter: &Meter) -> Result<Automaton, LimitReached> {
        let everything = controller::always_disabling(setting.model, &setting.seen.with(|_| false));
        self.restricted_by(&everything, setting, meter)
    }

    /// The smallest controller that allows what both do.
    fn restricted_by(
        &self,
        other: &Automaton,
        setting: &Setting,
        meter: &Meter,
    ) -> Result<Automaton, LimitReached> {
        let mut other = Dfa::new(other, meter);
        let mut states: Numbering<(StateId, DfaState), StateId> = Numbering::default();
        other.initial().into_iter().for_each(|start| _ = states.number((StateId::FIRST, start)));
        let mut rows = Vec::new();
        while let Some(&(ours, theirs)) = states.get(rows.len()) {
            meter.work(self.rows[ours].len())?;
            let shared = self.rows[ours].iter().filter_map(|(&event, &target)| {
                Some(Move { event, target: states.number((target, advance(&mut other, theirs, event)?)) })
            });
            rows.push(shared.collect::<Vec<_>>());
        }
        Ok(minimize(&controller::from_rows(setting.model, rows.into_iter()), meter)?.0)
    }
}
