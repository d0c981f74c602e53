//! Upper bounds on what a supervisor can allow from entry sets. They keep rules 1, 2 and 4 of the
//! [solver](super::solver) at all times.

use crate::EventId;
use crate::opacity::symbolic::diagram::{Levels, Set};
use crate::opacity::symbolic::monitor::Secrecy;
use crate::opacity::symbolic::system::{Moves, Sets, System};
use crate::opacity::symbolic::{Problem, Result};
use crate::support::{IdVec, Numbering, id_type};

id_type! {
    /// An entry set, and its draft.
    pub(super) struct EntryId;
}

pub(super) struct Drafts {
    hidden: Moves,
    uncontrollable_hidden: Moves,
    secrets: Vec<Secrecy>,
    /// If only these levels are uncertain, each draft stands for one for each state of the others.
    uncertain: Option<Levels>,
    /// No draft has a state outside it.
    bound: Set,
    entries: Numbering<Set, EntryId>,
    drafts: IdVec<EntryId, Set>,
}

impl Drafts {
    /// No uncontrollable event may lead out of `bound`.
    pub fn new(
        system: &System,
        problem: &Problem,
        is_visible: impl Fn(Option<EventId>) -> bool,
        secrets: Vec<Secrecy>,
        uncertain: Option<Levels>,
        bound: Set,
    ) -> Self {
        Self {
            hidden: system.moves(|event| !is_visible(event)),
            uncontrollable_hidden: system
                .moves(|event| !is_visible(event) && !problem.is_controllable(event)),
            secrets,
            uncertain,
            bound,
            entries: Numbering::default(),
            drafts: IdVec::default(),
        }
    }

    fn entry(&self, id: EntryId) -> &Set {
        &self.entries[id]
    }

    pub fn draft(&self, id: EntryId) -> &Set {
        &self.drafts[id]
    }

    /// The states of an entry set that its draft lacks. Those outside the bound are left out, since only a
    /// controllable event can lead there.
    pub fn refused(&self, id: EntryId, sets: &Sets) -> Result<Set> {
        sets.difference(&sets.intersection(self.entry(id), &self.bound)?, self.draft(id))
    }

    pub fn find(&self, entry: &Set) -> Option<EntryId> {
        self.entries.find(entry)
    }

    /// The id of `entry`. If it is new and has split off a `larger` one, its draft starts from that one's.
    pub fn enter(&mut self, entry: Set, larger: Option<EntryId>, sets: &Sets) -> Result<EntryId> {
        if let Some(known) = self.find(&entry) {
            return Ok(known);
        }
        sets.meter.estimate(1)?;
        let bound = larger.map_or(&self.bound, |larger| self.draft(larger));
        let draft = self.without_leaks(&entry, sets.closure(&entry, &self.hidden.forward, bound)?, sets)?;
        self.drafts.push(draft);
        Ok(self.entries.number(entry))
    }

    /// Takes `lost` from the draft of `id`, with all that then has to go.
    pub fn remove(&mut self, id: EntryId, lost: &Set, sets: &Sets) -> Result<()> {
        let draft = self.without(self.entry(id), self.draft(id), lost, sets)?;
        self.drafts[id] = self.without_leaks(self.entry(id), draft, sets)?;
        Ok(())
    }

    /// The states of `set` that break rule 4.
    pub fn exposed(&self, set: &Set, sets: &Sets) -> Result<Set> {
        sets.union_of(self.secrets.iter().map(|secrecy| secrecy.exposed(set, self.uncertain.as_ref(), sets)))
    }

    /// Keeps rule 4.
    fn without_leaks(&self, entry: &Set, mut draft: Set, sets: &Sets) -> Result<Set> {
        loop {
            let exposed = self.exposed(&draft, sets)?;
            if exposed.is_empty() {
                return Ok(draft);
            }
            draft = self.without(entry, &draft, &exposed, sets)?;
        }
    }

    /// Keeps rules 1 and 2.
    fn without(&self, entry: &Set, draft: &Set, lost: &Set, sets: &Sets) -> Result<Set> {
        let doomed = sets.closure(lost, &self.uncontrollable_hidden.backward, draft)?;
        sets.closure(entry, &self.hidden.forward, &sets.difference(draft, &doomed)?)
    }
}
