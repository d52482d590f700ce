//! Seeded property tests, with brute force as the oracle.

mod checker;
mod deadlines;
mod directed;
mod heavy;
mod kernel;
mod ledger;
pub mod long_cycles;
pub mod oracle;
mod plain;
mod prior_art;
mod reductions;
mod searches;
mod solvers;
