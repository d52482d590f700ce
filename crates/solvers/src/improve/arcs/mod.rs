//! Local search for FES where all cycles count, on sparse graphs and on dense ones.

pub mod arc_order;
pub mod matrix_order;
