//! Tests of the public library.

mod released;
mod whole_job;
