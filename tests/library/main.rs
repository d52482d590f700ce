//! Tests of the public library.

mod evidence;
mod released;
mod released_3609fe2;
mod whole_job;
