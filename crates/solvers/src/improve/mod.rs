//! Makes sets cheaper, and never dearer, so that a rounding's guarantee stands.
//!
//! `prune` makes a set minimal. `search` reduces the instance and hands each piece to the local
//! search that suits it: those in `vertices`, `arcs` and `subsets`, which share `anneal`.

mod anneal;
mod arcs;
mod prune;
mod search;
mod subsets;
mod vertices;

pub use prune::prune;
pub use search::{Goal, improve_piece, search};
