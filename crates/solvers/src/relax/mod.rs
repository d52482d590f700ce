//! The solvers of the relaxation that are not the paper's, and what all solvers share.

pub mod bounds;
pub mod components;
pub mod first_order;
pub mod given;
pub mod lp;
pub mod multiplicative;
pub mod proximal;
