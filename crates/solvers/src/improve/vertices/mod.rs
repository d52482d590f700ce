//! Local search for FVS where all cycles count: a start, and an annealer for each kind of graph.

pub mod conflict_order;
pub mod dense_order;
pub mod scaling;
mod shrink;
mod slots;
pub mod vertex_order;
