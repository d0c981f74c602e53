//! The one engine: flat arrays and interned estimates, with no strings and no recursion.
//!
//! It solves current-state opacity for a supervisor that sees every event. Everything else is
//! reduced to that.

mod agenda;
mod antichain;
mod diagram;
mod draft;
mod pairs;
mod plant;
mod sets;
mod solver;
mod table;

pub(super) use antichain::{Horizon, shortest_leak};
pub(super) use diagram::Diagram;
pub(super) use pairs::{Marking, PairTable};
pub(super) use plant::{Class, EPSILON, EventSet, Move, ObservedPlant, Plant, Secrecy, moves_on};
pub(super) use sets::{BitSets, EMPTY, Follow, ListSets, SetId, Sets, with_sets};
pub(super) use solver::Solver;
pub(super) use table::{Choice, Table, Tally};
