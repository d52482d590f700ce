//! Seeded property tests, with brute force as the oracle.

mod checker;
mod kernel;
mod ledger;
mod plain;
mod reductions;
mod solvers;
