//! A set and a packing for when there is no time for anything better. Neither has a guarantee.

mod packing;
mod set;

pub use packing::quick_packing;
pub use set::quick_set;
