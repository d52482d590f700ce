//! What sweeps find, and what walks are traced through.

/// The starts of one sweep. Their distances to a node fill a cache line.
pub const LANES: usize = 8;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Distances(pub [i64; LANES]);
