//! Verification and synthesis, through the library, against references that share no code with it.

mod cases;
mod changes;
mod check;
mod control;
mod corpus;
mod current_state;
mod decentralized;
mod definitions;
mod editors;
mod forbidden;
mod improvement;
mod infinite_steps;
mod limits;
mod livelocks;
mod masks;
mod notions;
mod operations;
mod plants;
mod reasons;
mod reduction;
mod refine;
mod repairs;
mod scale;
mod settings;
mod stepper;
