//! The explicit solver: flat arrays and interned estimates, with no strings and no recursion.
//!
//! It solves current-state opacity for a supervisor that sees every event. Everything else is
//! [reduced](super::reductions) to that.
//!
//! | id | numbers |
//! |---|---|
//! | [`State`] | the states of a [`Plant`], which may be derived from the user's |
//! | [`Label`] | the model's events, and ε |
//! | [`SetId`] | the sets of states in one store of [`Sets`] |
//! | [`EstimateId`] | the nodes of an [`EstimateGraph`] |
//! | [`PairId`](pairs::PairId) | the pairs `q/Y` of a [`PairTable`] |

mod agenda;
mod antichain;
mod draft;
mod estimate_graph;
mod events;
mod pairs;
mod plant;
mod projection;
mod sets;
mod solver;
mod table;

pub(super) use antichain::{Horizon, shortest_leak};
pub(super) use estimate_graph::{EstimateGraph, EstimateId};
pub(super) use events::{EPSILON, EventSet, Label};
pub(super) use pairs::{Marking, PairTable};
pub(super) use plant::{Class, Factors, Move, ObservedPlant, Plant, Secrecy, State, moves_on};
pub(super) use projection::Projection;
pub(super) use sets::{BitSets, EMPTY, Follow, ListSets, SetId, Sets, Successors, with_sets};
pub(super) use solver::Solver;
pub(super) use table::{Choice, Counts, Decisions, Table};
