//! The symbolic and modular solvers against the explicit one, on seeded random networks.

mod cost;
mod guards;
mod modular;
mod random;
mod routes;
mod synthesis;
mod verification;
