//! The methods that are there for comparison: plain iteration, and the algorithms as printed in
//! Moulton et al., 2022, *Using Subobservers to Synthesize Opacity-Enforcing Supervisors*.
//!
//! All three remove pairs from G‖H, and only pairs that have to go. They differ in how they then
//! update the estimates. A result of theirs that passes the check is therefore supremal.

use std::sync::Arc;

use super::{Method, Options};
use crate::limits::{LimitReached, Meter};
use crate::opacity::Error;
use crate::opacity::explicit::{
    Class, EstimateGraph, EstimateId, ListSets, Marking, Move, ObservedPlant, PairTable, Plant, Secrecy,
    Sets, State, Table,
};
use crate::opacity::reductions::{Setting, determinize};
use crate::support::{Id, IdVec, Rows};

/// `setting` is one that is [direct](Setting::is_direct).
pub(super) fn solve(
    setting: Setting,
    options: &Options,
    meter: &Meter,
) -> Result<Option<Arc<dyn Table>>, Error> {
    if setting.nonblocking {
        return Err(Error::Unsupported(format!("method `{}` does not cover nonblocking", options.method)));
    }
    let Setting { plant, seen, controllable, mut views, .. } = setting;
    let plant = determinize(plant, &seen, meter)?;
    let observed = Arc::new(ObservedPlant { plant, visible: views.remove(0).visible, controllable });
    let mut composition = Composition::new(Arc::clone(&observed), |state| state, meter)?;
    match options.method {
        Method::Relabel => composition.relabel(meter)?,
        Method::Worklist => composition.worklist(meter)?,
        _ => composition = composition.recompute(options.max_rounds, meter)?,
    }
    Ok(composition.into_table(observed))
}

/// G‖H, with some of its pairs removed.
struct Composition {
    table: PairTable<ListSets>,
    /// The pairs of `table`, each as a state of this plant.
    pairs: Plant,
    /// The uncontrollable transitions, reversed.
    predecessors: Rows<State, Move>,
    /// For each pair, its q in the plant that the method began with.
    plant_states: IdVec<State, State>,
    removed: IdVec<State, bool>,
}

impl Composition {
    fn new(
        observed: Arc<ObservedPlant>,
        first_state: impl Fn(State) -> State,
        meter: &Meter,
    ) -> Result<Self, LimitReached> {
        let table = PairTable::of_observer(ListSets::new(Arc::clone(&observed)), meter)?;
        let pairs = table.to_plant(&observed.plant, meter)?;
        let estimates = table.graph.estimates.ids();
        Ok(Self {
            predecessors: pairs.reversed(|event| (!observed.controllable.contains(event)).then_some(event)),
            plant_states: estimates.flat_map(|estimate| table.members(estimate)).map(first_state).collect(),
            removed: vec![false; table.len()].into(),
            pairs,
            table,
        })
    }

    fn estimates(&self) -> impl ExactSizeIterator<Item = EstimateId> + use<> {
        self.table.graph.estimates.ids()
    }

    /// The pairs of `estimate` that are left, which are its label too.
    fn label(&self, estimate: EstimateId) -> impl Iterator<Item = State> + Clone {
        self.table.pairs_of(estimate).map(Id::cast).filter(|&pair| !self.removed[pair])
    }

    /// The pairs that their labels expose, and those that are forbidden.
    fn marked(&self) -> Vec<State> {
        let in_estimate = |estimate| {
            self.label(estimate).filter(move |&pair| {
                self.pairs.forbidden[pair] || self.pairs.exposes(pair, self.label(estimate))
            })
        };
        self.estimates().flat_map(in_estimate).collect()
    }

    /// Removes `pair`, if it is there, and adds to `due` the pairs that lead to it uncontrollably.
    fn remove(&mut self, pair: State, due: &mut Vec<State>) -> bool {
        let is_new = !std::mem::replace(&mut self.removed[pair], true);
        due.extend(self.predecessors[pair].iter().filter(|_| is_new).map(|cause| cause.target));
        is_new
    }

    /// Algorithm 1.
    fn refine(&mut self, mut due: Vec<State>) {
        while let Some(pair) = due.pop() {
            self.remove(pair, &mut due);
        }
        self.keep_accessible();
    }

    fn keep_accessible(&mut self) {
        let mut inaccessible = IdVec::from(vec![true; self.removed.len()]);
        let mut stack = self.pairs.initial.clone();
        while let Some(pair) = stack.pop() {
            if !self.removed[pair] && std::mem::take(&mut inaccessible[pair]) {
                stack.extend(self.pairs.moves[pair].iter().map(|found| found.target));
            }
        }
        self.removed = inaccessible;
    }

    /// Algorithm 2. A label keeps q while `q/A` is accessible by any observation.
    fn relabel(&mut self, meter: &Meter) -> Result<(), LimitReached> {
        loop {
            let marked = self.marked();
            if marked.is_empty() {
                return Ok(());
            }
            self.refine(marked);
            meter.work(self.removed.len())?;
        }
    }

    /// Algorithm 3. A label loses the pairs that are removed, but not those that are merely cut off.
    fn worklist(&mut self, meter: &Meter) -> Result<(), LimitReached> {
        let secrets = self.pairs.secrets.clone();
        let count_cover = |secret: &Secrecy| {
            let count =
                |estimate| self.label(estimate).filter(|&pair| secret.class(pair) == Class::Public).count();
            self.estimates().map(count).collect()
        };
        let mut covers: Vec<IdVec<EstimateId, usize>> = secrets.iter().map(count_cover).collect();
        let mut due = self.marked();
        while let Some(pair) = due.pop() {
            meter.work(1)?;
            if !self.remove(pair, &mut due) {
                continue;
            }
            let estimate = self.table.parts(pair.cast()).0;
            for (secret, covers) in
                secrets.iter().zip(&mut covers).filter(|(secret, _)| secret.class(pair) == Class::Public)
            {
                covers[estimate] -= 1;
                if covers[estimate] == 0 {
                    due.extend(self.label(estimate).filter(|&pair| secret.class(pair) == Class::Secret));
                }
            }
        }
        self.keep_accessible();
        Ok(())
    }

    /// Takes what is left for a new plant and computes its observer from scratch, until that marks nothing.
    fn recompute(mut self, max_rounds: usize, meter: &Meter) -> Result<Self, Error> {
        for round in 0.. {
            let marked = self.marked();
            if marked.is_empty() {
                break;
            } else if round == max_rounds {
                return Err(Error::NotSettled(max_rounds));
            }
            self.refine(marked);
            let is_left = |pair: State| (!self.removed[pair]).then_some(());
            let (plant, parts) = self.pairs.unfold(is_left, |(), found| is_left(found.target), meter)?;
            let ObservedPlant { visible, controllable, .. } = &**self.table.sets.observed();
            let observed =
                ObservedPlant { plant, visible: visible.clone(), controllable: controllable.clone() };
            self = Self::new(Arc::new(observed), |state| self.plant_states[parts[state].0], meter)?;
        }
        Ok(self)
    }

    /// The pairs that are left, as a table over the plant that the method began with.
    fn into_table(self, observed: Arc<ObservedPlant>) -> Option<Arc<dyn Table>> {
        let mut sets = ListSets::new(observed);
        let mut numbers = IdVec::from(vec![None; self.estimates().len()]);
        let mut estimates = IdVec::default();
        for estimate in self.estimates() {
            let mut label: Vec<State> = self.label(estimate).map(|pair| self.plant_states[pair]).collect();
            label.sort_unstable();
            if !label.is_empty() {
                numbers[estimate] = Some(estimates.push(sets.intern(&label)));
            }
        }
        let renumber = |link: &Move<EstimateId>| Some(link.to(numbers[link.target]?));
        let rows = self.table.graph.moves.iter().filter(|&(estimate, _)| numbers[estimate].is_some());
        let graph = EstimateGraph {
            moves: rows.map(|(_, row)| row.iter().filter_map(renumber)).collect(),
            estimates,
        };
        (!graph.estimates.is_empty())
            .then(|| Arc::new(PairTable::new(sets, graph, Marking::Plant)) as Arc<dyn Table>)
    }
}
